/* Terms: variables, nil, concrete locations and linear integer expressions. */
#ifndef SOLVER_FORMULA_TERM_H
#define SOLVER_FORMULA_TERM_H

#include "solver/formula/store.h"

#include <gmp.h>

typedef enum {
  TERM_VARIABLE,
  /* Never allocated. Of an uninterpreted sort it is a value. Of the integers it is an unknown
   * that the model chooses: not a free variable, and never substituted away. */
  TERM_NIL,
  TERM_LOCATION, /* the value @k of an uninterpreted sort, k >= 1; in models, not in input */
  TERM_LINEAR,   /* constant + monomials; a numeral has none; never just one unknown */
} TermKind;

typedef struct TermNode TermNode;
typedef const TermNode *Term;

typedef struct {
  Term unknown; /* an integer variable, or the integers' nil */
  mpz_srcptr coefficient;
} Monomial;

struct TermNode {
  TermKind kind;
  uint32_t id;
  Sort sort;
  const char *name; /* of a variable; for display only, and not unique */
  uint32_t location;
  mpz_srcptr constant;
  size_t monomial_count;
  const Monomial *monomials; /* by the unknowns' ids; no coefficient is 0 */
};

typedef struct {
  const Term *items;
  size_t count;
} TermList;
typedef VEC(Term) TermVec;

static inline TermList term_list(const TermVec *vec) {
  return (TermList){vec->items, vec->count};
}

/* A new variable on each call. The name is copied. */
Term term_variable(Store *store, Sort sort, const char *name);
/* A new variable of the same sort and name. */
Term term_fresh_like(Store *store, Term variable);
Term term_nil(Store *store, Sort sort);
/* @index, or nil for 0. */
Term term_location(Store *store, Sort sort, uint32_t index);

Term term_number(Store *store, mpz_srcptr number);
Term term_small(Store *store, long number);
/* constant + the sum of coefficient * unknown, where an "unknown" may be any integer term. */
Term term_linear(Store *store, mpz_srcptr constant, const Monomial *monomials, size_t count);
Term term_add(Store *store, Term left, Term right);
Term term_subtract(Store *store, Term left, Term right);
Term term_scale(Store *store, mpz_srcptr factor, Term term);

static inline bool term_is_numeral(Term term) {
  return term->kind == TERM_LINEAR && term->monomial_count == 0;
}

/* Values denote themselves: two are equal exactly when their handles are. */
static inline bool term_is_value(Term term) {
  return term->kind == TERM_LOCATION || term_is_numeral(term) ||
         (term->kind == TERM_NIL && !term->sort->is_integer);
}

/* The unknown's coefficient among the term's monomials, or NULL if it has none there. */
mpz_srcptr term_coefficient(Term term, Term unknown);
bool term_mentions(Term term, Term variable);
/* Appends the term's variables, repeats and all. */
void term_collect_variables(Arena *arena, Term term, TermVec *variables);
/* The term that `equation = 0` makes of the variable, or NULL unless its coefficient is 1 or -1. */
Term term_solve(Store *store, Term equation, Term variable);

/* A set is a list in order of id, without repeats. */
void term_set_normalise(TermVec *terms);
bool term_set_contains(TermList set, Term term);

#endif
