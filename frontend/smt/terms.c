#include "frontend/smt/terms.h"

#include "frontend/smt/functions.h"
#include "frontend/smt/sorts.h"
#include "grammar/smt/reader.h"

static SmtValue numeral(SmtScope *scope, const char *digits, bool negative) {
  mpz_t number;
  mpz_init_set_str(number, digits, 10);
  if (negative)
    mpz_neg(number, number);
  Term term = term_number(scope->store, number);
  mpz_clear(number);
  return (SmtValue){scope->integer, .term = term};
}

static _Noreturn void fail_unknown(SmtScope *scope, const SmtExpression *name) {
  /* A name that ends in '*' is a prefix. */
  static const char *const THEORIES[][2] = {{"set.*", "sets"},
                                            {"union", "sets"},
                                            {"intersection", "sets"},
                                            {"setminus", "sets"},
                                            {"singleton", "sets"},
                                            {"member", "sets"},
                                            {"subset", "sets"},
                                            {"emptyset", "sets"},
                                            {"bag.*", "bags"},
                                            {"bv*", "bit-vectors"},
                                            {"extract", "bit-vectors"},
                                            {"concat", "bit-vectors"},
                                            {"select", "arrays"},
                                            {"store", "arrays"},
                                            {"str.*", "strings"},
                                            {"re.*", "strings"},
                                            {"seq.*", "sequences"},
                                            {"/", "reals"},
                                            {"to_real", "reals"},
                                            {"to_int", "reals"},
                                            {"is_int", "reals"},
                                            {"^", "powers"},
                                            {"lambda", "function values"},
                                            {"tuple*", "tuples"},
                                            {"fp.*", "floating-point numbers"}};
  const char *text = name->word->text;
  for (size_t i = 0; i < sizeof THEORIES / sizeof *THEORIES; i++) {
    size_t length = strlen(THEORIES[i][0]);
    if (strncmp(text, THEORIES[i][0],
                THEORIES[i][0][length - 1] == '*' ? length - 1 : length + 1) == 0)
      smt_fail(scope, name, "%s are not supported ('%s')", THEORIES[i][1], text);
  }
  const char *hint = strcmp(text, "nil") == 0   ? ": the null location is (as nil Sort)"
                     : strcmp(text, "emp") == 0 ? ": the empty heap is sep.emp or (_ emp Loc Data)"
                                                : "";
  smt_fail(scope, name, "'%s' is not declared%s", text, hint);
}

static const SmtFunction *first_seen(const SmtScope *scope, const SmtMeaning *meaning) {
  const SmtFunction *function = meaning->function;
  while (function != NULL && function->serial >= scope->horizon)
    function = function->overloaded;
  return function;
}

static _Noreturn void fail_arity(SmtScope *scope, const SmtExpression *term, const char *name,
                                 size_t least, size_t most) {
  smt_fail(scope, term, "'%s' takes %s%zu argument%s, but is given %u", name,
           least == most ? "" : "at least ", least, least == 1 ? "" : "s",
           term->count > 0 ? term->count - 1 : 0);
}

static SmtValue symbol(SmtScope *scope, const SmtExpression *term) {
  const SmtMeaning *meaning = smt_meaning(scope, term->word);
  if (meaning->local.frame == scope->frame)
    return meaning->local.value;
  const SmtFunction *seen = first_seen(scope, meaning);
  for (const SmtFunction *function = seen; function != NULL; function = function->overloaded)
    if (function->arity == 0)
      return smt_apply(scope, term, function, NULL);
  const SmtOperator *builtin = meaning->builtin;
  const char *text = term->word->text;
  if (builtin != NULL && builtin->most == 0)
    return builtin->rule(scope, term);
  if (seen != NULL)
    fail_arity(scope, term, text, seen->arity, seen->arity);
  if (builtin != NULL)
    smt_fail(scope, term, "'%s' needs arguments", text);
  if (text[0] == '-' && text[1] != '\0' && text[1 + strspn(text + 1, "0123456789")] == '\0')
    return numeral(scope, text + 1, true); /* not standard, but other solvers read it so */
  fail_unknown(scope, term);
}

const SmtValue *smt_arguments(SmtScope *scope, const SmtExpression *term) {
  size_t first = scope->values.count;
  for (size_t i = 1; i < term->count; i++) {
    SmtValue value = smt_term(scope, &term->items[i]);
    VEC_PUSH(scope->arena, &scope->values, value);
  }
  /* Should the stack grow, its old copy stays in the arena. */
  return term->count > 1 ? scope->values.items + first : NULL;
}

static bool accepts(const SmtFunction *function, const SmtValue *arguments) {
  for (size_t i = 0; i < function->arity; i++)
    if (arguments[i].type != function->parameters[i])
      return false;
  return true;
}

static SmtValue apply_overloaded(SmtScope *scope, const SmtExpression *term,
                                 const SmtFunction *first) {
  const SmtValue *arguments = smt_arguments(scope, term);
  const SmtFunction *nearest = NULL;
  for (const SmtFunction *function = first; function != NULL; function = function->overloaded) {
    if (function->arity != term->count - 1)
      continue;
    if (accepts(function, arguments))
      return smt_apply(scope, term, function, arguments);
    nearest = function;
  }
  for (size_t i = 0; nearest != NULL && i < nearest->arity; i++)
    smt_expect_type(scope, &term->items[i + 1], arguments[i].type, nearest->parameters[i]);
  fail_arity(scope, term, first->name->text, first->arity, first->arity);
}

const SmtConstructor *smt_find_constructor(const SmtType *type, const char *name) {
  for (size_t i = 0; i < type->constructor_count; i++)
    if (strcmp(type->constructors[i].name, name) == 0)
      return &type->constructors[i];
  return NULL;
}

static SmtValue tester(SmtScope *scope, const SmtExpression *term, const char *name) {
  SmtValue value = smt_term(scope, &term->items[1]);
  const SmtConstructor *constructor = smt_find_constructor(value.type, name);
  if (constructor == NULL)
    smt_fail(scope, term, "'%s' is not a constructor of the sort %s", name, value.type->name);
  return smt_bool(scope, smt_value_is(scope->store, constructor, value));
}

static SmtValue divisible(SmtScope *scope, const SmtExpression *term, const SmtExpression *index) {
  Term divisor = index->kind == SMT_NUMERAL ? smt_term(scope, index).term : NULL;
  if (divisor == NULL || mpz_sgn(divisor->constant) == 0)
    smt_fail(scope, index, "expected a positive numeral");
  Term dividend = smt_term_of(scope, &term->items[1], scope->integer).term;
  Term quotient = derived_quotient(&scope->derived, dividend, divisor);
  Term multiple = term_scale(scope->store, divisor->constant, quotient);
  return smt_bool(scope,
                  derived_close(&scope->derived, formula_equal(scope->store, dividend, multiple)));
}

static SmtValue apply_named(SmtScope *scope, const SmtExpression *term, const SmtExpression *name) {
  const SmtMeaning *meaning = smt_meaning(scope, smt_expect_symbol(scope, name, "a function"));
  const SmtOperator *builtin = meaning->builtin;
  const SmtFunction *function = first_seen(scope, meaning);
  const char *text = name->word->text;
  const size_t count = term->count - 1;
  if (function != NULL &&
      (builtin == NULL || function->arity > 0 || function->overloaded != NULL) &&
      (builtin == NULL || !builtin->reserved))
    return apply_overloaded(scope, term, function);
  if (builtin == NULL && meaning->local.frame == scope->frame)
    fail_arity(scope, term, text, 0, 0);
  if (builtin == NULL && count == 1 && strncmp(text, "is-", 3) == 0)
    return tester(scope, term, text + 3);
  if (builtin == NULL)
    fail_unknown(scope, name);
  if (count < builtin->least || count > builtin->most)
    fail_arity(scope, term, text, builtin->least, builtin->most);
  return builtin->rule(scope, term);
}

/* The head is `(as f Sort)` or `(_ f index ...)`. */
static SmtValue apply_qualified(SmtScope *scope, const SmtExpression *term) {
  const SmtExpression *head = &term->items[0];
  smt_expect_list(scope, head, 3, SIZE_MAX, "a function");
  const SmtExpression *name = &head->items[1];
  if (smt_expression_is(head->items, "as") && head->count == 3) {
    const SmtType *type = smt_sort(scope, &head->items[2]);
    SmtValue value = apply_named(scope, term, name);
    smt_expect_type(scope, term, value.type, type);
    return value;
  }
  if (!smt_expression_is(head->items, "_") || name->kind != SMT_SYMBOL)
    smt_fail(scope, head, "expected a function");
  if (!smt_expression_is(name, "is") && !smt_expression_is(name, "divisible"))
    smt_fail(scope, head, "the indexed function '%s' is not supported%s", name->word->text,
             strstr(name->word->text, "ext") != NULL ? ", nor are bit-vectors" : "");
  if (head->count != 3 || term->count != 2)
    smt_fail(scope, term, "'%s' takes one index and one argument", name->word->text);
  if (smt_expression_is(name, "is"))
    return tester(scope, term, smt_expect_symbol(scope, name + 1, "a constructor")->text);
  return divisible(scope, term, name + 1);
}

static SmtValue application(SmtScope *scope, const SmtExpression *term) {
  smt_expect_list(scope, term, 1, SIZE_MAX, "a term");
  const size_t operands = scope->values.count;
  scope->depth++;
  smt_poll(scope, term);
  SmtValue value = term->items[0].kind == SMT_LIST ? apply_qualified(scope, term)
                                                   : apply_named(scope, term, &term->items[0]);
  if (value.type == scope->boolean && value.formula->height > 2 * SMT_DEEPEST_NESTING)
    smt_fail(scope, term, "with its definitions expanded, this is nested more than %d deep",
             SMT_DEEPEST_NESTING);
  smt_poll(scope, term);
  scope->depth--;
  scope->values.count = operands;
  return value;
}

SmtValue smt_term(SmtScope *scope, const SmtExpression *term) {
  switch (term->kind) {
  case SMT_SYMBOL:
    return symbol(scope, term);
  case SMT_LIST:
    return application(scope, term);
  case SMT_NUMERAL:
    return numeral(scope, term->word->text, false);
  case SMT_DECIMAL:
    smt_fail(scope, term, "reals are not supported (%s)", term->word->text);
  case SMT_BITS:
    smt_fail(scope, term, "bit-vectors are not supported (%s)", term->word->text);
  case SMT_STRING:
    smt_fail(scope, term, "strings are not supported");
  case SMT_KEYWORD:
    break;
  }
  smt_fail(scope, term, "expected a term, not the keyword %s", term->word->text);
}

SmtValue smt_term_of(SmtScope *scope, const SmtExpression *term, const SmtType *type) {
  SmtValue value = smt_term(scope, term);
  smt_expect_type(scope, term, value.type, type);
  return value;
}

Formula smt_formula(SmtScope *scope, const SmtExpression *term) {
  return smt_term_of(scope, term, scope->boolean).formula;
}

const SmtValue *smt_sorted_variables(SmtScope *scope, const SmtExpression *list,
                                     TermVec *variables) {
  smt_expect_list(scope, list, 0, SIZE_MAX, "((name Sort) ...)");
  SmtValue *values = ARENA_NEW(scope->arena, SmtValue, list->count);
  for (size_t i = 0; i < list->count; i++) {
    const SmtExpression *pair = &list->items[i];
    smt_expect_list(scope, pair, 2, 2, "(name Sort)");
    smt_poll(scope, pair);
    const char *name = smt_expect_symbol(scope, &pair->items[0], "a name")->text;
    values[i] = smt_fresh(scope, smt_sort(scope, &pair->items[1]), name, variables);
  }
  return values;
}
