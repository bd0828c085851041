#include "unfold/decide.h"

#include "solver/arith/arith.h"
#include "solver/formula/render.h"
#include "solver/sample/sample.h"
#include "unfold/callgraph.h"
#include "unfold/denied.h"
#include "unfold/ladder.h"
#include "unfold/provers.h"

static const uint64_t EFFORT_ASIDE = 20 * STEPS_PER_MILLISECOND;
static const uint64_t EFFORT_FOR_DEPTHS = 1000 * STEPS_PER_MILLISECOND;

/* A & !B & !C has a model exactly when A does not entail B \/ C. */
static Entailment as_entailment(Store *store, Formula formula) {
  FormulaVec left = {0};
  FormulaVec right = {0};
  FormulaList conjuncts = formula_parts(&formula, FORMULA_AND);
  for (size_t i = 0; i < conjuncts.count; i++) {
    Formula conjunct = conjuncts.items[i];
    if (conjunct->kind == FORMULA_NOT && !formula_is_pure(conjunct))
      VEC_PUSH(store->arena, &right, conjunct->operands.items[0]);
    else
      VEC_PUSH(store->arena, &left, conjunct);
  }
  return (Entailment){formula_and(store, formula_list(&left)),
                      formula_or(store, formula_list(&right))};
}

static Statement statement_of(Run *run) {
  const Goal *goal = run->goal;
  if (goal->indexed)
    return (Statement){0};
  Statement statement = goal->statements[0];
  if (goal->kind == GOAL_SATISFIABILITY)
    statement.parts[0] = as_entailment(run->context.store, statement.parts[0].left);
  return statement;
}

static bool needs_provers(const Run *run, const Ladder *ladder) {
  bool recursive = false;
  for (size_t i = 0; i < ladder->statement.count; i++)
    recursive |= callgraph_reaches_recursion(ladder->statement.parts[i].left) ||
                 callgraph_reaches_recursion(ladder->statement.parts[i].right);
  return recursive && run->settings->engine == ENGINE_AUTO && ladder->rhs_depth == RHS_DEPTH_FULL;
}

static bool is_settled(const Ladder *ladder, const Provers *provers) {
  return ladder->model != NULL || ladder->exhaustive || provers->proved || provers->model != NULL;
}

/* The two searches share the steps, so neither starves. Deepening without a limit finds less and
 * less, and yields most of its share. */
static void race(Run *run, Ladder *ladder, Provers *provers) {
  const Settings *settings = run->settings;
  uint64_t climbed = 0;
  uint64_t proving = 0;
  while (!run_stopped(run) && !is_settled(ladder, provers)) {
    bool can_climb =
        !ladder->finished && !(settings->proof_only && provers->finished && climbed > EFFORT_ASIDE);
    bool can_prove = !provers->finished;
    if (!can_climb && !can_prove)
      break;
    uint64_t weight = settings->depth != DEPTH_UNLIMITED ? 1 : provers_deciding(provers) ? 32 : 4;
    bool climbs = can_climb && (!can_prove || weight * climbed < proving);
    uint64_t before = run_steps(run);
    if (climbs)
      ladder_step(ladder);
    else
      provers_step(provers);
    *(climbs ? &climbed : &proving) += run_steps(run) - before;
  }
}

static void climb_on(Run *run, Ladder *ladder, uint64_t effort) {
  uint64_t until = run_steps(run) + effort;
  while (!run_stopped(run) && !ladder->finished && run_steps(run) < until)
    ladder_step(ladder);
}

/* The least depth, from `first` on, at which the model is one; -1 if a short search finds none. */
static int depth_of_model(Run *run, Model *model, Entailment entailment, int first) {
  enum { MOST_CELLS = 256, MOST_DEPTHS = 256 };
  Slice slice = budget_begin_slice(run->context.budget, EFFORT_ASIDE / 10);
  Model plain = *model;
  plain.derivation = NULL;
  Truth truth = model->cells.count <= MOST_CELLS ? TRUTH_NO : TRUTH_UNKNOWN;
  int depth = first - 1;
  while (truth == TRUTH_NO && depth < first + MOST_DEPTHS) {
    Unfolding unfolding = run_unfold(run, entailment, (Depths){++depth, DEPTH_AS_DEFINED});
    truth = run_confirm(run, &plain, unfolding.entailment);
  }
  budget_end_slice(run->context.budget, slice);
  return truth == TRUTH_YES ? depth : -1;
}

static void conclude_refuted(Run *run, const Model *model, Entailment refuted, int depth) {
  Outcome *outcome = run->outcome;
  outcome->verdict = run->goal->kind == GOAL_SATISFIABILITY ? VERDICT_SAT : VERDICT_INVALID;
  outcome->model = model;
  outcome->refuted = refuted;
  outcome->depth = depth;
}

static Model *least_model(Run *run, const Ladder *ladder) {
  if (run->settings->depth == DEPTH_UNLIMITED || run->settings->proof_only)
    return ladder->model;
  Turn turn = turn_begin(run, PHASE_SAMPLE, EFFORT_ASIDE);
  Model *model = sample_shrink(&run->context, ladder->refuted_bounded.left,
                               ladder->refuted_bounded.right, ladder->model);
  turn_end(run, turn);
  bool better = model != ladder->model && run_confirm(run, model, ladder->refuted) == TRUTH_YES;
  return better ? model : ladder->model;
}

/* Lists the depths that were not reached: they hold if there is a proof. */
static void complete_depths(Run *run, const Ladder *ladder, DepthResult result) {
  Outcome *outcome = run->outcome;
  for (size_t i = 0; result == DEPTH_HOLDS && i < outcome->depths.count; i++)
    outcome->depths.items[i].result = DEPTH_HOLDS;
  if (run->settings->depth == DEPTH_UNLIMITED)
    return;
  int first = (int)outcome->depths.count + (run->goal->indexed ? 1 : 0);
  for (int depth = first; depth <= ladder->last; depth++)
    VEC_PUSH(run->context.store->arena, &outcome->depths, (DepthRecord){depth, result, 0});
}

static const ProofView *view_of_exhaustion(Run *run, const Ladder *ladder) {
  Arena *arena = run->context.store->arena;
  Namer namer = namer_make(arena);
  Entailment claim = ladder->statement.parts[0];
  const char *left = render_formula(&namer, claim.left);
  const ProofView view = {
      .statement = arena_format(arena, "%s %s %s", left, ladder->statement.count > 1 ? "<=>" : "|=",
                                render_formula(&namer, claim.right)),
      .rule = ladder->settled_by == METHOD_MATCH ? "no induction needed: decided by matching"
                                                 : "no induction needed: decided by instantiation"};
  return arena_copy(arena, &view, 1, sizeof view);
}

static void conclude_proved(Run *run, const Ladder *ladder, Provers *provers) {
  Outcome *outcome = run->outcome;
  outcome->verdict = run->goal->kind == GOAL_SATISFIABILITY ? VERDICT_UNSAT : VERDICT_VALID;
  outcome->depth = run->settings->depth == DEPTH_UNLIMITED ? ladder->deepest_holding : ladder->last;
  complete_depths(run, ladder, DEPTH_HOLDS);
  if (run->settings->want_proof)
    outcome->proof = provers->proved ? provers_proof(provers) : view_of_exhaustion(run, ladder);
}

/* Makes `depth` the last one listed, and the one that fails. */
static void fail_from(Run *run, int depth) {
  Outcome *outcome = run->outcome;
  while (outcome->depths.count > 0 &&
         outcome->depths.items[outcome->depths.count - 1].depth > depth)
    outcome->depths.count--;
  if (outcome->depths.count > 0)
    outcome->depths.items[outcome->depths.count - 1].result = DEPTH_FAILS;
}

static bool refute_statement(Run *run, const Statement *statement, int index, int last) {
  for (size_t i = 0; i < statement->count && !run_stopped(run); i++) {
    Entailment part = statement->parts[i];
    Model *model = refute_by_denied_calls(run, part, last);
    if (model == NULL)
      continue;
    int depth = run->goal->indexed
                    ? index
                    : depth_of_model(run, model, (Entailment){part.left, formula_false()}, 0);
    conclude_refuted(run, model, part, depth < 0 ? last : depth);
    fail_from(run, run->outcome->depth);
    return true;
  }
  return false;
}

/* The last look at a claim that is about to be called bounded. */
static bool refuted_after_all(Run *run, Ladder *ladder) {
  const Goal *goal = run->goal;
  if (ladder->rhs_depth != RHS_DEPTH_FULL || run->settings->proof_only)
    return false;
  for (int index = 1; index <= goal_last_index(goal); index++) {
    const Statement *statement = statements_at(&ladder->statements, index);
    if (statement != NULL && refute_statement(run, statement, index, ladder->last))
      return true;
  }
  return false;
}

static void conclude_open(Run *run, Ladder *ladder) {
  Outcome *outcome = run->outcome;
  bool holds = ladder->deepest_holding == ladder->last;
  outcome->depth = ladder->deepest_holding;
  if (holds && run->goal->kind == GOAL_ENTAILMENT) {
    if (!refuted_after_all(run, ladder))
      outcome->verdict = VERDICT_BOUNDED;
    return;
  }
  if (ladder->rhs_depth == RHS_DEPTH_SAME)
    complete_depths(run, ladder, DEPTH_UNKNOWN);
  if (run_stopped(run))
    outcome->reason = budget_reason(run->context.budget);
  else if (holds)
    outcome->reason = "no model up to the depth, and no proof that there is none beyond";
  else
    outcome->reason = ladder->reason != NULL ? ladder->reason : "no method applies";
}

static void conclude(Run *run, Ladder *ladder, Provers *provers) {
  const Settings *settings = run->settings;
  bool limited = settings->depth != DEPTH_UNLIMITED && !settings->proof_only;
  /* A decision procedure's model need not be the shallowest. */
  if (limited && provers->model != NULL)
    climb_on(run, ladder, EFFORT_FOR_DEPTHS);
  if (limited && provers->proved && settings->want_depths)
    climb_on(run, ladder, EFFORT_FOR_DEPTHS);
  ladder_end(ladder);
  if (ladder->model != NULL) {
    conclude_refuted(run, least_model(run, ladder), ladder->refuted, ladder->model_depth);
  } else if (provers->model != NULL) {
    Entailment refuted = provers->statement.parts[provers->part];
    conclude_refuted(run, provers->model, refuted,
                     depth_of_model(run, provers->model, refuted, ladder->deepest_holding + 1));
  } else if (provers->proved || ladder->exhaustive) {
    conclude_proved(run, ladder, provers);
  } else {
    conclude_open(run, ladder);
  }
}

static bool has_no_model(Run *run, Formula formula, int depth) {
  Entailment absurd = {formula, formula_false()};
  Formula unfolded = run_unfold(run, absurd, (Depths){depth, DEPTH_AS_DEFINED}).entailment.left;
  Turn turn = turn_begin(run, PHASE_SAMPLE, STEPS_PER_MILLISECOND);
  Answer answer = sample_countermodel(&run->context, unfolded, formula_false()).answer;
  turn_end(run, turn);
  if (answer == ANSWER_SAT)
    return false;
  uint64_t until = run_steps(run) + EFFORT_ASIDE;
  Attempt attempt = attempt_begin(run, ENGINE_BSR, absurd, depth, RHS_DEPTH_FULL);
  while (!attempt.finished && !run_stopped(run) && run_steps(run) < until)
    attempt_step(&attempt);
  attempt_end(&attempt);
  return attempt.result == DEPTH_HOLDS;
}

static bool is_vacuous(Run *run, Ladder *ladder) {
  const Goal *goal = run->goal;
  Verdict verdict = run->outcome->verdict;
  if ((verdict != VERDICT_VALID && verdict != VERDICT_BOUNDED) || run->settings->proof_only ||
      run->settings->depth == DEPTH_UNLIMITED)
    return false;
  for (int index = 1; index <= goal_last_index(goal); index++) {
    const Statement *statement = statements_at(&ladder->statements, index);
    if (statement == NULL || !has_no_model(run, statement->parts[0].left, run->settings->depth))
      return false;
  }
  return goal->statement_count > 0;
}

Outcome decide(Store *store, Budget *budget, const Goal *goal, const Settings *settings) {
  Outcome outcome = {.depth = -1};
  Run run = {.context = {store, budget, &goal->domain, arith_new(budget)},
             .goal = goal,
             .settings = settings,
             .outcome = &outcome,
             .unroller = unroller_make(store)};
  run.matcher = matcher_new(&run.context);
  Ladder ladder = ladder_begin(&run, statement_of(&run));
  Provers provers = provers_begin(&run, ladder.statement);
  provers.finished = !needs_provers(&run, &ladder);
  race(&run, &ladder, &provers);
  provers_end(&provers);
  conclude(&run, &ladder, &provers);
  /* The question for the warning is none of the listener's business. */
  Settings quiet = *settings;
  quiet.trace = (Trace){0};
  run.settings = &quiet;
  outcome.vacuous = is_vacuous(&run, &ladder);
  matcher_free(run.matcher);
  arith_free(run.context.arith);
  return outcome;
}
