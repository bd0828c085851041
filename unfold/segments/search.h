/* The case analysis that proves or refutes an entailment between list segments. */
#ifndef UNFOLD_SEGMENTS_SEARCH_H
#define UNFOLD_SEGMENTS_SEARCH_H

#include "unfold/segments/cover.h"

typedef struct {
  Answer answer;
  SegmentProof proof; /* if unsat; not yet checked */
  HeapGraph graph;    /* if sat: no segment is undecided in it */
  Gap gap;            /* if sat: how to spoil the right side */
} SegmentResult;

SegmentResult segments_search(Budget *budget, Arena *arena, const SegmentProblem *problem);

#endif
