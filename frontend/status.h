/* How the program ends. */
#ifndef FRONTEND_STATUS_H
#define FRONTEND_STATUS_H

#include "solver/base/arena.h"

typedef enum {
  STATUS_AS_DECLARED = 0,
  STATUS_CONTRADICTED = 1,
  STATUS_ERROR = 2,
  STATUS_UNDECIDED = 3,
  /* What a shell shows for a program that these signals end. */
  STATUS_INTERRUPTED = 130,
  STATUS_PIPE_CLOSED = 141,
  STATUS_TERMINATED = 143,
} Status;

/* Prints `slent: error: ...` on standard error, for a fault that has no place in a file. */
void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* An ending for such a message; "" if the word is NULL. */
const char *did_you_mean(Arena *arena, const char *word);

#endif
