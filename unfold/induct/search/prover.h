/* What the parts of the search share. */
#ifndef UNFOLD_INDUCT_SEARCH_PROVER_H
#define UNFOLD_INDUCT_SEARCH_PROVER_H

#include "unfold/induct/logic/state.h"

/* The search's estimate of the checker's Descent, in the same order. */
typedef enum { DROP_UNKNOWN, DROP_NONE, DROP_RANK, DROP_HEAP } Drop;

/* A set of measures: bit i for the rank of the left's atom i alone, the last for all together. */
typedef uint64_t Measures;
enum { JOINT_MEASURE = 63 };

/* A theorem whose proof is under way, and so an induction hypothesis. */
typedef struct {
  Theorem *theorem;
  Drop entry;        /* from the theorem below it to this one */
  size_t assumes;    /* the lowest frame that its proof relies on */
  Measures measures; /* those that suit every use of it so far */
} Frame;

/* How hard to try. */
typedef struct {
  unsigned depth;   /* unfoldings and rewritings along a branch of one theorem */
  unsigned nesting; /* lemmas within lemmas that are no smaller than the theorem they serve */
  bool cuts;        /* whether to make lemmas of subgoals at all */
} Effort;

typedef struct {
  Theory theory;
  Arena steps; /* proofs; those of failed attempts are released, unless one was pinned since */
  size_t pinned;
  VEC(Frame) frames;
  TheoremVec rewrites; /* lemmas to apply from left to right */
  TheoremVec joins;    /* the prover's own lemmas that make one call of two */
  TheoremVec meanings; /* what the opaque symbols entail */
  size_t explained;    /* symbols that have their meanings */
  Table conjectures;
  size_t epoch; /* failures from an earlier epoch say nothing now */
  size_t match_limit;
} Prover;

static inline void prover_free(Prover *prover) {
  arena_free(&prover->steps);
  arena_free(&prover->theory.scratch);
  arena_free(&prover->theory.arena);
}

/* search.c: sets the proof of an enrolled theorem, which may rely on the open frames. */
bool prove(Prover *prover, Theorem *theorem, Effort effort, Drop entry);
/* lemmas.c. Those that return false do so if the budget ends, and may be called again. */

/* Lets later proofs use a proved theorem. */
void prover_add_lemma(Prover *prover, Theorem *theorem);
/* The same for a lemma that was offered, if it holds over this domain. It must outlive the prover.
 */
bool prover_accept(Prover *prover, const Lemma *lemma);
/* Makes ready the symbols of the theorems imported so far. */
bool prover_load(Prover *prover);

#endif
