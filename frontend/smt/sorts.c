#include "frontend/smt/sorts.h"

enum { LONGEST_SORT_NAME = 1000 };

typedef struct {
  const SmtExpression *name;
  const SmtExpression *constructors;
  size_t constructor_count;
  SmtType *type;
  bool started;
  bool finished;
} Datatype;

struct SmtSortSymbol {
  size_t arity;
  const SmtType *type;             /* if it has no parameters */
  Datatype *datatype;              /* may still be unfinished, within its own command */
  const SmtExpression *parameters; /* these two, if it is defined and has parameters */
  const SmtExpression *body;
};

/* The parameters of the sort definition that is being expanded. */
typedef struct {
  const SmtExpression *names;
  const SmtType *const *types;
} SortArguments;

/* An uninterpreted instance lasts only as long as its place in the scope's list. */
typedef struct {
  const SmtType *type;
  size_t uninterpreted_count;
  const SmtType *last_uninterpreted;
} Instance;

static const SmtType *resolve(SmtScope *scope, const SmtExpression *sort, SortArguments arguments);
static void finish_datatype(SmtScope *scope, Datatype *datatype, const SmtExpression *where);

static const char *written(SmtScope *scope, const SmtExpression *expression) {
  Text text = text_make(scope->arena);
  smt_write_expression(&text, expression);
  return text_string(&text);
}

static _Noreturn void fail_unknown_sort(SmtScope *scope, const SmtExpression *name) {
  static const char *const THEORIES[][2] = {{"Real", "reals"},
                                            {"Array", "arrays"},
                                            {"Set", "sets"},
                                            {"SetInt", "sets"},
                                            {"Bag", "bags"},
                                            {"Seq", "sequences"},
                                            {"String", "strings"},
                                            {"RegLan", "strings"},
                                            {"Tuple", "tuples"},
                                            {"BitVec", "bit-vectors"},
                                            {"->", "function sorts"},
                                            {"FloatingPoint", "floating-point numbers"},
                                            {"Float32", "floating-point numbers"},
                                            {"Float64", "floating-point numbers"}};
  for (size_t i = 0; i < sizeof THEORIES / sizeof *THEORIES; i++)
    if (smt_expression_is(name, THEORIES[i][0]))
      smt_fail(scope, name, "%s are not supported (the sort '%s')", THEORIES[i][1], THEORIES[i][0]);
  smt_fail(scope, name, "unknown sort '%s'", written(scope, name));
}

static const SmtType *new_uninterpreted(SmtScope *scope, const char *name, const char *spelling) {
  Sort sort = store_add_sort(scope->store, name);
  SmtType *type = ARENA_NEW(scope->arena, SmtType, 1);
  *type = (SmtType){.kind = SMT_TYPE_SCALAR,
                    .name = spelling,
                    .sort = sort,
                    .nil = term_nil(scope->store, sort),
                    .size = 1,
                    .variant_count = 1};
  VEC_PUSH(scope->arena, &scope->uninterpreted, type);
  return type;
}

static const SmtType *new_instance(SmtScope *scope, const SmtExpression *sort,
                                   const SmtSortSymbol *symbol, const SmtType *const *types) {
  if (symbol->body != NULL)
    return resolve(scope, symbol->body, (SortArguments){symbol->parameters, types});
  Text name = text_make(scope->arena);
  text_format(&name, "(%s", written(scope, &sort->items[0]));
  for (size_t i = 0; i < symbol->arity; i++)
    text_format(&name, " %s", types[i]->name);
  text_add(&name, ")");
  if (name.bytes.count > LONGEST_SORT_NAME)
    smt_fail(scope, sort, "this sort is too large");
  return new_uninterpreted(scope, text_string(&name), text_string(&name));
}

static const SmtType *instantiate(SmtScope *scope, const SmtExpression *sort,
                                  const SmtSortSymbol *symbol, SortArguments arguments) {
  const SmtType **types = ARENA_NEW(scope->arena, const SmtType *, symbol->arity);
  const void **key = ARENA_NEW(scope->arena, const void *, sort->count);
  key[0] = symbol;
  for (size_t i = 0; i < symbol->arity; i++)
    key[i + 1] = types[i] = resolve(scope, &sort->items[i + 1], arguments);
  const size_t key_size = sort->count * sizeof *key;
  Instance *instance = table_find(&scope->instances, key, key_size);
  if (instance == NULL)
    instance = table_add(&scope->instances, scope->arena, key, key_size, sizeof *instance);
  size_t count = instance->uninterpreted_count;
  if (instance->type == NULL || count > scope->uninterpreted.count ||
      (count > 0 && scope->uninterpreted.items[count - 1] != instance->last_uninterpreted)) {
    const SmtType *type = new_instance(scope, sort, symbol, types);
    count = scope->uninterpreted.count;
    *instance = (Instance){type, count, count > 0 ? scope->uninterpreted.items[count - 1] : NULL};
  }
  return instance->type;
}

static const SmtType *resolve(SmtScope *scope, const SmtExpression *sort, SortArguments arguments) {
  if (sort->kind == SMT_LIST)
    smt_expect_list(scope, sort, 2, SIZE_MAX, "a sort");
  const SmtExpression *name = sort->kind == SMT_LIST ? &sort->items[0] : sort;
  SmtWord *word = smt_expect_symbol(scope, name, "a sort");
  for (size_t i = 0; arguments.names != NULL && name == sort && i < arguments.names->count; i++)
    if (arguments.names->items[i].word == word)
      return arguments.types[i];
  const SmtSortSymbol *symbol = smt_meaning(scope, word)->sort;
  if (symbol == NULL) {
    if (smt_expression_is(sort, "Int") || smt_expression_is(sort, "Bool"))
      return word->text[0] == 'I' ? scope->integer : scope->boolean;
    fail_unknown_sort(scope, name != sort && smt_expression_is(name, "_") ? name + 1 : name);
  }
  if (symbol->arity != (name == sort ? 0 : sort->count - 1))
    smt_fail(scope, sort, "the sort '%s' takes %zu argument(s)", word->text, symbol->arity);
  scope->depth++;
  smt_poll(scope, sort);
  if (symbol->datatype != NULL)
    finish_datatype(scope, symbol->datatype, sort);
  const SmtType *type = name == sort ? symbol->type : instantiate(scope, sort, symbol, arguments);
  scope->depth--;
  return type;
}

const SmtType *smt_sort(SmtScope *scope, const SmtExpression *sort) {
  return resolve(scope, sort, (SortArguments){0});
}

static void name_sort(SmtScope *scope, const SmtExpression *name, SmtSortSymbol symbol) {
  SmtMeaning *meaning = smt_meaning(scope, smt_expect_symbol(scope, name, "the name of a sort"));
  if (meaning->sort != NULL || smt_expression_is(name, "Int") || smt_expression_is(name, "Bool"))
    smt_fail(scope, name, "the sort '%s' is already declared", name->word->text);
  meaning->sort = arena_copy(scope->arena, &symbol, 1, sizeof symbol);
  VEC_PUSH(scope->arena, &scope->sort_names, meaning);
}

void smt_declare_sort(SmtScope *scope, const SmtExpression *command) {
  const SmtExpression *name = &command->items[1];
  const SmtWord *word = smt_expect_symbol(scope, name, "the name of a sort");
  SmtSortSymbol symbol = {.arity = command->count > 2 ? smt_expect_count(scope, name + 1) : 0};
  if (symbol.arity == 0)
    symbol.type = new_uninterpreted(scope, word->text, written(scope, name));
  name_sort(scope, name, symbol);
}

void smt_define_sort(SmtScope *scope, const SmtExpression *command) {
  const SmtExpression *parameters = &command->items[2];
  const SmtExpression *body = &command->items[3];
  smt_expect_list(scope, parameters, 0, SMT_LARGEST_TYPE, "a list of sort parameters");
  const SmtType **trial = ARENA_NEW(scope->arena, const SmtType *, parameters->count);
  for (size_t i = 0; i < parameters->count; i++) {
    smt_expect_symbol(scope, &parameters->items[i], "the name of a sort parameter");
    trial[i] = scope->integer;
  }
  const SmtType *type = resolve(scope, body, (SortArguments){parameters, trial});
  name_sort(scope, &command->items[1],
            (SmtSortSymbol){parameters->count, type, .parameters = parameters, .body = body});
}

/* `red` is accepted for `(red)`, as in SMT-LIB 2.5. */
static const SmtExpression *constructor_name(const SmtExpression *declaration) {
  return declaration->count > 0 ? &declaration->items[0] : declaration;
}

static void declare_accessors(SmtScope *scope, const SmtConstructor *constructor,
                              const SmtExpression *declaration) {
  const SmtType *type = constructor->type;
  const SmtType *const *argument = arena_copy(scope->arena, &type, 1, sizeof type);
  smt_declare(scope, constructor_name(declaration),
              (SmtFunction){.kind = FUNCTION_CONSTRUCTOR,
                            .parameters = type->parts + constructor->first_part,
                            .arity = constructor->field_count,
                            .result = type,
                            .constructor = constructor});
  for (size_t i = 0; i < constructor->field_count; i++)
    smt_declare(scope, &declaration->items[i + 1].items[0],
                (SmtFunction){.kind = FUNCTION_SELECTOR,
                              .parameters = argument,
                              .arity = 1,
                              .result = type->parts[constructor->first_part + i],
                              .constructor = constructor,
                              .part = constructor->first_part + i});
}

static void lay_out(SmtScope *scope, const Datatype *datatype) {
  const size_t count = datatype->constructor_count;
  SmtConstructor *constructors = ARENA_NEW(scope->arena, SmtConstructor, count);
  VEC(const SmtType *)
  parts = {.items = ARENA_NEW(scope->arena, const SmtType *, 1), .capacity = 1};
  VEC(const char *) names = {0};
  for (size_t i = 0; i < count; i++) {
    const SmtExpression *name = constructor_name(&datatype->constructors[i]);
    constructors[i].name = smt_expect_symbol(scope, name, "(constructor (field Sort) ...)")->text;
    if (i + 1 < count) {
      VEC_PUSH(scope->arena, &parts, scope->boolean);
      VEC_PUSH(scope->arena, &names, arena_format(scope->arena, "is-%s", constructors[i].name));
    }
  }
  for (size_t i = 0; i < count; i++) {
    const SmtExpression *declaration = &datatype->constructors[i];
    constructors[i] = (SmtConstructor){constructors[i].name, datatype->type, i, parts.count, 0};
    for (size_t j = 1; j < declaration->count; j++) {
      const SmtExpression *field = &declaration->items[j];
      smt_expect_list(scope, field, 2, 2, "(field Sort)");
      VEC_PUSH(scope->arena, &names, smt_expect_symbol(scope, field->items, "a name")->text);
      VEC_PUSH(scope->arena, &parts, smt_sort(scope, &field->items[1]));
      constructors[i].field_count++;
    }
  }
  *datatype->type = (SmtType){.kind = SMT_TYPE_DATA,
                              .name = written(scope, datatype->name),
                              .constructors = constructors,
                              .constructor_count = count,
                              .parts = parts.items,
                              .part_names = names.items,
                              .part_count = parts.count};
}

static void finish_datatype(SmtScope *scope, Datatype *datatype, const SmtExpression *where) {
  if (datatype->finished)
    return;
  if (datatype->started)
    smt_fail(scope, where, "recursive datatypes are not supported ('%s' contains itself)",
             datatype->name->word->text);
  datatype->started = true;
  lay_out(scope, datatype);
  smt_type_measure(datatype->type);
  if (datatype->type->size > SMT_LARGEST_TYPE || datatype->constructor_count > SMT_MOST_VARIANTS)
    smt_fail(scope, datatype->name, "a datatype may have at most %d constructors and %d fields",
             SMT_MOST_VARIANTS, SMT_LARGEST_TYPE);
  for (size_t i = 0; i < datatype->constructor_count; i++)
    declare_accessors(scope, &datatype->type->constructors[i], &datatype->constructors[i]);
  datatype->finished = true;
}

/* The constructors are the list's items from `first` on. */
static void start_datatype(SmtScope *scope, Datatype *datatype, const SmtExpression *name,
                           const SmtExpression *list, size_t first) {
  smt_expect_list(scope, list, first + 1, SIZE_MAX, "a list of constructors");
  if (smt_expression_is(&list->items[0], "par"))
    smt_fail(scope, list, "parametric datatypes are not supported");
  *datatype = (Datatype){.name = name,
                         .constructors = list->items + first,
                         .constructor_count = list->count - first,
                         .type = ARENA_NEW(scope->arena, SmtType, 1)};
  name_sort(scope, name, (SmtSortSymbol){.type = datatype->type, .datatype = datatype});
}

void smt_declare_datatype(SmtScope *scope, const SmtExpression *command) {
  Datatype *datatype = ARENA_NEW(scope->arena, Datatype, 1);
  start_datatype(scope, datatype, &command->items[1], &command->items[2], 0);
  finish_datatype(scope, datatype, command);
}

void smt_declare_datatypes(SmtScope *scope, const SmtExpression *command) {
  const SmtExpression *heads = &command->items[1];
  const SmtExpression *bodies = &command->items[2];
  smt_expect_list(scope, heads, 0, SIZE_MAX, "((Name 0) ...)");
  const bool is_old_form = heads->count == 0; /* 2.5 puts each name before its constructors */
  smt_expect_list(scope, bodies, heads->count, is_old_form ? SIZE_MAX : heads->count,
                  "one list of constructors for each datatype");
  Datatype *datatypes = ARENA_NEW(scope->arena, Datatype, bodies->count);
  for (size_t i = 0; i < bodies->count; i++) {
    const SmtExpression *head = is_old_form ? &bodies->items[i] : &heads->items[i];
    if (!is_old_form && head->kind == SMT_SYMBOL)
      smt_fail(scope, head, "parametric datatypes are not supported");
    smt_expect_list(scope, head, 2, is_old_form ? SIZE_MAX : 2, "(Name 0)");
    if (!is_old_form && smt_expect_count(scope, &head->items[1]) != 0)
      smt_fail(scope, head, "parametric datatypes are not supported");
    start_datatype(scope, &datatypes[i], &head->items[0], &bodies->items[i], is_old_form);
  }
  for (size_t i = 0; i < bodies->count; i++)
    finish_datatype(scope, &datatypes[i], command);
}

typedef struct {
  VEC(Sort) sorts;
  VEC(const char *) names;
  Text choices; /* tells the kind from the other variants of its constructor */
} Layout;

static void add_fields(SmtScope *scope, Layout *layout, SmtValue variant, const char *path) {
  const SmtType *type = variant.type;
  if (type->kind == SMT_TYPE_BOOL) {
    text_format(&layout->choices, "[%s]", variant.formula->kind == FORMULA_TRUE ? "true" : "false");
  } else if (type->kind == SMT_TYPE_SCALAR) {
    smt_note_use(scope, type->sort);
    VEC_PUSH(scope->arena, &layout->sorts, type->sort);
    VEC_PUSH(scope->arena, &layout->names, path);
  } else {
    const SmtConstructor *constructor = smt_known_constructor(variant);
    if (path[0] == '\0' || type->constructor_count > 1)
      text_format(&layout->choices, path[0] == '\0' ? "%s" : "[%s]", constructor->name);
    for (size_t i = 0; i < constructor->field_count; i++) {
      size_t part = constructor->first_part + i;
      add_fields(scope, layout, variant.parts[part],
                 arena_format(scope->arena, "%.200s%s%.200s", path, path[0] == '\0' ? "" : ".",
                              type->part_names[part]));
    }
  }
}

static void add_kinds(SmtScope *scope, const SmtExpression *pair) {
  smt_expect_list(scope, pair, 2, 2, "(LocationSort DataSort)");
  const SmtType *address = smt_sort(scope, &pair->items[0]);
  const SmtType *data = smt_sort(scope, &pair->items[1]);
  if (address->kind != SMT_TYPE_SCALAR)
    smt_fail(scope, pair->items,
             "locations of sort %s are not supported: use Int or a sort "
             "from declare-sort",
             address->name);
  if (data->variant_count > SMT_MOST_VARIANTS)
    smt_fail(scope, pair,
             "cells with over %d choices of constructors and Booleans are not "
             "supported",
             SMT_MOST_VARIANTS);
  for (size_t i = 0; i < scope->shapes.count; i++)
    if (scope->shapes.items[i].address == address && scope->shapes.items[i].variant.type == data)
      smt_fail(scope, pair, "this pair is listed twice");
  smt_note_use(scope, address->sort);
  for (size_t i = 0; i < data->variant_count; i++) {
    smt_poll(scope, pair);
    SmtValue variant = smt_variant(scope->store, data, i);
    Layout layout = {.choices = text_make(scope->arena)};
    add_fields(scope, &layout, variant, "");
    VEC_PUSH(scope->arena, &scope->kinds,
             store_add_kind(scope->store, text_string(&layout.choices), address->sort,
                            layout.sorts.count, layout.sorts.items,
                            data->kind == SMT_TYPE_DATA ? layout.names.items : NULL));
    VEC_PUSH(scope->arena, &scope->shapes, (SmtCellShape){address, variant});
  }
}

void smt_declare_heap(SmtScope *scope, const SmtExpression *command) {
  if (scope->kinds.count > 0)
    smt_fail(scope, command, "the heap is already declared: list all pairs in one declare-heap");
  for (size_t i = 1; i < command->count; i++)
    add_kinds(scope, &command->items[i]);
}
