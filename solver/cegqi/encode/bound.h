/* Small-model bounds, for the formulas that have one. docs/solver.md gives the arguments. */
#ifndef SOLVER_CEGQI_ENCODE_BOUND_H
#define SOLVER_CEGQI_ENCODE_BOUND_H

#include "solver/cegqi/ground/shape.h"

/* If the formula has a model, it has one in which each part of the heap that the formula leaves
 * open has at most this many cells at addresses that no closed points-to atom of it names.
 * COUNT_UNBOUNDED if no such number is known. */
uint32_t bound_of_heap(const Domain *domain, const Shape *shape, bool may_be_finite);

/* The same for an extension that makes the wand fail on a given heap. */
uint32_t bound_of_extension(const Shape *wand, bool may_be_finite);

#endif
