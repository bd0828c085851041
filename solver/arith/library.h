/* isl under the budget. It is loaded on first use, never prints and never aborts. */
#ifndef SOLVER_ARITH_LIBRARY_H
#define SOLVER_ARITH_LIBRARY_H

#include "solver/base/budget.h"

#include <isl/ctx.h>

typedef struct Library Library;

/* NULL if the system refuses. */
Library *library_new(Budget *budget);
void library_free(Library *library);

/* Starts a job over this many dimensions, with as many operations as the budget has steps for.
 * When they or the time run out, isl's functions fail. NULL if the job cannot start. */
isl_ctx *library_begin(Library *library, size_t dimensions);

/* Charges the job's work. False if anything in it failed: its results are then not to be used. */
bool library_end(Library *library);

/* Aborts another's context too once the time is up, until a later call names a different one or
 * NULL. Returns the one that it replaces. */
isl_ctx *library_watch(Library *library, isl_ctx *guest);

#endif
