/* Between formulas and isl's sets. Dimension i of a set stands for the i-th unknown. */
#ifndef SOLVER_ARITH_SETS_H
#define SOLVER_ARITH_SETS_H

#include "solver/context.h"

#include <isl/set.h>

/* NULL if isl fails or the budget ends. The unknowns include all that the formula has. */
isl_set *set_of_formula(const Context *context, isl_ctx *ctx, TermList unknowns, Formula formula);

/* A disjunction of conjunctions of comparisons and divisibilities, or NULL. Consumes the set. */
Formula formula_of_set(const Context *context, TermList unknowns, isl_set *set);

/* Consumes the value. One that is missing, after a failure that library_end reports, reads as 0. */
Term numeral_of_value(Store *store, isl_val *value);

#endif
