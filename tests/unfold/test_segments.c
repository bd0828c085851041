#include "solver/base/text.h"
#include "tests/support/posed.h"
#include "tests/support/suite.h"
#include "unfold/segments/search.h"
#include "unfold/segments/segments.h"

static const char DEFINITIONS[] =
    "pred ls(x, y) := emp & x = y \\/ exists z. x != y & x |-> z * ls(z, y);"
    "pred to(e, s) := exists u. (e != s & nil != s & to(e, u) * s |-> u \\/ e = s & emp);"
    "pred list(x) := emp & x = nil \\/ exists z. x |-> z * list(z);"
    "pred left(x, y) := emp & x = y \\/ exists l. x != y & x |-> (l, _) * left(l, y);"
    "pred right(x, y) := emp & x = y \\/ exists r. x != y & x |-> (_, r) * right(r, y);"
    "pred two(x, z) := exists y. x |-> y * y |-> z;"
    "pred loop(x, y) := emp & x = y \\/ exists z. x |-> z * loop(z, y);"
    "pred loose(x, y) := x = y \\/ exists z. x != y & x |-> z * loose(z, y);"
    "pred twin(x, y) := emp & x = y \\/ exists z. x != y & x |-> (z, z) * twin(z, y);"
    "pred turn(x, y) := emp & x = y \\/ exists z. x != y & x |-> z * turn(y, z);"
    "pred back(x, y) := emp & x = y \\/ exists z. x != y & x |-> (z, y) * back(z, y);"
    "pred far(x, y) := emp & x = y \\/ exists z. x != y & z != y & x |-> z * far(z, y);";

static const struct {
  const char *claim;
  Answer answer;
} CLAIMS[] = {
    {"ls(x, y) * ls(y, nil) |= ls(x, nil)", ANSWER_UNSAT},
    {"ls(x, y) * to(nil, y) |= list(x)", ANSWER_UNSAT},
    {"ls(x, y) * ls(y, z) * z |-> w |= ls(x, z) * z |-> _", ANSWER_UNSAT},
    {"ls(x, y) * ls(y, z) * list(z) |= ls(x, z) * list(z)", ANSWER_UNSAT},
    {"ls(x, y) * ls(x, z) * x |-> w |= y = z", ANSWER_UNSAT},
    {"two(x, nil) |= list(x)", ANSWER_UNSAT},
    {"x |-> (a, y) * right(y, nil) |= right(x, nil)", ANSWER_UNSAT},
    {"ls(x, y) * ls(x, z) & x != y & x != z |= false", ANSWER_UNSAT},
    {"ls(a, b) * ls(x, y) * ls(x, z) & x != y & x != z |= ls(b, a)", ANSWER_UNSAT},
    {"ls(x, y) * ls(y, z) |= ls(x, z)", ANSWER_SAT},
    {"ls(x, y) * y |-> z & x != z & y != z |= ls(x, z)", ANSWER_SAT},
    {"x |-> y |= ls(x, y)", ANSWER_SAT},
    {"ls(x, y) & x != y |= x |-> _", ANSWER_SAT},
    {"left(x, y) |= right(x, y)", ANSWER_SAT},
    {"left(x, y) |= ls(x, y)", ANSWER_SAT},
    {"ls(x, y) * ls(a, b) |= ls(x, y)", ANSWER_SAT},
    {"ls(x, y) |= x != y", ANSWER_SAT},
    /* Each of these is near to a segment, and reading it as one would give a wrong answer. */
    {"loop(x, x) |= emp", ANSWER_UNKNOWN},
    {"loose(x, y) |= ls(x, y)", ANSWER_UNKNOWN},
    {"left(x, y) |= twin(x, y)", ANSWER_UNKNOWN},
    {"turn(x, y) |= ls(x, y)", ANSWER_UNKNOWN},
    {"left(x, y) |= back(x, y)", ANSWER_UNKNOWN},
    {"ls(x, y) |= far(x, y)", ANSWER_UNKNOWN},
    {"x |-> y * true |= x |-> y", ANSWER_UNKNOWN},
    {"x |-> (a, b) |= exists u. x |-> (u, u)", ANSWER_UNKNOWN},
    {"x |-> a |= exists u. u = nil & x |-> u", ANSWER_UNKNOWN},
};

START_TEST(claims_get_their_answers) {
  Posed posed;
  posed_open(&posed, DEFINITIONS, CLAIMS[_i].claim);
  Finding finding = segments_decide(&posed.context, posed.problem.entailment, true);
  ck_assert_msg(finding.solution.answer == CLAIMS[_i].answer, "%s", CLAIMS[_i].claim);
  ck_assert((finding.proof != NULL) == (finding.solution.answer == ANSWER_UNSAT));
  if (finding.solution.answer == ANSWER_SAT)
    ck_assert(posed_is_refuted_by(&posed, finding.solution.model));
  posed_close(&posed);
}
END_TEST

/* Splitting on each segment's emptiness would take 2^200 and 3^60 cases. */
START_TEST(long_chains_and_copies_take_few_steps) {
  Arena arena = arena_make(NULL);
  Text left = text_make(&arena);
  Text right = text_make(&arena);
  for (int i = 0; i < 200; i++)
    text_format(&left, "ls(x%d, x%d) * ", i, i + 1);
  for (int i = 0; i < 60; i++) {
    text_format(&left, "ls(a%d, b%d) * ls(b%d, a%d) * ls(a%d, nil) * ", i, i, i, i, i);
    text_format(&right, "ls(b%d, a%d) * list(a%d) * ls(a%d, b%d) * ", i, i, i, i, i);
  }
  Posed posed;
  posed_open(&posed, DEFINITIONS,
             arena_format(&arena, "%s list(x200) |= %s ls(x0, x100) * list(x100)",
                          text_string(&left), text_string(&right)));
  budget_begin_slice(&posed.budget, 100 * STEPS_PER_MILLISECOND);
  Finding finding = segments_decide(&posed.context, posed.problem.entailment, false);
  ck_assert_int_eq(finding.solution.answer, ANSWER_UNSAT);
  posed_close(&posed);
  arena_free(&arena);
}
END_TEST

/* The proof of the first claim is offered for the second, which is false. */
static const char *const SUBSTITUTES[][2] = {
    {"ls(x, y) * ls(y, z) * z |-> z |= ls(x, z) * z |-> z",
     "ls(x, y) * ls(y, z) * w |-> z |= ls(x, z) * w |-> z"},
    {"x |-> y & x != y |= ls(x, y)", "x |-> y |= ls(x, y)"},
    {"ls(x, y) * ls(y, z) & z = nil |= ls(x, z)", "ls(x, y) * ls(y, z) & z != x |= ls(x, z)"},
    {"left(x, y) |= left(x, y)", "left(x, y) |= right(x, y)"},
    {"x |-> y |= x |-> y", "x |-> y |= x |-> x"},
    {"ls(x, y) * ls(y, y) |= ls(x, y)", "ls(x, y) * ls(y, z) |= ls(x, y)"},
    {"ls(x, y) * x |-> y |= x = y", "ls(x, y) * y |-> x |= x = y"},
    {"ls(x, y) * x |-> y & x != y |= false", "ls(x, y) * x |-> y |= false"},
};

static SegmentProblem read_problem(Posed *posed, const char *claim) {
  SegmentProblem problem;
  posed_open(posed, DEFINITIONS, claim);
  ck_assert(segments_read(&posed->context, &posed->arena, posed->problem.entailment, &problem));
  return problem;
}

START_TEST(a_proof_fits_no_false_claim) {
  Posed sound;
  Posed unsound;
  SegmentProblem problem = read_problem(&sound, SUBSTITUTES[_i][0]);
  SegmentProblem other = read_problem(&unsound, SUBSTITUTES[_i][1]);
  SegmentResult result = segments_search(&sound.budget, &sound.arena, &problem);
  ck_assert(segments_check(&sound.budget, &problem, &result.proof));
  Answer truth = segments_search(&sound.budget, &sound.arena, &other).answer;
  ck_assert(segments_check(&sound.budget, &other, &result.proof) == false);
  ck_assert_int_eq(truth, ANSWER_SAT);
  posed_close(&sound);
  posed_close(&unsound);
}
END_TEST

START_TEST(a_dropped_case_and_a_cell_used_twice_are_rejected) {
  Posed posed;
  SegmentProblem problem = read_problem(&posed, "ls(x, y) * x |-> y |= x = y");
  SegmentProof proof = segments_search(&posed.budget, &posed.arena, &problem).proof;
  CaseTree tree = *proof.trees[0];
  ck_assert_int_eq(tree.kind, CASE_SPLIT);
  proof.trees = (const CaseTree *[]){tree.equal};
  ck_assert(!segments_check(&posed.budget, &problem, &proof));
  tree.equal = tree.different;
  proof.trees = (const CaseTree *[]){&tree};
  ck_assert(!segments_check(&posed.budget, &problem, &proof));
  posed_close(&posed);

  problem = read_problem(&posed, "x |-> y |= x |-> y * x |-> y");
  const uint32_t zeros[] = {0, 0};
  const uint32_t paths[] = {0, NOWHERE, 0, NOWHERE};
  tree = (CaseTree){CASE_MATCH, .paths = paths, .path_length = 4};
  proof = (SegmentProof){NULL, {zeros, zeros, zeros, 1}, (const CaseTree *[]){&tree}};
  ck_assert(!segments_check(&posed.budget, &problem, &proof));
  proof.parts.count = 0;
  ck_assert(!segments_check(&posed.budget, &problem, &proof));
  posed_close(&posed);
}
END_TEST

static const char *pick_term(Case *test) {
  static const char *const TERMS[] = {"a", "b", "c", "d", "e", "nil"};
  return TERMS[case_choose(test, sizeof TERMS / sizeof *TERMS)];
}

static void add_edge(Case *test, Text *text, bool wide, uint32_t percent_cells, const char *from,
                     const char *to) {
  if (!case_chance(test, percent_cells))
    text_format(text, " * %s(%s, %s)",
                !wide                  ? "ls"
                : case_chance(test, 6) ? "right"
                                       : "left",
                from, to);
  else if (wide)
    text_format(text, " * %s |-> (%s, %s)", from, to, case_chance(test, 60) ? "_" : to);
  else
    text_format(text, " * %s |-> %s", from, to);
}

/* Some random paths, which the right side cuts at other places. */
static const char *draw_claim(Case *test) {
  Text left = text_make(test->arena);
  Text right = text_make(test->arena);
  for (uint32_t paths = 1 + case_choose(test, 3); paths > 0; paths--) {
    bool wide = case_chance(test, 25);
    const char *place = pick_term(test);
    const char *start = place;
    for (uint32_t steps = 1 + case_choose(test, 3); steps > 0; steps--) {
      const char *next = pick_term(test);
      add_edge(test, &left, wide, 20, place, next);
      place = next;
      if (steps > 1 && !case_chance(test, 35))
        continue;
      add_edge(test, &right, wide, 8, start, case_chance(test, 5) ? pick_term(test) : place);
      start = place;
    }
  }
  for (uint32_t facts = case_choose(test, 4); facts > 0; facts--) {
    const char *first = pick_term(test);
    const char *second = pick_term(test);
    const char *relation = case_chance(test, 20) ? "=" : "!=";
    if (first != second)
      text_format(case_chance(test, 15) ? &right : &left, " & %s %s %s", first, relation, second);
  }
  return arena_format(test->arena, "emp%s |= emp%s", text_string(&left), text_string(&right));
}

static void check_random_claim(Case *test) {
  const char *claim = draw_claim(test);
  case_describe(test, "%s\n", claim);
  Posed posed;
  posed_open(&posed, DEFINITIONS, claim);
  posed_judge(&posed, test,
              segments_decide(&posed.context, posed.problem.entailment, true).solution);
  posed_close(&posed);
}

START_TEST(random_claims_are_all_decided_rightly) {
  Tally tally = property_run((Property){"segments", check_random_claim, .cases = 100});
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_eq(tally.marked[MARK_PROVED] + tally.marked[MARK_REFUTED], tally.cases);
  ck_assert_uint_ge(tally.marked[MARK_PROVED], tally.cases / 5);
  ck_assert_uint_ge(tally.marked[MARK_REFUTED], tally.cases / 5);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("segments");
  TCase *cases = tcase_create("segments");
  tcase_set_timeout(cases, 0);
  tcase_add_loop_test(cases, claims_get_their_answers, 0, sizeof CLAIMS / sizeof *CLAIMS);
  tcase_add_test(cases, long_chains_and_copies_take_few_steps);
  tcase_add_loop_test(cases, a_proof_fits_no_false_claim, 0,
                      sizeof SUBSTITUTES / sizeof *SUBSTITUTES);
  tcase_add_test(cases, a_dropped_case_and_a_cell_used_twice_are_rejected);
  tcase_add_test(cases, random_claims_are_all_decided_rightly);
  suite_add_tcase(suite, cases);
  return suite;
}
