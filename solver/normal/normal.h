/* Equivalent forms of a formula that engines find easier. Calls are left alone. */
#ifndef SOLVER_NORMAL_NORMAL_H
#define SOLVER_NORMAL_NORMAL_H

#include "solver/formula/formula.h"

/* Pushes quantifiers inwards, and removes those that an equality fixes. If the budget of the
 * store's arena ends, the rest of the formula stays as it is. */
Formula miniscope(Store *store, Formula formula);

/* Gives a flat formula back the sharing of an unfolding. It lives in the store's arena. */
typedef struct {
  Store *store;
  Table shared;     /* formula to its result, and abbreviation to its body */
  Table predicates; /* body, over numbered variables, to its abbreviation */
  Table numbered;   /* sort and number to a variable */
} Sharer;

Sharer sharer_make(Store *store);

/* Replaces each spatial disjunction, and each tall subformula, by a call of an abbreviation.
 * Subformulas that differ only in the names of variables get the same one. */
Formula share(Sharer *sharer, Formula formula);

/* The predicate's body, miniscoped and shared below its outermost connective. */
Formula share_body(Sharer *sharer, Predicate predicate);

#endif
