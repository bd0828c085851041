/* What the parts of the driver share while they work on one claim. */
#ifndef UNFOLD_RUN_H
#define UNFOLD_RUN_H

#include "solver/match/match.h"
#include "unfold/decide.h"
#include "unfold/unroll.h"

typedef struct {
  Context context;
  const Goal *goal;
  const Settings *settings;
  Outcome *outcome;
  Unroller unroller;
  Matcher *matcher;
} Run;

/* A stretch of one phase's work, under a limit of steps. */
typedef struct {
  Phase phase;
  double started;
  Slice slice;
} Turn;

Turn turn_begin(Run *run, Phase phase, uint64_t steps);
/* True if the turn was cut short, so that a longer one might get further. */
bool turn_end(Run *run, Turn turn);

static inline bool run_stopped(const Run *run) {
  return run->context.budget->stop != STOP_NONE;
}

static inline uint64_t run_steps(const Run *run) {
  return run->context.budget->steps;
}

/* left & !right */
Formula run_negate(Run *run, Entailment entailment);

/* The gate of every `invalid` and `sat`: gives the goal's remaining variables values, and asks the
 * evaluator whether the model satisfies left and not right. */
Truth run_confirm(Run *run, Model *model, Entailment entailment);

/* Both sides unfolded as for left & !right: `positive` is for the left side's plain calls. */
typedef struct {
  Entailment entailment;
  bool cut_positive;
  bool cut_negative;
} Unfolding;

Unfolding run_unfold(Run *run, Entailment entailment, Depths depths);
Unfolding run_unfold_equally(Run *run, Entailment entailment, int depth);

#endif
