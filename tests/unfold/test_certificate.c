/* The checker accepts the search's proofs, and rejects them once tampered with, and forgeries. */
#include "solver/arith/arith.h"
#include "tests/support/loaded.h"
#include "tests/support/suite.h"
#include "unfold/induct/search/prover.h"

static const char DEFINITIONS[] =
    "pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);\n"
    "pred als(x, y) := emp & x = y \\/ exists z. x != y & x |-> z * als(z, y);\n"
    "pred len(x, n: int) := emp & x = nil & n = 0 \\/ exists z. x |-> z * len(z, n - 1);\n"
    "pred same(x, y) := ls(x, y);\n";

static const char APPEND[] = "ls(x, y) * ls(y, z) |= ls(x, z);";

typedef struct {
  Arena arena;
  Budget budget;
  Context context;
  Library library;
  Entailment goal; /* the first claim */
  Prover prover;
  TheoremVec roots;
  Certificate certificate;
} Bench;

static void open_bench(Bench *bench, const char *claims) {
  *bench = (Bench){.arena = arena_make(NULL), .budget = budget_make(0, 0)};
  Loaded loaded = load_text(&bench->arena, arena_format(&bench->arena, "%s%s", DEFINITIONS, claims),
                            (LoadSettings){.depth = 1});
  ck_assert_msg(loaded.ok, "%s", loaded.messages);
  bench->library = loaded.library;
  const Goal *goal = &loaded.library.claims[0].goal;
  bench->goal = goal->statements[0].parts[0];
  bench->context = (Context){store_fork(loaded.library.store, &bench->arena), &bench->budget,
                             &goal->domain, arith_new(&bench->budget)};
  bench->prover = (Prover){.theory = theory_make(&bench->context, bench->goal),
                           .steps = arena_make(&bench->budget),
                           .epoch = 1,
                           .match_limit = 1000};
  Theory *theory = &bench->prover.theory;
  const SequentList *sequents = reader_sequents(&theory->reader, bench->goal);
  for (size_t i = 0; i < sequents->count; i++)
    VEC_PUSH(&bench->arena, &bench->roots, theorem_import(theory, &sequents->items[i]));
  ck_assert(prover_load(&bench->prover));
}

static const char *fault_of(Bench *bench, LemmaList lemmas) {
  const char *fault = certificate_fault(&bench->prover.theory.reader, bench->goal, lemmas,
                                        &bench->certificate, (Observer){0});
  return fault == NULL ? "accepted" : fault;
}

static void close_bench(Bench *bench, const char *fault) {
  ck_assert_str_eq(fault_of(bench, (LemmaList){0}), fault);
  prover_free(&bench->prover);
  arith_free(bench->context.arith);
  store_free(bench->context.store);
  arena_free(&bench->arena);
}

/* The search's own proof, which the checker accepts. Returns its first step, to tamper with. */
static Step *open_proof(Bench *bench, const char *claims) {
  open_bench(bench, claims);
  for (size_t i = 0; i < bench->roots.count; i++)
    ck_assert(prove(&bench->prover, bench->roots.items[i], (Effort){2, 1, true}, DROP_NONE));
  bench->certificate = export_certificate(&bench->prover.theory, &bench->roots);
  ck_assert_str_eq(fault_of(bench, (LemmaList){0}), "accepted");
  return (Step *)bench->certificate.theorems[0].proof;
}

static const Sequent *claim_of(const Bench *bench) {
  return bench->roots.items[0]->statement;
}

static void forge(Bench *bench, const Proved *theorems, size_t count) {
  bench->certificate = (Certificate){.theorems = theorems, .theorem_count = count};
}

static const size_t FIRST_ATOM[] = {0};
static const Reason BY_FIRST_ATOM = {.kind = REASON_ATOMS, .atoms = FIRST_ATOM, .atom_count = 1};
static const Step MATCH = {.kind = STEP_CLOSE,
                           .reason = {.parts = &BY_FIRST_ATOM, .part_count = 1}};
static const Branch THEN_MATCH = {.step = &MATCH};

/* For a claim with one atom a side: apply a theorem with the claim's statement, and be done. */
static Step appeal_to(const Bench *bench, size_t theorem, const Reason *premise) {
  return (Step){
      .kind = STEP_APPLY,
      .index = theorem,
      .reason = {.values = claim_of(bench)->left.bound, .parts = premise, .part_count = 1},
      .branches = &THEN_MATCH,
      .branch_count = 1};
}

START_TEST(rejects_a_cycle_without_progress) {
  Bench bench;
  open_bench(&bench, "ls(x, y) |= ls(y, x);");
  const Step step = appeal_to(&bench, 0, &BY_FIRST_ATOM);
  forge(&bench, &(Proved){claim_of(&bench), EVERY_ATOM, &step, NULL}, 1);
  close_bench(&bench, "a cycle without progress");
}
END_TEST

START_TEST(rejects_progress_that_is_folded_back) {
  Bench bench;
  open_bench(&bench, "same(x, y) |= ls(y, x);");
  const Reason folded = {.kind = REASON_CASE, .parts = &BY_FIRST_ATOM, .part_count = 1};
  const Step appeal = appeal_to(&bench, 0, &folded);
  const Step step = {
      .kind = STEP_UNFOLD, .branches = &(Branch){.step = &appeal}, .branch_count = 1};
  forge(&bench, &(Proved){claim_of(&bench), _i == 0 ? EVERY_ATOM : 0, &step, NULL}, 1);
  close_bench(&bench, "a cycle without progress");
}
END_TEST

START_TEST(rejects_a_lemma_that_uses_itself) {
  Bench bench;
  open_bench(&bench, "ls(x, y) |= ls(y, x);");
  const Step by_helper = appeal_to(&bench, 1, &BY_FIRST_ATOM);
  const Step by_either = appeal_to(&bench, (size_t)_i, &BY_FIRST_ATOM);
  const Proved theorems[] = {{claim_of(&bench), EVERY_ATOM, &by_helper, NULL},
                             {claim_of(&bench), EVERY_ATOM, &by_either, NULL}};
  forge(&bench, theorems, 2);
  close_bench(&bench, "a cycle without progress");
}
END_TEST

START_TEST(rejects_a_lemma_that_was_not_offered) {
  Bench bench;
  open_bench(&bench, "ls(x, y) |= ls(y, x);");
  const Lemma lemma = {"wishful", bench.goal, bench.context.domain};
  forge(&bench, &(Proved){claim_of(&bench), EVERY_ATOM, NULL, &lemma}, 1);
  ck_assert_str_eq(fault_of(&bench, (LemmaList){&lemma, 1}), "accepted");
  close_bench(&bench, "a theorem without proof");
}
END_TEST

START_TEST(rejects_a_cycle_through_a_restatement) {
  Bench bench;
  open_bench(&bench, "ls(x, y) |= ls(y, x);");
  const SequentList *restated = reader_restate(&bench.prover.theory.reader, claim_of(&bench));
  const size_t helper = 1;
  const Step restate = {.kind = STEP_RESTATE, .theorems = &helper, .theorem_count = 1};
  const Step appeal = appeal_to(&bench, 0, &BY_FIRST_ATOM);
  const Proved theorems[] = {{claim_of(&bench), EVERY_ATOM, &restate, NULL},
                             {restated->items, EVERY_ATOM, &appeal, NULL}};
  forge(&bench, theorems, 2);
  close_bench(&bench, "a cycle without progress");
}
END_TEST

START_TEST(rejects_a_dropped_case) {
  Bench bench;
  Step *step = open_proof(&bench, APPEND);
  ck_assert_int_eq(step->kind, STEP_UNFOLD);
  step->branch_count--;
  close_bench(&bench, "a case is missing");
}
END_TEST

START_TEST(rejects_a_case_wrongly_called_absurd) {
  Bench bench;
  ((Step *)open_proof(&bench, APPEND)->branches[_i].step)->kind = STEP_ABSURD;
  close_bench(&bench, "a left side that is not absurd");
}
END_TEST

START_TEST(rejects_a_captured_variable) {
  Bench bench;
  Step *step = open_proof(&bench, APPEND);
  ck_assert_uint_eq(step->branches[1].fresh.count, 1);
  ((Term *)step->branches[1].fresh.items)[0] = claim_of(&bench)->left.bound.items[_i];
  close_bench(&bench, "a variable that must be fresh is not");
}
END_TEST

START_TEST(rejects_a_chosen_integer_that_is_universal) {
  Bench bench;
  Step *step = open_proof(&bench, "len(x, n) |= exists m: int. len(x, m);");
  TermList variables = claim_of(&bench)->left.bound;
  step->chosen = (TermList){&variables.items[variables.items[1]->sort->is_integer], 1};
  close_bench(&bench, "a variable that must be fresh is not");
}
END_TEST

START_TEST(rejects_a_dropped_case_of_the_goal) {
  Bench bench;
  open_proof(&bench, "x |-> y \\/ als(x, y) |= ls(x, y);");
  bench.certificate.theorems++;
  bench.certificate.theorem_count--;
  close_bench(&bench, "it proves something else");
}
END_TEST

typedef struct {
  const char *claim;
  const char *fault;
} Mismatch;

static const Mismatch MISMATCHES[] = {
    {"ls(x, y) |= ls(x, y);", "accepted"},
    {"ls(x, y) |= ls(y, x);", "a pure obligation does not follow"},
    {"ls(x, y) |= ls(x, y) & x != y;", "a pure obligation does not follow"},
    {"len(x, n) & m <= n |= len(x, m);", "a pure obligation does not follow"},
    {"ls(x, y) |= als(x, y);", "atoms that do not match"},
    {"ls(x, y) * ls(x, y) |= ls(x, y);", "an atom is left over"},
    {"ls(x, y) |= ls(x, y) * ls(y, x);", "an atom without a reason"},
    {"ls(x, y) |= exists z. ls(x, z);", "a wrong number of values"},
};

START_TEST(checks_a_match) {
  Bench bench;
  open_bench(&bench, MISMATCHES[_i].claim);
  forge(&bench, &(Proved){claim_of(&bench), EVERY_ATOM, &MATCH, NULL}, 1);
  close_bench(&bench, MISMATCHES[_i].fault);
}
END_TEST

START_TEST(rejects_an_atom_used_twice) {
  Bench bench;
  open_bench(&bench, "ls(x, y) |= ls(x, y) * ls(x, y);");
  const Reason twice[] = {BY_FIRST_ATOM, BY_FIRST_ATOM};
  const Step step = {.kind = STEP_CLOSE, .reason = {.parts = twice, .part_count = 2}};
  forge(&bench, &(Proved){claim_of(&bench), EVERY_ATOM, &step, NULL}, 1);
  close_bench(&bench, "an atom is used twice, or is not there");
}
END_TEST

START_TEST(rejects_an_address_that_may_be_allocated) {
  Bench bench;
  open_bench(&bench, "ls(x, y) |= als(x, y);");
  Sequent guarded = *claim_of(&bench);
  guarded.outside = (TermList){&guarded.left.atoms.items[0]->terms.items[1], 1};
  const Step step = appeal_to(&bench, 1, &BY_FIRST_ATOM);
  const Proved theorems[] = {{claim_of(&bench), EVERY_ATOM, &step, NULL},
                             {&guarded, EVERY_ATOM, NULL, NULL}};
  forge(&bench, theorems, 2);
  close_bench(&bench, "an address that must lie outside may not");
}
END_TEST

START_TEST(rejects_a_false_invariant) {
  Bench bench;
  open_proof(&bench, "len(x, n) |= 0 <= n;");
  Invariant *invariant = (Invariant *)bench.certificate.invariants;
  Store *store = bench.context.store;
  const Term *parameters = invariant->predicate->parameters.items;
  const Formula positive = formula_less(store, term_small(store, 0), parameters[1]);
  const Formula at_nil = formula_equal(store, parameters[0], term_nil(store, parameters[0]->sort));
  if (_i == 0)
    invariant->always = (FormulaList){&positive, 1};
  else if (_i == 1)
    invariant->filled.facts = (FormulaList){&at_nil, 1};
  else if (_i == 2)
    invariant->filled.allocated = (TermList){&parameters[1], 1};
  else
    (_i == 3 ? &invariant->empty : &invariant->filled)->possible = false;
  close_bench(&bench, "an invariant is not preserved");
}
END_TEST

typedef struct {
  const char *claims; /* the goal, and then the lemma */
  bool carries;
} Transfer;

static const Transfer TRANSFERS[] = {
    {"ls(x, y) |= true; ls(x, y) |= y |-> nil -* ls(x, nil);", true},
    {"ls(x, y) * a |-> (b, c) |= true; als(x, y) |= ls(x, y);", true},
    {"ls(x, y) |= true; a |-> (b, c) * ls(x, y) * true |= !emp;", true},
    /* True only while every cell has one field. */
    {"ls(x, y) * a |-> (b, c) |= true; !emp |= exists x, y. x |-> y * true;", false},
    {"ls(x, y) * a |-> (b, c) |= true; emp |= !emp -* exists x, y. x |-> y * true;", false},
    /* True only while a wand can add a cell with two. */
    {"ls(x, y) |= true; emp |= !(true -* !(exists a, b. a |-> (b, b) * true));", false},
};

START_TEST(a_lemma_carries_over_only_where_it_must_hold) {
  Bench bench;
  open_proof(&bench, TRANSFERS[_i].claims);
  const Goal *goal = &bench.library.claims[1].goal;
  const Lemma lemma = {"", goal->statements[0].parts[0], &goal->domain};
  ck_assert(lemma_carries_over(&bench.context, &lemma) == TRANSFERS[_i].carries);
  Domain finite = goal->domain;
  finite.finite_sorts = &finite.kinds[0]->address;
  finite.finite_sort_count = 1;
  ck_assert(!lemma_carries_over(&(Context){.budget = &bench.budget, .domain = &finite}, &lemma));
  close_bench(&bench, "accepted");
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("certificate");
  TCase *cases = tcase_create("certificate");
  tcase_add_test(cases, rejects_a_cycle_without_progress);
  tcase_add_loop_test(cases, rejects_progress_that_is_folded_back, 0, 2);
  tcase_add_loop_test(cases, rejects_a_lemma_that_uses_itself, 0, 2);
  tcase_add_test(cases, rejects_a_lemma_that_was_not_offered);
  tcase_add_test(cases, rejects_a_cycle_through_a_restatement);
  tcase_add_test(cases, rejects_a_dropped_case);
  tcase_add_loop_test(cases, rejects_a_case_wrongly_called_absurd, 0, 2);
  tcase_add_loop_test(cases, rejects_a_captured_variable, 0, 3);
  tcase_add_test(cases, rejects_a_chosen_integer_that_is_universal);
  tcase_add_test(cases, rejects_a_dropped_case_of_the_goal);
  tcase_add_loop_test(cases, checks_a_match, 0, sizeof MISMATCHES / sizeof *MISMATCHES);
  tcase_add_test(cases, rejects_an_atom_used_twice);
  tcase_add_test(cases, rejects_an_address_that_may_be_allocated);
  tcase_add_loop_test(cases, rejects_a_false_invariant, 0, 5);
  tcase_add_loop_test(cases, a_lemma_carries_over_only_where_it_must_hold, 0,
                      sizeof TRANSFERS / sizeof *TRANSFERS);
  suite_add_tcase(suite, cases);
  return suite;
}
