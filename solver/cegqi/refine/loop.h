/* The loop of candidates and instances on one problem. It looks for a model under assumptions that
 * keep the problem finite, and then for a refutation that needs none of them. */
#ifndef SOLVER_CEGQI_REFINE_LOOP_H
#define SOLVER_CEGQI_REFINE_LOOP_H

#include "solver/cegqi/refine/narrate.h"

enum { FIRST_WIDTH = 2 };

typedef enum {
  OUTCOME_MODEL, /* the problem's candidate is one */
  OUTCOME_REFUTED,
  OUTCOME_TOO_NARROW, /* neither, at this width */
  OUTCOME_STUCK,      /* the candidate could be neither confirmed nor excluded */
  OUTCOME_PAUSED,     /* by the budget */
} Outcome;

typedef enum {
  STAGE_INFINITE,    /* no overflow, and every sort infinite */
  STAGE_SMALL,       /* no overflow, and finite sorts small */
  STAGE_NO_OVERFLOW, /* for a few rounds */
  STAGE_ANYTHING,    /* likewise */
} Stage;

typedef struct {
  Problem *problem;
  Narrator narrator;
  Stage stage;
  uint32_t rounds_left;
  bool has_bound;      /* so the rounds end by themselves, in every stage, once nothing overflows */
  uint32_t steer_from; /* the round from which candidates are to be large */
  Literal doubted;     /* see Review */
} Loop;

Loop loop_make(Problem *problem, Trace trace);
Outcome loop_run(Loop *loop);

/* After a model: looks, without steering, for another in the same stage, in which the literal is
 * true too. */
Outcome loop_run_assuming(Loop *loop, Literal assumption);

#endif
