/* Turns a sketch into concrete models, and puts them to the evaluator. */
#ifndef SOLVER_SAMPLE_TRIAL_H
#define SOLVER_SAMPLE_TRIAL_H

#include "solver/eval/evaluate.h"
#include "solver/sample/builder.h"

typedef struct {
  const Context *context;
  Formula left;
  Formula right;
  const Blueprint *blueprint;
  Random *random;
  Arena scratch;
  Arena *lasting;
  const Prepared *prepared[2]; /* the left and the right side, once they have been judged */
  uint64_t patience; /* the steps that one evaluation may take, beyond those for its size */
  bool impatient;    /* one has run out of them, and so doubled them; no more run in this turn */
} Court;

/* Where unconstrained integers go. The high ones are above every numeral of the blueprint. */
typedef enum { LEAN_RISING, LEAN_ZERO, LEAN_FALLING, LEAN_HIGH, LEAN_RANDOM } Leaning;

/* Tries the sketch under `count` leanings from `first` on, with all its classes distinct. Returns a
 * confirmed countermodel in the context's store, or NULL. */
Model *trial_run(Court *court, Builder *builder, Leaning first, unsigned count);

#endif
