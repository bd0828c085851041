#include "solver/base/table.h"

#include <string.h>

static unsigned hash_bytes(const unsigned char *bytes, size_t size) {
  uint64_t hash = size;
  uint64_t word = 0;
  for (; size >= sizeof word; bytes += sizeof word, size -= sizeof word) {
    memcpy(&word, bytes, sizeof word);
    hash = hash_mix(hash, word);
  }
  for (word = 0; size > 0; size--)
    word = word << 8 | bytes[size - 1];
  return (unsigned)(hash_mix(hash, word) >> 16);
}

/* uthash takes its buckets from the arena that table_add was given. */
#define uthash_malloc(size) arena_allocate(arena, 1, size)
#define uthash_free(memory, size) ((void)0)
#define uthash_fatal(message) __builtin_unreachable()
#define HASH_FUNCTION(key, size, hash) ((hash) = hash_bytes((const unsigned char *)(key), size))
#include <uthash.h>

struct TableEntry {
  UT_hash_handle hh;
  unsigned char value[];
};

void *table_find(const Table *table, const void *key, size_t key_size) {
  TableEntry *entry = NULL;
  HASH_FIND(hh, table->entries, key_size == 0 ? "" : key, (unsigned)key_size, entry);
  return entry == NULL ? NULL : entry->value;
}

void *table_add(Table *table, Arena *arena, const void *key, size_t key_size, size_t value_size) {
  TableEntry *entry = arena_allocate(arena, 1, sizeof *entry + value_size);
  const void *copy = arena_copy(arena, key, key_size, 1);
  HASH_ADD_KEYPTR(hh, table->entries, copy, (unsigned)key_size, entry);
  /* Left to itself uthash lets chains grow to ten, and each link is a cache miss. */
  UT_hash_table *buckets = table->entries->hh.tbl;
  if (buckets->num_items > buckets->num_buckets)
    HASH_EXPAND_BUCKETS(hh, buckets, unused);
  return entry->value;
}

const void *table_get(const Table *table, const void *key) {
  const void **slot = table_find(table, &key, sizeof key);
  return slot == NULL ? NULL : *slot;
}

void table_put(Table *table, Arena *arena, const void *key, const void *value) {
  const void **slot = table_find(table, &key, sizeof key);
  if (slot == NULL)
    slot = table_add(table, arena, &key, sizeof key, sizeof value);
  *slot = value;
}

size_t table_count(const Table *table) {
  return HASH_COUNT(table->entries);
}
