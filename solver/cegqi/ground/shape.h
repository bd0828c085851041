/* What the solver knows of a formula before it sees a heap. Shapes form the same graph as their
 * formulas, except that a call has its predicate's miniscoped body as an operand. */
#ifndef SOLVER_CEGQI_GROUND_SHAPE_H
#define SOLVER_CEGQI_GROUND_SHAPE_H

#include "solver/context.h"

/* Counts saturate here. */
enum { COUNT_UNBOUNDED = 1 << 30 };

/* How much a formula says about the heap that satisfies it. */
typedef enum {
  GRIP_NONE,
  GRIP_PARTIAL,
  GRIP_DIRECTED, /* a points-to atom accounts for each cell */
} Grip;

/* Facts about a formula that is to hold, or about one that is to fail. */
typedef struct {
  Grip grip;
  uint32_t fewest_cells;
  uint32_t most_cells;
  uint32_t leaves;    /* the size of the encoding that builds its heap */
  uint32_t witnesses; /* existential variables */
  uint32_t pieces;    /* subheaps on which it needs universal formulas to hold; at least 1 */
  bool by_size;       /* every heap of a size within those limits will do */
  bool universal;     /* has a universal quantifier */
  bool buried;        /* has one under an existential `*` */
  bool guesses;       /* has an existential quantifier, or an existential choice above any */
  bool alternates;    /* guesses within the scope of a universal choice */
} Side;

typedef enum {
  USES_HEAP = 1,
  USES_WAND = 2,
  USES_QUANTIFIER = 4, /* other than within a Presburger atom */
  USES_LOCATION = 8,
  USES_ARITHMETIC = 16, /* a sum, a comparison or a Presburger atom */
  USES_INTEGER_NIL = 32,
} Usage;

typedef struct Shape Shape;
struct Shape {
  Formula formula;
  Shape **operands; /* of a `*`: points-to atoms, then directed ones, others, and pure ones */
  size_t operand_count;
  size_t pointer_count; /* the operands of a `*` that are points-to atoms */
  Shape *rest;          /* see shape_rest */
  unsigned uses;        /* a union of Usage */
  bool is_presburger;   /* a pure `exists` over integers alone, which is left to arithmetic */
  uint32_t measure;     /* it cannot tell this many cells that match no atom from more */
  uint32_t crowd;       /* without quantifiers: the same where sorts may be finite */
  uint32_t room;        /* likewise for unused addresses; 0 if no wand can need one */
  uint32_t atoms;       /* occurrences of points-to */
  uint32_t numbers;     /* occurrences of numerals and sums */
  Side sides[2];        /* by truth value */
};

typedef struct {
  const Context *context;
  Arena *arena;
  Table by_formula;
  Table by_predicate;
} Shapes;

/* NULL if the budget ends; a later call goes on from there. */
Shape *shape_of(Shapes *shapes, Formula formula);
/* A `*` without its points-to operands. */
Shape *shape_rest(Shapes *shapes, Shape *star);

static inline bool shape_is_pure(const Shape *shape) {
  return (shape->uses & USES_HEAP) == 0;
}

static inline bool shape_is_directed(const Shape *shape) {
  return shape->sides[true].grip == GRIP_DIRECTED;
}

/* Points-to atoms joined by `*`. */
static inline bool shape_is_fixed(const Shape *shape) {
  return shape->formula->kind == FORMULA_POINTS_TO ||
         (shape->formula->kind == FORMULA_STAR && shape->pointer_count == shape->operand_count);
}

/* Of conjuncts that must all have this truth value, the one that says most about the heap. */
size_t shape_leading_operand(const Shape *shape, bool truth);

static inline uint32_t count_clamp(uint64_t count) {
  return count < COUNT_UNBOUNDED ? (uint32_t)count : COUNT_UNBOUNDED;
}

static inline uint32_t count_add(uint32_t left, uint32_t right) {
  return count_clamp((uint64_t)left + right);
}

#endif
