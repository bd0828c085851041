#include "solver/arith/arith.h"
#include "solver/formula/substitute.h"
#include "tests/support/suite.h"

/* Random formulas confine each variable to [-RANGE, RANGE], so that enumeration decides them. */
enum { FREE = 3, ALL = 5, RANGE = 3, SEEDS = 150 };

typedef struct {
  Budget budget;
  Arena arena;
  Store *store;
  Context context;
  Term variables[ALL];
  long values[ALL];
  uint64_t state;
} World;

static void world_open(World *world, uint64_t seed) {
  *world = (World){.budget = budget_make(0, 0), .state = seed};
  world->arena = arena_make(&world->budget);
  world->store = store_new(&world->arena);
  world->context = (Context){world->store, &world->budget, NULL, arith_new(&world->budget)};
  for (size_t i = 0; i < ALL; i++)
    world->variables[i] = term_variable(world->store, world->store->integers, "n");
}

static void world_close(World *world) {
  arith_free(world->context.arith);
  store_free(world->store);
  arena_free(&world->arena);
  ck_assert_uint_eq(world->budget.memory_used, 0);
}

static long pick(World *world, long low, long high) {
  world->state = hash_mix(world->state, 0x9d2c5680);
  return low + (long)((world->state >> 20) % (uint64_t)(high - low + 1));
}

static Term number(World *world, long value) {
  return term_small(world->store, value);
}

static Term times(World *world, long factor, Term term) {
  return term_scale(world->store, number(world, factor)->constant, term);
}

static Term power_of_two(World *world, unsigned long exponent) {
  mpz_t power;
  mpz_init(power);
  mpz_setbit(power, exponent);
  Term term = term_number(world->store, power);
  mpz_clear(power);
  return term;
}

static Formula between(World *world, long low, Term term, long high) {
  return formula_and2(world->store, formula_at_most(world->store, number(world, low), term),
                      formula_at_most(world->store, term, number(world, high)));
}

static Term random_term(World *world, long scope) {
  Term term = number(world, pick(world, -3, 3));
  for (long i = pick(world, 1, 2); i > 0; i--) {
    long factor = pick(world, 0, 1) ? 1 : pick(world, -4, 4);
    Term variable = world->variables[pick(world, 0, scope - 1)];
    term = term_add(world->store, term, times(world, factor, variable));
  }
  return term;
}

static Formula random_formula(World *world, long scope, int depth) {
  Store *store = world->store;
  long kind = pick(world, 0, depth == 0 ? 2 : 7);
  if (kind <= 2) {
    Term left = random_term(world, scope);
    Term right = random_term(world, scope);
    Formula atom = kind == 0 ? formula_equal(store, left, right) : formula_less(store, left, right);
    return pick(world, 0, 1) ? atom : formula_not(store, atom);
  }
  if (kind == 7) {
    long index = pick(world, 0, scope < ALL ? scope : ALL - 1);
    Formula body = random_formula(world, index == scope ? scope + 1 : scope, depth - 1);
    body = formula_and2(store, body, between(world, -RANGE, world->variables[index], RANGE));
    return formula_exists(store, (TermList){&world->variables[index], 1}, body);
  }
  Formula left = random_formula(world, scope, depth - 1);
  if (kind >= 5)
    return formula_not(store, left);
  Formula right = random_formula(world, scope, depth - 1);
  return kind == 3 ? formula_and2(store, left, right) : formula_or2(store, left, right);
}

static long *slot(World *world, Term variable) {
  return &world->values[variable->id - world->variables[0]->id];
}

static long value_of(World *world, Term term) {
  if (term->kind == TERM_VARIABLE)
    return *slot(world, term);
  long sum = mpz_get_si(term->constant);
  for (size_t i = 0; i < term->monomial_count; i++)
    sum += mpz_get_si(term->monomials[i].coefficient) * *slot(world, term->monomials[i].unknown);
  return sum;
}

static bool holds(World *world, Formula formula);

static bool holds_for_some(World *world, TermList variables, Formula body) {
  if (variables.count == 0)
    return holds(world, body);
  long *value = slot(world, variables.items[0]);
  long saved = *value;
  bool found = false;
  for (*value = -RANGE; !found && *value <= RANGE; ++*value)
    found = holds_for_some(world, (TermList){variables.items + 1, variables.count - 1}, body);
  *value = saved;
  return found;
}

static bool holds(World *world, Formula formula) {
  const Term *terms = formula->terms.items;
  if (formula->kind == FORMULA_EQUAL)
    return value_of(world, terms[0]) == value_of(world, terms[1]);
  if (formula->kind == FORMULA_AT_MOST)
    return value_of(world, terms[0]) <= value_of(world, terms[1]);
  if (formula->kind == FORMULA_NOT)
    return !holds(world, formula->operands.items[0]);
  if (formula->kind == FORMULA_EXISTS)
    return holds_for_some(world, formula->terms, formula->operands.items[0]);
  bool all = formula->kind == FORMULA_AND || formula->kind == FORMULA_TRUE;
  for (size_t i = 0; i < formula->operands.count; i++)
    if (holds(world, formula->operands.items[i]) != all)
      return !all;
  return all;
}

static FormulaList random_facts(World *world, long most, int depth) {
  FormulaVec facts = {0};
  for (size_t i = 0; i < FREE; i++)
    VEC_PUSH(&world->arena, &facts, between(world, -RANGE, world->variables[i], RANGE));
  for (long i = pick(world, 1, most); i > 0; i--)
    VEC_PUSH(&world->arena, &facts, random_formula(world, FREE, depth));
  return formula_list(&facts);
}

static bool satisfiable(World *world, Formula formula) {
  return holds_for_some(world, (TermList){world->variables, FREE}, formula);
}

/* Moving the first variable by `offset` changes no answer, but may rule out machine integers. */
static void check_against_enumeration(World *world, FormulaList facts, Term offset) {
  Store *store = world->store;
  Formula whole = formula_and(store, facts);
  Term moved = term_subtract(store, world->variables[0], offset);
  Formula asked = formula_substitute(store, whole, (TermList){world->variables, 1}, &moved);
  Model *model = model_new(&world->arena);
  Answer answer = arith_check(&world->context, (FormulaList){&asked, 1}, model);
  ck_assert_int_eq(answer, satisfiable(world, whole) ? ANSWER_SAT : ANSWER_UNSAT);
  if (answer == ANSWER_UNSAT)
    return;
  for (size_t i = 0; i < FREE; i++)
    world->values[i] = value_of(world, model_value(store, model, i ? world->variables[i] : moved));
  ck_assert(holds(world, whole));
}

START_TEST(answers_and_values_agree_with_enumeration) {
  World world;
  world_open(&world, (uint64_t)_i);
  for (int i = 0; i < SEEDS; i++) {
    check_against_enumeration(&world, random_facts(&world, 7, 0), number(&world, 0));
    check_against_enumeration(&world, random_facts(&world, 4, 3), number(&world, 0));
    Term offset = power_of_two(&world, (unsigned long)pick(&world, 60, 70));
    if (i % 4 == 0)
      check_against_enumeration(&world, random_facts(&world, 4, 2), offset);
  }
  world_close(&world);
}
END_TEST

START_TEST(entailments_and_cores_agree_with_enumeration) {
  World world;
  world_open(&world, 100 + (uint64_t)_i);
  for (int i = 0; i < SEEDS; i++) {
    FormulaList facts = random_facts(&world, 6, 1);
    Formula whole = formula_and(world.store, facts);
    Formula goal = random_formula(&world, FREE, 2);
    Formula counter = formula_and2(world.store, whole, formula_not(world.store, goal));
    ck_assert_int_eq(arith_entails(&world.context, facts, goal),
                     satisfiable(&world, counter) ? TRUTH_NO : TRUTH_YES);
    if (satisfiable(&world, whole))
      continue;
    bool *needed = ARENA_NEW(&world.arena, bool, facts.count);
    arith_core(&world.context, facts, needed);
    Formula core = formula_true();
    for (size_t j = 0; j < facts.count; j++)
      core = needed[j] ? formula_and2(world.store, core, facts.items[j]) : core;
    ck_assert(!satisfiable(&world, core));
  }
  world_close(&world);
}
END_TEST

/* Decides a formula over the first two variables, at their present values. */
static bool holds_here(World *world, Formula formula) {
  const Term values[] = {number(world, world->values[0]), number(world, world->values[1])};
  Formula ground =
      formula_substitute(world->store, formula, (TermList){world->variables, 2}, values);
  ck_assert_uint_eq(ground->free.count, 0);
  return arith_check(&world->context, (FormulaList){&ground, 1}, NULL) == ANSWER_SAT;
}

START_TEST(projections_are_exact_and_hulls_cover) {
  World world;
  world_open(&world, 200 + (uint64_t)_i);
  const TermList last = {&world.variables[2], 1};
  for (int i = 0; i < SEEDS / 10; i++) {
    Formula whole = formula_and(world.store, random_facts(&world, 2, 1));
    Formula shadow = arith_project(&world.context, last, whole);
    Formula hull = arith_hull(&world.context, last, whole);
    ck_assert_ptr_nonnull(shadow);
    ck_assert_ptr_nonnull(hull);
    ck_assert_int_ne(hull->kind, FORMULA_OR);
    for (world.values[0] = -RANGE - 1; world.values[0] <= RANGE; world.values[0]++)
      for (world.values[1] = -RANGE; world.values[1] <= RANGE + 1; world.values[1]++) {
        bool expected = holds_for_some(&world, last, whole);
        ck_assert(holds_here(&world, shadow) == expected);
        ck_assert(!expected || holds_here(&world, hull));
      }
  }
  world_close(&world);
}
END_TEST

START_TEST(a_hull_finds_the_stride_of_points) {
  World world;
  world_open(&world, 0);
  Formula points = formula_false();
  for (long value = 1; value <= 7; value += 3)
    points = formula_or2(world.store, points, between(&world, value, world.variables[0], value));
  Formula hull = arith_hull(&world.context, (TermList){0}, points);
  ck_assert_int_eq(hull->kind, FORMULA_AND);
  for (world.values[0] = -3; world.values[0] <= 11; world.values[0]++)
    ck_assert(holds_here(&world, hull) == holds(&world, points));
  world_close(&world);
}
END_TEST

START_TEST(nil_is_an_unknown_and_large_numbers_are_exact) {
  World world;
  world_open(&world, 0);
  Store *store = world.store;
  Term nil = term_nil(store, store->integers);
  const Formula facts[] = {formula_equal(store, times(&world, 2, nil), power_of_two(&world, 71)),
                           formula_equal(store, times(&world, 4, world.variables[0]), nil)};
  Model *model = model_new(&world.arena);
  ck_assert_int_eq(arith_check(&world.context, (FormulaList){facts, 2}, model), ANSWER_SAT);
  ck_assert_ptr_eq(model_value(store, model, nil), power_of_two(&world, 70));
  ck_assert_ptr_eq(model_value(store, model, world.variables[0]), power_of_two(&world, 68));
  world_close(&world);
}
END_TEST

START_TEST(independent_disjunctions_do_not_multiply) {
  World world;
  world_open(&world, 0);
  Store *store = world.store;
  FormulaVec facts = {0};
  for (int i = 0; i < 40; i++) {
    Term other = term_variable(store, store->integers, "m");
    VEC_PUSH(&world.arena, &facts,
             formula_or2(store, between(&world, 1, other, 2), between(&world, 5, other, 6)));
  }
  Term first = world.variables[0];
  VEC_PUSH(&world.arena, &facts, between(&world, 0, first, 4));
  Formula goal = formula_false();
  for (long value = 0; value <= 4; value++)
    goal = formula_or2(store, goal, between(&world, value, first, value));
  budget_begin_slice(&world.budget, 100 * STEPS_PER_MILLISECOND);
  ck_assert_int_eq(arith_entails(&world.context, formula_list(&facts), goal), TRUTH_YES);
  world_close(&world);
}
END_TEST

START_TEST(a_disjunction_is_split_once_although_a_wider_one_lies_inside) {
  World world;
  world_open(&world, 0);
  Store *store = world.store;
  Formula fact = formula_false();
  for (long outer = 1; outer <= 2; outer++) {
    Formula inner = formula_false();
    for (long value = 1; value <= 3; value++)
      inner = formula_or2(store, inner, between(&world, value, world.variables[1], value));
    fact = formula_or2(
        store, fact, formula_and2(store, between(&world, outer, world.variables[0], outer), inner));
  }
  budget_begin_slice(&world.budget, STEPS_PER_MILLISECOND);
  ck_assert_int_eq(arith_check(&world.context, (FormulaList){&fact, 1}, NULL), ANSWER_SAT);
  world_close(&world);
}
END_TEST

START_TEST(a_short_budget_gives_unknown_or_the_truth) {
  World world;
  world_open(&world, 300 + (uint64_t)_i);
  int unknowns = 0;
  for (int i = 0; i < SEEDS; i++) {
    FormulaList facts = random_facts(&world, 3, 3);
    Answer truth = satisfiable(&world, formula_and(world.store, facts)) ? ANSWER_SAT : ANSWER_UNSAT;
    Slice slice = budget_begin_slice(&world.budget, (uint64_t)pick(&world, 1, 1L << (i % 14)));
    Answer answer = arith_check(&world.context, facts, NULL);
    budget_end_slice(&world.budget, slice);
    ck_assert(answer == truth || answer == ANSWER_UNKNOWN);
    unknowns += answer == ANSWER_UNKNOWN;
  }
  ck_assert_int_gt(unknowns, 0);
  world_close(&world);
}
END_TEST

START_TEST(a_short_budget_gives_no_projection_or_the_right_one) {
  World world;
  world_open(&world, 400 + (uint64_t)_i);
  const TermList last = {&world.variables[2], 1};
  int failures = 0;
  for (int i = 0; i < SEEDS / 2; i++) {
    Formula whole = formula_and(world.store, random_facts(&world, 2, 1));
    Slice slice = budget_begin_slice(&world.budget, (uint64_t)pick(&world, 1, 64L << (i % 10)));
    Formula result = (i % 3 == 0 ? arith_hull : arith_project)(&world.context, last, whole);
    budget_end_slice(&world.budget, slice);
    failures += result == NULL;
    if (result != NULL)
      ck_assert_int_eq(arith_entails(&world.context, (FormulaList){&whole, 1}, result), TRUTH_YES);
  }
  ck_assert_int_gt(failures, 0);
  world_close(&world);
}
END_TEST

/* Nested disjunctions under a universal, which isl multiplies out. */
static Formula intractable(World *world) {
  Store *store = world->store;
  TermVec bound = {0};
  Term sum = world->variables[0];
  Formula body = formula_true();
  for (long i = 0; i < 40; i++) {
    Term bit = term_variable(store, store->integers, "b");
    VEC_PUSH(&world->arena, &bound, bit);
    sum = term_add(store, sum, times(world, pick(world, 1000, 100000), bit));
    body = formula_and2(store, body,
                        formula_or2(store, between(world, 0, bit, 1), between(world, 4, bit, 5)));
  }
  body = formula_and2(store, body, formula_equal(store, sum, number(world, 0)));
  return formula_not(store, formula_exists(store, term_list(&bound), body));
}

START_TEST(the_deadline_stops_a_long_question) {
  World world;
  world_open(&world, 0);
  Formula question = intractable(&world);
  world.budget.deadline = budget_now() + 0.05;
  ck_assert_int_eq(arith_check(&world.context, (FormulaList){&question, 1}, NULL), ANSWER_UNKNOWN);
  ck_assert_int_eq(world.budget.stop, STOP_TIME);
  world_close(&world);
}
END_TEST

Suite *test_suite(void) {
  enum { ROUNDS = 2 };
  Suite *suite = suite_create("arith");
  TCase *cases = tcase_create("arith");
  tcase_set_timeout(cases, 60);
  tcase_add_loop_test(cases, answers_and_values_agree_with_enumeration, 0, ROUNDS);
  tcase_add_loop_test(cases, entailments_and_cores_agree_with_enumeration, 0, ROUNDS);
  tcase_add_loop_test(cases, projections_are_exact_and_hulls_cover, 0, ROUNDS);
  tcase_add_loop_test(cases, a_short_budget_gives_unknown_or_the_truth, 0, ROUNDS);
  tcase_add_loop_test(cases, a_short_budget_gives_no_projection_or_the_right_one, 0, ROUNDS);
  tcase_add_test(cases, the_deadline_stops_a_long_question);
  tcase_add_test(cases, a_hull_finds_the_stride_of_points);
  tcase_add_test(cases, nil_is_an_unknown_and_large_numbers_are_exact);
  tcase_add_test(cases, independent_disjunctions_do_not_multiply);
  tcase_add_test(cases, a_disjunction_is_split_once_although_a_wider_one_lies_inside);
  suite_add_tcase(suite, cases);
  return suite;
}
