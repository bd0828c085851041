/* Why a countermodel is one, where that is simple. An explanation names a small change after which
 * the right side holds; the evaluator has confirmed that it does. No verdict depends on it. */
#ifndef UNFOLD_EXPLAIN_H
#define UNFOLD_EXPLAIN_H

#include "unfold/proof.h"

typedef enum {
  EXPLANATION_NONE,
  EXPLANATION_FALSE_FACT, /* the right side needs `fact`, which is pure and false */
  EXPLANATION_LEFT_OVER,  /* it holds without the cells at `addresses` */
  EXPLANATION_MISSING,    /* it holds with `cell` added */
  EXPLANATION_WRONG_CELL, /* it holds with `cell` in place of the one at that address */
} ExplanationKind;

typedef struct {
  ExplanationKind kind;
  Formula fact;
  TermList addresses;
  Cell cell; /* a field is NULL where several values will do */
} Explanation;

/* Takes a small slice of the budget. The result lives in the context's store. */
Explanation explain(const Context *context, const Model *model, Entailment refuted);

#endif
