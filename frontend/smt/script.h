/* Runs an SMT-LIB script, command by command. */
#ifndef FRONTEND_SMT_SCRIPT_H
#define FRONTEND_SMT_SCRIPT_H

#include "frontend/claim.h"
#include "grammar/source.h"

#include <stdio.h>

typedef struct {
  /* Decides a query in a fork of the store, and records it for the report. The outcome lasts until
   * the next call or the script's end; the store may grow meanwhile. NULL ends the script. */
  const Outcome *(*decide)(void *runner, const Store *store, const Claim *query);
  void *runner;
  Locations locations;
  double timeout;  /* for expanding one assertion; 0 for none */
  FILE *responses; /* what an SMT solver prints; NULL when a report takes its place */
  FILE *errors;    /* gets the (error ...) lines */
} ScriptHost;

/* Whether text, which may be just the first bytes of a file, starts with an SMT-LIB command.
 * TRUTH_UNKNOWN if more is needed to tell. */
Truth script_detect(const char *text, size_t size);

/* Both return false if the script had an error. */
bool script_run_source(const ScriptHost *host, const Source *source);
/* Answers each command as it arrives. `consumed` was already read from the descriptor. */
bool script_run_stream(const ScriptHost *host, int descriptor, const char *consumed, size_t size);

#endif
