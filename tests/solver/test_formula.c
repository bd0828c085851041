#include "solver/formula/model.h"
#include "solver/formula/render.h"
#include "solver/formula/substitute.h"
#include "solver/normal/normal.h"
#include "tests/support/suite.h"

typedef struct {
  Arena arena;
  Store *store;
  Sort sort;
  CellKind pair;
} World;

static void world_open(World *world) {
  world->arena = arena_make(NULL);
  world->store = store_new(&world->arena);
  world->sort = store_add_sort(world->store, "Loc");
  const Sort fields[] = {world->sort, world->sort};
  world->pair = store_add_kind(world->store, "", world->sort, 2, fields, NULL);
}

static void world_close(World *world) {
  store_free(world->store);
  arena_free(&world->arena);
}

static Term place(World *world, const char *name) {
  return term_variable(world->store, world->sort, name);
}

static Formula cell(World *world, Term address, Term left, Term right) {
  return formula_points_to(world->store, world->pair, address, (const Term[]){left, right});
}

static Formula some(World *world, Term variable, Formula body) {
  return formula_exists(world->store, (TermList){&variable, 1}, body);
}

static const char *shown(World *world, Formula formula) {
  Namer namer = namer_make(&world->arena);
  return render_formula(&namer, formula);
}

START_TEST(star_is_sorted_and_keeps_repeats) {
  World world;
  world_open(&world);
  Store *store = world.store;
  Term x = place(&world, "x");
  Term y = place(&world, "y");
  Formula first = cell(&world, x, y, y);
  Formula second = cell(&world, y, x, x);
  ck_assert(formula_star2(store, first, second) == formula_star2(store, second, first));
  ck_assert(formula_star2(store, first, first) != first);
  ck_assert(formula_and2(store, first, first) == first);
  ck_assert(formula_star2(store, first, formula_emp()) == first);
  ck_assert(formula_star2(store, first, formula_true()) != first);
  world_close(&world);
}
END_TEST

START_TEST(substitution_avoids_capture_and_is_simultaneous) {
  World world;
  world_open(&world);
  Term x = place(&world, "x");
  Term y = place(&world, "y");
  Term z = place(&world, "z");
  Formula formula = some(&world, z, cell(&world, x, y, z));
  const Term from[] = {x, y, z};
  const Term to[] = {z, x, y};
  Formula result = formula_substitute(world.store, formula, (TermList){from, 3}, to);
  ck_assert_str_eq(shown(&world, result), "exists z. z_1 |-> (x, z)");
  ck_assert(formula_has_free(result, z) && !formula_has_free(result, y));
  world_close(&world);
}
END_TEST

START_TEST(integers_are_exact_and_normal) {
  World world;
  world_open(&world);
  Store *store = world.store;
  mpz_t big;
  mpz_init(big);
  mpz_ui_pow_ui(big, 2, 70);
  Term n = term_variable(store, store->integers, "n");
  Term sum = term_add(store, term_scale(store, big, n), term_small(store, -3));
  Namer namer = namer_make(&world.arena);
  ck_assert_str_eq(render_term(&namer, sum), "1180591620717411303424n - 3");
  ck_assert(term_subtract(store, term_add(store, n, sum), sum) == n);
  ck_assert(formula_equal(store, n, term_add(store, n, term_small(store, 1))) == formula_false());
  ck_assert(term_solve(store, sum, n) == NULL);
  ck_assert(term_solve(store, term_subtract(store, term_small(store, 5), n), n) ==
            term_small(store, 5));
  Model *model = model_new(&world.arena);
  ck_assert(model_value(store, model, sum) == NULL);
  model_bind(model, n, term_small(store, -1));
  ck_assert_str_eq(render_term(&namer, model_value(store, model, sum)), "-1180591620717411303427");
  mpz_clear(big);
  world_close(&world);
}
END_TEST

START_TEST(a_fork_sees_its_parent_and_leaves_it_alone) {
  World world;
  world_open(&world);
  Term x = place(&world, "x");
  Formula old = cell(&world, x, x, x);
  size_t size = table_count(&world.store->nodes);
  Arena arena = arena_make(NULL);
  Store *fork = store_fork(world.store, &arena);
  ck_assert(formula_points_to(fork, world.pair, x, (const Term[]){x, x}) == old);
  ck_assert(formula_not(fork, old)->id > old->id);
  ck_assert_uint_eq(table_count(&world.store->nodes), size);
  store_free(fork);
  arena_free(&arena);
  world_close(&world);
}
END_TEST

START_TEST(an_existential_enters_a_wand_only_past_an_exact_heap) {
  World world;
  world_open(&world);
  Store *store = world.store;
  Term x = place(&world, "x");
  Term y = place(&world, "y");
  Formula result = formula_star2(store, cell(&world, x, y, y), formula_true());
  Formula exact = some(&world, y, formula_wand(store, cell(&world, x, x, x), result));
  Formula loose = some(&world, y, formula_wand(store, formula_not(store, formula_emp()), result));
  ck_assert_str_eq(shown(&world, miniscope(store, exact)),
                   "x |-> (x, x) -* true * (exists y. x |-> (y, y))");
  ck_assert(miniscope(store, loose) == loose);
  world_close(&world);
}
END_TEST

START_TEST(a_universal_stays_outside_a_star) {
  World world;
  world_open(&world);
  Store *store = world.store;
  Term x = place(&world, "x");
  Term y = place(&world, "y");
  Formula body = formula_star2(store, formula_not(store, cell(&world, x, y, y)), formula_true());
  Formula all = formula_forall(store, (TermList){&y, 1}, body);
  ck_assert(miniscope(store, all) == all);
  world_close(&world);
}
END_TEST

static Formula leaf_or_cell(World *world, Term root, Term end, bool swap) {
  Term child = place(world, "c");
  Formula leaf = formula_and2(world->store, formula_emp(), formula_equal(world->store, root, end));
  Formula node = cell(world, root, swap ? end : child, swap ? child : end);
  return formula_or2(world->store, leaf, some(world, child, node));
}

START_TEST(sharing_ignores_names_and_nothing_else) {
  World world;
  world_open(&world);
  Term a = place(&world, "a");
  Term b = place(&world, "b");
  Sharer sharer = sharer_make(world.store);
  Formula first = share(&sharer, leaf_or_cell(&world, a, b, false));
  Formula renamed = share(&sharer, leaf_or_cell(&world, b, a, false));
  Formula mirrored = share(&sharer, leaf_or_cell(&world, a, b, true));
  ck_assert(first->kind == FORMULA_CALL && first->predicate == renamed->predicate);
  ck_assert(first->terms.items[0] == renamed->terms.items[1]);
  ck_assert(first->predicate != mirrored->predicate);
  world_close(&world);
}
END_TEST

START_TEST(slices_nest_and_memory_stops_for_good) {
  Budget budget = budget_make(0, 1 << 20);
  Slice outer = budget_begin_slice(&budget, 100);
  Slice inner = budget_begin_slice(&budget, 10);
  ck_assert(budget_spend(&budget, 9) && !budget_spend(&budget, 1) && !budget_spend(&budget, 0));
  budget_end_slice(&budget, inner);
  inner = budget_begin_slice(&budget, 1000);
  ck_assert(budget_spend(&budget, 89) && !budget_spend(&budget, 1));
  budget_end_slice(&budget, inner);
  budget_end_slice(&budget, outer);
  ck_assert(budget_spend(&budget, 1));
  Arena arena = arena_make(&budget);
  ck_assert_ptr_nonnull(arena_allocate(&arena, 2, 1 << 20));
  arena_free(&arena);
  ck_assert(!budget_spend(&budget, 1) && budget.memory_used == 0);
  ck_assert_str_eq(budget_reason(&budget), "out of memory");
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("formula");
  TCase *cases = tcase_create("formula");
  tcase_add_test(cases, star_is_sorted_and_keeps_repeats);
  tcase_add_test(cases, substitution_avoids_capture_and_is_simultaneous);
  tcase_add_test(cases, integers_are_exact_and_normal);
  tcase_add_test(cases, a_fork_sees_its_parent_and_leaves_it_alone);
  tcase_add_test(cases, an_existential_enters_a_wand_only_past_an_exact_heap);
  tcase_add_test(cases, a_universal_stays_outside_a_star);
  tcase_add_test(cases, sharing_ignores_names_and_nothing_else);
  tcase_add_test(cases, slices_nest_and_memory_stops_for_good);
  suite_add_tcase(suite, cases);
  return suite;
}
