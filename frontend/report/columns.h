/* The depths that head the columns of a claim × depth table. */
#ifndef FRONTEND_REPORT_COLUMNS_H
#define FRONTEND_REPORT_COLUMNS_H

#include "frontend/report/report.h"

enum { COLUMN_LIMIT = 40 };

typedef struct {
  int depths[COLUMN_LIMIT];
  size_t count;
} Columns;

/* Every depth if there are few; else 0 to 4, the powers of two and the last, as in the paper. */
Columns columns_choose(const Report *report);

/* NULL if the claim has no record of that depth. */
const DepthRecord *result_at_depth(const Result *result, int depth);

#endif
