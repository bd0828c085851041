#include "unfold/denied.h"

#include "solver/sample/sample.h"
#include "unfold/attempt.h"

static const uint64_t EFFORT_SAMPLING = 10 * STEPS_PER_MILLISECOND;
static const uint64_t EFFORT_DEEPENING = 100 * STEPS_PER_MILLISECOND;
enum { DEEPEST_DENIED = 4096 };

static Model *sample_as_defined(Run *run, Entailment question) {
  Turn turn = turn_begin(run, PHASE_SAMPLE, EFFORT_SAMPLING);
  Solution found = sample_countermodel(&run->context, question.left, question.right);
  turn_end(run, turn);
  bool confirmed =
      found.answer == ANSWER_SAT && run_confirm(run, found.model, question) == TRUTH_YES;
  return confirmed ? found.model : NULL;
}

static Model *deepen_denied(Run *run, Entailment question, int depth) {
  Budget *budget = run->context.budget;
  Slice slice = budget_begin_slice(budget, EFFORT_DEEPENING);
  Model *model = NULL;
  while (model == NULL && depth < DEEPEST_DENIED && !budget_exhausted(budget)) {
    depth = 2 * depth + 2;
    Attempt attempt = attempt_begin(run, run->settings->engine, question, depth, RHS_DEPTH_FULL);
    while (!attempt.finished && !budget_exhausted(budget))
      attempt_step(&attempt);
    attempt_end(&attempt);
    model = attempt.model;
  }
  budget_end_slice(budget, slice);
  return model;
}

Model *refute_by_denied_calls(Run *run, Entailment entailment, int depth) {
  Depths depths = {depth, DEPTH_AS_DEFINED};
  if (!run_unfold(run, (Entailment){formula_true(), entailment.right}, depths).cut_positive)
    return NULL;
  Entailment question = {run_unfold(run, entailment, depths).entailment.left, entailment.right};
  Model *model = run_stopped(run) ? NULL : sample_as_defined(run, question);
  return model != NULL ? model : deepen_denied(run, question, depth);
}
