/* A library loaded from text, with all that was reported on the way. */
#ifndef TESTS_SUPPORT_LOADED_H
#define TESTS_SUPPORT_LOADED_H

#include "frontend/sl/library.h"

typedef struct {
  bool ok;
  Library library;
  const char *messages;
} Loaded;

/* As the file "t.sl". */
Loaded load_text(Arena *arena, const char *text, LoadSettings settings);

#endif
