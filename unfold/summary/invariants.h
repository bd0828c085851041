/* Arithmetic on top of the shapes: for each summary, a formula over its integer parameters that
 * all its models satisfy. The invariants are inductive, but may admit too much. */
#ifndef UNFOLD_SUMMARY_INVARIANTS_H
#define UNFOLD_SUMMARY_INVARIANTS_H

#include "unfold/summary/fixpoint.h"

typedef struct {
  Formula formula;
  VEC(Inference) inferences; /* the origin first */
  VEC(uint32_t) users;
  uint32_t updates;
  bool stale;
} Invariant;

typedef struct {
  const Context *context;
  Fixpoint *fixpoint;
  Invariant *items; /* by summary; the query's stays `false` */
} Invariants;

/* For a fixed point that has been reached. */
Invariants invariants_make(const Context *context, Fixpoint *fixpoint);

/* Guesses from the first few unfoldings, and weakens until the guesses are inductive. False if the
 * budget ends; a later call goes on from there. */
bool invariants_settle(Invariants *invariants);

/* Strengthens one by what its inferences yield from the invariants, which keeps them inductive. */
bool invariants_narrow(Invariants *invariants, const Summary *summary);

/* What the inference asks of its rule's integer variables, given the invariants of its premises. */
Formula invariants_demand(Invariants *invariants, const Summary *conclusion, Inference inference);

#endif
