#include "solver/formula/render.h"
#include "tests/support/loaded.h"
#include "tests/support/suite.h"
#include "unfold/statements.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static Arena arena;

static void open_arena(void) {
  arena = arena_make(NULL);
}

static void close_arena(void) {
  arena_free(&arena);
}

static Library load_with(const char *text, LoadSettings settings) {
  Loaded loaded = load_text(&arena, text, settings);
  ck_assert_msg(loaded.ok, "%s", loaded.messages);
  return loaded.library;
}

static Library load(const char *text) {
  return load_with(text, (LoadSettings){.depth = 3});
}

static Formula left_of(const Library *library, size_t claim) {
  return library->claims[claim].goal.statements[0].parts[0].left;
}

static const char *shown(Formula formula) {
  Namer namer = namer_make(&arena);
  return render_formula(&namer, formula);
}

static const char *variables_of(const Goal *goal) {
  Text text = text_make(&arena);
  for (size_t i = 0; i < goal->variables.count; i++)
    text_format(&text, "%s%s ", goal->variables.items[i]->name,
                goal->variables.items[i]->sort->is_integer ? ":int" : "");
  return text_string(&text);
}

static const char *kinds_of(const Goal *goal) {
  Text text = text_make(&arena);
  for (size_t i = 0; i < goal->domain.kind_count; i++)
    text_format(&text, "%s/%zu ", goal->domain.kinds[i]->name, goal->domain.kinds[i]->width);
  return text_string(&text);
}

/* Formulas are interned, so these sides are one node exactly when they mean the same as written. */
START_TEST(notations_agree) {
  Library library = load("struct node { value: int, next }\n"
                         "x |-> node{next: y, value: 3} |= x |-> node(3, y);\n"
                         "n > m & n >= 2 |= m < n & 2 <= n;\n"
                         "2(n - 1) + 3n - -m = k |= 5n + m - 2 = k;\n"
                         "x != y => emp |= x = y \\/ emp;\n"
                         "n = 1180591620717411303424 - 1 |= n = 1180591620717411303423;\n");
  ck_assert_uint_eq(library.claim_count, 5);
  for (size_t i = 0; i < library.claim_count; i++)
    ck_assert_ptr_eq(left_of(&library, i), library.claims[i].goal.statements[0].parts[0].right);
}
END_TEST

START_TEST(wildcards_are_bound_around_their_own_atom) {
  Library library = load("struct node { value: int, next }\nsat a: !x |-> node{next: _};");
  Formula negation = left_of(&library, 0);
  ck_assert_int_eq(negation->kind, FORMULA_NOT);
  Formula exists = negation->operands.items[0];
  ck_assert_int_eq(exists->kind, FORMULA_EXISTS);
  ck_assert_uint_eq(exists->terms.count, 2);
  ck_assert_str_eq(variables_of(&library.claims[0].goal), "x ");
}
END_TEST

START_TEST(sorts_of_free_variables_are_inferred) {
  Library library = load("const c, k: int; pred p(x, n: int) := emp;\n"
                         "a = b & d = b & u != v |= p(c, d) & (exists a. a = u) & w = k;\n"
                         "sat other: a |-> b;");
  ck_assert_str_eq(variables_of(&library.claims[0].goal), "a:int b:int d:int u v c w:int k:int ");
  ck_assert_str_eq(variables_of(&library.claims[1].goal), "a b ");
}
END_TEST

START_TEST(constants_go_to_just_the_predicates_that_need_them) {
  Library library = load("pred outer(x) := inner(x) \\/ exists y. x |-> y * outer(y);\n"
                         "pred inner(x) := x |-> c; pred apart(c) := c |-> c; const b, c;\n"
                         "sat a: outer(x); sat b: apart(x); sat c: exists c. inner(c);");
  ck_assert_str_eq(shown(left_of(&library, 0)), "outer(x, c)");
  ck_assert(left_of(&library, 0)->predicate->recursive);
  ck_assert_str_eq(shown(left_of(&library, 1)), "apart(x)");
  Formula shadowing = left_of(&library, 2);
  ck_assert_uint_eq(shadowing->free.count, 1);
  ck_assert_ptr_eq(shadowing->free.items[0], left_of(&library, 0)->terms.items[1]);
}
END_TEST

START_TEST(domain_has_the_kinds_as_written) {
  Library library = load_with("struct a { f } struct b { f, g } struct unused { f }\n"
                              "pred p(x) := q(x); pred q(x) := false & x |-> a(x) \\/ p(x);\n"
                              "proc idle on b { }\n"
                              "p(x) |= emp; emp |= wp(idle, x |-> (x, x)); emp |= x = x;",
                              (LoadSettings){.locations = LOCATIONS_ANY});
  ck_assert_str_eq(kinds_of(&library.claims[0].goal), "a/1 ");
  ck_assert_str_eq(kinds_of(&library.claims[1].goal), "b/2 /2 ");
  ck_assert_str_eq(kinds_of(&library.claims[2].goal), "/1 ");
  const Domain *domain = &library.claims[0].goal.domain;
  ck_assert(domain_may_be_finite(domain, domain->kinds[0]->address));
  ck_assert_uint_eq(load("emp |= emp;").claims[0].goal.domain.finite_sort_count, 0);
}
END_TEST

START_TEST(claims_keep_their_names_kinds_and_text) {
  Library library = load("pred p := emp;\nlemma p: p <=>\n emp;\n"
                         "p |= emp; p |= p;\nunsat line4_2: p & !p;");
  const char *const names[] = {"p", "line4", "line4_3", "line4_2"};
  for (size_t i = 0; i < COUNT(names); i++)
    ck_assert_str_eq(library.claims[i].name, names[i]);
  ck_assert_str_eq(library.claims[0].statement, "p <=>\n emp");
  ck_assert_uint_eq(library.claims[0].line, 2);
  const Statement *both = &library.claims[0].goal.statements[0];
  ck_assert_uint_eq(both->count, 2);
  ck_assert_ptr_eq(both->parts[1].left, formula_emp());
  ck_assert_int_eq(library.claims[3].kind, CLAIM_UNSAT);
  ck_assert_int_eq(library.claims[3].goal.kind, GOAL_SATISFIABILITY);
}
END_TEST

static const char FAMILY[] = "pred f[k](n: int) := emp & n = k; pred f[k+2](n: int) := !f[k](n);\n"
                             "pred f[3](n: int) := emp & n = 30;\n"
                             "lemma a[i]: f[i](m) |= f[i-1](m + i); sat b[i]: f[2](m);";

START_TEST(families_take_the_narrowest_case_and_share_members) {
  Library library = load(FAMILY);
  const Goal *goal = &library.claims[0].goal;
  ck_assert(goal->indexed);
  ck_assert_uint_eq(goal->statement_count, 3);
  const char *const bodies[] = {"emp & n = 1", "!f[0](n)", "emp & n = 30"};
  for (size_t i = 0; i < COUNT(bodies); i++) {
    Predicate member = goal->statements[i].parts[0].left->predicate;
    ck_assert_str_eq(shown(member->body), bodies[i]);
    ck_assert(!member->recursive);
  }
  ck_assert_str_eq(shown(goal->statements[2].parts[0].right), "f[2](m + 3)");
  ck_assert_ptr_eq(goal->statements[2].parts[0].right->predicate, left_of(&library, 1)->predicate);
}
END_TEST

START_TEST(only_chosen_claims_are_expanded) {
  Library library = load_with(
      FAMILY, (LoadSettings){.depth = 5, .chosen = (const char *const[]){"b"}, .chosen_count = 1});
  ck_assert_int_eq(goal_last_index(&library.claims[0].goal), 1);
  ck_assert_int_eq(goal_last_index(&library.claims[1].goal), 5);
}
END_TEST

static Statements statements_in_fork(const Library *library, Budget *budget) {
  const Context context = {.store = store_fork(library->store, &arena), .budget = budget};
  return statements_make(&context, &library->claims[0].goal);
}

START_TEST(later_statements_are_built_in_the_fork) {
  Library library = load_with(FAMILY, (LoadSettings){.depth = 1000});
  ck_assert_uint_eq(library.store->next_id, load(FAMILY).store->next_id);
  Budget budget = budget_make(0, 0);
  Statements statements = statements_in_fork(&library, &budget);
  Entailment fifth = statements_at(&statements, 5)->parts[0];
  ck_assert_str_eq(shown(fifth.right), "f[4](m + 5)");
  ck_assert_uint_ge(fifth.left->predicate->id, library.store->next_id);
  ck_assert_uint_ne(fifth.left->predicate->component, 0);
  ck_assert_ptr_eq(fifth.left->predicate->body->operands.items[0]->predicate,
                   statements_at(&statements, 3)->parts[0].left->predicate);
  ck_assert_ptr_eq(statements_at(&statements, 4)->parts[0].left->predicate, fifth.right->predicate);
  store_free(statements.store);
}
END_TEST

START_TEST(a_statement_cut_short_is_never_given) {
  Library library = load_with(FAMILY, (LoadSettings){.depth = 1000});
  Budget budget = budget_make(0, 0);
  Statements statements = statements_in_fork(&library, &budget);
  Slice slice = budget_begin_slice(&budget, 100);
  ck_assert_ptr_null(statements_at(&statements, 1000));
  budget_end_slice(&budget, slice);
  ck_assert_ptr_null(statements_at(&statements, 998));
  store_free(statements.store);
}
END_TEST

START_TEST(claims_share_the_list_of_constants) {
  Library library = load("const a, b, c; pred r := emp & b = c; sat p: r & x = c; sat q: emp;");
  ck_assert_ptr_eq(library.claims[0].constants.items, library.claims[1].constants.items);
  ck_assert_uint_eq(library.claims[0].constants.count, 3);
  ck_assert_str_eq(variables_of(&library.claims[0].goal), "x c b ");
}
END_TEST

/* The size of the store stands in for time. */
static uint32_t nodes_up_to(int depth) {
  Library library = load_with("struct cell { next }\n"
                              "proc rev on cell { w := u.next; u.next := v; v := u; u := w; }\n"
                              "lemma a[n]: u |-> cell(v) |= wp[n](rev, u = v);",
                              (LoadSettings){.depth = depth});
  Budget budget = budget_make(0, 0);
  Statements statements = statements_in_fork(&library, &budget);
  for (int index = 1; index <= depth; index++)
    ck_assert_ptr_nonnull(statements_at(&statements, index));
  store_free(statements.store);
  return statements.store->next_id;
}

START_TEST(repeated_wp_grows_with_the_square_of_the_depth) {
  ck_assert_uint_lt(nodes_up_to(80), (uintmax_t)17 * nodes_up_to(20));
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("library");
  TCase *cases = tcase_create("library");
  tcase_add_checked_fixture(cases, open_arena, close_arena);
  tcase_add_test(cases, notations_agree);
  tcase_add_test(cases, wildcards_are_bound_around_their_own_atom);
  tcase_add_test(cases, sorts_of_free_variables_are_inferred);
  tcase_add_test(cases, constants_go_to_just_the_predicates_that_need_them);
  tcase_add_test(cases, domain_has_the_kinds_as_written);
  tcase_add_test(cases, claims_keep_their_names_kinds_and_text);
  tcase_add_test(cases, families_take_the_narrowest_case_and_share_members);
  tcase_add_test(cases, only_chosen_claims_are_expanded);
  tcase_add_test(cases, later_statements_are_built_in_the_fork);
  tcase_add_test(cases, a_statement_cut_short_is_never_given);
  tcase_add_test(cases, claims_share_the_list_of_constants);
  tcase_add_test(cases, repeated_wp_grows_with_the_square_of_the_depth);
  suite_add_tcase(suite, cases);
  return suite;
}
