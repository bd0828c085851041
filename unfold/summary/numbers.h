/* Chooses, for a summary with given integer arguments, an inference and values for its integer
 * variables. The invariants of the premises show which choices can be carried through. */
#ifndef UNFOLD_SUMMARY_NUMBERS_H
#define UNFOLD_SUMMARY_NUMBERS_H

#include "unfold/summary/invariants.h"

typedef struct Numbers Numbers;

/* It lives in the arena, and holds while the invariants do not change. */
Numbers *numbers_new(Invariants *invariants, Arena *arena);
void numbers_free(Numbers *numbers);

typedef struct {
  Answer answer; /* unsat: the summary's invariant admits these arguments, but no inference does */
  Inference inference;
  const Term *values; /* by slot, for the integer ones; valid until the summary's next choice */
} NumberChoice;

/* `arguments` has a value for each parameter. The first choice is the query's. */
NumberChoice numbers_choose(Numbers *numbers, const Summary *summary, const Term *arguments);

/* The value of the integers' nil, which the first choice fixes. */
Term numbers_nil(const Numbers *numbers);

#endif
