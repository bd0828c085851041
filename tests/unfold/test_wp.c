/* Random programs run on random states: wp must hold exactly where the run ends, without a fault,
 * in the postcondition. */
#include "solver/eval/evaluate.h"
#include "tests/support/suite.h"
#include "unfold/wp.h"

/* The value 0 is nil. */
enum { VARIABLES = 3, VALUES = 4, WIDTH = 2, MOST_COMMANDS = 4, SEEDS = 1500 };

typedef struct {
  uint32_t values[VARIABLES];
  bool allocated[VALUES];
  uint32_t fields[VALUES][WIDTH];
} State;

typedef struct {
  Store *store;
  CellKind cell;
  Term terms[VARIABLES + 1]; /* the last is nil */
  uint64_t random;
} World;

static uint32_t pick(World *world, uint32_t count) {
  world->random = hash_mix(world->random, 0x9d2c5680);
  return (uint32_t)(world->random >> 20U) % count;
}

static Term any_term(World *world) {
  return world->terms[pick(world, VARIABLES + 1)];
}

static size_t place_of(const World *world, Term term) {
  size_t place = 0;
  while (world->terms[place] != term)
    place++;
  return place;
}

static uint32_t value_of(const World *world, const State *state, Term term) {
  return term == NULL || term->kind == TERM_NIL ? 0 : state->values[place_of(world, term)];
}

static Command any_command(World *world) {
  Command command = {.kind = (CommandKind)pick(world, COMMAND_ASSERT + 1)};
  command.field = pick(world, WIDTH);
  if (command.kind == COMMAND_ASSIGN || command.kind == COMMAND_LOAD)
    command.target = world->terms[pick(world, VARIABLES)];
  if (command.kind != COMMAND_ASSIGN)
    command.address = world->terms[pick(world, VARIABLES)];
  if (command.kind != COMMAND_LOAD && command.kind != COMMAND_DISPOSE)
    command.value = any_term(world);
  return command;
}

static State any_state(World *world) {
  State state = {0};
  for (size_t i = 0; i < VARIABLES; i++)
    state.values[i] = pick(world, VALUES);
  for (size_t i = 1; i < VALUES; i++) {
    state.allocated[i] = pick(world, 6) > 0;
    for (size_t j = 0; j < WIDTH; j++)
      state.fields[i][j] = pick(world, VALUES);
  }
  return state;
}

/* Its binders reuse the program's variables, to invite capture. */
static Formula any_post(World *world) {
  Store *store = world->store;
  Term terms[6];
  for (size_t i = 0; i < 6; i++)
    terms[i] = any_term(world);
  Formula post = formula_points_to(store, world->cell, terms[0], terms + 1);
  if (pick(world, 4) > 0)
    post = formula_star2(store, post, formula_true());
  post = formula_exists(store, (TermList){world->terms, pick(world, VARIABLES)}, post);
  post = formula_or2(store, post, formula_equal(store, terms[3], terms[4]));
  return pick(world, 2) > 0 ? post : formula_not(store, post);
}

/* False on a fault. */
static bool run(const World *world, State *state, const Command *command) {
  uint32_t address = value_of(world, state, command->address);
  uint32_t value = value_of(world, state, command->value);
  uint32_t *field = &state->fields[address][command->field];
  if (command->address != NULL && !state->allocated[address])
    return false;
  if (command->target != NULL)
    state->values[place_of(world, command->target)] =
        command->kind == COMMAND_LOAD ? *field : value;
  if (command->kind == COMMAND_STORE)
    *field = value;
  if (command->kind == COMMAND_DISPOSE)
    state->allocated[address] = false;
  return command->kind != COMMAND_ASSERT || *field == value;
}

static bool holds(const World *world, Budget *budget, const State *state, Formula formula) {
  Store *store = world->store;
  Sort sort = world->cell->address;
  Model *model = model_new(store->arena);
  for (size_t i = 0; i < VARIABLES; i++)
    model_bind(model, world->terms[i], term_location(store, sort, state->values[i]));
  for (uint32_t i = 1; i < VALUES; i++)
    if (state->allocated[i])
      model_add_cell(model, world->cell, term_location(store, sort, i),
                     (const Term[]){term_location(store, sort, state->fields[i][0]),
                                    term_location(store, sort, state->fields[i][1])});
  const Domain domain = {.kinds = &world->cell, .kind_count = 1};
  Truth truth = evaluate(&(Context){store, budget, &domain, NULL}, model, formula);
  ck_assert_int_ne(truth, TRUTH_UNKNOWN);
  return truth == TRUTH_YES;
}

static bool check_seed(uint64_t seed) {
  Budget budget = budget_make(0, 0);
  Arena arena = arena_make(&budget);
  World world = {.store = store_new(&arena), .random = seed};
  Sort sort = store_add_sort(world.store, "Loc");
  world.cell = store_add_kind(world.store, "cell", sort, WIDTH, (const Sort[]){sort, sort},
                              (const char *const[]){"left", "right"});
  for (size_t i = 0; i < VARIABLES; i++)
    world.terms[i] = term_variable(world.store, sort, "x");
  world.terms[VARIABLES] = term_nil(world.store, sort);
  Command commands[MOST_COMMANDS];
  const Program program = {world.cell, commands, 1 + pick(&world, MOST_COMMANDS)};
  for (size_t i = 0; i < program.count; i++)
    commands[i] = any_command(&world);
  size_t times = 1 + pick(&world, 2);
  Formula post = any_post(&world);
  State state = any_state(&world);
  bool promised =
      holds(&world, &budget, &state, wp_repeated(world.store, &budget, &program, times, post));
  bool safe = true;
  for (size_t i = 0; safe && i < times * program.count; i++)
    safe = run(&world, &state, &commands[i % program.count]);
  ck_assert_msg(promised == (safe && holds(&world, &budget, &state, post)), "seed %d", (int)seed);
  store_free(world.store);
  arena_free(&arena);
  return promised;
}

START_TEST(wp_agrees_with_execution) {
  size_t successes = 0;
  for (uint64_t seed = 1; seed <= SEEDS; seed++)
    successes += check_seed(seed);
  ck_assert_uint_gt(successes, SEEDS / 10);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("wp");
  TCase *cases = tcase_create("wp");
  tcase_add_test(cases, wp_agrees_with_execution);
  suite_add_tcase(suite, cases);
  return suite;
}
