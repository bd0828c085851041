#include "frontend/status.h"

#include <stdarg.h>
#include <stdio.h>

void complain(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  flockfile(stderr);
  fputs("slent: error: ", stderr);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  funlockfile(stderr);
  va_end(arguments);
}

const char *did_you_mean(Arena *arena, const char *word) {
  return word == NULL ? "" : arena_format(arena, "; did you mean '%s'?", word);
}
