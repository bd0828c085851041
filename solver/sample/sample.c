/* Three builders take turns: small plain sketches, small varied ones, and large random ones. */
#include "solver/sample/sample.h"

#include "solver/sample/trial.h"

enum {
  ORDERS = ORDER_GROWN + 1,
  TURN_STEPS = 200,
  HEAD_START = 1000, /* of the small sketches, which are the ones that users want to see */
  LEAST_PATIENCE = 2 * STEPS_PER_MILLISECOND,
  LATE_STEPS = STEPS_PER_MILLISECOND,
  LARGEST_MODEL = 1 << 17,
  BYTES_PER_CELL = 8 << 10, /* to build and evaluate, generously */
  LARGEST_FULL = 1 << 13,
  MOST_VARIATIONS = 3,
  ATTEMPTS_AFTER_SMALL = 32,
  SHRINK_STEPS = 3 * STEPS_PER_MILLISECOND,
  SHRINK_STEPS_PER_CELL = STEPS_PER_MILLISECOND / 2,
};

typedef struct {
  Arena arena;
  Blueprint blueprint;
  Random random;
  Court court;
  Builder *builders[ORDERS]; /* each made on its first turn */
  uint64_t spent[ORDERS];
  bool finished[ORDERS];
  uint64_t attempts;
  uint64_t last_attempt;
  Table shapes; /* the fingerprints of the grown sketches that were tried */
  uint64_t full_spent;
  uint64_t other_spent;
  uint64_t full_repeats; /* in a row */
  bool growing;          /* an attempt is under way */
  bool full;             /* and it aims at the greatest size */
  bool has_integers;
  bool shrinking;
  uint32_t cell_limit;
} Sampler;

static uint32_t capped(uint64_t size, uint32_t cap) {
  return size < cap ? (uint32_t)size : cap;
}

/* Running out of memory would end the claim for the other engines too. */
static uint32_t affordable_cells(const Budget *budget) {
  size_t room =
      budget->memory_limit > budget->memory_used ? budget->memory_limit - budget->memory_used : 0;
  return capped(room / BYTES_PER_CELL, LARGEST_MODEL);
}

static bool sampler_open(Sampler *self, const Context *context, Formula left, Formula right) {
  *self = (Sampler){.arena = arena_make(context->budget),
                    .court = {.context = context,
                              .left = left,
                              .right = right,
                              .blueprint = &self->blueprint,
                              .random = &self->random,
                              .lasting = &self->arena,
                              .scratch = arena_make(context->budget),
                              .patience = LEAST_PATIENCE},
                    .spent = {0, HEAD_START / 4, HEAD_START},
                    .last_attempt = UINT64_MAX,
                    .cell_limit = affordable_cells(context->budget)};
  return blueprint_make(context, &self->arena, left, right, &self->blueprint) &&
         self->blueprint.root->least <= self->cell_limit;
}

static void sampler_close(Sampler *self) {
  for (size_t i = 0; i < ORDERS; i++)
    if (self->builders[i] != NULL)
      builder_close(self->builders[i]);
  arena_free(&self->court.scratch);
  arena_free(&self->arena);
}

/* Mostly modest sizes, with a range that widens as attempts fail. */
static uint32_t random_size(Sampler *self) {
  const Plan *root = self->blueprint.root;
  uint64_t range = 8 + self->attempts / 2;
  if (self->shrinking)
    range = self->cell_limit + 1;
  else if (root->most <= LARGEST_FULL && random_below(&self->random, 2) == 0)
    range = root->most + 1;
  for (uint64_t halvings = random_below(&self->random, 4); halvings > 0 && range > 8; halvings--)
    range /= 2;
  return capped(root->least + random_below(&self->random, range), root->most);
}

/* A model with every cell that a bounded formula allows shows a fault at any of them, so such
 * attempts get half the effort for as long as they give new shapes. */
static bool wants_full(const Sampler *self) {
  return self->blueprint.root->most <=
             capped(LARGEST_FULL + self->spent[ORDER_GROWN] / 64, self->cell_limit) &&
         self->full_spent <= self->other_spent >> capped(self->full_repeats / 2, 8);
}

/* Other attempts take a random size, let the numerals force one, or take a numeral as one. */
static void start_attempt(Sampler *self) {
  enum { FORCED, NUMERAL, KINDS = 4, SLACK = 32 };
  const Blueprint *blueprint = &self->blueprint;
  uint64_t kind = self->attempts % KINDS;
  uint64_t round = self->attempts / KINDS;
  Style style = (Style)random_below(&self->random, STYLE_COUNT);
  uint64_t size = random_size(self);
  uint64_t reach = 0;
  size_t numerals = blueprint->numerals.count;
  self->full = wants_full(self);
  self->attempts += !self->full;
  if (self->full) {
    size = blueprint->root->most;
    style = STYLE_EVEN;
  } else if (kind == FORCED) {
    size = round % 2 == 0 ? 0 : size;
    for (size_t i = 0; i < numerals; i++)
      reach += (uint64_t)blueprint->numerals.items[i];
    reach = (reach + SLACK) * (2 + round);
  } else if (kind == NUMERAL && round < numerals * KINDS &&
             blueprint->numerals.items[round % numerals] < self->cell_limit) {
    size = (uint64_t)blueprint->numerals.items[round % numerals] + round / numerals;
    style = STYLE_EVEN;
  }
  builder_restart(
      self->builders[ORDER_GROWN], style, capped(size, self->cell_limit),
      capped(blueprint->root->least + 2 * size + reach + SLACK, self->cell_limit + SLACK));
}

static Model *try_grown(Sampler *self, Builder *builder) {
  uint64_t shape = builder_fingerprint(builder);
  bool is_new = table_find(&self->shapes, &shape, sizeof shape) == NULL;
  Model *model = NULL;
  if (is_new || self->has_integers)
    model = trial_run(&self->court, builder, is_new ? LEAN_RISING : LEAN_RANDOM, is_new ? 3 : 1);
  if (is_new && !self->court.impatient)
    table_add(&self->shapes, &self->arena, &shape, sizeof shape, 0);
  if (self->full)
    self->full_repeats = is_new ? 0 : self->full_repeats + 1;
  bool guesses = self->blueprint.root->has_guess;
  uint64_t variations = random_below(&self->random, (guesses ? 3 : 1) * MOST_VARIATIONS + 1);
  if (self->full && is_new)
    variations = 0;
  for (; model == NULL && variations > 0 && builder_vary(builder); variations--)
    model = trial_run(&self->court, builder, LEAN_RANDOM, 1);
  return model;
}

static Model *take_turn(Sampler *self, Order order) {
  const Context *context = self->court.context;
  if (self->builders[order] == NULL)
    self->builders[order] =
        builder_open(context, &self->arena, &self->blueprint, order, &self->random);
  Builder *builder = self->builders[order];
  builder_limit_cells(builder, self->cell_limit);
  if (order == ORDER_GROWN && !self->growing)
    start_attempt(self);
  BuildStatus status = builder_next(builder, context->budget->steps + TURN_STEPS);
  self->has_integers |= builder_sketch(builder)->integers.unknowns.count > 0;
  if (order == ORDER_GROWN) {
    self->growing = status == BUILD_PAUSED;
    self->finished[order] = !self->growing && self->attempts >= self->last_attempt;
    return status == BUILD_READY ? try_grown(self, builder) : NULL;
  }
  self->finished[order] = status == BUILD_FINISHED;
  if (self->finished[ORDER_PLAIN] && self->finished[ORDER_VARIED]) {
    self->last_attempt = self->attempts + ATTEMPTS_AFTER_SMALL;
    self->finished[ORDER_GROWN] = !self->has_integers;
  }
  unsigned leanings = order == ORDER_PLAIN ? LEAN_RANDOM + 2 : 2;
  return status == BUILD_READY ? trial_run(&self->court, builder, LEAN_RISING, leanings) : NULL;
}

/* Small sketches yield less the longer they have failed, so the grown ones then pay half. */
static void account(Sampler *self, Order order, uint64_t steps) {
  bool discounted = order == ORDER_GROWN && self->spent[order] > LATE_STEPS;
  self->spent[order] += discounted ? (steps + 1) / 2 : steps;
  if (order == ORDER_GROWN)
    *(self->full ? &self->full_spent : &self->other_spent) += steps;
  self->court.impatient = false;
}

/* The next countermodel, or NULL when the budget or the sketches run out. */
static Model *search(Sampler *self) {
  Budget *budget = self->court.context->budget;
  while (budget_spend(budget, 1)) {
    size_t next = ORDERS;
    for (size_t i = 0; i < ORDERS; i++)
      if (!self->finished[i] && (next == ORDERS || self->spent[i] < self->spent[next]))
        next = i;
    if (next == ORDERS)
      break;
    uint64_t before = budget->steps;
    Model *model = take_turn(self, (Order)next);
    account(self, (Order)next, budget->steps - before);
    if (model != NULL)
      return model;
  }
  return NULL;
}

Solution sample_countermodel(const Context *context, Formula left, Formula right) {
  Sampler self;
  Model *model = sampler_open(&self, context, left, right) && left != right ? search(&self) : NULL;
  sampler_close(&self);
  if (model != NULL)
    return (Solution){.answer = ANSWER_SAT, .model = model};
  return (Solution){.reason = budget_exhausted(context->budget)
                                  ? budget_reason(context->budget)
                                  : "no countermodel among those tried"};
}

/* Each success lowers the limit on cells, and earns the search more time. */
Model *sample_shrink(const Context *context, Formula left, Formula right, Model *model) {
  if (model->cells.count == 0)
    return model;
  Sampler self;
  bool open = sampler_open(&self, context, left, right);
  while (open && model->cells.count > self.blueprint.root->least) {
    self.cell_limit = capped(model->cells.count - 1, self.cell_limit);
    self.shrinking = true;
    Slice slice = budget_begin_slice(context->budget,
                                     SHRINK_STEPS + SHRINK_STEPS_PER_CELL * model->cells.count);
    Model *smaller = search(&self);
    budget_end_slice(context->budget, slice);
    open = smaller != NULL;
    model = open ? smaller : model;
  }
  sampler_close(&self);
  return model;
}
