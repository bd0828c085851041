/* The values worth trying for the variables of an `exists` in the candidate: the set L. */
#ifndef SOLVER_CEGQI_REFINE_BIND_H
#define SOLVER_CEGQI_REFINE_BIND_H

#include "solver/cegqi/refine/search.h"

/* `bound` is false if variables are left whose values cannot be listed. The closure is borrowed. */
typedef Truth (*BindingVisitor)(void *state, Closure body, bool bound);

/* Visits bindings of the body's unbound variables until one gives TRUTH_YES, and returns the
 * disjunction of the answers. If the body holds on a part of the heap under some binding, then it
 * holds there under one that is visited. */
Truth bind_each(Search *search, Closure body, const Region *heap, BindingVisitor visit,
                void *state);

/* One symbol for each value of the sort that the closure can tell from all others on the heap. */
SymbolList bind_known_values(Search *search, Closure closure, const Region *heap, Sort sort);

/* A symbol whose value is none of these. The sort is infinite in the candidate. */
Symbol *bind_other_value(Search *search, Sort sort, SymbolList known);

/* Is the sort finite in the candidate? Its values are then those of the symbols. */
bool bind_is_finite(const Search *search, Sort sort);

#endif
