/* The integer constraints on a model under construction. Equalities are solved as they come, so a
 * length that is known stays known while a list unfolds. All of it can be undone. */
#ifndef SOLVER_SAMPLE_INTEGERS_H
#define SOLVER_SAMPLE_INTEGERS_H

#include "solver/arith/rows.h"

typedef struct {
  const Sum *definition; /* over the unknowns that were undefined when it was made; or NULL */
  int64_t low;           /* -INT64_MAX for none */
  int64_t high;          /* INT64_MAX for none */
} Unknown;

typedef struct {
  uint32_t column;
  bool defines;
  Unknown before;
} UnknownChange;

/* A column that stands for a term too large for machine integers. */
typedef struct {
  uint32_t column;
  Term term;
  const Sum *operands; /* one for each monomial */
} Oversized;

typedef struct {
  size_t unknowns;
  size_t changes;
  size_t rows;
  size_t oversized;
  size_t checked;
} IntegersMark;

typedef struct {
  Arena *lasting; /* for the vectors */
  Arena *passing; /* released on backtracking */
  Budget *budget;
  VEC(Unknown) unknowns;
  VEC(UnknownChange) changes;
  VEC(Row) rows;
  VEC(Oversized) oversized;
  size_t checked; /* how many changes and rows there were at the last check */
} Integers;

IntegersMark integers_mark(const Integers *integers);
void integers_undo(Integers *integers, IntegersMark mark);

Sum integers_fresh(Integers *integers);
/* The linear term over these values of its monomials' unknowns. */
Sum integers_term(Integers *integers, Term term, const Sum *operands);

/* Requires `left - right + offset` to be in the relation. False if that plainly cannot be. */
bool integers_require(Integers *integers, Sum left, Sum right, int64_t offset, Relation relation);

/* False if the constraints have no solution. Long ones are looked at only now and then. */
bool integers_plausible(Integers *integers);

/* A value for each column: small ones, or else numerals. */
typedef struct {
  int64_t *small;
  Term *large;
} Valuation;

/* On entry valuation->small has the values to stay near. Numerals go in the context's store. */
bool integers_solve(const Context *context, Integers *integers, Valuation *valuation);

/* NULL on overflow. */
Term valuation_numeral(Store *store, const Valuation *valuation, Sum sum);

#endif
