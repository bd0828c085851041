/* The table of operators, and the rules of the Boolean and spatial ones. */
#include "frontend/smt/operators.h"

#include "frontend/smt/sorts.h"

const SmtOperator *smt_find_operator(const char *name) {
#define AS_ROW(...) {__VA_ARGS__},
  static const SmtOperator OPERATORS[] = {SMT_OPERATORS(AS_ROW)};
#undef AS_ROW
  for (size_t i = 0; i < sizeof OPERATORS / sizeof *OPERATORS; i++)
    if (OPERATORS[i].name[0] == name[0] && strcmp(OPERATORS[i].name, name) == 0)
      return &OPERATORS[i];
  return NULL;
}

bool smt_operator_is_reserved(const SmtOperator *builtin, size_t arity) {
  return builtin->reserved && (arity > 0 || builtin->most == 0);
}

void smt_note_negation(SmtScope *scope, const SmtExpression *where, SmtValue value,
                       bool both_ways) {
  if (scope->defining != NULL && value.type == scope->boolean &&
      (value.formula->features & HAS_CALL) != 0)
    VEC_PUSH(scope->arena, &scope->negations,
             (SmtNegation){value.formula, where, scope->defining, both_ways});
}

static void push(SmtScope *scope, Formula formula) {
  VEC_PUSH(scope->arena, &scope->formulas, formula);
}

typedef Formula Connective(Store *store, FormulaList parts);

/* Joins the formulas that were pushed since there were `first`. */
static SmtValue join(SmtScope *scope, Connective *connective, size_t first) {
  size_t count = scope->formulas.count - first;
  FormulaList parts = {count == 0 ? NULL : scope->formulas.items + first, count};
  scope->formulas.count = first;
  return smt_bool(scope, count == 1 ? parts.items[0] : connective(scope->store, parts));
}

/* Looks through nested uses of the same connective, which keeps a long chain linear. */
static void push_operands(SmtScope *scope, const SmtExpression *term) {
  const SmtExpression *head = &term->items[0];
  for (size_t i = 1; i < term->count; i++) {
    const SmtExpression *operand = &term->items[i];
    if (operand->count > 1 && operand->items[0].kind == SMT_SYMBOL &&
        operand->items[0].word == head->word) {
      scope->depth++;
      push_operands(scope, operand);
      scope->depth--;
    } else {
      push(scope, smt_formula(scope, operand));
    }
  }
}

static SmtValue connect(SmtScope *scope, const SmtExpression *term, Connective *connective) {
  size_t first = scope->formulas.count;
  push_operands(scope, term);
  return join(scope, connective, first);
}

static Formula negative_operand(SmtScope *scope, const SmtExpression *operand, bool both_ways) {
  SmtValue value = smt_term_of(scope, operand, scope->boolean);
  smt_note_negation(scope, operand, value, both_ways);
  return value.formula;
}

SmtValue smt_rule_true(SmtScope *scope, const SmtExpression *term) {
  (void)term;
  return smt_bool(scope, formula_true());
}

SmtValue smt_rule_false(SmtScope *scope, const SmtExpression *term) {
  (void)term;
  return smt_bool(scope, formula_false());
}

SmtValue smt_rule_not(SmtScope *scope, const SmtExpression *term) {
  return smt_bool(scope,
                  formula_not(scope->store, negative_operand(scope, term->items + 1, false)));
}

SmtValue smt_rule_and(SmtScope *scope, const SmtExpression *term) {
  return connect(scope, term, formula_and);
}

SmtValue smt_rule_or(SmtScope *scope, const SmtExpression *term) {
  return connect(scope, term, formula_or);
}

SmtValue smt_rule_implies(SmtScope *scope, const SmtExpression *term) {
  size_t first = scope->formulas.count;
  for (size_t i = 1; i + 1 < term->count; i++)
    push(scope, formula_not(scope->store, negative_operand(scope, &term->items[i], false)));
  push(scope, smt_formula(scope, &term->items[term->count - 1]));
  return join(scope, formula_or, first);
}

SmtValue smt_rule_xor(SmtScope *scope, const SmtExpression *term) {
  Formula result = negative_operand(scope, &term->items[1], true);
  for (size_t i = 2; i < term->count; i++) {
    smt_poll(scope, term);
    Formula operand = negative_operand(scope, &term->items[i], true);
    result = smt_iff(scope->store, result, formula_not(scope->store, operand));
  }
  return smt_bool(scope, result);
}

static const SmtValue *compared(SmtScope *scope, const SmtExpression *term) {
  const SmtValue *values = smt_arguments(scope, term);
  for (size_t i = 1; i < term->count; i++) {
    smt_expect_type(scope, &term->items[i], values[i - 1].type, values[0].type);
    smt_note_negation(scope, &term->items[i], values[i - 1], true);
  }
  return values;
}

static Formula equal(SmtScope *scope, const SmtExpression *term, SmtValue left, SmtValue right) {
  smt_poll(scope, term);
  return derived_close(&scope->derived, smt_value_equal(scope->store, left, right));
}

SmtValue smt_rule_equal(SmtScope *scope, const SmtExpression *term) {
  const SmtValue *values = compared(scope, term);
  size_t first = scope->formulas.count;
  for (size_t i = 1; i + 1 < term->count; i++)
    push(scope, equal(scope, term, values[i - 1], values[i]));
  return join(scope, formula_and, first);
}

SmtValue smt_rule_distinct(SmtScope *scope, const SmtExpression *term) {
  const SmtValue *values = compared(scope, term);
  size_t first = scope->formulas.count;
  for (size_t i = 1; i + 1 < term->count; i++)
    for (size_t j = 0; j < i; j++)
      push(scope, formula_not(scope->store, equal(scope, term, values[j], values[i])));
  return join(scope, formula_and, first);
}

SmtValue smt_rule_ite(SmtScope *scope, const SmtExpression *term) {
  Formula condition = negative_operand(scope, &term->items[1], true);
  SmtValue then = smt_term(scope, &term->items[2]);
  SmtValue otherwise = smt_term_of(scope, &term->items[3], then.type);
  return derived_choice(&scope->derived, condition, then, otherwise);
}

static void expect_heap(SmtScope *scope, const SmtExpression *term) {
  if (scope->kinds.count == 0)
    smt_fail(scope, term, "a spatial formula needs a (declare-heap (Loc Data)) before it");
}

SmtValue smt_rule_sep(SmtScope *scope, const SmtExpression *term) {
  expect_heap(scope, term);
  return connect(scope, term, formula_star);
}

SmtValue smt_rule_wand(SmtScope *scope, const SmtExpression *term) {
  expect_heap(scope, term);
  Formula extension = negative_operand(scope, &term->items[1], false);
  Formula result = smt_formula(scope, &term->items[2]);
  return smt_bool(scope, formula_wand(scope->store, extension, result));
}

SmtValue smt_rule_pto(SmtScope *scope, const SmtExpression *term) {
  expect_heap(scope, term);
  SmtValue address = smt_term(scope, &term->items[1]);
  SmtValue data = smt_term(scope, &term->items[2]);
  const size_t first = scope->formulas.count;
  const size_t first_field = scope->terms.count;
  for (size_t i = 0; i < scope->shapes.count; i++) {
    SmtCellShape shape = scope->shapes.items[i];
    if (shape.address != address.type || shape.variant.type != data.type)
      continue;
    Formula fits = smt_variant_fit(scope->store, shape.variant, data, &scope->terms);
    const Term *fields = scope->terms.count > 0 ? scope->terms.items + first_field : NULL;
    Formula cell = formula_points_to(scope->store, scope->kinds.items[i], address.term, fields);
    scope->terms.count = first_field;
    push(scope, fits->kind == FORMULA_TRUE ? cell : formula_and2(scope->store, fits, cell));
  }
  if (scope->formulas.count == first)
    smt_fail(scope, term, "declare-heap does not list the pair (%s %s)", address.type->name,
             data.type->name);
  return smt_bool(scope, derived_close(&scope->derived, join(scope, formula_or, first).formula));
}

SmtValue smt_rule_emp(SmtScope *scope, const SmtExpression *term) {
  expect_heap(scope, term);
  return smt_bool(scope, formula_emp());
}

SmtValue smt_rule_nil(SmtScope *scope, const SmtExpression *term) {
  expect_heap(scope, term);
  const SmtType *type = scope->shapes.items[0].address;
  for (size_t i = 1; i < scope->shapes.count; i++)
    if (scope->shapes.items[i].address != type)
      smt_fail(scope, term, "there are several sorts of location: write (as sep.nil Sort)");
  return (SmtValue){type, .term = type->nil};
}

/* Whichever sorts it names, `emp` says that the whole heap is empty. */
SmtValue smt_rule_indexed(SmtScope *scope, const SmtExpression *term) {
  const char *name = smt_expect_symbol(scope, &term->items[1], "a name")->text;
  if (strncmp(name, "bv", 2) == 0)
    smt_fail(scope, term, "bit-vectors are not supported ('%s')", name);
  if (strcmp(name, "emp") != 0)
    smt_fail(scope, term, "the indexed constant '%s' is not supported", name);
  smt_expect_list(scope, term, 4, 4, "(_ emp Loc Data)");
  smt_sort(scope, &term->items[2]);
  smt_sort(scope, &term->items[3]);
  return smt_rule_emp(scope, term);
}

SmtValue smt_rule_as(SmtScope *scope, const SmtExpression *term) {
  const SmtExpression *name = &term->items[1];
  const SmtType *type = smt_sort(scope, &term->items[2]);
  bool is_nil = smt_expression_is(name, "nil") ? smt_find_constructor(type, "nil") == NULL
                                               : smt_expression_is(name, "sep.nil");
  if (!is_nil)
    return smt_term_of(scope, name, type);
  if (type->kind != SMT_TYPE_SCALAR ||
      (type == scope->integer && !smt_is_address(scope, type->sort)))
    smt_fail(scope, term, "%s has no nil: declare-heap does not make it a sort of locations",
             type->name);
  return (SmtValue){type, .term = type->nil};
}
