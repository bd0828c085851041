/* One go at one claim, in a budget, an arena and a fork of the store that are all its own. */
#ifndef FRONTEND_RUN_TRIAL_H
#define FRONTEND_RUN_TRIAL_H

#include "frontend/result.h"
#include "frontend/run/limits.h"

/* What a thread brings to each of its trials. */
typedef struct {
  const Options *options;
  const Limits *limits;
  const atomic_bool *interrupt;
  uintptr_t stack_floor;
  Arena results;
} Bench;

/* It points into itself, so it must not move between its beginning and its end. */
typedef struct {
  Bench *bench;
  const Claim *claim;
  const Store *parent;
  Settings settings; /* from the options; the caller may add to them before deciding */
  Budget budget;
  Arena arena;
  Store *store;
  Outcome outcome;
  double started;
  double excused; /* seconds that do not count against the claim */
} Trial;

void trial_begin(Trial *trial, Bench *bench, const Store *parent, const Claim *claim);
/* Frees the outcome. A zeroed trial may be ended too. */
void trial_end(Trial *trial);

/* Fills in the outcome. */
void trial_decide(Trial *trial);
/* The outcome as a record, in the bench's arena. */
Result *trial_result(Trial *trial);
/* Instead of deciding: as emit_smtlib. */
const char *trial_emit(Trial *trial, FILE *stream);

/* Moves the deadline by the time that has passed since then. */
void trial_excuse(Trial *trial, double since);

#endif
