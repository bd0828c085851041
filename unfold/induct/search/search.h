/* What the moves of the search share. Each returns the step that proves the state, or NULL. */
#ifndef UNFOLD_INDUCT_SEARCH_SEARCH_H
#define UNFOLD_INDUCT_SEARCH_SEARCH_H

#include "unfold/induct/guess/guess.h"

/* Where the search stands along a branch. */
typedef struct {
  Prover *prover;
  Theorem *theorem;
  Effort effort;
  unsigned depth;      /* costly moves left */
  unsigned free_moves; /* those that lose nothing and leave no choice */
  bool joining;        /* every move so far was a join */
  bool finishing;      /* only closing and splitting are allowed */
} Search;

static inline Search search_finishing(Search search) {
  search.finishing = true;
  search.depth = 0;
  return search;
}

static inline bool wants_restating(const Theorem *theorem) {
  return theorem_is_fold(theorem) && theorem->right.items[0].atoms.items[0].symbol->compound;
}

/* search.c */
const Step *search_state(Search search, const State *state);
/* As an Application's `go_on`, with a Search for the listener. */
bool search_each(void *listener, const State *const *states, const Step **steps, size_t count,
                 Drop drop);

/* cut.c */
const Step *search_cut(Search search, const State *state, Lead *lead);
const Step *search_restate(Search search);

#endif
