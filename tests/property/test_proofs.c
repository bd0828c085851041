/* What induction or a decision procedure proves has no countermodel, at any depth tried. */
#include "tests/support/generate.h"
#include "tests/support/loaded.h"
#include "tests/support/oracle.h"
#include "tests/support/suite.h"

static void check_problem(Case *test, Problem problem, LemmaList lemmas) {
  enum { DEPTH = 3 };
  Oracle oracle = oracle_make(test, &problem, 1200);
  oracle.lemmas = lemmas;
  bool proved = oracle_ask_provers(&oracle);
  oracle_ask_decide(&oracle, ENGINE_BSR, RHS_DEPTH_FULL, DEPTH);
  if (case_chance(test, 15))
    oracle_ask_query(&oracle, DEPTH);
  oracle_check_claims(&oracle);
  case_mark(test, proved ? MARK_PROVED : oracle.refuted ? MARK_REFUTED : MARK_UNDECIDED);
}

static void check_definitions(Case *test) {
  check_problem(test, oracle_draw(test, generate_definitions, 12), (LemmaList){0});
}

static void check_segments(Case *test) {
  check_problem(test, generate_segments(test), (LemmaList){0});
}

static bool has_integer(const Problem *problem) {
  bool found = ((problem->entailment.left->features | problem->entailment.right->features) &
                HAS_INTEGER) != 0;
  for (size_t i = 0; i < problem->domain.kind_count; i++)
    for (size_t j = 0; j < problem->domain.kinds[i]->width; j++)
      found |= problem->domain.kinds[i]->fields[j]->is_integer;
  return found;
}

/* The original of a mutant is among them, and is the likeliest to be misapplied. */
static LemmaList true_lemmas(Case *test, const Library *library) {
  VEC(Lemma) lemmas = {0};
  for (size_t i = 0; i < library->claim_count; i++) {
    const Claim *claim = &library->claims[i];
    if (claim->kind == CLAIM_LEMMA)
      VEC_PUSH(test->arena, &lemmas,
               (Lemma){claim->name, claim->goal.statements[0].parts[0], &claim->goal.domain});
  }
  case_describe(test, "// with the library's lemmas\n");
  return (LemmaList){lemmas.items, lemmas.count};
}

static void check_mutant(Case *test) {
  const Library *library = test->fixture;
  const Goal *goal = &library->claims[case_choose(test, library->claim_count)].goal;
  Problem problem = {goal->statements[0].parts[0], goal->domain, false};
  problem.arithmetic = has_integer(&problem);
  for (size_t changes = case_choose(test, 6); changes > 0; changes /= 4)
    problem = generate_mutant(test, problem);
  check_problem(test, problem, case_chance(test, 40) ? true_lemmas(test, library) : (LemmaList){0});
}

typedef struct {
  Property property;
  const char *library; /* whose claims are mutated */
} Plan;

static const Plan PLANS[] = {
    {{"proofs", check_definitions, 30, .fixture = &(const Flavour){0}}, NULL},
    {{"proofs with integers", check_definitions, 20, .fixture = &(const Flavour){.integers = true}},
     NULL},
    {{"list segments", check_segments, .cases = 30}, NULL},
    {{"mutated list lemmas", check_mutant, .cases = 30}, "examples/lists.sl"},
    {{"mutated tree lemmas", check_mutant, .cases = 20}, "examples/trees.sl"},
    {{"mutated integer lemmas", check_mutant, .cases = 20}, "examples/numbers.sl"},
};

START_TEST(proofs_have_no_countermodel) {
  Arena arena = arena_make(NULL);
  Property property = PLANS[_i].property;
  Loaded loaded = {0};
  if (PLANS[_i].library != NULL) {
    const char *text = arena_format(&arena, "include \"%s\";", PLANS[_i].library);
    loaded = load_text(&arena, text, (LoadSettings){.depth = 1});
    ck_assert_msg(loaded.ok, "%s", loaded.messages);
    property.parent = loaded.library.store;
    property.fixture = &loaded.library;
  }
  Tally tally = property_run(property);
  arena_free(&arena);
  ck_assert_uint_eq(tally.wrong, 0);
  ck_assert_uint_ge(tally.marked[MARK_PROVED], tally.cases / 10);
  ck_assert_uint_ge(tally.marked[MARK_REFUTED], tally.cases / 5);
}
END_TEST

Suite *test_suite(void) {
  return property_suite("proofs", proofs_have_no_countermodel, sizeof PLANS / sizeof *PLANS);
}
