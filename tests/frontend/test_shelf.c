#include "frontend/run/shelf.h"
#include "solver/base/text.h"
#include "tests/support/suite.h"

#define DEFINITIONS                                                                                \
  "pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);"                                 \
  "pred rls(x, y) := emp & x = y \\/ exists z. rls(x, z) * z |-> y;"                               \
  "pred list(x) := ls(x, nil);"

typedef struct {
  Arena arena;
  Options options;
  Limits limits;
  atomic_bool interrupt;
  Bench bench;
  Input input;
  Shelf *shelf;
  Loan loan;
} World;

/* Every claim counts as reported, and none is settled. */
static void world_open(World *world, const char *claims) {
  *world = (World){.arena = arena_make(NULL), .limits.claim_memory = 1 << 30};
  Arena *arena = &world->arena;
  ck_assert_ptr_null(options_parse(&world->options, arena, (const char *[]){"-"}, 1));
  world->bench = (Bench){&world->options, &world->limits, .interrupt = &world->interrupt};
  const char *text = arena_format(arena, DEFINITIONS "%s", claims);
  const Source *source = source_decode(arena, "-", text, strlen(text), &(const char *){NULL});
  Library *library = &world->input.library;
  ck_assert(library_load(library, arena, source, &(LoadSettings){.depth = 2}, &(Diagnostics){0}));
  world->input.selected = ARENA_NEW(arena, bool, library->claim_count);
  memset(world->input.selected, true, library->claim_count);
  world->shelf = shelf_new(arena, &world->input);
}

static void world_close(World *world) {
  shelf_free(world->shelf);
  arena_free(&world->arena);
}

static void settle_all(World *world, Verdict verdict) {
  for (size_t i = 0; i < world->input.library.claim_count; i++)
    shelf_record(world->shelf, i, verdict, true);
}

/* The names of the lemmas that the claim is given, each with a space before it. */
static const char *borrow(World *world, size_t claim) {
  const Library *library = &world->input.library;
  Trial trial;
  trial_begin(&trial, &world->bench, library->store, &library->claims[claim]);
  world->loan = (Loan){world->shelf, claim, &trial, .may_guess = true};
  LemmaSource source = shelf_source(&world->loan);
  LemmaList lemmas = source.fetch(source.source, &trial.arena, &trial.budget);
  Text names = text_make(&world->arena);
  for (size_t i = 0; i < lemmas.count; i++)
    text_format(&names, " %s", lemmas.items[i].name);
  trial_end(&trial);
  return text_string(&names);
}

START_TEST(only_earlier_proved_lemmas_about_its_predicates_serve_a_claim) {
  World world;
  world_open(&world, "lemma bounded: ls(x, y) |= true;"
                     "lemma both_ways: ls(x, y) <=> rls(x, y);"
                     "lemma unrelated: rls(x, y) |= true;"
                     "lemma indexed[n]: ls(x, y) |= true;"
                     "refute contradicted: ls(x, y) |= true;"
                     "lemma abbreviated: list(x) |= true;"
                     "lemma borrower: ls(x, y) |= true;"
                     "lemma later: ls(x, y) |= true;");
  settle_all(&world, VERDICT_VALID);
  shelf_record(world.shelf, 0, VERDICT_BOUNDED, true);
  ck_assert_str_eq(borrow(&world, 6), " both_ways both_ways abbreviated");
  ck_assert(!world.loan.guessed);
  world_close(&world);
}
END_TEST

START_TEST(a_lemma_that_is_not_reported_is_proved_on_demand) {
  World world;
  world_open(&world, "lemma holds: x |-> y |= ls(x, y);"
                     "lemma fails: ls(x, y) |= ls(y, x);"
                     "lemma borrower: ls(x, y) |= true;");
  world.input.selected[0] = world.input.selected[1] = false;
  ck_assert_str_eq(borrow(&world, 2), " holds");
  world_close(&world);
}
END_TEST

START_TEST(a_guess_stands_only_if_the_lemma_stays_unproved) {
  World world;
  world_open(&world, "lemma slow: ls(x, y) |= true; lemma borrower: ls(x, y) |= true;");
  ck_assert_str_eq(borrow(&world, 1), "");
  shelf_record(world.shelf, 0, _i ? VERDICT_VALID : VERDICT_BOUNDED, true);
  ck_assert(shelf_confirms(&world.loan, &world.bench) == !_i);
  world_close(&world);
}
END_TEST

START_TEST(a_long_library_lends_the_closest_lemmas) {
  Arena arena = arena_make(NULL);
  Text claims = text_make(&arena);
  text_add(&claims, "lemma closest: ls(x, y) |= true;");
  for (int i = 0; i < 100; i++)
    text_format(&claims, "lemma l%d: ls(x, y) |= rls(x, y);", i);
  text_add(&claims, "lemma borrower: ls(x, y) |= true;");
  World world;
  world_open(&world, text_string(&claims));
  settle_all(&world, VERDICT_VALID);
  const char *names = borrow(&world, 101);
  ck_assert_uint_eq(world.loan.count, LOAN_LIMIT);
  ck_assert_ptr_eq(strstr(names, " closest l69 l70 "), names);
  world_close(&world);
  arena_free(&arena);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("shelf");
  TCase *cases = tcase_create("shelf");
  tcase_add_test(cases, only_earlier_proved_lemmas_about_its_predicates_serve_a_claim);
  tcase_add_test(cases, a_lemma_that_is_not_reported_is_proved_on_demand);
  tcase_add_loop_test(cases, a_guess_stands_only_if_the_lemma_stays_unproved, 0, 2);
  tcase_add_test(cases, a_long_library_lends_the_closest_lemmas);
  suite_add_tcase(suite, cases);
  return suite;
}
