/* Steers a random sketch towards a size: each goal has a share of the cells still wanted. */
#ifndef SOLVER_SAMPLE_GROWTH_H
#define SOLVER_SAMPLE_GROWTH_H

#include "solver/sample/plan.h"
#include "solver/sample/random.h"

typedef enum {
  STYLE_EVEN,   /* parts grow in proportion to their room; at the greatest size, all are full */
  STYLE_UNEVEN, /* in random proportions */
  STYLE_SPINE,  /* one random part takes all that it can */
  STYLE_FIRST,  /* the first part that can grow does */
  STYLE_LAST,
  STYLE_COUNT,
} Style;

/* Divides the size between the parts of a conjunction. */
void growth_divide(const Plan *plan, uint32_t size, Style style, Random *random, uint32_t *shares);

/* One of the cases of a disjunction that come nearest to the size. */
size_t growth_choose(const Plan *plan, uint32_t size, Style style, Random *random);

#endif
