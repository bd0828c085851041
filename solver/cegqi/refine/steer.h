/* Leads the SAT solver to candidates that take many cases of the formula for the first time. Such
 * a candidate is large, and yields many instances where a small one would yield one. */
#ifndef SOLVER_CEGQI_REFINE_STEER_H
#define SOLVER_CEGQI_REFINE_STEER_H

#include "solver/cegqi/encode/problem.h"

/* The answer of sat_solve under the assumptions. Where it is sat, the solution is steered. */
Answer steer_solve(Problem *problem, LiteralVec assumptions);

/* Notes the cases that the candidate takes. */
void steer_note(Problem *problem);

#endif
