/* Looks for a countermodel by building models of the left side and evaluating the right on them:
 * small ones first, in every aliasing, and then large ones from a seeded generator. */
#ifndef SOLVER_SAMPLE_SAMPLE_H
#define SOLVER_SAMPLE_SAMPLE_H

#include "solver/context.h"

/* Sat, with a model of left & !right that the evaluator has confirmed, or unknown; never unsat.
 * Either side may be any formula, with recursive calls. It stops when the budget says so or it runs
 * out of things to try, so give it a slice. Equal calls give equal results. */
Solution sample_countermodel(const Context *context, Formula left, Formula right);

/* A countermodel with as few cells as a short search finds; the given one if it finds none smaller.
 */
Model *sample_shrink(const Context *context, Formula left, Formula right, Model *model);

#endif
