/* The search for a proof of a sequent; its rules are in search.c and loose.c. */
#ifndef SOLVER_MATCH_SEARCH_H
#define SOLVER_MATCH_SEARCH_H

#include "solver/match/sequent.h"

/* Only PROVED is a claim. The others say whether more effort is worth trying. */
typedef enum { FAILED, LIMITED, PROVED } Result;

/* Some steps are guesses that make a failing search exponential. Between one matched cell and the
 * next the search may take `level` of them. */
typedef struct {
  uint16_t level;
  uint16_t patience; /* guesses left */
  uint16_t idle;     /* unfoldings on the right since a cell was matched */
} Effort;

typedef struct {
  Arena arena;
  Table entries;
  size_t bytes;
} Memo;

typedef struct {
  Bench bench;
  Memo *memo;
  size_t memory_ceiling; /* past it the search backs out, to drop the formulas that it built */
} Search;

/* The sequent is used up. */
Result search_prove(Search *search, Sequent *sequent, Effort effort);
/* As search_prove, for one of several alternatives: fails at once if the right side has. */
Result search_try(Search *search, Sequent *sequent, Effort effort);
bool search_must_stop(const Search *search);

/* The place of a call or disjunction on the left that starts at the term, or else -1. */
ptrdiff_t search_left_rooted_at(const Search *search, const Sequent *sequent, Term root);
/* Likewise for one that shares a variable with the formula. */
ptrdiff_t search_left_related_to(const Sequent *sequent, Formula formula);
/* Proves the sequent for each case of the left side's atom. */
Result search_split_left(Search *search, const Sequent *sequent, size_t place, Effort effort);

/* For a right side without cells, calls or disjunctions. */
Result search_loose(Search *search, const Sequent *sequent, Effort effort);

static inline Result result_either(Result first, Result second) {
  return first > second ? first : second;
}

#endif
