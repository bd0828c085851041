#include "solver/cegqi/refine/project.h"

#include "solver/formula/substitute.h"

Term project_solve(Store *store, Term sum, Term variable) {
  mpz_srcptr divisor = NULL;
  for (size_t i = 0; i < sum->monomial_count; i++)
    if (sum->monomials[i].unknown == variable)
      divisor = sum->monomials[i].coefficient;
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

/* The difference of an atom's sides. */
typedef struct {
  Term sum;
  bool is_equality;
} Gap;

typedef struct {
  const Theory *inner;
  const Theory *outer;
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
  return model_value(projection->store, projection->inner->integers, term);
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
    Term bound = project_solve(store, gap.sum, variable);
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

Term project_term(const Theory *inner, const Theory *outer, Arena *arena, Term term) {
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
