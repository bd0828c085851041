#include "solver/arith/arith.h"
#include "solver/eval/evaluate.h"
#include "solver/sample/sample.h"
#include "tests/support/loaded.h"
#include "tests/support/suite.h"
#include "unfold/unroll.h"

enum { EFFORT = 500 * STEPS_PER_MILLISECOND, SHORT_EFFORT = 3 * STEPS_PER_MILLISECOND };

static const char DEFINITIONS[] =
    "pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);"
    "pred als(x, y) := emp & x = y \\/ exists z. x != y & x |-> z * als(z, y);"
    "pred rls(x, y) := (exists z. rls(x, z) * z |-> y) \\/ emp & x = y;"
    "pred even(x, y) := emp & x = y \\/ exists a, b. x |-> a * a |-> b * even(b, y);"
    "pred idle(x, y) := idle(y, x) \\/ (exists z. idle(x, z) * idle(z, y)) \\/ x |-> y;"
    "pred never(x) := exists y. x |-> y * never(y);"
    "pred tree(x) := emp & x = nil \\/ exists l, r. x |-> (l, r) * tree(l) * tree(r);"
    "pred len(x, y, n: int) := emp & x = y & n = 0 \\/ exists z. x |-> z * len(z, y, n - 1);"
    "pred count(n: int) := emp & n = 0 \\/ count(n - 1);"
    "pred sized(x, n: int) := emp & x = nil & n = 0 \\/ exists l, r, a: int, b: int."
    "  n = a + b + 1 & x |-> (l, r) * sized(l, a) * sized(r, b);"
    "pred low(x, n: int) := emp & x = nil"
    "  \\/ exists l, r. n > 0 & x |-> (l, r) * low(l, n - 1) * low(r, n - 1);"
    "pred gap(x, n: int) := emp & x = nil & n > 0 \\/ exists l, r. n > 0 & x |-> (l, r) *"
    "  (n > 1 & gap(l, n - 1) * low(r, n - 1) \\/ n = 1 & emp & l != nil);"
    "struct item { value: int, next }"
    "pred items(x) := emp & x = nil \\/ exists d: int, z. x |-> item(d, z) * items(z);"
    "pred below(x) := emp & x = nil \\/ exists d: int, z. d <= 700 & x |-> item(d, z) * below(z);"
    "pred sorted(x, lo: int) := emp & x = nil"
    "  \\/ exists d: int, z. lo <= d & x |-> item(d, z) * sorted(z, d);"
    "pred strict(x, lo: int) := emp & x = nil"
    "  \\/ exists d: int, z. lo < d & x |-> item(d, z) * strict(z, d);";

typedef struct {
  const char *claim;
  size_t cells; /* of the least countermodel */
  int depth;    /* of the left side; 0 leaves it as defined */
} Case;

static const Case FALSE_CLAIMS[] = {
    {"ls(x, y) |= ls(y, x)", 1, 0},
    {"ls(x, y) |= als(x, y)", 1, 0},
    {"als(x, y) * als(y, z) |= als(x, z)", 2, 0},
    {"rls(x, y) |= even(x, y)", 1, 0},
    {"idle(x, y) |= x |-> y \\/ y |-> x", 2, 0},
    {"x |-> a * y |-> b |= a != b", 2, 0},
    {"x |-> a * y |-> b |= a != nil \\/ b != y", 2, 0},
    {"x |-> y * true |= x |-> y", 2, 0},
    {"!emp & !(!emp * !emp) |= x |-> y", 1, 0},
    {"(x |-> y -* ls(x, nil)) & y != nil & !(x |-> y * true) & x != nil |= emp", 1, 0},
    {"ls(x, y) & even(x, y) |= emp", 2, 0},
    {"ls(x, y) & (x |-> a * a |-> b * b |-> c * true) |= false", 3, 0},
    {"len(x, y, 1000) |= len(x, y, 999)", 1000, 0},
    {"len(x, y, n) & n >= 300 |= false", 300, 0},
    {"count(200) |= false", 0, 0},
    {"sized(x, 101) |= false", 101, 0},
    {"tree(x) |= low(x, 7)", 8, 8},
    {"tree(x) & x != nil |= gap(x, 6) \\/ low(x, 1)", 6, 6},
    {"items(x) |= below(x)", 1, 0},
    {"items(x) |= exists n: int. sorted(x, n)", 2, 0},
    {"sorted(x, n) |= strict(x, n - 1)", 2, 0},
    {"x |-> item(n, y) |= x |-> item(n, y) & n + m != 12345", 1, 0},
    {"x |-> item(n, y) & 3n = 3541774862152233910272 |= x |-> item(0, y)", 1, 0},
};

static const char *const TRUE_CLAIMS[] = {
    "ls(x, y) * ls(y, z) |= ls(x, z)",
    "rls(x, y) |= ls(x, y)",
    "idle(x, y) |= !emp",
    "len(x, y, n) |= n >= 0",
    "count(-1) |= false",
    "sorted(x, n) |= sorted(x, n - 1)",
    "x |-> y * true |= x != nil",
    "ls(x, y) & !ls(x, y) |= false",
};

static const char *const FINITE_SEARCHES[] = {"never(x) |= false", "x |-> a * x |-> b |= false",
                                              "x |-> a * y |-> b |= x != y & !emp"};

typedef struct {
  Budget budget;
  Arena arena;
  Context context;
  Formula left;
  Formula right;
} Bench;

static void bench_open(Bench *bench, const char *claim, int depth) {
  bench->budget = budget_make(0, 0);
  bench->arena = arena_make(&bench->budget);
  const char *text = arena_format(&bench->arena, "%s lemma it: %s;", DEFINITIONS, claim);
  Loaded loaded = load_text(&bench->arena, text, (LoadSettings){0});
  ck_assert_msg(loaded.ok, "%s", loaded.messages);
  Library library = loaded.library;
  const Goal *goal = &library.claims[0].goal;
  Store *store = store_fork(library.store, &bench->arena);
  bench->context = (Context){store, &bench->budget, &goal->domain, arith_new(&bench->budget)};
  bench->left = goal->statements[0].parts[0].left;
  bench->right = goal->statements[0].parts[0].right;
  Unroller unroller = unroller_make(store);
  if (depth > 0)
    bench->left = unroll(&unroller, bench->left, (Depths){depth, DEPTH_AS_DEFINED}).formula;
}

static void bench_close(Bench *bench) {
  arith_free(bench->context.arith);
  store_free(bench->context.store);
  arena_free(&bench->arena);
  ck_assert_uint_eq(bench->budget.memory_used, 0);
}

static Solution sample_for(Bench *bench, uint64_t steps) {
  Slice slice = budget_begin_slice(&bench->budget, steps);
  Solution solution = sample_countermodel(&bench->context, bench->left, bench->right);
  budget_end_slice(&bench->budget, slice);
  return solution;
}

static void assert_refutes(Bench *bench, const Model *model) {
  ck_assert(model_is_well_formed(&bench->context, model));
  ck_assert_int_eq(evaluate(&bench->context, model, bench->left), TRUTH_YES);
  ck_assert_int_eq(evaluate(&bench->context, model, bench->right), TRUTH_NO);
}

START_TEST(finds_the_least_countermodel) {
  Case row = FALSE_CLAIMS[_i];
  Bench bench;
  bench_open(&bench, row.claim, row.depth);
  Solution solution = sample_for(&bench, EFFORT);
  ck_assert_msg(solution.answer == ANSWER_SAT, "no countermodel: %s", row.claim);
  assert_refutes(&bench, solution.model);
  Model *least = sample_shrink(&bench.context, bench.left, bench.right, solution.model);
  assert_refutes(&bench, least);
  ck_assert_msg(least->cells.count == row.cells, "%zu cells: %s", least->cells.count, row.claim);
  bench_close(&bench);
}
END_TEST

START_TEST(a_true_claim_leaves_nothing_behind) {
  Bench bench;
  bench_open(&bench, TRUE_CLAIMS[_i], 0);
  uint32_t next_id = bench.context.store->next_id;
  Solution solution = sample_for(&bench, SHORT_EFFORT);
  uint64_t steps = bench.budget.steps;
  ck_assert_int_eq(solution.answer, ANSWER_UNKNOWN);
  ck_assert_ptr_nonnull(solution.reason);
  ck_assert_uint_eq(bench.context.store->next_id, next_id);
  ck_assert_uint_lt(steps, (uint64_t)2 * SHORT_EFFORT);
  bench_close(&bench);
}
END_TEST

START_TEST(stops_when_nothing_is_left_to_try) {
  Bench bench;
  bench_open(&bench, FINITE_SEARCHES[_i], 0);
  ck_assert_int_eq(sample_for(&bench, EFFORT).answer, ANSWER_UNKNOWN);
  ck_assert_uint_lt(bench.budget.steps, SHORT_EFFORT);
  bench_close(&bench);
}
END_TEST

START_TEST(equal_calls_give_equal_models) {
  Bench bench;
  bench_open(&bench, "tree(x) |= low(x, 9)", 0);
  const Model *first = sample_for(&bench, EFFORT).model;
  const Model *second = sample_for(&bench, EFFORT).model;
  ck_assert(first != NULL && second != NULL);
  ck_assert_uint_eq(first->cells.count, second->cells.count);
  for (size_t i = 0; i < first->cells.count; i++)
    ck_assert_mem_eq(first->cells.items[i].fields, second->cells.items[i].fields, 2 * sizeof(Term));
  bench_close(&bench);
}
END_TEST

START_TEST(integer_addresses_are_distinct_and_not_nil) {
  enum { CELLS = 40 };
  Bench bench;
  bench_open(&bench, "emp |= false", 0);
  Store *store = bench.context.store;
  CellKind kind = store_add_kind(store, "", store->integers, 1, &store->integers, NULL);
  bench.context.domain = &(Domain){.kinds = &kind, .kind_count = 1};
  Term zero = term_small(store, 0);
  for (int i = 0; i < CELLS; i++) {
    Term address = term_variable(store, store->integers, "a");
    Formula cell =
        formula_and2(store, formula_points_to(store, kind, address, &zero),
                     formula_and2(store, formula_at_most(store, address, zero),
                                  formula_at_most(store, term_small(store, -CELLS), address)));
    bench.left = formula_star2(store, bench.left, cell);
  }
  Solution solution = sample_for(&bench, EFFORT);
  ck_assert_int_eq(solution.answer, ANSWER_SAT);
  ck_assert_uint_eq(solution.model->cells.count, CELLS);
  assert_refutes(&bench, solution.model);
  bench_close(&bench);
}
END_TEST

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

Suite *test_suite(void) {
  Suite *suite = suite_create("sample");
  TCase *cases = tcase_create("sample");
  tcase_set_timeout(cases, 60);
  tcase_add_loop_test(cases, finds_the_least_countermodel, 0, COUNT(FALSE_CLAIMS));
  tcase_add_loop_test(cases, a_true_claim_leaves_nothing_behind, 0, COUNT(TRUE_CLAIMS));
  tcase_add_loop_test(cases, stops_when_nothing_is_left_to_try, 0, COUNT(FINITE_SEARCHES));
  tcase_add_test(cases, integer_addresses_are_distinct_and_not_nil);
  tcase_add_test(cases, equal_calls_give_equal_models);
  suite_add_tcase(suite, cases);
  return suite;
}
