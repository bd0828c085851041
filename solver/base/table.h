/* A hash table from byte strings to values of any size, in an arena. A zeroed one is empty.
 * Keys are compared as bytes, so a struct that serves as one must have no padding. */
#ifndef SOLVER_BASE_TABLE_H
#define SOLVER_BASE_TABLE_H

#include "solver/base/arena.h"

typedef struct TableEntry TableEntry;

typedef struct {
  TableEntry *entries;
} Table;

/* The value under the key, or NULL. Values never move. */
void *table_find(const Table *table, const void *key, size_t key_size);

/* Copies a key that the table lacks, and returns its zeroed value. */
void *table_add(Table *table, Arena *arena, const void *key, size_t key_size, size_t value_size);

/* The same for the common case, a pointer under a pointer. A second put overwrites. */
const void *table_get(const Table *table, const void *key);
void table_put(Table *table, Arena *arena, const void *key, const void *value);

size_t table_count(const Table *table);

static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
  return hash ^ (hash >> 29);
}

#endif
