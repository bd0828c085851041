/* Why a countermodel is one, where that is simple: what the right side needs and the model lacks,
 * or a small change to the heap after which the evaluator says that the right side holds. No
 * verdict depends on it. */
#ifndef UNFOLD_EXPLAIN_H
#define UNFOLD_EXPLAIN_H

#include "unfold/proof.h"

typedef enum {
  EXPLANATION_NONE,
  EXPLANATION_UNMET,      /* the right side needs one of `needs`, and none is met */
  EXPLANATION_LEFT_OVER,  /* it holds without the cells at `addresses` */
  EXPLANATION_MISSING,    /* it holds with `cell` added */
  EXPLANATION_WRONG_CELL, /* it holds with `cell` in place of the one at that address */
} ExplanationKind;

typedef struct {
  ExplanationKind kind;
  FormulaList needs; /* each a false pure formula, or a points-to whose address has no cell */
  TermList addresses;
  Cell cell; /* a field is NULL where a value that occurs nowhere else will do too */
} Explanation;

/* Takes a small slice of the budget. The result lives in the context's store. */
Explanation explain(const Context *context, const Model *model, Entailment refuted);

#endif
