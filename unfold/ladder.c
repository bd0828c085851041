#include "unfold/ladder.h"

/* Where deepening without a limit ends: unfoldings nest, and must stay well within the stack. */
enum { DEEPEST = 20000 };

Ladder ladder_begin(Run *run, Statement statement) {
  const Goal *goal = run->goal;
  const Settings *settings = run->settings;
  int last = settings->depth == DEPTH_UNLIMITED ? DEEPEST : settings->depth;
  Ladder ladder = {
      .run = run,
      .statements = statements_make(&run->context, goal),
      .statement = statement,
      /* A model of equal unfoldings need not be one of the definitions, so `sat` cannot use them.
       */
      .rhs_depth = goal->kind == GOAL_SATISFIABILITY ? RHS_DEPTH_FULL : settings->rhs_depth,
      .depth = goal->indexed ? 1 : 0,
      .last = goal->indexed ? goal_last_index(goal) : last,
      .deepest_holding = goal->indexed ? 0 : -1,
  };
  ladder.finished = ladder.depth > ladder.last;
  return ladder;
}

static void record_depth(Ladder *ladder) {
  Run *run = ladder->run;
  VEC_PUSH(run->context.store->arena, &run->outcome->depths, ladder->record);
}

/* False, with the ladder finished, if the statement for this depth cannot be had. */
static bool open_depth(Ladder *ladder) {
  Run *run = ladder->run;
  Progress progress = run->settings->progress;
  if (progress.report != NULL)
    progress.report(progress.listener, ladder->depth);
  ladder->record = (DepthRecord){.depth = ladder->depth, .result = DEPTH_HOLDS};
  ladder->depth_exhaustive = !run->goal->indexed;
  if (!run->goal->indexed)
    return true;
  Turn turn = turn_begin(run, PHASE_UNFOLD, STEPS_UNLIMITED);
  const Statement *statement = statements_at(&ladder->statements, ladder->depth);
  turn_end(run, turn);
  if (statement != NULL) {
    ladder->statement = *statement;
    return true;
  }
  ladder->record = (DepthRecord){ladder->depth, DEPTH_UNKNOWN, budget_now() - turn.started};
  record_depth(ladder);
  ladder->reason = statements_failure(&ladder->statements);
  ladder->finished = true;
  return false;
}

static void begin_attempt(Ladder *ladder) {
  Run *run = ladder->run;
  /* At each index, the recursive predicates of an indexed claim get the whole depth. */
  bool whole = run->goal->indexed && ladder->rhs_depth == RHS_DEPTH_FULL;
  ladder->attempt = attempt_begin(run, run->settings->engine, ladder->statement.parts[ladder->part],
                                  whole ? ladder->last : ladder->depth, ladder->rhs_depth);
  ladder->attempting = true;
}

/* Where a larger depth has every model of a smaller, its holding settles the open ones below. */
static void settle_below(Ladder *ladder) {
  Outcome *outcome = ladder->run->outcome;
  for (size_t i = outcome->depths.count; i > 0; i--) {
    if (outcome->depths.items[i - 1].result != DEPTH_UNKNOWN)
      break;
    outcome->depths.items[i - 1].result = DEPTH_HOLDS;
  }
}

static void close_depth(Ladder *ladder) {
  bool full = ladder->rhs_depth == RHS_DEPTH_FULL;
  bool indexed = ladder->run->goal->indexed;
  DepthResult result = ladder->record.result;
  if (result == DEPTH_HOLDS && full && !indexed)
    settle_below(ladder);
  if (result == DEPTH_HOLDS && !(full && indexed && ladder->deepest_holding + 1 < ladder->depth))
    ladder->deepest_holding = ladder->depth;
  record_depth(ladder);
  ladder->exhaustive = result == DEPTH_HOLDS && ladder->depth_exhaustive;
  /* Equal unfoldings report every depth, even where all are one formula. */
  bool settled = result == DEPTH_FAILS || ladder->depth_exhaustive;
  ladder->finished = ladder->depth == ladder->last || (full && settled) || ladder->exhaustive;
  ladder->part = 0;
  ladder->depth++;
}

static void close_attempt(Ladder *ladder) {
  Attempt *attempt = &ladder->attempt;
  attempt_end(attempt);
  ladder->attempting = false;
  ladder->depth_exhaustive &= attempt->exhaustive;
  ladder->settled_by = attempt->settled_by;
  if (attempt->result != DEPTH_HOLDS)
    ladder->record.result = attempt->result;
  if (attempt->result == DEPTH_UNKNOWN)
    ladder->reason = attempt->reason;
  bool decisive = ladder->rhs_depth == RHS_DEPTH_FULL || ladder->depth == ladder->last;
  if (attempt->result == DEPTH_FAILS && decisive) {
    ladder->model = attempt->model;
    ladder->model_depth = ladder->depth;
    ladder->refuted = attempt->claimed;
    ladder->refuted_bounded = attempt->bounded;
  }
  ladder->part++;
  if (attempt->result == DEPTH_FAILS || ladder->part == ladder->statement.count)
    close_depth(ladder);
}

void ladder_step(Ladder *ladder) {
  double started = budget_now();
  if (!ladder->attempting && ladder->part == 0 && !open_depth(ladder))
    return;
  if (!ladder->attempting)
    begin_attempt(ladder);
  if (!run_stopped(ladder->run))
    attempt_step(&ladder->attempt);
  ladder->record.seconds += budget_now() - started;
  if (ladder->attempt.finished)
    close_attempt(ladder);
}

void ladder_end(Ladder *ladder) {
  if (ladder->attempting)
    attempt_end(&ladder->attempt);
  if (ladder->attempting || ladder->part > 0) {
    ladder->record.result = DEPTH_UNKNOWN;
    record_depth(ladder);
  }
  ladder->attempting = false;
  ladder->part = 0;
}
