/* Satisfiability of symbolic heaps with predicates, for every depth, by a fixed point over
 * summaries of what each predicate allocates and equates. */
#ifndef UNFOLD_SUMMARY_SUMMARY_H
#define UNFOLD_SUMMARY_SUMMARY_H

#include "unfold/proof.h"

/* Unknown with budget to spare means that the formula is outside the fragment. */
Finding summary_decide(const Context *context, Formula formula, bool want_view);

#endif
