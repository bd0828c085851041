/* The methods that need no depth, taking turns on each part of a statement. */
#ifndef UNFOLD_PROVERS_H
#define UNFOLD_PROVERS_H

#include "unfold/induct/induct.h"
#include "unfold/run.h"
#include "unfold/summary/summary.h"

typedef enum {
  PROVER_SEGMENTS,
  PROVER_SUMMARIES,
  PROVER_SAMPLE,
  PROVER_INDUCTION,
  PROVER_COUNT
} Prover;

typedef struct {
  Run *run;
  Statement statement;
  size_t part; /* those before it are proved */
  bool live[PROVER_COUNT];
  Prover next;
  uint64_t round;
  uint64_t spent; /* on this part */
  Induction *induction;
  Summaries *summaries;
  bool asked_for_lemmas;
  bool lemmas_offered; /* to this part */
  uint64_t allowance;  /* how many steps this part may take */
  LemmaList lemmas;
  ProofView views[2];
  bool finished;
  bool proved;
  Model *model; /* confirmed, of the part in hand */
} Provers;

Provers provers_begin(Run *run, Statement statement);
void provers_step(Provers *provers);
/* True while a decision procedure is at work on a problem in its fragment. */
bool provers_deciding(const Provers *provers);
/* The proof, if there is one and it was wanted. */
const ProofView *provers_proof(Provers *provers);
void provers_end(Provers *provers);

#endif
