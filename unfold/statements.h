/* The statements of a goal. Those that it does not hold yet are built when first asked for. */
#ifndef UNFOLD_STATEMENTS_H
#define UNFOLD_STATEMENTS_H

#include "unfold/decide.h"

typedef struct {
  const Goal *goal;
  Store *store; /* where they are built; it must not have a fork at work then */
  Budget *budget;
  Table built; /* by index */
  Table memo;  /* the source's */
  bool failed; /* the source gave up, perhaps with its memo half filled in */
} Statements;

Statements statements_make(const Context *context, const Goal *goal);

/* The index runs from 1 to goal_last_index. NULL if the statement could not be built. */
const Statement *statements_at(Statements *statements, int index);

/* Why one could not be built, in words for the user. */
const char *statements_failure(const Statements *statements);

#endif
