/* Builds a region whose slots can spell each heap that satisfies a formula. A points-to gets one
 * slot, `*` joins regions, and a disjunction chooses one. Where the formula leaves its heap open,
 * the region has a slot for each address that the context names, some anonymous ones, and an
 * overflow unless those are known to suffice. Each function returns NULL if the budget ends. */
#ifndef SOLVER_CEGQI_ENCODE_PRODUCE_H
#define SOLVER_CEGQI_ENCODE_PRODUCE_H

#include "solver/cegqi/encode/problem.h"

/* The heap of the whole problem, on which the closure holds. */
const Region *produce_heap(Problem *problem, Closure closure);

/* A heap that satisfies the wand's left side if the guard is true, and is empty if not. */
const Region *produce_extension(Problem *problem, Closure wand, Literal guard, DemandVec *demands);

/* Where the guard is true, a closure holds on the region that it built. */
typedef struct {
  Literal guard;
  const Region *region;
} Built;

/* The first such region of an operand of `*`, an `exists` or a wand's left side, or NULL. Only kept
 * within formulas that leave some of their heap open. */
const Built *produce_built(Problem *problem, Closure closure);

#endif
