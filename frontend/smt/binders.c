/* The rules of the forms that bind names. */
#include "frontend/smt/operators.h"

SmtValue smt_rule_let(SmtScope *scope, const SmtExpression *term) {
  const SmtExpression *list = &term->items[1];
  smt_expect_list(scope, list, 1, SIZE_MAX, "((name term) ...)");
  const size_t first = scope->values.count;
  for (size_t i = 0; i < list->count; i++) {
    smt_expect_list(scope, &list->items[i], 2, 2, "(name term)");
    SmtValue value = smt_term(scope, &list->items[i].items[1]);
    VEC_PUSH(scope->arena, &scope->values, value);
  }
  size_t mark = smt_bind_all(scope, list, scope->values.items + first);
  SmtValue result = smt_term(scope, &term->items[2]);
  smt_unbind(scope, mark);
  return result;
}

typedef Formula Quantifier(Store *store, TermList variables, Formula body);

static SmtValue quantify(SmtScope *scope, const SmtExpression *term, Quantifier *quantifier) {
  const SmtExpression *list = &term->items[1];
  TermVec variables = {0};
  size_t mark = smt_bind_all(scope, list, smt_sorted_variables(scope, list, &variables));
  Formula body = smt_formula(scope, &term->items[2]);
  smt_unbind(scope, mark);
  return smt_bool(scope, quantifier(scope->store, term_list(&variables), body));
}

SmtValue smt_rule_exists(SmtScope *scope, const SmtExpression *term) {
  return quantify(scope, term, formula_exists);
}

SmtValue smt_rule_forall(SmtScope *scope, const SmtExpression *term) {
  return quantify(scope, term, formula_forall);
}

/* Binds the pattern's names. NULL for a variable, which matches everything. */
static const SmtConstructor *bind_pattern(SmtScope *scope, const SmtExpression *pattern,
                                          SmtValue subject) {
  const SmtExpression *head = pattern->count > 0 ? &pattern->items[0] : pattern;
  SmtWord *name = smt_expect_symbol(scope, head, "a pattern");
  const SmtConstructor *constructor = smt_find_constructor(subject.type, name->text);
  if (constructor == NULL && head == pattern) {
    smt_bind(scope, name, subject);
    return NULL;
  }
  if (constructor == NULL)
    smt_fail(scope, head, "'%s' is not a constructor of the sort %s", name->text,
             subject.type->name);
  if (constructor->field_count != (head == pattern ? 0 : pattern->count - 1))
    smt_fail(scope, pattern, "'%s' has %zu field(s)", name->text, constructor->field_count);
  for (size_t i = 0; i < constructor->field_count; i++)
    smt_bind(scope, smt_expect_symbol(scope, &pattern->items[i + 1], "a name"),
             subject.parts[constructor->first_part + i]);
  return constructor;
}

SmtValue smt_rule_match(SmtScope *scope, const SmtExpression *term) {
  const SmtValue subject = smt_term(scope, &term->items[1]);
  const SmtExpression *cases = &term->items[2];
  const size_t count = subject.type->constructor_count;
  if (subject.type->kind != SMT_TYPE_DATA)
    smt_fail(scope, &term->items[1], "match needs a datatype, not %s", subject.type->name);
  /* The pattern's names would read the subject on other heaps than the match does. */
  if (derived_is_spatial(&scope->derived, subject))
    smt_fail(scope, &term->items[1], "match on a term that depends on the heap is not supported");
  smt_expect_list(scope, cases, 1, SIZE_MAX, "((pattern term) ...)");
  SmtValue *results = ARENA_NEW(scope->arena, SmtValue, count);
  const SmtType *type = NULL;
  for (size_t i = 0; i < cases->count; i++) {
    smt_expect_list(scope, &cases->items[i], 2, 2, "(pattern term)");
    const size_t mark = scope->shadowed.count;
    const SmtExpression *pattern = &cases->items[i].items[0];
    const SmtConstructor *constructor = bind_pattern(scope, pattern, subject);
    SmtValue result = i == 0 ? smt_term(scope, pattern + 1) : smt_term_of(scope, pattern + 1, type);
    type = result.type;
    smt_unbind(scope, mark);
    for (size_t j = 0; j < count; j++)
      if (results[j].type == NULL && (constructor == NULL || constructor->index == j))
        results[j] = result;
  }
  for (size_t j = 0; j < count; j++)
    if (results[j].type == NULL)
      smt_fail(scope, term, "this match has no case for '%s'", subject.type->constructors[j].name);
  SmtValue result = results[count - 1];
  for (size_t j = count - 1; j-- > 0;)
    result = derived_choice(&scope->derived, subject.parts[j].formula, results[j], result);
  return result;
}

static void name_term(SmtScope *scope, const SmtExpression *name, SmtValue value) {
  if (scope->horizon != SIZE_MAX) /* it was named when the definition was first read */
    return;
  if (scope->defining != NULL || !derived_is_closed(&scope->derived, value))
    smt_fail(scope, name, "a :named term must be closed, and outside recursive definitions");
  smt_declare(scope, name,
              (SmtFunction){.kind = FUNCTION_NAMED_TERM, .result = value.type, .value = value});
}

/* Other attributes, such as :pattern, are hints that leave the meaning alone. */
SmtValue smt_rule_annotated(SmtScope *scope, const SmtExpression *term) {
  SmtValue value = smt_term(scope, &term->items[1]);
  for (size_t i = 2; i < term->count; i++) {
    const SmtExpression *keyword = &term->items[i];
    if (keyword->kind != SMT_KEYWORD)
      smt_fail(scope, keyword, "expected an attribute, such as :named");
    bool has_value = i + 1 < term->count && keyword[1].kind != SMT_KEYWORD;
    if (smt_expression_is(keyword, ":named"))
      name_term(scope, has_value ? keyword + 1 : keyword, value);
    i += has_value;
  }
  return value;
}
