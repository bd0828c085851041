#include "unfold/attempt.h"

#include "solver/sample/sample.h"

enum { DEEPEST_RIGHT_SIDE = 1 << 14, LONGEST_DOUBLING = 12 };

Attempt attempt_begin(Run *run, Engine engine, Entailment entailment, int depth,
                      RhsDepth rhs_depth) {
  bool same = rhs_depth == RHS_DEPTH_SAME;
  bool shortcuts = engine == ENGINE_AUTO || engine == ENGINE_BSR;
  Unfolding unfolding = same ? run_unfold_equally(run, entailment, depth)
                             : run_unfold(run, entailment, (Depths){depth, DEPTH_AS_DEFINED});
  Attempt attempt = {
      .run = run,
      .engine = engine,
      .claimed = same ? unfolding.entailment : entailment,
      .bounded = unfolding.entailment,
      .depths = {depth, depth},
      .exhaustive = !unfolding.cut_positive && !(same && unfolding.cut_negative),
      .live =
          {[METHOD_MATCH] = shortcuts, [METHOD_SAMPLE] = shortcuts, [METHOD_INSTANTIATE] = true},
  };
  if (shortcuts) {
    Turn turn = turn_begin(run, PHASE_NORMALISE, STEPS_UNLIMITED);
    matcher_prepare(run->matcher, attempt.bounded.left, attempt.bounded.right);
    turn_end(run, turn);
  }
  return attempt;
}

void attempt_end(Attempt *attempt) {
  if (attempt->cegqi != NULL)
    cegqi_free(attempt->cegqi);
  attempt->cegqi = NULL;
}

static void finish(Attempt *attempt, Method method, DepthResult result) {
  attempt->finished = true;
  attempt->result = result;
  attempt->settled_by = method;
}

/* Turns double in length. The sampler starts afresh each time, and finds little late. */
static uint64_t turn_length(const Attempt *attempt, Method method) {
  static const uint64_t FIRST[METHOD_COUNT] = {[METHOD_MATCH] = 2 * STEPS_PER_MILLISECOND,
                                               [METHOD_SAMPLE] = STEPS_PER_MILLISECOND / 2,
                                               [METHOD_INSTANTIATE] = STEPS_PER_MILLISECOND};
  return FIRST[method] << (attempt->round < LONGEST_DOUBLING ? attempt->round : LONGEST_DOUBLING);
}

/* The unfolded question implies the claimed one, so either may confirm a model. */
static Truth accept_model(Attempt *attempt, Method method, Model *model) {
  Truth truth = run_confirm(attempt->run, model, attempt->claimed);
  if (truth == TRUTH_UNKNOWN && run_confirm(attempt->run, model, attempt->bounded) == TRUTH_YES)
    truth = TRUTH_YES;
  if (truth == TRUTH_YES) {
    attempt->model = model;
    finish(attempt, method, DEPTH_FAILS);
  }
  return truth;
}

static void step_match(Attempt *attempt) {
  Run *run = attempt->run;
  Turn turn = turn_begin(run, PHASE_MATCH, turn_length(attempt, METHOD_MATCH));
  bool proved = matcher_prove(run->matcher, attempt->bounded.left, attempt->bounded.right);
  attempt->live[METHOD_MATCH] = turn_end(run, turn);
  if (proved)
    finish(attempt, METHOD_MATCH, DEPTH_HOLDS);
}

static void step_sample(Attempt *attempt) {
  Run *run = attempt->run;
  Turn turn = turn_begin(run, PHASE_SAMPLE, turn_length(attempt, METHOD_SAMPLE));
  Solution found =
      sample_countermodel(&run->context, attempt->bounded.left, attempt->bounded.right);
  attempt->live[METHOD_SAMPLE] = turn_end(run, turn) && attempt->round < LONGEST_DOUBLING;
  if (found.answer == ANSWER_SAT)
    accept_model(attempt, METHOD_SAMPLE, found.model);
}

static Solution instantiate(Attempt *attempt, Entailment unfolded) {
  Run *run = attempt->run;
  Trace trace = run->settings->trace;
  if (attempt->engine == ENGINE_MANUAL)
    return cegqi_manual(&run->context, unfolded.left, unfolded.right, trace);
  if (attempt->cegqi == NULL)
    attempt->cegqi = cegqi_new(&run->context, run_negate(run, unfolded), trace);
  return cegqi_run(attempt->cegqi);
}

static bool deepen_right_side(Attempt *attempt, int32_t limit) {
  if (attempt->depths.negative >= limit)
    return false;
  attempt->depths.negative = attempt->depths.negative == 0 ? 1 : 2 * attempt->depths.negative;
  attempt_end(attempt);
  return true;
}

/* A shallower right side only adds models, so unsat stands. A model may be an effect of the cut:
 * if the definitions reject it, the right side is deepened. */
static void step_instantiate(Attempt *attempt) {
  Run *run = attempt->run;
  bool manual = attempt->engine == ENGINE_MANUAL;
  bool alone = manual || attempt->engine == ENGINE_CEGQI;
  Unfolding unfolding = run_unfold(run, attempt->claimed, attempt->depths);
  if (run_stopped(run))
    return;
  Turn turn = turn_begin(run, PHASE_INSTANTIATE,
                         alone ? STEPS_UNLIMITED : turn_length(attempt, METHOD_INSTANTIATE));
  Solution found = instantiate(attempt, unfolding.entailment);
  bool live = turn_end(run, turn);
  if (found.answer == ANSWER_UNSAT) {
    finish(attempt, METHOD_INSTANTIATE, DEPTH_HOLDS);
  } else if (found.answer == ANSWER_SAT) {
    Truth truth = accept_model(attempt, METHOD_INSTANTIATE, found.model);
    live = truth == TRUTH_NO && unfolding.cut_negative &&
           deepen_right_side(attempt, DEEPEST_RIGHT_SIDE);
    attempt->reason = "the evaluator could not confirm a candidate model";
  } else if (!live) {
    live = manual && unfolding.cut_negative &&
           deepen_right_side(attempt, 2 * attempt->depths.positive + 1);
    attempt->reason = found.reason;
  }
  attempt->live[METHOD_INSTANTIATE] = live;
}

void attempt_step(Attempt *attempt) {
  static void (*const STEPS[METHOD_COUNT])(Attempt *) = {[METHOD_MATCH] = step_match,
                                                         [METHOD_SAMPLE] = step_sample,
                                                         [METHOD_INSTANTIATE] = step_instantiate};
  if (attempt->live[attempt->next])
    STEPS[attempt->next](attempt);
  attempt->next = (Method)((attempt->next + 1) % METHOD_COUNT);
  attempt->round += attempt->next == 0;
  bool any_live = false;
  for (int method = 0; method < METHOD_COUNT; method++)
    any_live |= attempt->live[method];
  attempt->finished |= !any_live;
}
