/* Comparisons. They are computed where their values are known or follow from an equation; only
 * integers that stay open reach isl, which quantifies over them exactly. */
#ifndef SOLVER_EVAL_INTEGERS_H
#define SOLVER_EVAL_INTEGERS_H

#include "solver/eval/evaluator.h"

/* What a rule has put off until its end: a comparison, or the constraint of a callee's row. */
typedef struct Deferred {
  const Part *part;
  Constraint *constraint; /* NULL for a comparison */
  const struct Deferred *next;
} Deferred;

/* Whether test_run can decide the comparison: all is bound, or it is an equation in one slot. */
bool test_is_ready(const Part *test, const Value *frame);
/* The slot that test_run would bind, or NULL. */
const uint32_t *test_open_slot(const Part *test, const Value *frame);
bool test_run(Evaluator *evaluator, const Part *test, Value *frame);

/* Fills in the row's constraint: what the deferred parts say of the open parameters. Those that
 * they fix are bound in `values` instead. False if they have no solution. */
bool integers_project(Evaluator *evaluator, const Rule *rule, const Deferred *deferred,
                      const Value *frame, Question question, Value *values, Constraint **result);

/* Binds the frame's open integers to a solution. False if there is none. */
bool integers_choose(Evaluator *evaluator, const Rule *rule, const Deferred *deferred,
                     Value *frame);

/* Adds to the row's constraint. False if that changes nothing. */
bool integers_widen(Evaluator *evaluator, Row *row, Constraint *more);

/* Takes the row's family from each of the disjoint `regions`, where the row's integers apply. */
void integers_subtract(Evaluator *evaluator, Question question, const Row *row, RowVec *regions);

void integers_free(Evaluator *evaluator);

#endif
