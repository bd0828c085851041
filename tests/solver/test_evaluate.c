#include "solver/eval/evaluate.h"
#include "tests/support/loaded.h"
#include "tests/support/suite.h"
#include "unfold/callgraph.h"
#include "unfold/unroll.h"

static const char DEFINITIONS[] =
    "struct item { value: int, next }  struct dnode { next, prev }  struct cell { next }\n"
    "pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);\n"
    "pred rls(x, y) := emp & x = y \\/ exists z. rls(x, z) * z |-> y;\n"
    "pred even(x, y) := emp & x = y \\/ exists z. x |-> z * odd(z, y);\n"
    "pred odd(x, y) := exists z. x |-> z * even(z, y);\n"
    "pred cat(x, y) := emp & x = y \\/ x |-> y \\/ exists z. cat(x, z) * cat(z, y);\n"
    "pred loop(x) := loop(x) \\/ exists y. y != x & loop(y);\n"
    "pred swap(x, y) := x |-> y \\/ swap(y, x);\n"
    "pred acyclic(x) := x = nil \\/ forall y. (x |-> y * true) => acyclic(y);\n"
    "pred grows(x) := x |-> nil \\/ (x |-> nil -* grows(x));\n"
    "pred apart(x, y) := emp & x != y;\n"
    "pred dll(h, p, t, e) := emp & h = e & p = t \\/ exists u. h |-> dnode(u, p) * dll(u, h, t, "
    "e);\n"
    "pred tree(x) := emp & x = nil \\/ exists l, r. x |-> (l, r) * tree(l) * tree(r);\n"
    "pred ts(x, y) := emp & x = y \\/ (exists l, r. x |-> (l, r) * ts(l, y) * tree(r))\n"
    "  \\/ (exists l, r. x |-> (l, r) * tree(l) * ts(r, y));\n"
    "pred pos1(x, a) := x |-> a \\/ exists y, b. x |-> a * pos1(y, b);\n"
    "pred neg1(x, a) := !x |-> a \\/ exists y, b. x |-> a * neg1(y, b);\n"
    "pred neg2(x, a) := x |-> a \\/ exists y, b. !x |-> a * neg2(y, b);\n"
    "pred neg4(x, a) := x |-> a \\/ exists y. !x |-> a * neg4(a, y);\n"
    "pred len(x, y, n: int) := emp & x = y & n = 0 \\/ exists z. x |-> z * len(z, y, n - 1);\n"
    "pred size(x, s: int) := emp & x = nil & s = 0 \\/ exists l, r, k: int, m: int.\n"
    "  x |-> (l, r) * size(l, k) * size(r, m) & k = s - m - 1;\n"
    "pred sorted(x, lo: int, hi: int) := emp & x = nil & lo <= hi\n"
    "  \\/ exists z, d: int. lo <= d & x |-> item(d, z) * sorted(z, d, hi);\n"
    "pred natural(n: int) := emp & n = 0 \\/ natural(n - 1);\n"
    "proc rev on cell { w := x.next; x.next := y; y := x; x := w; }\n"
    "pred cells(x) := emp & x = nil \\/ exists z. x |-> cell(z) * cells(z);\n";

/* x is @1 unless the heap is empty, and y is nil. A tree is as balanced as can be. */
typedef enum { LIST, CYCLE, DOUBLY, TREE, ITEMS, CELLS } Shape;

typedef struct {
  const char *formula;
  Shape shape;
  uint32_t cells;
  Truth truth;
  uint32_t extent; /* of the locations */
  int depth;       /* to unfold to, unless 0 */
} Example;

#define YES .truth = TRUTH_YES
#define NO .truth = TRUTH_NO

static const Example EXAMPLES[] = {
    {"ls(x, y)", LIST, 2000, YES},
    {"ls(x, x)", LIST, 2000, NO},
    {"ls(x, x)", CYCLE, 2000, YES},
    {"ls(x, y)", CYCLE, 2000, NO},
    {"rls(x, y)", LIST, 2000, YES},
    {"rls(x, x)", LIST, 2000, NO},
    {"rls(x, x)", CYCLE, 2000, YES},
    {"exists z. rls(x, z) * z |-> x", LIST, 2000, NO},
    {"exists z. rls(x, z)", LIST, 2000, YES},
    {"ls(x, y) & rls(x, y) & even(x, y) & !odd(x, y)", LIST, 2000, YES},
    {"exists z. ls(x, z) * z |-> y", LIST, 2000, YES},
    {"forall a, b. (a |-> b * true) => a != b", LIST, 500, YES},
    {"exists t. dll(x, nil, t, y)", DOUBLY, 2000, YES},
    {"dll(x, nil, x, y)", DOUBLY, 2000, NO},
    {"tree(x)", TREE, 500, YES},
    {"tree(x) * !emp", TREE, 500, NO},
    {"ts(x, y) * tree(y)", TREE, 500, YES},
    {"exists z. z != x & z != nil & ts(x, z) * tree(z)", TREE, 500, YES},
    {"exists z. ts(x, z) * z |-> (nil, nil)", TREE, 500, YES},
    {"exists z. ts(x, z) * z |-> (nil, nil) * !emp", TREE, 500, NO},
    {"tree(x)", TREE, 255, YES, .depth = 8},
    {"tree(x)", TREE, 256, NO, .depth = 8},
    {"exists a. pos1(x, a) & neg1(x, a) & neg2(x, a)", LIST, 9, YES},
    {"exists a. pos1(x, a)", LIST, 10, NO, .depth = 8},
    {"exists a. neg4(x, a)", LIST, 9, YES, .depth = 8},
    {"neg1(x, y) & !neg1(x, x)", LIST, 9, NO},

    {"cat(x, y)", LIST, 12, YES},
    {"cat(x, y)", CYCLE, 12, NO},
    {"loop(x)", LIST, 1, NO},
    {"swap(y, x)", LIST, 1, YES},
    {"acyclic(x)", LIST, 20, YES},
    {"acyclic(x)", CYCLE, 20, NO},
    {"exists z. z != nil & grows(z)", LIST, 0, YES},
    {"x = x * x |-> _", LIST, 3, YES},
    {"(x |-> _ * true) & (_ |-> y * true)", LIST, 3, YES},
    {"exists a, b, c. apart(a, b) * apart(b, c) * apart(c, a) * apart(a, y)", LIST, 0, YES},
    {"exists a, b, c. apart(a, b) * apart(b, c) * apart(c, a)", LIST, 0, NO, .extent = 2},

    {"forall z. z != nil => z |-> _ * true", LIST, 3, NO},
    {"forall z. z != nil => z |-> _ * true", LIST, 3, YES, .extent = 4},
    {"x |-> y -* false", LIST, 1, YES},
    {"!emp -* x |-> y", LIST, 1, NO},
    {"!emp -* x |-> y", LIST, 1, YES, .extent = 2},
    {"true -* !(!emp * !emp * !emp * !emp * x |-> y)", LIST, 1, NO},
    {"true -* (x |-> _ * true)", LIST, 5, YES},
    {"x |-> _ * (x |-> y -* ls(x, y) * true)", LIST, 200, YES},
    {"exists z. ls(x, z) * z |-> y * (z |-> x -* ls(x, x))", LIST, 5, NO},
    {"exists z. z |-> y * (z |-> x -* ls(x, x))", LIST, 200, YES},
    {"forall a, b. ls(a, b) -* !(_ |-> _ * _ |-> _ * _ |-> _ * x |-> y)", LIST, 1, NO},

    {"forall a. ls(a, x) -* rls(x, y) * ls(a, x)", LIST, 3, YES},
    {"exists a. a |-> y * (ls(a, y) -* ls(x, y))", LIST, 30, YES},

    {"exists a. a != nil & a != x & (ls(a, x) -* ls(a, y))", LIST, 1, .truth = TRUTH_UNKNOWN},
    {"forall a. ls(a, x) -* ls(a, y)", LIST, 1, YES, .extent = 5},
    {"exists a, b, c, d, e, f, g, h. x |-> _ * (x |-> y -* a |-> b * b |-> c * c |-> d * d |-> e *"
     " e |-> f * f |-> g * g |-> h * h |-> a * true)",
     LIST, 50, NO},
    {"wp[12](rev, x = nil & cells(y))", CELLS, 12, YES},
    {"wp[12](rev, x = nil & cells(y))", CELLS, 13, NO},

    {"len(x, y, 1000)", LIST, 1000, YES},
    {"len(x, y, 999)", LIST, 1000, NO},
    {"len(x, x, 1180591620717411303424)", CYCLE, 5, NO},
    {"exists n: int, q: int. len(x, y, n) & n = 3q", LIST, 999, YES},
    {"exists n: int, q: int. len(x, y, n) & n = 3q", LIST, 1000, NO},
    {"forall n: int. len(x, y, n) => n > 999", LIST, 1000, YES},
    {"size(x, 500)", TREE, 500, YES},
    {"size(x, 501)", TREE, 500, NO},
    {"sorted(x, 1, 1000)", ITEMS, 1000, YES},
    {"exists lo: int, hi: int. sorted(x, lo, hi) & hi - lo = 299", ITEMS, 300, YES},
    {"exists lo: int, hi: int. sorted(x, lo, hi) & hi - lo = 298", ITEMS, 300, NO},
    {"forall n: int. exists q: int. n = 2q \\/ n = 2q + 1", LIST, 0, YES},
    {"exists n: int. forall m: int. m < n + 1180591620717411303424", LIST, 0, NO},
    {"natural(700)", LIST, 0, YES},
    {"natural(0 - 1)", LIST, 0, .truth = TRUTH_UNKNOWN},
};

/* Enough for work linear in the heap, or a little more; far too little for trying splits. */
static const uint64_t STEP_LIMIT = 40 * STEPS_PER_MILLISECOND;

typedef struct {
  Budget budget;
  Arena arena;
  Context context;
  Formula formula;
  Model *model;
} Bench;

static CellKind kind_for(const Domain *domain, Shape shape) {
  static const char *const NAMES[] = {"", "", "dnode", "", "item", "cell"};
  for (size_t i = 0; i < domain->kind_count; i++)
    if (strcmp(domain->kinds[i]->name, NAMES[shape]) == 0)
      return domain->kinds[i];
  ck_abort_msg("the formula lacks the kind of cell");
}

/* The cells go in last first, and so not in the order of their pointers. */
static void build_heap(Bench *bench, Example example) {
  Store *store = bench->context.store;
  for (uint32_t i = example.cells; i > 0; i--) {
    CellKind kind = kind_for(bench->context.domain, example.shape);
    uint32_t links[] = {i < example.cells ? i + 1 : example.shape == CYCLE, i - 1};
    for (uint32_t j = 0; example.shape == TREE && j < 2; j++)
      links[j] = 2 * i + j <= example.cells ? 2 * i + j : 0;
    Term fields[] = {term_location(store, kind->address, links[0]),
                     term_location(store, kind->address, links[1])};
    if (example.shape == ITEMS) {
      fields[1] = fields[0];
      fields[0] = term_small(store, i);
    }
    model_add_cell(bench->model, kind, term_location(store, kind->address, i), fields);
  }
}

static void set_up(Bench *bench, Example example) {
  bench->budget = budget_make(0, 0);
  bench->arena = arena_make(&bench->budget);
  const char *text =
      arena_format(&bench->arena, "%s sat claim: x = x & (%s);", DEFINITIONS, example.formula);
  Loaded loaded =
      load_text(&bench->arena, text, (LoadSettings){.depth = 1, .locations = LOCATIONS_ANY});
  ck_assert_msg(loaded.ok, "%s", loaded.messages);
  const Goal *goal = &loaded.library.claims[0].goal;
  Store *store = store_fork(loaded.library.store, &bench->arena);
  bench->context = (Context){store, &bench->budget, &goal->domain, NULL};
  bench->formula = goal->statements[0].parts[0].left;
  Unroller unroller = unroller_make(store);
  if (example.depth > 0)
    bench->formula = unroll(&unroller, bench->formula, (Depths){example.depth, 0}).formula;
  bench->model = model_new(&bench->arena);
  build_heap(bench, example);
  for (size_t i = 0; i < goal->variables.count; i++) {
    Term variable = goal->variables.items[i];
    bool root = strcmp(variable->name, "x") == 0;
    if (root || strcmp(variable->name, "y") == 0 || strcmp(variable->name, "w") == 0)
      model_bind(bench->model, variable,
                 term_location(store, variable->sort, root && example.cells > 0));
    if (root && example.extent > 0)
      VEC_PUSH(&bench->arena, &bench->model->extents, (Extent){variable->sort, example.extent});
  }
  ck_assert(model_is_well_formed(&bench->context, bench->model));
  budget_begin_slice(&bench->budget, STEP_LIMIT);
}

static void tear_down(Bench *bench) {
  store_free(bench->context.store);
  arena_free(&bench->arena);
}

START_TEST(judges_examples) {
  Bench bench;
  set_up(&bench, EXAMPLES[_i]);
  uint32_t nodes = bench.context.store->next_id;
  Truth truth = evaluate(&bench.context, bench.model, bench.formula);
  ck_assert_msg(truth == EXAMPLES[_i].truth && !budget_exhausted(&bench.budget), "%s gives %d",
                EXAMPLES[_i].formula, truth);
  ck_assert_uint_eq(bench.context.store->next_id, nodes);
  tear_down(&bench);
}
END_TEST

/* A tree of that height as one formula without quantifiers, with two variables for each cell. */
static Formula flat_tree(Bench *bench, Term root, int height) {
  Store *store = bench->context.store;
  Formula leaf =
      formula_and2(store, formula_emp(), formula_equal(store, root, term_nil(store, root->sort)));
  if (height == 0)
    return leaf;
  const Term children[] = {term_fresh_like(store, root), term_fresh_like(store, root)};
  const Formula parts[] = {
      formula_points_to(store, bench->context.domain->kinds[0], root, children),
      flat_tree(bench, children[0], height - 1), flat_tree(bench, children[1], height - 1)};
  return formula_or2(store, leaf, formula_star(store, (FormulaList){parts, 3}));
}

START_TEST(binds_hundreds_of_prenex_variables) {
  Bench bench;
  set_up(&bench, (Example){"tree(x)", TREE, .cells = 255 + (uint32_t)_i});
  Truth truth = _i == 0 ? TRUTH_YES : TRUTH_NO;
  Formula flat = flat_tree(&bench, bench.formula->terms.items[0], 8);
  const TermList inner = {flat->free.items + 1, flat->free.count - 1};
  ck_assert_uint_eq(inner.count, 510);
  Formula closed = formula_exists(bench.context.store, inner, flat);
  ck_assert_int_eq(evaluate(&bench.context, bench.model, closed), truth);
  ck_assert_int_eq(evaluate_extend(&bench.context, bench.model, flat), truth);
  ck_assert_int_eq(evaluate(&bench.context, bench.model, flat), _i == 0 ? truth : TRUTH_UNKNOWN);
  tear_down(&bench);
}
END_TEST

START_TEST(finds_integers_that_no_cell_fixes) {
  Bench bench;
  set_up(&bench, (Example){"len(x, z, n) * len(z, y, 2n) & m > n + 1180591620717411303424", LIST,
                           .cells = 30});
  ck_assert_int_eq(evaluate_extend(&bench.context, bench.model, bench.formula), TRUTH_YES);
  ck_assert_int_eq(evaluate(&bench.context, bench.model, bench.formula), TRUTH_YES);
  tear_down(&bench);
}
END_TEST

START_TEST(is_unknown_whenever_the_budget_ends) {
  Bench bench;
  set_up(&bench,
         (Example){"!ls(x, y) \\/ !(exists n: int. n > 1 & len(x, y, n))", LIST, .cells = 5});
  Truth truth = TRUTH_UNKNOWN;
  uint64_t steps = 0;
  for (; truth == TRUTH_UNKNOWN; steps++) {
    Slice slice = budget_begin_slice(&bench.budget, steps);
    truth = evaluate(&bench.context, bench.model, bench.formula);
    budget_end_slice(&bench.budget, slice);
  }
  ck_assert_int_eq(truth, TRUTH_NO);
  ck_assert_uint_gt(steps, 20);
  tear_down(&bench);
}
END_TEST

START_TEST(chooses_the_nil_of_the_integers) {
  Budget budget = budget_make(0, 0);
  Arena arena = arena_make(&budget);
  Store *store = store_new(&arena);
  CellKind kind = store_add_kind(store, "", store->integers, 1, &store->integers, NULL);
  const Context context = {store, &budget, &(Domain){&kind, .kind_count = 1}, NULL};
  Term nil = term_nil(store, store->integers);
  Term seven = term_small(store, 7);
  Term address = term_variable(store, store->integers, "x");
  Formula last = formula_points_to(store, kind, address, &nil);
  Model *model = model_new(&arena);
  model_add_cell(model, kind, term_small(store, 0), &seven);
  ck_assert_int_eq(evaluate_extend(&context, model, last), TRUTH_YES);
  ck_assert_ptr_eq(model_value(store, model, nil), seven);
  Formula blocked =
      formula_wand(store, formula_points_to(store, kind, seven, &nil), formula_false());
  ck_assert_int_eq(evaluate(&context, model, blocked), TRUTH_YES);
  model_bind(model, nil, term_small(store, 8));
  ck_assert_int_eq(evaluate(&context, model, blocked), TRUTH_NO);
  model_bind(model, nil, term_small(store, 0));
  ck_assert(!model_is_well_formed(&context, model));
  store_free(store);
  arena_free(&arena);
}
END_TEST

/* Addresses are no counters, although they are integers in a formula that counts. */
START_TEST(follows_integer_addresses) {
  enum { LENGTH = 1000 };
  Budget budget = budget_make(0, 0);
  Arena arena = arena_make(&budget);
  Store *store = store_new(&arena);
  CellKind kind = store_add_kind(store, "", store->integers, 1, &store->integers, NULL);
  Term zero = term_small(store, 0);
  Term one = term_small(store, 1);
  const Term own[] = {term_variable(store, zero->sort, "x"), term_variable(store, zero->sort, "n")};
  const Term next[] = {term_add(store, own[0], one), term_subtract(store, own[1], one)};
  PredicateNode *array = predicate_new(store, "array", (TermList){own, 2});
  array->body =
      formula_or2(store, formula_and2(store, formula_emp(), formula_equal(store, own[1], zero)),
                  formula_star2(store, formula_points_to(store, kind, own[0], &zero),
                                formula_call(store, array, next)));
  callgraph_analyse(&array, 1);
  Model *model = model_new(&arena);
  for (long i = 1; i <= LENGTH; i++)
    model_add_cell(model, kind, term_small(store, i), &zero);
  Formula call = formula_call(store, array, (const Term[]){one, term_small(store, LENGTH + _i)});
  const Context context = {store, &budget, &(Domain){&kind, .kind_count = 1}, NULL};
  budget_begin_slice(&budget, STEP_LIMIT / 10);
  ck_assert_int_eq(evaluate(&context, model, call), _i == 0 ? TRUTH_YES : TRUTH_NO);
  store_free(store);
  arena_free(&arena);
}
END_TEST

START_TEST(rejects_ill_formed_models) {
  Bench bench;
  set_up(&bench, (Example){"ls(x, y)", LIST, .cells = 2, .extent = 4});
  Store *store = bench.context.store;
  CellKind kind = bench.context.domain->kinds[0];
  CellKind foreign = store_add_kind(store, "foreign", kind->address, 1, kind->fields, NULL);
  static const uint32_t CELLS_ADDED[][2] = {{0, 0}, {1, 0}, {4, 0}, {3, 4}, {3, 3}};
  Term field = term_location(store, kind->address, CELLS_ADDED[_i][1]);
  model_add_cell(bench.model, _i == 4 ? foreign : kind,
                 term_location(store, kind->address, CELLS_ADDED[_i][0]), &field);
  ck_assert(!model_is_well_formed(&bench.context, bench.model));
  tear_down(&bench);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("evaluate");
  TCase *cases = tcase_create("evaluate");
  tcase_add_loop_test(cases, judges_examples, 0, sizeof EXAMPLES / sizeof *EXAMPLES);
  tcase_add_loop_test(cases, binds_hundreds_of_prenex_variables, 0, 2);
  tcase_add_test(cases, finds_integers_that_no_cell_fixes);
  tcase_add_test(cases, is_unknown_whenever_the_budget_ends);
  tcase_add_test(cases, chooses_the_nil_of_the_integers);
  tcase_add_loop_test(cases, follows_integer_addresses, 0, 2);
  tcase_add_loop_test(cases, rejects_ill_formed_models, 0, 5);
  suite_add_tcase(suite, cases);
  return suite;
}
