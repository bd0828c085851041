/* What every engine is given, and the words in which it answers. */
#ifndef SOLVER_CONTEXT_H
#define SOLVER_CONTEXT_H

#include "solver/formula/formula.h"
#include "solver/formula/model.h"

/* The structures that a question ranges over. */
typedef struct {
  const CellKind *kinds; /* every heap, a wand's extension too, holds these kinds and no other */
  size_t kind_count;
  const Sort *finite_sorts; /* these may have any size from 1 (nil alone) up; others are infinite */
  size_t finite_sort_count;
} Domain;

static inline bool domain_may_be_finite(const Domain *domain, Sort sort) {
  for (size_t i = 0; i < domain->finite_sort_count; i++)
    if (domain->finite_sorts[i] == sort)
      return true;
  return false;
}

typedef struct Arith Arith;

/* An engine that makes much garbage copies the context and puts a fork of the store in it. */
typedef struct {
  Store *store;
  Budget *budget;
  const Domain *domain;
  Arith *arith;
} Context;

typedef enum { TRUTH_UNKNOWN, TRUTH_NO, TRUTH_YES } Truth;
typedef enum { ANSWER_UNKNOWN, ANSWER_SAT, ANSWER_UNSAT } Answer;

/* The model and the reason live as long as the context's store. */
typedef struct {
  Answer answer;
  Model *model;       /* if sat: binds each free variable, and nil if integers are addresses */
  const char *reason; /* if unknown */
} Solution;

/* Receives lines that show an engine at work. `write` is NULL when nobody listens. */
typedef struct {
  void (*write)(void *listener, const char *line);
  void *listener;
} Trace;

#endif
