/* Which members of families a library uses. They are found from the indices alone, before any
 * formula is built, so a fault at a high index is reported without building up to it. */
#ifndef FRONTEND_SL_MEMBERS_H
#define FRONTEND_SL_MEMBERS_H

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
  const Clause *clause;
  size_t index;
  size_t number; /* its place among the members */
  VEC(CallSite) calls;
};
typedef VEC(Member *) MemberVec;

/* Finds those that the claims call, at every index up to their last, and reports each index that
 * is at fault and each negative recursion. */
void find_members(Loader *loader);

/* Reports each negative call that is on a cycle of calls. */
void check_recursion(Loader *loader, const MemberVec *members);

/* The index of a call, or how often a `wp` runs, where the index in scope has the given value. One
 * beyond the limit, on either side, comes back as just beyond it. */
long index_of(const Template *application, long in_scope);

/* NULL unless find_members found it. */
const Member *member_at(const Definition *definition, size_t index);

/* The value of the index in its clause. */
static inline long member_offset(const Member *member) {
  return (long)(member->index - member->clause->pattern.base);
}

const char *member_name(Arena *arena, const Member *member);

#endif
