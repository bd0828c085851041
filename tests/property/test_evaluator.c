/* The evaluator against the naive one, on random formulas and structures. */
#include "solver/eval/evaluate.h"
#include "tests/support/generate.h"
#include "tests/support/small_models.h"
#include "tests/support/suite.h"

typedef struct {
  Case *test;
  const Problem *problem;
  Formula formula;
} Comparison;

static Truth run_limited(const Comparison *comparison, Model *model, bool extend) {
  Budget budget = budget_make(0, 0);
  budget_limit_stack(&budget, 4 << 20);
  budget_begin_slice(&budget, 20 * STEPS_PER_MILLISECOND);
  const Context context = {comparison->test->store, &budget, &comparison->problem->domain, NULL};
  Truth truth = extend ? evaluate_extend(&context, model, comparison->formula)
                       : evaluate(&context, model, comparison->formula);
  if (budget.memory_used != 0 || !model_is_well_formed(&context, model))
    case_fail(comparison->test, "it kept memory or spoilt the model");
  return truth;
}

static void expect(const Comparison *comparison, const Model *model, Formula formula, Truth truth) {
  Case *test = comparison->test;
  if (truth == TRUTH_UNKNOWN) {
    case_mark(test, MARK_UNDECIDED);
    return;
  }
  Truth naive = problem_naive(comparison->problem, model, formula, truth);
  case_mark(test, truth == TRUTH_YES ? MARK_PROVED : MARK_REFUTED);
  if (naive == truth)
    case_mark(test, MARK_CHECKED);
  else if (naive != TRUTH_UNKNOWN)
    case_fail(test, "it finds the left side %s in %s", truth == TRUTH_YES ? "true" : "false",
              problem_show_model(test->arena, model));
}

/* Forgets all variables but the first, and has them found again. */
static void compare_extension(const Comparison *comparison, const Model *model) {
  Case *test = comparison->test;
  TermList variables = comparison->formula->free;
  Model *partial = model_new(test->arena);
  partial->cells = model->cells;
  partial->extents = model->extents;
  size_t kept = variables.count > 1;
  for (size_t i = 0; i < model->bindings.count; i++) {
    Binding binding = model->bindings.items[i];
    if (binding.variable->kind == TERM_NIL || (kept > 0 && binding.variable == variables.items[0]))
      model_bind(partial, binding.variable, binding.value);
  }
  case_doing(test, "evaluate_extend");
  Truth truth = run_limited(comparison, partial, true);
  const TermList open = {variables.items + kept, variables.count - kept};
  expect(comparison, partial,
         truth == TRUTH_YES ? comparison->formula
                            : formula_exists(test->store, open, comparison->formula),
         truth);
}

static bool compare(void *listener, const Model *model) {
  const Comparison *comparison = listener;
  Model copy = *model;
  case_doing(comparison->test, "evaluate");
  Truth truth = run_limited(comparison, &copy, false);
  expect(comparison, model, comparison->formula, truth);
  if (truth != TRUTH_UNKNOWN && comparison->formula->free.count > 0 && model->cells.count % 2 == 1)
    compare_extension(comparison, model);
  return truth != TRUTH_UNKNOWN;
}

static void compare_on_small_models(Case *test, Problem problem, Formula formula) {
  problem.entailment = (Entailment){formula, formula_false()};
  problem_describe(test, &problem);
  Comparison comparison = {test, &problem, formula};
  const ModelSource source = {test->store, &problem, formula->free, compare, &comparison};
  uint64_t seed = case_choose(test, 1000);
  models_list_random(&source, seed, 4, 3);
  models_list_unfolded(&source, seed, 2);
}

static void check_formula(Case *test) {
  const Flavour *flavour = test->fixture;
  Problem problem = generate_formulas(test, *flavour);
  Entailment sides = problem.entailment;
  uint32_t form = case_choose(test, 3);
  compare_on_small_models(test, problem,
                          form == 0   ? sides.right
                          : form == 1 ? sides.left
                                      : formula_star2(test->store, sides.left, sides.right));
}

static void check_definitions(Case *test) {
  const Flavour *flavour = test->fixture;
  Problem problem = generate_definitions(test, *flavour);
  compare_on_small_models(test, problem, problem.entailment.left);
}

static const Property PROPERTIES[] = {
    {"evaluator", check_formula, 300, .fixture = &(const Flavour){0}},
    {"evaluator, any nesting", check_formula, 150,
     .fixture = &(const Flavour){.undecidable = true}},
    {"evaluator, finite", check_formula, 150,
     .fixture = &(const Flavour){.finite = true, .undecidable = true}},
    {"evaluator, integers", check_formula, 100,
     .fixture = &(const Flavour){.integers = true, .undecidable = true}},
    {"evaluator, definitions", check_definitions, 150, .fixture = &(const Flavour){0}},
    {"evaluator, definitions with integers", check_definitions, 60,
     .fixture = &(const Flavour){.integers = true}},
};

START_TEST(agrees_with_the_naive_evaluator) {
  Tally tally = property_run(PROPERTIES[_i]);
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_ge(tally.marked[MARK_CHECKED], tally.cases * 2 / 3);
  ck_assert_uint_ge(tally.marked[MARK_PROVED], tally.cases / 4);
  ck_assert_uint_ge(tally.marked[MARK_REFUTED], tally.cases / 4);
}
END_TEST

Suite *test_suite(void) {
  return property_suite("evaluator", agrees_with_the_naive_evaluator,
                        sizeof PROPERTIES / sizeof *PROPERTIES);
}
