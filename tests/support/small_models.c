#include "tests/support/small_models.h"

enum { MOST_SORTS = 3, MOST_PICKS = 256 };

/* A structure is a sequence of picks. Counting through the sequences lists them all; drawing them
 * at random samples them. */
typedef struct {
  const ModelSource *source;
  uint64_t *random; /* NULL when counting */
  uint32_t picks[MOST_PICKS];
  uint32_t options[MOST_PICKS];
  size_t count;
  Sort sorts[MOST_SORTS];
  uint32_t used[MOST_SORTS]; /* values other than nil */
} Picker;

static uint32_t pick(Picker *picker, size_t options) {
  if (picker->random != NULL)
    return random_below(picker->random, options);
  picker->options[picker->count] = (uint32_t)options;
  return picker->picks[picker->count++];
}

static bool next_sequence(Picker *picker) {
  for (size_t i = picker->count; i > 0; i--) {
    if (++picker->picks[i - 1] < picker->options[i - 1])
      return true;
    picker->picks[i - 1] = 0;
  }
  return false;
}

static uint32_t *used_of(Picker *picker, Sort sort) {
  size_t i = 0;
  while (picker->sorts[i] != NULL && picker->sorts[i] != sort)
    i++;
  picker->sorts[i] = sort;
  return &picker->used[i];
}

/* Of the integers, index 0 is nil's value too. */
static Term value_at(const Picker *picker, Sort sort, uint32_t index) {
  Store *store = picker->source->store;
  return sort->is_integer ? term_small(store, index) : term_location(store, sort, index);
}

static Term pick_value(Picker *picker, Sort sort) {
  static const long NUMBERS[] = {0, 1, 2, -1, 3, -2};
  uint32_t *used = used_of(picker, sort);
  if (sort->is_integer && picker->source->problem->arithmetic) {
    *used = 3;
    return term_small(picker->source->store, NUMBERS[pick(picker, picker->random ? 6 : 4)]);
  }
  uint32_t index = pick(picker, *used + 2);
  *used += index > *used;
  return value_at(picker, sort, index);
}

/* Addresses rise, and come before the fields. */
static void pick_cells(Picker *picker, Model *model, size_t cells) {
  const Domain *domain = &picker->source->problem->domain;
  Sort sort = domain->kinds[0]->address;
  uint32_t *used = used_of(picker, sort);
  uint32_t *addresses = ARENA_NEW(model->arena, uint32_t, cells + 1);
  for (size_t i = 1; i <= cells; i++) {
    uint32_t options = *used + 1 - addresses[i - 1];
    addresses[i] = addresses[i - 1] + 1 + pick(picker, picker->random && options > 2 ? 2 : options);
    *used += addresses[i] > *used;
  }
  for (size_t i = 1; i <= cells; i++) {
    CellKind kind = domain->kinds[pick(picker, domain->kind_count)];
    Term *fields = ARENA_NEW(model->arena, Term, kind->width);
    for (size_t j = 0; j < kind->width; j++)
      fields[j] = pick_value(picker, kind->fields[j]);
    model_add_cell(model, kind, value_at(picker, sort, addresses[i]), fields);
  }
}

static bool visit_picked(Picker *picker, Arena *arena, size_t cells) {
  const ModelSource *source = picker->source;
  const Domain *domain = &source->problem->domain;
  ArenaMark mark = arena_mark(arena);
  Model *model = model_new(arena);
  picker->count = 0;
  memset(picker->used, 0, sizeof picker->used);
  model_bind(model, term_nil(source->store, source->store->integers), term_small(source->store, 0));
  for (size_t i = 0; i < source->variables.count; i++)
    model_bind(model, source->variables.items[i],
               pick_value(picker, source->variables.items[i]->sort));
  pick_cells(picker, model, cells);
  for (size_t i = 0; i < domain->finite_sort_count; i++) {
    Sort sort = domain->finite_sorts[i];
    uint32_t spare = pick(picker, 3);
    if (spare < 2)
      VEC_PUSH(arena, &model->extents, (Extent){sort, *used_of(picker, sort) + 1 + spare});
  }
  bool goes_on = source->visit(source->listener, model);
  arena_release(arena, mark);
  return goes_on;
}

void models_list_all(const ModelSource *source, size_t most) {
  enum { MOST_CELLS = 6 };
  Arena arena = arena_make(NULL);
  Picker picker = {.source = source};
  for (size_t cells = 0; cells <= MOST_CELLS && most > 0 && visit_picked(&picker, &arena, cells);
       most--)
    cells += !next_sequence(&picker);
  arena_free(&arena);
}

void models_list_random(const ModelSource *source, uint64_t seed, size_t count, size_t most_cells) {
  Arena arena = arena_make(NULL);
  Picker picker = {.source = source, .random = &seed};
  while (count > 0 && visit_picked(&picker, &arena, random_below(&seed, most_cells + 1)))
    count--;
  arena_free(&arena);
}
