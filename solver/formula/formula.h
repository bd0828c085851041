/* Formulas of classical separation logic, and predicates.
 *
 * Constructors apply only laws that hold in every universe: units, flattening, sorting, double
 * negation and ground comparisons. `forall` is the negation of an `exists`. A binder keeps the
 * variables it was given, so one variable may be bound in several places and free in another. */
#ifndef SOLVER_FORMULA_FORMULA_H
#define SOLVER_FORMULA_FORMULA_H

#include "solver/formula/term.h"

typedef enum {
  FORMULA_TRUE,
  FORMULA_FALSE,
  FORMULA_EMP,
  FORMULA_EQUAL,     /* terms[0] = terms[1], of any one sort */
  FORMULA_AT_MOST,   /* terms[0] <= terms[1] */
  FORMULA_POINTS_TO, /* terms[0] is the address, and the fields follow */
  FORMULA_CALL,      /* terms are the arguments */
  FORMULA_NOT,
  FORMULA_AND,    /* two or more operands, in order of id */
  FORMULA_OR,     /* likewise */
  FORMULA_STAR,   /* likewise, but repeats stay: P * P does not mean P */
  FORMULA_WAND,   /* operands[0] -* operands[1] */
  FORMULA_EXISTS, /* terms are the bound variables, each free in operands[0] */
} FormulaKind;

/* What occurs in a formula. The bodies of called predicates are not looked into. */
typedef enum {
  HAS_HEAP = 1, /* emp, points-to, `*`, `-*` or a call */
  HAS_CALL = 2,
  HAS_WAND = 4,
  HAS_QUANTIFIER = 8,
  HAS_INTEGER = 16,
  HAS_UNINTERPRETED = 32, /* a term of any other sort */
} Feature;

typedef struct FormulaNode FormulaNode;
typedef const FormulaNode *Formula;

typedef struct {
  const Formula *items;
  size_t count;
} FormulaList;
typedef VEC(Formula) FormulaVec;

static inline FormulaList formula_list(const FormulaVec *vec) {
  return (FormulaList){vec->items, vec->count};
}

/* The least fixed point of its body. The body's free variables are all parameters: a constant
 * that it uses is passed as one more argument. The call graph fills in the last three fields. */
typedef struct {
  const char *name;
  uint32_t id;
  TermList parameters; /* distinct variables */
  Formula body;
  uint32_t component;     /* equal for predicates that call each other; 0 before analysis */
  bool recursive;         /* on a cycle of calls */
  bool reaches_recursion; /* recursive, or calls one that is */
} PredicateNode;
typedef const PredicateNode *Predicate;

struct FormulaNode {
  FormulaKind kind;
  uint32_t id;
  uint32_t height;
  uint32_t tree_size; /* nodes and terms met by a walk that ignores sharing; UINT32_MAX at most */
  unsigned features;  /* a union of Feature */
  TermList terms;
  FormulaList operands;
  CellKind cell;       /* of a points-to */
  Predicate predicate; /* of a call */
  TermList free;       /* the set of free variables */
};

/* A pure formula has one truth value on all heaps. */
static inline bool formula_is_pure(Formula formula) {
  return (formula->features & HAS_HEAP) == 0;
}

static inline bool formula_has_free(Formula formula, Term variable) {
  return term_set_contains(formula->free, variable);
}

/* Whether the operand stands in the opposite polarity: under a negation, or left of a wand. */
static inline bool formula_flips(Formula formula, size_t operand) {
  return formula->kind == FORMULA_NOT || (formula->kind == FORMULA_WAND && operand == 0);
}

Formula formula_true(void);
Formula formula_false(void);
Formula formula_emp(void);
Formula formula_equal(Store *store, Term left, Term right);
Formula formula_distinct(Store *store, Term left, Term right);
Formula formula_at_most(Store *store, Term left, Term right);
Formula formula_less(Store *store, Term left, Term right);
Formula formula_points_to(Store *store, CellKind kind, Term address, const Term *fields);
Formula formula_call(Store *store, Predicate predicate, const Term *arguments);
Formula formula_not(Store *store, Formula operand);
Formula formula_wand(Store *store, Formula extension, Formula result);
Formula formula_implies(Store *store, Formula premise, Formula conclusion);
Formula formula_exists(Store *store, TermList variables, Formula body);
Formula formula_forall(Store *store, TermList variables, Formula body);

/* Operands of the same connective are merged in, unless they are very wide. */
Formula formula_and(Store *store, FormulaList parts);
Formula formula_or(Store *store, FormulaList parts);
Formula formula_star(Store *store, FormulaList parts);
Formula formula_and2(Store *store, Formula left, Formula right);
Formula formula_or2(Store *store, Formula left, Formula right);
Formula formula_star2(Store *store, Formula left, Formula right);

/* A node of the same kind, cell and predicate, over other terms and operands (as many of each). */
Formula formula_rebuild(Store *store, Formula formula, const Term *terms, const Formula *operands);

/* The negation of an `&` or a `\/`, by De Morgan's laws. */
Formula formula_de_morgan(Store *store, Formula junction);

/* The term that an equation makes of one of its variables, or NULL. */
Term formula_solve(Store *store, Formula equation, Term variable);

/* The operands of a formula of the given connective, or else the formula alone. */
static inline FormulaList formula_parts(const Formula *formula, FormulaKind connective) {
  return (*formula)->kind == connective ? (*formula)->operands : (FormulaList){formula, 1};
}

/* A new predicate on each call. The caller sets its body. */
PredicateNode *predicate_new(Store *store, const char *name, TermList parameters);

#endif
