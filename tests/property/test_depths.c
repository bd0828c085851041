/* The bounded check of every engine, in both readings of the right side, against brute force. */
#include "tests/support/generate.h"
#include "tests/support/oracle.h"
#include "tests/support/suite.h"

static void check_depths(Case *test) {
  const Problem problem = oracle_draw(test, generate_definitions, 12);
  Oracle oracle = oracle_make(test, &problem, 400);
  int depth = 1 + (int)case_choose(test, 3);
  RhsDepth reading = case_chance(test, 35) ? RHS_DEPTH_SAME : RHS_DEPTH_FULL;
  case_describe(test, "// --depth %d\n", depth);
  oracle_ask_matcher(&oracle, depth + 1);
  Verdict verdict = oracle_ask_decide(&oracle, ENGINE_BSR, reading, depth);
  oracle_ask_decide(&oracle, ENGINE_CEGQI, reading, depth);
  oracle_ask_decide(&oracle, case_chance(test, 25) ? ENGINE_AUTO : ENGINE_MANUAL, reading, depth);
  oracle_check_claims(&oracle);
  case_mark(test, verdict == VERDICT_UNKNOWN   ? MARK_UNDECIDED
                  : verdict == VERDICT_INVALID ? MARK_REFUTED
                                               : MARK_PROVED);
}

static void check_flat(Case *test) {
  const Problem problem = oracle_draw(test, generate_flat, 8);
  Oracle oracle = oracle_make(test, &problem, 400);
  oracle_ask_matcher(&oracle, 0);
  Verdict verdict = oracle_ask_query(&oracle, 0);
  oracle_ask_decide(&oracle, ENGINE_CEGQI, RHS_DEPTH_FULL, 0);
  oracle_ask_decide(&oracle, ENGINE_MANUAL, RHS_DEPTH_FULL, 0);
  oracle_check_claims(&oracle);
  case_mark(test, verdict == VERDICT_UNKNOWN ? MARK_UNDECIDED
                  : verdict == VERDICT_SAT   ? MARK_REFUTED
                                             : MARK_PROVED);
}

static const Property PROPERTIES[] = {
    {"depths", check_depths, 60, .fixture = &(const Flavour){0}},
    {"depths with integers", check_depths, 40, .fixture = &(const Flavour){.integers = true}},
    {"flat unfoldings", check_flat, 30, .fixture = &(const Flavour){0}},
    {"flat unfoldings with integers", check_flat, 30,
     .fixture = &(const Flavour){.integers = true}},
};

START_TEST(bounded_verdicts_agree_with_brute_force) {
  Tally tally = property_run(PROPERTIES[_i]);
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_ge(tally.marked[MARK_PROVED], tally.cases / 10);
  ck_assert_uint_ge(tally.marked[MARK_REFUTED], tally.cases / 5);
}
END_TEST

Suite *test_suite(void) {
  return property_suite("depths", bounded_verdicts_agree_with_brute_force,
                        sizeof PROPERTIES / sizeof *PROPERTIES);
}
