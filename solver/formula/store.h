/* The store of terms and formulas. Nodes are interned and never change, so two handles are equal
 * exactly when their trees are. Every node has an id, larger than its operands'; order by id,
 * never by address, so that runs repeat.
 *
 * A fork sees its parent's nodes and adds its own. Each claim works in a fork of the program's
 * store: threads then share nothing mutable, and a claim's nodes go with its arena. The parent must
 * not grow while a fork still builds. */
#ifndef SOLVER_FORMULA_STORE_H
#define SOLVER_FORMULA_STORE_H

#include "solver/base/table.h"
#include "solver/base/vec.h"

/* The integers, or an uninterpreted sort. Values of different sorts are never compared. */
typedef struct {
  const char *name;
  uint32_t id;
  bool is_integer;
} SortNode;
typedef const SortNode *Sort;

/* A struct, a constructor, or the unnamed tuples of one width (whose name is ""). */
typedef struct {
  const char *name;
  uint32_t id;
  Sort address;
  size_t width;
  const Sort *fields;
  const char *const *field_names; /* NULL for a tuple */
} CellKindNode;
typedef const CellKindNode *CellKind;

typedef struct Store {
  Arena *arena;  /* holds the nodes */
  Arena scratch; /* for use between a mark and its release */
  const struct Store *parent;
  Table nodes;
  uint32_t next_id;
  Sort integers;
} Store;

/* The store lives in the arena; store_free releases only its scratch memory. */
Store *store_new(Arena *arena);
Store *store_fork(const Store *parent, Arena *arena);
void store_free(Store *store);

/* Each call makes a new one. Names and arrays are copied. */
Sort store_add_sort(Store *store, const char *name);
CellKind store_add_kind(Store *store, const char *name, Sort address, size_t width,
                        const Sort *fields, const char *const *field_names);

/* For the constructors of nodes: the node under a key, here or in an ancestor, or NULL. */
const void *store_find(const Store *store, const void *key, size_t key_size);

#endif
