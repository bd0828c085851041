/* Reads the values of the sought variables off a relation that is known to hold. */
#ifndef SOLVER_EVAL_WITNESS_H
#define SOLVER_EVAL_WITNESS_H

#include "solver/eval/evaluator.h"

/* The question has a target and no open argument. Binds in `found`, to values of the context's
 * store, the sought variables that its truth depends on. False if it could not be shown again. */
bool witness_find(Evaluator *evaluator, Question question, Model *found);

#endif
