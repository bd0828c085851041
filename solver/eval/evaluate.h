/* The judge: does a concrete model satisfy a formula? Predicates are least fixed points, and
 * quantifiers and wands range over the whole universe. It uses the formula store and no engine. */
#ifndef SOLVER_EVAL_EVALUATE_H
#define SOLVER_EVAL_EVALUATE_H

#include "solver/context.h"

/* Cells at distinct non-nil addresses, of the domain's kinds, with values inside the extents; and
 * extents only for sorts that may be finite. */
bool model_is_well_formed(const Context *context, const Model *model);

/* The model binds every free variable. TRUTH_UNKNOWN if the budget ends or the question is beyond
 * the evaluator; the other two answers are exact. */
Truth evaluate(const Context *context, const Model *model, Formula formula);

/* The same in two steps, for one formula and many models. The result lives in the arena, which
 * must have a budget, and serves any store that sees the formula. It is NULL if that budget ended,
 * and every answer from NULL is TRUTH_UNKNOWN. */
typedef struct Prepared Prepared;
const Prepared *evaluate_prepare(Arena *arena, Formula formula);
Truth evaluate_prepared(const Context *context, const Model *model, const Prepared *prepared);

/* Reads the free variables that the model leaves out as existential. On TRUTH_YES it has bound
 * them all, to values of the context's store under which the formula holds. */
Truth evaluate_extend(const Context *context, Model *model, Formula formula);

#endif
