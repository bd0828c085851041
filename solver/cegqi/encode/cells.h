/* Literals that speak of the cells of a region, and regions made from regions. */
#ifndef SOLVER_CEGQI_ENCODE_CELLS_H
#define SOLVER_CEGQI_ENCODE_CELLS_H

#include "solver/cegqi/encode/problem.h"

Literal cells_empty(Problem *problem, const Region *region);

/* Literal k of the result, for k below the limit, says that the region has more than k cells. */
const Literal *cells_count(Problem *problem, const Region *region, size_t limit);

/* The same for how many of the literals are true. */
const Literal *cells_count_literals(Problem *problem, const LiteralVec *literals, size_t limit);

/* Says that the region has the cell, and replaces the region by what lies at other addresses. */
Literal cells_take(Problem *problem, const Region **region, const Content *cell);

/* Returns what the region has at the address, and replaces the region by the rest. */
const Region *cells_take_at(Problem *problem, const Region **region, Symbol *address);

/* A constant for a term of the region's cell at the address, which the candidate has in `holder`.
 */
Symbol *cells_field_at(Problem *problem, const Region *region, Symbol *address, const Slot *holder,
                       size_t position);

/* Says that the region is that one cell. */
Literal cells_only(Problem *problem, const Region *region, const Content *cell);

/* Says that the cells form a heap apart from the region. `added` has them just when they do.
 * Returns 0 if the budget ends. */
Literal cells_add(Problem *problem, const Region *region, const Content *const *cells, size_t count,
                  const Region **added);

/* Says that the overflow has a cell at the address, in whichever of its parts. */
Literal cells_overflow_at(Problem *problem, const Content *overflow, Symbol *address);

/* Says that this overflow of the region leaves the finite sorts no room for it. */
Literal cells_overflow_too_large(Problem *problem, const Slot *overflow, const Region *region);

/* Lets the SAT solver choose any split of the region into `count` parts. NULL if the budget ends.
 */
const Region **cells_split(Problem *problem, const Region *region, size_t count);

#endif
