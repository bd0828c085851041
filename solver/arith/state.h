/* What arithmetic keeps between calls. */
#ifndef SOLVER_ARITH_STATE_H
#define SOLVER_ARITH_STATE_H

#include "solver/arith/library.h"
#include "solver/context.h"

struct Arith {
  Budget *budget;
  Arena scratch;    /* released at the end of each call */
  Library *library; /* NULL until a question needs isl */
  Arena memory;     /* holds the two below */
  Store *numerals;
  Table answers; /* what isl said, by canonical form */
};

static inline Library *arith_library(Arith *arith) {
  if (arith->library == NULL)
    arith->library = library_new(arith->budget);
  return arith->library;
}

#endif
