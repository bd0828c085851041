/* The rules of linear integer arithmetic. */
#include "frontend/smt/operators.h"

/* Squaring a constant in a chain of lets would otherwise fill any memory. */
enum { MOST_FACTOR_LIMBS = 1 << 16 };

static Term operand(SmtScope *scope, const SmtExpression *term, size_t index) {
  return smt_term_of(scope, &term->items[index], scope->integer).term;
}

static SmtValue integer(const SmtScope *scope, Term term) {
  return (SmtValue){scope->integer, .term = term};
}

/* The first operand, plus `sign` times each of the others; one alone is multiplied by `sign`. */
static SmtValue sum(SmtScope *scope, const SmtExpression *term, long sign) {
  Store *store = scope->store;
  mpz_srcptr one = term_small(store, 1)->constant;
  mpz_srcptr factor = term_small(store, sign)->constant;
  const size_t count = term->count - 1;
  Monomial *parts = ARENA_NEW(scope->arena, Monomial, count);
  for (size_t i = 0; i < count; i++)
    parts[i] = (Monomial){operand(scope, term, i + 1), i == 0 && count > 1 ? one : factor};
  return integer(scope, term_linear(store, term_small(store, 0)->constant, parts, count));
}

SmtValue smt_rule_add(SmtScope *scope, const SmtExpression *term) {
  return sum(scope, term, 1);
}

SmtValue smt_rule_subtract(SmtScope *scope, const SmtExpression *term) {
  return sum(scope, term, -1);
}

SmtValue smt_rule_multiply(SmtScope *scope, const SmtExpression *term) {
  Term product = operand(scope, term, 1);
  for (size_t i = 2; i < term->count; i++) {
    smt_poll(scope, term);
    Term next = operand(scope, term, i);
    Term factor = term_is_numeral(next) ? next : product;
    if (!term_is_numeral(factor))
      smt_fail(scope, term, "non-linear arithmetic is not supported (a product of two variables)");
    if (mpz_size(factor->constant) > MOST_FACTOR_LIMBS)
      smt_fail(scope, term, "a factor has more than a million digits");
    product = term_scale(scope->store, factor->constant, factor == next ? product : next);
  }
  return integer(scope, product);
}

static Term divisor(SmtScope *scope, const SmtExpression *term, size_t index) {
  Term value = operand(scope, term, index);
  if (!term_is_numeral(value))
    smt_fail(scope, term, "non-linear arithmetic is not supported (div or mod by a variable)");
  if (mpz_sgn(value->constant) == 0)
    smt_fail(scope, term, "division by zero is not supported");
  return value;
}

SmtValue smt_rule_div(SmtScope *scope, const SmtExpression *term) {
  Term quotient = operand(scope, term, 1);
  for (size_t i = 2; i < term->count; i++)
    quotient = derived_quotient(&scope->derived, quotient, divisor(scope, term, i));
  return integer(scope, quotient);
}

SmtValue smt_rule_mod(SmtScope *scope, const SmtExpression *term) {
  Term dividend = operand(scope, term, 1);
  Term modulus = divisor(scope, term, 2);
  Term quotient = derived_quotient(&scope->derived, dividend, modulus);
  Term multiple = term_scale(scope->store, modulus->constant, quotient);
  return integer(scope, term_subtract(scope->store, dividend, multiple));
}

SmtValue smt_rule_abs(SmtScope *scope, const SmtExpression *term) {
  Term value = operand(scope, term, 1);
  Term zero = term_small(scope->store, 0);
  Formula natural = derived_close(&scope->derived, formula_at_most(scope->store, zero, value));
  return derived_choice(&scope->derived, natural, integer(scope, value),
                        integer(scope, term_subtract(scope->store, zero, value)));
}

typedef Formula Comparison(Store *store, Term left, Term right);

static SmtValue chain(SmtScope *scope, const SmtExpression *term, Comparison *compare,
                      bool descending) {
  Formula *links = ARENA_NEW(scope->arena, Formula, term->count - 2);
  Term previous = operand(scope, term, 1);
  for (size_t i = 2; i < term->count; i++) {
    Term next = operand(scope, term, i);
    Formula link =
        compare(scope->store, descending ? next : previous, descending ? previous : next);
    links[i - 2] = derived_close(&scope->derived, link);
    previous = next;
  }
  return smt_bool(scope, formula_and(scope->store, (FormulaList){links, term->count - 2}));
}

SmtValue smt_rule_at_most(SmtScope *scope, const SmtExpression *term) {
  return chain(scope, term, formula_at_most, false);
}

SmtValue smt_rule_less(SmtScope *scope, const SmtExpression *term) {
  return chain(scope, term, formula_less, false);
}

SmtValue smt_rule_at_least(SmtScope *scope, const SmtExpression *term) {
  return chain(scope, term, formula_at_most, true);
}

SmtValue smt_rule_greater(SmtScope *scope, const SmtExpression *term) {
  return chain(scope, term, formula_less, true);
}
