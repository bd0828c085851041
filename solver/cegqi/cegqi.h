/* Satisfiability by counterexample-guided instantiation, on a SAT solver. */
#ifndef SOLVER_CEGQI_CEGQI_H
#define SOLVER_CEGQI_CEGQI_H

#include "solver/context.h"

typedef struct Cegqi Cegqi;

/* The formula may call predicates, but none that reaches recursion. It works in memory of its own,
 * and the context's store may grow between runs. */
Cegqi *cegqi_new(const Context *context, Formula formula, Trace trace);
void cegqi_free(Cegqi *cegqi);

/* Runs until it has an answer or the budget says stop; a later run goes on from there. Unknown with
 * budget to spare means that it has given up. Models have as few cells as is cheap to reach. */
Solution cegqi_run(Cegqi *cegqi);

/* Satisfiability of left & !right by the paper's comparison: one instance of the right side's
 * existentials, read off a model of both sides. Unknown where that is inconclusive. */
Solution cegqi_manual(const Context *context, Formula left, Formula right, Trace trace);

#endif
