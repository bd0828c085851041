/* What the provers for every depth take and give. */
#ifndef UNFOLD_PROOF_H
#define UNFOLD_PROOF_H

#include "solver/context.h"

/* Free variables are universal. Satisfiability is asked with `false` on the right. */
typedef struct {
  Formula left;
  Formula right;
} Entailment;

/* An entailment proved for every depth, over the structures of its own domain. */
typedef struct {
  const char *name;
  Entailment entailment;
  const Domain *domain;
} Lemma;

typedef struct {
  const Lemma *items;
  size_t count;
} LemmaList;

/* A checked proof as a tree of text, for the reports. */
typedef struct ProofView {
  const char *statement; /* what this step shows */
  const char *rule;      /* how, in a few words: "unfold ls(x, y)", "lemma append" */
  const struct ProofView *premises;
  size_t premise_count;
} ProofView;

/* About left & !right: unsat proves the entailment, and comes only after the checker has accepted
 * the proof. All of it lives as long as the context's store. */
typedef struct {
  Solution solution;
  const ProofView *proof; /* if unsat, and a view was wanted */
} Finding;

#endif
