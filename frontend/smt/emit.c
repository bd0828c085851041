#include "frontend/smt/emit.h"

#include "frontend/smt/writer.h"
#include "grammar/smt/expression.h"
#include "unfold/statements.h"
#include "unfold/unroll.h"

#include <math.h>

enum { MOST_DOUBLINGS = 6, LONGEST_TRY_SECONDS = 2, SHARE_OF_TIME = 8 };

typedef struct {
  Context context;
  const Claim *claim;
  int depth;
  Unroller unroller;
} Emitter;

/* The left side to the depth, against the right side to `right_depth`. */
typedef struct {
  Statement statement;
  int32_t right_depth;
  bool exact; /* the right side was not cut short */
} Instance;

/* A call counts as on the side where its polarity puts it. Cutting the right side short only adds
 * countermodels: where an instance holds the claim does, and where the claim fails all do. */
static Instance instantiate(Emitter *emitter, Statement statement, int32_t right_depth) {
  Instance instance = {.right_depth = right_depth, .exact = true};
  for (size_t i = 0; i < statement.count; i++) {
    Entailment part = statement.parts[i];
    Unrolling left = unroll(&emitter->unroller, part.left, (Depths){emitter->depth, right_depth});
    Unrolling right = unroll(&emitter->unroller, part.right, (Depths){right_depth, emitter->depth});
    statement.parts[i] = (Entailment){left.formula, right.formula};
    instance.exact &= !left.cut_negative && !right.cut_positive;
  }
  instance.statement = statement;
  return instance;
}

static Instance instantiate_equally(Emitter *emitter, Statement statement) {
  for (size_t i = 0; i < statement.count; i++) {
    Entailment *part = &statement.parts[i];
    part->left = unroll_equally(&emitter->unroller, part->left, emitter->depth).formula;
    part->right = unroll_equally(&emitter->unroller, part->right, emitter->depth).formula;
  }
  return (Instance){.statement = statement, .right_depth = emitter->depth};
}

/* A short try, which leaves time to write the script. Only the verdict and the depth outlast it. */
static Outcome try_deciding(const Emitter *emitter, const Goal *goal, int depth) {
  Budget budget = *emitter->context.budget;
  const double now = budget_now();
  budget.deadline = now + fmin((budget.deadline - now) / SHARE_OF_TIME, LONGEST_TRY_SECONDS);
  Arena arena = arena_make(&budget);
  Store *fork = store_fork(emitter->context.store, &arena);
  const Settings settings = {.engine = ENGINE_BSR, .rhs_depth = RHS_DEPTH_FULL, .depth = depth};
  Outcome outcome = decide(fork, &budget, goal, &settings);
  store_free(fork);
  arena_free(&arena);
  return (Outcome){.verdict = outcome.verdict, .depth = outcome.depth};
}

static Verdict verdict_of(Emitter *emitter, const Statement *statement, int depth) {
  const Goal goal = {.kind = GOAL_ENTAILMENT,
                     .statements = statement,
                     .statement_count = 1,
                     .domain = emitter->claim->goal.domain};
  return try_deciding(emitter, &goal, depth).verdict;
}

/* An instance that is known to have the claim's answer; failing that, the right side as defined. */
static Instance faithful_instance(Emitter *emitter, Statement statement) {
  Instance instance = instantiate(emitter, statement, emitter->depth);
  if (instance.exact || verdict_of(emitter, &statement, emitter->depth) == VERDICT_INVALID)
    return instance;
  for (int doublings = 0; doublings <= MOST_DOUBLINGS; doublings++) {
    Verdict verdict = verdict_of(emitter, &instance.statement, 0);
    if (verdict == VERDICT_VALID || verdict == VERDICT_BOUNDED)
      return instance;
    if (verdict == VERDICT_UNKNOWN)
      break;
    int32_t depth = instance.right_depth;
    instance = instantiate(emitter, statement, depth == 0 ? 1 : 2 * depth);
  }
  return instantiate(emitter, statement, DEPTH_AS_DEFINED);
}

/* The index that gives the claim its verdict: the first that fails, or else the last. */
static int decisive_index(Emitter *emitter, RhsDepth rhs_depth) {
  const Goal *goal = &emitter->claim->goal;
  if (!goal->indexed || (rhs_depth == RHS_DEPTH_SAME && goal->kind == GOAL_ENTAILMENT))
    return goal_last_index(goal);
  Outcome outcome = try_deciding(emitter, goal, emitter->depth);
  const bool fails = outcome.verdict == VERDICT_INVALID || outcome.verdict == VERDICT_SAT;
  return fails && outcome.depth >= 1 ? outcome.depth : goal_last_index(goal);
}

static Formula negation(Store *store, Statement statement) {
  Formula formula = formula_false();
  for (size_t i = 0; i < statement.count; i++) {
    Entailment part = statement.parts[i];
    formula =
        formula_or2(store, formula, formula_and2(store, part.left, formula_not(store, part.right)));
  }
  return formula;
}

static void write_heading(Text *script, const Emitter *emitter, int index, int32_t right_depth) {
  const Goal *goal = &emitter->claim->goal;
  text_add(script, "; ");
  smt_write_string(script, emitter->claim->name);
  if (goal->indexed)
    text_format(script, " for n = %d,", index);
  text_format(script, " at depth %d", emitter->depth);
  if (goal->kind == GOAL_SATISFIABILITY)
    text_add(script, ": sat means that it has a model.\n");
  else if (right_depth == DEPTH_AS_DEFINED)
    text_add(script, ", with the right side as defined: unsat means that it holds.\n");
  else
    text_format(script, ", with the right side at depth %d: unsat means that it holds.\n",
                right_depth);
  if (goal->domain.finite_sort_count > 0)
    text_add(script, "; There may be finitely many locations: read this with --locations any.\n");
}

const char *emit_smtlib(FILE *stream, Store *store, Budget *budget, const Claim *claim,
                        const Settings *settings) {
  const Goal *goal = &claim->goal;
  if (settings->depth == DEPTH_UNLIMITED || goal->statement_count == 0)
    return "a formula can be emitted only for a given --depth";
  Emitter emitter = {
      {store, budget, &goal->domain, NULL}, claim, settings->depth, unroller_make(store)};
  const int index = decisive_index(&emitter, settings->rhs_depth);
  Statements statements = statements_make(&emitter.context, goal);
  const Statement *found = statements_at(&statements, index);
  if (found == NULL)
    return statements_failure(&statements);
  const Statement statement = *found;
  const Instance instance = settings->rhs_depth == RHS_DEPTH_SAME && goal->kind == GOAL_ENTAILMENT
                                ? instantiate_equally(&emitter, statement)
                                : faithful_instance(&emitter, statement);
  Text script = text_make(store->arena);
  write_heading(&script, &emitter, index, instance.right_depth);
  smt_write_script(&script, &emitter.context, negation(store, instance.statement), goal->variables);
  if (budget_exhausted(budget))
    return budget_reason(budget);
  fputs(text_string(&script), stream);
  return NULL;
}
