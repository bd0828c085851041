/* Matches the right side against the left side's graph, without asking which segments are empty. */
#ifndef UNFOLD_SEGMENTS_COVER_H
#define UNFOLD_SEGMENTS_COVER_H

#include "unfold/segments/certificate.h"
#include "unfold/segments/graph.h"

/* In order of gravity. The generic model gives different classes different values, and each
 * nonempty segment one cell. Once no segment is undecided, the last three yield countermodels. */
typedef enum {
  GAP_NONE,
  GAP_ALIAS,  /* the match needs `first` and `second` to differ */
  GAP_DETOUR, /* the segment `atom` may pass through `first`, where one on the right ends */
  GAP_LENGTH, /* the segment `atom` may be longer than the one cell on the right */
  GAP_PLAIN,  /* the generic model fails the right side */
} GapKind;

typedef struct {
  GapKind kind;
  Vertex first;
  Vertex second;
  uint32_t atom;
  uint32_t suspect; /* an undecided segment near the failure, or NOWHERE */
} Gap;

typedef struct {
  HeapGraph *graph;
  const Parts *parts;
  bool *used;
  VEC(uint32_t) paths; /* as in a CaseTree */
  Gap gap;
} Cover;

/* The gravest gap in the match of one part. If there is none, `paths` holds the match. */
Gap cover_part(Cover *cover, uint32_t part);

#endif
