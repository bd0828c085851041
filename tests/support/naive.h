/* A second evaluator, written straight from the semantics: it tries every split, every value and
 * every extension. It shares no code with the real one, and is good only for a few small cells. */
#ifndef TESTS_SUPPORT_NAIVE_H
#define TESTS_SUPPORT_NAIVE_H

#include "solver/context.h"

typedef struct {
  const Domain *domain;
  /* Integers range this far beyond three times the largest in scope. That is enough for small
   * coefficients, but no proof, so confirm a surprise with a wider margin. 0 if the formula only
   * equates integers, which then behave as locations do. */
  long margin;
  size_t steps;
} NaiveLimits;

/* TRUTH_UNKNOWN if the steps run out, or a wand has no bound and no small counterexample. */
Truth naive_evaluate(const Model *model, Formula formula, NaiveLimits limits);

#endif
