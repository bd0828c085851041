/* Matching alone against brute force, and the normal forms that it starts from. */
#include "solver/arith/arith.h"
#include "solver/eval/evaluate.h"
#include "solver/match/match.h"
#include "solver/normal/normal.h"
#include "tests/support/generate.h"
#include "tests/support/loaded.h"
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
static bool prove_in_turns(const Store *store, const Problem *problem, uint64_t first_turn) {
  Budget budget = budget_make(0, 0);
  budget_limit_stack(&budget, STACK_BYTES);
  Arena arena = arena_make(&budget);
  const Context context = {store_fork(store, &arena), &budget, &problem->domain,
                           arith_new(&budget)};
  Matcher *matcher = matcher_new(&context);
  bool proved = false;
  bool cut_short = true;
  for (uint64_t steps = first_turn; !proved && cut_short && steps < 2 * STEPS_PER_MILLISECOND;
       steps += 1 + steps / 8) {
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
  Oracle oracle = oracle_make(test, problem, 160);
  const char **holds = oracle.holds[RHS_DEPTH_FULL];
  oracle_ask_matcher(&oracle, depth);
  case_doing(test, "the matcher in turns");
  if (prove_in_turns(test->store, problem, 1 + case_choose(test, 40)))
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
    {"consequences", check_consequences, .cases = 1200},
    {"rewritten definitions", check_definitions, .cases = 60},
    {"normal forms", check_normal_forms, .cases = 800},
};

START_TEST(brute_force_agrees) {
  Tally tally = property_run(PROPERTIES[_i]);
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_ge(tally.marked[MARK_PROVED], tally.cases / 8);
}
END_TEST

/* A lemma that matching proves, and a false claim that differs from it in one side condition. */
static const char *const NEAR_MISSES[] = {
    "lemma a: x |-> y |= exists z. z != nil & z |-> y;"
    "refute b: x |-> y |= exists z. z != nil & z != x & x |-> y;",
    "lemma a: n > 1 & x |-> y \\/ n > 2 & x |-> nil |= n > 0;"
    "refute b: n > 1 & x |-> y \\/ n < 1 & x |-> nil |= n > 0;",
    "lemma a: x |-> y \\/ x |-> z |= exists w. x |-> w;"
    "refute b: x |-> y \\/ x |-> z |= x |-> y;",
    "lemma a: x |-> y * z |-> y |= x |-> y * (z |-> y & (z |-> x -* false));"
    "refute b: x |-> y * z |-> y |= x |-> y * (z |-> y & (x |-> x -* false));",
};

START_TEST(a_side_condition_decides) {
  Arena arena = arena_make(NULL);
  Loaded loaded =
      load_text(&arena, NEAR_MISSES[_i], (LoadSettings){.depth = 1, .locations = LOCATIONS_ANY});
  ck_assert_msg(loaded.ok, "%s", loaded.messages);
  for (size_t i = 0; i < loaded.library.claim_count; i++) {
    const Claim *claim = &loaded.library.claims[i];
    const Problem problem = {claim->goal.statements[0].parts[0], claim->goal.domain, false};
    ck_assert_int_eq(prove_in_turns(loaded.library.store, &problem, 1), claim->kind == CLAIM_LEMMA);
  }
  arena_free(&arena);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite =
      property_suite("match", brute_force_agrees, sizeof PROPERTIES / sizeof *PROPERTIES);
  TCase *rules = tcase_create("rules");
  tcase_add_loop_test(rules, a_side_condition_decides, 0, sizeof NEAR_MISSES / sizeof *NEAR_MISSES);
  suite_add_tcase(suite, rules);
  return suite;
}
