#include "solver/arith/sets.h"

#include <assert.h>
#include <isl/aff.h>
#include <isl/constraint.h>
#include <isl/local_space.h>
#include <isl/mat.h>
#include <isl/space.h>
#include <isl/val.h>
#include <isl/val_gmp.h>

enum { CONSTRAINT_STEPS = 10 };

typedef struct {
  const Context *context;
  isl_ctx *ctx;
  TermVec scope; /* the unknowns, and then the bound variables, innermost last */
} Encoder;

static isl_space *scope_space(const Encoder *self) {
  return isl_space_set_alloc(self->ctx, 0, (unsigned)self->scope.count);
}

static isl_val *value_of(const Encoder *self, mpz_srcptr number) {
  return isl_val_int_from_gmp(self->ctx, (mpz_ptr)number);
}

static int dimension_of(const Encoder *self, Term unknown) {
  size_t place = self->scope.count;
  while (place > 0 && self->scope.items[place - 1] != unknown)
    place--;
  assert(place > 0);
  return (int)place - 1;
}

/* The points where the term is 0, or at least 0. */
static isl_set *encode_constraint(const Encoder *self, Term term, bool is_equality) {
  isl_local_space *space = isl_local_space_from_space(scope_space(self));
  isl_constraint *constraint =
      is_equality ? isl_constraint_alloc_equality(space) : isl_constraint_alloc_inequality(space);
  if (term->kind == TERM_LINEAR)
    constraint = isl_constraint_set_constant_val(constraint, value_of(self, term->constant));
  else
    constraint =
        isl_constraint_set_coefficient_si(constraint, isl_dim_set, dimension_of(self, term), 1);
  for (size_t i = 0; i < term->monomial_count; i++)
    constraint = isl_constraint_set_coefficient_val(constraint, isl_dim_set,
                                                    dimension_of(self, term->monomials[i].unknown),
                                                    value_of(self, term->monomials[i].coefficient));
  return isl_set_from_basic_set(isl_basic_set_from_constraint(constraint));
}

static isl_set *encode_less(const Encoder *self, Term left, Term right) {
  Store *store = self->context->store;
  Term slack = term_subtract(store, right, term_add(store, left, term_small(store, 1)));
  return encode_constraint(self, slack, false);
}

static isl_set *encode_atom(const Encoder *self, Formula atom, bool positive) {
  Term left = atom->terms.items[0];
  Term right = atom->terms.items[1];
  if (positive)
    return encode_constraint(self, term_subtract(self->context->store, right, left),
                             atom->kind == FORMULA_EQUAL);
  isl_set *above = encode_less(self, right, left);
  return atom->kind == FORMULA_EQUAL ? isl_set_union(above, encode_less(self, left, right)) : above;
}

static isl_set *encode(Encoder *self, Formula formula, bool positive);

static isl_set *encode_exists(Encoder *self, Formula formula, bool positive) {
  size_t outer = self->scope.count;
  for (size_t i = 0; i < formula->terms.count; i++)
    VEC_PUSH(self->context->store->arena, &self->scope, formula->terms.items[i]);
  isl_set *set = encode(self, formula->operands.items[0], true);
  self->scope.count = outer;
  set = isl_set_project_out(set, isl_dim_set, (unsigned)outer, (unsigned)formula->terms.count);
  return positive ? set : isl_set_complement(set);
}

static isl_set *encode(Encoder *self, Formula formula, bool positive) {
  assert(formula_is_pure(formula));
  if (!budget_spend(self->context->budget, CONSTRAINT_STEPS))
    return NULL;
  if (formula->kind == FORMULA_NOT)
    return encode(self, formula->operands.items[0], !positive);
  if (formula->kind == FORMULA_EXISTS)
    return encode_exists(self, formula, positive);
  if (formula->terms.count > 0)
    return encode_atom(self, formula, positive);
  bool all = (formula->kind == FORMULA_AND || formula->kind == FORMULA_TRUE) == positive;
  isl_set *set = all ? isl_set_universe(scope_space(self)) : isl_set_empty(scope_space(self));
  for (size_t i = 0; set != NULL && i < formula->operands.count; i++) {
    isl_set *part = encode(self, formula->operands.items[i], positive);
    set = all ? isl_set_intersect(set, part) : isl_set_union(set, part);
  }
  return set;
}

isl_set *set_of_formula(const Context *context, isl_ctx *ctx, TermList unknowns, Formula formula) {
  Encoder self = {.context = context, .ctx = ctx};
  for (size_t i = 0; i < unknowns.count; i++)
    VEC_PUSH(context->store->arena, &self.scope, unknowns.items[i]);
  return encode(&self, formula, true);
}

Term numeral_of_value(Store *store, isl_val *value) {
  mpz_t number;
  mpz_init(number);
  isl_val_get_num_gmp(value, number);
  isl_val_free(value);
  Term numeral = term_number(store, number);
  mpz_clear(number);
  return numeral;
}

/* The term is 0, at least 0, or a multiple of the modulus. */
typedef enum { FACT_ZERO, FACT_NONNEGATIVE, FACT_MULTIPLE } FactKind;

typedef struct {
  FactKind kind;
  Term term;
  Term modulus;
} Fact;
typedef VEC(Fact) FactVec;

/* variable = floor(dividend / divisor), where the dividend may use earlier quotients. */
typedef struct {
  Term variable;
  Term dividend;
  Term divisor;
} Quotient;

typedef struct {
  const Context *context;
  TermList unknowns;
  Quotient *quotients;
  FormulaVec cases;
} Decoder;

static Term add_multiple(Store *store, Term sum, Term numeral, Term term) {
  return mpz_sgn(numeral->constant) == 0
             ? sum
             : term_add(store, sum, term_scale(store, numeral->constant, term));
}

static Term coefficient_in(Store *store, Term term, Term variable) {
  for (size_t i = 0; i < term->monomial_count; i++)
    if (term->monomials[i].unknown == variable)
      return term_number(store, term->monomials[i].coefficient);
  return term_small(store, term == variable);
}

/* The monomials with positive coefficients, so that a comparison reads without minus signs. */
static Term positive_part(Store *store, Term term) {
  if (term->kind != TERM_LINEAR)
    return term;
  Term part =
      mpz_sgn(term->constant) > 0 ? term_number(store, term->constant) : term_small(store, 0);
  for (size_t i = 0; i < term->monomial_count; i++)
    if (mpz_sgn(term->monomials[i].coefficient) > 0)
      part =
          term_add(store, part,
                   term_scale(store, term->monomials[i].coefficient, term->monomials[i].unknown));
  return part;
}

static Formula formula_of_fact(Store *store, Fact fact) {
  if (fact.kind == FACT_MULTIPLE) {
    if (term_is_numeral(fact.term) || mpz_cmp_ui(fact.modulus->constant, 1) == 0)
      return !term_is_numeral(fact.term) ||
                     mpz_divisible_p(fact.term->constant, fact.modulus->constant)
                 ? formula_true()
                 : formula_false();
    Term quotient = term_variable(store, store->integers, "q");
    Term multiple = term_scale(store, fact.modulus->constant, quotient);
    return formula_exists(store, (TermList){&quotient, 1},
                          formula_equal(store, fact.term, multiple));
  }
  Term greater = positive_part(store, fact.term);
  Term lesser = term_subtract(store, greater, fact.term);
  return fact.kind == FACT_ZERO ? formula_equal(store, lesser, greater)
                                : formula_at_most(store, lesser, greater);
}

/* From a q + s = 0 with a > 0: a divides s, and each fact times a can trade its a q for -s. */
static FactVec solve_quotient(Store *store, FactVec facts, Term variable, Term equation) {
  Term zero = term_small(store, 0);
  if (mpz_sgn(coefficient_in(store, equation, variable)->constant) < 0)
    equation = term_subtract(store, zero, equation);
  Term scale = coefficient_in(store, equation, variable);
  Term rest = term_subtract(store, term_scale(store, scale->constant, variable), equation);
  FactVec solved = {0};
  VEC_PUSH(store->arena, &solved, (Fact){FACT_MULTIPLE, rest, scale});
  for (size_t i = 0; i < facts.count; i++) {
    Fact fact = facts.items[i];
    Term own = coefficient_in(store, fact.term, variable);
    if (own != zero) {
      fact.term = term_subtract(store, term_scale(store, scale->constant, fact.term),
                                term_scale(store, own->constant, equation));
      fact.modulus = fact.modulus ? term_scale(store, scale->constant, fact.modulus) : NULL;
    }
    VEC_PUSH(store->arena, &solved, fact);
  }
  return solved;
}

static void add_case(Decoder *self, FactVec facts) {
  Store *store = self->context->store;
  FormulaVec parts = {0};
  for (size_t i = 0; i < facts.count; i++)
    VEC_PUSH(store->arena, &parts, formula_of_fact(store, facts.items[i]));
  VEC_PUSH(store->arena, &self->cases, formula_and(store, formula_list(&parts)));
}

/* Removes the first `count` quotients, last first: by an equality, or one remainder at a time. */
static void remove_quotients(Decoder *self, FactVec facts, size_t count) {
  Store *store = self->context->store;
  Budget *budget = self->context->budget;
  if (!budget_spend(budget, CONSTRAINT_STEPS * (facts.count + 1)))
    return;
  if (count == 0) {
    add_case(self, facts);
    return;
  }
  Quotient quotient = self->quotients[count - 1];
  for (size_t i = 0; i < facts.count; i++)
    if (facts.items[i].kind == FACT_ZERO && term_mentions(facts.items[i].term, quotient.variable)) {
      remove_quotients(self, solve_quotient(store, facts, quotient.variable, facts.items[i].term),
                       count - 1);
      return;
    }
  Term remainder = term_subtract(store, quotient.dividend,
                                 term_scale(store, quotient.divisor->constant, quotient.variable));
  for (long r = 0; mpz_cmp_si(quotient.divisor->constant, r) > 0 && !budget_exhausted(budget);
       r++) {
    Term equation = term_subtract(store, remainder, term_small(store, r));
    remove_quotients(self, solve_quotient(store, facts, quotient.variable, equation), count - 1);
  }
}

/* Adds the facts that define the quotient. Consumes its expression. */
static void read_quotient(Decoder *self, size_t index, isl_aff *aff, FactVec *facts) {
  Store *store = self->context->store;
  Term divisor = numeral_of_value(store, isl_aff_get_denominator_val(aff));
  aff = isl_aff_scale_val(aff, isl_aff_get_denominator_val(aff));
  Term dividend = numeral_of_value(store, isl_aff_get_constant_val(aff));
  for (size_t i = 0; i < self->unknowns.count + index; i++) {
    bool is_unknown = i < self->unknowns.count;
    size_t place = is_unknown ? i : i - self->unknowns.count;
    isl_val *value =
        isl_aff_get_coefficient_val(aff, is_unknown ? isl_dim_in : isl_dim_div, (int)place);
    dividend = add_multiple(store, dividend, numeral_of_value(store, value),
                            is_unknown ? self->unknowns.items[i] : self->quotients[place].variable);
  }
  isl_aff_free(aff);
  Term variable = term_variable(store, store->integers, "q");
  self->quotients[index] = (Quotient){variable, dividend, divisor};
  Term remainder = term_subtract(store, dividend, term_scale(store, divisor->constant, variable));
  Term room = term_subtract(store, divisor, term_add(store, remainder, term_small(store, 1)));
  VEC_PUSH(store->arena, facts, (Fact){FACT_NONNEGATIVE, remainder, NULL});
  VEC_PUSH(store->arena, facts, (Fact){FACT_NONNEGATIVE, room, NULL});
}

/* The columns are the constant, the unknowns and the quotients. Consumes the matrix. */
static void read_matrix(Decoder *self, isl_mat *matrix, FactKind kind, FactVec *facts) {
  Store *store = self->context->store;
  for (int row = 0; row < isl_mat_rows(matrix); row++) {
    Term term = numeral_of_value(store, isl_mat_get_element_val(matrix, row, 0));
    for (size_t i = 0; (int)i + 1 < isl_mat_cols(matrix); i++) {
      Term unknown = i < self->unknowns.count ? self->unknowns.items[i]
                                              : self->quotients[i - self->unknowns.count].variable;
      isl_val *value = isl_mat_get_element_val(matrix, row, (int)i + 1);
      term = add_multiple(store, term, numeral_of_value(store, value), unknown);
    }
    VEC_PUSH(store->arena, facts, (Fact){kind, term, NULL});
  }
  isl_mat_free(matrix);
}

static isl_stat decode_case(isl_basic_set *set, void *argument) {
  Decoder *self = argument;
  isl_ctx *ctx = isl_basic_set_get_ctx(set);
  isl_size dimensions = isl_basic_set_dim(set, isl_dim_div);
  size_t count = dimensions < 0 ? 0 : (size_t)dimensions;
  FactVec facts = {0};
  self->quotients = ARENA_NEW(self->context->store->arena, Quotient, count);
  for (size_t i = 0; i < count; i++)
    read_quotient(self, i, isl_basic_set_get_div(set, (int)i), &facts);
  read_matrix(
      self,
      isl_basic_set_equalities_matrix(set, isl_dim_cst, isl_dim_param, isl_dim_set, isl_dim_div),
      FACT_ZERO, &facts);
  read_matrix(
      self,
      isl_basic_set_inequalities_matrix(set, isl_dim_cst, isl_dim_param, isl_dim_set, isl_dim_div),
      FACT_NONNEGATIVE, &facts);
  isl_basic_set_free(set);
  if (isl_ctx_last_error(ctx) != isl_error_none)
    return isl_stat_error;
  remove_quotients(self, facts, count);
  return budget_exhausted(self->context->budget) ? isl_stat_error : isl_stat_ok;
}

Formula formula_of_set(const Context *context, TermList unknowns, isl_set *set) {
  Decoder self = {.context = context, .unknowns = unknowns};
  set = isl_set_compute_divs(set);
  isl_stat status = isl_set_foreach_basic_set(set, decode_case, &self);
  isl_set_free(set);
  return status == isl_stat_ok ? formula_or(context->store, formula_list(&self.cases)) : NULL;
}
