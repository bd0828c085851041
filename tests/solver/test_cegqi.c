#include "solver/arith/arith.h"
#include "solver/base/text.h"
#include "solver/cegqi/cegqi.h"
#include "solver/eval/evaluate.h"
#include "tests/support/loaded.h"
#include "tests/support/suite.h"
#include "unfold/unroll.h"

enum { EFFORT = 2000 * STEPS_PER_MILLISECOND, SHORT_EFFORT = 50 * STEPS_PER_MILLISECOND };
enum { DEPTH = 3 };

static const char DEFINITIONS[] =
    "pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);"
    "pred als(x, y) := emp & x = y \\/ exists z. x != y & x |-> z * als(z, y);"
    "pred tree(x) := emp & x = nil \\/ exists l, r. x |-> (l, r) * tree(l) * tree(r);"
    "pred ts(x, y) := emp & x = y \\/ (exists l, r. x |-> (l, r) * ts(l, y) * tree(r))"
    "  \\/ exists l, r. x |-> (l, r) * tree(l) * ts(r, y);"
    "pred has(x, y) := x |-> y * true;"
    "pred owned(x) := x != nil & (x |-> x -* false);"
    "pred one() := !emp & !(!emp * !emp);"
    "pred eight() := !emp * !emp * !emp * !emp * !emp * !emp * !emp * !emp;"
    "struct item { value: int, next }"
    "pred positive(x) := emp & x = nil \\/ exists z, d: int. d > 0 & x |-> item(d, z) * "
    "positive(z);"
    "pred sum(x, s: int) := emp & x = nil & s = 0"
    "  \\/ exists z, d: int, t: int. s = d + t & x |-> item(d, z) * sum(z, t);";

static const char *const VALID[] = {
    "x != y & x |-> z |= exists u. x |-> u",
    "x |-> a * x |-> b |= false",
    "true -* !(eight() * eight() * eight() * eight() * eight()) |= x |-> x",
    "one() * one() * one() & has(x, y) |= !emp * !emp * !emp & !(!emp * !emp * !emp * !emp)",
    "has(x, a) & has(x, b) |= a = b",
    "has(x, a) & has(y, b) & x != y |= x |-> a * y |-> b * true",
    "x |-> a & x |-> item(1, a) |= false",
    "!emp * !emp * !emp |= !emp * !emp",
    "one() * one() & has(x, y) |= x |-> y * one()",
    "x |-> a * (x |-> a -* y |-> b * true) |= y |-> b * true",
    "x |-> a |= x |-> a * (x |-> b -* x |-> b)",
    "emp & x |-> a |= false",
    "(emp \\/ x |-> x) & (!emp -* !(!emp * !emp * !emp * !emp)) |= false",
    "owned(x) & !(exists y. has(x, y)) |= false",
    "ls(x, y) * true & x != y |= exists z. has(x, z)",
    "als(x, y) |= ls(x, y)",
    "ts(x, nil) |= tree(x)",
    "x |-> y |= y |-> nil -* ls(x, nil)",
    "has(x, y) & has(y, z) & forall a, b. has(a, b) => has(b, a) |= x = z",
    "!emp |= exists a, b. has(a, b)",
    "(forall a. a = nil \\/ exists b. has(a, b)) |= false",
    "(exists u. u |-> u -* has(x, u)) * y |-> a |= y |-> a * exists v. v |-> v -* has(x, v)",
    "x |-> item(2n, y) |= exists m: int. x |-> item(2m, y)",
    "positive(x) |= exists s: int. s >= 0 & sum(x, s)",
    "x |-> item(n, y) |= exists m: int. x |-> item(_, y) * n + k < m * m < n + k + 3",
    "x |-> item(n, y) |= exists m: int. x |-> item(2m, y) \\/ x |-> item(2m + 1, y)",
    "x |-> item(n, y) & n > 7 |= exists a: int, b: int. x |-> item(3a + 5b, y) & a >= 0 & b >= 0",
    "true |= exists k: int. k < n * (x |-> y -* k < 2 * true)",
    "has(x, y) |= exists k: int, i: int. !(i + 1 != k - n * (x |-> x -* x != nil))",
    "(y |-> z -* has(x, z)) * y = nil |= (y |-> z -* has(x, z)) * (emp \\/ !z |-> x * y |-> z)",
    "x |-> item(3k - 6j, y) & n = 3k - 6j |= exists m: int. x |-> item(0 - 3m, y) & n + 3m = 0",
    "x |-> item(n, y) |= exists m: int. x |-> item(_, y) * n <= 3m * 3m < n + 3",
    ("(exists u. has(x, u) & owned(u)) |= exists u, v. has(x, u) & "
     "(u |-> v * (u |-> nil -* has(u, nil)) \\/ u |-> item{} * true)"),
};

typedef struct {
  const char *claim;
  size_t cells; /* of the least countermodel */
} Refutable;

static const Refutable INVALID[] = {
    {"x = y |= emp & x |-> y", 0},
    {"ls(x, y) |= ls(y, x)", 1},
    {"als(x, y) * als(y, z) & x != y & y != z |= als(x, z)", 2},
    {"has(x, a) & has(y, b) |= x |-> a * y |-> b * true", 1},
    {"!emp * !emp * !emp * !emp * !emp |= has(x, y)", 5},
    {"(true -* !emp * !emp * !emp) |= has(x, y)", 3},
    {"x |-> a |= y |-> b -* x |-> b * y |-> a", 1},
    {"ts(x, y) & y != nil & x != y |= tree(x)", 1},
    {"!emp & (forall a, b. has(a, b) => a != b & has(b, a)) |= false", 2},
    {"x |-> item(n, y) & n > 1180591620717411303424 |= exists m: int. x |-> item(2m, y)", 1},
    {"sum(x, s) & s = 7 |= positive(x)", 2},
};

/* No finite heap satisfies it, though any finite set of its instances has a model. */
static const char PIGEONHOLE[] = "owned(c) & (forall a, b. has(a, b) => owned(b) & b != c)"
                                 " & (forall a, b, t. has(a, t) & has(b, t) => a = b) |= false";

typedef struct {
  Budget budget;
  Arena arena;
  Context context;
  Formula left;
  Formula right;
  Formula counter;
  Text trace;
} Bench;

static void bench_open(Bench *bench, const char *claim, Locations locations) {
  bench->budget = budget_make(0, 0);
  bench->arena = arena_make(&bench->budget);
  bench->trace = text_make(&bench->arena);
  const char *text = arena_format(&bench->arena, "%s lemma it: %s;", DEFINITIONS, claim);
  Loaded loaded = load_text(&bench->arena, text, (LoadSettings){.locations = locations});
  ck_assert_msg(loaded.ok, "%s", loaded.messages);
  const Goal *goal = &loaded.library.claims[0].goal;
  Store *store = store_fork(loaded.library.store, &bench->arena);
  bench->context = (Context){store, &bench->budget, &goal->domain, arith_new(&bench->budget)};
  Unroller unroller = unroller_make(store);
  const Entailment entailment = goal->statements[0].parts[0];
  bench->left = unroll(&unroller, entailment.left, (Depths){DEPTH, DEPTH}).formula;
  bench->right = unroll(&unroller, entailment.right, (Depths){DEPTH, DEPTH}).formula;
  bench->counter = formula_and2(store, bench->left, formula_not(store, bench->right));
}

static void bench_close(Bench *bench) {
  arith_free(bench->context.arith);
  store_free(bench->context.store);
  arena_free(&bench->arena);
  ck_assert_uint_eq(bench->budget.memory_used, 0);
}

static void record(void *listener, const char *line) {
  text_format(listener, "%s\n", line);
}

static Solution run_for(Bench *bench, Cegqi *cegqi, uint64_t steps) {
  Slice slice = budget_begin_slice(&bench->budget, steps);
  Solution solution = cegqi_run(cegqi);
  budget_end_slice(&bench->budget, slice);
  return solution;
}

static Solution solve(Bench *bench, uint64_t steps) {
  Cegqi *cegqi = cegqi_new(&bench->context, bench->counter, (Trace){record, &bench->trace});
  Solution solution = run_for(bench, cegqi, steps);
  cegqi_free(cegqi);
  return solution;
}

static void assert_model(Bench *bench, Solution solution) {
  ck_assert_int_eq(solution.answer, ANSWER_SAT);
  ck_assert(model_is_well_formed(&bench->context, solution.model));
  ck_assert_int_eq(evaluate(&bench->context, solution.model, bench->counter), TRUTH_YES);
}

START_TEST(refutes_the_negation_of_a_valid_claim) {
  Bench bench;
  bench_open(&bench, VALID[_i], LOCATIONS_INFINITE);
  ck_assert_msg(solve(&bench, EFFORT).answer == ANSWER_UNSAT, "%s", VALID[_i]);
  bench_close(&bench);
}
END_TEST

START_TEST(finds_a_least_model) {
  Bench bench;
  bench_open(&bench, INVALID[_i].claim, LOCATIONS_INFINITE);
  Solution solution = solve(&bench, EFFORT);
  assert_model(&bench, solution);
  ck_assert_uint_eq(solution.model->cells.count, INVALID[_i].cells);
  bench_close(&bench);
}
END_TEST

START_TEST(the_worked_example_takes_one_instance) {
  Bench bench;
  bench_open(&bench, VALID[0], LOCATIONS_INFINITE);
  ck_assert_int_eq(solve(&bench, EFFORT).answer, ANSWER_UNSAT);
  ck_assert_str_eq(text_string(&bench.trace), "instance of exists u. x |-> u: u := z\n");
  bench_close(&bench);
}
END_TEST

START_TEST(the_pigeonhole_formula_has_no_model) {
  Bench bench;
  bench_open(&bench, PIGEONHOLE, _i == 0 ? LOCATIONS_INFINITE : LOCATIONS_ANY);
  ck_assert_int_ne(solve(&bench, SHORT_EFFORT).answer, ANSWER_SAT);
  bench_close(&bench);
}
END_TEST

START_TEST(a_finite_universe_serves_only_where_allowed) {
  const char *claim = "x != nil & (forall y. y != nil => has(y, x)) |= false";
  Bench bench;
  bench_open(&bench, claim, LOCATIONS_INFINITE);
  ck_assert_int_eq(solve(&bench, EFFORT).answer, ANSWER_UNSAT);
  bench_close(&bench);
  bench_open(&bench, claim, LOCATIONS_ANY);
  Solution solution = solve(&bench, EFFORT);
  assert_model(&bench, solution);
  ck_assert_uint_eq(solution.model->extents.count, 1);
  ck_assert_uint_eq(solution.model->extents.items[0].size, 2);
  bench_close(&bench);
}
END_TEST

START_TEST(an_infinite_universe_is_preferred) {
  Bench bench;
  bench_open(&bench, "(forall y. y = nil \\/ y = x) \\/ !emp * !emp * has(x, x) |= false",
             LOCATIONS_ANY);
  Solution solution = solve(&bench, EFFORT);
  assert_model(&bench, solution);
  ck_assert_uint_eq(solution.model->extents.count, 0);
  bench_close(&bench);
}
END_TEST

START_TEST(short_runs_add_up) {
  Bench bench;
  bench_open(&bench, "ts(x, y) & y = nil |= tree(x)", LOCATIONS_INFINITE);
  const uint64_t before = bench.budget.steps;
  ck_assert_int_eq(solve(&bench, EFFORT).answer, ANSWER_UNSAT);
  const uint64_t slice = (bench.budget.steps - before) / 4;
  Cegqi *cegqi = cegqi_new(&bench.context, bench.counter, (Trace){0});
  Solution solution = run_for(&bench, cegqi, slice);
  ck_assert_int_eq(solution.answer, ANSWER_UNKNOWN);
  for (int run = 0; run < 12 && solution.answer == ANSWER_UNKNOWN; run++)
    solution = run_for(&bench, cegqi, slice);
  ck_assert_int_eq(solution.answer, ANSWER_UNSAT);
  cegqi_free(cegqi);
  bench_close(&bench);
}
END_TEST

START_TEST(the_memory_limit_stops_it) {
  Bench bench;
  bench_open(&bench, PIGEONHOLE, LOCATIONS_INFINITE);
  bench.budget.memory_limit = bench.budget.memory_used + (1 << 20);
  ck_assert_str_eq(solve(&bench, STEPS_UNLIMITED).reason, "out of memory");
  bench_close(&bench);
}
END_TEST

typedef struct {
  const char *claim;
  Answer answer;
} ManualRow;

static const ManualRow MANUAL[] = {
    {"als(x, y) |= ls(x, y)", ANSWER_UNSAT},
    {"ts(x, nil) |= tree(x)", ANSWER_UNSAT},
    {"x |-> a * x |-> b |= exists u. u |-> u", ANSWER_UNSAT},
    {"x |-> a |= exists u. x |-> u * (x |-> nil -* exists v. x |-> v)", ANSWER_UNSAT},
    {"x |-> a |= exists u. a |-> u", ANSWER_SAT},
    /* Valid, but by two instances. Equating u with one term for good would prove the last. */
    {"x |-> nil \\/ y |-> nil |= exists u. u |-> nil", ANSWER_UNKNOWN},
    {"x |-> a * y |-> b |= exists u. x |-> u * y |-> u", ANSWER_SAT},
};

START_TEST(one_instantiation_proves_refutes_or_gives_up) {
  Bench bench;
  bench_open(&bench, MANUAL[_i].claim, LOCATIONS_INFINITE);
  Solution solution = cegqi_manual(&bench.context, bench.left, bench.right, (Trace){0});
  ck_assert_msg(solution.answer == MANUAL[_i].answer, "%s", MANUAL[_i].claim);
  if (solution.answer == ANSWER_SAT)
    assert_model(&bench, solution);
  bench_close(&bench);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("cegqi");
  TCase *tests = tcase_create("cegqi");
  tcase_set_timeout(tests, 120);
  tcase_add_loop_test(tests, refutes_the_negation_of_a_valid_claim, 0,
                      sizeof VALID / sizeof *VALID);
  tcase_add_loop_test(tests, finds_a_least_model, 0, sizeof INVALID / sizeof *INVALID);
  tcase_add_test(tests, the_worked_example_takes_one_instance);
  tcase_add_loop_test(tests, the_pigeonhole_formula_has_no_model, 0, 2);
  tcase_add_test(tests, a_finite_universe_serves_only_where_allowed);
  tcase_add_test(tests, an_infinite_universe_is_preferred);
  tcase_add_test(tests, short_runs_add_up);
  tcase_add_test(tests, the_memory_limit_stops_it);
  tcase_add_loop_test(tests, one_instantiation_proves_refutes_or_gives_up, 0,
                      sizeof MANUAL / sizeof *MANUAL);
  suite_add_tcase(suite, tests);
  return suite;
}
