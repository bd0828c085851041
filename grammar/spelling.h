/* Finds the name that a misspelt one most likely stands for. */
#ifndef GRAMMAR_SPELLING_H
#define GRAMMAR_SPELLING_H

#include <stddef.h>

typedef struct {
  const char *written;
  const char *best; /* NULL while no candidate is close */
  size_t distance;  /* of the best */
} Spelling;

/* Of equally close candidates the first stays. */
void spelling_consider(Spelling *spelling, const char *candidate);

#endif
