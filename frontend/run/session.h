/* One run of the program, from the options to the exit status. The work is done on a thread with a
 * deep stack. The calling thread draws the progress line and takes the signals, so that no handler
 * and no global is needed. */
#ifndef FRONTEND_RUN_SESSION_H
#define FRONTEND_RUN_SESSION_H

#include "frontend/options.h"
#include "frontend/status.h"

typedef struct {
  Status status;
  bool abandoned; /* interrupted work did not stop in time: leave at once, and clean nothing up */
} Ending;

Ending session_run(const Options *options);

#endif
