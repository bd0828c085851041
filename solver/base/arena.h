/* Memory that is freed whole, or back to a mark. Allocation never returns NULL: past the memory
 * limit it succeeds and stops the budget, so that callers wind down at their next poll. */
#ifndef SOLVER_BASE_ARENA_H
#define SOLVER_BASE_ARENA_H

#include "solver/base/budget.h"

typedef struct ArenaChunk ArenaChunk;

typedef struct {
  Budget *budget; /* NULL for memory that no claim pays for */
  ArenaChunk *chunk;
  ArenaChunk *spare;
  size_t used; /* of the current chunk */
} Arena;

typedef struct {
  ArenaChunk *chunk;
  size_t used;
} ArenaMark;

Arena arena_make(Budget *budget);
void arena_free(Arena *arena);
/* What the arena holds now lives as long as the heir. Both charge the same budget. */
void arena_adopt(Arena *heir, Arena *arena);

/* budget_spend, on the arena's budget if it has one. */
static inline bool arena_spend(const Arena *arena, uint64_t steps) {
  return arena->budget == NULL || budget_spend(arena->budget, steps);
}

/* Zeroed, and aligned to 8 bytes. */
void *arena_allocate(Arena *arena, size_t count, size_t size);
void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);
char *arena_string(Arena *arena, const char *text);
char *arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define ARENA_NEW(arena, Type, count) ((Type *)arena_allocate(arena, count, sizeof(Type)))

/* A release frees all that came after the mark, including the growth of older vectors and tables.
 */
ArenaMark arena_mark(const Arena *arena);
void arena_release(Arena *arena, ArenaMark mark);

#endif
