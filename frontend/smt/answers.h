/* Models and values, written as cvc5 writes them. */
#ifndef FRONTEND_SMT_ANSWERS_H
#define FRONTEND_SMT_ANSWERS_H

#include "frontend/smt/scope.h"

/* A model in the scope's store, and the domain that it was found in. */
typedef struct {
  SmtScope *scope;
  Model *model;
  Domain domain;
} SmtWitness;

/* The constants, then the heap and nil if there is a heap. No newline at the end. */
void smt_write_model(Text *text, const SmtWitness *witness, const SmtExpression *command);

/* Fails at `where` if the evaluator cannot tell. */
void smt_write_value(Text *text, const SmtWitness *witness, const SmtExpression *where,
                     SmtValue value);

#endif
