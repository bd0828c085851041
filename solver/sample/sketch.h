/* A model under construction: cells over symbolic values, and what is known of those values.
 * Operations return false on a contradiction, and then the caller undoes to a mark. */
#ifndef SOLVER_SAMPLE_SKETCH_H
#define SOLVER_SAMPLE_SKETCH_H

#include "solver/sample/integers.h"

typedef struct Place Place;

typedef struct PlaceList {
  Place *place;
  const struct PlaceList *next;
} PlaceList;

/* A location, in a union-find forest. The fields after `sort` count only at a root. */
struct Place {
  Place *parent;
  Sort sort;
  const PlaceList *apart;
  uint32_t weight;
  bool taken; /* nil or allocated: no two such classes merge */
  bool is_nil;
  uint64_t visit; /* the last traversal that met it */
  uint32_t number;
};

/* A location, or else an integer. */
typedef struct {
  Place *place;
  Sum sum;
} Value;

typedef struct Scope {
  TermList variables;
  const Value *values;
  const struct Scope *outer;
  bool sorted; /* the variables are a set */
} Scope;

typedef struct {
  CellKind kind;
  const Value *values; /* the address, and then the fields */
} SketchCell;

typedef struct {
  Place *place;
  Place before;
} PlaceChange;

typedef struct {
  ArenaMark memory;
  IntegersMark integers;
  size_t changes;
  size_t cells;
} SketchMark;

/* It points into itself, so it must not move. */
typedef struct {
  Arena passing;
  Arena *lasting;
  Integers integers;
  Sum integer_nil;
  VEC(Place *) nils;
  VEC(PlaceChange) changes;
  VEC(SketchCell) cells;
  uint64_t visit;
} Sketch;

void sketch_open(Sketch *sketch, Arena *lasting, bool has_integer_nil);
void sketch_close(Sketch *sketch);
SketchMark sketch_mark(const Sketch *sketch);
void sketch_undo(Sketch *sketch, SketchMark mark);

Value sketch_fresh(Sketch *sketch, Sort sort);
Place *sketch_nil(Sketch *sketch, Sort sort);
/* Gives each variable of the set a fresh value. */
const Scope *sketch_scope(Sketch *sketch, TermList variables, const Scope *outer);
Value sketch_value(Sketch *sketch, const Scope *scope, Term term);
const Value *sketch_values(Sketch *sketch, const Scope *scope, TermList terms);

Place *place_root(Place *place);
bool sketch_merge(Sketch *sketch, Place *first, Place *second);
bool sketch_compare(Sketch *sketch, const Scope *scope, Formula atom, bool positive);
/* The values must last until the cell is undone. */
bool sketch_allocate(Sketch *sketch, CellKind kind, const Value *values);
/* Allocation keeps only the first few integer addresses apart; this does it for the rest. */
bool sketch_part_addresses(Sketch *sketch);

#endif
