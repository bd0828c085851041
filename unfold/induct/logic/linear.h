/* Quick, incomplete linear arithmetic for the search: Gaussian and Fourier-Motzkin elimination on
 * machine integers. The checker asks the exact solver instead, so a slip here costs only a proof.
 */
#ifndef UNFOLD_INDUCT_LOGIC_LINEAR_H
#define UNFOLD_INDUCT_LOGIC_LINEAR_H

#include "solver/base/vec.h"

/* A variable of the search. Number 0 is nil, of every sort. */
typedef uint32_t Var;
enum { NIL = 0 };
typedef VEC(Var) VarVec;

typedef __int128 Number __attribute__((aligned(8)));
enum { CONSTANT_BITS = 96, COEFFICIENT_BITS = 24 };

typedef enum { RELATION_ZERO, RELATION_NONNEGATIVE, RELATION_NONZERO } Relation;

typedef struct {
  Var var;
  int64_t coefficient;
} Summand;

/* About constant + summands. The summands are in order of variable, and have no common factor. */
typedef struct {
  Relation relation;
  Number constant;
  size_t count;
  const Summand *summands;
} Constraint;
typedef VEC(Constraint) ConstraintVec;

/* Where a step weakens its constraints (they grow too large, or the integers have no exact
 * projection) it sets `weakened`. */
typedef struct {
  Arena *arena;
  bool weakened;
} Linear;

typedef struct {
  Var var;
  Constraint equation; /* the variable's coefficient is 1 or -1 */
} Pivot;

/* A conjunction whose equations are solved: no pivot occurs in a later pivot's, or in the rest. */
typedef struct {
  VEC(Pivot) pivots;
  ConstraintVec rest;
} System;

/* The summands may come in any order, and repeat. */
Constraint constraint_make(Linear *linear, Relation relation, Number constant,
                           const Summand *summands, size_t count);
/* first - second + constant */
Constraint constraint_between(Linear *linear, Relation relation, Var first, Var second,
                              Number constant);
Constraint constraint_rename(Linear *linear, Constraint constraint, const Var *map);
Constraint constraint_negate(Linear *linear, Constraint constraint);
/* sign * its expression + shift >= 0 */
Constraint constraint_bound(Linear *linear, Constraint constraint, int64_t sign, Number shift);
int64_t constraint_coefficient(Constraint constraint, Var var);

/* Eliminates the variables that are not kept; NULL keeps none. False if it finds no solution. */
bool linear_project(Linear *linear, ConstraintVec *constraints, const bool *kept);

/* A copy that may be added to. */
System system_fork(const System *system);
void system_add(Linear *linear, System *system, Constraint constraint);
Constraint system_rewrite(Linear *linear, const System *system, Constraint constraint);
/* Rids the pivots' equations of later pivots too. */
void system_reduce(Linear *linear, System *system);
void system_list(Linear *linear, const System *system, ConstraintVec *constraints);
/* False only if the system and the extra constraints have no common solution. */
bool system_admits(Linear *linear, const System *system, const Constraint *extra, size_t count);
bool system_entails(Linear *linear, const System *system, Constraint constraint);

#endif
