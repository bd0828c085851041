/* Holds a candidate against the formula, and adds the witnesses and instances that it lacks. */
#ifndef SOLVER_CEGQI_REFINE_REFINE_H
#define SOLVER_CEGQI_REFINE_REFINE_H

#include "solver/cegqi/refine/narrate.h"

typedef struct {
  bool flawed;     /* the candidate has not been shown to be a model */
  bool progressed; /* the problem has grown */
  Literal doubted; /* true in the candidate and needed by it, but beyond the search; or 0 */
} Review;

/* The candidate has passed the theory's check, and that of its heaps. */
Review refine(Problem *problem, Narrator *narrator);

#endif
