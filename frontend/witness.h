/* A model as the reports show it. Locations of all sorts share one numbering, in order of
 * appearance, and cells come in the order in which the variables reach them. */
#ifndef FRONTEND_WITNESS_H
#define FRONTEND_WITNESS_H

#include "unfold/explain.h"

typedef struct WitnessCell WitnessCell;

/* One for each value, so that equal values are equal pointers. */
typedef struct {
  size_t index;
  const char *text;  /* "nil", "@3", a numeral, "true" or "false" */
  const char *label; /* for a location, the first variable that holds it; else the text */
  bool is_literal;   /* a number or a Boolean */
  bool is_nil;
  const WitnessCell *cell;   /* at this address, or NULL */
  VEC(const char *) holders; /* the variables that hold it */
} WitnessValue;

typedef struct {
  const char *name;
  const WitnessValue *value;
} WitnessBinding;

struct WitnessCell {
  const WitnessValue *address;
  const char *kind; /* "" for a tuple */
  size_t width;
  const WitnessValue **fields;
  const char **field_names; /* NULL for a tuple */
  const char *text;         /* `x |-> node{next: y}`, in labels */
  bool blamed;              /* the explanation points at it */
};

/* All the values of a finite sort. */
typedef struct {
  const char *sort;
  VEC(const WitnessValue *) values;
} WitnessUniverse;

typedef struct {
  VEC(WitnessBinding) store;
  VEC(WitnessCell *) heap;
  VEC(WitnessUniverse) universes;
  VEC(const WitnessValue *) values; /* by index */
  const WitnessValue *integer_nil;  /* NULL unless integers are addresses */
  const char *explanation;          /* NULL if there is no simple one */
} Witness;

/* Shows the given variables, where the model binds them. The result is in `arena`; the store's own
 * arena takes the garbage. */
const Witness *witness_new(Arena *arena, Store *store, const Model *model, TermList variables,
                           const Explanation *explanation);

#endif
