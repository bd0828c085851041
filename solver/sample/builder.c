#include "solver/sample/builder.h"

enum { FREE_IDLE_CALLS = 2, FEW_RETREATS = 24, VARY_TRIES = 4 };

/* How long a chain of recursive calls has gone without progress, and the progress then. */
typedef struct {
  uint32_t calls;
  uint32_t progress;
} Idleness;

typedef struct Goal {
  const Plan *plan;
  const Scope *scope;
  uint32_t size; /* wanted, under ORDER_GROWN */
  Idleness idle;
  const struct Goal *next;
} Goal;

/* The classes of a finished shape that aliasing may join. The dangling ones come last. */
typedef struct {
  VEC(Place *) places;
  size_t first_dangling;
} Classes;

/* All that backtracking restores, besides the sketch. */
typedef struct {
  const Goal *agenda;       /* the disjunctions still to decide */
  const PlaceList *guessed; /* locations that a guessed formula speaks of */
  uint32_t cells;           /* built, or promised by the agenda */
  uint32_t surcharge;       /* the rest of the cost */
  uint32_t liberties;
  bool loose;
  const Classes *classes; /* once aliasing has begun */
  size_t next_variation;  /* variations are taken in one order only */
} Progress;

typedef struct {
  SketchMark mark;
  Progress progress;
  const Goal *goal; /* a disjunction, or NULL for a variation */
  size_t first;
  size_t tried;
  size_t count;
} Choice;

struct Builder {
  const Context *context;
  Arena *arena;
  const Blueprint *blueprint;
  Order order;
  Random *random;
  Style style;
  Sketch sketch;
  const Scope *scope;
  SketchMark start;
  Progress progress;
  VEC(Choice) choices;
  VEC(Goal) work;
  uint32_t size;
  uint32_t limit;      /* on the cost */
  uint32_t next_limit; /* the least cost that was beyond it */
  uint32_t cell_limit;
  uint64_t retreats;
  bool started;
  bool consistent; /* false when the next move is to backtrack */
};

Builder *builder_open(const Context *context, Arena *arena, const Blueprint *blueprint, Order order,
                      Random *random) {
  Builder *self = ARENA_NEW(arena, Builder, 1);
  *self = (Builder){.context = context,
                    .arena = arena,
                    .blueprint = blueprint,
                    .order = order,
                    .random = random,
                    .limit = blueprint->root->least + (order == ORDER_VARIED),
                    .next_limit = UINT32_MAX,
                    .cell_limit = MANY_CELLS - 1};
  sketch_open(&self->sketch, arena, blueprint->has_integer_nil);
  self->scope = sketch_scope(&self->sketch, blueprint->variables, NULL);
  self->start = sketch_mark(&self->sketch);
  return self;
}

void builder_close(Builder *builder) {
  sketch_close(&builder->sketch);
}

Sketch *builder_sketch(Builder *builder) {
  return &builder->sketch;
}

const Scope *builder_scope(const Builder *builder) {
  return builder->scope;
}

uint64_t builder_fingerprint(const Builder *builder) {
  uint64_t hash = 0;
  for (size_t i = 0; i < builder->choices.count; i++) {
    const Choice *choice = &builder->choices.items[i];
    hash = hash_mix(hash + 1, (choice->first + choice->tried) % choice->count);
  }
  return hash;
}

void builder_limit_cells(Builder *builder, uint32_t cells) {
  builder->cell_limit = cells;
}

static uint32_t cost(const Builder *self) {
  return self->progress.cells + self->progress.surcharge;
}

/* Can the cost rise by this much? If not, notes the limit under which it could. */
static bool affords(Builder *self, uint32_t more) {
  uint32_t total = cost(self) + more;
  if (self->progress.cells > self->cell_limit)
    return false;
  if (total > self->limit && total < self->next_limit)
    self->next_limit = total;
  return total <= self->limit;
}

static void note_guess(Builder *self, Goal goal) {
  TermList variables = goal.plan->formula->free;
  for (size_t i = 0; self->order != ORDER_PLAIN && i < variables.count; i++) {
    if (variables.items[i]->sort->is_integer)
      continue;
    PlaceList *link = ARENA_NEW(&self->sketch.passing, PlaceList, 1);
    *link = (PlaceList){sketch_value(&self->sketch, goal.scope, variables.items[i]).place,
                        self->progress.guessed};
    self->progress.guessed = link;
  }
}

static void push_parts(Builder *self, Goal goal) {
  const Plan *plan = goal.plan;
  uint32_t *shares = NULL;
  if (goal.size > 0 && plan->count > 1) {
    shares = ARENA_NEW(&self->sketch.passing, uint32_t, plan->count);
    growth_divide(plan, goal.size, self->style, self->random, shares);
  }
  for (size_t i = plan->count; i > 0; i--) {
    goal.plan = plan->parts[i - 1];
    goal.size = shares == NULL ? goal.size : shares[i - 1];
    VEC_PUSH(self->arena, &self->work, goal);
  }
}

static bool enter_call(Builder *self, Goal *goal) {
  Formula call = goal->plan->formula;
  Scope *scope = ARENA_NEW(&self->sketch.passing, Scope, 1);
  scope->variables = call->predicate->parameters;
  scope->values = sketch_values(&self->sketch, goal->scope, call->terms);
  goal->scope = scope;
  if (goal->plan->most < MANY_CELLS ||
      (call->predicate->component != 0 && !call->predicate->recursive))
    return true;
  uint32_t progress = self->progress.cells + (uint32_t)self->sketch.cells.count;
  goal->idle = (Idleness){progress == goal->idle.progress ? goal->idle.calls + 1 : 0, progress};
  self->progress.surcharge += goal->idle.calls > FREE_IDLE_CALLS;
  return affords(self, 0);
}

static bool perform(Builder *self, Goal goal) {
  const Plan *plan = goal.plan;
  Sketch *sketch = &self->sketch;
  self->progress.loose |= plan->loose;
  switch (plan->kind) {
  case PLAN_COMPARE:
    return sketch_compare(sketch, goal.scope, plan->formula, plan->positive);
  case PLAN_CELL:
    return sketch_allocate(sketch, plan->formula->cell,
                           sketch_values(sketch, goal.scope, plan->formula->terms));
  case PLAN_ANY:
    goal.next = self->progress.agenda;
    self->progress.agenda = arena_copy(&sketch->passing, &goal, 1, sizeof goal);
    return plan->count > 0;
  case PLAN_GUESS:
    note_guess(self, goal);
    return true;
  case PLAN_EXISTS:
    goal.scope = sketch_scope(sketch, plan->formula->terms, goal.scope);
    break;
  case PLAN_CALL:
    if (!enter_call(self, &goal))
      return false;
    break;
  case PLAN_ALL:
    break;
  }
  push_parts(self, goal);
  return true;
}

/* Does all that needs no choice. */
static bool pursue(Builder *self, Goal goal) {
  self->work.count = 0;
  while (budget_spend(self->context->budget, 1) && perform(self, goal)) {
    if (self->work.count == 0)
      return true;
    goal = self->work.items[--self->work.count];
  }
  return false;
}

static void take_liberty(Builder *self) {
  self->progress.liberties++;
  self->progress.surcharge++;
}

static bool try_case(Builder *self, Goal goal, size_t index) {
  const Plan *part = goal.plan->parts[index];
  if (part->liberty && self->order == ORDER_PLAIN)
    return false;
  if (part->liberty)
    take_liberty(self);
  self->progress.cells += part->least - goal.plan->least;
  goal.plan = part;
  return affords(self, 0) && pursue(self, goal);
}

static void list_class(Builder *self, Classes *classes, Place *place) {
  Place *root = place == NULL ? NULL : place_root(place);
  if (root != NULL && root->visit != self->sketch.visit) {
    root->visit = self->sketch.visit;
    VEC_PUSH(&self->sketch.passing, &classes->places, root);
  }
}

/* Only locations that the heap, the right side or a guess can see are worth aliasing. */
static const Classes *list_classes(Builder *self) {
  Sketch *sketch = &self->sketch;
  Classes *classes = ARENA_NEW(&sketch->passing, Classes, 1);
  Classes seen = {0};
  sketch->visit++;
  for (size_t i = 0; i < self->blueprint->observed.count; i++)
    list_class(self, &seen,
               sketch_value(sketch, self->scope, self->blueprint->observed.items[i]).place);
  for (const PlaceList *link = self->progress.guessed; link != NULL; link = link->next)
    list_class(self, &seen, link->place);
  for (size_t i = 0; i < sketch->cells.count; i++)
    for (size_t j = 0; j <= sketch->cells.items[i].kind->width; j++)
      list_class(self, &seen, sketch->cells.items[i].values[j].place);
  sketch->visit++;
  for (size_t i = 0; i < seen.places.count; i++)
    list_class(self, classes, sketch_nil(sketch, seen.places.items[i]->sort));
  for (size_t i = 0; i < seen.places.count; i++)
    if (seen.places.items[i]->taken)
      list_class(self, classes, seen.places.items[i]);
  classes->first_dangling = classes->places.count;
  for (size_t i = 0; i < seen.places.count; i++)
    list_class(self, classes, seen.places.items[i]);
  budget_spend(self->context->budget, 1 + seen.places.count / 2);
  return classes;
}

static bool add_extra_cell(Builder *self, CellKind kind) {
  Value *values = ARENA_NEW(&self->sketch.passing, Value, kind->width + 1);
  for (size_t i = 0; i <= kind->width; i++)
    values[i] = sketch_fresh(&self->sketch, i == 0 ? kind->address : kind->fields[i - 1]);
  self->progress.liberties++;
  self->progress.cells++;
  self->progress.classes = NULL;
  return self->progress.cells <= self->cell_limit && sketch_allocate(&self->sketch, kind, values);
}

/* Variations are numbered: first an extra cell of each kind, and then each dangling class joined
 * to each class before it. */
static size_t count_variations(const Builder *self) {
  const Classes *classes = self->progress.classes;
  return self->context->domain->kind_count +
         (classes->places.count - classes->first_dangling) * classes->places.count;
}

static bool try_variation(Builder *self, size_t index) {
  const Domain *domain = self->context->domain;
  if (index < domain->kind_count) {
    self->progress.next_variation = index;
    return self->progress.loose && add_extra_cell(self, domain->kinds[index]);
  }
  const Classes *classes = self->progress.classes;
  size_t count = classes->places.count;
  size_t row = (index - domain->kind_count) / count;
  size_t target = (index - domain->kind_count) % count;
  Place *dangling = classes->places.items[classes->first_dangling + row];
  Place *other = classes->places.items[target];
  if (target >= classes->first_dangling + row || dangling->sort != other->sort ||
      place_root(dangling) == place_root(other))
    return false;
  /* A class that has joined an earlier one is reached through that one. */
  for (size_t i = 0; target >= classes->first_dangling && i < target; i++)
    if (place_root(classes->places.items[i]) == place_root(other))
      return false;
  self->progress.next_variation = domain->kind_count + (row + 1) * count;
  take_liberty(self);
  return sketch_merge(&self->sketch, dangling, other);
}

static void push_choice(Builder *self, const Goal *goal, size_t first, size_t count) {
  VEC_PUSH(self->arena, &self->choices,
           (Choice){sketch_mark(&self->sketch), self->progress, goal, first, 0, count});
}

/* Opens the next choice. True if there is none and the sketch is one to yield. */
static bool advance(Builder *self) {
  Progress *progress = &self->progress;
  const Goal *goal = progress->agenda;
  if (goal != NULL) {
    progress->agenda = goal->next;
    size_t first = self->order != ORDER_GROWN
                       ? 0
                       : growth_choose(goal->plan, goal->size, self->style, self->random);
    if (integers_plausible(&self->sketch.integers))
      push_choice(self, goal, first, goal->plan->count);
    return false;
  }
  if (self->order == ORDER_VARIED) {
    if (progress->classes == NULL)
      progress->classes = list_classes(self);
    size_t first = progress->next_variation;
    if (!progress->loose && first < self->context->domain->kind_count)
      first = self->context->domain->kind_count;
    size_t count = count_variations(self) - first;
    if (count > 0 && affords(self, 1))
      push_choice(self, NULL, first, count);
  }
  return self->order == ORDER_GROWN ||
         (cost(self) == self->limit && (self->order == ORDER_PLAIN || progress->liberties > 0));
}

/* Takes the next option of the latest choice, or drops the choice. */
static bool retry(Builder *self) {
  Choice *choice = &self->choices.items[self->choices.count - 1];
  if (choice->tried == choice->count) {
    self->choices.count--;
    self->retreats++;
    return false;
  }
  sketch_undo(&self->sketch, choice->mark);
  self->progress = choice->progress;
  size_t index = choice->first + choice->tried++;
  return choice->goal == NULL ? try_variation(self, index)
                              : try_case(self, *choice->goal, index % choice->count);
}

static bool begin(Builder *self) {
  sketch_undo(&self->sketch, self->start);
  self->choices.count = 0;
  self->retreats = 0;
  self->started = true;
  self->next_limit = UINT32_MAX;
  self->progress = (Progress){.cells = self->blueprint->root->least};
  return affords(self, 0) &&
         pursue(self,
                (Goal){.plan = self->blueprint->root, .scope = self->scope, .size = self->size});
}

BuildStatus builder_next(Builder *builder, uint64_t until) {
  Budget *budget = builder->context->budget;
  while (budget_spend(budget, 1) && budget->steps < until) {
    bool grown = builder->order == ORDER_GROWN;
    if (!builder->started)
      builder->consistent = begin(builder);
    else if (builder->consistent) {
      builder->consistent = false;
      if (advance(builder) && builder->sketch.cells.count <= builder->cell_limit)
        return BUILD_READY;
    } else if (builder->choices.count > 0 &&
               (!grown || builder->retreats <= FEW_RETREATS + builder->size))
      builder->consistent = retry(builder);
    else if (grown || builder->next_limit >= MANY_CELLS)
      return BUILD_FINISHED;
    else {
      builder->limit = builder->next_limit;
      builder->started = false;
    }
  }
  return BUILD_PAUSED;
}

void builder_restart(Builder *builder, Style style, uint32_t size, uint32_t limit) {
  assert(builder->order == ORDER_GROWN);
  builder->style = style;
  builder->size = size;
  builder->limit = limit;
  builder->started = false;
}

bool builder_vary(Builder *builder) {
  assert(builder->order == ORDER_GROWN);
  size_t kinds = builder->context->domain->kind_count;
  if (builder->progress.classes == NULL)
    builder->progress.classes = list_classes(builder);
  size_t aliasings = count_variations(builder) - kinds;
  for (int i = 0; i < VARY_TRIES; i++) {
    bool extends = builder->progress.loose && kinds > 0 && random_below(builder->random, 4) == 0;
    if (!extends && aliasings == 0)
      continue;
    SketchMark mark = sketch_mark(&builder->sketch);
    Progress progress = builder->progress;
    if (try_variation(builder, extends ? random_below(builder->random, kinds)
                                       : kinds + random_below(builder->random, aliasings)))
      return true;
    sketch_undo(&builder->sketch, mark);
    builder->progress = progress;
  }
  return false;
}
