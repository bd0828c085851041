/* Decides one entailment at one depth. The engines take turns of growing length. */
#ifndef UNFOLD_ATTEMPT_H
#define UNFOLD_ATTEMPT_H

#include "solver/cegqi/cegqi.h"
#include "unfold/run.h"

typedef enum { METHOD_MATCH, METHOD_SAMPLE, METHOD_INSTANTIATE, METHOD_COUNT } Method;

typedef struct {
  Run *run;
  Engine engine;
  Entailment claimed; /* what a countermodel must refute */
  Entailment bounded; /* the question: as claimed, with the positive calls unfolded */
  Depths depths;      /* of the ∃∀ formula; the negative one grows while models are spurious */
  bool exhaustive;    /* no greater depth has more models */
  bool live[METHOD_COUNT];
  Method next;
  uint64_t round;
  Cegqi *cegqi;
  bool finished;
  DepthResult result;
  Method settled_by;
  Model *model;       /* if it fails */
  const char *reason; /* if it is unknown */
} Attempt;

Attempt attempt_begin(Run *run, Engine engine, Entailment entailment, int depth,
                      RhsDepth rhs_depth);
/* One engine's turn. */
void attempt_step(Attempt *attempt);
void attempt_end(Attempt *attempt);

#endif
