/* Settles one claim or query: the only door from the frontend to the engines. */
#ifndef UNFOLD_DECIDE_H
#define UNFOLD_DECIDE_H

#include "unfold/proof.h"

typedef enum { ENGINE_AUTO, ENGINE_BSR, ENGINE_CEGQI, ENGINE_MANUAL } Engine;
typedef enum { RHS_DEPTH_FULL, RHS_DEPTH_SAME } RhsDepth;

/* As a depth: deepen until the time is up. */
enum { DEPTH_UNLIMITED = -1 };

/* What must hold together: one entailment, or the two of an equivalence. */
typedef struct {
  Entailment parts[2];
  size_t count;
} Statement;

typedef enum {
  GOAL_ENTAILMENT,
  GOAL_SATISFIABILITY, /* of the left side; the right side is `false` */
} GoalKind;

/* The statements of an indexed goal that follow those it holds. They can be large and many, so each
 * is built when its turn comes, in the store and the budget of the run. */
typedef struct {
  /* Gives one without parts if it cannot go on. `memo` starts empty, and serves one store. */
  Statement (*build)(const void *source, Store *store, Budget *budget, Table *memo, int index);
  const void *source; /* only read, so that threads may share it */
  size_t count;
} StatementSource;

typedef struct {
  GoalKind kind;
  const Statement *statements; /* one; or, if indexed, those for n = 1, 2, ... */
  size_t statement_count;
  StatementSource later;
  bool indexed;
  TermList variables; /* a model binds these as well as the free ones */
  Domain domain;
} Goal;

static inline int goal_last_index(const Goal *goal) {
  return (int)(goal->statement_count + goal->later.count);
}

/* Gives the earlier lemmas that were proved. It is called at most once, and only when the claim
 * resists proof without them. If it takes time, it moves the deadline by as much. */
typedef struct {
  LemmaList (*fetch)(void *source, Arena *arena, Budget *budget); /* NULL if there are none */
  void *source;
} LemmaSource;

/* Hears of each depth as work on it starts. */
typedef struct {
  void (*report)(void *listener, int depth); /* may be NULL */
  void *listener;
} Progress;

typedef struct {
  Engine engine;
  RhsDepth rhs_depth;
  int depth;
  bool require_proof; /* spend the rest of the time on a proof */
  bool proof_only;    /* the caller cares only whether it is valid, so skip the bounded check */
  bool want_proof;    /* fill in Outcome.proof */
  bool want_depths;   /* fill in every depth even where a proof makes that needless */
  LemmaSource lemmas;
  Progress progress;
  Trace trace;
} Settings;

typedef enum {
  VERDICT_UNKNOWN,
  VERDICT_VALID,
  VERDICT_BOUNDED,
  VERDICT_INVALID,
  VERDICT_SAT,
  VERDICT_UNSAT,
} Verdict;

typedef enum { DEPTH_UNKNOWN, DEPTH_HOLDS, DEPTH_FAILS } DepthResult;

/* For satisfiability, a depth "holds" when it has no model. */
typedef struct {
  int depth;
  DepthResult result;
  double seconds;
} DepthRecord;

#define DECIDE_PHASES(X)                                                                           \
  X(PHASE_UNFOLD, "unfold")                                                                        \
  X(PHASE_NORMALISE, "normalise")                                                                  \
  X(PHASE_MATCH, "match")                                                                          \
  X(PHASE_SAMPLE, "sample")                                                                        \
  X(PHASE_INSTANTIATE, "instantiate")                                                              \
  X(PHASE_EVALUATE, "evaluate")                                                                    \
  X(PHASE_SUMMARIES, "summaries")                                                                  \
  X(PHASE_SEGMENTS, "segments")                                                                    \
  X(PHASE_INDUCTION, "induction")
#define AS_PHASE(phase, name) phase,
typedef enum { DECIDE_PHASES(AS_PHASE) PHASE_COUNT } Phase;
#undef AS_PHASE

typedef struct {
  Verdict verdict;
  int depth;          /* of the model; else the deepest that holds, or -1 if none is known to */
  const char *reason; /* if unknown */
  VEC(DepthRecord) depths;
  const Model *model;     /* if invalid or sat: confirmed by the evaluator */
  Entailment refuted;     /* what the model refutes, as the evaluator was given it */
  const ProofView *proof; /* if valid or unsat, and wanted */
  bool vacuous;           /* the left side has no model up to the depth */
  double phase_seconds[PHASE_COUNT];
} Outcome;

/* `store` is a fork for this claim alone, whose arena charges `budget`. The outcome lives in it. */
Outcome decide(Store *store, Budget *budget, const Goal *goal, const Settings *settings);

#endif
