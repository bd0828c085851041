#include "solver/eval/universe.h"

#include <assert.h>

static Value add_value(Universe *universe, ValueFacts facts) {
  Value value = (Value)universe->facts.count;
  facts.mentions = facts.pool->finite;
  VEC_PUSH(universe->arena, &universe->facts, facts);
  VEC_PUSH(universe->arena, &facts.pool->values, value);
  return value;
}

static Value location_value(Universe *universe, Pool *pool, uint32_t location) {
  const uint32_t key[] = {pool->sort->id, location};
  Value *value = table_find(&universe->numbering, key, sizeof key);
  if (value == NULL) {
    value = table_add(&universe->numbering, universe->arena, key, sizeof key, sizeof *value);
    *value = add_value(universe, (ValueFacts){.pool = pool, .location = location});
    if (location >= pool->next_fresh)
      pool->next_fresh = location + 1;
  }
  return *value;
}

/* The pool alone: its nil and its extent come after the addresses, which must be numbered first. */
static Pool *find_pool(Universe *universe, Sort sort) {
  for (Pool *pool = universe->pools; pool != NULL; pool = pool->next)
    if (pool->sort == sort)
      return pool;
  Pool *pool = ARENA_NEW(universe->arena, Pool, 1);
  *pool = (Pool){.sort = sort,
                 .finite = model_extent(universe->model, sort) > 0,
                 .nil = UNBOUND,
                 .next_fresh = 1,
                 .next = universe->pools};
  universe->pools = pool;
  return pool;
}

Pool *universe_pool(Universe *universe, Sort sort) {
  Pool *pool = find_pool(universe, sort);
  if (pool->nil == UNBOUND && !sort->is_integer) {
    pool->nil = location_value(universe, pool, 0);
    facts_of(universe, pool->nil)->mentions++;
    for (uint32_t i = 1, size = model_extent(universe->model, sort); i < size; i++)
      location_value(universe, pool, i);
  }
  return pool;
}

/* A key is the limbs and one byte of sign, so its length is odd and no location has it. */
Value universe_number(Universe *universe, Sort integers, mpz_srcptr number) {
  size_t bytes = mpz_size(number) * sizeof(mp_limb_t);
  unsigned char small[4 * sizeof(mp_limb_t)];
  unsigned char *key = bytes < sizeof small ? small : arena_allocate(universe->arena, bytes + 1, 1);
  memcpy(key, mpz_limbs_read(number), bytes);
  key[bytes] = mpz_sgn(number) < 0;
  Value *value = table_find(&universe->numbering, key, bytes + 1);
  if (value == NULL) {
    mp_limb_t *limbs = ARENA_NEW(universe->arena, mp_limb_t, mpz_size(number) + 1);
    mpz_srcptr kept =
        mpz_roinit_n(arena_allocate(universe->arena, 1, sizeof(mpz_t)), memcpy(limbs, key, bytes),
                     mpz_sgn(number) * (mp_size_t)mpz_size(number));
    value = table_add(&universe->numbering, universe->arena, key, bytes + 1, sizeof *value);
    *value = add_value(universe, (ValueFacts){find_pool(universe, integers), .number = kept});
  }
  return *value;
}

Value universe_value(Universe *universe, Term value) {
  assert(term_is_value(value));
  return value->sort->is_integer
             ? universe_number(universe, value->sort, value->constant)
             : location_value(universe, find_pool(universe, value->sort), value->location);
}

Value universe_location(Universe *universe, Sort sort, uint32_t location) {
  Pool *pool = universe_pool(universe, sort);
  return location == 0 ? pool->nil : location_value(universe, pool, location);
}

Term universe_term(const Universe *universe, Store *store, Value value) {
  const ValueFacts *facts = facts_of(universe, value);
  return facts->number != NULL ? term_number(store, facts->number)
                               : term_location(store, facts->pool->sort, facts->location);
}

static void number_from(Universe *universe, const Table *cells, TermVec *stack, Term root) {
  VEC_PUSH(universe->arena, stack, root);
  while (stack->count > 0) {
    const Cell *cell = table_get(cells, stack->items[--stack->count]);
    size_t numbered = universe->facts.count;
    if (cell == NULL || universe_value(universe, cell->address) < numbered)
      continue;
    for (size_t i = cell->kind->width; i > 0; i--)
      VEC_PUSH(universe->arena, stack, cell->fields[i - 1]);
  }
}

/* Depth first, so that what a pointer reaches is a few runs of numbers. */
static void number_along_pointers(Universe *universe, const Model *model) {
  Table cells = {0};
  TermVec stack = {0};
  for (size_t i = 0; i < model->cells.count; i++)
    table_put(&cells, universe->arena, model->cells.items[i].address, &model->cells.items[i]);
  for (size_t i = 0; i < model->bindings.count; i++)
    number_from(universe, &cells, &stack, model->bindings.items[i].value);
  for (size_t i = 0; i < model->cells.count; i++)
    number_from(universe, &cells, &stack, model->cells.items[i].address);
}

void universe_load(Universe *universe, Arena *arena, const Model *model) {
  enum { FEW_CELLS = 16 };
  *universe = (Universe){.arena = arena, .model = model};
  if (model->cells.count > FEW_CELLS)
    number_along_pointers(universe, model);
  Value *addresses = ARENA_NEW(arena, Value, model->cells.count);
  for (size_t i = 0; i < model->cells.count; i++)
    addresses[i] = universe_value(universe, model->cells.items[i].address);
  for (size_t i = 0; i < model->cells.count; i++) {
    const Cell *cell = &model->cells.items[i];
    Value *fields = ARENA_NEW(arena, Value, cell->kind->width);
    for (size_t j = 0; j < cell->kind->width; j++)
      fields[j] = universe_value(universe, cell->fields[j]);
    universe_put(universe, arena, cell->kind, addresses[i], fields);
  }
}

bool value_list_has(ValueList list, Value value) {
  for (size_t i = 0; i < list.count; i++)
    if (list.items[i] == value)
      return true;
  return false;
}

static Value new_value(Universe *universe, Pool *pool) {
  if (!pool->sort->is_integer)
    return location_value(universe, pool, pool->next_fresh);
  for (size_t count = universe->facts.count;;) {
    const mp_limb_t limb = pool->next_fresh++;
    mpz_t view;
    Value value = universe_number(universe, pool->sort, mpz_roinit_n(view, &limb, 1));
    if (value == count)
      return value;
  }
}

Value universe_opaque(Universe *universe) {
  return add_value(universe, (ValueFacts){.pool = ARENA_NEW(universe->arena, Pool, 1)});
}

Value universe_any(Universe *universe, Sort sort) {
  static const mp_limb_t NO_LIMB = 0;
  mpz_t zero;
  return sort->is_integer ? universe_number(universe, sort, mpz_roinit_n(zero, &NO_LIMB, 0))
                          : universe_pool(universe, sort)->nil;
}

/* The first that will do, so that a recursion meets only finitely many. */
Value universe_fresh(Universe *universe, Sort sort, ValueList taken) {
  Pool *pool = universe_pool(universe, sort);
  if (pool->finite)
    return UNBOUND;
  budget_spend(universe->arena->budget, pool->values.count / 64);
  for (size_t i = 0; i < pool->values.count; i++) {
    Value value = pool->values.items[i];
    if (facts_of(universe, value)->mentions == 0 && !value_list_has(taken, value))
      return value;
  }
  return new_value(universe, pool);
}

static void add_neighbours(Universe *universe, Arena *arena, Sort integers, ValueVec *choices) {
  enum { MOST_CHOICES = 64 };
  mpz_t number;
  mpz_init(number);
  for (size_t i = 0, count = choices->count; i < 2 * count && i < MOST_CHOICES; i++) {
    mpz_set_si(number, i % 2 == 0 ? 1 : -1);
    mpz_add(number, number, facts_of(universe, choices->items[i / 2])->number);
    Value value = universe_number(universe, integers, number);
    if (!value_list_has((ValueList){choices->items, choices->count}, value))
      VEC_PUSH(arena, choices, value);
  }
  mpz_clear(number);
}

ValueList universe_choices(Universe *universe, Arena *arena, Sort sort, ValueList scope) {
  ValueVec choices = {0};
  Value fresh = universe_fresh(universe, sort, scope);
  if (fresh != UNBOUND)
    VEC_PUSH(arena, &choices, fresh);
  const Pool *pool = universe_pool(universe, sort);
  for (size_t i = 0; i < pool->values.count; i++) {
    Value value = pool->values.items[i];
    if (facts_of(universe, value)->mentions > 0 || value_list_has(scope, value))
      VEC_PUSH(arena, &choices, value);
  }
  if (is_arithmetic(universe, sort))
    add_neighbours(universe, arena, sort, &choices);
  return (ValueList){choices.items, choices.count};
}

static void count_mentions(Universe *universe, const HeapCell *cell, int change) {
  if (cell == NULL)
    return;
  facts_of(universe, cell->address)->mentions += (uint32_t)change;
  for (size_t i = 0; i < cell->kind->width; i++)
    facts_of(universe, cell->fields[i])->mentions += (uint32_t)change;
}

const HeapCell *universe_put(Universe *universe, Arena *arena, CellKind kind, Value address,
                             const Value *fields) {
  HeapCell *cell = ARENA_NEW(arena, HeapCell, 1);
  *cell = (HeapCell){kind, address, fields, set_range(arena, address, address + 1),
                     facts_of(universe, address)->cell};
  facts_of(universe, address)->cell = cell;
  count_mentions(universe, cell->replaced, -1);
  count_mentions(universe, cell, 1);
  for (size_t i = 0; i < kind->width; i++) {
    ValueFacts *field = facts_of(universe, fields[i]);
    if (field->holders == NULL || field->holders->cell != cell)
      field->holders = arena_copy(arena, &(CellLink){cell, field->holders}, 1, sizeof(CellLink));
  }
  return cell;
}

void universe_remove(Universe *universe, const HeapCell *cell) {
  assert(facts_of(universe, cell->address)->cell == cell);
  for (size_t i = 0; i < cell->kind->width; i++) {
    ValueFacts *field = facts_of(universe, cell->fields[i]);
    if (field->holders != NULL && field->holders->cell == cell)
      field->holders = field->holders->next;
  }
  count_mentions(universe, cell, -1);
  count_mentions(universe, cell->replaced, 1);
  facts_of(universe, cell->address)->cell = cell->replaced;
}
