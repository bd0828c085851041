/* A formula as a logic program. A relation is a disjunction of rules; a rule is a conjunction of
 * parts over numbered slots, of which the first are the relation's parameters and the rest are
 * constants and existentials. Each existential belongs to the innermost rule that can hold it, so
 * a prenex formula costs no more than a nested one. */
#ifndef SOLVER_EVAL_PROGRAM_H
#define SOLVER_EVAL_PROGRAM_H

#include "solver/eval/universe.h"

typedef struct Relation Relation;

typedef enum {
  PART_EQUAL,     /* slots[0] = slots[1] */
  PART_ZERO,      /* the weighted sum of the slots is 0 */
  PART_AT_MOST,   /* the weighted sum of the slots is at most 0 */
  PART_POINTS_TO, /* the address, then the fields; never negated */
  PART_CALL,
} PartKind;

typedef struct {
  mpz_srcptr factor; /* NULL for 1 */
  bool subtracted;
} Weight;

typedef struct {
  PartKind kind;
  bool negated;
  bool pure;
  size_t count;
  const uint32_t *slots;
  const Weight *weights;
  CellKind cell;
  const Relation *relation;
} Part;

typedef struct {
  Sort sort;
  uint32_t constant;  /* its place among the program's constants, or UNBOUND */
  uint32_t uses;      /* occurrences in the rule's parts */
  uint32_t dimension; /* its place among the rule's integer slots */
  Term sought;        /* the free variable that it stands for, if its value is wanted */
} Slot;

typedef enum {
  RULE_STAR,
  RULE_AND,
  /* Some extension of the heap satisfies parts[0], and with it the heap satisfies parts[1]. A wand
   * is the negation of such a rule. */
  RULE_EXTEND,
} RuleKind;

/* The kind says how the spatial parts combine; the pure ones just have to hold. */
typedef struct {
  RuleKind kind;
  bool slack; /* `* true` */
  size_t spatial_count;
  uint32_t dimensions;
  VEC(Slot) slots;
  VEC(Part) parts;
} Rule;

struct Relation {
  uint32_t id;
  TermList parameters;
  VEC(Rule) rules;
  bool is_predicate;
  bool recursive;
  bool has_wand;
  bool has_sought;
  bool shaped; /* points-to atoms seem to account for every cell of its models */
};

typedef struct {
  Sort sort;
  uint32_t location; /* 0 for nil, of the integers too */
  mpz_srcptr number; /* or NULL */
} Constant;

typedef struct {
  const Relation *main;
  VEC(Constant) constants;
  bool arithmetic;
  bool recursive_wands; /* a wand may lie on a cycle of calls */
  bool mentions_nil;    /* of the integers */
} Program;

static inline bool part_is_test(const Part *part) {
  return part->kind != PART_POINTS_TO && part->kind != PART_CALL;
}

static inline bool part_is_shaped(const Part *part) {
  return part->kind == PART_POINTS_TO ||
         (part->kind == PART_CALL && !part->negated && !part->pure && part->relation->shaped);
}

bool rule_is_shaped(const Rule *rule);

/* `sought` is a set of free variables to be read as existential; the others are the parameters of
 * `main`.  The result means nothing if the budget has ended. */
Program program_compile(Arena *arena, Formula formula, TermList sought);

#endif
