/* Which predicates call which, and in what polarity. */
#ifndef UNFOLD_CALLGRAPH_H
#define UNFOLD_CALLGRAPH_H

#include "solver/formula/formula.h"

typedef VEC(Predicate) PredicateVec;

/* A call on a cycle, under a negation or on the left of a wand. Both are NULL if there is none. */
typedef struct {
  Predicate caller;
  Predicate callee;
} NegativeCall;

/* Fills in `component`, `recursive` and `reaches_recursion`. All have bodies, and any other
 * predicate that they call was analysed before. */
void callgraph_analyse(PredicateNode *const *predicates, size_t count);

/* After analysis: a call that keeps the predicate from having a least fixed point. */
NegativeCall callgraph_negative_call(Predicate predicate);

/* Appends the predicates that the formula calls, directly or not, each once. */
void callgraph_reachable(Arena *arena, Formula formula, PredicateVec *reached);

bool callgraph_reaches_recursion(Formula formula);

#endif
