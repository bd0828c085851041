/* Tabling: each question is answered once, and questions that depend on each other are repeated
 * together, from no rows up, until nothing grows. That is their least fixed point. */
#ifndef SOLVER_EVAL_ANSWERS_H
#define SOLVER_EVAL_ANSWERS_H

#include "solver/eval/evaluator.h"

typedef enum { ANSWERS_STALE, ANSWERS_ACTIVE, ANSWERS_PROVISIONAL, ANSWERS_FINAL } AnswersState;

struct Answers {
  Question question;
  World *world;
  RowVec rows;
  Table index; /* of the rows by their values, once there are many */
  AnswersState state;
  size_t position; /* among the unsettled */
  size_t growth;
  bool closed; /* takes no more rows */

  /* Of the questions under way that differ from this one by giving integers: */
  uint32_t instances;
  size_t consumed_at_first;
};

/* The rows may grow while they are read. They may answer a more general question, so the reader
 * must compare them with the integers that it gave. */
const Answers *answers_find(Evaluator *evaluator, Question question);

/* Copies the values. */
void answers_add(Evaluator *evaluator, Answers *answers, Row row);

#endif
