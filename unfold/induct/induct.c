/* The order of work: rounds of growing effort on the goal, with lemma discovery between them. */
#include "unfold/induct/induct.h"

#include "unfold/induct/discovery.h"
#include "unfold/induct/view.h"

typedef enum { WORK_NONE, WORK_RELATE, WORK_REVERSE, WORK_RETRY } Preparation;

typedef struct {
  Preparation before;
  Effort effort;
  size_t match_limit;
  uint64_t milliseconds; /* of steps, so that a hopeless round does not starve the next */
} Round;

static const Round ROUNDS[] = {
    {WORK_NONE, {1, 0, false}, 400, 2},      {WORK_RELATE, {1, 0, false}, 1000, 10},
    {WORK_REVERSE, {2, 0, false}, 1000, 10}, {WORK_NONE, {1, 0, true}, 1000, 300},
    {WORK_NONE, {2, 1, true}, 1000, 300},    {WORK_RETRY, {4, 0, false}, 2000, 200},
    {WORK_NONE, {3, 2, true}, 2000, 1000},   {WORK_RETRY, {8, 0, false}, 20000, 1000},
    {WORK_RETRY, {4, 3, true}, 5000, 2000},  {WORK_NONE, {6, 4, true}, 20000, 4000},
};
enum { ROUND_COUNT = sizeof ROUNDS / sizeof *ROUNDS, MOST_PASSES = 8 };

struct Induction {
  Prover prover;
  Entailment goal;
  bool want_view;
  bool read;
  TheoremVec roots;
  VEC(Lemma) lemmas;
  size_t lemmas_read;
  Discovery discovery;
  bool tested; /* small models did not refute the goal */
  size_t round;
  bool prepared;  /* for this round */
  unsigned pass;  /* each pass through the rounds has four times the steps of the last */
  bool cut_short; /* some round of this pass ran out of steps */
  const char *hopeless;
};

Induction *induction_new(const Context *context, Entailment goal, bool want_view) {
  Induction *induction = ARENA_NEW(context->store->arena, Induction, 1);
  induction->prover = (Prover){
      .theory = theory_make(context, goal), .steps = arena_make(context->budget), .epoch = 1};
  induction->goal = goal;
  induction->want_view = want_view;
  return induction;
}

void induction_free(Induction *induction) {
  if (induction != NULL)
    prover_free(&induction->prover);
}

void induction_add_lemmas(Induction *induction, LemmaList lemmas) {
  for (size_t i = 0; i < lemmas.count; i++)
    VEC_PUSH(&induction->prover.theory.arena, &induction->lemmas, lemmas.items[i]);
}

static bool read_goal(Induction *induction) {
  Theory *theory = &induction->prover.theory;
  const SequentList *sequents = reader_sequents(&theory->reader, induction->goal);
  if (sequents == NULL)
    return false;
  for (size_t i = induction->roots.count; i < sequents->count; i++)
    VEC_PUSH(&theory->arena, &induction->roots, theorem_import(theory, &sequents->items[i]));
  if (!prover_load(&induction->prover))
    return false;
  induction->discovery = discovery_make(&induction->prover, &induction->roots);
  return induction->read = true;
}

/* New lemmas may make short work of what was hard, so the rounds start again. */
static bool read_lemmas(Induction *induction) {
  Prover *prover = &induction->prover;
  for (; induction->lemmas_read < induction->lemmas.count; induction->lemmas_read++) {
    const Lemma *lemma = &induction->lemmas.items[induction->lemmas_read];
    if (!prover_accept(prover, arena_copy(&prover->theory.arena, lemma, 1, sizeof *lemma)))
      return false;
    induction->round = 0;
    induction->hopeless = NULL;
    prover->epoch++;
  }
  return prover_load(prover);
}

static bool seems_false(Induction *induction) {
  Prover *prover = &induction->prover;
  ArenaMark mark = arena_mark(&prover->theory.scratch);
  Slice slice = budget_begin_slice(prover->theory.context.budget, 2 * STEPS_PER_MILLISECOND);
  bool refuted = false;
  for (size_t i = 0; !refuted && i < induction->roots.count; i++) {
    const Theorem *root = induction->roots.items[i];
    refuted = root->proof == NULL && !root->left.partial &&
              trial_of_claim(prover, state_initial(&prover->theory, root), root) == TRIAL_REFUTED;
  }
  refuted &= !budget_exhausted(prover->theory.context.budget);
  budget_end_slice(prover->theory.context.budget, slice);
  arena_release(&prover->theory.scratch, mark);
  return refuted;
}

static bool prepare(Induction *induction, const Round *round, uint64_t steps) {
  Prover *prover = &induction->prover;
  switch (round->before) {
  case WORK_RELATE:
    if (!induction->tested && induction->lemmas.count == 0 && seems_false(induction)) {
      induction->hopeless = "a small unfolding of the left side does not match the right";
      return false;
    }
    induction->tested = true;
    return discovery_relate(prover, &induction->discovery);
  case WORK_REVERSE:
    return discovery_reverse(prover, &induction->discovery);
  case WORK_RETRY:
    return discovery_prove(prover, &induction->discovery,
                           (Effort){2 + round->effort.nesting, 1 + round->effort.nesting, true},
                           steps / 8);
  case WORK_NONE:
    break;
  }
  return true;
}

static void next_round(Induction *induction) {
  induction->prepared = false;
  induction->prover.epoch++;
  if (++induction->round < ROUND_COUNT)
    return;
  if (!induction->cut_short || ++induction->pass == MOST_PASSES)
    induction->hopeless = "no inductive proof found";
  induction->round = 0;
  induction->cut_short = false;
}

/* True if every root now has a proof. */
static bool play_round(Induction *induction) {
  Prover *prover = &induction->prover;
  Budget *budget = prover->theory.context.budget;
  const Round *round = &ROUNDS[induction->round];
  uint64_t steps = round->milliseconds * STEPS_PER_MILLISECOND << 2 * induction->pass;
  prover->match_limit = round->match_limit;
  if (!induction->prepared && !prepare(induction, round, steps))
    return false;
  induction->prepared = true;
  bool proved = true;
  for (size_t i = 0; proved && i < induction->roots.count; i++) {
    Theorem *root = induction->roots.items[i];
    Slice slice = budget_begin_slice(budget, steps);
    proved = root->proof != NULL || prove(prover, root, round->effort, DROP_NONE);
    induction->cut_short |= budget_exhausted(budget);
    budget_end_slice(budget, slice);
  }
  if (!proved && !budget_exhausted(budget))
    next_round(induction);
  return proved;
}

static Finding unknown(const char *reason) {
  return (Finding){.solution = {.answer = ANSWER_UNKNOWN, .reason = reason}};
}

static Finding certify(Induction *induction) {
  Theory *theory = &induction->prover.theory;
  Certificate certificate = export_certificate(theory, &induction->roots);
  Transcript transcript = {.store = theory->context.store};
  const char *fault =
      certificate_fault(&theory->reader, induction->goal,
                        (LemmaList){induction->lemmas.items, induction->lemmas.count}, &certificate,
                        induction->want_view ? transcript_observer(&transcript) : (Observer){0});
  if (fault != NULL && budget_exhausted(theory->context.budget))
    return unknown(budget_reason(theory->context.budget));
  if (fault != NULL)
    return unknown(
        arena_format(transcript.store->arena, "the checker rejected a proof: %s", fault));
  Finding finding = {.solution = {.answer = ANSWER_UNSAT}};
  if (induction->want_view)
    finding.proof = view_proof(&transcript, induction->goal, &certificate, induction->roots.count);
  return finding;
}

Finding induction_run(Induction *induction) {
  Budget *budget = induction->prover.theory.context.budget;
  bool ready = (induction->read || read_goal(induction)) && read_lemmas(induction);
  while (ready && induction->hopeless == NULL && budget_spend(budget, 1))
    if (play_round(induction))
      return certify(induction);
  return unknown(induction->hopeless != NULL ? induction->hopeless : budget_reason(budget));
}
