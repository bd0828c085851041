#include "solver/cegqi/ground/sat.h"

#include <assert.h>
#include <ccadical.h>
#include <limits.h>
#include <stdlib.h>

/* Estimates of CaDiCaL's memory, with room for the clauses that it learns, and of its time. */
enum { SOLVER_BYTES = 16 << 10, VARIABLE_BYTES = 256, CLAUSE_BYTES = 96, LITERAL_BYTES = 8 };
enum { STEPS_TO_START = 300, STEPS_PER_POLL = 40, STEPS_PER_CLAUSE = 2 };
enum { STEPS_PER_CONFLICT = 100, VARIABLES_PER_STEP = 16, CONFLICT_BYTES = 16 };
enum { CADICAL_SATISFIABLE = 10, CADICAL_UNSATISFIABLE = 20 };
enum { MOST_PAIRWISE = 6 };

static void charge(Sat *sat, size_t bytes) {
  sat->charged += bytes;
  budget_charge(sat->budget, bytes);
}

static int should_stop(void *budget) {
  return !budget_spend(budget, STEPS_PER_POLL);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is CaDiCaL's */
static void count_conflict(void *state, int *clause) {
  Sat *sat = state;
  (void)clause;
  charge(sat, CONFLICT_BYTES);
  budget_spend(sat->budget, STEPS_PER_CONFLICT + sat->values.count / VARIABLES_PER_STEP);
}

void sat_init(Sat *sat, Arena *arena, Budget *budget) {
  *sat = (Sat){.cadical = ccadical_init(), .arena = arena, .budget = budget};
  charge(sat, SOLVER_BYTES);
  budget_spend(budget, STEPS_TO_START);
  ccadical_set_option(sat->cadical, "quiet", 1);
  ccadical_set_option(sat->cadical, "profile", 0);
  /* Always false first: few cells, and no alias that only an earlier candidate needed. */
  ccadical_set_option(sat->cadical, "phase", 0);
  ccadical_set_option(sat->cadical, "lucky", 0);
  ccadical_set_option(sat->cadical, "forcephase", 1);
  /* Later lemmas would bring most eliminated variables back. */
  ccadical_set_option(sat->cadical, "elim", 0);
  ccadical_set_terminate(sat->cadical, budget, should_stop);
  ccadical_set_learn(sat->cadical, sat, INT_MAX, count_conflict);
  VEC_PUSH(arena, &sat->values, false);
  ccadical_add(sat->cadical, sat_variable(sat, true));
  ccadical_add(sat->cadical, 0);
}

void sat_free(Sat *sat) {
  ccadical_release(sat->cadical);
  budget_refund(sat->budget, sat->charged);
}

Literal sat_variable(Sat *sat, bool value) {
  charge(sat, VARIABLE_BYTES);
  VEC_PUSH(sat->arena, &sat->values, value);
  return (Literal)(sat->values.count - 1);
}

void sat_clause(Sat *sat, const Literal *literals, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (literals[i] == LITERAL_TRUE)
      return;
  for (size_t i = 0; i < count; i++) {
    assert(literals[i] != 0 && literal_variable(literals[i]) < sat->values.count);
    if (literals[i] != LITERAL_FALSE)
      ccadical_add(sat->cadical, literals[i]);
  }
  ccadical_add(sat->cadical, 0);
  charge(sat, CLAUSE_BYTES + count * LITERAL_BYTES);
  budget_spend(sat->budget, STEPS_PER_CLAUSE + count / 2);
}

bool sat_lemma(Sat *sat, const Literal *literals, size_t count) {
  if (table_find(&sat->lemmas, literals, count * sizeof *literals) != NULL)
    return false;
  table_add(&sat->lemmas, sat->arena, literals, count * sizeof *literals, 0);
  sat_clause(sat, literals, count);
  return true;
}

void sat_at_most_one(Sat *sat, const Literal *literals, size_t count) {
  if (count <= MOST_PAIRWISE) {
    for (size_t i = 0; i < count; i++)
      for (size_t j = 0; j < i; j++)
        SAT_CLAUSE(sat, -literals[i], -literals[j]);
    return;
  }
  Literal earlier = literals[0];
  for (size_t i = 1; i < count; i++) {
    SAT_CLAUSE(sat, -earlier, -literals[i]);
    earlier = -sat_and2(sat, -earlier, -literals[i]);
  }
}

static int compare_literals(const void *left, const void *right) {
  size_t first = literal_variable(*(const Literal *)left);
  size_t second = literal_variable(*(const Literal *)right);
  return (first > second) - (first < second);
}

/* Leaves the inputs in the buffer, sorted and without repeats. False if they contradict. */
static bool gather_inputs(Sat *sat, const Literal *literals, size_t count, int sign) {
  LiteralVec *inputs = &sat->buffer;
  inputs->count = 0;
  for (size_t i = 0; i < count; i++) {
    if (sign * literals[i] == LITERAL_FALSE)
      return false;
    if (sign * literals[i] != LITERAL_TRUE)
      VEC_PUSH(sat->arena, inputs, sign * literals[i]);
  }
  if (inputs->count < 2)
    return true;
  qsort(inputs->items, inputs->count, sizeof(Literal), compare_literals);
  size_t kept = 1;
  for (size_t i = 1; i < inputs->count; i++) {
    if (inputs->items[i] == -inputs->items[kept - 1])
      return false;
    if (inputs->items[i] != inputs->items[kept - 1])
      inputs->items[kept++] = inputs->items[i];
  }
  inputs->count = kept;
  return true;
}

static Literal conjoin(Sat *sat, const Literal *literals, size_t count, int sign) {
  if (!gather_inputs(sat, literals, count, sign))
    return LITERAL_FALSE;
  LiteralVec *inputs = &sat->buffer;
  if (inputs->count < 2)
    return inputs->count == 0 ? LITERAL_TRUE : inputs->items[0];
  size_t key_size = inputs->count * sizeof(Literal);
  Literal *gate = table_find(&sat->gates, inputs->items, key_size);
  if (gate != NULL)
    return *gate;
  gate = table_add(&sat->gates, sat->arena, inputs->items, key_size, sizeof *gate);
  bool value = true;
  bool all_negative = true;
  for (size_t i = 0; i < inputs->count; i++) {
    value = value && sat_value(sat, inputs->items[i]);
    all_negative = all_negative && inputs->items[i] < 0;
  }
  /* The sign is such that the gate's variable is false when its inputs' variables are. A guess at
   * it then forces no equality that nobody asked for. */
  *gate = all_negative ? -sat_variable(sat, !value) : sat_variable(sat, value);
  for (size_t i = 0; i < inputs->count; i++) {
    SAT_CLAUSE(sat, -*gate, inputs->items[i]);
    inputs->items[i] = -inputs->items[i];
  }
  VEC_PUSH(sat->arena, inputs, *gate);
  sat_clause(sat, inputs->items, inputs->count);
  return *gate;
}

Literal sat_and(Sat *sat, const Literal *literals, size_t count) {
  return conjoin(sat, literals, count, 1);
}

Literal sat_or(Sat *sat, const Literal *literals, size_t count) {
  return -conjoin(sat, literals, count, -1);
}

Literal sat_and2(Sat *sat, Literal left, Literal right) {
  return sat_and(sat, (const Literal[]){left, right}, 2);
}

Answer sat_solve(Sat *sat, const Literal *assumptions, size_t count) {
  if (!budget_spend(sat->budget, STEPS_PER_POLL + sat->values.count / 2))
    return ANSWER_UNKNOWN;
  for (size_t i = 0; i < count; i++)
    ccadical_assume(sat->cadical, assumptions[i]);
  int status = ccadical_solve(sat->cadical);
  if (status != CADICAL_SATISFIABLE)
    return status == CADICAL_UNSATISFIABLE ? ANSWER_UNSAT : ANSWER_UNKNOWN;
  for (size_t variable = 1; variable < sat->values.count; variable++)
    sat->values.items[variable] = ccadical_val(sat->cadical, (Literal)variable) > 0;
  sat->assigned_count = sat->values.count;
  return ANSWER_SAT;
}

bool sat_failed(const Sat *sat, Literal assumption) {
  return ccadical_failed(sat->cadical, assumption) != 0;
}
