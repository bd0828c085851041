/* Symbolic integer witnesses, by model-based projection: a number that an inner problem found is
 * expressed through the outer problem's unknowns, along the atoms that made it so. */
#ifndef SOLVER_CEGQI_REFINE_PROJECT_H
#define SOLVER_CEGQI_REFINE_PROJECT_H

#include "solver/cegqi/ground/theory.h"

/* The term that `sum = 0` makes of the variable, rounded down if it needs a division; NULL if the
 * variable does not occur. The theory knows the other unknowns. */
Term project_solve(Theory *theory, Term sum, Term variable);

/* A term over the unknowns that `outer` knows, with the value that `term` has in the inner
 * candidate. The two candidates agree on those unknowns. */
Term project_term(const Theory *inner, Theory *outer, Arena *arena, Term term);

#endif
