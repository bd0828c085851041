/* The property tests can fail: planted faults are caught and shrunk. */
#include "tests/support/oracle.h"
#include "tests/support/suite.h"

#include <signal.h>
#include <stdlib.h>

/* Goes wrong on a list of digits that holds a 9. */
static void check_digits(Case *test) {
  bool found = false;
  for (size_t count = 0; case_choose(test, 40) != 0 && count < 40; count++)
    found |= case_choose(test, 10) == 9;
  if (found && *(const bool *)test->fixture)
    (void)raise(SIGKILL);
  if (found)
    case_fail(test, "the planted fault");
}

START_TEST(shrinks_a_wrong_answer_or_a_crash) {
  const bool crashes = _i == 1;
  unsetenv("SLENT_SEED");
  unsetenv("SLENT_CASES");
  Tally tally = property_run((Property){"planted", check_digits, 3, .fixture = &crashes});
  ck_assert_uint_gt(tally.wrong, 0);
  ck_assert_uint_eq(tally.fewest_choices, 3);
}
END_TEST

/* Says that a refuted claim holds, and withholds the engine's model. */
static void check_false_proof(Case *test) {
  const Flavour *flavour = test->fixture;
  const Problem problem =
      oracle_draw(test, flavour->undecidable ? generate_formulas : generate_definitions, 20);
  Oracle oracle = oracle_make(test, &problem, 400);
  if (oracle_ask_decide(&oracle, ENGINE_BSR, RHS_DEPTH_FULL, 3) != VERDICT_INVALID)
    return;
  const char *fault = NULL;
  oracle.models.count = 0;
  oracle.holds[RHS_DEPTH_FULL][ORACLE_EVERY_DEPTH] = "a liar";
  case_mark(test, oracle_audit(&oracle, &fault) != NULL ? MARK_REFUTED : MARK_UNDECIDED);
}

START_TEST(brute_force_alone_exposes_most_false_proofs) {
  const Flavour flavour = {.undecidable = _i == 1, .integers = _i == 2};
  Tally tally =
      property_run((Property){"false proofs", check_false_proof, 40, .fixture = &flavour});
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_gt(tally.marked[MARK_REFUTED], 8 * tally.marked[MARK_UNDECIDED]);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = property_suite("harness", brute_force_alone_exposes_most_false_proofs, 3);
  TCase *shrinking = tcase_create("shrinking");
  tcase_add_loop_test(shrinking, shrinks_a_wrong_answer_or_a_crash, 0, 2);
  suite_add_tcase(suite, shrinking);
  return suite;
}
