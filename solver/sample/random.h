/* A seeded generator, so that equal calls give equal results. */
#ifndef SOLVER_SAMPLE_RANDOM_H
#define SOLVER_SAMPLE_RANDOM_H

#include "solver/base/table.h"

#include <assert.h>

typedef struct {
  uint64_t counter;
} Random;

static inline uint64_t random_below(Random *random, uint64_t bound) {
  assert(bound > 0);
  random->counter++;
  return (hash_mix(hash_mix(random->counter, 0), random->counter) >> 8) % bound;
}

#endif
