#include "frontend/witness.h"

#include "solver/formula/render.h"

enum { BLAMED_CELLS_SHOWN = 4 };

typedef struct {
  Arena *arena;
  Store *store;
  Witness *witness;
  Namer namer;
  Table values; /* term to WitnessValue */
  Table cells;  /* address to Cell */
  uint32_t locations;
} Builder;

/* SMT-LIB's Booleans reach the core as a sort of this reserved name, in which nil is true. */
static bool is_boolean(Sort sort) {
  return strcmp(sort->name, "Bool") == 0;
}

static WitnessValue *value_of(Builder *builder, Term term) {
  WitnessValue *value = (WitnessValue *)table_get(&builder->values, term);
  if (value != NULL)
    return value;
  value = ARENA_NEW(builder->arena, WitnessValue, 1);
  value->index = builder->witness->values.count;
  value->is_literal = term_is_numeral(term) || is_boolean(term->sort);
  value->is_nil = term->kind == TERM_NIL && !value->is_literal;
  if (is_boolean(term->sort))
    value->text = term->kind == TERM_NIL ? "true" : "false";
  else if (term->kind == TERM_LOCATION)
    value->text = arena_format(builder->arena, "@%u", ++builder->locations);
  else
    value->text = arena_string(builder->arena, render_term(&builder->namer, term));
  value->label = value->text;
  table_put(&builder->values, builder->store->arena, term, value);
  VEC_PUSH(builder->arena, &builder->witness->values, value);
  return value;
}

static void add_binding(Builder *builder, Term variable, Term term) {
  WitnessValue *value = value_of(builder, term);
  const char *name = arena_string(builder->arena, namer_spell(&builder->namer, variable));
  /* SMT-LIB lets a constant be named like a value. */
  bool misleads = strcmp(name, "nil") == 0 || name[0] == '@' || name[0] == '\0';
  if (!value->is_literal && !value->is_nil && value->label == value->text && !misleads)
    value->label = name;
  VEC_PUSH(builder->arena, &value->holders, name);
  VEC_PUSH(builder->arena, &builder->witness->store, (WitnessBinding){name, value});
}

static void spell_cell(Builder *builder, Text *text, const Cell *cell) {
  CellKind kind = cell->kind;
  bool named = kind->field_names != NULL && kind->width > 0;
  bool bare = kind->name[0] == '\0' && kind->width == 1;
  text_format(text, "%s |-> %s", value_of(builder, cell->address)->label, kind->name);
  text_add(text, named ? "{" : bare ? "" : "(");
  for (size_t i = 0; i < kind->width; i++) {
    text_add(text, i > 0 ? ", " : "");
    if (named)
      text_format(text, "%s: ", kind->field_names[i]);
    text_add(text, cell->fields[i] == NULL ? "_" : value_of(builder, cell->fields[i])->label);
  }
  text_add(text, named ? "}" : bare ? "" : ")");
}

static void add_cell(Builder *builder, const Cell *cell) {
  Arena *arena = builder->arena;
  CellKind kind = cell->kind;
  WitnessCell *shown = ARENA_NEW(arena, WitnessCell, 1);
  WitnessValue *address = value_of(builder, cell->address);
  address->cell = shown;
  shown->address = address;
  shown->kind = arena_string(arena, kind->name);
  shown->width = kind->width;
  shown->fields = ARENA_NEW(arena, const WitnessValue *, kind->width);
  if (kind->field_names != NULL)
    shown->field_names = ARENA_NEW(arena, const char *, kind->width);
  for (size_t i = 0; i < kind->width; i++) {
    shown->fields[i] = value_of(builder, cell->fields[i]);
    if (kind->field_names != NULL)
      shown->field_names[i] = arena_string(arena, kind->field_names[i]);
  }
  Text text = text_make(builder->store->arena);
  spell_cell(builder, &text, cell);
  shown->text = arena_string(arena, text_string(&text));
  VEC_PUSH(arena, &builder->witness->heap, shown);
}

/* Depth first and without recursion, for a list may have a million cells. */
static void add_reachable_cells(Builder *builder, Term root) {
  TermVec pending = {0};
  for (Term address = root;; address = pending.items[--pending.count]) {
    const Cell *cell = table_get(&builder->cells, address);
    if (cell != NULL && value_of(builder, address)->cell == NULL) {
      add_cell(builder, cell);
      for (size_t i = cell->kind->width; i-- > 0;)
        VEC_PUSH(builder->store->arena, &pending, cell->fields[i]);
    }
    if (pending.count == 0)
      return;
  }
}

static void add_universe(Builder *builder, Extent extent) {
  WitnessUniverse universe = {.sort = arena_string(builder->arena, extent.sort->name)};
  for (uint32_t i = 0; i < extent.size; i++) {
    const WitnessValue *value = value_of(builder, term_location(builder->store, extent.sort, i));
    VEC_PUSH(builder->arena, &universe.values, value);
  }
  VEC_PUSH(builder->arena, &builder->witness->universes, universe);
}

static void blame(Builder *builder, Term address) {
  ((WitnessCell *)value_of(builder, address)->cell)->blamed = true;
}

static void spell_left_over(Builder *builder, Text *text, TermList addresses) {
  text_add(text, addresses.count == 1 ? "the cell " : "the cells ");
  for (size_t i = 0; i < addresses.count; i++)
    blame(builder, addresses.items[i]);
  for (size_t i = 0, shown = 0; i < builder->witness->heap.count && shown < BLAMED_CELLS_SHOWN; i++)
    if (builder->witness->heap.items[i]->blamed)
      text_format(text, "%s%s", shown++ > 0 ? " * " : "", builder->witness->heap.items[i]->text);
  if (addresses.count > BLAMED_CELLS_SHOWN)
    text_format(text, " and %zu more", addresses.count - BLAMED_CELLS_SHOWN);
  text_add(text, addresses.count == 1 ? " is left over" : " are left over");
}

static void spell_needs(Builder *builder, Text *text, FormulaList needs) {
  if (needs.count == 1 && formula_is_pure(needs.items[0])) {
    text_format(text, "%s fails", render_formula(&builder->namer, needs.items[0]));
    return;
  }
  for (size_t i = 0; i < needs.count; i++) {
    Formula need = needs.items[i];
    text_add(text, i == 0 ? "the right side needs " : " or ");
    if (formula_is_pure(need))
      text_add(text, render_formula(&builder->namer, need));
    else
      text_format(text, "a cell at %s", render_term(&builder->namer, need->terms.items[0]));
  }
}

static void spell_explanation(Builder *builder, Text *text, const Explanation *explanation) {
  switch (explanation->kind) {
  case EXPLANATION_NONE:
    break;
  case EXPLANATION_UNMET:
    spell_needs(builder, text, explanation->needs);
    break;
  case EXPLANATION_LEFT_OVER:
    spell_left_over(builder, text, explanation->addresses);
    break;
  case EXPLANATION_MISSING:
    text_add(text, "the cell ");
    spell_cell(builder, text, &explanation->cell);
    text_add(text, " is missing");
    break;
  case EXPLANATION_WRONG_CELL:
    blame(builder, explanation->cell.address);
    text_format(text, "the cell %s would have to be ",
                value_of(builder, explanation->cell.address)->cell->text);
    spell_cell(builder, text, &explanation->cell);
    break;
  }
}

const Witness *witness_new(Arena *arena, Store *store, const Model *model, TermList variables,
                           const Explanation *explanation) {
  Witness *witness = ARENA_NEW(arena, Witness, 1);
  Builder builder = {
      .arena = arena, .store = store, .witness = witness, .namer = namer_make(store->arena)};
  for (size_t i = 0; i < model->cells.count; i++)
    table_put(&builder.cells, store->arena, model->cells.items[i].address, &model->cells.items[i]);
  TermVec roots = {0};
  for (size_t i = 0; i < variables.count; i++) {
    Term value = model_value(store, model, variables.items[i]);
    if (value != NULL) {
      add_binding(&builder, variables.items[i], value);
      VEC_PUSH(store->arena, &roots, value);
    }
  }
  for (size_t i = 0; i < roots.count; i++)
    add_reachable_cells(&builder, roots.items[i]);
  for (size_t i = 0; i < model->cells.count; i++)
    add_reachable_cells(&builder, model->cells.items[i].address);
  for (size_t i = 0; i < model->extents.count; i++)
    if (!is_boolean(model->extents.items[i].sort))
      add_universe(&builder, model->extents.items[i]);
  Term nil = model_value(store, model, term_nil(store, store->integers));
  witness->integer_nil = nil == NULL ? NULL : value_of(&builder, nil);
  if (explanation->kind != EXPLANATION_NONE) {
    Text text = text_make(store->arena);
    spell_explanation(&builder, &text, explanation);
    witness->explanation = arena_string(arena, text_string(&text));
  }
  return witness;
}
