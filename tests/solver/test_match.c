/* Matching alone against brute force, and the normal forms that it starts from. */
#include "solver/arith/arith.h"
#include "solver/eval/evaluate.h"
#include "solver/match/match.h"
#include "solver/normal/normal.h"
#include "tests/support/generate.h"
#include "tests/support/oracle.h"
#include "tests/support/small_models.h"
#include "tests/support/suite.h"

enum { STACK_BYTES = 4 << 20 };

static Flavour choose_flavour(Case *test) {
  Flavour flavour = {.integers = case_chance(test, 30), .undecidable = true};
  flavour.finite = !flavour.integers && case_chance(test, 35);
  return flavour;
}

/* Each turn but the last ends midway, and the next goes on from what it left in the memo. */
static bool prove_in_turns(Case *test, const Problem *problem, uint64_t first_turn) {
  Budget budget = budget_make(0, 0);
  budget_limit_stack(&budget, STACK_BYTES);
  Arena arena = arena_make(&budget);
  const Context context = {store_fork(test->store, &arena), &budget, &problem->domain,
                           arith_new(&budget)};
  Matcher *matcher = matcher_new(&context);
  bool proved = false;
  bool cut_short = true;
  for (uint64_t steps = first_turn; !proved && cut_short && steps < 2 * STEPS_PER_MILLISECOND;
       steps += 1 + steps / 4) {
    Slice slice = budget_begin_slice(&budget, steps);
    proved = matcher_prove(matcher, problem->entailment.left, problem->entailment.right);
    cut_short = budget_exhausted(&budget);
    budget_end_slice(&budget, slice);
  }
  matcher_free(matcher);
  arith_free(context.arith);
  store_free(context.store);
  arena_free(&arena);
  return proved;
}

static void audit_proofs(Case *test, const Problem *problem, int depth) {
  Oracle oracle = oracle_make(test, problem, 300);
  const char **holds = oracle.holds[RHS_DEPTH_FULL];
  oracle_ask_matcher(&oracle, depth);
  case_doing(test, "the matcher in turns");
  if (prove_in_turns(test, problem, 1 + case_choose(test, 300)))
    holds[ORACLE_EVERY_DEPTH] = "the matcher in turns";
  if (holds[depth] != NULL)
    case_mark(test, MARK_PROVED);
  oracle_check_claims(&oracle);
}

static void check_consequences(Case *test) {
  const Problem problem = generate_consequence(test, choose_flavour(test));
  audit_proofs(test, &problem, 0);
}

static void check_definitions(Case *test) {
  const Problem problem =
      generate_rewritten(test, generate_definitions(test, choose_flavour(test)));
  audit_proofs(test, &problem, 2);
}

typedef struct {
  Case *test;
  const Problem *problem;
  Formula given;
  Formula normal;
} Comparison;

static Truth truth_in(const Comparison *comparison, const Model *model, Formula formula) {
  Budget budget = budget_make(0, 0);
  budget_limit_stack(&budget, STACK_BYTES);
  budget_begin_slice(&budget, STEPS_PER_MILLISECOND);
  const Context context = {comparison->test->store, &budget, &comparison->problem->domain, NULL};
  return evaluate(&context, model, formula);
}

static bool compare_in_model(void *listener, const Model *model) {
  const Comparison *comparison = listener;
  Truth given = truth_in(comparison, model, comparison->given);
  Truth normal = truth_in(comparison, model, comparison->normal);
  if (given == TRUTH_UNKNOWN || normal == TRUTH_UNKNOWN)
    return false;
  if (given != normal)
    case_fail(comparison->test, "the right side's normal form differs in %s",
              problem_show_model(comparison->test->arena, model));
  if (given == TRUTH_YES && comparison->given != comparison->normal)
    case_mark(comparison->test, MARK_PROVED);
  return given == normal;
}

/* One sharer sees both sides, so that the right side may reuse the left side's abbreviations. */
static void check_normal_forms(Case *test) {
  Store *store = test->store;
  Flavour flavour = choose_flavour(test);
  const Problem problem = case_chance(test, 50) ? generate_consequence(test, flavour)
                                                : generate_formulas(test, flavour);
  problem_describe(test, &problem);
  Sharer sharer = sharer_make(store);
  share(&sharer, miniscope(store, problem.entailment.left));
  Formula right = problem.entailment.right;
  Comparison comparison = {test, &problem, right, share(&sharer, miniscope(store, right))};
  if (comparison.normal == right)
    return;
  TermList variables = problem_counter(store, problem.entailment)->free;
  for (size_t i = 0; i < comparison.normal->free.count; i++)
    if (!formula_has_free(right, comparison.normal->free.items[i]))
      case_fail(test, "a variable escapes its binder");
  const ModelSource source = {store, &problem, variables, compare_in_model, &comparison};
  if (problem.entailment.left->kind == FORMULA_FALSE)
    return;
  models_list_unfolded(&source, 1, 8);
  models_list_random(&source, 1, 24, 3);
}

static const Property PROPERTIES[] = {
    {"consequences", check_consequences, .cases = 400},
    {"rewritten definitions", check_definitions, .cases = 60},
    {"normal forms", check_normal_forms, .cases = 400},
};

START_TEST(brute_force_agrees) {
  Tally tally = property_run(PROPERTIES[_i]);
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_ge(tally.marked[MARK_PROVED], tally.cases / 8);
}
END_TEST

Suite *test_suite(void) {
  return property_suite("match", brute_force_agrees, sizeof PROPERTIES / sizeof *PROPERTIES);
}
