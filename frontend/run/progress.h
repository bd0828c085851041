/* The line on a terminal that says what is being worked on. The runner's lock guards it. */
#ifndef FRONTEND_RUN_PROGRESS_H
#define FRONTEND_RUN_PROGRESS_H

#include "frontend/options.h"

/* What one task is doing. */
typedef struct {
  const char *name; /* NULL while it decides nothing */
  double started;
  atomic_int depth; /* -1 before the first; written without the lock */
} Activity;

typedef struct {
  bool enabled;
  bool shown;
} ProgressLine;

ProgressLine progress_make(const Options *options);
void progress_draw(ProgressLine *line, const Activity *activity, size_t done, size_t total);
/* Call it before writing anything else to the terminal. */
void progress_erase(ProgressLine *line);

/* For Settings.progress. */
Progress progress_listener(Activity *activity);

#endif
