/* Seeded property tests that shrink their failures. A property builds a random case from a stream
 * of choices, and checks it. Shrinking edits that stream, so it needs to know nothing of the case;
 * generators only have to make 0 the simplest choice. Cases run in a child process, so that a crash
 * or a hang is a failure like any other.
 *
 * SLENT_CASES sets how many run, and SLENT_SEED the seed of the first; each next one adds 1.
 * SLENT_SHOW=undecided prints the undecided cases, and SLENT_SHOW=all every case. */
#ifndef TESTS_SUPPORT_PROPERTY_H
#define TESTS_SUPPORT_PROPERTY_H

#include "solver/formula/store.h"

#include <check.h>

typedef enum { MARK_UNDECIDED, MARK_PROVED, MARK_REFUTED, MARK_CHECKED, MARK_COUNT } Mark;

typedef struct {
  size_t cases;
  size_t wrong;
  size_t fewest_choices;     /* of the last failure that was shrunk */
  size_t marked[MARK_COUNT]; /* cases */
} Tally;

typedef struct Journal Journal;

typedef struct {
  Arena *arena;
  Store *store;
  const void *fixture;
  Journal *journal;
} Case;

typedef struct {
  const char *name;
  void (*check)(Case *test);
  size_t cases;        /* unless SLENT_CASES says otherwise */
  const Store *parent; /* of each case's store; may be NULL */
  const void *fixture;
} Property;

/* Prints the tally and the first few failures. */
Tally property_run(Property property);

/* A suite that runs a loop test over so many properties. SLENT_PROPERTY picks one, from 0. */
Suite *property_suite(const char *name, const TTest *test, int count);

/* Below `count`. */
uint32_t case_choose(Case *test, size_t count);
/* False is the simpler choice. */
bool case_chance(Case *test, uint32_t percent);

/* Forgets the choices made so far, so that another case can be drawn. False, and no effect, while
 * a case is being shrunk. */
bool case_start_over(Case *test);

/* Adds to what is printed about the case. */
void case_describe(Case *test, const char *format, ...) __attribute__((format(printf, 2, 3)));
void case_mark(Case *test, Mark mark);
/* Names the work in hand, for the report of a crash. */
void case_doing(Case *test, const char *activity);
/* Shrinking keeps to failures of the same activity. The first failure of a case stands. */
void case_fail(Case *test, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A small generator for what need not shrink. Any state will do. */
uint32_t random_below(uint64_t *state, size_t count);

#endif
