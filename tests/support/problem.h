/* An entailment to be tested, with all that it takes to build models of it and to print it. */
#ifndef TESTS_SUPPORT_PROBLEM_H
#define TESTS_SUPPORT_PROBLEM_H

#include "tests/support/property.h"
#include "unfold/proof.h"

typedef struct {
  Entailment entailment;
  Domain domain;   /* has a kind, and all kinds have one sort of address */
  bool arithmetic; /* integers are added or ordered, or compared with numerals */
} Problem;

/* left & !right. */
Formula problem_counter(Store *store, Entailment entailment);

/* The free variables of both sides. */
TermList problem_variables(Store *store, const Problem *problem);

/* Describes it in the .sl notation, with its structs and predicates. */
void problem_describe(Case *test, const Problem *problem);
const char *problem_show_model(Arena *arena, const Model *model);

/* The naive evaluator's answer, from a wider range of integers if it differs from `expected`. */
Truth problem_naive(const Problem *problem, const Model *model, Formula formula, Truth expected);

#endif
