/* For the generators: random sorts, kinds of cell, variables, terms and atoms. */
#ifndef TESTS_SUPPORT_VOCABULARY_H
#define TESTS_SUPPORT_VOCABULARY_H

#include "tests/support/generate.h"

typedef struct {
  Case *test;
  Store *store;
  Flavour flavour;
  Domain domain;
  Sort address;
  Sort data;     /* of the second field; may be the addresses' sort */
  TermVec scope; /* the variables that a term may use */
  VEC(PredicateNode *) predicates;
} Vocabulary;

Vocabulary vocabulary_make(Case *test, Flavour flavour);
Problem vocabulary_problem(const Vocabulary *words, Formula left, Formula right);

/* These add a variable to the scope. */
Term new_variable(Vocabulary *words, Sort sort);
Term new_any_variable(Vocabulary *words);
/* Binds, and drops from the scope, the variables past its first `kept`. */
Formula bind_new(Vocabulary *words, size_t kept, Formula body);

Term random_term(Vocabulary *words, Sort sort);
Formula random_comparison(Vocabulary *words);
/* At the address, or at a random one if that is NULL. */
Formula random_cell(Vocabulary *words, Term address);
/* With the first argument given, or not if that is NULL. */
Formula random_call(Vocabulary *words, Predicate predicate, Term first);

/* A predicate without a body yet, whose first parameter is an address. */
PredicateNode *new_predicate(Vocabulary *words);
/* Makes the predicate's parameters the whole scope. */
void enter_predicate(Vocabulary *words, Predicate predicate);

#endif
