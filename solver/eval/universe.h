/* The values that one evaluation has met, and the heap that it is looking at.
 *
 * A value is *known* while the heap or the formula mentions it, or if its sort is finite. No
 * formula tells the other values of a sort apart except by `=`, so any permutation of them that
 * fixes the variables in scope preserves truth. One fresh value therefore stands for them all.
 * The exception is Int in a formula that adds or orders, which is called *arithmetic* here. */
#ifndef SOLVER_EVAL_UNIVERSE_H
#define SOLVER_EVAL_UNIVERSE_H

#include "solver/context.h"
#include "solver/eval/address_set.h"

/* In place of a value: none yet; or none yet, and nobody will ask which. */
#define UNBOUND UINT32_MAX
#define IGNORED (UINT32_MAX - 1)

static inline bool is_bound(Value value) {
  return value < IGNORED;
}

typedef struct {
  const Value *items;
  size_t count;
} ValueList;
typedef VEC(Value) ValueVec;

typedef struct HeapCell HeapCell;

typedef struct CellLink {
  const HeapCell *cell; /* in the heap only if it is still the cell at its address */
  const struct CellLink *next;
} CellLink;

struct HeapCell {
  CellKind kind;
  Value address;
  const Value *fields;
  const AddressSet *footprint;
  const HeapCell *replaced;
};

typedef struct Pool {
  Sort sort;
  bool finite;
  Value nil; /* of Int, UNBOUND unless the model chooses it */
  uint32_t next_fresh;
  ValueVec values;
  struct Pool *next;
} Pool;

typedef struct {
  Pool *pool;
  uint32_t location;
  uint32_t mentions;
  mpz_srcptr number;
  const HeapCell *cell;    /* at this address */
  const CellLink *holders; /* the cells with this value in a field */
} ValueFacts;

typedef struct {
  Arena *arena;
  const Model *model;
  bool arithmetic;
  Pool *pools;
  VEC(ValueFacts) facts;
  Table numbering;
} Universe;

/* Takes in the model's heap, whose addresses become the first values. */
void universe_load(Universe *universe, Arena *arena, const Model *model);

Pool *universe_pool(Universe *universe, Sort sort);
Value universe_value(Universe *universe, Term value);
Value universe_number(Universe *universe, Sort integers, mpz_srcptr number);
Value universe_location(Universe *universe, Sort sort, uint32_t location);
Term universe_term(const Universe *universe, Store *store, Value value);

/* The pointer is good until the next new value. */
static inline ValueFacts *facts_of(const Universe *universe, Value value) {
  return &universe->facts.items[value];
}

static inline bool is_arithmetic(const Universe *universe, Sort sort) {
  return universe->arithmetic && sort->is_integer;
}

/* A location, or an integer that is the address of a cell: not a number that may count on. */
static inline bool is_pointer(const Universe *universe, Value value) {
  return facts_of(universe, value)->number == NULL || facts_of(universe, value)->cell != NULL;
}

bool value_list_has(ValueList list, Value value);

/* A new value of no sort, which no variable can take. */
Value universe_opaque(Universe *universe);

/* Some value of the sort. */
Value universe_any(Universe *universe, Sort sort);

/* A value that is neither known nor taken, or UNBOUND if the sort is finite. */
Value universe_fresh(Universe *universe, Sort sort, ValueList taken);

/* Every value of the sort, up to symmetry: the known ones, those in scope and a fresh one. Of
 * arithmetic integers this is only a sample, which has their neighbours too. */
ValueList universe_choices(Universe *universe, Arena *arena, Sort sort, ValueList scope);

/* Puts a cell at an address, over any that is there. Cells are removed in reverse order. The
 * fields must last until then. */
const HeapCell *universe_put(Universe *universe, Arena *arena, CellKind kind, Value address,
                             const Value *fields);
void universe_remove(Universe *universe, const HeapCell *cell);

#endif
