/* Small-model bounds, for the formulas that have one. docs/solver.md gives the arguments. */
#ifndef SOLVER_CEGQI_ENCODE_BOUND_H
#define SOLVER_CEGQI_ENCODE_BOUND_H

#include "solver/cegqi/encode/problem.h"

/* If the formula has a model, it has one in which each part of the heap that the formula leaves
 * open has at most this many cells at addresses that no closed points-to atom of it names.
 * COUNT_UNBOUNDED if no such number is known. */
uint32_t bound_of_heap(const Problem *problem, const Shape *shape);

/* The same for an extension that makes the wand fail on a given heap. */
uint32_t bound_of_extension(const Problem *problem, const Shape *wand);

/* A formula without quantifiers that has a model has one in which each sort is infinite, or has at
 * most this many values that no constant names. */
uint32_t bound_of_spares(const Shape *shape);

#endif
