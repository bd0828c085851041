/* Follows a plan by backtracking, and yields its sketches one at a time.
 *
 * A sketch's cost counts its cells, its liberties (an aliasing, an extra cell, a fact of the right
 * side denied) and its unfoldings that go on without allocating. Finitely many sketches have each
 * cost, so no kind of recursion traps the search. */
#ifndef SOLVER_SAMPLE_BUILDER_H
#define SOLVER_SAMPLE_BUILDER_H

#include "solver/sample/growth.h"
#include "solver/sample/sketch.h"

typedef enum {
  ORDER_PLAIN,  /* every sketch without liberties, by rising cost */
  ORDER_VARIED, /* every sketch with some, by rising cost */
  ORDER_GROWN,  /* one sketch, of the size and style that builder_restart asks for */
} Order;

typedef enum { BUILD_READY, BUILD_PAUSED, BUILD_FINISHED } BuildStatus;

typedef struct Builder Builder;

/* It lives in the arena, but holds more memory until it is closed. */
Builder *builder_open(const Context *context, Arena *arena, const Blueprint *blueprint, Order order,
                      Random *random);
void builder_close(Builder *builder);

Sketch *builder_sketch(Builder *builder);
/* The values of the blueprint's variables. */
const Scope *builder_scope(const Builder *builder);

/* A hash of the choices that made the sketch. */
uint64_t builder_fingerprint(const Builder *builder);

/* From now on, sketches have at most this many cells. */
void builder_limit_cells(Builder *builder, uint32_t cells);

/* Pauses when the budget's count of steps reaches `until`. */
BuildStatus builder_next(Builder *builder, uint64_t until);

/* For ORDER_GROWN: starts again, aiming at `size` cells, and giving up beyond the cost `limit`. */
void builder_restart(Builder *builder, Style style, uint32_t size, uint32_t limit);
/* For ORDER_GROWN: takes a random liberty with the finished sketch. False if it found none. */
bool builder_vary(Builder *builder);

#endif
