/* What follows about equality and allocation from a symbolic heap, by unit propagation: each atom
 * is empty or filled, and where one profile clashes with what is known the other holds. */
#ifndef UNFOLD_INDUCT_CHECK_ALIASING_H
#define UNFOLD_INDUCT_CHECK_ALIASING_H

#include "unfold/induct/check/certificate.h"

typedef struct Aliasing Aliasing;

/* What a query adds to the heap's description. Any part may be left out. */
typedef struct {
  Formula fact;
  Term unallocated;
  Term allocated; /* by one of the marked atoms */
  const bool *marked;
  bool others_empty;  /* the atoms that are not marked are empty */
  bool marked_filled; /* the marked atoms are filled */
} Supposition;

/* `invariants` maps predicates to their Invariant. Facts other than equalities and their negations
 * are ignored. */
Aliasing *aliasing_new(const Context *context, Arena *arena, const Table *invariants, Shape heap,
                       TermList outside);

/* True only if no model of the heap meets the supposition. */
bool aliasing_refutes(Aliasing *aliasing, Supposition supposition);

/* Appends the equalities that propagation found. */
void aliasing_equalities(const Aliasing *aliasing, FormulaVec *facts);

#endif
