/* Confirms a model by a derivation that comes with it, where searching for one would take too
 * long. Like the evaluator, it uses the formula store and no engine. */
#ifndef SOLVER_EVAL_DERIVATION_H
#define SOLVER_EVAL_DERIVATION_H

#include "solver/context.h"

/* TRUTH_YES if model->derivation shows that the model satisfies the formula. */
Truth derivation_confirms(const Context *context, const Model *model, Formula formula);

#endif
