/* Satisfiability of symbolic heaps with predicates, for every depth, by a fixed point over
 * summaries of what each predicate allocates and equates. */
#ifndef UNFOLD_SUMMARY_SUMMARY_H
#define UNFOLD_SUMMARY_SUMMARY_H

#include "unfold/proof.h"

typedef struct Summaries Summaries;

/* It works in memory of its own, and the context's store may grow between runs. */
Summaries *summaries_new(const Context *context, Formula formula, bool want_view);
void summaries_free(Summaries *summaries);

/* Works until it has an answer or the budget says stop; a later run goes on from there. A model
 * comes with its derivation. Unknown with budget to spare means that the formula is outside the
 * fragment, or that the arithmetic is beyond it. */
Finding summaries_run(Summaries *summaries);

/* One run from start to end. */
Finding summary_decide(const Context *context, Formula formula, bool want_view);

#endif
