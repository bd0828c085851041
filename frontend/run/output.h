/* Where the report goes: standard output, or a file that is written whole or not at all. */
#ifndef FRONTEND_RUN_OUTPUT_H
#define FRONTEND_RUN_OUTPUT_H

#include "frontend/options.h"
#include "frontend/status.h"

/* It must not move while it is open. */
typedef struct {
  FILE *stream;
  const char *name;   /* for messages */
  const char *target; /* the file that the report, gathered in memory, will replace; or NULL */
  char *gathered;
  size_t gathered_size;
  int failure; /* the errno of the first write that failed */
} Output;

Output output_standard(void);

/* Complains at once, before any work is done, of a file that could not be written. */
bool output_open(Output *output, Arena *arena, const Options *options);

/* False once a write has failed. */
bool output_flush(Output *output);

/* Returns the status, or a worse one if the output was lost. Unless `keep`, a file is left alone.
 */
Status output_close(Output *output, bool keep, Status status);

#endif
