/* The base-pair fixed point (Brotherston, Fuhs, Navarro Pérez and Gorogiannis, 2014), driven by
 * demand: a relation is summarised only under the modes with which something calls it. Arithmetic
 * is left aside here. */
#ifndef UNFOLD_SUMMARY_FIXPOINT_H
#define UNFOLD_SUMMARY_FIXPOINT_H

#include "unfold/summary/knowledge.h"

typedef struct Summary Summary;
typedef struct Task Task;

/* A relation under some modes, with the summaries found for it so far. */
typedef struct {
  const Relation *relation;
  Summary *first;
  Summary *last;
  Task *waiting;
  uint32_t id;
  bool solved;
  uint8_t modes[];
} Call;

/* One use of a rule. */
typedef struct {
  const Rule *rule;
  const uint32_t *premises; /* the ids of their summaries */
} Inference;

/* Every store that fits the shape has a heap that satisfies the relation, and whose other cells lie
 * wherever one likes. */
struct Summary {
  const Call *call;
  Summary *next;
  Inference origin; /* its premises have smaller ids */
  uint32_t id;
  uint32_t length;
  uint16_t words[];
};

static inline Shape summary_shape(const Summary *summary) {
  return (Shape){summary->words, summary->length};
}

typedef struct {
  const Summary *conclusion;
  Inference inference;
} Deduction;

typedef struct {
  uint32_t hash;
  uint32_t call; /* 0, the query's id, marks a free place */
} CallPlace;

/* There may be millions of calls, so outgrown places are given back. */
typedef struct {
  Arena arena;
  CallPlace *places;
  size_t size; /* a power of two */
} CallIndex;

typedef VEC(Task *) TaskVec;

typedef struct {
  Budget *budget;
  Arena *arena;
  const RuleSet *rules;
  size_t memory_ceiling;
  Knowledge *knowledge; /* by rule */
  uint32_t **chosen;    /* by rule: the summaries of the premises joined so far */
  CallIndex index;
  Call ***narrow;    /* by relation of few parameters: its calls, by their modes in base 3 */
  VEC(Call *) calls; /* the query's is the first */
  VEC(Summary *) summaries;
  Arena call_list; /* these two hold just the vectors above */
  Arena summary_list;
  VEC(Deduction) deductions; /* with arithmetic: every inference, the origins too */
  Table shapes;              /* finds the later summaries of a call that has many */
  TaskVec query_tasks;
  TaskVec other_tasks;
  Task *spare; /* start tasks that are done */
  uint64_t turns;
  size_t settled; /* the calls before this one get no more summaries */
  WordVec words;
  VEC(uint8_t) modes;
} Fixpoint;

typedef enum {
  FIXPOINT_REACHED, /* without arithmetic, this is also as soon as the query has a summary */
  FIXPOINT_PAUSED,  /* by the budget */
  FIXPOINT_TOO_BIG,
} FixpointState;

/* It gives up before the budget's memory passes the ceiling. */
Fixpoint *fixpoint_new(Budget *budget, Arena *arena, const RuleSet *rules, size_t memory_ceiling);
void fixpoint_free(Fixpoint *fixpoint);
FixpointState fixpoint_run(Fixpoint *fixpoint);

/* The knowledge after the inference; valid until its rule is used again. */
const Knowledge *fixpoint_replay(Fixpoint *fixpoint, const Call *call, Inference inference);

#endif
