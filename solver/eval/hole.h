/* An argument for a wand whose extensions cannot all be listed. The extension is taken as one
 * opaque cell, of which nothing is known but that it satisfies the left side. A derivation of the
 * right side that uses no more than that is a derivation for every extension. This shows
 * `ls(y, nil) -* ls(x, nil)` of a segment from x to y, and `A -* (B * true)` wherever B holds. */
#ifndef SOLVER_EVAL_HOLE_H
#define SOLVER_EVAL_HOLE_H

#include "solver/eval/answers.h"

struct Hole {
  const AddressSet *footprint;
  const Relation *relation; /* it holds on the hole; NULL if nothing is known to */
  const Value *arguments;
};

/* Subheaps of interest on which a RULE_EXTEND surely fails, its wand being true. */
Family hole_refutes(Evaluator *evaluator, const Rule *rule, const Value *frame,
                    const AddressSet *target);

/* Adds the row for the hole of the answers' world, if the question fits it. */
void hole_answer(Evaluator *evaluator, Answers *answers);

/* The members without the world's hole. A negation or a wand is known of those alone. */
Family hole_avoid(Evaluator *evaluator, const World *world, Family family);

#endif
