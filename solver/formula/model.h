/* A concrete store and heap. Every term in a model is a value (term_is_value). */
#ifndef SOLVER_FORMULA_MODEL_H
#define SOLVER_FORMULA_MODEL_H

#include "solver/formula/term.h"

typedef struct {
  Term variable; /* or the integers' nil */
  Term value;
} Binding;

/* Cells lie at distinct addresses, none at nil; addresses of different sorts are distinct. */
typedef struct {
  CellKind kind;
  Term address;
  const Term *fields;
} Cell;

/* A sort with just `size` values: nil and @1 to @(size - 1). */
typedef struct {
  Sort sort;
  uint32_t size;
} Extent;

typedef struct Derivation Derivation;

typedef struct {
  Arena *arena;
  VEC(Binding) bindings;
  Table places; /* variable to its place among the bindings */
  VEC(Cell) cells;
  VEC(Extent) extents;          /* a sort that is not listed is infinite */
  const Derivation *derivation; /* may be NULL; see solver/eval/derivation.h */
} Model;

Model *model_new(Arena *arena);

/* A second binding of a variable replaces the first. */
void model_bind(Model *model, Term variable, Term value);
/* The fields are copied. */
void model_add_cell(Model *model, CellKind kind, Term address, const Term *fields);

/* The term's value, or NULL if it needs a variable that the model leaves out. */
Term model_value(Store *store, const Model *model, Term term);
/* How many values the sort has, or 0 for infinitely many. */
uint32_t model_extent(const Model *model, Sort sort);

/* A copy in the store and its arena, without the derivation. It outlives the fork that the model
 * was built in, and so binds only the variables older than that fork: those that `store` knows. */
Model *model_copy(Store *store, const Model *model);

#endif
