/* The left side under some assumed equations: classes of equal terms, with its atoms as edges. */
#ifndef UNFOLD_SEGMENTS_GRAPH_H
#define UNFOLD_SEGMENTS_GRAPH_H

#include "unfold/segments/problem.h"

typedef enum { FILL_UNDECIDED, FILL_EMPTY, FILL_NONEMPTY } Fill;

typedef struct {
  bool is_nil;
  uint32_t owner;      /* the nonempty atom with its root here, or NOWHERE */
  uint32_t first_edge; /* of the atoms with their root here that may be nonempty */
  uint32_t edge_count;
  uint32_t first_apart; /* of the disequalities */
  uint32_t visit;
} TermClass;

typedef struct {
  Vertex other;
  uint32_t next;
} Apart;

typedef struct {
  const SegmentProblem *problem;
  Budget *budget;
  Arena *arena;
  EquationVec equations; /* the left side's, then the assumptions */
  Vertex *leader;        /* of each term's class */
  TermClass *classes;    /* by leader */
  VEC(Apart) aparts;
  Fill *fills; /* by atom */
  uint32_t *next_edge;
  uint32_t visit;
} HeapGraph;

HeapGraph heap_graph_make(Budget *budget, Arena *arena, const SegmentProblem *problem);

/* Brings the rest up to date with `equations`. False if the left side contradicts them outright. */
bool heap_graph_update(HeapGraph *graph);

/* Do the two terms differ in every model? */
bool heap_graph_apart(const HeapGraph *graph, Vertex first, Vertex second);

/* Is the term outside the cells of the left atom in every model? */
bool heap_graph_outside(HeapGraph *graph, Vertex vertex, uint32_t atom);

/* The representative in a union-find forest. */
Vertex forest_root(Vertex *parents, Vertex vertex);

#endif
