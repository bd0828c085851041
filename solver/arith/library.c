#include "solver/arith/library.h"

#include <isl/options.h>
#include <isl/val.h>
#include <malloc.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

enum {
  MOST_DIMENSIONS = 512, /* isl's matrices are dense */
  MOST_OPERATIONS = 1 << 25,
  WATCH_NANOSECONDS = 20 * 1000 * 1000,
  NANOSECONDS = 1000 * 1000 * 1000,
  WATCHER_STACK = 1 << 18,
};

struct Library {
  Budget *budget;
  isl_ctx *ctx;
  uint64_t steps_per_operation;
  /* isl has no callback and its operations vary in length, so a thread watches the clock and the
   * heap. */
  pthread_t watcher;
  bool watched;
  pthread_mutex_t lock; /* for the fields below */
  pthread_cond_t wake;
  bool closing;
  bool busy;
  uint64_t job;
  size_t allowance; /* of memory, for this job */
  uint64_t measured_job;
  size_t heap_before;
  bool overdrawn;
  isl_ctx *guest;
  double deadline;
  const atomic_bool *interrupt;
};

static size_t heap_in_use(void) {
  struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

static bool is_late(const Library *library) {
  return budget_now() >= library->deadline ||
         (library->interrupt != NULL && atomic_load(library->interrupt));
}

/* The heap is the whole process's, so only its growth during one long job counts. */
static bool must_stop(Library *library) {
  size_t heap = heap_in_use();
  if (library->measured_job != library->job)
    library->heap_before = heap;
  library->measured_job = library->job;
  library->overdrawn |=
      heap > library->heap_before && heap - library->heap_before > library->allowance;
  return library->overdrawn || is_late(library);
}

static void *watch(void *argument) {
  Library *library = argument;
  pthread_mutex_lock(&library->lock);
  while (!library->closing) {
    if (library->busy && must_stop(library))
      isl_ctx_abort(library->ctx);
    if (library->guest != NULL && is_late(library))
      isl_ctx_abort(library->guest);
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + WATCH_NANOSECONDS) / NANOSECONDS;
    until.tv_nsec = (until.tv_nsec + WATCH_NANOSECONDS) % NANOSECONDS;
    pthread_cond_timedwait(&library->wake, &library->lock, &until);
  }
  pthread_mutex_unlock(&library->lock);
  return NULL;
}

Library *library_new(Budget *budget) {
  Library *library = malloc(sizeof *library);
  isl_ctx *ctx = library == NULL ? NULL : isl_ctx_alloc();
  if (ctx == NULL) {
    free(library);
    return NULL;
  }
  isl_options_set_on_error(ctx, ISL_ON_ERROR_CONTINUE);
  *library = (Library){.budget = budget,
                       .ctx = ctx,
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .wake = PTHREAD_COND_INITIALIZER};
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, WATCHER_STACK);
  library->watched = pthread_create(&library->watcher, &attributes, watch, library) == 0;
  pthread_attr_destroy(&attributes);
  return library;
}

void library_free(Library *library) {
  if (library == NULL)
    return;
  pthread_mutex_lock(&library->lock);
  library->closing = true;
  pthread_cond_signal(&library->wake);
  pthread_mutex_unlock(&library->lock);
  if (library->watched)
    pthread_join(library->watcher, NULL);
  isl_ctx_free(library->ctx);
  free(library);
}

static void set_busy(Library *library, bool busy) {
  pthread_mutex_lock(&library->lock);
  Budget *budget = library->budget;
  if (library->overdrawn && budget->stop == STOP_NONE)
    budget->stop = STOP_MEMORY;
  library->overdrawn = false;
  library->busy = busy;
  library->job++;
  library->allowance = budget->stop == STOP_NONE ? budget->memory_limit - budget->memory_used : 0;
  library->deadline = budget->deadline;
  library->interrupt = budget->interrupt;
  isl_ctx_resume(library->ctx);
  pthread_mutex_unlock(&library->lock);
}

isl_ctx *library_watch(Library *library, isl_ctx *guest) {
  if (library == NULL)
    return NULL;
  pthread_mutex_lock(&library->lock);
  isl_ctx *earlier = library->guest;
  library->guest = guest;
  library->deadline = library->budget->deadline;
  library->interrupt = library->budget->interrupt;
  pthread_mutex_unlock(&library->lock);
  return earlier;
}

isl_ctx *library_begin(Library *library, size_t dimensions) {
  if (library == NULL || dimensions > MOST_DIMENSIONS || !budget_check(library->budget))
    return NULL;
  const Budget *budget = library->budget;
  library->steps_per_operation = 1 + dimensions;
  uint64_t quota = 1 + (budget->step_limit - budget->steps) / library->steps_per_operation;
  isl_ctx_reset_error(library->ctx);
  isl_ctx_reset_operations(library->ctx);
  isl_ctx_set_max_operations(library->ctx, quota < MOST_OPERATIONS ? quota : MOST_OPERATIONS);
  set_busy(library, true);
  return library->ctx;
}

/* isl keeps its count to itself, but an allocation fails when the quota is below it. */
static uint64_t operations_used(isl_ctx *ctx) {
  for (uint64_t quota = 32;; quota += quota / 4) {
    isl_ctx_set_max_operations(ctx, quota);
    isl_val *probe = isl_val_zero(ctx);
    bool enough = probe != NULL;
    isl_val_free(probe);
    if (enough || quota > MOST_OPERATIONS)
      return quota;
  }
}

bool library_end(Library *library) {
  bool clean = isl_ctx_last_error(library->ctx) == isl_error_none;
  set_busy(library, false);
  library->budget->steps += operations_used(library->ctx) * library->steps_per_operation;
  budget_check(library->budget);
  return clean;
}
