#include "solver/eval/address_set.h"

#include <string.h>

static const AddressSet EMPTY_SET = {0};

const AddressSet *set_empty(void) {
  return &EMPTY_SET;
}

static AddressSet *new_set(Arena *arena, size_t bounds) {
  return arena_allocate(arena, 1, sizeof(AddressSet) + bounds * sizeof(Value));
}

const AddressSet *set_range(Arena *arena, Value first, Value end) {
  if (first == end)
    return set_empty();
  AddressSet *set = new_set(arena, 2);
  set->size = end - first;
  set->bound_count = 2;
  set->bounds[0] = first;
  set->bounds[1] = end;
  return set;
}

static Value bound_at(const AddressSet *set, uint32_t index) {
  return index < set->bound_count ? set->bounds[index] : UINT32_MAX;
}

/* Sweeps both lists of bounds; a point is in a set when an odd number of its bounds are passed. */
static const AddressSet *merge(Arena *arena, const AddressSet *left, const AddressSet *right,
                               bool subtract) {
  AddressSet *set = new_set(arena, (size_t)left->bound_count + right->bound_count);
  for (uint32_t i = 0, j = 0; i < left->bound_count || j < right->bound_count;) {
    Value here = bound_at(left, i);
    Value there = bound_at(right, j);
    Value point = here < there ? here : there;
    i += here == point;
    j += there == point;
    bool inside = subtract ? i % 2 == 1 && j % 2 == 0 : i % 2 == 1 || j % 2 == 1;
    if (inside == (set->bound_count % 2 == 1))
      continue;
    if (!inside)
      set->size += point - set->bounds[set->bound_count - 1];
    set->bounds[set->bound_count++] = point;
  }
  return set;
}

const AddressSet *set_union(Arena *arena, const AddressSet *left, const AddressSet *right) {
  if (left->size == 0 || right->size == 0)
    return left->size == 0 ? right : left;
  return merge(arena, left, right, false);
}

const AddressSet *set_minus(Arena *arena, const AddressSet *left, const AddressSet *right) {
  return right->size == 0 ? left : merge(arena, left, right, true);
}

bool set_equal(const AddressSet *left, const AddressSet *right) {
  return left->bound_count == right->bound_count &&
         memcmp(left->bounds, right->bounds, left->bound_count * sizeof(Value)) == 0;
}

bool set_includes(const AddressSet *whole, const AddressSet *part) {
  uint32_t run = 0;
  for (uint32_t i = 0; i < part->bound_count; i += 2) {
    while (run < whole->bound_count && whole->bounds[run + 1] < part->bounds[i + 1])
      run += 2;
    if (bound_at(whole, run) > part->bounds[i])
      return false;
  }
  return true;
}

bool set_has(const AddressSet *set, Value address) {
  uint32_t passed = 0;
  while (bound_at(set, passed) <= address)
    passed++;
  return passed % 2 == 1;
}
