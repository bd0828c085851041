/* Depth-n unfolding that stays shared: a predicate at each depth is one new abbreviation. */
#ifndef UNFOLD_UNROLL_H
#define UNFOLD_UNROLL_H

#include "solver/formula/formula.h"

/* As a depth: leave these calls as they are defined. */
enum { DEPTH_AS_DEFINED = INT32_MAX };

/* A call is positive under an even number of negations and left sides of wands. Unfolding makes a
 * predicate smaller, so it strengthens a formula at positive calls and weakens it at negative ones.
 */
typedef struct {
  int32_t positive;
  int32_t negative;
} Depths;

typedef struct {
  Formula formula;
  bool cut_positive; /* some positive call ran out of depth */
  bool cut_negative;
} Unrolling;

/* Remembers its work, so that depth n + 1 builds on depth n. It lives in the store's arena.
 * If that arena's budget stops the claim, the result is unfinished and of no use. */
typedef struct {
  Store *store;
  Table formulas;
  Table predicates;
} Unroller;

Unroller unroller_make(Store *store);
Unrolling unroll(Unroller *unroller, Formula formula, Depths depths);

/* The paper's unfolding, for `--rhs-depth same`: one depth for all calls. As in its Table 1, a
 * predicate that the formula calls and that puts a cell before a recursive one is the first level
 * of that structure, although it lies on no cycle. */
Unrolling unroll_equally(Unroller *unroller, Formula formula, int32_t depth);

#endif
