#include "frontend/smt/answers.h"

#include "frontend/smt/writer.h"
#include "solver/arith/arith.h"
#include "solver/eval/evaluate.h"

#include <assert.h>

enum { EVALUATION_SECONDS = 60, EVALUATION_MEMORY = 1 << 30, EVALUATION_STACK = 64 << 20 };

typedef struct {
  Text *text;
  const SmtWitness *witness;
  const SmtExpression *where;
} Writer;

static Term term_value(const Writer *writer, Term term);

static Truth evaluate_in_fork(const SmtWitness *witness, Formula formula) {
  Budget budget = budget_make(EVALUATION_SECONDS, EVALUATION_MEMORY);
  budget_limit_stack(&budget, EVALUATION_STACK);
  Arena arena = arena_make(&budget);
  const Context context = {store_fork(witness->scope->store, &arena), &budget, &witness->domain,
                           arith_new(&budget)};
  Truth truth = evaluate(&context, witness->model, formula);
  arith_free(context.arith);
  store_free(context.store);
  arena_free(&arena);
  return truth;
}

static bool holds(const Writer *writer, Formula formula) {
  if (formula->kind == FORMULA_TRUE || formula->kind == FORMULA_FALSE)
    return formula->kind == FORMULA_TRUE;
  if (formula->kind == FORMULA_EQUAL)
    return term_value(writer, formula->terms.items[0]) ==
           term_value(writer, formula->terms.items[1]);
  for (size_t i = 0; i < formula->free.count; i++)
    term_value(writer, formula->free.items[i]);
  Truth truth = evaluate_in_fork(writer->witness, formula);
  if (truth == TRUTH_UNKNOWN)
    smt_fail(writer->witness->scope, writer->where, "the value of this term could not be found");
  return truth == TRUTH_YES;
}

/* What the model leaves out is derived, or else was declared later and may be anything. */
static Term missing_value(const Writer *writer, Term unknown) {
  SmtScope *scope = writer->witness->scope;
  const Derived *derived = derived_find(&scope->derived, unknown);
  if (derived == NULL)
    return unknown->sort->is_integer ? term_small(scope->store, 0)
                                     : term_nil(scope->store, unknown->sort);
  if (derived->kind == DERIVED_QUOTIENT)
    return derived_quotient(&scope->derived, term_value(writer, derived->operands[0]),
                            derived->operands[1]);
  bool truth = holds(writer, derived->condition);
  if (derived->kind == DERIVED_FLAG)
    return term_location(scope->store, unknown->sort, truth ? 0 : 1);
  return term_value(writer, derived->operands[truth ? 0 : 1]);
}

/* Binds the term's unknowns on the way. */
static Term term_value(const Writer *writer, Term term) {
  SmtScope *scope = writer->witness->scope;
  Model *model = writer->witness->model;
  for (size_t i = 0; i < term->monomial_count; i++)
    term_value(writer, term->monomials[i].unknown);
  Term value = model_value(scope->store, model, term);
  if (value == NULL) {
    scope->depth++;
    smt_poll(scope, writer->where);
    value = missing_value(writer, term);
    scope->depth--;
    model_bind(model, term, value);
  }
  return value;
}

static void write_scalar(const Writer *writer, const SmtType *type, Term value) {
  const SmtScope *scope = writer->witness->scope;
  Text *text = writer->text;
  if (type->sort->is_integer) {
    smt_write_integer(text, value->constant);
  } else if (value->kind == TERM_NIL && smt_is_address(scope, type->sort)) {
    text_format(text, "(as sep.nil %s)", type->name);
  } else {
    const char *stem = strchr(type->sort->name, '|') == NULL ? type->sort->name : "value";
    text_add(text, "(as ");
    smt_write_symbol(text, arena_format(text->arena, "@%s_%u", stem, value->location));
    text_format(text, " %s)", type->name);
  }
}

/* With `fields`, the value is a cell's variant, and its scalars are taken from there in turn. */
static void write_value(const Writer *writer, SmtValue value, const Term **fields) {
  const SmtType *type = value.type;
  if (type->kind == SMT_TYPE_BOOL) {
    text_add(writer->text, holds(writer, value.formula) ? "true" : "false");
    return;
  }
  if (type->kind == SMT_TYPE_SCALAR) {
    write_scalar(writer, type, fields != NULL ? *(*fields)++ : term_value(writer, value.term));
    return;
  }
  size_t index = 0;
  while (index + 1 < type->constructor_count && !holds(writer, value.parts[index].formula))
    index++;
  const SmtConstructor *constructor = &type->constructors[index];
  text_add(writer->text, constructor->field_count > 0 ? "(" : "");
  smt_write_symbol(writer->text, constructor->name);
  for (size_t i = 0; i < constructor->field_count; i++) {
    text_add(writer->text, " ");
    write_value(writer, value.parts[constructor->first_part + i], fields);
  }
  text_add(writer->text, constructor->field_count > 0 ? ")" : "");
}

void smt_write_value(Text *text, const SmtWitness *witness, const SmtExpression *where,
                     SmtValue value) {
  write_value(&(Writer){text, witness, where}, value, NULL);
}

static void write_universes(const Writer *writer) {
  SmtScope *scope = writer->witness->scope;
  for (size_t i = 0; i < scope->uninterpreted.count; i++) {
    const SmtType *type = scope->uninterpreted.items[i];
    uint32_t size = model_extent(writer->witness->model, type->sort);
    if (size == 0 || strpbrk(type->name, "\r\n") != NULL) /* that would end the comment */
      continue;
    text_format(writer->text, "; cardinality of %s is %u\n", type->name, size);
    for (uint32_t j = 0; j < size; j++) {
      text_add(writer->text, "; rep: ");
      write_scalar(writer, type, term_location(scope->store, type->sort, j));
      text_add(writer->text, "\n");
    }
  }
}

static void write_cell(const Writer *writer, Cell cell) {
  const SmtScope *scope = writer->witness->scope;
  size_t index = 0;
  while (scope->kinds.items[index] != cell.kind)
    index++;
  assert(index < scope->kinds.count);
  text_add(writer->text, "(pto ");
  write_scalar(writer, scope->shapes.items[index].address, cell.address);
  text_add(writer->text, " ");
  write_value(writer, scope->shapes.items[index].variant, &cell.fields);
  text_add(writer->text, ")");
}

static void write_heap(const Writer *writer) {
  const SmtScope *scope = writer->witness->scope;
  const Model *model = writer->witness->model;
  const size_t count = model->cells.count;
  text_add(writer->text, count == 0   ? "\n(heap\nsep.emp"
                         : count == 1 ? "\n(heap\n"
                                      : "\n(heap\n(sep");
  for (size_t i = 0; i < count; i++) {
    text_add(writer->text, count > 1 ? " " : "");
    write_cell(writer, model->cells.items[i]);
  }
  text_add(writer->text, count > 1 ? ")\n" : "\n");
  Table shown = {0};
  for (size_t i = 0; i < scope->shapes.count; i++) {
    const SmtType *type = scope->shapes.items[i].address;
    if (table_get(&shown, type) != NULL)
      continue;
    table_put(&shown, writer->text->arena, type, type);
    text_format(writer->text, "(= (as sep.nil %s) ", type->name);
    write_scalar(writer, type, term_value(writer, type->nil));
    text_add(writer->text, ")\n");
  }
  text_add(writer->text, ")");
}

void smt_write_model(Text *text, const SmtWitness *witness, const SmtExpression *command) {
  const Writer writer = {text, witness, command};
  const SmtScope *scope = witness->scope;
  text_add(text, "(\n");
  write_universes(&writer);
  for (size_t i = 0; i < scope->functions.count; i++) {
    const SmtFunction *function = scope->functions.items[i];
    if (function->kind != FUNCTION_CONSTANT)
      continue;
    text_add(text, "(define-fun ");
    smt_write_symbol(text, function->name->text);
    text_format(text, " () %s ", function->result->name);
    write_value(&writer, function->value, NULL);
    text_add(text, ")\n");
  }
  text_add(text, ")");
  if (scope->kinds.count > 0)
    write_heap(&writer);
}
