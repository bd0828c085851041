/* The problem of a whole formula: its constants, its heap, and the model that a candidate gives. */
#ifndef SOLVER_CEGQI_ROOT_H
#define SOLVER_CEGQI_ROOT_H

#include "solver/cegqi/refine/loop.h"

typedef struct {
  Problem problem;
  Loop loop;
  Closure closure;
  const Region *heap;
} Root;

typedef struct {
  uint32_t width;

  Trace trace;
} RootOptions;

/* False if the budget ends. Either way the root must be freed, and must not move before. */
bool root_init(Root *root, Shapes *shapes, Shape *shape, RootOptions options);
void root_free(Root *root);

/* The candidate, with a value for each of the variables. It lives in the context's store. */
Model *root_model(Root *root, TermList variables);

/* After a model: the same for one with as few cells as a short effort finds. */
Model *root_smallest_model(Root *root, TermList variables);

#endif
