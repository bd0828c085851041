/* Sets of addresses, as sorted runs. Cells are numbered along their pointers, so that a list or a
 * tree is a few runs however large it is. */
#ifndef SOLVER_EVAL_ADDRESS_SET_H
#define SOLVER_EVAL_ADDRESS_SET_H

#include "solver/base/arena.h"

/* The number under which one evaluation knows a location or an integer. */
typedef uint32_t Value;

/* Holds bounds[0] up to but not including bounds[1], and so on in pairs. Runs never touch. */
typedef struct {
  uint32_t size;
  uint32_t bound_count;
  Value bounds[];
} AddressSet;

const AddressSet *set_empty(void);
const AddressSet *set_range(Arena *arena, Value first, Value end);
const AddressSet *set_union(Arena *arena, const AddressSet *left, const AddressSet *right);
const AddressSet *set_minus(Arena *arena, const AddressSet *left, const AddressSet *right);

bool set_equal(const AddressSet *left, const AddressSet *right);
bool set_includes(const AddressSet *whole, const AddressSet *part);
bool set_has(const AddressSet *set, Value address);

#endif
