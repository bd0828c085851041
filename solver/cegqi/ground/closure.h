/* A formula with a symbol for each free variable: substitution without building a formula. */
#ifndef SOLVER_CEGQI_GROUND_CLOSURE_H
#define SOLVER_CEGQI_GROUND_CLOSURE_H

#include "solver/cegqi/ground/region.h"
#include "solver/cegqi/ground/shape.h"

typedef struct {
  Shape *shape;
  Symbol **arguments; /* in the order of the formula's free variables; NULL for an unbound one */
} Closure;

static inline FormulaKind closure_kind(Closure closure) {
  return closure.shape->formula->kind;
}

static inline TermList closure_variables(Closure closure) {
  return closure.shape->formula->free;
}

Closure closure_copy(Arena *arena, Closure closure);
/* Another formula over the same variables; any others are unbound. */
Closure closure_narrow(Arena *arena, Closure closure, Shape *part);
/* An operand, or a call's body. The variables that an `exists` binds come out unbound. */
Closure closure_operand(Theory *theory, Arena *arena, Closure closure, size_t index);
/* Binds each unbound variable to a new constant. */
void closure_skolemise(Theory *theory, Closure closure);

/* A term of the formula; NULL if it needs an unbound variable. */
Symbol *closure_symbol(Theory *theory, Closure closure, Term term);
/* The same for an integer term, without making a symbol for it. */
Term closure_integer(Store *store, Closure closure, Term term);
/* The formula over its arguments' terms, which they all have. */
Formula closure_formula(Store *store, Arena *arena, Closure closure);
/* The cell of a points-to. */
const Content *closure_content(Theory *theory, RegionPool *pool, Closure closure);
/* The cells of a formula for which shape_is_fixed; as many as it has atoms. */
const Content **closure_contents(Theory *theory, RegionPool *pool, Closure closure);

/* The value in a table under the closure and one more pointer. It is added, zeroed, if absent. */
void *closure_entry(Table *table, Arena *arena, Closure closure, const void *other, size_t size);

/* The addresses of the formula's points-to atoms, where they need no bound variable. */
SymbolList closure_addresses(Theory *theory, Arena *arena, Closure closure);
/* All of one sort that the formula can name or see on the region: nil, its arguments and numbers,
 * the terms of the cells, and the landmarks. */
SymbolList closure_locals(Theory *theory, Arena *arena, Closure closure, const Region *region,
                          Sort sort);

#endif
