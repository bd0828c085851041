/* Input text, decoded to UTF-8, and places in it. */
#ifndef GRAMMAR_SOURCE_H
#define GRAMMAR_SOURCE_H

#include "solver/base/arena.h"

typedef struct {
  const char *path; /* as the user wrote it; "-" for standard input */
  const char *text; /* ends in a NUL, and holds no other */
  size_t size;
} Source;

/* Bytes [start, end) of a source. */
typedef struct {
  const Source *source;
  uint32_t start;
  uint32_t end;
  uint32_t line; /* of start, from 1 */
} Span;

/* Reads and decodes a whole file, or standard input for "-". NULL, with *problem set, on failure.
 */
const Source *source_read(Arena *arena, const char *path, const char **problem);

/* The same for bytes already read. */
const Source *source_decode(Arena *arena, const char *path, const char *bytes, size_t size,
                            const char **problem);

#endif
