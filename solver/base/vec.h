/* A growable array of any element type, in an arena. A zeroed one is empty. */
#ifndef SOLVER_BASE_VEC_H
#define SOLVER_BASE_VEC_H

#include "solver/base/arena.h"

#include <string.h>

#define VEC(Type)                                                                                  \
  struct {                                                                                         \
    Type *items; /* NOLINT(bugprone-macro-parentheses): a type */                                  \
    size_t count;                                                                                  \
    size_t capacity;                                                                               \
  }

static inline void *vec_grow(Arena *arena, const void *items, size_t *capacity, size_t size) {
  size_t old = *capacity;
  *capacity = old < 4 ? 8 : 2 * old;
  void *grown = arena_allocate(arena, *capacity, size);
  return items == NULL ? grown : memcpy(grown, items, old * size);
}

/* `vec` is a pointer, and is evaluated more than once. The value must not push onto it. */
#define VEC_PUSH(arena, vec, ...)                                                                  \
  do {                                                                                             \
    if ((vec)->count == (vec)->capacity)                                                           \
      (vec)->items = vec_grow(arena, (vec)->items, &(vec)->capacity, sizeof *(vec)->items);        \
    (vec)->items[(vec)->count] = (__VA_ARGS__);                                                    \
    (vec)->count++;                                                                                \
  } while (0)

#endif
