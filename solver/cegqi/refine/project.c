#include "solver/cegqi/refine/project.h"

#include "solver/formula/substitute.h"

/* NULL if the variable does not occur, or if its coefficient does not divide the rest. */
static Term solve_exactly(Store *store, Term sum, Term variable) {
  mpz_srcptr divisor = term_coefficient(sum, variable);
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
  mpz_srcptr coefficient = term_coefficient(sum, variable);
  if (exact != NULL || coefficient == NULL)
    return exact;
  Term zero = term_small(store, 0);
  Term rest = term_subtract(store, sum, term_scale(store, coefficient, variable));
  Term divisor = term_number(store, coefficient);
  return mpz_sgn(coefficient) > 0
             ? theory_quotient(theory, term_subtract(store, zero, rest), divisor)
             : theory_quotient(theory, rest, term_subtract(store, zero, divisor));
}

/* A fact of the inner candidate: the sum is 0, or at most 0. */
typedef struct {
  Term sum;
  bool is_equality;
} Gap;

struct Projection {
  const Theory *inner;
  Theory *outer;
  Store *store;
  Arena *arena;
  ProjectionStyle style;
  VEC(Gap) gaps;
  TermVec eliminated;
  TermVec definitions; /* each may mention the unknowns that were eliminated after its own */
};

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

/* Where the gap closes, rounded to the side on which it holds. A quotient is the outer problem's,
 * so it can divide that problem's unknowns alone; otherwise NULL. */
static Term bound_of(const Projection *projection, Gap gap, Term variable) {
  Store *store = projection->store;
  Term exact = solve_exactly(store, gap.sum, variable);
  mpz_srcptr coefficient = term_coefficient(gap.sum, variable);
  if (exact != NULL || coefficient == NULL)
    return exact;
  for (size_t i = 0; i < gap.sum->monomial_count; i++) {
    Term unknown = gap.sum->monomials[i].unknown;
    if (unknown != variable && inner_unknown(projection, unknown) != NULL)
      return NULL;
  }
  if (!gap.is_equality && mpz_sgn(coefficient) < 0)
    gap.sum = term_subtract(store, gap.sum,
                            term_add(store, term_number(store, coefficient), term_small(store, 1)));
  return project_solve(projection->outer, gap.sum, variable);
}

/* A true equality if there is one, else the nearest bound, else a numeral. A move to the nearest
 * bound crosses no other. */
static Term definition_of(const Projection *projection, Term variable) {
  Store *store = projection->store;
  const bool keeps_value = projection->style == PROJECT_KEEPING_VALUES;
  Term value = value_of(projection, variable);
  Term best = keeps_value ? value : term_small(store, 0);
  Term least_distance = NULL;
  for (size_t i = 0; i < projection->gaps.count; i++) {
    const Gap gap = projection->gaps.items[i];
    Term bound = bound_of(projection, gap, variable);
    if (bound == NULL)
      continue;
    if (gap.is_equality)
      return bound;
    Term distance = term_subtract(store, value, value_of(projection, bound));
    if (least_distance == NULL || mpz_cmpabs(distance->constant, least_distance->constant) < 0) {
      least_distance = distance;
      best = keeps_value ? term_add(store, bound, distance) : bound;
    }
  }
  return best;
}

/* A false atom counts as the strict comparison that holds in its place. */
static Gap gap_of(const Projection *projection, Formula atom) {
  Store *store = projection->store;
  Term sum = term_subtract(store, atom->terms.items[0], atom->terms.items[1]);
  const int sign = mpz_sgn(model_value(store, projection->inner->integers, sum)->constant);
  if (sign > 0)
    return (Gap){.sum = term_subtract(store, term_small(store, 1), sum)};
  if (atom->kind == FORMULA_EQUAL && sign < 0)
    return (Gap){.sum = term_add(store, sum, term_small(store, 1))};
  return (Gap){sum, .is_equality = atom->kind == FORMULA_EQUAL};
}

void projection_keep(Projection *projection, Formula atom) {
  if (atom->kind == FORMULA_EQUAL || atom->kind == FORMULA_AT_MOST)
    VEC_PUSH(projection->arena, &projection->gaps, gap_of(projection, atom));
}

Projection *projection_new(const Theory *inner, Theory *outer, Arena *arena,
                           ProjectionStyle style) {
  Projection *projection = ARENA_NEW(arena, Projection, 1);
  *projection = (Projection){inner, outer, inner->context->store, arena, .style = style};
  for (size_t i = 0; i < inner->integer_atoms.count; i++)
    projection_keep(projection, inner->integer_atoms.items[i].formula);
  return projection;
}

static void eliminate(Projection *projection, Term variable) {
  const bool affordable = budget_spend(projection->arena->budget, projection->gaps.count);
  Term definition =
      affordable ? definition_of(projection, variable) : value_of(projection, variable);
  VEC_PUSH(projection->arena, &projection->eliminated, variable);
  VEC_PUSH(projection->arena, &projection->definitions, definition);
  for (size_t i = 0; affordable && i < projection->gaps.count; i++)
    projection->gaps.items[i].sum = term_substitute(
        projection->store, projection->gaps.items[i].sum, (TermList){&variable, 1}, &definition);
}

Term project_term(Projection *projection, Term term) {
  for (size_t i = 0; inner_unknown(projection, term) != NULL; i++) {
    if (i == projection->eliminated.count)
      eliminate(projection, inner_unknown(projection, term));
    term = term_substitute(projection->store, term, (TermList){&projection->eliminated.items[i], 1},
                           &projection->definitions.items[i]);
  }
  return term;
}
