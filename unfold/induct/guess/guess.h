/* Conjectures: where they come from, and the small models that filter them. Nothing here need be
 * sound, for a conjecture counts only once it is proved. */
#ifndef UNFOLD_INDUCT_GUESS_GUESS_H
#define UNFOLD_INDUCT_GUESS_GUESS_H

#include "unfold/induct/search/moves.h"

/* What small models can reach. */
enum { SMALL_NUMBER = 12 };

/* trial.c */

typedef struct {
  bool (*visit)(Prover *prover, const State *model, void *listener); /* true ends the walk */
  void *listener;
} Visitor;

/* Visits some full unfoldings of the state, large enough to fill `atoms` atoms. True if ended. */
bool trial_models(Prover *prover, const State *state, size_t atoms, Visitor visitor);
typedef enum { TRIAL_REFUTED, TRIAL_NO_MODELS, TRIAL_PASSED } Trial;

/* Does some small unfolding of the state seem to fail the theorem's right? */
Trial trial_of_claim(Prover *prover, const State *state, const Theorem *theorem);

/* sketch.c */

/* A theorem over variables numbered in any way. No two shapes share an existential. */
typedef struct {
  TermVec like;
  VEC(bool) existential;
  Body left;
  Body right;
  BodyVec others; /* further shapes on the right */
  bool nothing;   /* the right is `false` instead */
  VarVec outside;

} Sketch;

typedef VEC(uint64_t) Key;

/* It has the given variables, all universal, and lives in scratch memory. */
Sketch sketch_make(Theory *theory, const Term *like, size_t count);
Var sketch_variable(Theory *theory, Sketch *sketch, Term like, bool existential);
Sketch sketch_of(Theory *theory, const Theorem *theorem);
/* Gives every integer argument a universal variable of its own, and drops all constraints. */
void sketch_loosen(Theory *theory, Sketch *sketch);
/* Numbers the variables in order of appearance. */
Theorem *sketch_theorem(Theory *theory, Arena *arena, const Sketch *sketch);
/* A copy of its statement, and of how it may be used, in the arena. */
Theorem *theorem_copy(Theory *theory, Arena *arena, const Theorem *theorem);
/* Adds a shape over the sketch's variables `outer`, and new existentials. */
void sketch_add_shape(Theory *theory, Sketch *sketch, const Body *shape, const Var *outer);
/* Equal keys mean equal theorems. */
Key theorem_key(Theory *theory, const Theorem *theorem);

/* relate.c: gives a loosened theorem the constraints that its small models demand. */
bool relate_integers(Prover *prover, Theorem *theorem);

/* Adds the equations that hold where no call is empty, for an empty one ties none of
 * its integers to the heap. False if there are no more. */
bool relate_filled(Prover *prover, Theorem *theorem);

/* link.c: where those are not enough, adds equations and bounds between pairs of its integers. */
bool link_integers(Prover *prover, Theorem *theorem);

/* conjecture.c */

typedef struct {
  Theorem *theorem;
  Theorem *proved; /* a copy of it whose proof relies on no hypothesis */
  bool open;       /* a proof is under way */
  bool adopted;    /* discovery has dealt with its proof */
  size_t failed_epoch;
  unsigned failed_nesting;
} Conjecture;

bool seems_true(Prover *prover, const Theorem *theorem);

/* The draft's disequalities and outside locations are only on offer: it keeps those it needs.
 * NULL if small models refute it, or the budget ends. */
Conjecture *conjecture_settle(Prover *prover, Theorem *draft);
/* For a theorem of any form, which is tested as it is. Its variables must come in order of
 * appearance. */
Conjecture *conjecture_as_it_is(Prover *prover, const Theorem *theorem);

/* The proved copy, or NULL. */
Theorem *conjecture_prove(Prover *prover, Conjecture *conjecture, Effort effort, Drop entry);

/* residue.c: drafts of what remains when part of the right is matched, the smallest first. */
TheoremVec residues_of(Prover *prover, const State *state, const Theorem *theorem, Lead *lead);
/* The whole state against the whole right. */
Theorem *residue_whole(Prover *prover, const State *state, const Theorem *theorem);
/* The draft with all its integers generalised, or only the large ones. NULL if there are none. */
Theorem *residue_loosened(Theory *theory, const Theorem *draft);
Theorem *residue_without_large_numbers(Theory *theory, const Theorem *draft);
/* Some atoms of the draft that share no variable with the others, if there is work in them. */
Theorem *residue_part(Theory *theory, const Theorem *draft);
size_t theorem_weight(const Theorem *theorem);

/* explore.c */

typedef VEC(Conjecture *) ConjectureVec;

/* Guesses P |= Q, and P * R |= Q for some R. */
void explore_pair(Prover *prover, Symbol *given, Symbol *wanted, ConjectureVec *guesses);
/* Guesses P * Q |= Q, with arguments as in the compositions proved so far. */
void explore_by_analogy(Prover *prover, Symbol *given, Symbol *wanted, ConjectureVec *guesses);
/* From P * P |= P, guesses that P can be built, or taken apart, at its other end. */
void explore_far_end(Prover *prover, const Theorem *composition, bool folds, bool unfolds,
                     ConjectureVec *guesses);

#endif
