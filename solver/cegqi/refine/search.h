/* The search for counterexamples: the exact truth of a closure in the candidate, with a witness.
 * It binds variables to the symbols of the cells that it matches, so witnesses are symbolic. */
#ifndef SOLVER_CEGQI_REFINE_SEARCH_H
#define SOLVER_CEGQI_REFINE_SEARCH_H

#include "solver/cegqi/encode/problem.h"

/* It serves one candidate, and lives in the problem's scratch memory. Its heaps are regions of its
 * own pool, all of whose slots count as present. */
typedef struct {
  Problem *problem;
  Theory *theory;
  Arena *arena;
  RegionPool pool;
  Table findings;
  Table footprints;
  Table slots;
} Search;

typedef struct {
  bool known;
  Truth truth;
  Closure body;            /* of an `exists` that holds */
  const Region **parts;    /* of a `*` that holds */
  const Region *extension; /* of a wand that fails */
} Finding;

Search search_make(Problem *problem);

Truth search_holds(Search *search, Closure closure, const Region *heap);
/* For a `*`, a wand or an `exists`. */
const Finding *search_find(Search *search, Closure closure, const Region *heap);

/* A slot for a cell that is not the candidate's. */
const Slot *search_slot(Search *search, const Content *content);
/* The cell at an address of this value, or NULL. */
const Slot *search_cell_at(const Region *heap, const Symbol *address);

#endif
