/* Runs claims and scripts on one or more threads, and delivers their results in order. */
#ifndef FRONTEND_RUN_RUNNER_H
#define FRONTEND_RUN_RUNNER_H

#include "frontend/report/report.h"
#include "frontend/run/output.h"
#include "frontend/run/progress.h"
#include "frontend/run/shelf.h"

/* What a task has written before its turn. */
typedef struct {
  FILE *stream;
  char *bytes;
  size_t size;
} Backlog;

/* One claim of a library, or a whole script. */
typedef struct {
  const Input *input;
  Loan loan; /* of a claim; it says which */
  Activity activity;
  ResultVec results;
  Backlog responses;
  Backlog errors;
  bool broken; /* a script that had an error */
  bool finished;
} Task;

typedef struct Runner Runner;

typedef struct {
  Runner *runner;
  Bench bench;
  pthread_t thread;
} Worker;

struct Runner {
  const Options *options;
  Limits limits;
  atomic_bool interrupt;
  Output output;
  Diagnostics diagnostics;
  pthread_mutex_t lock; /* guards all below, and the output while tasks run */
  VEC(Task) tasks;
  VEC(Shelf *) shelves;
  Worker *workers;
  size_t worker_count;
  size_t started;   /* tasks start in order */
  size_t delivered; /* and are delivered in order */
  bool delivering;
  ProgressLine progress;
  Report report;
};

Bench runner_bench(Runner *runner);

/* Works through the inputs on this thread, which limits_start_thread started, and on more. */
void runner_run(Runner *runner, Arena *arena, InputList inputs);
void runner_free(Runner *runner);

/* From another thread: brings the progress line up to date. */
void runner_show_progress(Runner *runner);

/* From another thread, which holds the lock for good: reports what undelivered tasks have found. */
void runner_report_unfinished(Runner *runner);

#endif
