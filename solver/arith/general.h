/* The complete procedure, on isl, for what the fast path leaves. */
#ifndef SOLVER_ARITH_GENERAL_H
#define SOLVER_ARITH_GENERAL_H

#include "solver/context.h"

/* If sat, `values` binds the unknowns that matter: any value will do for another. The store
 * collects garbage, so give it a fork. */
Answer general_solve(const Context *context, Formula formula, Model *values);

#endif
