/* Symbolic integer witnesses, by model-based projection: a number that an inner problem found is
 * expressed through the outer problem's unknowns, along the atoms that made it so. */
#ifndef SOLVER_CEGQI_REFINE_PROJECT_H
#define SOLVER_CEGQI_REFINE_PROJECT_H

#include "solver/cegqi/ground/theory.h"

/* The term that `sum = 0` makes of the variable, rounded down if it needs a division; NULL if the
 * variable does not occur. The theory knows the other unknowns. */
Term project_solve(Theory *theory, Term sum, Term variable);

typedef enum {
  PROJECT_KEEPING_VALUES, /* each term has the value that it had in the inner candidate */
  PROJECT_ONTO_BOUNDS,    /* only the inner comparisons keep theirs, so there are few results */
} ProjectionStyle;

typedef struct Projection Projection;

/* The two candidates agree on the unknowns that both know. It lives in the arena. */
Projection *projection_new(const Theory *inner, Theory *outer, Arena *arena, ProjectionStyle style);

/* Before the first term: keeps one more comparison, over unknowns of the inner problem. */
void projection_keep(Projection *projection, Formula atom);

/* A term over the outer unknowns. All calls put the same term for one inner unknown. */
Term project_term(Projection *projection, Term term);

#endif
