/* Simultaneous, capture-avoiding substitution of terms for free variables. */
#ifndef SOLVER_FORMULA_SUBSTITUTE_H
#define SOLVER_FORMULA_SUBSTITUTE_H

#include "solver/formula/formula.h"

/* Replaces variables.items[i] by replacements[i]. The variables are distinct. */
Formula formula_substitute(Store *store, Formula formula, TermList variables,
                           const Term *replacements);
Term term_substitute(Store *store, Term term, TermList variables, const Term *replacements);

/* The body of the called predicate, over the call's arguments. */
Formula formula_unfold(Store *store, Formula call);

/* The body of an `exists` over new variables, which are appended to `opened`. The arena must not
 * be the store's scratch. */
Formula formula_open(Store *store, Formula exists, Arena *arena, TermVec *opened);

#endif
