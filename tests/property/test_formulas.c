/* `bsr`, `cegqi` and brute force against each other, on any nesting of the connectives. */
#include "tests/support/generate.h"
#include "tests/support/oracle.h"
#include "tests/support/suite.h"

static void check_formulas(Case *test) {
  const Problem problem = oracle_draw(test, generate_formulas, 35);
  Oracle oracle = oracle_make(test, &problem, 400);
  oracle_ask_matcher(&oracle, 0);
  Verdict first = oracle_ask_decide(&oracle, ENGINE_BSR, RHS_DEPTH_FULL, 0);
  Verdict second = oracle_ask_decide(&oracle, ENGINE_CEGQI, RHS_DEPTH_FULL, 0);
  oracle_check_claims(&oracle);
  case_mark(test, first == VERDICT_UNKNOWN || second == VERDICT_UNKNOWN ? MARK_UNDECIDED
                  : first == VERDICT_INVALID                            ? MARK_REFUTED
                                                                        : MARK_PROVED);
}

static const Property PROPERTIES[] = {
    {"formulas", check_formulas, 300, .fixture = &(const Flavour){0}},
    {"formulas, any nesting", check_formulas, 30, .fixture = &(const Flavour){.undecidable = true}},
    {"formulas with integers", check_formulas, 60, .fixture = &(const Flavour){.integers = true}},
};

START_TEST(engines_agree_with_brute_force) {
  Tally tally = property_run(PROPERTIES[_i]);
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_ge(tally.marked[MARK_PROVED], tally.cases / 10);
  ck_assert_uint_ge(tally.marked[MARK_REFUTED], tally.cases / 3);
}
END_TEST

Suite *test_suite(void) {
  return property_suite("formulas", engines_agree_with_brute_force,
                        sizeof PROPERTIES / sizeof *PROPERTIES);
}
