#include "unfold/provers.h"

#include "solver/sample/sample.h"
#include "unfold/segments/segments.h"

/* The fixed effort for a lemma, of which the first part goes without the lemmas before it. */
static const uint64_t EFFORT_ALONE = 100 * STEPS_PER_MILLISECOND;
static const uint64_t EFFORT_IN_ALL = 1000 * STEPS_PER_MILLISECOND;

/* Satisfiability has no bounded verdict to fall back on. */
static bool spends_all_time(const Run *run) {
  return run->settings->require_proof || run->goal->kind == GOAL_SATISFIABILITY;
}

static void begin_part(Provers *provers) {
  Run *run = provers->run;
  bool satisfiability = run->goal->kind == GOAL_SATISFIABILITY;
  provers->live[PROVER_SEGMENTS] = provers->live[PROVER_SUMMARIES] = true;
  provers->live[PROVER_INDUCTION] = true;
  provers->live[PROVER_SAMPLE] = satisfiability;
  provers->next = PROVER_SEGMENTS;
  provers->round = provers->spent = 0;
  provers->lemmas_offered = false;
  provers->allowance = EFFORT_ALONE;
}

Provers provers_begin(Run *run, Statement statement) {
  Provers provers = {.run = run, .statement = statement};
  begin_part(&provers);
  return provers;
}

static void drop_summaries(Provers *provers) {
  if (provers->summaries != NULL)
    summaries_free(provers->summaries);
  provers->summaries = NULL;
}

void provers_end(Provers *provers) {
  drop_summaries(provers);
  if (provers->induction != NULL)
    induction_free(provers->induction);
  provers->induction = NULL;
}

static Induction *induction_of(Provers *provers) {
  Run *run = provers->run;
  if (provers->induction == NULL)
    provers->induction = induction_new(&run->context, provers->statement.parts[provers->part],
                                       run->settings->want_proof);
  return provers->induction;
}

/* A decision procedure that needs a second turn is the best hope, so its turns grow fast. */
static uint64_t turn_length(const Provers *provers, Prover prover) {
  enum { MOST_ROUNDS = 16 };
  uint64_t round = provers->round < MOST_ROUNDS ? provers->round : MOST_ROUNDS;
  if (prover == PROVER_SEGMENTS || prover == PROVER_SUMMARIES)
    return (50 * STEPS_PER_MILLISECOND) << (2 * round);
  if (prover == PROVER_SAMPLE)
    return (STEPS_PER_MILLISECOND / 2) << round;
  /* The first turn is short, since a false claim is refuted right after it. */
  uint64_t length = round == 0 ? STEPS_PER_MILLISECOND / 2 : (2 * STEPS_PER_MILLISECOND) << round;
  uint64_t left = provers->allowance - provers->spent;
  return length < left ? length : left;
}

/* A left side without a model entails anything; its model refutes only `false`. */
static Finding decide_left_side(Provers *provers, Entailment goal, bool want_view) {
  if (provers->summaries == NULL)
    provers->summaries = summaries_new(&provers->run->context, goal.left, want_view);
  Finding finding = summaries_run(provers->summaries);
  if (finding.solution.answer == ANSWER_SAT && goal.right->kind != FORMULA_FALSE)
    return (Finding){0};
  return finding;
}

static Finding consult(Provers *provers, Prover prover) {
  const Context *context = &provers->run->context;
  Entailment goal = provers->statement.parts[provers->part];
  bool want_view = provers->run->settings->want_proof;
  switch (prover) {
  case PROVER_SEGMENTS:
    return segments_decide(context, goal, want_view);
  case PROVER_SUMMARIES:
    return decide_left_side(provers, goal, want_view);
  case PROVER_SAMPLE:
    return (Finding){.solution = sample_countermodel(context, goal.left, goal.right)};
  default:
    return induction_run(induction_of(provers));
  }
}

static void close_part(Provers *provers, const ProofView *proof) {
  if (proof != NULL)
    provers->views[provers->part] = *proof;
  provers_end(provers);
  provers->part++;
  provers->finished = provers->proved = provers->part == provers->statement.count;
  begin_part(provers);
}

/* True if that closed the part. */
static bool take_turn(Provers *provers, Prover prover) {
  static const Phase PHASES[PROVER_COUNT] = {[PROVER_SEGMENTS] = PHASE_SEGMENTS,
                                             [PROVER_SUMMARIES] = PHASE_SUMMARIES,
                                             [PROVER_SAMPLE] = PHASE_SAMPLE,
                                             [PROVER_INDUCTION] = PHASE_INDUCTION};
  Run *run = provers->run;
  Entailment goal = provers->statement.parts[provers->part];
  uint64_t before = run_steps(run);
  /* Against a real right side the summaries seldom help, so they get one short turn. */
  bool aside = prover == PROVER_SUMMARIES && goal.right->kind != FORMULA_FALSE;
  Turn turn =
      turn_begin(run, PHASES[prover], aside ? STEPS_PER_MILLISECOND : turn_length(provers, prover));
  Finding finding = consult(provers, prover);
  provers->live[prover] = turn_end(run, turn) && !aside;
  if (!provers->live[PROVER_SUMMARIES] || finding.solution.answer != ANSWER_UNKNOWN)
    drop_summaries(provers);
  provers->spent += run_steps(run) - before;
  if (finding.solution.answer == ANSWER_UNSAT) {
    close_part(provers, finding.proof);
    return true;
  }
  if (finding.solution.answer == ANSWER_SAT &&
      run_confirm(run, finding.solution.model, goal) == TRUTH_YES) {
    provers->model = finding.solution.model;
    provers->finished = true;
  }
  return false;
}

static bool out_of_effort(const Provers *provers) {
  bool any_live = false;
  for (int prover = 0; prover < PROVER_COUNT; prover++)
    any_live |= provers->live[prover];
  return !any_live || provers->spent >= provers->allowance;
}

bool provers_deciding(const Provers *provers) {
  return provers->round > 0 && (provers->live[PROVER_SEGMENTS] || provers->live[PROVER_SUMMARIES]);
}

static void offer_lemmas(Provers *provers) {
  Run *run = provers->run;
  LemmaSource source = run->settings->lemmas;
  if (!provers->asked_for_lemmas && source.fetch != NULL)
    provers->lemmas = source.fetch(source.source, run->context.store->arena, run->context.budget);
  provers->asked_for_lemmas = provers->lemmas_offered = true;
  if (provers->lemmas.count > 0) {
    Turn turn = turn_begin(run, PHASE_INDUCTION, STEPS_UNLIMITED);
    induction_add_lemmas(induction_of(provers), provers->lemmas);
    turn_end(run, turn);
    provers->live[PROVER_INDUCTION] = true;
  }
  provers->allowance = spends_all_time(run) ? STEPS_UNLIMITED : EFFORT_IN_ALL;
}

void provers_step(Provers *provers) {
  if (out_of_effort(provers)) {
    if (provers->lemmas_offered)
      provers->finished = true;
    else
      offer_lemmas(provers);
    return;
  }
  if (provers->live[provers->next] && take_turn(provers, provers->next))
    return;
  provers->next = (Prover)((provers->next + 1) % PROVER_COUNT);
  provers->round += provers->next == 0;
}

const ProofView *provers_proof(Provers *provers) {
  Arena *arena = provers->run->context.store->arena;
  for (size_t i = 0; i < provers->statement.count; i++)
    if (provers->views[i].statement == NULL)
      return NULL;
  const ProofView *parts =
      arena_copy(arena, provers->views, provers->statement.count, sizeof(ProofView));
  if (provers->statement.count == 1)
    return parts;
  const ProofView both = {"the two sides are equivalent", "both directions", parts, 2};
  return arena_copy(arena, &both, 1, sizeof both);
}
