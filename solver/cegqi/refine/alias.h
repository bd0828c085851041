/* Instances that go by address. One that names a slot serves only while the cell stays there, so a
 * chain of loads and stores would need an instance for each way that its addresses can alias. */
#ifndef SOLVER_CEGQI_REFINE_ALIAS_H
#define SOLVER_CEGQI_REFINE_ALIAS_H

#include "solver/cegqi/encode/problem.h"

/* As split_generalise, but each operand except one gets whatever lies at the addresses that it
 * names. NULL if that does not describe the `cells`, or if their slots will do as well. */
const Region **alias_split(Problem *problem, const Node *star, const Region *const *cells);

/* Where a variable of the `exists` is a field of a cell that could lie in many slots, binds it in
 * the body to a constant for "that field of the cell at that address", which has the same value. */
void alias_bind_fields(Problem *problem, const Node *exists, Closure body, const Region *cells);

#endif
