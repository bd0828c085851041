/* Turns a split of the candidate's cells into a split of slots, so that one instance covers the
 * other shapes that those parts of the heap can take. Any choice is sound; a good one is general.
 */
#ifndef SOLVER_CEGQI_REFINE_SPLIT_H
#define SOLVER_CEGQI_REFINE_SPLIT_H

#include "solver/cegqi/encode/problem.h"

/* Returns a region for each operand of the `*`, which has that operand's `cells` and some absent
 * slots, and then one more region: the slots that went nowhere. Together they are the node's. */
const Region **split_generalise(Problem *problem, const Node *star, const Region *const *cells);

#endif
