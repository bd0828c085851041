#include "solver/cegqi/refine/loop.h"

#include "solver/cegqi/refine/refine.h"
#include "solver/cegqi/refine/steer.h"

/* An infinite model is looked for at this width before a finite one is accepted. */
enum { PATIENT_WIDTH = 8, ROUNDS_PER_WIDTH = 16, UNSTEERED_ROUNDS = 16 };

Loop loop_make(Problem *problem, Trace trace) {
  return (Loop){.problem = problem,
                .narrator = narrator_make(problem, trace),
                .steer_from = UNSTEERED_ROUNDS};
}

/* False where the universes are given. */
static bool chooses_universes(const Problem *problem) {
  return problem->small != LITERAL_TRUE;
}

static LiteralVec assumptions_of(const Loop *loop, Arena *arena) {
  const Problem *problem = loop->problem;
  LiteralVec literals = {0};
  if (loop->stage != STAGE_ANYTHING)
    VEC_PUSH(arena, &literals, problem->no_overflow);
  if (loop->stage == STAGE_SMALL)
    VEC_PUSH(arena, &literals, problem->small);
  if (loop->stage == STAGE_INFINITE && chooses_universes(problem))
    for (size_t i = 0; i < problem->universes.count; i++)
      VEC_PUSH(arena, &literals, -problem->universes.items[i].finite);
  return literals;
}

static bool overflows(const Problem *problem) {
  for (size_t i = 0; i < problem->overflows.count; i++)
    if (sat_value(&problem->sat, problem->overflows.items[i]))
      return true;
  return false;
}

/* True if the round ends the loop. */
static bool play_round(Loop *loop, Literal assumption, Outcome *outcome) {
  Problem *problem = loop->problem;
  arena_release(&problem->scratch, (ArenaMark){0});
  if (loop->stage == STAGE_SMALL || !chooses_universes(problem))
    problem_confine(problem);
  LiteralVec assumptions = assumptions_of(loop, &problem->scratch);
  VEC_PUSH(&problem->scratch, &assumptions, assumption);
  Answer answer = problem->round >= loop->steer_from && assumption == LITERAL_TRUE
                      ? steer_solve(problem, assumptions)
                      : sat_solve(&problem->sat, assumptions.items, assumptions.count);
  *outcome = answer == ANSWER_UNSAT ? OUTCOME_REFUTED : OUTCOME_PAUSED;
  if (answer != ANSWER_SAT)
    return true;
  Truth consistent = theory_check(&problem->theory, &problem->scratch);
  if (consistent != TRUTH_YES || !problem_check_heaps(problem))
    return consistent == TRUTH_UNKNOWN;
  steer_note(problem);
  Review review = refine(problem, &loop->narrator);
  if (budget_exhausted(problem->context->budget))
    return true;
  loop->doubted = review.doubted;
  if (loop->stage >= STAGE_NO_OVERFLOW && (review.flawed || overflows(problem))) {
    *outcome = OUTCOME_TOO_NARROW;
    const bool will_end = loop->has_bound && problem->overflows.count == 0;
    return !review.progressed || (!will_end && loop->rounds_left-- == 0);
  }
  *outcome = review.flawed ? OUTCOME_STUCK : OUTCOME_MODEL;
  return !review.flawed || !review.progressed;
}

Outcome loop_run_assuming(Loop *loop, Literal assumption) {
  Outcome outcome = OUTCOME_PAUSED;
  while (!play_round(loop, assumption, &outcome))
    continue;
  return outcome;
}

static bool used_assumptions(Loop *loop) {
  LiteralVec assumptions = assumptions_of(loop, &loop->problem->scratch);
  for (size_t i = 0; i < assumptions.count; i++)
    if (sat_failed(&loop->problem->sat, assumptions.items[i]))
      return true;
  return false;
}

static Stage next_stage(const Loop *loop) {
  const Problem *problem = loop->problem;
  if (loop->stage != STAGE_INFINITE)
    return loop->stage + 1;
  bool may_be_wider =
      problem->width < PATIENT_WIDTH && sat_failed(&problem->sat, problem->no_overflow);
  return chooses_universes(problem) && !may_be_wider ? STAGE_SMALL : STAGE_ANYTHING;
}

Outcome loop_run(Loop *loop) {
  for (;;) {
    Outcome outcome = loop_run_assuming(loop, LITERAL_TRUE);
    if (outcome != OUTCOME_REFUTED || !used_assumptions(loop))
      return outcome;
    loop->stage = next_stage(loop);
    loop->rounds_left = ROUNDS_PER_WIDTH * loop->problem->width;
  }
}
