/* A formula and its form without wands must have one truth value in every structure. */
#include "solver/eval/absorb.h"
#include "solver/eval/evaluate.h"
#include "tests/support/generate.h"
#include "tests/support/small_models.h"
#include "tests/support/suite.h"

typedef struct {
  Case *test;
  const Problem *problem;
  Formula original;
  Formula absorbed;
} Pair;

static Budget short_budget(void) {
  Budget budget = budget_make(0, 0);
  budget_limit_stack(&budget, 4 << 20);
  budget_begin_slice(&budget, 5 * STEPS_PER_MILLISECOND);
  return budget;
}

/* Unlike `evaluate`, this never falls back on the other form. */
static Truth truth_as_written(const Pair *pair, const Model *model, Formula formula) {
  Budget budget = short_budget();
  Arena arena = arena_make(&budget);
  const Context context = {pair->test->store, &budget, &pair->problem->domain, NULL};
  Truth truth = evaluate_prepared(&context, model, evaluate_prepare(&arena, formula));
  arena_free(&arena);
  return truth;
}

static bool compare(void *listener, const Model *model) {
  const Pair *pair = listener;
  Truth before = truth_as_written(pair, model, pair->original);
  Truth after = truth_as_written(pair, model, pair->absorbed);
  if (before == TRUTH_UNKNOWN || after == TRUTH_UNKNOWN)
    return false;
  case_mark(pair->test, before == TRUTH_YES ? MARK_PROVED : MARK_REFUTED);
  if (before != after)
    case_fail(pair->test, "the two forms differ in %s",
              problem_show_model(pair->test->arena, model));
  return true;
}

static void compare_forms(Case *test, Problem problem, Formula formula) {
  problem.entailment = (Entailment){formula, formula_false()};
  problem_describe(test, &problem);
  Budget budget = short_budget();
  const Context context = {test->store, &budget, &problem.domain, NULL};
  Pair pair = {test, &problem, formula, absorb_wands(&context, formula)};
  if (budget_exhausted(&budget) || pair.absorbed == formula)
    return;
  const ModelSource source = {test->store, &problem, formula->free, compare, &pair};
  models_list_random(&source, case_choose(test, 1000), 6, 2);
}

/* One side goes on the left of a wand, or a cell over the variables does. */
static void check_wand(Case *test, Problem problem) {
  Formula left = problem.entailment.left;
  CellKind kind = problem.domain.kinds[case_choose(test, problem.domain.kind_count)];
  Term *terms = ARENA_NEW(test->arena, Term, kind->width + 1);
  for (size_t i = 0; i <= kind->width; i++) {
    Sort sort = i == 0 ? kind->address : kind->fields[i - 1];
    Term known =
        left->free.count == 0 ? NULL : left->free.items[case_choose(test, left->free.count)];
    terms[i] = known != NULL && known->sort == sort ? known : term_variable(test->store, sort, "v");
  }
  Formula cell = formula_points_to(test->store, kind, terms[0], terms + 1);
  compare_forms(test, problem,
                case_chance(test, 40) ? formula_wand(test->store, left, problem.entailment.right)
                                      : formula_wand(test->store, cell, left));
}

static void check_formulas(Case *test) {
  check_wand(test, generate_formulas(test, *(const Flavour *)test->fixture));
}

static void check_definitions(Case *test) {
  check_wand(test, generate_definitions(test, *(const Flavour *)test->fixture));
}

static const Property PROPERTIES[] = {
    {"absorb", check_formulas, 100, .fixture = &(const Flavour){.undecidable = true}},
    {"absorb, finite", check_formulas, 60,
     .fixture = &(const Flavour){.finite = true, .undecidable = true}},
    {"absorb, integers", check_formulas, 60, .fixture = &(const Flavour){.integers = true}},
    {"absorb, definitions", check_definitions, 100, .fixture = &(const Flavour){0}},
};

START_TEST(keeps_the_meaning) {
  Tally tally = property_run(PROPERTIES[_i]);
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_ge(tally.marked[MARK_PROVED], tally.cases / 4);
  ck_assert_uint_ge(tally.marked[MARK_REFUTED], tally.cases / 4);
}
END_TEST

Suite *test_suite(void) {
  return property_suite("absorb", keeps_the_meaning, sizeof PROPERTIES / sizeof *PROPERTIES);
}
