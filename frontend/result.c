#include "frontend/result.h"

/* A proof that shares its parts may be exponentially larger as a tree. */
enum { PROOF_LINE_LIMIT = 100000 };

static Standing standing_of(ClaimKind kind, Verdict verdict, bool require_proof) {
  if (verdict == VERDICT_UNKNOWN)
    return STANDING_UNDECIDED;
  if (verdict == VERDICT_BOUNDED)
    return kind == CLAIM_LEMMA && !require_proof ? STANDING_AS_DECLARED : STANDING_UNDECIDED;
  bool has_model = verdict == VERDICT_INVALID || verdict == VERDICT_SAT;
  bool expects_model = kind == CLAIM_REFUTE || kind == CLAIM_SAT;
  return kind == CLAIM_QUERY || has_model == expects_model ? STANDING_AS_DECLARED
                                                           : STANDING_CONTRADICTED;
}

static const char *reason_of(Arena *arena, ClaimKind kind, const Outcome *outcome) {
  if (outcome->verdict == VERDICT_UNKNOWN)
    return arena_string(arena, outcome->reason == NULL ? "undecided" : outcome->reason);
  return kind == CLAIM_LEMMA ? "no proof for every depth" : "no countermodel up to this depth";
}

static void copy_proof(Arena *arena, Result *result, const ProofView *step, size_t level) {
  ProofLine line = {level, arena_string(arena, step->statement),
                    arena_string(arena, step->rule == NULL ? "" : step->rule)};
  VEC_PUSH(arena, &result->proof, line);
  for (size_t i = 0; i < step->premise_count; i++) {
    if (result->proof.count >= PROOF_LINE_LIMIT) {
      VEC_PUSH(arena, &result->proof,
               (ProofLine){level + 1, "...", "checked, but too long to show"});
      return;
    }
    copy_proof(arena, result, &step->premises[i], level + 1);
  }
}

/* A claim with `false` on the right means to have a left side without models. */
static bool denies_models(const Goal *goal) {
  return goal->kind == GOAL_SATISFIABILITY ||
         (goal->statement_count > 0 && goal->statements[0].parts[0].right == formula_false());
}

Result *result_new(Arena *arena, const Claim *claim, const Outcome *outcome, bool require_proof) {
  Result *result = ARENA_NEW(arena, Result, 1);
  *result = (Result){
      .name = arena_string(arena, claim->name),
      .file = arena_string(arena, claim->file),
      .line = claim->line,
      .kind = claim->kind,
      .statement = arena_string(arena, claim->statement),
      .verdict = outcome->verdict,
      .standing = standing_of(claim->kind, outcome->verdict, require_proof),
      .depth = outcome->depth,
      .depths =
          arena_copy(arena, outcome->depths.items, outcome->depths.count, sizeof(DepthRecord)),
      .constants = claim->constants,
      .depth_count = outcome->depths.count,
      .vacuous = outcome->vacuous && !denies_models(&claim->goal),
  };
  if (result->standing == STANDING_UNDECIDED)
    result->reason = reason_of(arena, claim->kind, outcome);
  if (outcome->proof != NULL)
    copy_proof(arena, result, outcome->proof, 0);
  memcpy(result->stats.phase_seconds, outcome->phase_seconds, sizeof outcome->phase_seconds);
  return result;
}

const char *claim_kind_name(ClaimKind kind) {
  static const char *const NAMES[] = {[CLAIM_LEMMA] = "lemma",
                                      [CLAIM_REFUTE] = "refute",
                                      [CLAIM_SAT] = "sat",
                                      [CLAIM_UNSAT] = "unsat",
                                      [CLAIM_QUERY] = "query"};
  return NAMES[kind];
}

const char *verdict_name(Verdict verdict) {
  static const char *const NAMES[] = {
      [VERDICT_UNKNOWN] = "unknown", [VERDICT_VALID] = "valid", [VERDICT_BOUNDED] = "bounded",
      [VERDICT_INVALID] = "invalid", [VERDICT_SAT] = "sat",     [VERDICT_UNSAT] = "unsat"};
  return NAMES[verdict];
}

const char *depth_result_name(DepthResult result) {
  static const char *const NAMES[] = {
      [DEPTH_UNKNOWN] = "unknown", [DEPTH_HOLDS] = "holds", [DEPTH_FAILS] = "fails"};
  return NAMES[result];
}

const char *phase_name(Phase phase) {
#define AS_NAME(phase, name) name,
  static const char *const NAMES[] = {DECIDE_PHASES(AS_NAME)};
  return NAMES[phase];
}
