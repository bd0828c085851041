/* A proof as the checker takes it: theorems that may use one another, and themselves, so long as
 * every cycle of uses makes progress. docs/proofs.md says why the rules are sound. */
#ifndef UNFOLD_INDUCT_CHECK_CERTIFICATE_H
#define UNFOLD_INDUCT_CHECK_CERTIFICATE_H

#include "unfold/induct/check/reader.h"

/* What holds of a predicate's parameters on the empty heap, or on any other. */
typedef struct {
  bool possible;
  FormulaList facts;
  TermList allocated; /* none on the empty heap */
} Profile;

typedef struct {
  Predicate predicate;
  FormulaList always;
  Profile empty;
  Profile filled;
} Invariant;

typedef enum {
  REASON_ATOMS,   /* it is this one atom of the left; or it is `true`, and takes these */
  REASON_CASE,    /* case `index` of its definition holds */
  REASON_THEOREM, /* it is the one atom that theorem `index` concludes */
} ReasonKind;

/* Why an atom holds on some of the left's atoms. */
typedef struct Reason {
  ReasonKind kind;
  size_t index;
  const size_t *atoms;
  size_t atom_count;
  TermList values;            /* of the bound variables of the case, or of the theorem's left */
  const struct Reason *parts; /* one for each atom there */
  size_t part_count;
} Reason;

typedef enum {
  STEP_ABSURD, /* the left has no model */
  STEP_CLOSE,  /* shape `index` of the right holds on the whole left */
  STEP_SPLIT,  /* `fact` holds, or does not */
  STEP_UNFOLD, /* atom `index` gives way to each of its cases */
  STEP_APPLY,  /* atoms that give the left of theorem `index` give way to each shape on its right */
  STEP_RESTATE, /* `theorems` are the sequents that the current one is restated as */
} StepKind;

typedef struct Step Step;

/* Atoms that go are removed in place, and new ones come last. */
typedef struct {
  TermList fresh; /* names for the bound variables of the case or shape */
  const Step *step;
} Branch;

struct Step {
  StepKind kind;
  size_t index;
  Formula fact;    /* close, apply: NULL, or more that the chosen integers satisfy */
  TermList chosen; /* close, apply: new integers; some values of them meet every obligation */
  Reason reason;   /* close, apply: the values and parts */
  const Branch *branches;
  size_t branch_count;
  const size_t *theorems;
  size_t theorem_count;
};

enum { EVERY_ATOM = -1 };

typedef struct {
  const Sequent *statement;
  int measured;       /* the atom of its left whose rank counts, or EVERY_ATOM */
  const Step *proof;  /* NULL if it is one of the sequents of... */
  const Lemma *lemma; /* ...this lemma, which was offered or is a definition */
} Proved;

/* Does it say only that a predicate entails its own body? */
static inline bool lemma_is_definition(const Lemma *lemma) {
  Formula call = lemma->entailment.left;
  bool defines = call->kind == FORMULA_CALL && lemma->entailment.right == call->predicate->body;
  for (size_t i = 0; defines && i < call->terms.count; i++)
    defines = call->terms.items[i] == call->predicate->parameters.items[i];
  return defines;
}

/* The first theorems are the goal's sequents, in order. */
typedef struct {
  const Proved *theorems;
  size_t theorem_count;
  const Invariant *invariants;
  size_t invariant_count;
} Certificate;

/* Is shown the left side at each step. `see` may be NULL. */
typedef struct {
  void (*see)(void *listener, const Step *step, Shape left);
  void *listener;
} Observer;

/* NULL if the certificate proves the goal from the lemmas; else what is wrong with it. It is never
 * NULL for want of budget. */
const char *certificate_fault(Reader *reader, Entailment goal, LemmaList lemmas,
                              const Certificate *certificate, Observer observer);

#endif
