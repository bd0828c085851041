/* A checked certificate as a tree of text. */
#ifndef UNFOLD_INDUCT_VIEW_H
#define UNFOLD_INDUCT_VIEW_H

#include "unfold/induct/check/certificate.h"

/* The left side at each step, as the checker saw it. It lives in the store's arena. */
typedef struct {
  Store *store;
  Table lefts;
} Transcript;

Observer transcript_observer(Transcript *transcript);

/* The first `root_count` theorems are the goal's. */
const ProofView *view_proof(const Transcript *transcript, Entailment goal,
                            const Certificate *certificate, size_t root_count);

#endif
