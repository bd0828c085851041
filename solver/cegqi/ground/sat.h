/* CaDiCaL under a budget, with shared gates and a candidate assignment that outlives new clauses.
 */
#ifndef SOLVER_CEGQI_GROUND_SAT_H
#define SOLVER_CEGQI_GROUND_SAT_H

#include "solver/context.h"

typedef int Literal;
typedef VEC(Literal) LiteralVec;
enum { LITERAL_TRUE = 1, LITERAL_FALSE = -1 };

typedef struct {
  struct CCaDiCaL *cadical;
  Arena *arena;
  Budget *budget;
  VEC(bool) values;      /* by variable */
  size_t assigned_count; /* the variables below this took their values from CaDiCaL */
  Table gates;
  Table lemmas;
  LiteralVec buffer;
  size_t charged;
} Sat;

/* It must not move afterwards. */
void sat_init(Sat *sat, Arena *arena, Budget *budget);
void sat_free(Sat *sat);

/* A new variable, which has the given value until the next solution. */
Literal sat_variable(Sat *sat, bool value);

void sat_clause(Sat *sat, const Literal *literals, size_t count);
#define SAT_CLAUSE(sat, ...)                                                                       \
  sat_clause(sat, (const Literal[]){__VA_ARGS__},                                                  \
             sizeof((const Literal[]){__VA_ARGS__}) / sizeof(Literal))

/* Adds the clause unless it came this way before. True if it is new. */
bool sat_lemma(Sat *sat, const Literal *literals, size_t count);
void sat_at_most_one(Sat *sat, const Literal *literals, size_t count);

/* A literal equivalent to the conjunction or disjunction. */
Literal sat_and(Sat *sat, const Literal *literals, size_t count);
Literal sat_or(Sat *sat, const Literal *literals, size_t count);
Literal sat_and2(Sat *sat, Literal left, Literal right);

/* Unknown if the budget ends. */
Answer sat_solve(Sat *sat, const Literal *assumptions, size_t count);
/* After unsat: did the refutation use this assumption? */
bool sat_failed(const Sat *sat, Literal assumption);

static inline size_t literal_variable(Literal literal) {
  return (size_t)(literal < 0 ? -literal : literal);
}

static inline bool sat_value(const Sat *sat, Literal literal) {
  return sat->values.items[literal_variable(literal)] == (literal > 0);
}

/* Is the literal older than the last solution? */
static inline bool sat_assigned(const Sat *sat, Literal literal) {
  return literal_variable(literal) < sat->assigned_count;
}

#endif
