/* Proof by induction, for every depth. */
#ifndef UNFOLD_INDUCT_INDUCT_H
#define UNFOLD_INDUCT_INDUCT_H

#include "unfold/proof.h"

typedef struct Induction Induction;

/* It works in memory of its own, and the context's store may grow between runs. */
Induction *induction_new(const Context *context, Entailment goal, bool want_view);
void induction_free(Induction *induction);

/* Offers lemmas to later runs. Those that do not carry over to the goal's domain are left out. */
void induction_add_lemmas(Induction *induction, LemmaList lemmas);

/* Searches until it has a checked proof or the budget says stop; a later run keeps what this one
 * learnt. Unknown with budget to spare means that it has given up. */
Finding induction_run(Induction *induction);

#endif
