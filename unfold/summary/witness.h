/* Unfolds the query's summary into a model and its derivation. */
#ifndef UNFOLD_SUMMARY_WITNESS_H
#define UNFOLD_SUMMARY_WITNESS_H

#include "unfold/summary/invariants.h"

typedef struct {
  Model *model;            /* in the store's arena; NULL if none was found */
  const Summary *dead_end; /* or NULL: no inference of this one fits the integers it was given */
} Witness;

/* `invariants` is NULL unless there is arithmetic. */
Witness witness_build(const Context *context, Fixpoint *fixpoint, Invariants *invariants);

#endif
