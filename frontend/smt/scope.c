#include "frontend/smt/scope.h"

#include "frontend/smt/terms.h"
#include "grammar/smt/reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { OUTERMOST_FRAME = 1, LONGEST_ERROR = 1000, LONGEST_COUNT = 9 };

static const SmtType *basic_type(Store *store, SmtTypeKind kind, Sort sort, size_t variants) {
  SmtType *type = ARENA_NEW(store->arena, SmtType, 1);
  *type = (SmtType){.kind = kind,
                    .name = sort->name,
                    .sort = sort,
                    .nil = term_nil(store, sort),
                    .size = 1,
                    .variant_count = variants};
  return type;
}

void smt_scope_init(SmtScope *scope, Store *store) {
  *scope = (SmtScope){.arena = store->arena, .store = store, .derived = {.store = store}};
  scope->boolean = basic_type(store, SMT_TYPE_BOOL, store_add_sort(store, "Bool"), 2);
  scope->integer = basic_type(store, SMT_TYPE_SCALAR, store->integers, 1);
  smt_scope_recover(scope);
}

SmtMark smt_scope_mark(const SmtScope *scope) {
  return (SmtMark){scope->functions.count, scope->sort_names.count, scope->uninterpreted.count,
                   scope->constants.count, scope->kinds.count};
}

void smt_scope_forget(SmtScope *scope, SmtMark mark) {
  while (scope->functions.count > mark.functions) {
    const SmtFunction *function = scope->functions.items[--scope->functions.count];
    function->name->meaning->function = function->overloaded;
  }
  while (scope->sort_names.count > mark.sort_names)
    scope->sort_names.items[--scope->sort_names.count]->sort = NULL;
  /* What was built while these were in scope may mention them. */
  if (scope->uninterpreted.count > mark.uninterpreted || scope->kinds.count > mark.kinds)
    scope->expansions = (Table){0};
  scope->uninterpreted.count = mark.uninterpreted;
  scope->constants.count = mark.constants;
  scope->kinds.count = scope->shapes.count = mark.kinds;
}

void smt_scope_recover(SmtScope *scope) {
  smt_unbind(scope, 0);
  scope->values.count = scope->formulas.count = scope->terms.count = 0;
  scope->frame = OUTERMOST_FRAME;
  scope->depth = 0;
  scope->horizon = SIZE_MAX;
  scope->defining = NULL;
}

void smt_fail(SmtScope *scope, const SmtExpression *where, const char *format, ...) {
  char message[LONGEST_ERROR];
  va_list arguments;
  va_start(arguments, format);
  if (vsnprintf(message, sizeof message, format, arguments) >= LONGEST_ERROR) {
    size_t end = sizeof message - 2;
    while (((unsigned char)message[end] & 0xc0) == 0x80) /* cut between characters */
      end--;
    message[end] = '\0';
  }
  va_end(arguments);
  scope->error = arena_string(scope->arena, message);
  scope->error_place = where->place;
  longjmp(scope->escape, 1);
}

void smt_poll(SmtScope *scope, const SmtExpression *where) {
  if (scope->depth > SMT_DEEPEST_NESTING)
    smt_fail(scope, where, "with its definitions expanded, this is nested more than %d deep",
             SMT_DEEPEST_NESTING);
  if (!budget_spend(scope->arena->budget, 1))
    smt_fail(scope, where, "with its definitions expanded, this command is too large");
}

void smt_expect_list(SmtScope *scope, const SmtExpression *list, size_t least, size_t most,
                     const char *form) {
  if (list->kind != SMT_LIST || list->count < least || list->count > most)
    smt_fail(scope, list, "expected %s", form);
}

SmtWord *smt_expect_symbol(SmtScope *scope, const SmtExpression *symbol, const char *form) {
  if (symbol->kind != SMT_SYMBOL)
    smt_fail(scope, symbol, "expected %s", form);
  return symbol->word;
}

size_t smt_expect_count(SmtScope *scope, const SmtExpression *numeral) {
  if (numeral->kind != SMT_NUMERAL || strlen(numeral->word->text) > LONGEST_COUNT)
    smt_fail(scope, numeral, "expected a numeral of at most %d digits", LONGEST_COUNT);
  return strtoul(numeral->word->text, NULL, 10);
}

void smt_expect_type(SmtScope *scope, const SmtExpression *where, const SmtType *found,
                     const SmtType *wanted) {
  if (found != wanted)
    smt_fail(scope, where, "expected a term of sort %s, but this one has sort %s", wanted->name,
             found->name);
}

SmtMeaning *smt_meaning_new(SmtScope *scope, SmtWord *word) {
  word->meaning = ARENA_NEW(scope->arena, SmtMeaning, 1);
  word->meaning->builtin = smt_find_operator(word->text);
  return word->meaning;
}

static bool same_parameters(const SmtFunction *left, const SmtFunction *right) {
  return left->arity == right->arity &&
         (left->arity == 0 ||
          memcmp(left->parameters, right->parameters, left->arity * sizeof(SmtType *)) == 0);
}

SmtFunction *smt_declare(SmtScope *scope, const SmtExpression *name, SmtFunction function) {
  function.name = smt_expect_symbol(scope, name, "a name");
  SmtMeaning *meaning = smt_meaning(scope, function.name);
  if (meaning->builtin != NULL && smt_operator_is_reserved(meaning->builtin, function.arity))
    smt_fail(scope, name, "'%s' is built in, and cannot be declared", function.name->text);
  for (const SmtFunction *other = meaning->function; other != NULL; other = other->overloaded)
    if (same_parameters(other, &function))
      smt_fail(scope, name, "'%s' is already declared", function.name->text);
  function.serial = scope->functions.count;
  function.overloaded = meaning->function;
  SmtFunction *declared = arena_copy(scope->arena, &function, 1, sizeof function);
  meaning->function = declared;
  VEC_PUSH(scope->arena, &scope->functions, declared);
  return declared;
}

void smt_bind(SmtScope *scope, SmtWord *name, SmtValue value) {
  SmtMeaning *meaning = smt_meaning(scope, name);
  VEC_PUSH(scope->arena, &scope->shadowed, (SmtShadowed){meaning, meaning->local});
  meaning->local = (SmtLocal){value, scope->frame};
}

size_t smt_bind_all(SmtScope *scope, const SmtExpression *list, const SmtValue *values) {
  size_t mark = scope->shadowed.count;
  scope->binders++;
  for (size_t i = 0; i < list->count; i++) {
    const SmtExpression *name = &list->items[i].items[0];
    SmtMeaning *meaning = smt_meaning(scope, smt_expect_symbol(scope, name, "a name"));
    if (meaning->last_binder == scope->binders)
      smt_fail(scope, name, "'%s' is bound twice here", name->word->text);
    meaning->last_binder = scope->binders;
    smt_bind(scope, name->word, values[i]);
  }
  return mark;
}

void smt_unbind(SmtScope *scope, size_t mark) {
  while (scope->shadowed.count > mark) {
    SmtShadowed shadowed = scope->shadowed.items[--scope->shadowed.count];
    shadowed.meaning->local = shadowed.local;
  }
}

void smt_note_use(SmtScope *scope, Sort sort) {
  table_put(&scope->used_sorts, scope->arena, sort, sort);
}

SmtValue smt_fresh(SmtScope *scope, const SmtType *type, const char *name, TermVec *variables) {
  size_t first = variables->count;
  SmtValue value = smt_value_fresh(scope->store, type, name, variables);
  for (size_t i = first; i < variables->count; i++)
    smt_note_use(scope, variables->items[i]->sort);
  return value;
}

bool smt_is_address(const SmtScope *scope, Sort sort) {
  for (size_t i = 0; i < scope->kinds.count; i++)
    if (scope->kinds.items[i]->address == sort)
      return true;
  return false;
}
