#include "solver/cegqi/ground/region.h"

#include <stdlib.h>

enum { SLOTS_PER_STEP = 16 };

static const Region EMPTY = {0};

const Region *region_empty(void) {
  return &EMPTY;
}

const Content *content_of(RegionPool *pool, CellKind kind, Symbol *const *terms) {
  const void *key[kind->width + 2];
  key[0] = kind;
  memcpy(key + 1, terms, (kind->width + 1) * sizeof *terms);
  Content *content = table_find(&pool->contents, key, sizeof key);
  if (content == NULL) {
    content = table_add(&pool->contents, pool->arena, key, sizeof key, sizeof *content);
    *content = (Content){
        kind, {arena_copy(pool->arena, terms, kind->width + 1, sizeof *terms), kind->width + 1}};
  }
  return content;
}

static int compare_slots(const void *left, const void *right) {
  uint32_t first = (*(const Slot *const *)left)->id;
  uint32_t second = (*(const Slot *const *)right)->id;
  return (first > second) - (first < second);
}

static void normalise(SlotVec *slots) {
  bool ordered = true;
  for (size_t i = 1; ordered && i < slots->count; i++)
    ordered = slots->items[i - 1]->id < slots->items[i]->id;
  if (ordered)
    return;
  qsort(slots->items, slots->count, sizeof(Slot *), compare_slots);
  size_t kept = 1;
  for (size_t i = 1; i < slots->count; i++)
    if (slots->items[i] != slots->items[kept - 1])
      slots->items[kept++] = slots->items[i];
  slots->count = kept;
}

static const Region *intern_buffer(RegionPool *pool) {
  SlotVec *slots = &pool->buffer;
  normalise(slots);
  const size_t count = slots->count;
  slots->count = 0;
  if (count == 0)
    return &EMPTY;
  budget_spend(pool->arena->budget, 1 + count / SLOTS_PER_STEP);

  const size_t key_size = count * sizeof(Slot *);
  Region *region = table_find(&pool->regions, slots->items, key_size);
  if (region == NULL) {
    region = table_add(&pool->regions, pool->arena, slots->items, key_size, sizeof *region);
    *region = (Region){count, arena_copy(pool->arena, slots->items, count, sizeof(Slot *))};
  }
  return region;
}

const Region *region_of(RegionPool *pool, const Slot *const *slots, size_t count) {
  for (size_t i = 0; i < count; i++)
    VEC_PUSH(pool->arena, &pool->buffer, slots[i]);
  return intern_buffer(pool);
}

const Region *region_union(RegionPool *pool, const Region *left, const Region *right) {
  size_t next = 0;
  for (size_t i = 0; i < left->count; i++) {
    for (; next < right->count && right->slots[next]->id <= left->slots[i]->id; next++)
      if (right->slots[next] != left->slots[i])
        VEC_PUSH(pool->arena, &pool->buffer, right->slots[next]);
    VEC_PUSH(pool->arena, &pool->buffer, left->slots[i]);
  }
  return region_of(pool, right->count == 0 ? NULL : right->slots + next, right->count - next);
}

const Region *region_minus(RegionPool *pool, const Region *whole, const Region *part) {
  size_t next = 0;
  for (size_t i = 0; i < whole->count; i++) {
    while (next < part->count && part->slots[next]->id < whole->slots[i]->id)
      next++;
    if (next == part->count || part->slots[next] != whole->slots[i])
      VEC_PUSH(pool->arena, &pool->buffer, whole->slots[i]);
  }
  return intern_buffer(pool);
}

const Region *region_present(RegionPool *pool, const Sat *sat, const Region *region) {
  for (size_t i = 0; i < region->count; i++)
    if (sat_value(sat, region->slots[i]->present))
      VEC_PUSH(pool->arena, &pool->buffer, region->slots[i]);
  return intern_buffer(pool);
}

bool region_overflows(const Region *region) {
  for (size_t i = 0; i < region->count; i++)
    if (region->slots[i]->content->kind == NULL)
      return true;
  return false;
}

size_t region_overlap(const Region *whole, const Region *part) {
  size_t shared = 0;
  size_t next = 0;
  for (size_t i = 0; i < part->count; i++) {
    while (next < whole->count && whole->slots[next]->id < part->slots[i]->id)
      next++;
    shared += next < whole->count && whole->slots[next] == part->slots[i];
  }
  return shared;
}
