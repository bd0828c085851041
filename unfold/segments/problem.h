/* An entailment between points-to atoms and acyclic list segments, over numbered terms. The search
 * and the checker both start from this reading of the formulas. */
#ifndef UNFOLD_SEGMENTS_PROBLEM_H
#define UNFOLD_SEGMENTS_PROBLEM_H

#include "unfold/proof.h"

/* The place of a variable or a nil in SegmentProblem.terms. */
typedef uint32_t Vertex;

/* A field on the right that may hold anything; also "no such vertex" or "no such atom". */
#define NOWHERE UINT32_MAX

typedef struct {
  Vertex first;
  Vertex second;
  bool equal;
} Equation;
typedef VEC(Equation) EquationVec;

/* A segment is a chain of cells from `root` to `end` along the field `link`. None of them lies at
 * `end`, and their other fields are free. */
typedef struct {
  Formula source;
  CellKind kind;
  bool is_segment;
  Vertex root;
  Vertex end;           /* of a segment */
  uint32_t link;        /* of a segment */
  const Vertex *fields; /* of a points-to */
} HeapAtom;

typedef struct {
  EquationVec equations;
  VEC(HeapAtom) atoms;
} HeapSide;

typedef enum {
  DEMAND_HEAP,  /* the right side's equations and atoms */
  DEMAND_PURE,  /* its equations, on any heap */
  DEMAND_FALSE, /* that the left side has no model */
} Demand;

typedef struct {
  TermVec terms;
  HeapSide left;
  HeapSide right;
  Demand demand;
} SegmentProblem;

/* False if the entailment is outside the fragment, or the budget ends. */
bool segments_read(const Context *context, Arena *arena, Entailment goal, SegmentProblem *problem);

#endif
