#include "solver/sample/trial.h"

enum { SPACING = 3, STEPS_PER_CELL = 400, TRIAL_STEPS = 8, MOST_LEANINGS = 8 };

typedef struct {
  Court *court;
  Context context; /* with a fork of the store */
  Sketch *sketch;
  const Scope *scope;
  Valuation valuation;
  VEC(Extent) used; /* for each sort, how many values have been given out */
  Model *model;
  bool overflowed;
} Trial;

static int64_t random_integer(const Court *court, int64_t spread) {
  const Blueprint *blueprint = court->blueprint;
  Random *random = court->random;
  if (blueprint->numerals.count == 0 || random_below(random, 3) != 0)
    return (int64_t)random_below(random, 2 * (uint64_t)spread + 1) - spread;
  int64_t numeral = blueprint->numerals.items[random_below(random, blueprint->numerals.count)];
  return (random_below(random, 4) == 0 ? -numeral : numeral) + (int64_t)random_below(random, 3) - 1;
}

static int64_t *wished_values(Trial *self, Leaning leaning) {
  size_t count = self->sketch->integers.unknowns.count;
  int64_t *wishes = ARENA_NEW(self->context.store->arena, int64_t, count);
  int64_t spread = leaning < LEAN_RANDOM ? 0 : 1 << random_below(self->court->random, 5);
  const Blueprint *blueprint = self->court->blueprint;
  int64_t base = 0;
  for (size_t i = 0; leaning == LEAN_HIGH && i < blueprint->numerals.count; i++)
    base += blueprint->numerals.items[i] + 1;
  int64_t stride = leaning == LEAN_ZERO ? 0 : leaning == LEAN_FALLING ? -SPACING : SPACING;
  for (size_t i = 0; i < count; i++)
    wishes[i] =
        leaning == LEAN_RANDOM ? random_integer(self->court, spread) : base + stride * (int64_t)i;
  return wishes;
}

static Extent *usage_of(Trial *self, Sort sort) {
  for (size_t i = 0; i < self->used.count; i++)
    if (self->used.items[i].sort == sort)
      return &self->used.items[i];
  VEC_PUSH(self->context.store->arena, &self->used, (Extent){sort, 1});
  return &self->used.items[self->used.count - 1];
}

static Term concrete(Trial *self, Value value) {
  Store *store = self->context.store;
  if (value.place == NULL) {
    Term numeral = valuation_numeral(store, &self->valuation, value.sum);
    self->overflowed |= numeral == NULL;
    return numeral == NULL ? term_small(store, 0) : numeral;
  }
  Place *root = place_root(value.place);
  if (root->visit != self->sketch->visit) {
    root->visit = self->sketch->visit;
    root->number = root->is_nil ? 0 : usage_of(self, root->sort)->size++;
  }
  return term_location(store, root->sort, root->number);
}

static bool addresses_collide(Trial *self) {
  Table cells = {0};
  for (size_t i = 0; i < self->sketch->cells.count; i++) {
    const Value *address = &self->sketch->cells.items[i].values[0];
    if (address->place != NULL)
      continue;
    Term numeral = concrete(self, *address);
    if (table_get(&cells, numeral) != NULL)
      return true;
    table_put(&cells, self->context.store->arena, numeral, address);
  }
  return false;
}

static bool solve_near(Trial *self, Leaning leaning) {
  self->valuation.small = wished_values(self, leaning);
  return integers_solve(&self->context, &self->sketch->integers, &self->valuation);
}

/* Spread values mostly keep many integer addresses apart, without a constraint for each pair. */
static bool choose_integers(Trial *self, Leaning leaning) {
  const Leaning tries[] = {leaning, LEAN_RISING, LEAN_FALLING};
  for (size_t i = 0; i < sizeof tries / sizeof *tries; i++) {
    if (!solve_near(self, tries[i]))
      return false;
    if (!addresses_collide(self))
      return true;
  }
  SketchMark mark = sketch_mark(self->sketch);
  bool solved = sketch_part_addresses(self->sketch) && solve_near(self, leaning);
  sketch_undo(self->sketch, mark);
  return solved;
}

static void bind_variables(Trial *self, TermList variables) {
  budget_spend(self->context.budget, variables.count);
  for (size_t i = 0; i < variables.count; i++)
    model_bind(self->model, variables.items[i],
               concrete(self, sketch_value(self->sketch, self->scope, variables.items[i])));
}

/* The variables of the left side alone can wait: most models satisfy the right. */
static void build_model(Trial *self) {
  Store *store = self->context.store;
  Sketch *sketch = self->sketch;
  self->model = model_new(store->arena);
  sketch->visit++;
  bind_variables(self, self->court->right->free);
  if (self->court->blueprint->has_integer_nil)
    model_bind(self->model, term_nil(store, store->integers),
               concrete(self, (Value){.sum = sketch->integer_nil}));
  for (size_t i = 0; i < sketch->cells.count; i++) {
    SketchCell cell = sketch->cells.items[i];
    Term *terms = ARENA_NEW(store->arena, Term, cell.kind->width + 1);
    for (size_t j = 0; j <= cell.kind->width; j++)
      terms[j] = concrete(self, cell.values[j]);
    VEC_PUSH(store->arena, &self->model->cells, (Cell){cell.kind, terms[0], terms + 1});
  }
  budget_spend(self->context.budget, 2 * sketch->cells.count);
}

static Truth judge(Trial *self, Formula formula) {
  Budget *budget = self->context.budget;
  if (formula->kind == FORMULA_FALSE)
    return TRUTH_NO;
  Court *court = self->court;
  const Prepared **prepared = &court->prepared[formula == court->right];
  if (*prepared == NULL)
    *prepared = evaluate_prepare(court->lasting, formula);
  uint64_t allowance = court->patience + STEPS_PER_CELL * self->model->cells.count;
  Slice slice = budget_begin_slice(budget, allowance);
  Truth truth = evaluate_prepared(&self->context, self->model, *prepared);
  if (truth == TRUTH_UNKNOWN && budget_exhausted(budget) && !court->impatient) {
    court->impatient = true;
    court->patience = 2 * allowance;
  }
  budget_end_slice(budget, slice);
  return truth;
}

static bool refutes(Trial *self) {
  if (self->overflowed || judge(self, self->court->right) != TRUTH_NO)
    return false;
  bind_variables(self, self->court->left->free);
  return !self->overflowed && model_is_well_formed(&self->context, self->model) &&
         judge(self, self->court->left) == TRUTH_YES;
}

/* Where sorts may be finite, a universe with no value to spare is another model. */
static bool refutes_when_finite(Trial *self) {
  const Domain *domain = self->context.domain;
  if (domain->finite_sort_count == 0)
    return false;
  bind_variables(self, self->court->left->free);
  for (size_t i = 0; i < domain->finite_sort_count; i++)
    VEC_PUSH(self->model->arena, &self->model->extents, *usage_of(self, domain->finite_sorts[i]));
  return refutes(self);
}

/* False if an earlier leaning gave the same values. */
static bool is_new(const Trial *self, uint64_t *hashes, unsigned index) {
  hashes[index] = 0;
  for (size_t i = 0; self->valuation.large == NULL && i < self->sketch->integers.unknowns.count;
       i++)
    hashes[index] = hash_mix(hashes[index] + 1, (uint64_t)self->valuation.small[i]);
  for (unsigned i = 0; i < index; i++)
    if (hashes[i] == hashes[index])
      return false;
  return true;
}

Model *trial_run(Court *court, Builder *builder, Leaning first, unsigned count) {
  assert(count <= MOST_LEANINGS);
  Sketch *sketch = builder_sketch(builder);
  bool has_integers = sketch->integers.unknowns.count > 0;
  uint64_t hashes[MOST_LEANINGS];
  Model *found = NULL;
  for (unsigned i = 0; found == NULL && !court->impatient && i < (has_integers ? count : 1) &&
                       budget_spend(court->context->budget, TRIAL_STEPS);
       i++) {
    ArenaMark mark = arena_mark(&court->scratch);
    Trial self = {court, *court->context, sketch, .scope = builder_scope(builder)};
    self.context.store = store_fork(court->context->store, &court->scratch);
    if (has_integers && !choose_integers(&self, first + i < LEAN_RANDOM ? first + i : LEAN_RANDOM))
      count = 0;
    else if (is_new(&self, hashes, i)) {
      build_model(&self);
      if (refutes(&self) || refutes_when_finite(&self))
        found = model_copy(court->context->store, self.model);
    }
    store_free(self.context.store);
    arena_release(&court->scratch, mark);
  }
  return found;
}
