/* Exact Presburger arithmetic. The formulas here are pure and speak of integers alone; they may
 * have any Boolean structure and quantifiers. The integers' nil is one more unknown. */
#ifndef SOLVER_ARITH_ARITH_H
#define SOLVER_ARITH_ARITH_H

#include "solver/context.h"

/* Costs next to nothing until first used. It keeps no term or formula between calls, so forks of
 * a store may share it. */
Arith *arith_new(Budget *budget);
void arith_free(Arith *arith);

/* Is the conjunction satisfiable? If so, and `values` is not NULL, binds every unknown of the facts
 * there, to numerals of the context's store that are small where they can be. */
Answer arith_check(const Context *context, FormulaList facts, Model *values);

/* For unsatisfiable facts: sets needed[i] for a small subset that is unsatisfiable too. */
void arith_core(const Context *context, FormulaList facts, bool *needed);

/* Does every solution of the facts satisfy the goal? */
Truth arith_entails(const Context *context, FormulaList facts, Formula goal);

/* An equivalent of `exists variables. formula` as a disjunction of conjunctions of comparisons and
 * divisibilities (`exists q. t = k q`). NULL if the budget ends. */
Formula arith_project(const Context *context, TermList variables, Formula formula);

/* One such conjunction that `exists variables. formula` implies, and a tight one: its affine hull
 * with strides, and its convex hull. NULL if the budget ends. */
Formula arith_hull(const Context *context, TermList variables, Formula formula);

#endif
