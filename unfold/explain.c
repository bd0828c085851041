#include "unfold/explain.h"

#include "solver/eval/evaluate.h"
#include "solver/formula/substitute.h"

enum {
  MOST_NEEDS = 3,
  MOST_UNFOLDINGS = 3,
  MOST_CELLS = 64,
  MOST_CELLS_FOR_SUBSETS = 6,
  MOST_FILLINGS = 256,
  MOST_NESTING = 16,
};

/* For each way of explaining, so that a costly one does not starve the next. */
static const uint64_t EFFORT = 2 * STEPS_PER_MILLISECOND;

typedef struct {
  const Context *context;
  Arena *arena;
  const Model *model;
  Formula right;
  Table seen;
  TermVec values;      /* those of the model and of the right side's cells, and the nils */
  Cell *cells;         /* the model's, with room for one more; put back after each change */
  uint32_t last_place; /* no location has a higher number */
} Inquiry;

static bool may_go_on(const Inquiry *inquiry) {
  return budget_spend(inquiry->context->budget, 1);
}

static const Cell *cell_at(const Model *model, Term address) {
  for (size_t i = 0; i < model->cells.count; i++)
    if (model->cells.items[i].address == address)
      return &model->cells.items[i];
  return NULL;
}

static Term value_of(const Inquiry *inquiry, Term term) {
  return model_value(inquiry->context->store, inquiry->model, term);
}

static bool is_unmet_atom(const Inquiry *inquiry, Formula formula) {
  if (formula->kind == FORMULA_POINTS_TO) {
    Term address = value_of(inquiry, formula->terms.items[0]);
    return address != NULL && cell_at(inquiry->model, address) == NULL;
  }
  for (size_t i = 0; i < formula->free.count; i++)
    if (value_of(inquiry, formula->free.items[i]) == NULL)
      return false;
  return evaluate(inquiry->context, inquiry->model, formula) == TRUTH_NO;
}

static void add_need(Inquiry *inquiry, FormulaVec *needs, Formula need) {
  for (size_t i = 0; i < needs->count; i++) {
    Formula known = needs->items[i];
    if (known == need || (known->kind == FORMULA_POINTS_TO && need->kind == FORMULA_POINTS_TO &&
                          known->terms.items[0] == need->terms.items[0]))
      return;
  }
  if (need->kind != FORMULA_FALSE)
    VEC_PUSH(inquiry->arena, needs, need);
}

/* Adds unmet needs, of which the formula implies one on whatever part of the heap it holds. That is
 * so for any one operand of `&` or `*`, and for all the operands of `\/` together. */
static bool find_needs(Inquiry *inquiry, Formula formula, int unfoldings, FormulaVec *needs) {
  Store *store = inquiry->context->store;
  FormulaList operands = formula->operands;
  if (!may_go_on(inquiry))
    return false;
  if (formula->kind == FORMULA_AND || formula->kind == FORMULA_STAR) {
    for (size_t i = 0, before = needs->count; i < operands.count; i++, needs->count = before)
      if (find_needs(inquiry, operands.items[i], unfoldings, needs))
        return true;
    return false;
  }
  if (formula_is_pure(formula) || formula->kind == FORMULA_POINTS_TO) {
    if (!is_unmet_atom(inquiry, formula))
      return false;
    add_need(inquiry, needs, formula);
    return needs->count <= MOST_NEEDS;
  }
  if (formula->kind == FORMULA_EXISTS)
    return find_needs(inquiry, formula_open(store, formula, inquiry->arena, &(TermVec){0}),
                      unfoldings, needs);
  if (formula->kind == FORMULA_CALL)
    return unfoldings > 0 &&
           find_needs(inquiry, formula_unfold(store, formula), unfoldings - 1, needs);
  for (size_t i = 0; formula->kind == FORMULA_OR && i < operands.count; i++)
    if (!find_needs(inquiry, operands.items[i], unfoldings, needs))
      return false;
  return formula->kind == FORMULA_OR;
}

static Explanation unmet_within(Inquiry *inquiry, int unfoldings) {
  FormulaVec needs = {0};
  if (!find_needs(inquiry, inquiry->right, unfoldings, &needs) || needs.count == 0)
    return (Explanation){0};
  return (Explanation){.kind = EXPLANATION_UNMET, .needs = formula_list(&needs)};
}

static Explanation try_false_fact(Inquiry *inquiry) {
  Explanation found = unmet_within(inquiry, 0);
  return found.needs.count == 1 && formula_is_pure(found.needs.items[0]) ? found : (Explanation){0};
}

static Explanation try_needs(Inquiry *inquiry) {
  Explanation found = {0};
  for (int unfoldings = 0; unfoldings <= MOST_UNFOLDINGS && found.needs.count == 0; unfoldings++)
    found = unmet_within(inquiry, unfoldings);
  return found;
}

static bool holds_on(const Inquiry *inquiry, Cell *cells, size_t count) {
  Model changed = *inquiry->model;
  changed.derivation = NULL;
  changed.cells.items = cells;
  changed.cells.count = changed.cells.capacity = count;
  return may_go_on(inquiry) && model_is_well_formed(inquiry->context, &changed) &&
         evaluate(inquiry->context, &changed, inquiry->right) == TRUTH_YES;
}

/* A set of the model's cells, by position. */
typedef uint64_t CellSet;

static Explanation try_without(Inquiry *inquiry, CellSet dropped) {
  Cell kept[MOST_CELLS];
  Term addresses[MOST_CELLS];
  size_t kept_count = 0, dropped_count = 0;
  for (size_t i = 0; i < inquiry->model->cells.count; i++)
    if (dropped >> i & 1)
      addresses[dropped_count++] = inquiry->cells[i].address;
    else
      kept[kept_count++] = inquiry->cells[i];
  if (dropped_count == 0 || !holds_on(inquiry, kept, kept_count))
    return (Explanation){0};
  const Term *copy = arena_copy(inquiry->arena, addresses, dropped_count, sizeof *addresses);
  return (Explanation){.kind = EXPLANATION_LEFT_OVER, .addresses = {copy, dropped_count}};
}

static void add_reachable(const Model *model, Term address, CellSet *reached) {
  const Cell *cell = cell_at(model, address);
  if (cell == NULL || *reached >> (cell - model->cells.items) & 1)
    return;
  *reached |= (CellSet)1 << (cell - model->cells.items);
  for (size_t i = 0; i < cell->kind->width; i++)
    add_reachable(model, cell->fields[i], reached);
}

/* Of a few cells every subset, smallest first; of more, each cell alone and with all it reaches. */
static Explanation try_left_over(Inquiry *inquiry) {
  size_t count = inquiry->model->cells.count;
  Explanation found = {0};
  for (size_t i = 0; i < count && found.kind == EXPLANATION_NONE; i++)
    found = try_without(inquiry, (CellSet)1 << i);
  for (size_t size = 2; count <= MOST_CELLS_FOR_SUBSETS && size <= count; size++)
    for (CellSet set = 0; set < (CellSet)1 << count && found.kind == EXPLANATION_NONE; set++)
      if ((size_t)__builtin_popcountll(set) == size)
        found = try_without(inquiry, set);
  for (size_t i = 0; count > MOST_CELLS_FOR_SUBSETS && i < count; i++) {
    CellSet reached = 0;
    add_reachable(inquiry->model, inquiry->cells[i].address, &reached);
    if (found.kind == EXPLANATION_NONE)
      found = try_without(inquiry, reached);
  }
  return found;
}

static bool find_other_field(Inquiry *inquiry, Term *field) {
  Term original = *field;
  for (size_t i = 0; i < inquiry->values.count; i++) {
    *field = inquiry->values.items[i];
    if ((*field)->sort == original->sort && *field != original &&
        holds_on(inquiry, inquiry->cells, inquiry->model->cells.count))
      return true;
  }
  *field = original;
  return false;
}

static Explanation try_wrong_cell(Inquiry *inquiry) {
  for (size_t i = 0; i < inquiry->model->cells.count && may_go_on(inquiry); i++) {
    Cell original = inquiry->cells[i];
    Term *fields = arena_copy(inquiry->arena, original.fields, original.kind->width, sizeof(Term));
    inquiry->cells[i].fields = fields;
    for (size_t j = 0; j < original.kind->width && may_go_on(inquiry); j++)
      if (find_other_field(inquiry, &fields[j]))
        return (Explanation){.kind = EXPLANATION_WRONG_CELL, .cell = inquiry->cells[i]};
    inquiry->cells[i] = original;
  }
  return (Explanation){0};
}

/* Tries values for the fields, from `next` on, of the cell after the model's last. */
static bool find_filling(Inquiry *inquiry, Term *fields, size_t next, int *fillings) {
  size_t count = inquiry->model->cells.count;
  CellKind kind = inquiry->cells[count].kind;
  if (next == kind->width)
    return ++*fillings <= MOST_FILLINGS && holds_on(inquiry, inquiry->cells, count + 1);
  for (size_t i = 0; i < inquiry->values.count && *fillings < MOST_FILLINGS; i++) {
    fields[next] = inquiry->values.items[i];
    if (fields[next]->sort == kind->fields[next] && may_go_on(inquiry) &&
        find_filling(inquiry, fields, next + 1, fillings))
      return true;
  }
  return false;
}

static Cell blank_free_fields(Inquiry *inquiry, Term *fields) {
  enum { UNLIKELY_NUMBER = 7919 };
  Store *store = inquiry->context->store;
  size_t count = inquiry->model->cells.count;
  Cell cell = inquiry->cells[count];
  Term *shown = arena_copy(inquiry->arena, fields, cell.kind->width, sizeof *fields);
  for (size_t i = 0; i < cell.kind->width; i++) {
    Sort sort = cell.kind->fields[i];
    fields[i] = sort->is_integer ? term_small(store, UNLIKELY_NUMBER + (long)i)
                                 : term_location(store, sort, ++inquiry->last_place);
    if (holds_on(inquiry, inquiry->cells, count + 1))
      shown[i] = NULL;
    else
      fields[i] = shown[i];
  }
  return (Cell){cell.kind, cell.address, shown};
}

static Explanation try_missing(Inquiry *inquiry) {
  const Domain *domain = inquiry->context->domain;
  for (size_t i = 0; i < inquiry->values.count; i++) {
    Term address = inquiry->values.items[i];
    if (address->kind == TERM_NIL || cell_at(inquiry->model, address) != NULL)
      continue;
    for (size_t j = 0; j < domain->kind_count && may_go_on(inquiry); j++) {
      CellKind kind = domain->kinds[j];
      Term *fields = ARENA_NEW(inquiry->arena, Term, kind->width);
      inquiry->cells[inquiry->model->cells.count] = (Cell){kind, address, fields};
      if (kind->address == address->sort && find_filling(inquiry, fields, 0, &(int){0}))
        return (Explanation){.kind = EXPLANATION_MISSING,
                             .cell = blank_free_fields(inquiry, fields)};
    }
  }
  return (Explanation){0};
}

static void add_value(Inquiry *inquiry, Term value) {
  if (value == NULL || table_get(&inquiry->seen, value) != NULL)
    return;
  table_put(&inquiry->seen, inquiry->arena, value, value);
  VEC_PUSH(inquiry->arena, &inquiry->values, value);
  if (value->kind == TERM_LOCATION && value->location > inquiry->last_place)
    inquiry->last_place = value->location;
}

/* `x |-> n + 1` asks for a number that the model may hold nowhere. */
static void add_mentioned_values(Inquiry *inquiry, Formula formula, int nesting) {
  if (nesting > MOST_NESTING || table_get(&inquiry->seen, formula) != NULL)
    return;
  table_put(&inquiry->seen, inquiry->arena, formula, formula);
  for (size_t i = 0; formula->kind != FORMULA_EXISTS && i < formula->terms.count; i++)
    add_value(inquiry, value_of(inquiry, formula->terms.items[i]));
  for (size_t i = 0; i < formula->operands.count; i++)
    add_mentioned_values(inquiry, formula->operands.items[i], nesting + 1);
}

static void gather_values(Inquiry *inquiry) {
  const Model *model = inquiry->model;
  const Domain *domain = inquiry->context->domain;
  Store *store = inquiry->context->store;
  add_mentioned_values(inquiry, inquiry->right, 0);
  for (size_t i = 0; i < domain->kind_count; i++)
    for (size_t j = 0; j < domain->kinds[i]->width; j++) {
      Sort sort = domain->kinds[i]->fields[j];
      add_value(inquiry, sort->is_integer ? term_small(store, 0) : term_nil(store, sort));
    }
  inquiry->cells = ARENA_NEW(inquiry->arena, Cell, model->cells.count + 1);
  for (size_t i = 0; i < model->cells.count; i++) {
    Cell cell = inquiry->cells[i] = model->cells.items[i];
    add_value(inquiry, cell.address);
    for (size_t j = 0; j < cell.kind->width; j++)
      add_value(inquiry, cell.fields[j]);
  }
  for (size_t i = 0; i < model->bindings.count; i++)
    add_value(inquiry, model->bindings.items[i].value);
}

Explanation explain(const Context *context, const Model *model, Entailment refuted) {
  static const struct {
    Explanation (*method)(Inquiry *);
    bool changes_heap;
  } WAYS[] = {{try_false_fact, false},
              {try_left_over, true},
              {try_wrong_cell, true},
              {try_missing, true},
              {try_needs, false}};
  Inquiry inquiry = {
      .context = context, .arena = context->store->arena, .model = model, .right = refuted.right};
  bool small = model->cells.count <= MOST_CELLS && !formula_is_pure(refuted.right);
  if (small)
    gather_values(&inquiry);
  Explanation found = {0};
  for (size_t i = 0; i < sizeof WAYS / sizeof *WAYS && found.kind == EXPLANATION_NONE; i++) {
    Slice slice = budget_begin_slice(context->budget, EFFORT);
    if (small || !WAYS[i].changes_heap)
      found = WAYS[i].method(&inquiry);
    budget_end_slice(context->budget, slice);
  }
  return found;
}
