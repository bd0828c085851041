#include "frontend/report/columns.h"

#include <limits.h>

enum { DEEPEST_FULL_TABLE = 16, DEEPEST_ALWAYS_SHOWN = 4 };

Columns columns_choose(const Report *report) {
  int first = INT_MAX, last = -1;
  for (size_t i = 0; i < report->results.count; i++) {
    const Result *result = report->results.items[i];
    for (size_t j = 0; j < result->depth_count; j++) {
      first = result->depths[j].depth < first ? result->depths[j].depth : first;
      last = result->depths[j].depth > last ? result->depths[j].depth : last;
    }
  }
  Columns columns = {0};
  for (int depth = first; depth <= last && columns.count < COLUMN_LIMIT; depth++)
    if (last <= DEEPEST_FULL_TABLE || depth <= DEEPEST_ALWAYS_SHOWN || (depth & (depth - 1)) == 0 ||
        depth == last)
      columns.depths[columns.count++] = depth;
  return columns;
}

const DepthRecord *result_at_depth(const Result *result, int depth) {
  for (size_t i = 0; i < result->depth_count; i++)
    if (result->depths[i].depth == depth)
      return &result->depths[i];
  return NULL;
}
