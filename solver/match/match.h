/* Proves entailments by unfolding both sides and cancelling equal parts. It never refutes. */
#ifndef SOLVER_MATCH_MATCH_H
#define SOLVER_MATCH_MATCH_H

#include "solver/context.h"

typedef struct Matcher Matcher;

/* Remembers the sequents that it has settled, so that one depth builds on the last. */
Matcher *matcher_new(const Context *context);
void matcher_free(Matcher *matcher);

/* Does the normalising that matcher_prove would otherwise begin with. */
void matcher_prepare(Matcher *matcher, Formula left, Formula right);

/* The right side may call recursive predicates. False with budget to spare: it has given up. */
bool matcher_prove(Matcher *matcher, Formula left, Formula right);

#endif
