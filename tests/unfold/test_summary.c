#include "solver/base/text.h"
#include "solver/eval/derivation.h"
#include "solver/eval/evaluate.h"
#include "tests/support/posed.h"
#include "tests/support/suite.h"
#include "unfold/summary/certificate.h"
#include "unfold/summary/summary.h"

static const char DEFINITIONS[] =
    "pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);"
    "pred never(x) := exists y. x |-> y * never(y);"
    "pred idle(x, y) := idle(y, x) \\/ (exists z. idle(x, z) * idle(z, y)) \\/ x |-> y;"
    "pred leaves(r, l, e) := r = l & r |-> (nil, e)"
    "  \\/ exists a, b, m. r |-> (a, b) * leaves(a, l, m) * leaves(b, m, e);"
    "pred apart(x, y) := x != y;"
    "pred shadow(x) := exists y. x |-> y * (exists x. y |-> x & x = nil);"
    "pred len(x, n: int) := emp & x = nil & n = 0 \\/ exists z. x |-> z * len(z, n - 1);"
    "pred odd(x, n: int) := x |-> nil & n = 1 \\/ exists z. x |-> z * even(z, n - 1);"
    "pred even(x, n: int) := exists z. x |-> z * odd(z, n - 1);"
    "pred few(x, n: int) := emp & n = 0 \\/ exists z. n <= 50 & x |-> z * few(z, n - 1);"
    "pred sized(x, n: int) := emp & x = nil & n = 0 \\/ exists l, r, a: int, b: int."
    "  n = a + b + 1 & x |-> (l, r) * sized(l, a) * sized(r, b);"
    "pred perfect(h: int, n: int) := h = 0 & n = 0 \\/ exists a: int. n = 2a + 1 & perfect(h - 1, "
    "a);"
    "pred rise(lo: int, hi: int, n: int) := lo = hi & n = 0"
    "  \\/ exists d: int. lo + 2 <= d & rise(d, hi, n - 1);";

static const struct {
  const char *formula;
  Answer answer;
} FORMULAS[] = {
    {"ls(x, y) * ls(y, x) & x != y", ANSWER_SAT},
    {"ls(x, y) * ls(x, z) & x != y & x != z", ANSWER_UNSAT},
    {"never(x)", ANSWER_UNSAT},
    {"never(x) \\/ shadow(x)", ANSWER_SAT},
    {"idle(nil, x)", ANSWER_SAT},
    {"idle(nil, nil) * true", ANSWER_UNSAT},
    {"leaves(x, nil, y)", ANSWER_UNSAT},
    {"leaves(x, y, z) & x != y", ANSWER_SAT},
    {"leaves(x, y, z) * leaves(z, y, nil)", ANSWER_UNSAT},
    {"ls(x, y) & apart(x, y)", ANSWER_SAT},
    {"(ls(x, y) & apart(x, y)) * x |-> y", ANSWER_UNSAT},
    {"ls(x, y) * x |-> y & !(x = y & y != nil)", ANSWER_UNSAT},
    {"len(x, n) & n < 0", ANSWER_UNSAT},
    {"len(x, 70) * len(y, n) & n > 3", ANSWER_SAT},
    {"len(x, n) * len(x, m) & n + m > 0", ANSWER_UNSAT},
    {"odd(x, 2k)", ANSWER_UNSAT},
    {"odd(x, 41)", ANSWER_SAT},
    {"few(x, 50)", ANSWER_SAT},
    {"few(x, n) & n > 50", ANSWER_UNSAT},
    {"sized(x, 9)", ANSWER_SAT},
    {"perfect(h, n) & n < 0", ANSWER_UNSAT},
    {"perfect(h, 6)", ANSWER_UNSAT},
    {"rise(0, 19, 10)", ANSWER_UNSAT},
    {"rise(0, 21, 10) & ls(x, y)", ANSWER_SAT},
    {"ls(x, y) & x |-> y", ANSWER_UNKNOWN},
    {"ls(x, y) * !emp", ANSWER_UNKNOWN},
    {"x |-> y -* never(x)", ANSWER_UNKNOWN},
};

static Finding pose_and_decide(Posed *posed, const char *definitions, const char *formula) {
  Arena arena = arena_make(NULL);
  posed_open(posed, definitions, arena_format(&arena, "sat it: %s", formula));
  arena_free(&arena);
  Slice slice = budget_begin_slice(&posed->budget, 300 * STEPS_PER_MILLISECOND);
  Finding finding = summary_decide(&posed->context, posed->problem.entailment.left, true);
  budget_end_slice(&posed->budget, slice);
  return finding;
}

static bool is_derived(Posed *posed, const Model *model) {
  return model_is_well_formed(&posed->context, model) &&
         derivation_confirms(&posed->context, model, posed->problem.entailment.left) == TRUTH_YES;
}

START_TEST(formulas_get_their_answers) {
  Posed posed;
  Finding finding = pose_and_decide(&posed, DEFINITIONS, FORMULAS[_i].formula);
  ck_assert_msg(finding.solution.answer == FORMULAS[_i].answer, "%s", FORMULAS[_i].formula);
  ck_assert((finding.proof != NULL) == (finding.solution.answer == ANSWER_UNSAT));
  if (finding.solution.answer == ANSWER_SAT)
    ck_assert_msg(is_derived(&posed, finding.solution.model), "%s", FORMULAS[_i].formula);
  posed_close(&posed);
}
END_TEST

START_TEST(a_long_list_needs_no_deep_recursion) {
  Posed posed;
  Finding finding = pose_and_decide(&posed, DEFINITIONS, "len(x, 30000)");
  ck_assert_int_eq(finding.solution.answer, ANSWER_SAT);
  ck_assert_uint_eq(finding.solution.model->cells.count, 30000);
  budget_limit_stack(&posed.budget, (size_t)64 << 10);
  ck_assert(is_derived(&posed, finding.solution.model));
  posed_close(&posed);
}
END_TEST

static const char *names(Arena *arena, const char *format, int from, int to) {
  Text text = text_make(arena);
  for (int i = from; i <= to; i++)
    text_format(&text, "%s%s%d", i > from ? ", " : "", format, i);
  return text_string(&text);
}

/* count(x1, ...) holds of the binary numbers that are reached from 0 by adding 1 at x<first>. */
static const char *counter(Arena *arena, int bits, int first) {
  Text text = text_make(arena);
  text_add(&text, "pred on(x) := emp & x != nil; pred off(x) := emp & x = nil;");
  text_format(&text, "pred add%d(x%d, y%d) := off(x%d) * on(y%d);", bits, bits, bits, bits, bits);
  for (int i = 1; i < bits; i++) {
    text_format(&text,
                "pred add%d(%s, %s) := on(x%d) * off(y%d) * add%d(%s, %s) \\/ off(x%d) * on(y%d)",
                i, names(arena, "x", i, bits), names(arena, "y", i, bits), i, i, i + 1,
                names(arena, "x", i + 1, bits), names(arena, "y", i + 1, bits), i, i);
    for (int j = i + 1; j <= bits; j++)
      text_format(&text, " & x%d = y%d", j, j);
    text_add(&text, ";");
  }
  text_format(&text, "pred count(%s) := emp", names(arena, "y", 1, bits));
  for (int i = 1; i <= bits; i++)
    text_format(&text, " * off(y%d)", i);
  text_format(&text, " \\/ exists %s. add%d(%s, %s) * count(%s)%s;", names(arena, "x", 1, bits),
              first, names(arena, "x", first, bits), names(arena, "y", first, bits),
              names(arena, "x", 1, bits), first > 1 ? " & x1 = y1" : "");
  return text_string(&text);
}

/* The fixed point is cut short hundreds of times, and must lose nothing by it. */
START_TEST(a_counter_is_followed_across_short_runs) {
  Arena arena = arena_make(NULL);
  Posed posed;
  posed_open(&posed, counter(&arena, 10, 1 + _i),
             "sat top: on(x) * count(x, x, x, x, x, x, x, x, x, x)");
  Summaries *summaries = summaries_new(&posed.context, posed.problem.entailment.left, false);
  Solution solution = {0};
  for (uint64_t steps = 50; solution.answer == ANSWER_UNKNOWN && steps < 1000000;
       steps += steps / 32) {
    Slice slice = budget_begin_slice(&posed.budget, steps);
    solution = summaries_run(summaries).solution;
    budget_end_slice(&posed.budget, slice);
  }
  summaries_free(summaries);
  ck_assert_int_eq(solution.answer, _i == 0 ? ANSWER_SAT : ANSWER_UNSAT);
  ck_assert(_i > 0 || is_derived(&posed, solution.model));
  posed_close(&posed);
  arena_free(&arena);
}
END_TEST

typedef enum {
  TAMPER_NOTHING,
  TAMPER_DROP_CASE,
  TAMPER_DROP_CLAIM,
  TAMPER_CLAIM_MORE,
  TAMPER_CLAIM_LESS,
  TAMPER_INVARIANT,
  TAMPER_CAPTURE,
  TAMPER_QUERY_CASE,
  TAMPER_COUNT
} Tamper;

/* A proof written by hand: a list of positive length has its head allocated. */
START_TEST(tampered_summaries_are_rejected) {
  enum { X = 1 << SHAPE_SHIFT, N = 2 << SHAPE_SHIFT, CELL = SHAPE_ALLOCATED | SHAPE_NOT_NIL };
  Posed posed;
  posed_open(&posed, "pred len(x, n: int) := emp & n = 0 \\/ exists z. x |-> z * len(z, n - 1);",
             "sat it: len(x, n) * x |-> x & n != 0");
  Store *store = posed.context.store;
  RuleSet rules;
  ck_assert(rules_read(&posed.context, &posed.arena, posed.problem.entailment.left, &rules));
  const Relation *len = rules.relations.items[1];
  Term n = len->parameters.items[1];
  SummaryCase cases[] = {
      {{(const uint16_t[]){X | CELL, N}, 2}, formula_at_most(store, term_small(store, 1), n)},
      {{(const uint16_t[]){X, N}, 2}, formula_equal(store, n, term_small(store, 0))}};
  SummaryClaim claims[] = {{rules.relations.items[0], (const uint8_t[]){0}, NULL, 0},
                           {len, (const uint8_t[]){MODE_NOT_NIL, MODE_ANY}, cases, 2},
                           {len, (const uint8_t[]){MODE_ANY, MODE_ANY}, cases, 2}};
  const uint16_t allocated[] = {X | CELL, N};
  const uint16_t plain[] = {X, N};
  const SummaryCase anything = {{plain, 0}, formula_true()};
  if (_i == TAMPER_DROP_CASE)
    claims[2].case_count = 1;
  if (_i == TAMPER_CLAIM_MORE)
    cases[1].shape.words = allocated;
  if (_i == TAMPER_CLAIM_LESS)
    cases[0].shape.words = plain;
  if (_i == TAMPER_INVARIANT)
    cases[0].invariant = formula_at_most(store, n, term_small(store, 5));
  if (_i == TAMPER_CAPTURE)
    cases[0].invariant = formula_or2(store, cases[0].invariant,
                                     formula_at_most(store, n, term_fresh_like(store, n)));
  if (_i == TAMPER_QUERY_CASE)
    claims[0] = (SummaryClaim){claims[0].relation, claims[0].modes, &anything, 1};
  ck_assert(summaries_check(&posed.context, &rules, claims, _i == TAMPER_DROP_CLAIM ? 2 : 3) ==
            (_i == TAMPER_NOTHING));
  posed_close(&posed);
}
END_TEST

typedef struct {
  Case *test;
  Text text;
  bool integers;
  uint32_t terms; /* how many of TERMS are in scope */
} Drawing;

static const char *pick_term(Drawing *drawing) {
  static const char *const TERMS[] = {"x", "y", "z", "nil", "u", "v"};
  return TERMS[case_choose(drawing->test, drawing->terms)];
}

static const char *pick_number(Drawing *drawing) {
  static const char *const NUMBERS[] = {"n",     "n - 1", "0",  "k",    "n - 2",
                                        "n + 1", "3",     "2k", "n - k"};
  return NUMBERS[case_choose(drawing->test, sizeof NUMBERS / sizeof *NUMBERS)];
}

static void draw_literal(Drawing *drawing) {
  static const char *const RELATIONS[] = {"=", "!=", "=", "<", ">="};
  bool numeric = drawing->integers && case_chance(drawing->test, 60);
  text_format(&drawing->text, "%s ", numeric ? "n" : pick_term(drawing));
  text_format(&drawing->text, "%s ", RELATIONS[case_choose(drawing->test, numeric ? 5 : 2)]);
  text_add(&drawing->text, numeric ? (case_chance(drawing->test, 50) ? "0" : pick_number(drawing))
                                   : pick_term(drawing));
}

static void draw_heap(Drawing *drawing, uint32_t percent_calls, bool nest);

static void draw_atom(Drawing *drawing, uint32_t percent_calls, bool nest) {
  Text *text = &drawing->text;
  if (nest && case_chance(drawing->test, 12)) {
    text_add(text, case_chance(drawing->test, 50) ? "(exists y. " : "(");
    draw_heap(drawing, percent_calls, false);
    text_add(text, " \\/ ");
    draw_heap(drawing, percent_calls, false);
    text_add(text, ")");
  } else if (case_chance(drawing->test, percent_calls)) {
    text_format(text, "p%u(", case_choose(drawing->test, 3));
    for (int i = 0; i < 3; i++)
      text_format(text, "%s%s", i > 0 ? ", " : "", pick_term(drawing));
    text_format(text, "%s%s)", drawing->integers ? ", " : "",
                drawing->integers ? pick_number(drawing) : "");
  } else {
    const char *address = pick_term(drawing);
    text_format(text, "%s |-> %s", strcmp(address, "nil") == 0 ? "x" : address, pick_term(drawing));
  }
}

static void draw_heap(Drawing *drawing, uint32_t percent_calls, bool nest) {
  text_add(&drawing->text, case_chance(drawing->test, 5) ? "true" : "emp");
  for (uint32_t atoms = case_choose(drawing->test, 3) + (percent_calls > 70); atoms > 0; atoms--) {
    text_add(&drawing->text, " * ");
    draw_atom(drawing, percent_calls, nest);
  }
  for (uint32_t literals = case_choose(drawing->test, 4); literals > 0; literals--) {
    bool negated_pair = case_chance(drawing->test, 10);
    text_add(&drawing->text, negated_pair ? " & !(" : " & (");
    draw_literal(drawing);
    if (negated_pair) {
      text_add(&drawing->text, " & ");
      draw_literal(drawing);
    }
    text_add(&drawing->text, ")");
  }
}

static void check_random_formula(Case *test) {
  bool integers = test->fixture != NULL;
  Drawing drawing = {test, text_make(test->arena), integers, 6};
  for (int predicate = 0; predicate < 3; predicate++) {
    text_format(&drawing.text, "pred p%d(x, y, z%s) := exists u, v%s. ", predicate,
                integers ? ", n: int" : "", integers ? ", k: int" : "");
    draw_heap(&drawing, 15, false);
    for (uint32_t cases = 1 + case_choose(test, 2); cases > 0; cases--) {
      text_add(&drawing.text, " \\/ ");
      draw_heap(&drawing, 65, true);
    }
    text_add(&drawing.text, ";\n");
  }
  const char *definitions = text_string(&drawing.text);
  drawing = (Drawing){test, text_make(test->arena), integers, 4};
  text_add(&drawing.text, integers ? "exists n: int, k: int. u |-> u * " : "u |-> u * ");
  draw_heap(&drawing, 90, true);
  case_describe(test, "%ssat it: %s;\n", definitions, text_string(&drawing.text));
  Posed posed;
  Solution solution = pose_and_decide(&posed, definitions, text_string(&drawing.text)).solution;
  if (solution.answer == ANSWER_SAT && !is_derived(&posed, solution.model))
    case_fail(test, "the derivation is not accepted");
  if (solution.answer == ANSWER_UNKNOWN && (!integers || strstr(solution.reason, "accepted")))
    case_fail(test, "%s", solution.reason);
  posed_judge(&posed, test, solution);
  posed_close(&posed);
}

START_TEST(random_formulas_are_decided_rightly) {
  const Property plain = {"summaries", check_random_formula, .cases = 100};
  const Property numeric = {"summaries with integers", check_random_formula, 40, .fixture = ""};
  Tally tally = property_run(_i == 0 ? plain : numeric);
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_ge(tally.marked[MARK_PROVED], tally.cases / 5);
  ck_assert_uint_ge(tally.marked[MARK_REFUTED], tally.cases / 5);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("summary");
  TCase *cases = tcase_create("summary");
  tcase_set_timeout(cases, 0);
  tcase_add_loop_test(cases, formulas_get_their_answers, 0, sizeof FORMULAS / sizeof *FORMULAS);
  tcase_add_test(cases, a_long_list_needs_no_deep_recursion);
  tcase_add_loop_test(cases, a_counter_is_followed_across_short_runs, 0, 2);
  tcase_add_loop_test(cases, tampered_summaries_are_rejected, 0, TAMPER_COUNT);
  tcase_add_loop_test(cases, random_formulas_are_decided_rightly, 0, 2);
  suite_add_tcase(suite, cases);
  return suite;
}
