/* What the fuzz targets share. */
#ifndef TESTS_FUZZ_TARGET_H
#define TESTS_FUZZ_TARGET_H

#include "frontend/claim.h"
#include "unfold/callgraph.h"

#include <assert.h>
#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Messages are written, since writing them can fail too, but nobody reads them. */
static inline FILE *open_sink(void) {
  FILE *sink = fopencookie(NULL, "w", (cookie_io_functions_t){0});
  assert(sink != NULL);
  return sink;
}

/* The engines rely on predicates that are closed, analysed and monotone. */
static inline void check_predicates(Formula formula) {
  Arena arena = arena_make(NULL);
  PredicateVec reached = {0};
  callgraph_reachable(&arena, formula, &reached);
  for (size_t i = 0; i < reached.count; i++) {
    Predicate predicate = reached.items[i];
    assert(predicate->component != 0 && callgraph_negative_call(predicate).callee == NULL);
    size_t used = 0;
    for (size_t j = 0; j < predicate->parameters.count; j++)
      used += formula_has_free(predicate->body, predicate->parameters.items[j]);
    assert(used == predicate->body->free.count);
  }
  arena_free(&arena);
}

static inline void check_goal(const Goal *goal) {
  assert(goal->statement_count > 0);
  for (size_t i = 0; i < goal->statement_count; i++) {
    check_predicates(goal->statements[i].parts[0].left);
    check_predicates(goal->statements[i].parts[0].right);
  }
}

#endif
