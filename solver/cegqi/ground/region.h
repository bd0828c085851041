/* Symbolic heaps. A slot is a cell that is there if its literal is true, and a region is a set of
 * slots. In any intended model the present slots of one region have distinct addresses. */
#ifndef SOLVER_CEGQI_GROUND_REGION_H
#define SOLVER_CEGQI_GROUND_REGION_H

#include "solver/cegqi/ground/theory.h"

/* One cell; or, without a kind, an overflow: one or more cells of which nothing else is known
 * than that they lie at none of the addresses `terms`. */
typedef struct {
  CellKind kind;
  SymbolList terms; /* the address, and then the fields */
} Content;

/* The operand of a `*` that a slot was made for. It guides the choice of instances and no more. */
typedef struct Place Place;
struct Place {
  Place *parent;
  Literal active;
  SymbolList arguments;
  uint32_t mark; /* the fields below are scratch, valid for one mark */
  size_t owner;
  bool occupied;
};

typedef struct {
  uint32_t id;
  Literal present;
  const Content *content;
  Place *place; /* may be NULL */
  bool loose;   /* no points-to atom of the formula stands for just this slot */
} Slot;

/* Interned: within one pool, equal sets are one pointer. */
typedef struct {
  size_t count;
  const Slot *const *slots; /* in order of id */
} Region;

typedef VEC(const Slot *) SlotVec;

typedef struct {
  Arena *arena;
  Table regions;
  Table contents;
  SlotVec buffer;
} RegionPool;

/* Interned. */
const Content *content_of(RegionPool *pool, CellKind kind, Symbol *const *terms);

static inline Symbol *slot_address(const Slot *slot) {
  return slot->content->terms.items[0];
}

/* The slots may come in any order, and repeated. */
const Region *region_of(RegionPool *pool, const Slot *const *slots, size_t count);
const Region *region_empty(void);
const Region *region_union(RegionPool *pool, const Region *left, const Region *right);
const Region *region_minus(RegionPool *pool, const Region *whole, const Region *part);
/* The slots that the candidate makes present. */
const Region *region_present(RegionPool *pool, const Sat *sat, const Region *region);

/* Is one of the slots an overflow? */
bool region_overflows(const Region *region);
/* How many slots of `part` are in `whole`. */
size_t region_overlap(const Region *whole, const Region *part);

#endif
