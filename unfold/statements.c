#include "unfold/statements.h"

#include <assert.h>

Statements statements_make(const Context *context, const Goal *goal) {
  return (Statements){.goal = goal, .store = context->store, .budget = context->budget};
}

const Statement *statements_at(Statements *statements, int index) {
  const Goal *goal = statements->goal;
  assert(index >= 1 && index <= goal_last_index(goal));
  if ((size_t)index <= goal->statement_count)
    return &goal->statements[index - 1];
  Statement *known = table_find(&statements->built, &index, sizeof index);
  if (known != NULL || statements->failed)
    return known;
  Slice slice = budget_begin_slice(statements->budget, STEPS_UNLIMITED);
  Statement statement = goal->later.build(goal->later.source, statements->store, statements->budget,
                                          &statements->memo, index);
  budget_end_slice(statements->budget, slice);
  statements->failed = statement.count == 0;
  if (statements->failed)
    return NULL;
  known = table_add(&statements->built, statements->store->arena, &index, sizeof index,
                    sizeof statement);
  *known = statement;
  return known;
}

const char *statements_failure(const Statements *statements) {
  return statements->budget->stop != STOP_NONE
             ? budget_reason(statements->budget)
             : "the statement for the next index nests too deeply";
}
