/* A sequent, and the steps on it that involve no choice.
 *
 * It holds when, for each store that satisfies the facts and each heap that satisfies the `*` of
 * `left`, with the `owned` addresses distinct, not nil and outside that heap, some values of the
 * witnesses satisfy the goals and make the heap satisfy the `*` of `right`. */
#ifndef SOLVER_MATCH_SEQUENT_H
#define SOLVER_MATCH_SEQUENT_H

#include "solver/context.h"
#include "solver/match/profile.h"

/* Where sequents are worked on. `scratch` is released as the search backs out. */
typedef struct {
  Context context;
  const Profiles *profiles;
  Arena *scratch;
} Bench;

typedef struct {
  FormulaVec left;
  FormulaVec facts;
  TermVec owned; /* allocated in the part of the heap that is already matched */
  FormulaVec right;
  FormulaVec goals;
  TermVec witnesses;  /* they occur on the right and in the goals only */
  FormulaVec pending; /* equations that the left side has still to apply */
  bool absurd;        /* the left side has no model */
  bool impossible;    /* the right side counts as `false` */
} Sequent;

Sequent sequent_copy(const Bench *bench, const Sequent *sequent);

/* Join a formula to one side with `*`, or a pure one with `&`. */
void sequent_add_left(const Bench *bench, Sequent *sequent, Formula formula);
void sequent_add_right(const Bench *bench, Sequent *sequent, Formula formula);
void sequent_assume(const Bench *bench, Sequent *sequent, Formula fact);
void sequent_require(const Bench *bench, Sequent *sequent, Formula goal);

/* Chooses a witness's value. Any choice is sound. */
void sequent_bind(const Bench *bench, Sequent *sequent, Term witness, Term value);

/* Applies equations and cancels cells at equal addresses. True if it cancelled any. */
bool sequent_settle(const Bench *bench, Sequent *sequent);

/* Moves the left side's cells to `owned`, and drops the rest of it. */
void sequent_give_away_left(const Bench *bench, Sequent *sequent);

bool sequent_is_witness(const Sequent *sequent, Term term);
/* The first witness that occurs in the formula, or NULL. */
Term sequent_witness_in(const Sequent *sequent, Formula formula);
/* The left side's cell at the address, or NULL. */
Formula sequent_cell_at(const Sequent *sequent, Term address);
/* Is the address nil or owned, so that the left side's heap cannot have it? */
bool sequent_excludes(const Sequent *sequent, Term address);
/* Is it an equation that allocation alone makes false? */
bool sequent_separates(const Sequent *sequent, Formula formula);
/* What the facts and allocation say of a pure formula at a glance. */
Truth sequent_glance(const Bench *bench, const Sequent *sequent, Formula formula);

/* The formulas that a call or a disjunction chooses among, simplest first. */
FormulaList cases_of(const Bench *bench, Formula formula);

static inline void formula_vec_remove(FormulaVec *vec, size_t place) {
  vec->count--;
  memmove(vec->items + place, vec->items + place + 1, (vec->count - place) * sizeof(Formula));
}

#endif
