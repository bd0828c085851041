#include "tests/support/loaded.h"

#include <check.h>
#include <stdlib.h>
#include <string.h>

Loaded load_text(Arena *arena, const char *text, LoadSettings settings) {
  const char *problem = NULL;
  const Source *source = source_decode(arena, "t.sl", text, strlen(text), &problem);
  ck_assert_msg(source != NULL, "%s", problem);
  char *messages = NULL;
  size_t size = 0;
  Diagnostics diagnostics = {.stream = open_memstream(&messages, &size)};
  Loaded loaded = {0};
  loaded.ok = library_load(&loaded.library, arena, source, &settings, &diagnostics);
  ck_assert_int_eq(fclose(diagnostics.stream), 0);
  loaded.messages = arena_string(arena, messages);
  free(messages);
  ck_assert(loaded.ok == (diagnostics.errors == 0));
  return loaded;
}
