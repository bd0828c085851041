/* A recursive call that the right side denies, under a negation or on the left of a wand, is cut
 * at the depth like those of the left side. Yet a shallow model of the left side may meet it at a
 * greater depth, as nine cells in a row meet `ls`. This looks for such a countermodel. */
#ifndef UNFOLD_DENIED_H
#define UNFOLD_DENIED_H

#include "unfold/run.h"

/* A confirmed countermodel within the left side's depth, or NULL after a short, fixed effort. */
Model *refute_by_denied_calls(Run *run, Entailment entailment, int depth);

#endif
