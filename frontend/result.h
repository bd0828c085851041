/* The one record that every report is a view of. It is plain text and numbers, and outlives the
 * store in which its claim was decided. */
#ifndef FRONTEND_RESULT_H
#define FRONTEND_RESULT_H

#include "frontend/claim.h"
#include "frontend/witness.h"

/* How a verdict compares with what the claim declares. */
typedef enum {
  STANDING_AS_DECLARED,
  STANDING_CONTRADICTED,
  STANDING_UNDECIDED,
  STANDING_COUNT
} Standing;

/* A proof is its steps in preorder: a step's premises follow it, one level deeper. */
typedef struct {
  size_t level;
  const char *statement;
  const char *rule;
} ProofLine;

typedef struct {
  double phase_seconds[PHASE_COUNT];
  double lemma_seconds; /* spent on earlier lemmas, and not counted against the claim */
  uint64_t steps;
} Stats;

typedef struct {
  const char *name;
  const char *file;
  uint32_t line;
  ClaimKind kind;
  const char *statement;
  Verdict verdict;
  Standing standing;
  int depth;          /* as Outcome.depth */
  const char *reason; /* NULL unless the standing is undecided */
  double seconds;
  const DepthRecord *depths;
  size_t depth_count;
  const Witness *witness; /* NULL unless invalid or sat, and the report shows it */
  TermList constants;     /* as Claim.constants; they live as long as its library */
  VEC(ProofLine) proof;
  bool vacuous; /* and worth a warning */
  Stats stats;
} Result;

/* Copies all but the model, whose witness the caller adds, and the times that it alone knows. */
Result *result_new(Arena *arena, const Claim *claim, const Outcome *outcome, bool require_proof);

static inline bool claim_is_entailment(ClaimKind kind) {
  return kind == CLAIM_LEMMA || kind == CLAIM_REFUTE;
}

const char *claim_kind_name(ClaimKind kind);
const char *verdict_name(Verdict verdict);
const char *depth_result_name(DepthResult result);
const char *phase_name(Phase phase);

#endif
