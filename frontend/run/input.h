/* The files of the command line: which language each is in, and the claims of the .sl ones. */
#ifndef FRONTEND_RUN_INPUT_H
#define FRONTEND_RUN_INPUT_H

#include "frontend/options.h"
#include "frontend/sl/library.h"

typedef enum { INPUT_LIBRARY, INPUT_SCRIPT, INPUT_STREAM } InputKind;

typedef struct {
  InputKind kind;
  const char *path;
  const Source *source; /* NULL for a stream */
  const char *consumed; /* of a stream: what was read to tell its language */
  size_t consumed_size;
  Library library;
  bool *selected; /* for each of the library's claims: is it to be reported? */
} Input;

typedef struct {
  Input *items;
  size_t count;
} InputList;

/* Reads every file, so that all faults are shown at once. False if there were any. */
bool inputs_load(InputList *inputs, Arena *arena, const Options *options, Diagnostics *diagnostics);

#endif
