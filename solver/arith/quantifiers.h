/* The quantifier eliminations that need no search. */
#ifndef SOLVER_ARITH_QUANTIFIERS_H
#define SOLVER_ARITH_QUANTIFIERS_H

#include "solver/context.h"

/* An equivalent formula, with as few quantifiers as substitution and pairing of bounds leave. */
Formula quantifiers_reduce(const Context *context, Formula formula);

/* Puts new variables for the existentials that no universal is above. The result implies the
 * formula, and each solution of the formula extends to one of the result. */
Formula quantifiers_open(const Context *context, Formula formula);

/* Appends the conjuncts, looking through negated disjunctions. */
void collect_conjuncts(const Context *context, Formula formula, FormulaVec *conjuncts);

#endif
