#include "frontend/run/trial.h"

#include "frontend/report/report.h"
#include "frontend/smt/emit.h"
#include "solver/arith/arith.h"

static void write_trace(void *listener, const char *line) {
  const Trial *trial = listener;
  fprintf(stderr, "[%s] %s\n", trial->claim->name, line);
}

static Settings settings_of(Trial *trial) {
  const Options *options = trial->bench->options;
  return (Settings){
      .engine = options->engine,
      .rhs_depth = options->rhs_depth,
      .depth = options_depth(options, trial->claim->kind),
      .require_proof = options->require_proof,
      .want_proof = options->proof || options->format == FORMAT_HTML,
      .want_depths = options->format == FORMAT_TABLE || options->format == FORMAT_HTML,
      .trace = {options->verbose ? write_trace : NULL, trial},
  };
}

void trial_begin(Trial *trial, Bench *bench, const Store *parent, const Claim *claim) {
  size_t memory = bench->limits->claim_memory;
  *trial = (Trial){.bench = bench,
                   .claim = claim,
                   .parent = parent,
                   .budget = budget_make(bench->options->timeout, memory),
                   .arena = arena_make(&trial->budget),
                   .started = budget_now() - claim->seconds_spent};
  trial->budget.deadline -= claim->seconds_spent;
  trial->settings = settings_of(trial);
  trial->budget.interrupt = bench->interrupt;
  /* No arena charges for the stack, so it has the same limit again. */
  budget_limit_stack(&trial->budget, memory);
  if (trial->budget.stack_floor < bench->stack_floor)
    trial->budget.stack_floor = bench->stack_floor;
}

void trial_end(Trial *trial) {
  if (trial->store != NULL)
    store_free(trial->store);
  trial->store = NULL;
  arena_free(&trial->arena);
}

/* Does the work, unless the system refuses it memory: then all that the trial held is freed. */
static void guard(Trial *trial, void (*work)(Trial *, void *), void *argument) {
  jmp_buf escape;
  trial->budget.escape = &escape;
  if (setjmp(escape) == 0) {
    if (trial->store == NULL)
      trial->store = store_fork(trial->parent, &trial->arena);
    work(trial, argument);
  } else {
    trial_end(trial);
    trial->outcome = (Outcome){.depth = -1, .reason = budget_reason(&trial->budget)};
  }
  trial->budget.escape = NULL;
}

static void run_decide(Trial *trial, void *unused) {
  (void)unused;
  trial->outcome = decide(trial->store, &trial->budget, &trial->claim->goal, &trial->settings);
}

void trial_decide(Trial *trial) {
  if (trial->claim->starved)
    trial->outcome = (Outcome){.depth = -1, .reason = budget_reason(&(Budget){.stop = STOP_TIME})};
  else
    guard(trial, run_decide, NULL);
}

static Explanation explain_outcome(Trial *trial) {
  if (trial->outcome.verdict != VERDICT_INVALID || trial->outcome.refuted.right == NULL)
    return (Explanation){0};
  Context context = {trial->store, &trial->budget, &trial->claim->goal.domain,
                     arith_new(&trial->budget)};
  Explanation explanation = explain(&context, trial->outcome.model, trial->outcome.refuted);
  arith_free(context.arith);
  return explanation;
}

static void run_witness(Trial *trial, void *witness) {
  Explanation explanation = explain_outcome(trial);
  *(const Witness **)witness =
      witness_new(&trial->bench->results, trial->store, trial->outcome.model,
                  trial->claim->goal.variables, &explanation);
}

Result *trial_result(Trial *trial) {
  const Options *options = trial->bench->options;
  Result *result =
      result_new(&trial->bench->results, trial->claim, &trial->outcome, options->require_proof);
  result->seconds = budget_now() - trial->started - trial->excused;
  result->stats.lemma_seconds = trial->excused;
  result->stats.steps = trial->budget.steps;
  if (trial->outcome.model != NULL && report_shows_model(options, result))
    guard(trial, run_witness, (void *)&result->witness);
  return result;
}

static void run_emit(Trial *trial, void *stream) {
  trial->outcome.reason =
      emit_smtlib(stream, trial->store, &trial->budget, trial->claim, &trial->settings);
}

const char *trial_emit(Trial *trial, FILE *stream) {
  guard(trial, run_emit, stream);
  return trial->outcome.reason;
}

void trial_excuse(Trial *trial, double since) {
  double seconds = budget_now() - since;
  trial->excused += seconds;
  trial->budget.deadline += seconds;
}
