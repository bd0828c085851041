/* The left side at one point of the search, with what propagation knows of it. States live in the
 * theory's scratch arena and never change once made. */
#ifndef UNFOLD_INDUCT_LOGIC_STATE_H
#define UNFOLD_INDUCT_LOGIC_STATE_H

#include "unfold/induct/logic/clause.h"

typedef enum { EXTENT_OPEN, EXTENT_EMPTY, EXTENT_FILLED } AtomExtent;

typedef struct {
  Atom atom;
  int origin;   /* the atom of the theorem's left that it comes from by unfolding alone, if any */
  bool lowered; /* it is not that atom itself */
} Held;
enum { NO_ORIGIN = -1 };

/* Which locations are equal, which distinct, and which atom allocates each. */
typedef struct {
  Var *class_of; /* the least variable known equal */
  int32_t *owner;
  AtomExtent *extents;
  PairVec distinct;
  const bool *merged; /* these atoms count as one owner */
  bool clash;
} Picture;

typedef struct {
  size_t var_count;
  const Term *like; /* for each variable but nil, one of the same sort and name */
  VEC(Held) atoms;
  PairVec distinct;
  VarVec outside;
  System system;
  Picture picture;
  bool descended; /* an atom with an origin was unfolded */
  bool moved;     /* the heap is no longer the theorem's own left */
  bool absurd;
} State;

/* What to split cases on: two locations that differ, or a constraint. */
typedef struct {
  bool numeric;
  Pair pair;
  Constraint constraint;
} Guard;

/* A change to a state: atoms go, and a body comes, over new variables for its own. */
typedef struct {
  const bool *dropped; /* may be NULL */
  const Body *body;
  const Var *outer;     /* the values of its variables from 1 up to body->first */
  const Held *unfolded; /* the atom that the body is a case of, if any */
  bool initial;         /* the body is the theorem's left */
  bool keep_heap;       /* take only the body's facts */
} Change;

const State *state_initial(Theory *theory, const Theorem *theorem);
const State *state_change(Theory *theory, const State *state, Change change);
const State *state_unfold(Theory *theory, const State *state, size_t atom, size_t rule);
const State *state_assume(Theory *theory, const State *state, Guard guard, bool holds);

static inline Var state_class(const State *state, Var var) {
  return state->picture.class_of[var];
}

/* What a query adds; it mirrors the checker's Supposition. */
typedef struct {
  const Pair *equal;
  const Pair *distinct;
  const Var *unallocated;
  const Var *allocated; /* by one of the marked atoms */
  const bool *marked;
  bool others_empty;
  bool marked_filled;
} Query;

bool state_refutes(Theory *theory, const State *state, Query query);

static inline bool state_separates(Theory *theory, const State *state, Pair pair) {
  return state_refutes(theory, state, (Query){.equal = &pair});
}

/* Is the location surely not allocated by the marked atoms? */
static inline bool state_excludes(Theory *theory, const State *state, Var var, const bool *marked) {
  return state_refutes(theory, state, (Query){.allocated = &var, .marked = marked});
}

#endif
