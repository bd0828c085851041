/* A positive formula and its predicates as rules: each a symbolic heap over numbered slots. The
 * search and the checker both start from this reading of the formulas.
 *
 * A disjunction inside a case becomes a relation of its own, so the rules stay linear in size. A
 * pure formula may take any heap; for satisfiability the empty one serves as well as any. */
#ifndef UNFOLD_SUMMARY_RULES_H
#define UNFOLD_SUMMARY_RULES_H

#include "solver/context.h"

/* Slot 0 is nil, of every sort. The parameters come next, and then the existentials. */
typedef uint32_t Slot;
enum { SLOT_NIL = 0, MOST_PARAMETERS = 16000 };

typedef struct Relation Relation;

typedef struct {
  const Relation *relation;
  const Slot *arguments;
} Premise;

typedef struct {
  Slot first;
  Slot second;
  bool equal;
} SlotFact;

typedef struct {
  CellKind kind;
  const Slot *slots; /* the address, and then the fields */
} RuleCell;

/* What a use of the rule adds to a derivation (solver/eval/derivation.h), in order. */
typedef enum { MOVE_NUMBER, MOVE_WITNESS, MOVE_CELL, MOVE_PREMISE } MoveKind;
typedef struct {
  MoveKind kind;
  uint32_t index;
} Move;

typedef struct {
  uint32_t id;
  const Relation *head;
  TermVec variables; /* by slot; NULL for nil */
  VEC(SlotFact) facts;
  VEC(RuleCell) cells;
  VEC(Premise) premises; /* in the order in which to join them */
  FormulaVec arithmetic; /* over the slots' variables */
  VEC(Move) moves;
} Rule;

struct Relation {
  uint32_t id;
  Predicate predicate; /* NULL for the query and for an inner disjunction */
  Formula formula;
  bool negated;
  bool reaches_recursion;
  TermList parameters;
  VEC(const Rule *) rules;
};

/* The query is relation 0. It has no parameters and one rule, whose first slots are the formula's
 * free variables. */
typedef struct {
  VEC(Relation *) relations;
  size_t rule_count;
  bool integer_addresses; /* then equations between integer variables are slot facts as well */
  bool has_arithmetic;
} RuleSet;

/* False if the formula is outside the fragment, or the budget ends. */
bool rules_read(const Context *context, Arena *arena, Formula formula, RuleSet *rules);

#endif
