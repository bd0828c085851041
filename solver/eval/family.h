/* Families of subheaps: all the parts of one heap on which a formula holds. A precise formula has
 * one, kept as a set. Any other family is a zero-suppressed decision diagram over addresses, on
 * which `*` and negation are single operations and no split is ever tried. */
#ifndef SOLVER_EVAL_FAMILY_H
#define SOLVER_EVAL_FAMILY_H

#include "solver/base/vec.h"
#include "solver/eval/address_set.h"

typedef uint32_t Diagram;

/* A zeroed family has no member. */
typedef struct {
  const AddressSet *only; /* the one member, or NULL if the diagram lists them */
  Diagram diagram;
} Family;

typedef struct DiagramNode DiagramNode;
typedef struct DiagramMemo DiagramMemo;

/* Once the budget has ended, results mean nothing. */
typedef struct {
  Arena *arena; /* for diagrams */
  Arena *sets;  /* for new sets; the owner may change it */
  VEC(DiagramNode) nodes;
  VEC(bool) single; /* of each node: it has just one member */
  DiagramMemo *memos;
  size_t memo_count;
  size_t memo_capacity;
} Families;

static inline Family family_of(const AddressSet *set) {
  return (Family){.only = set};
}

static inline bool family_is_none(Family family) {
  return family.only == NULL && family.diagram == 0;
}

/* True only of equal families. Equal ones may differ in form, but only until their first union. */
bool family_same(Family left, Family right);

Family family_subsets(Families *families, const AddressSet *set);
Family family_union(Families *families, Family left, Family right);
Family family_intersect(Families *families, Family left, Family right);
Family family_minus(Families *families, Family left, Family right);
/* The unions of two disjoint members, one from each. */
Family family_star(Families *families, Family left, Family right);
/* What is left of the members that include `part`, without it. Always a diagram. */
Family family_without(Families *families, Family family, const AddressSet *part);
/* What is left of `whole` without each member that it includes. */
Family family_remainders(Families *families, Family family, const AddressSet *whole);

bool family_has(const Families *families, Family family, const AddressSet *set);
/* Some member of a family that has one. */
const AddressSet *family_pick(Families *families, Family family);

#endif
