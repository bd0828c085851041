/* The lemmas that the prover finds for itself, about the predicates of one goal. */
#ifndef UNFOLD_INDUCT_DISCOVERY_H
#define UNFOLD_INDUCT_DISCOVERY_H

#include "unfold/induct/guess/guess.h"

/* Each function goes on where the budget last stopped it, and returns false if that happens again.
 */
typedef struct {
  SymbolVec given;  /* the calls that the left side reaches, callees first */
  SymbolVec wanted; /* and the right side */
  size_t pairs_done;
  size_t ends_done;
  ConjectureVec guesses;
} Discovery;

Discovery discovery_make(Prover *prover, const TheoremVec *roots);
/* How each given predicate fits into each wanted one. */
bool discovery_relate(Prover *prover, Discovery *discovery);
/* How each predicate is built, or taken apart, at the end that its definition does not work at. */
bool discovery_reverse(Prover *prover, Discovery *discovery);
/* Tries the guesses that have no proof yet. */
bool discovery_prove(Prover *prover, Discovery *discovery, Effort effort, uint64_t steps);

#endif
