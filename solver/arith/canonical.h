/* A description of a pure formula that does not depend on its store or its variables' names. */
#ifndef SOLVER_ARITH_CANONICAL_H
#define SOLVER_ARITH_CANONICAL_H

#include "solver/context.h"

/* Formulas with equal words differ only by the renaming that their unknowns' order gives. */
typedef struct {
  VEC(uint64_t) words;
  TermVec unknowns; /* the free variables, and nil if it occurs, in order of first occurrence */
} Canonical;

/* In the store's arena. False if the budget ends. */
bool canonical_make(const Context *context, Formula formula, Canonical *result);

#endif
