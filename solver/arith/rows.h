/* Conjunctions of linear constraints over machine integers: the fast path. It never guesses: where
 * a number would overflow or elimination is inexact, it answers unknown. */
#ifndef SOLVER_ARITH_ROWS_H
#define SOLVER_ARITH_ROWS_H

#include "solver/context.h"

typedef struct {
  uint32_t column;
  int64_t coefficient;
} Entry;

/* constant + entries, in order of column. No coefficient is 0, and no number is INT64_MIN. */
typedef struct {
  int64_t constant;
  const Entry *entries;
  size_t count;
} Sum;

typedef enum { RELATION_ZERO, RELATION_NONZERO, RELATION_NONNEGATIVE } Relation;

/* A set of the caller's choosing. A derived row has the union of its premises' reasons. */
typedef uint64_t Reasons;

typedef struct {
  Sum sum;
  Relation relation;
  Reasons reasons;
} Row;

typedef struct {
  const Row *rows;
  size_t row_count;
  size_t column_count;
  int64_t *values;  /* in: the values to stay near; out, if sat: a solution */
  Reasons conflict; /* out, if unsat */
} RowSystem;

/* These three return false on overflow. */
bool sum_combine(Arena *arena, int64_t left_factor, Sum left, int64_t right_factor, Sum right,
                 Sum *result);
bool sum_value(Sum sum, const int64_t *values, int64_t *result);
bool number_fits(mpz_srcptr number, int64_t *result);

static inline bool relation_holds(Relation relation, int64_t value) {
  return relation == RELATION_NONNEGATIVE ? value >= 0
                                          : (value == 0) == (relation == RELATION_ZERO);
}

/* A solution satisfies the equalities and inequalities. It avoids the disequalities where a greedy
 * choice can: the caller checks them, and splits one that fails. The arena is left as it was. */
Answer rows_solve(Arena *arena, Budget *budget, RowSystem *system);

#endif
