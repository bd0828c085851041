/* Shows a body on a state's atoms as a logic program would: goals are matched with atoms or
 * replaced by rules and lemmas, and unknowns are bound on the way. It never splits cases on the
 * left. */
#ifndef UNFOLD_INDUCT_SEARCH_MATCH_H
#define UNFOLD_INDUCT_SEARCH_MATCH_H

#include "unfold/induct/search/prover.h"

typedef enum { GOAL_OPEN, GOAL_DEFERRED, GOAL_MATCHED, GOAL_EXPANDED } GoalStatus;
enum { NO_GOAL = UINT32_MAX };

/* An atom to show, or (without a symbol) a whole body at the top. */
typedef struct {
  Symbol *symbol;
  GoalStatus status;
  uint32_t args; /* where they start in the pool */
  uint32_t parent;
  const Body *body;       /* if expanded: a rule, or the left of... */
  const Theorem *theorem; /* ...this */
  uint32_t map;           /* where the values of the body's variables start in the pool */
  uint32_t children;
  uint32_t idle;     /* expansions above it since an atom was last taken */
  uint32_t taken_at; /* how many atoms were taken when it arose */
  bool deferrable;
} Goal;

/* A constraint still to meet, over the pool from `map` on. */
typedef struct {
  const Constraint *constraint;
  uint32_t map;
} Duty;

typedef struct Matcher Matcher;

typedef struct {
  bool lemmas;
  bool hypotheses;
  bool literal;         /* only match: expand nothing */
  size_t most_deferred; /* goals that may be left unshown */
  /* Called when no goal is open. It leaves the matcher as it was; true ends the search. */
  bool (*found)(Matcher *matcher, void *listener);
  void *listener;
} MatchPlan;

/* Variables from state->var_count up are unknowns. */
struct Matcher {
  Prover *prover;
  const State *state;
  MatchPlan plan;
  VEC(Goal) goals;
  VarVec pool;
  VarVec values; /* of every variable: itself, while unbound */
  TermVec like;
  VarVec trail;
  PairVec distinct;
  VEC(Duty) duties;
  uint32_t *takers; /* for each atom, its goal */
  size_t taken;
  size_t deferred;
  size_t fuel;
  bool spent;     /* out of fuel or budget */
  bool truncated; /* a limit cut the search short */
  uint32_t
      *wanted; /* may be NULL: for each location, how far a match got that needed a cell there */
};

typedef struct {
  size_t goals, pool, values, trail, distinct, duties;
} Snapshot;

Matcher matcher_make(Prover *prover, const State *state, MatchPlan plan);
Snapshot matcher_save(const Matcher *matcher);
void matcher_restore(Matcher *matcher, Snapshot snapshot);

Var matcher_value(const Matcher *matcher, Var var);
bool matcher_unify(Matcher *matcher, Var first, Var second, bool numeric);

static inline bool matcher_is_unknown(const Matcher *matcher, Var var) {
  return var >= matcher->state->var_count;
}

static inline Var goal_argument(const Matcher *matcher, const Goal *goal, size_t index) {
  return matcher_value(matcher, matcher->pool.items[goal->args + index]);
}

/* Puts values for the body's variables in the pool, and says where. Its own are new unknowns; the
 * outer ones are copied from the pool at `outer`, or with NO_GOAL stand for themselves. */
uint32_t matcher_instantiate(Matcher *matcher, const Body *body, uint32_t outer);
/* Unifies an atom over the pool at `map` with a goal's. */
bool matcher_unify_goal(Matcher *matcher, Atom atom, uint32_t map, uint32_t goal);
/* Adds a body at the top, and returns its goal; NO_GOAL if its equalities fail. */
uint32_t matcher_add(Matcher *matcher, const Body *body, uint32_t map, const Theorem *theorem);
/* Pays for one move; false if it cannot. */
bool matcher_burn(Matcher *matcher);
/* Tries every way to show the open goals. True if the search is over: by the listener, or spent. */
bool matcher_run(Matcher *matcher);
/* All of the above, for one shape on a theorem's right. True only if the listener ended it. */
bool matcher_show(Matcher *matcher, const Body *body);

/* discharge.c: what a match still owes. */

typedef enum { OWES_TOO_MUCH, OWES_GUARD, OWES_NOTHING } Debt;

/* The best guard so far: under it, and a few more, some match would go through. */
typedef struct {
  Guard guard;
  size_t debts; /* 0 if there is no guard */
  Summand summands[16];
} Lead;

/* Gives the atoms that are left to a goal `true`. False if there is none; undo with the other. */
bool matcher_absorb(Matcher *matcher);
void matcher_release_absorbed(Matcher *matcher);
bool *matcher_footprint(const Matcher *matcher, uint32_t goal);
Drop matcher_drop(const Matcher *matcher, uint32_t goal);
/* The measures under which the goal's use of the frame's hypothesis makes progress. */
Measures matcher_measures(const Matcher *matcher, uint32_t goal, size_t level);
ConstraintVec matcher_constraints(const Matcher *matcher, Linear *linear);
/* Checks the side conditions from the snapshot on, and all the arithmetic. It may bind unknowns. */
Debt matcher_discharge(Matcher *matcher, Snapshot from, Lead *lead);

/* record.c: matches and states as the checker's steps. */

Term *record_terms(Prover *prover, const Term *like, size_t count);
/* A close or apply step for the match at the goal, without branches. */
Step *record_match(Matcher *matcher, uint32_t goal, StepKind kind, size_t index);
Step *record_step(Prover *prover, StepKind kind, size_t index, const Branch *branches,
                  size_t count);
/* The branch that leads from a state with `first` variables to the next. */
Branch record_branch(Prover *prover, size_t first, const State *next, const Step *step);

#endif
