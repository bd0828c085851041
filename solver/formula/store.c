#include "solver/formula/store.h"

static Store *empty_store(Arena *arena) {
  Store *store = ARENA_NEW(arena, Store, 1);
  store->arena = arena;
  store->scratch = arena_make(arena->budget);
  return store;
}

static SortNode *new_sort(Store *store, const char *name) {
  SortNode *sort = ARENA_NEW(store->arena, SortNode, 1);
  *sort = (SortNode){.name = arena_string(store->arena, name), .id = store->next_id++};
  return sort;
}

Store *store_new(Arena *arena) {
  Store *store = empty_store(arena);
  store->next_id = 16; /* below are the constant formulas */
  SortNode *integers = new_sort(store, "Int");
  integers->is_integer = true;
  store->integers = integers;
  return store;
}

Store *store_fork(const Store *parent, Arena *arena) {
  Store *store = empty_store(arena);
  store->parent = parent;
  store->next_id = parent->next_id;
  store->integers = parent->integers;
  return store;
}

void store_free(Store *store) {
  arena_free(&store->scratch);
}

Sort store_add_sort(Store *store, const char *name) {
  return new_sort(store, name);
}

CellKind store_add_kind(Store *store, const char *name, Sort address, size_t width,
                        const Sort *fields, const char *const *field_names) {
  const char **names = field_names == NULL ? NULL : ARENA_NEW(store->arena, const char *, width);
  for (size_t i = 0; names != NULL && i < width; i++)
    names[i] = arena_string(store->arena, field_names[i]);
  CellKindNode *kind = ARENA_NEW(store->arena, CellKindNode, 1);
  *kind = (CellKindNode){.name = arena_string(store->arena, name),
                         .id = store->next_id++,
                         .address = address,
                         .width = width,
                         .fields = arena_copy(store->arena, fields, width, sizeof *fields),
                         .field_names = names};
  return kind;
}

const void *store_find(const Store *store, const void *key, size_t key_size) {
  for (; store != NULL; store = store->parent) {
    const void *node = table_find(&store->nodes, key, key_size);
    if (node != NULL)
      return node;
  }
  return NULL;
}
