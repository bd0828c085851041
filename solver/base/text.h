/* A string that grows in an arena. */
#ifndef SOLVER_BASE_TEXT_H
#define SOLVER_BASE_TEXT_H

#include "solver/base/vec.h"

#include <gmp.h>

typedef struct {
  Arena *arena;
  VEC(char) bytes;
} Text;

Text text_make(Arena *arena);
void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const char *bytes, size_t count);
void text_add_number(Text *text, mpz_srcptr number);
void text_format(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Valid until the text grows. */
const char *text_string(const Text *text);

#endif
