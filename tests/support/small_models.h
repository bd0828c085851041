/* Structures to try a problem on. None comes from an engine. */
#ifndef TESTS_SUPPORT_SMALL_MODELS_H
#define TESTS_SUPPORT_SMALL_MODELS_H

#include "tests/support/problem.h"

typedef struct {
  Store *store;
  const Problem *problem;
  TermList variables;
  /* The model lasts only for the call. False ends the listing. */
  bool (*visit)(void *listener, const Model *model);
  void *listener;
} ModelSource;

/* Every structure up to renaming, fewest cells first, until so many have been seen. Arithmetic
 * integers take a few small values, and a finite sort at most one value that is not in use. */
void models_list_all(const ModelSource *source, size_t most);

/* Random structures of up to so many cells. */
void models_list_random(const ModelSource *source, uint64_t seed, size_t count, size_t most_cells);

/* Structures in the shape of random unfoldings of the left side, which they often satisfy. */
void models_list_unfolded(const ModelSource *source, uint64_t seed, size_t count);

#endif
