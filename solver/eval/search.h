/* Finds the ways in which one rule holds, by backtracking over its parts. */
#ifndef SOLVER_EVAL_SEARCH_H
#define SOLVER_EVAL_SEARCH_H

#include "solver/eval/answers.h"

/* How one part held. */
typedef struct {
  const Part *part;
  Family before; /* of the spatial parts taken earlier, combined */
  Family family;
} Taken;

/* One way in which a rule holds. */
typedef struct {
  Value *frame; /* every slot is bound */
  Taken *taken; /* every part, in the order taken */
  Family family;
} Instance;

/* The values of the rule's slots at the start. Those that nobody will read are IGNORED. */
Value *search_frame(Evaluator *evaluator, const Rule *rule, const Relation *relation,
                    const Value *arguments);

/* A copy of the values in the slots of one part. */
Value *search_values(Arena *arena, const Part *part, const Value *frame);

void search_rule(Evaluator *evaluator, const Rule *rule, Answers *answers);

/* The question has a target and no open argument, and the rule is not RULE_EXTEND. */
bool search_instance(Evaluator *evaluator, const Rule *rule, Question question, Instance *instance);

#endif
