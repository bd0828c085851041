#include "grammar/sl/syntax.h"
#include "solver/base/text.h"
#include "tests/support/suite.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const char *const HEADS[] = {
    [SYNTAX_SUM] = "+",        [SYNTAX_MINUS] = "-",       [SYNTAX_MULTIPLE] = "times",
    [SYNTAX_TUPLE] = ",",      [SYNTAX_EQUAL] = "=",       [SYNTAX_DISTINCT] = "!=",
    [SYNTAX_LESS] = "<",       [SYNTAX_AT_MOST] = "<=",    [SYNTAX_GREATER] = ">",
    [SYNTAX_AT_LEAST] = ">=",  [SYNTAX_POINTS_TO] = "|->", [SYNTAX_NOT] = "!",
    [SYNTAX_STAR] = "*",       [SYNTAX_AND] = "&",         [SYNTAX_OR] = "or",
    [SYNTAX_WAND] = "-*",      [SYNTAX_IMPLIES] = "=>",    [SYNTAX_EXISTS] = "exists",
    [SYNTAX_FORALL] = "forall"};

static void write_tree(Text *out, const Syntax *node) {
  if (node->text != NULL) {
    text_add(out, node->kind == SYNTAX_NIL ? "nil" : node->text);
    return;
  }
  text_format(out, "(%s", node->name != NULL ? node->name->text : HEADS[node->kind]);
  if (node->index != NULL) {
    text_add(out, "@");
    write_tree(out, node->index);
  }
  for (const Syntax *operand = node->operands.first; operand; operand = operand->next) {
    text_add(out, " ");
    write_tree(out, operand);
  }
  text_add(out, ")");
}

static const Declaration *parse(Arena *arena, const char *text, size_t *errors) {
  const char *problem = NULL;
  Diagnostics diagnostics = {0};
  const Declaration *first =
      syntax_parse(arena, source_decode(arena, "t.sl", text, strlen(text), &problem), &diagnostics);
  *errors = diagnostics.errors;
  return first;
}

static const char *const TREES[][2] = {
    {"!x |-> a * P(x)", "(* (! (|-> x a)) (P x))"},
    {"a * b & c \\/ d -* e => f", "(-* (or (& (* a b) c) d) (=> e f))"},
    {"a => b -* c \\/ d & e * f * g", "(=> a (-* b (or c (& d (* e f g)))))"},
    {"a * exists x, n: int. b \\/ c -* d", "(* a (exists (x) (n int) (-* (or b c) d)))"},
    {"!forall x. a * b", "(! (forall (x) (* a b)))"},
    {"(∃x. a) ∧ ∀y. b", "(& (exists (x) a) (forall (y) b))"},
    {"¬a ∗ ~b ∨ c || d /\\ e && f ⇒ g", "(=> (or (* (! a) (! b)) c (& d e f)) g)"},
    {"x == null & x ≠ y & a ≤ b & a ≥ b", "(& (= x nil) (!= x y) (<= a b) (>= a b))"},
    {"x->y*x↦(l,r)-*x|->(y)", "(-* (* (|-> x y) (|-> x (, l r))) (|-> x y))"},
    {"x |-> node{next: _,} * x |-> node(-3, y)",
     "(* (|-> x (node (next _))) (|-> x (node (- 3) y)))"},
    {"(n + 1) - 2m < -k - 3(a - b)",
     "(< (+ n 1 (- (times 2 m))) (+ (- k) (- (times 3 (+ a (- b))))))"},
    {"list[n-1](x'', größe, α₁)", "(list@(+ n (- 1)) x'' größe α₁)"},
    {"a /* * / **/ * # b\n c // d\n", "(* a c)"},
    {"sat(lemma, on, int, wp, assert, pred)", "(sat lemma on int wp assert pred)"},
};

START_TEST(operators_bind_as_documented) {
  Arena arena = arena_make(NULL);
  for (size_t i = 0; i < COUNT(TREES); i++) {
    size_t errors = 0;
    const Declaration *claim =
        parse(&arena, arena_format(&arena, "%s |= emp;", TREES[i][0]), &errors);
    ck_assert_msg(errors == 0, "%s", TREES[i][0]);
    Text tree = text_make(&arena);
    write_tree(&tree, claim->left);
    ck_assert_str_eq(text_string(&tree), TREES[i][1]);
  }
  arena_free(&arena);
}
END_TEST

START_TEST(parsing_goes_on_after_each_error) {
  Arena arena = arena_make(NULL);
  size_t errors = 0;
  const Declaration *next = parse(&arena,
                                  "lemma a: |= emp;\nlemma b: a |- b;\nstruct s { x y }\n"
                                  "proc p on s { x := ; y := x }\nx $ y;\nrefute emp: a ⊢ b;\n"
                                  "unsat lemma[n]: a;",
                                  &errors);
  ck_assert_uint_eq(errors, 5);
  const char *const names[] = {"b", "emp", "lemma"};
  const uint32_t lines[] = {2, 6, 7};
  for (size_t i = 0; i < COUNT(names); i++, next = next->next) {
    ck_assert_str_eq(next->name->text, names[i]);
    ck_assert_uint_eq(next->span.line, lines[i]);
  }
  ck_assert_ptr_null(next);
  arena_free(&arena);
}
END_TEST

static size_t errors_when_nested(const char *open, const char *close, size_t levels) {
  Arena arena = arena_make(NULL);
  Text text = text_make(&arena);
  for (size_t i = 0; i < levels; i++)
    text_add(&text, open);
  text_add(&text, "a");
  for (size_t i = 0; i < levels; i++)
    text_add(&text, close);
  text_add(&text, " |= emp;");
  size_t errors = 0;
  parse(&arena, text_string(&text), &errors);
  arena_free(&arena);
  return errors;
}

START_TEST(nesting_is_limited_but_flat_chains_are_not) {
  const char *const nests[][2] = {{"(", ")"},         {"!", ""},           {"a -* ", ""},
                                  {"exists x. ", ""}, {"", " = a"},        {"p[a](a, ", ")"},
                                  {"p[", "]"},        {"s{a: a, b: ", "}"}};
  for (size_t i = 0; i < COUNT(nests); i++) {
    ck_assert_uint_eq(errors_when_nested(nests[i][0], nests[i][1], SYNTAX_MAX_DEPTH / 2 - 1), 0);
    ck_assert_uint_eq(errors_when_nested(nests[i][0], nests[i][1], SYNTAX_MAX_DEPTH + 1), 1);
  }
  ck_assert_uint_eq(errors_when_nested("(", ")", SYNTAX_MAX_DEPTH), 0);
  ck_assert_uint_eq(errors_when_nested("a * a \\/ ", " * a", 2 * (size_t)SYNTAX_MAX_DEPTH), 0);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("sl syntax");
  TCase *cases = tcase_create("sl syntax");
  tcase_add_test(cases, operators_bind_as_documented);
  tcase_add_test(cases, parsing_goes_on_after_each_error);
  tcase_add_test(cases, nesting_is_limited_but_flat_chains_are_not);
  suite_add_tcase(suite, cases);
  return suite;
}
