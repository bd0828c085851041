/* Which part of a rule to take next. Every order gives the same answers; a good one lets cells and
 * equations bind the variables, so that none has to be guessed. */
#ifndef SOLVER_EVAL_PLAN_H
#define SOLVER_EVAL_PLAN_H

#include "solver/eval/program.h"

/* Moves the best of the parts to the front. */
void plan_next(const Universe *universe, const Rule *rule, const Value *frame, const Part **parts,
               size_t count);

/* An open slot of the part whose values can be listed, or NULL. */
const uint32_t *plan_listable_slot(const Universe *universe, const Rule *rule, const Value *frame,
                                   const Part *part);

/* The bound field of a points-to that the fewest cells hold, or UNBOUND. */
Value plan_rarest_field(const Universe *universe, const Value *frame, const Part *part);

#endif
