/* The loop over depths: an attempt for each part of the statement at each, one turn at a time. */
#ifndef UNFOLD_LADDER_H
#define UNFOLD_LADDER_H

#include "unfold/attempt.h"
#include "unfold/statements.h"

typedef struct {
  Run *run;
  Statements statements; /* the goal's */
  Statement statement;   /* the one in hand */
  RhsDepth rhs_depth;
  int depth; /* the one in hand */
  int last;
  size_t part;
  bool attempting;
  Attempt attempt;
  DepthRecord record;
  bool depth_exhaustive;
  bool finished;
  int deepest_holding; /* -1 if none */
  bool exhaustive;     /* it holds at a depth beyond which there is no other model */
  Method settled_by;
  Model *model; /* of the depth that decides the verdict, if that fails */
  int model_depth;
  Entailment refuted;
  Entailment refuted_bounded;
  const char *reason; /* why the latest unknown depth is so */
} Ladder;

/* `statement` is for a goal without an index. */
Ladder ladder_begin(Run *run, Statement statement);
void ladder_step(Ladder *ladder);
/* Records the depth in hand, if there is one, as unknown. */
void ladder_end(Ladder *ladder);

#endif
