/* The two moves that rest on matching: closing a state, and applying a theorem to it. */
#ifndef UNFOLD_INDUCT_SEARCH_MOVES_H
#define UNFOLD_INDUCT_SEARCH_MOVES_H

#include "unfold/induct/search/match.h"

typedef struct {
  bool proving;     /* use lemmas and hypotheses, and record the step */
  uint32_t *wanted; /* see Matcher */
  Lead lead;
  bool truncated;
  const Step *step;
} Closing;

/* Does some shape on the theorem's right hold on the whole state? */
bool close_state(Prover *prover, const State *state, const Theorem *theorem, Closing *closing);

typedef struct {
  Theorem *const *theorems;
  size_t theorem_count;
  /* If not NULL, apply only where the conclusion is what a match of this one's right lacks. */
  const Theorem *guide;
  const Var
      *values; /* NULL, or those of the one theorem's variables; one past the state's is open */
  Lead *lead;
  /* Proves the states after the application, one for each shape concluded; false if it cannot. */
  bool (*go_on)(void *listener, const State *const *states, const Step **steps, size_t count,
                Drop drop);
  void *listener;
} Application;

/* The first application that the listener can finish, or NULL. */
const Step *apply_theorems(Prover *prover, const State *state, const Application *application);

#endif
