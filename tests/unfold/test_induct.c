/* Induction alone, through its interface: slices, lemmas, views, and claims that are false. */
#include "solver/arith/arith.h"
#include "tests/support/loaded.h"
#include "tests/support/suite.h"
#include "unfold/induct/check/reader.h"
#include "unfold/induct/induct.h"

static const char DEFINITIONS[] =
    "pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);\n"
    "pred als(x, y) := emp & x = y \\/ exists z. x != y & x |-> z * als(z, y);\n"
    "pred rls(x, y) := emp & x = y \\/ exists z. rls(x, z) * z |-> y;\n"
    "pred len(x, y, n: int) := emp & x = y & n = 0 \\/ exists z. x |-> z * len(z, y, n - 1);\n"
    "pred idle(x, y) := idle(x, y) \\/ ls(x, y);\n";

typedef struct {
  Arena arena;
  Budget budget;
  Context context;
  Library library;
  Induction *induction; /* for the last claim */
} Session;

static void begin(Session *session, const char *claims) {
  *session = (Session){.arena = arena_make(NULL), .budget = budget_make(0, 0)};
  Loaded loaded =
      load_text(&session->arena, arena_format(&session->arena, "%s%s", DEFINITIONS, claims),
                (LoadSettings){.depth = 1});
  ck_assert_msg(loaded.ok, "%s", loaded.messages);
  session->library = loaded.library;
  const Goal *goal = &loaded.library.claims[loaded.library.claim_count - 1].goal;
  session->context = (Context){store_fork(loaded.library.store, &session->arena), &session->budget,
                               &goal->domain, arith_new(&session->budget)};
  session->induction = induction_new(&session->context, goal->statements[0].parts[0], true);
}

static Finding run_for(Session *session, uint64_t steps) {
  Slice slice = budget_begin_slice(&session->budget, steps);
  Finding finding = induction_run(session->induction);
  budget_end_slice(&session->budget, slice);
  return finding;
}

static void end(Session *session) {
  induction_free(session->induction);
  arith_free(session->context.arith);
  store_free(session->context.store);
  arena_free(&session->arena);
  ck_assert_uint_eq(session->budget.memory_used, 0);
}

static bool mentions(const ProofView *view, const char *rule) {
  bool found = strstr(view->rule, rule) != NULL;
  for (size_t i = 0; i < view->premise_count; i++)
    found |= mentions(&view->premises[i], rule);
  return found;
}

static const char *const HARD[] = {
    "rls(x, y) * rls(y, z) * z |-> w |= exists v. x |-> v * ls(v, w);",
    "len(x, y, 500) |= exists z. len(x, z, 200) * len(z, y, 300);",
    "ls(x, y) & x != y |= exists z. x |-> z * (x |-> z -* rls(x, y));",
};

START_TEST(may_be_stopped_anywhere) {
  Session session;
  begin(&session, HARD[_i]);
  size_t runs = 0;
  for (uint64_t steps = 1; run_for(&session, steps).solution.answer != ANSWER_UNSAT;
       steps += 1 + steps / 8)
    ck_assert_uint_lt(++runs, 120);
  ck_assert_uint_gt(runs, 10);
  end(&session);
}
END_TEST

START_TEST(names_the_lemmas_that_it_uses) {
  Session session;
  begin(&session, "lemma turn: rls(x, y) |= ls(x, y);\n"
                  "lemma append: ls(x, y) * ls(y, z) |= ls(x, z);\n"
                  "rls(a, b) * ls(b, c) * ls(c, d) |= ls(a, d);");
  Lemma lemmas[2];
  for (size_t i = 0; i < 2; i++) {
    const Claim *claim = &session.library.claims[i];
    lemmas[i] = (Lemma){claim->name, claim->goal.statements[0].parts[0], &claim->goal.domain};
  }
  if (_i == 1)
    ck_assert_int_eq(run_for(&session, 500).solution.answer, ANSWER_UNKNOWN);
  induction_add_lemmas(session.induction, (LemmaList){lemmas, 2});
  Finding finding = run_for(&session, STEPS_UNLIMITED);
  ck_assert_int_eq(finding.solution.answer, ANSWER_UNSAT);
  ck_assert(mentions(finding.proof, "lemma turn"));
  ck_assert(mentions(finding.proof, "lemma append"));
  end(&session);
}
END_TEST

START_TEST(shows_its_helpers_with_their_proofs) {
  Session session;
  begin(&session, "rls(x, y) |= ls(x, y);");
  Finding finding = run_for(&session, STEPS_UNLIMITED);
  ck_assert_int_eq(finding.solution.answer, ANSWER_UNSAT);
  ck_assert(mentions(finding.proof, "helper 1"));
  ck_assert(mentions(finding.proof, "unfold rls(x, y)"));
  ck_assert(mentions(finding.proof, "the induction hypothesis"));
  end(&session);
}
END_TEST

/* Here no search for countermodels gets in first, and the later ones have no small countermodel. */
static const char *const FALSE_CLAIMS[] = {
    "ls(x, y) |= als(x, y);",
    "als(x, y) * als(y, z) |= als(x, z);",
    "idle(x, y) |= emp;",
    "ls(x, y) |= !(y |-> _ * true);",
    "ls(x, y) |= ls(y, z) -* als(x, z);",
    "(ls(y, nil) -* ls(x, nil)) |= ls(x, y);",
    "len(x, y, n) |= n < 1000;",
    "len(x, y, 1000) |= exists z. len(x, z, 998) * z |-> y;",
    "len(x, y, n) & n > 1000 |= als(x, y);",
};

START_TEST(proves_nothing_false) {
  Session session;
  begin(&session, FALSE_CLAIMS[_i]);
  Solution solution = run_for(&session, 40 * STEPS_PER_MILLISECOND).solution;
  ck_assert_int_eq(solution.answer, ANSWER_UNKNOWN);
  ck_assert_ptr_null(strstr(solution.reason, "rejected"));
  end(&session);
}
END_TEST

START_TEST(a_lemma_carries_over_only_where_other_cells_cannot_matter) {
  Session session;
  begin(&session, "lemma exact: ls(x, y) |= rls(x, y);\n"
                  "lemma open: !emp |= exists a, b. a |-> b * true;\n"
                  "lemma wand: ls(x, y) |= !emp -* (exists a, b. a |-> b * ls(x, y) * true);\n"
                  "lemma wider: x |-> (y, y) * ls(y, nil) |= true;\n");
  const bool expected[] = {true, false, false};
  for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
    const Goal *goal = &session.library.claims[i].goal;
    const Lemma lemma = {"lent", goal->statements[0].parts[0], &goal->domain};
    ck_assert_int_eq(lemma_carries_over(&session.context, &lemma), expected[i]);
  }
  end(&session);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("induction");
  TCase *cases = tcase_create("induction");
  tcase_set_timeout(cases, 60);
  tcase_add_loop_test(cases, may_be_stopped_anywhere, 0, sizeof HARD / sizeof *HARD);
  tcase_add_loop_test(cases, names_the_lemmas_that_it_uses, 0, 2);
  tcase_add_test(cases, shows_its_helpers_with_their_proofs);
  tcase_add_loop_test(cases, proves_nothing_false, 0, sizeof FALSE_CLAIMS / sizeof *FALSE_CLAIMS);
  tcase_add_test(cases, a_lemma_carries_over_only_where_other_cells_cannot_matter);
  suite_add_tcase(suite, cases);
  return suite;
}
