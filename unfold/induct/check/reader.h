/* Reads formulas as disjunctions of symbolic heaps. Every reading is an equivalence over the
 * domain's structures. It is part of the checker; the search is given its results as input. */
#ifndef UNFOLD_INDUCT_CHECK_READER_H
#define UNFOLD_INDUCT_CHECK_READER_H

#include "unfold/proof.h"

/* exists bound. facts & (atoms joined by `*`). A fact is pure. An atom is a points-to or a call
 * over variables and nil, or `true`. */
typedef struct {
  TermList bound;
  FormulaList facts;
  FormulaList atoms;
} Shape;

typedef struct {
  const Shape *items;
  size_t count;
} ShapeList;

/* For all values of left.bound: a heap that satisfies the left, and allocates nothing in `outside`,
 * satisfies some shape on the right. */
typedef struct {
  Shape left;
  TermList outside;
  ShapeList right;
} Sequent;

typedef struct {
  const Sequent *items;
  size_t count;
} SequentList;

/* It remembers its answers, in the store's arena, so a question always gets the same variables. */
typedef struct {
  Context context;
  Table names;         /* formula to the call that stands for it */
  Table variables;     /* those of the nameless predicates */
  Table complements;   /* negation to what it is read as */
  Table opaque;        /* the predicates that name what has no reading */
  Table definitions;   /* predicate to ShapeList */
  Table entailments;   /* Entailment to SequentList */
  Table restatements;  /* Sequent to SequentList */
  size_t conjunctions; /* those of heaps that were given cases */
  bool cut_short;      /* the budget ended during the current question */
} Reader;

Reader reader_make(const Context *context);

/* The predicate's cases, over its parameters. NULL if it is opaque or the budget ends. */
const ShapeList *reader_cases(Reader *reader, Predicate predicate);

/* Does it stand for a conjunction of heaps? */
bool reader_is_conjunction(Predicate predicate);

/* Sequents that all hold exactly when the entailment does. NULL if the budget ends. */
const SequentList *reader_sequents(Reader *reader, Entailment entailment);

/* The same for a sequent, with what its right's opaque predicates stand for in their place. */
const SequentList *reader_restate(Reader *reader, const Sequent *sequent);

/* The shape as a formula, with the reader's own predicates replaced by their bodies. */
Formula shape_formula(Store *store, Shape shape);

/* naming.c: a call of a predicate that stands for the formula. */
Formula reader_name(Reader *reader, Formula formula, bool opaque);

/* lockstep.c: the cases of a conjunction of heaps; false if it finds none. */
bool reader_lockstep(Reader *reader, Formula conjunction, ShapeList *cases);

/* complement.c: the negation of `emp`, of a cell, or of `cell * true`, without negating a heap. The
 * cell may have existentials. NULL for any other formula. */
Formula complement(const Context *context, Formula formula);

/* For sequents.c: the cases of a formula, each over bound variables of its own. */
ShapeList reader_shapes(Reader *reader, Formula formula);

/* Does a lemma that was proved over its own domain hold over the context's? */
bool lemma_carries_over(const Context *context, const Lemma *lemma);

#endif
