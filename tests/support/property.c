#include "tests/support/property.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONGEST_TAPE = 2048, MOST_REPORTS = 4, MOST_SHRINKS = 1500, HANG_SECONDS = 60 };

typedef struct {
  uint32_t choices[LONGEST_TAPE];
  size_t length;
} Tape;

/* Shared with the child, so that it outlasts a crash. */
struct Journal {
  Tape tape;
  size_t read;
  bool replaying;
  uint64_t random;
  bool marks[MARK_COUNT];
  bool finished;
  char activity[64];
  char failure[2048];
  char description[8192];
  Tally tally;
};

uint32_t random_below(uint64_t *state, size_t count) {
  *state += UINT64_C(0x9e3779b97f4a7c15);
  return (uint32_t)((hash_mix(hash_mix(*state, 1), 2) >> 16) % count);
}

uint32_t case_choose(Case *test, size_t count) {
  Journal *journal = test->journal;
  Tape *tape = &journal->tape;
  if (journal->read == LONGEST_TAPE || count < 2)
    return 0;
  if (journal->read == tape->length)
    tape->choices[tape->length++] = journal->replaying ? 0 : random_below(&journal->random, count);
  tape->choices[journal->read] %= (uint32_t)count;
  return tape->choices[journal->read++];
}

bool case_chance(Case *test, uint32_t percent) {
  return case_choose(test, 100) >= 100 - percent;
}

bool case_start_over(Case *test) {
  Journal *journal = test->journal;
  if (!journal->replaying)
    journal->read = journal->tape.length = 0;
  return !journal->replaying;
}

void case_describe(Case *test, const char *format, ...) {
  char *text = test->journal->description;
  size_t length = strlen(text);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text + length, sizeof test->journal->description - length, format, arguments);
  va_end(arguments);
}

void case_mark(Case *test, Mark mark) {
  test->journal->marks[mark] = true;
}

void case_doing(Case *test, const char *activity) {
  if (test->journal->failure[0] == '\0')
    snprintf(test->journal->activity, sizeof test->journal->activity, "%s", activity);
}

void case_fail(Case *test, const char *format, ...) {
  if (test->journal->failure[0] != '\0')
    return;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(test->journal->failure, sizeof test->journal->failure, format, arguments);
  va_end(arguments);
}

static bool passes(const Property *property, Journal *journal) {
  journal->read = 0;
  journal->finished = false;
  journal->activity[0] = journal->failure[0] = journal->description[0] = '\0';
  memset(journal->marks, 0, sizeof journal->marks);
  Arena arena = arena_make(NULL);
  Store *store = property->parent ? store_fork(property->parent, &arena) : store_new(&arena);
  alarm(HANG_SECONDS);
  property->check(&(Case){&arena, store, property->fixture, journal});
  store_free(store);
  arena_free(&arena);
  journal->finished = true;
  return journal->failure[0] == '\0';
}

static uint64_t setting(const char *name, uint64_t otherwise) {
  const char *text = getenv(name);
  return text == NULL ? otherwise : strtoull(text, NULL, 10);
}

static unsigned long long current_seed(const Journal *journal) {
  return setting("SLENT_SEED", 1) + journal->tally.cases;
}

static void run_until_failure(const Property *property, Journal *journal) {
  const char *show = getenv("SLENT_SHOW");
  for (; journal->tally.cases < property->cases; journal->tally.cases++) {
    journal->replaying = false;
    journal->tape.length = 0;
    journal->random = hash_mix(current_seed(journal), 0);
    if (!passes(property, journal))
      return;
    for (size_t i = 0; i < MARK_COUNT; i++)
      journal->tally.marked[i] += journal->marks[i];
    if (show != NULL && (strcmp(show, "all") == 0 || journal->marks[MARK_UNDECIDED]))
      printf("// seed %llu\n%s\n", current_seed(journal), journal->description);
  }
}

static void run_quietly(const Property *property, Journal *journal) {
  if (freopen("/dev/null", "w", stderr) != NULL)
    passes(property, journal);
}

/* Afterwards the journal has a failure unless the work ended well. */
static void in_child(void (*work)(const Property *, Journal *), const Property *property,
                     Journal *journal) {
  fflush(NULL);
  journal->finished = false;
  pid_t child = fork();
  if (child == 0) {
    signal(SIGALRM, SIG_DFL);
    work(property, journal);
    fflush(NULL);
    _exit(EXIT_SUCCESS);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child)
    abort();
  if (!journal->finished && journal->failure[0] == '\0')
    snprintf(journal->failure, sizeof journal->failure, "%s",
             WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM ? "hang" : "crash");
}

typedef struct {
  const Property *property;
  Journal *journal;
  Journal best;
  size_t attempts;
} Shrinker;

/* Tries the tape that is in the journal. */
static bool improves(Shrinker *shrinker) {
  Journal *journal = shrinker->journal;
  const Journal *best = &shrinker->best;
  if (shrinker->attempts++ >= MOST_SHRINKS)
    return false;
  journal->replaying = true;
  in_child(run_quietly, shrinker->property, journal);
  journal->tape.length = journal->read;
  if (journal->failure[0] == '\0' || journal->finished != best->finished ||
      strcmp(journal->activity, best->activity) != 0 || journal->read > best->tape.length ||
      strlen(journal->description) > strlen(best->description))
    return false;
  shrinker->best = *journal;
  return true;
}

static bool try_deleting(Shrinker *shrinker, size_t start, size_t count) {
  Tape *tape = &shrinker->journal->tape;
  *tape = shrinker->best.tape;
  if (start + count > tape->length)
    return false;
  size_t length = tape->length;
  tape->length -= count;
  memmove(&tape->choices[start], &tape->choices[start + count],
          (tape->length - start) * sizeof(uint32_t));
  return improves(shrinker) && shrinker->best.tape.length < length;
}

static bool try_lowering(Shrinker *shrinker, size_t place, uint32_t choice) {
  Tape *tape = &shrinker->journal->tape;
  *tape = shrinker->best.tape;
  if (place >= tape->length || tape->choices[place] <= choice)
    return false;
  tape->choices[place] = choice;
  return improves(shrinker);
}

static void shrink(Shrinker *shrinker) {
  static const size_t SPANS[] = {16, 8, 5, 3, 2, 1};
  for (bool again = true; again && shrinker->attempts < MOST_SHRINKS;) {
    again = false;
    for (size_t i = 0; i < shrinker->best.tape.length; i++)
      again |= try_lowering(shrinker, i, 0) || try_lowering(shrinker, i, 1);
    for (size_t i = 0; i < sizeof SPANS / sizeof *SPANS; i++)
      for (size_t start = 0; start < shrinker->best.tape.length; start++)
        again |= try_deleting(shrinker, start, SPANS[i]);
  }
}

static void report_failure(const Property *property, Journal *journal) {
  Shrinker shrinker = {property, journal, *journal, 0};
  if (strcmp(journal->failure, "hang") != 0)
    shrink(&shrinker);
  journal->tally.fewest_choices = shrinker.best.tape.length;
  printf("// %s fails at SLENT_SEED=%llu, in %s: %s\n%s\n", property->name, current_seed(journal),
         shrinker.best.activity, shrinker.best.failure, shrinker.best.description);
}

Tally property_run(Property property) {
  Journal *journal =
      mmap(NULL, sizeof *journal, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (journal == MAP_FAILED)
    abort();
  property.cases = setting("SLENT_CASES", property.cases);
  while (journal->tally.cases < property.cases) {
    in_child(run_until_failure, &property, journal);
    if (journal->failure[0] == '\0')
      continue;
    if (journal->tally.wrong++ < MOST_REPORTS)
      report_failure(&property, journal);
    journal->tally.cases++;
  }
  Tally tally = journal->tally;
  munmap(journal, sizeof *journal);
  printf("%s: %zu cases, %zu wrong, %zu undecided; %zu held, %zu failed, %zu checked naively\n",
         property.name, tally.cases, tally.wrong, tally.marked[MARK_UNDECIDED],
         tally.marked[MARK_PROVED], tally.marked[MARK_REFUTED], tally.marked[MARK_CHECKED]);
  fflush(stdout);
  return tally;
}

Suite *property_suite(const char *name, const TTest *test, int count) {
  Suite *suite = suite_create(name);
  TCase *properties = tcase_create(name);
  int only = (int)setting("SLENT_PROPERTY", (uint64_t)count);
  tcase_set_timeout(properties, 0); /* each case has its own */
  tcase_add_loop_test(properties, test, only < count ? only : 0, only < count ? only + 1 : count);
  suite_add_tcase(suite, properties);
  return suite;
}
