#include "tests/support/oracle.h"

#include "solver/arith/arith.h"
#include "solver/eval/evaluate.h"
#include "solver/match/match.h"
#include "tests/support/small_models.h"
#include "unfold/induct/induct.h"
#include "unfold/segments/segments.h"
#include "unfold/summary/summary.h"
#include "unfold/unroll.h"

#include <stdlib.h>

enum { AS_DEFINED = 1000, STACK_BYTES = 4 << 20, MEMORY_BYTES = 500 << 20 };

/* An unfolding of its own, so that the engines' is under test too. */
typedef struct {
  Store *store;
  Table levels;
} Unfolder;

/* Positive calls go to depth `own`, and negative ones to depth `other`. */
static Formula unfold(Unfolder *unfolder, Formula formula, int own, int other) {
  Store *store = unfolder->store;
  if (formula->kind != FORMULA_CALL) {
    Formula *parts = ARENA_NEW(store->arena, Formula, formula->operands.count);
    for (size_t i = 0; i < formula->operands.count; i++) {
      bool flips = formula->kind == FORMULA_NOT || (formula->kind == FORMULA_WAND && i == 0);
      parts[i] =
          unfold(unfolder, formula->operands.items[i], flips ? other : own, flips ? own : other);
    }
    return formula_rebuild(store, formula, formula->terms.items, parts);
  }
  Predicate predicate = formula->predicate;
  if (predicate->recursive && own < 0)
    return formula_false();
  const int key[] = {(int)predicate->id, own, other};
  PredicateNode **level = table_find(&unfolder->levels, key, sizeof key);
  if (level == NULL) {
    level = table_add(&unfolder->levels, store->arena, key, sizeof key, sizeof *level);
    *level = predicate_new(store, predicate->name, predicate->parameters);
    bool stays = predicate->recursive && own == AS_DEFINED;
    (*level)->recursive = stays;
    (*level)->reaches_recursion = predicate->reaches_recursion;
    (*level)->component = stays ? predicate->component : (*level)->id;
    (*level)->body =
        unfold(unfolder, predicate->body, own - (predicate->recursive && !stays), other);
  }
  return formula_call(store, *level, formula->terms.items);
}

/* What a countermodel of that depth satisfies. */
static Formula counter_at(const Oracle *oracle, RhsDepth rhs_depth, int depth) {
  Store *store = oracle->test->store;
  Formula counter = problem_counter(store, oracle->problem->entailment);
  if (depth >= ORACLE_EVERY_DEPTH)
    return counter;
  if (rhs_depth == RHS_DEPTH_FULL)
    return unfold(&(Unfolder){.store = store}, counter, depth, AS_DEFINED);
  Unroller unroller = unroller_make(store);
  return unroll_equally(&unroller, counter, depth).formula;
}

/* What a reported model of that depth must satisfy. Calls that the right side denies, or a negated
 * conjunct that a query moves there, may go deeper. */
static Formula least_demanded(const Oracle *oracle, int depth) {
  Store *store = oracle->test->store;
  const Entailment claim = oracle->problem->entailment;
  Formula demanded = problem_counter(store, claim);
  FormulaList conjuncts = formula_parts(&claim.left, FORMULA_AND);
  Unfolder unfolder = {.store = store};
  for (size_t i = 0; depth < ORACLE_EVERY_DEPTH && i < conjuncts.count; i++)
    if (conjuncts.items[i]->kind != FORMULA_NOT)
      demanded =
          formula_and2(store, demanded, unfold(&unfolder, conjuncts.items[i], depth, AS_DEFINED));
  return demanded;
}

static Truth judge(const Oracle *oracle, const Model *model, Formula formula, uint64_t steps) {
  Budget budget = budget_make(0, MEMORY_BYTES);
  budget_limit_stack(&budget, STACK_BYTES);
  budget_begin_slice(&budget, steps);
  return evaluate(&(Context){oracle->test->store, &budget, &oracle->problem->domain, NULL}, model,
                  formula);
}

typedef struct {
  Oracle oracle;
  bool inhabited; /* the left side has a model with a cell */
  bool obvious;   /* the claim fails without one */
} Screening;

static bool screen(void *listener, const Model *model) {
  Screening *screening = listener;
  const Oracle *oracle = &screening->oracle;
  const Entailment claim = oracle->problem->entailment;
  if (judge(oracle, model, claim.left, STEPS_PER_MILLISECOND) != TRUTH_YES)
    return true;
  screening->inhabited |= model->cells.count > 0;
  screening->obvious |= model->cells.count == 0 && claim.right != formula_false() &&
                        judge(oracle, model, claim.right, STEPS_PER_MILLISECOND) == TRUTH_NO;
  return !screening->obvious;
}

Problem oracle_draw(Case *test, Problem (*generate)(Case *, Flavour), uint32_t percent_finite) {
  enum { DRAWS = 6, STRUCTURES = 8 };
  for (size_t draw = 1;; draw++) {
    Flavour flavour = *(const Flavour *)test->fixture;
    flavour.finite = case_chance(test, percent_finite);
    const Problem problem = generate(test, flavour);
    Screening screening = {.oracle = {.test = test, .problem = &problem}};
    const Entailment claim = problem.entailment;
    const ModelSource source = {test->store, &problem, problem_variables(test->store, &problem),
                                screen, &screening};
    models_list_random(&source, draw, STRUCTURES, 2);
    if (!screening.obvious)
      models_list_unfolded(&source, draw, STRUCTURES);
    bool dull = !screening.inhabited || screening.obvious || claim.left == claim.right ||
                claim.right == formula_true();
    if (!dull || draw == DRAWS || !case_start_over(test))
      return problem;
  }
}

Oracle oracle_make(Case *test, const Problem *problem, size_t effort) {
  problem_describe(test, problem);
  return (Oracle){.test = test, .problem = problem, .effort = effort};
}

static TermList free_variables(const Oracle *oracle) {
  return problem_variables(oracle->test->store, oracle->problem);
}

static void check_model(Oracle *oracle, const Model *found, Formula counter) {
  Case *test = oracle->test;
  Model *model = model_copy(test->store, found);
  const char *shown = problem_show_model(test->arena, model);
  const Context context = {.store = test->store, .domain = &oracle->problem->domain};
  TermList variables = free_variables(oracle);
  bool proper = model_is_well_formed(&context, model);
  for (size_t i = 0; i < variables.count; i++)
    proper &= model_value(test->store, model, variables.items[i]) != NULL;
  if (!proper) {
    case_fail(test, "ill-formed or partial model %s", shown);
    return;
  }
  Truth naive = problem_naive(oracle->problem, model, counter, TRUTH_YES);
  if (naive == TRUTH_NO || judge(oracle, model, counter, 100 * STEPS_PER_MILLISECOND) == TRUTH_NO)
    case_fail(test, "no countermodel: %s", shown);
  if (naive == TRUTH_YES)
    case_mark(test, MARK_CHECKED);
  VEC_PUSH(test->arena, &oracle->models, model);
}

/* One engine's memory and limits. The case's store must not grow while the engine runs. */
typedef struct {
  Budget budget;
  Arena arena;
  Context context;
} Sandbox;

static void sandbox_open(Sandbox *box, Oracle *oracle, const char *name) {
  const char *seconds = getenv("SLENT_SECONDS");
  case_doing(oracle->test, name);
  box->budget = budget_make(seconds == NULL ? 0.25 : strtod(seconds, NULL), MEMORY_BYTES);
  budget_limit_stack(&box->budget, STACK_BYTES);
  box->arena = arena_make(&box->budget);
  box->context = (Context){store_fork(oracle->test->store, &box->arena), &box->budget,
                           &oracle->problem->domain, arith_new(&box->budget)};
}

static void sandbox_close(Sandbox *box) {
  arith_free(box->context.arith);
  store_free(box->context.store);
  arena_free(&box->arena);
}

static void note_outcome(Oracle *oracle, const Outcome *outcome, const Settings *settings,
                         const char *name) {
  const char **holds = oracle->holds[settings->rhs_depth];
  for (size_t i = 0; i < outcome->depths.count; i++) {
    DepthRecord record = outcome->depths.items[i];
    if (record.result == DEPTH_HOLDS && record.depth < ORACLE_DEPTHS)
      holds[record.depth] = name;
    if (record.result == DEPTH_FAILS && settings->rhs_depth == RHS_DEPTH_SAME &&
        holds[record.depth] != NULL)
      case_fail(oracle->test, "depth %d fails, but holds for %s", record.depth,
                holds[record.depth]);
  }
  if (outcome->verdict == VERDICT_VALID || outcome->verdict == VERDICT_UNSAT)
    oracle->holds[RHS_DEPTH_FULL][ORACLE_EVERY_DEPTH] = name;
  if (outcome->verdict == VERDICT_BOUNDED)
    holds[settings->depth] = name;
  if (outcome->verdict == VERDICT_UNKNOWN)
    case_describe(oracle->test, "// %s: %s\n", name, outcome->reason);
  if (outcome->verdict != VERDICT_INVALID && outcome->verdict != VERDICT_SAT)
    return;
  /* A model's depth is the least if the ones below hold, and brute force looks at those. */
  const Model *model = model_copy(oracle->test->store, outcome->model);
  int depth = outcome->depth < 0 ? ORACLE_EVERY_DEPTH : outcome->depth;
  check_model(oracle, model,
              settings->rhs_depth == RHS_DEPTH_FULL ? least_demanded(oracle, depth)
                                                    : counter_at(oracle, RHS_DEPTH_SAME, depth));
  oracle->refuted |= settings->rhs_depth == RHS_DEPTH_FULL;
}

static Verdict ask(Oracle *oracle, GoalKind kind, Entailment entailment, Settings settings,
                   const char *name) {
  const Statement statement = {{entailment}, 1};
  const Goal goal = {kind, &statement, 1, .variables = free_variables(oracle),
                     .domain = oracle->problem->domain};
  Sandbox box;
  sandbox_open(&box, oracle, name);
  Outcome outcome = decide(box.context.store, &box.budget, &goal, &settings);
  note_outcome(oracle, &outcome, &settings, name);
  sandbox_close(&box);
  return outcome.verdict;
}

Verdict oracle_ask_query(Oracle *oracle, int depth) {
  const Entailment query = {counter_at(oracle, RHS_DEPTH_FULL, ORACLE_EVERY_DEPTH),
                            formula_false()};
  return ask(oracle, GOAL_SATISFIABILITY, query,
             (Settings){ENGINE_AUTO, RHS_DEPTH_FULL, .depth = depth}, "a query");
}

Verdict oracle_ask_decide(Oracle *oracle, Engine engine, RhsDepth rhs_depth, int depth) {
  static const char *const NAMES[][2] = {[ENGINE_AUTO] = {"auto", "auto --rhs-depth same"},
                                         [ENGINE_BSR] = {"bsr", "bsr --rhs-depth same"},
                                         [ENGINE_CEGQI] = {"cegqi", "cegqi --rhs-depth same"},
                                         [ENGINE_MANUAL] = {"manual", "manual --rhs-depth same"}};
  return ask(oracle, GOAL_ENTAILMENT, oracle->problem->entailment,
             (Settings){engine, rhs_depth, depth, .want_proof = true}, NAMES[engine][rhs_depth]);
}

void oracle_ask_matcher(Oracle *oracle, int depth) {
  Unroller unroller = unroller_make(oracle->test->store);
  const Entailment claim = oracle->problem->entailment;
  for (int level = 0; level <= depth; level++) {
    Formula left = unroll(&unroller, claim.left, (Depths){level, DEPTH_AS_DEFINED}).formula;
    Formula right = unroll(&unroller, claim.right, (Depths){DEPTH_AS_DEFINED, level}).formula;
    Sandbox box;
    sandbox_open(&box, oracle, "the matcher");
    budget_begin_slice(&box.budget, 10 * STEPS_PER_MILLISECOND);
    Matcher *matcher = matcher_new(&box.context);
    if (matcher_prove(matcher, left, right))
      oracle->holds[RHS_DEPTH_FULL][level] = "the matcher";
    matcher_free(matcher);
    sandbox_close(&box);
  }
}

static Finding find_by_induction(const Oracle *oracle, const Context *context) {
  Induction *induction = induction_new(context, oracle->problem->entailment, true);
  induction_add_lemmas(induction, oracle->lemmas);
  Finding finding = induction_run(induction);
  induction_free(induction);
  return finding;
}

static Finding find_by_summaries(const Oracle *oracle, const Context *context) {
  return summary_decide(context, problem_counter(context->store, oracle->problem->entailment),
                        true);
}

static Finding find_by_segments(const Oracle *oracle, const Context *context) {
  return segments_decide(context, oracle->problem->entailment, true);
}

static bool ask_prover(Oracle *oracle, const char *name,
                       Finding (*find)(const Oracle *, const Context *)) {
  Formula counter = counter_at(oracle, RHS_DEPTH_FULL, ORACLE_EVERY_DEPTH);
  Sandbox box;
  sandbox_open(&box, oracle, name);
  budget_begin_slice(&box.budget, 15 * STEPS_PER_MILLISECOND);
  Solution found = find(oracle, &box.context).solution;
  if (found.answer == ANSWER_UNSAT)
    oracle->holds[RHS_DEPTH_FULL][ORACLE_EVERY_DEPTH] = name;
  if (found.answer == ANSWER_SAT) {
    oracle->refuted = true;
    check_model(oracle, found.model, counter);
  }
  sandbox_close(&box);
  return found.answer == ANSWER_UNSAT;
}

bool oracle_ask_provers(Oracle *oracle) {
  bool proved = ask_prover(oracle, "induction", find_by_induction);
  proved |= ask_prover(oracle, "summaries", find_by_summaries);
  return ask_prover(oracle, "segments", find_by_segments) || proved;
}

/* A formula that somebody says has no model. */
typedef struct {
  Formula counter;
  const char *claimant;
  int depth;
} Denial;

typedef struct {
  Oracle *oracle;
  VEC(Denial) denials;
  const char *claimant;
  const char *fault;
  size_t patience; /* for structures that the evaluator cannot judge quickly */
} Audit;

static bool audit_model(void *listener, const Model *model) {
  Audit *audit = listener;
  Case *test = audit->oracle->test;
  for (size_t i = 0; i < audit->denials.count && audit->patience > 0; i++) {
    Denial denial = audit->denials.items[i];
    Truth truth = judge(audit->oracle, model, denial.counter, 2 * STEPS_PER_MILLISECOND);
    audit->patience -= truth == TRUTH_UNKNOWN;
    if (truth != TRUTH_YES)
      continue;
    audit->claimant = denial.claimant;
    audit->fault = arena_format(test->arena, "said to hold %s, but not in %s",
                                denial.depth == ORACLE_EVERY_DEPTH
                                    ? "always"
                                    : arena_format(test->arena, "at depth %d", denial.depth),
                                problem_show_model(test->arena, model));
    audit->patience = 0;
  }
  return audit->patience > 0;
}

/* With the right side as defined, a deeper claim covers the shallower ones. */
static void collect_denials(Audit *audit, RhsDepth rhs_depth) {
  Oracle *oracle = audit->oracle;
  for (int depth = ORACLE_EVERY_DEPTH; depth >= 0; depth--) {
    const char *claimant = oracle->holds[rhs_depth][depth];
    if (claimant == NULL)
      continue;
    VEC_PUSH(oracle->test->arena, &audit->denials,
             (Denial){counter_at(oracle, rhs_depth, depth), claimant, depth});
    if (rhs_depth == RHS_DEPTH_FULL)
      return;
  }
}

const char *oracle_audit(Oracle *oracle, const char **fault) {
  enum { PATIENCE = 10, LARGEST_RANDOM = 5 };
  Audit audit = {.oracle = oracle, .patience = PATIENCE};
  case_doing(oracle->test, "brute force");
  collect_denials(&audit, RHS_DEPTH_FULL);
  collect_denials(&audit, RHS_DEPTH_SAME);
  if (audit.denials.count == 0)
    return NULL;
  for (size_t i = 0; i < oracle->models.count; i++)
    audit_model(&audit, oracle->models.items[i]);
  const ModelSource source = {oracle->test->store, oracle->problem, free_variables(oracle),
                              audit_model, &audit};
  models_list_unfolded(&source, 1, oracle->effort / 8);
  models_list_all(&source, oracle->effort / 2);
  models_list_random(&source, 1, oracle->effort / 4, LARGEST_RANDOM);
  *fault = audit.fault;
  return audit.claimant;
}

void oracle_check_claims(Oracle *oracle) {
  const char *fault = NULL;
  const char *claimant = oracle_audit(oracle, &fault);
  if (claimant == NULL)
    return;
  case_doing(oracle->test, claimant);
  case_fail(oracle->test, "%s", fault);
}
