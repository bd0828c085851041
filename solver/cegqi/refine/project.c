#include "solver/cegqi/refine/project.h"

#include "solver/formula/substitute.h"

static mpz_srcptr coefficient_of(Term sum, Term variable) {
  for (size_t i = 0; i < sum->monomial_count; i++)
    if (sum->monomials[i].unknown == variable)
      return sum->monomials[i].coefficient;
  return NULL;
}

/* NULL if the variable does not occur, or if its coefficient does not divide the rest. */
static Term solve_exactly(Store *store, Term sum, Term variable) {
  mpz_srcptr divisor = coefficient_of(sum, variable);
  if (divisor == NULL || mpz_cmpabs_ui(divisor, 1) == 0)
    return term_mentions(sum, variable) ? term_solve(store, sum, variable) : NULL;
  bool divides = mpz_divisible_p(sum->constant, divisor);
  for (size_t i = 0; divides && i < sum->monomial_count; i++)
    divides = mpz_divisible_p(sum->monomials[i].coefficient, divisor);
  if (!divides)
    return NULL;
  mpz_t quotient;
  mpz_init(quotient);
  mpz_divexact(quotient, sum->constant, divisor);
  Term reduced = term_number(store, quotient);
  for (size_t i = 0; i < sum->monomial_count; i++) {
    mpz_divexact(quotient, sum->monomials[i].coefficient, divisor);
    reduced = term_add(store, reduced, term_scale(store, quotient, sum->monomials[i].unknown));
  }
  mpz_clear(quotient);
  return term_solve(store, reduced, variable);
}

Term project_solve(Theory *theory, Term sum, Term variable) {
  Store *store = theory->context->store;
  Term exact = solve_exactly(store, sum, variable);
  mpz_srcptr coefficient = coefficient_of(sum, variable);
  if (exact != NULL || coefficient == NULL)
    return exact;
  Term zero = term_small(store, 0);
  Term rest = term_subtract(store, sum, term_scale(store, coefficient, variable));
  Term divisor = term_number(store, coefficient);
  return mpz_sgn(coefficient) > 0
             ? theory_quotient(theory, term_subtract(store, zero, rest), divisor)
             : theory_quotient(theory, rest, term_subtract(store, zero, divisor));
}

/* The difference of an atom's sides. */
typedef struct {
  Term sum;
  bool is_equality;
} Gap;

typedef struct {
  const Theory *inner;
  Theory *outer;
  Store *store;
  VEC(Gap) gaps;
} Projection;

static Term inner_unknown(const Projection *projection, Term term) {
  if (term->kind == TERM_VARIABLE)
    return table_get(&projection->outer->by_term, term) == NULL ? term : NULL;
  for (size_t i = 0; i < term->monomial_count; i++)
    if (inner_unknown(projection, term->monomials[i].unknown) != NULL)
      return term->monomials[i].unknown;
  return NULL;
}

static Term value_of(const Projection *projection, Term term) {
  Store *store = projection->store;
  if (term->kind != TERM_LINEAR)
    return model_value(store,
                       inner_unknown(projection, term) != NULL ? projection->inner->integers
                                                               : projection->outer->integers,
                       term);
  Term value = term_number(store, term->constant);
  for (size_t i = 0; i < term->monomial_count; i++)
    value = term_add(store, value,
                     term_scale(store, term->monomials[i].coefficient,
                                value_of(projection, term->monomials[i].unknown)));
  return value;
}

/* A quotient is the outer problem's, so it can divide that problem's unknowns alone. */
static Term bound_of(const Projection *projection, Term sum, Term variable) {
  for (size_t i = 0; i < sum->monomial_count; i++) {
    Term unknown = sum->monomials[i].unknown;
    if (unknown != variable && inner_unknown(projection, unknown) != NULL)
      return solve_exactly(projection->store, sum, variable);
  }
  return project_solve(projection->outer, sum, variable);
}

/* A true equality if there is one, else the nearest bound at its present distance, else a numeral.
 * Each has the variable's value, so the atoms keep theirs. */
static Term definition_of(const Projection *projection, Term variable) {
  Store *store = projection->store;
  Term value = value_of(projection, variable);
  Term best = value;
  Term least_distance = NULL;
  for (size_t i = 0; i < projection->gaps.count; i++) {
    const Gap gap = projection->gaps.items[i];
    Term bound = bound_of(projection, gap.sum, variable);
    if (bound == NULL)
      continue;
    if (gap.is_equality)
      return bound;
    Term distance = term_subtract(store, value, value_of(projection, bound));
    if (least_distance == NULL || mpz_cmpabs(distance->constant, least_distance->constant) < 0) {
      least_distance = distance;
      best = term_add(store, bound, distance);
    }
  }
  return best;
}

Term project_term(const Theory *inner, Theory *outer, Arena *arena, Term term) {
  Store *store = inner->context->store;
  Projection projection = {inner, outer, .store = store};
  for (size_t i = 0; i < inner->integer_atoms.count; i++) {
    const IntegerAtom atom = inner->integer_atoms.items[i];
    const Term *sides = atom.formula->terms.items;
    const bool is_equality = atom.formula->kind == FORMULA_EQUAL;
    if (is_equality ? sat_value(inner->sat, atom.literal) : atom.formula->kind == FORMULA_AT_MOST)
      VEC_PUSH(arena, &projection.gaps,
               (Gap){term_subtract(store, sides[0], sides[1]), is_equality});
  }
  for (Term variable; (variable = inner_unknown(&projection, term)) != NULL;) {
    if (!budget_spend(inner->context->budget, projection.gaps.count))
      return value_of(&projection, term);
    const TermList eliminated = {&variable, 1};
    Term definition = definition_of(&projection, variable);
    term = term_substitute(store, term, eliminated, &definition);
    for (size_t i = 0; i < projection.gaps.count; i++)
      projection.gaps.items[i].sum =
          term_substitute(store, projection.gaps.items[i].sum, eliminated, &definition);
  }
  return term;
}
