/* The state of one evaluation, shared by the files of this folder.
 *
 * A question is a relation, some of its arguments and perhaps a target subheap. Its answer is a
 * list of rows: values for the open arguments, and the subheaps on which it then holds. */
#ifndef SOLVER_EVAL_EVALUATOR_H
#define SOLVER_EVAL_EVALUATOR_H

#include "solver/eval/family.h"
#include "solver/eval/program.h"

/* Where an exact answer is out of reach, it errs on this side. A negation swaps the sides. */
typedef enum { BIAS_TOO_FEW, BIAS_TOO_MANY } Bias;

typedef struct {
  const Relation *relation;
  const Value *arguments;
  const AddressSet *target; /* the one subheap of interest, or NULL for all */
  Bias bias;
} Question;

/* A set of tuples of integers. */
typedef struct isl_set Constraint;

/* An open argument may stay UNBOUND: then any value will do that the constraint allows. If it gets
 * a value that is neither known nor an argument, that stands for every such value. */
typedef struct Row {
  const Value *values;
  Constraint *constraint; /* over the integer parameters, or NULL */
  Family family;
  struct Row *twin; /* the next with the same values */
} Row;
typedef VEC(Row *) RowVec;

typedef struct Hole Hole;

/* The model's heap, or that heap with the extensions of the wands around. */
typedef struct {
  Arena *arena;
  const AddressSet *domain;
  Family subheaps; /* all of them; none until needed */
  Table answers;
  uint32_t depth;
  const Hole *hole; /* see hole.h; mostly NULL */
} World;

typedef struct Answers Answers;
typedef struct Integers Integers;

typedef struct {
  const Context *context;
  Arena arena;
  Universe universe;
  Program program;
  const Value *constants; /* of the program */
  Families families;
  Integers *integers; /* NULL until an integer stays open */
  mpz_t sum;
  mpz_t factor;
  ValueVec key;

  World *world;
  Table worlds; /* by their added cells, if wands are recursive */
  VEC(const HeapCell *) added;

  VEC(Answers *) unsettled;
  size_t lowest;   /* the first of those that the current question has read */
  size_t changes;  /* grows with the answers to predicates */
  size_t consumed; /* the calls under way whose rules have taken cells */

  size_t guesses; /* what is left for searches that may never end */
  bool inexact;   /* the bias has mattered */
  bool failed;    /* no answer can be trusted */
} Evaluator;

static inline bool evaluator_spend(Evaluator *evaluator, uint64_t steps) {
  return budget_spend(evaluator->context->budget, steps) && !evaluator->failed;
}

static inline bool evaluator_may_guess(Evaluator *evaluator) {
  if (evaluator->guesses == 0)
    return false;
  evaluator->guesses--;
  return true;
}

/* Every subheap that a question with this target is about. */
static inline Family evaluator_everything(Evaluator *evaluator, const AddressSet *target) {
  World *world = evaluator->world;
  if (target != NULL)
    return family_of(target);
  if (family_is_none(world->subheaps))
    world->subheaps = family_subsets(&evaluator->families, world->domain);
  return world->subheaps;
}

#endif
