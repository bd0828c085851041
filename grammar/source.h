/* Input text, decoded to UTF-8, and places in it. */
#ifndef GRAMMAR_SOURCE_H
#define GRAMMAR_SOURCE_H

#include "solver/base/arena.h"

enum { SOURCE_MAX_MEGABYTES = 64 };

/* Every line ends in LF alone, every kind of Unicode space is a plain one, and there is no
 * byte-order mark. */
typedef struct {
  const char *path; /* as the user wrote it; "-" for standard input */
  const char *text; /* ends in a NUL, and holds no other */
  size_t size;
  bool not_utf8; /* some bytes were no UTF-8, and were read as Latin-1 */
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

/* The character that starts at `text`, which is UTF-8 and ends in a NUL, and its length. */
uint32_t source_character(const char *text, size_t *length);

static inline bool source_starts_character(char byte) {
  return ((unsigned char)byte & 0xC0U) != 0x80U;
}

#endif
