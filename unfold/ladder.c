#include "unfold/ladder.h"

/* Where deepening without a limit ends: unfoldings nest, and must stay well within the stack. */
enum { DEEPEST = 20000 };

Ladder ladder_begin(Run *run, Statement statement) {
  const Goal *goal = run->goal;
  const Settings *settings = run->settings;
  int last = settings->depth == DEPTH_UNLIMITED ? DEEPEST : settings->depth;
  Ladder ladder = {
      .run = run,
      .statement = statement,
      /* A model of equal unfoldings need not be one of the definitions, so `sat` cannot use them.
       */
      .rhs_depth = goal->kind == GOAL_SATISFIABILITY ? RHS_DEPTH_FULL : settings->rhs_depth,
      .depth = goal->indexed ? 1 : 0,
      .last = goal->indexed ? (int)goal->statement_count : last,
      .deepest_holding = goal->indexed ? 0 : -1,
  };
  ladder.finished = ladder.depth > ladder.last;
  return ladder;
}

static const Statement *statement_in_hand(const Ladder *ladder) {
  const Goal *goal = ladder->run->goal;
  return goal->indexed ? &goal->statements[ladder->depth - 1] : &ladder->statement;
}

static void begin_attempt(Ladder *ladder) {
  Run *run = ladder->run;
  if (ladder->part == 0) {
    Progress progress = run->settings->progress;
    if (progress.report != NULL)
      progress.report(progress.listener, ladder->depth);
    ladder->record = (DepthRecord){.depth = ladder->depth, .result = DEPTH_HOLDS};
    ladder->depth_exhaustive = !run->goal->indexed;
  }
  /* At each index, the recursive predicates of an indexed claim get the whole depth. */
  bool whole = run->goal->indexed && ladder->rhs_depth == RHS_DEPTH_FULL;
  ladder->attempt =
      attempt_begin(run, run->settings->engine, statement_in_hand(ladder)->parts[ladder->part],
                    whole ? ladder->last : ladder->depth, ladder->rhs_depth);
  ladder->attempting = true;
}

static void record_depth(Ladder *ladder) {
  Run *run = ladder->run;
  VEC_PUSH(run->context.store->arena, &run->outcome->depths, ladder->record);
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
  if (attempt->result == DEPTH_FAILS || ladder->part == statement_in_hand(ladder)->count)
    close_depth(ladder);
}

void ladder_step(Ladder *ladder) {
  double started = budget_now();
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
