/* Building formulas from templates, which it only reads: threads may build from them side by side.
 * A predicate is made when it is first called, and its body later, so that neither recursion nor a
 * long family deepens the stack. */
#ifndef FRONTEND_SL_BUILDER_H
#define FRONTEND_SL_BUILDER_H

#include "frontend/sl/members.h"

typedef struct {
  Loader *loader;           /* gives the store, the budget and an arena for passing things */
  const Table *inherited;   /* member to predicate, for those of the store's parent; may be NULL */
  Table *predicates;        /* likewise for the store's own, in its arena */
  VEC(const Member *) made; /* those whose predicates this builder made */
  size_t finished;          /* so many of them have their bodies */
  Table terms;              /* what each bound variable stands for */
  long index;               /* the one in scope */
} Builder;

/* Free variables and constants must have their terms. After an error the result means nothing. */
Formula build_formula(Builder *builder, const Template *formula);

PredicateNode *build_predicate(Builder *builder, const Member *member);

/* Gives a body to every predicate that lacks one. */
void build_bodies(Builder *builder);

/* Comes last, and only if there was no error. */
void analyse_predicates(Builder *builder);

#endif
