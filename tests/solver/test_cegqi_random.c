/* The solver alone, where the driver would hide a wrong model as `unknown`: on formulas with any
 * alternation, interrupted at random points, and by one instantiation. */
#include "solver/arith/arith.h"
#include "solver/cegqi/cegqi.h"
#include "solver/eval/evaluate.h"
#include "tests/support/generate.h"
#include "tests/support/oracle.h"
#include "tests/support/suite.h"
#include "unfold/unroll.h"

enum { EFFORT = 100 * STEPS_PER_MILLISECOND, DEPTH = 1 };

/* Slices grow slowly, so that runs end within every kind of step. */
static Solution solve_in_slices(Case *test, const Context *context, Formula formula) {
  Cegqi *cegqi = cegqi_new(context, formula, (Trace){0});
  Solution solution = {0};
  bool paused = true;
  for (uint64_t steps = 300 + case_choose(test, 200); paused && steps < EFFORT / 8;
       steps += steps / 8) {
    Slice slice = budget_begin_slice(context->budget, steps);
    solution = cegqi_run(cegqi);
    paused = solution.answer == ANSWER_UNKNOWN && budget_exhausted(context->budget);
    budget_end_slice(context->budget, slice);
  }
  cegqi_free(cegqi);
  return solution;
}

static void audit(Oracle *oracle, const Context *context, Solution solution, const char *name) {
  const Problem *problem = oracle->problem;
  if (solution.answer == ANSWER_UNSAT)
    oracle->holds[RHS_DEPTH_FULL][0] = name;
  if (solution.answer != ANSWER_SAT)
    return;
  Case *test = oracle->test;
  Formula counter = problem_counter(test->store, problem->entailment);
  Slice slice = budget_begin_slice(context->budget, EFFORT);
  if (!model_is_well_formed(context, solution.model) ||
      evaluate(context, solution.model, counter) == TRUTH_NO)
    case_fail(test, "%s: no model: %s", name, problem_show_model(test->arena, solution.model));
  budget_end_slice(context->budget, slice);
  VEC_PUSH(test->arena, &oracle->models, solution.model);
}

/* With the predicates cut, the problem is the very formula that the solver is given. */
static Problem generate_unfolded(Case *test) {
  Flavour flavour = *(const Flavour *)test->fixture;
  flavour.finite = !flavour.integers && case_chance(test, 35);
  Problem problem = generate_formulas(test, flavour);
  Unroller unroller = unroller_make(test->store);
  Entailment *claim = &problem.entailment;
  claim->left = unroll(&unroller, claim->left, (Depths){DEPTH, DEPTH}).formula;
  claim->right = unroll(&unroller, claim->right, (Depths){DEPTH, DEPTH}).formula;
  return problem;
}

static void check_solver(Case *test) {
  const Problem problem = generate_unfolded(test);
  Oracle oracle = oracle_make(test, &problem, 400);
  Budget budget = budget_make(0, 0);
  const Context context = {test->store, &budget, &problem.domain, arith_new(&budget)};
  case_doing(test, "cegqi");
  Solution sliced =
      solve_in_slices(test, &context, problem_counter(test->store, problem.entailment));
  audit(&oracle, &context, sliced, "cegqi in slices");
  case_doing(test, "manual");
  Slice slice = budget_begin_slice(&budget, EFFORT / 8);
  Solution manual =
      cegqi_manual(&context, problem.entailment.left, problem.entailment.right, (Trace){0});
  budget_end_slice(&budget, slice);
  audit(&oracle, &context, manual, "manual");
  arith_free(context.arith);
  oracle_check_claims(&oracle);
  if (sliced.answer == ANSWER_UNKNOWN)
    case_describe(test, "// %s\n", sliced.reason);
  case_mark(test, sliced.answer == ANSWER_UNKNOWN ? MARK_UNDECIDED
                  : sliced.answer == ANSWER_SAT   ? MARK_REFUTED
                                                  : MARK_PROVED);
}

static const Property PROPERTIES[] = {
    {"any alternation", check_solver, 150, .fixture = &(const Flavour){.undecidable = true}},
    {"any alternation, with integers", check_solver, 50,
     .fixture = &(const Flavour){.integers = true, .undecidable = true}},
};

START_TEST(answers_agree_with_brute_force) {
  Tally tally = property_run(PROPERTIES[_i]);
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_ge(tally.marked[MARK_PROVED], tally.cases / 10);
  ck_assert_uint_ge(tally.marked[MARK_REFUTED], tally.cases / 4);
}
END_TEST

Suite *test_suite(void) {
  return property_suite("cegqi on random formulas", answers_agree_with_brute_force,
                        sizeof PROPERTIES / sizeof *PROPERTIES);
}
