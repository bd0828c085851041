/* A formula as instructions for building its models. A plan may allow more than its formula does:
 * what it cannot build it leaves to the evaluator. */
#ifndef SOLVER_SAMPLE_PLAN_H
#define SOLVER_SAMPLE_PLAN_H

#include "solver/context.h"

/* As a least size: no model is worth building. As a greatest: there is no bound. */
enum { MANY_CELLS = 1 << 20 };

typedef enum {
  PLAN_COMPARE,
  PLAN_CELL,
  PLAN_ALL,
  PLAN_ANY,
  PLAN_EXISTS,
  PLAN_CALL,
  PLAN_GUESS, /* builds nothing, but the formula's variables are worth aliasing */
} PlanKind;

typedef struct Plan {
  PlanKind kind;
  Formula formula;
  bool positive;
  bool loose;     /* the heap may have more cells */
  bool liberty;   /* not required by the left side, but likely to break the right */
  bool has_loose; /* here or below */
  bool has_guess;
  struct Plan **parts;
  size_t count;
  uint32_t least; /* bounds on the number of cells built */
  uint32_t most;
} Plan;

typedef struct {
  const Plan *root;
  TermList variables;    /* the set of both sides' free variables */
  TermList observed;     /* those of the right side */
  VEC(int64_t) numerals; /* some magnitudes that either side mentions */
  bool has_integer_nil;
} Blueprint;

/* False if the budget ends. */
bool blueprint_make(const Context *context, Arena *arena, Formula left, Formula right,
                    Blueprint *blueprint);

#endif
