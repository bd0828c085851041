#include "frontend/smt/derived.h"

#include "solver/formula/substitute.h"

#include <assert.h>

/* An atom with no more derived variables than this is split into cases instead of quantified. */
enum { MOST_SPLITS = 3 };

void derived_note_constant(DerivedTable *table, Term constant) {
  table_put(&table->constants, table->store->arena, constant, constant);
}

const Derived *derived_find(const DerivedTable *table, Term variable) {
  return table_get(&table->by_variable, variable);
}

static bool variable_is_closed(const DerivedTable *table, Term variable) {
  const Derived *derived = derived_find(table, variable);
  return derived == NULL ? table_get(&table->constants, variable) != NULL : derived->closed;
}

static bool variable_is_spatial(const DerivedTable *table, Term variable) {
  const Derived *derived = derived_find(table, variable);
  return derived != NULL && derived->spatial;
}

static Formula make_definition(Store *store, const Derived *derived) {
  Term variable = derived->variable;
  const Term *operands = derived->operands;
  if (derived->kind == DERIVED_FLAG)
    return smt_iff(store, derived->condition, formula_equal(store, variable, operands[0]));
  if (derived->kind == DERIVED_CHOICE)
    return smt_choose(store, derived->condition, formula_equal(store, variable, operands[0]),
                      formula_equal(store, variable, operands[1]));
  mpz_srcptr divisor = operands[1]->constant;
  Term multiple = term_scale(store, divisor, variable);
  Term next = (mpz_sgn(divisor) > 0 ? term_add : term_subtract)(store, multiple, operands[1]);
  return formula_and2(store, formula_at_most(store, multiple, operands[0]),
                      formula_less(store, operands[0], next));
}

/* A quantifier keeps a definition local, so that reading a body twice hoists the same variables. */
static void classify(DerivedTable *table, Derived *derived) {
  derived->closed = true;
  derived->spatial = !formula_is_pure(derived->definition);
  derived->hoisted = (derived->definition->features & (HAS_HEAP | HAS_QUANTIFIER)) == 0;
  for (size_t i = 0; i < derived->definition->free.count; i++) {
    Term variable = derived->definition->free.items[i];
    if (variable == derived->variable)
      continue;
    derived->closed &= variable_is_closed(table, variable);
    derived->spatial |= variable_is_spatial(table, variable);
    derived->hoisted &= table_get(&table->constants, variable) != NULL;
  }
  if (derived->hoisted)
    derived_note_constant(table, derived->variable);
  else
    table->local_count++;
}

static Term derive(DerivedTable *table, DerivedKind kind, Formula condition, Term first,
                   Term second) {
  static const char *const NAMES[] = {"ite", "div", "flag"};
  Store *store = table->store;
  const void *key[] = {condition, first, second}; /* the NULLs among them tell the kind */
  Derived *derived = table_find(&table->by_operands, key, sizeof key);
  if (derived == NULL) {
    derived = table_add(&table->by_operands, store->arena, key, sizeof key, sizeof *derived);
    *derived = (Derived){.kind = kind,
                         .variable = term_variable(store, first->sort, NAMES[kind]),
                         .condition = condition,
                         .operands = {first, second}};
    derived->definition = make_definition(store, derived);
    classify(table, derived);
    table_put(&table->by_variable, store->arena, derived->variable, derived);
  }
  return derived->variable;
}

SmtValue derived_choice(DerivedTable *table, Formula condition, SmtValue then, SmtValue otherwise) {
  const SmtType *type = then.type;
  assert(type == otherwise.type);
  if (condition->kind == FORMULA_TRUE || condition->kind == FORMULA_FALSE)
    return condition->kind == FORMULA_TRUE ? then : otherwise;
  if (type->kind == SMT_TYPE_BOOL)
    return (SmtValue){
        type, .formula = smt_choose(table->store, condition, then.formula, otherwise.formula)};
  if (type->kind == SMT_TYPE_SCALAR) {
    if (then.term != otherwise.term)
      then.term = derive(table, DERIVED_CHOICE, condition, then.term, otherwise.term);
    return then;
  }
  SmtValue *parts = ARENA_NEW(table->store->arena, SmtValue, type->part_count);
  for (size_t i = 0; i < type->part_count; i++)
    parts[i] = derived_choice(table, condition, then.parts[i], otherwise.parts[i]);
  return (SmtValue){type, .parts = parts};
}

Term derived_quotient(DerivedTable *table, Term dividend, Term divisor) {
  assert(term_is_numeral(divisor) && mpz_sgn(divisor->constant) != 0);
  if (mpz_cmpabs_ui(divisor->constant, 1) == 0)
    return term_scale(table->store, divisor->constant, dividend);
  if (!term_is_numeral(dividend))
    return derive(table, DERIVED_QUOTIENT, NULL, dividend, divisor);
  mpz_t quotient;
  mpz_init(quotient);
  (mpz_sgn(divisor->constant) > 0 ? mpz_fdiv_q : mpz_cdiv_q)(quotient, dividend->constant,
                                                             divisor->constant);
  Term term = term_number(table->store, quotient);
  mpz_clear(quotient);
  return term;
}

Term derived_flag(DerivedTable *table, SmtValue truth) {
  Formula formula = truth.formula;
  Term nil = truth.type->nil;
  if (formula->kind == FORMULA_TRUE)
    return nil;
  if (formula->kind == FORMULA_EQUAL && formula->terms.items[0] == nil)
    return formula->terms.items[1];
  return derive(table, DERIVED_FLAG, formula, nil, NULL);
}

typedef struct {
  TermVec variables;
  FormulaVec formulas; /* the one that was asked about, and then the variables' definitions */
} Needs;

static Needs find_needs(const DerivedTable *table, Arena *arena, Formula formula, bool hoisted) {
  Needs needs = {0};
  Table seen = {0};
  VEC_PUSH(arena, &needs.formulas, formula);
  for (size_t i = 0; i < needs.formulas.count; i++) {
    TermList free = needs.formulas.items[i]->free;
    for (size_t j = 0; j < free.count; j++) {
      const Derived *derived = derived_find(table, free.items[j]);
      if (derived == NULL || derived->hoisted != hoisted || table_get(&seen, derived) != NULL)
        continue;
      table_put(&seen, arena, derived, derived);
      VEC_PUSH(arena, &needs.variables, derived->variable);
      VEC_PUSH(arena, &needs.formulas, derived->definition);
    }
  }
  return needs;
}

static Formula close_branch(DerivedTable *table, Formula atom, const Derived *choice, Term branch) {
  return derived_close(
      table, formula_substitute(table->store, atom, (TermList){&choice->variable, 1}, &branch));
}

Formula derived_close(DerivedTable *table, Formula atom) {
  if (table->local_count == 0)
    return atom;
  Store *store = table->store;
  ArenaMark mark = arena_mark(&store->scratch);
  Needs needs = find_needs(table, &store->scratch, atom, false);
  const Derived *choice = NULL;
  for (size_t i = 0; needs.variables.count <= MOST_SPLITS && i < atom->free.count; i++) {
    const Derived *derived = derived_find(table, atom->free.items[i]);
    if (derived != NULL && !derived->hoisted && derived->kind == DERIVED_CHOICE)
      choice = derived;
  }
  if (choice != NULL) {
    Formula then = close_branch(table, atom, choice, choice->operands[0]);
    Formula otherwise = close_branch(table, atom, choice, choice->operands[1]);
    atom = smt_choose(store, choice->condition, then, otherwise);
  } else if (needs.variables.count > 0) {
    atom = formula_exists(store, term_list(&needs.variables),
                          formula_and(store, formula_list(&needs.formulas)));
  }
  arena_release(&store->scratch, mark);
  return atom;
}

Formula derived_define_hoisted(DerivedTable *table, Formula formula) {
  if (table_count(&table->by_variable) == 0)
    return formula;
  Store *store = table->store;
  ArenaMark mark = arena_mark(&store->scratch);
  Needs needs = find_needs(table, &store->scratch, formula, true);
  formula = formula_and(store, formula_list(&needs.formulas));
  arena_release(&store->scratch, mark);
  return formula;
}

typedef bool VariableTest(const DerivedTable *table, Term variable);

/* Whether the test gives `wanted` for some variable of the value. */
static bool some_variable(const DerivedTable *table, SmtValue value, VariableTest *test,
                          bool wanted) {
  if (value.type->kind == SMT_TYPE_BOOL) {
    for (size_t i = 0; i < value.formula->free.count; i++)
      if (test(table, value.formula->free.items[i]) == wanted)
        return true;
  } else if (value.type->kind == SMT_TYPE_SCALAR) {
    for (size_t i = 0; i < value.term->monomial_count; i++) {
      const SmtValue unknown = {value.type, .term = value.term->monomials[i].unknown};
      if (some_variable(table, unknown, test, wanted))
        return true;
    }
    return value.term->kind == TERM_VARIABLE && test(table, value.term) == wanted;
  }
  for (size_t i = 0; i < value.type->part_count; i++)
    if (some_variable(table, value.parts[i], test, wanted))
      return true;
  return false;
}

bool derived_is_closed(const DerivedTable *table, SmtValue value) {
  return !some_variable(table, value, variable_is_closed, false);
}

bool derived_is_spatial(const DerivedTable *table, SmtValue value) {
  if (value.type->kind == SMT_TYPE_BOOL)
    return !formula_is_pure(value.formula);
  if (value.type->kind == SMT_TYPE_SCALAR)
    return table->local_count > 0 && some_variable(table, value, variable_is_spatial, true);
  for (size_t i = 0; i < value.type->part_count; i++)
    if (derived_is_spatial(table, value.parts[i]))
      return true;
  return false;
}
