/* Building formulas from templates. A member of a family is made when it is first called, and its
 * body later, so that neither recursion nor a long family deepens the stack. */
#ifndef FRONTEND_SL_BUILDER_H
#define FRONTEND_SL_BUILDER_H

#include "frontend/sl/loader.h"

typedef struct Member Member;

/* A call as it is written, even if simplification drops it. */
typedef struct {
  const Member *callee;
  const Syntax *syntax;
  bool negative; /* under some negation, or on the left of some `-*` or `=>` */
} CallSite;

/* A predicate of the library: a plain one, or a family's at one index. */
struct Member {
  PredicateNode *predicate;
  const Clause *clause;
  size_t index;
  size_t number; /* its place among the members */
  VEC(CallSite) calls;
};
typedef VEC(Member *) MemberVec;

typedef struct {
  Loader *loader;
  MemberVec members;
  size_t built;   /* so many members have their bodies */
  Member *caller; /* NULL in a claim */
  bool negative;
  Table reported; /* templates that had their error, which other indices would repeat */
} Builder;

/* The index and the free variables must have their terms. After an error the result is `true`. */
Formula build_formula(Builder *builder, const Template *formula);

/* NULL if no case covers the index. */
const Member *find_member(Builder *builder, Definition *definition, size_t index);

/* Gives a body to every member that lacks one. */
void build_members(Builder *builder);

/* Reports each negative call that is on a cycle of calls. */
void check_recursion(Loader *loader, const MemberVec *members);

#endif
