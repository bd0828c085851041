/* Finite sorts, by counting. Without quantifiers, a formula can tell of a sort only how many of its
 * values no constant names: its spare values. So the sort is taken to be infinite, and the heap,
 * with each extension of it, must have no more cells at unnamed addresses than that number. */
#ifndef SOLVER_CEGQI_ENCODE_ROOM_H
#define SOLVER_CEGQI_ENCODE_ROOM_H

#include "solver/cegqi/encode/problem.h"

/* Says that the sorts have room for the region's cells. True unless the problem counts. */
Literal room_for_heap(Problem *problem, const Region *region);

/* The same for a heap with an extension, if the wand's left side can need a spare value. */
Literal room_for_extension(Problem *problem, const Shape *wand, const Region *whole);

/* How many spare values the candidate gives a sort that is finite in it. */
uint32_t room_spare_count(const Problem *problem, const Universe *universe);

#endif
