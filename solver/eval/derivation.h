/* Confirms a model by a derivation that comes with it, where searching for one would take too
 * long. Like the evaluator, it uses the formula store and no engine.
 *
 * A derivation is the sequence of choices that a walk over the formula needs, as numbers. The walk
 * evaluates pure formulas itself, and visits the operands of the others from left to right:
 *
 *   or         reads the place of the operand that holds
 *   exists     reads each variable's witness, as a place among the derivation's values
 *   and        with several spatial operands, reads the place of the one that describes the heap;
 *              the others must then hold without `emp` or points-to, and so on any heap
 *   points-to  is the model's next cell
 *   call       reads a DerivationMark, and goes on into the body unless the instance is known
 *
 * A call that reaches recursion is put on a stack and walked later, last in, first out, so that a
 * long derivation needs no deep recursion. */
#ifndef SOLVER_EVAL_DERIVATION_H
#define SOLVER_EVAL_DERIVATION_H

#include "solver/context.h"

typedef enum {
  MARK_EXPAND,
  MARK_REMEMBER, /* expand; the instance uses no cell, and is the next known one once it is done */
  MARK_KNOWN,    /* plus k: this is known instance k */
} DerivationMark;

/* The derivation lives in the arena. */
Derivation *derivation_new(Arena *arena);
void derivation_write(Derivation *derivation, uint32_t number);
/* Returns the value's place. */
uint32_t derivation_add_value(Derivation *derivation, Term value);
Term derivation_value(const Derivation *derivation, uint32_t place);

/* TRUTH_YES if model->derivation shows that the model satisfies the formula, and otherwise
 * TRUTH_UNKNOWN. The model must be well formed. */
Truth derivation_confirms(const Context *context, const Model *model, Formula formula);

#endif
