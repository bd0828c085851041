/* Boolean combinations of rows. It solves the conjunction, and splits only a disjunction or
 * disequality that the solution violates. */
#ifndef SOLVER_ARITH_SPLIT_H
#define SOLVER_ARITH_SPLIT_H

#include "solver/arith/rows.h"

typedef struct {
  Term unknown;
  int64_t value;
} SmallValue;
typedef VEC(SmallValue) SmallValues;

/* Decides `facts & !goal`, which have no quantifiers. Unknown if they are beyond the fast path.
 * If sat, `solution` lists every unknown, in the arena. */
Answer split_solve(Arena *arena, Budget *budget, FormulaList facts, Formula goal,
                   SmallValues *solution);

#endif
