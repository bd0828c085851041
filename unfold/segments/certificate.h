/* A proof of an entailment between list segments, and its checker. The checker shares no code with
 * the search. */
#ifndef UNFOLD_SEGMENTS_CERTIFICATE_H
#define UNFOLD_SEGMENTS_CERTIFICATE_H

#include "unfold/segments/problem.h"

typedef enum {
  CASE_SPLIT,  /* two terms are equal, or they differ */
  CASE_ABSURD, /* the left side has no model here */
  CASE_MATCH,  /* each atom on the right is a path of atoms on the left */
} CaseKind;

typedef struct CaseTree {
  CaseKind kind;
  Vertex first;
  Vertex second;
  const struct CaseTree *equal;
  const struct CaseTree *different;
  /* For each of the part's right atoms in turn, the left atoms of its path, and then NOWHERE. */
  const uint32_t *paths;
  size_t path_length;
} CaseTree;

/* Both sides are cut into parts, each with a case analysis of its own. */
typedef struct {
  const uint32_t *left_atoms; /* the part of each */
  const uint32_t *right_atoms;
  const uint32_t *right_equations;
  uint32_t count;
} Parts;

typedef struct {
  const CaseTree *refutation; /* without a match in it; if NULL, the parts have the proof */
  Parts parts;
  const CaseTree *const *trees;
} SegmentProof;

/* False also if the budget ends. */
bool segments_check(Budget *budget, const SegmentProblem *problem, const SegmentProof *proof);

#endif
