/* The constants of the ground problem, and equality and arithmetic over them. Atoms are SAT
 * variables; the laws that a candidate assignment breaks are added as it breaks them. */
#ifndef SOLVER_CEGQI_GROUND_THEORY_H
#define SOLVER_CEGQI_GROUND_THEORY_H

#include "solver/cegqi/ground/sat.h"

typedef struct Symbol Symbol;
struct Symbol {
  uint32_t id;
  uint32_t mark; /* see theory_new_mark */
  Sort sort;
  const char *name;
  Term term;     /* every integer has one; a location has one if it came from a formula */
  bool rigid;    /* two rigid symbols are never equal */
  bool stand_in; /* for "some other value" during a search; in no atom and in no universe */
  Symbol *value; /* in the candidate: a numeral, or the oldest of the equal symbols */
  Symbol *link;  /* a true equality leads here, one step nearer to the oldest */
  uint32_t distance;
  uint32_t first_edge;
};

typedef struct {
  Symbol *const *items;
  size_t count;
} SymbolList;
typedef VEC(Symbol *) SymbolVec;

static inline SymbolList symbol_list(const SymbolVec *vec) {
  return (SymbolList){vec->items, vec->count};
}

typedef struct {
  Literal literal;
  Symbol *left;
  Symbol *right;
} Equality;

typedef struct {
  Literal literal;
  Formula formula;
} IntegerAtom;

typedef struct {
  const Context *context;
  Arena *arena;
  Sat *sat;
  SymbolVec symbols;
  SymbolVec landmarks; /* every formula can tell these from other values, named in it or not */
  size_t valued_count; /* the symbols that the candidate knows */
  Table by_term;
  Table by_pair;
  Table by_formula;
  Table quotients;
  VEC(Equality) equalities;
  VEC(IntegerAtom) integer_atoms; /* the equalities of integers too */
  bool has_arithmetic;            /* some atom says more than that two names are equal */
  Model *integers;                /* the candidate's value of each integer unknown */
  uint32_t broken_count;          /* candidates in a row that broke transitivity */
  size_t closed_count;            /* the equalities whose triangles have their clauses */
  long next_number;
  uint32_t taken_mark; /* counts the candidates */
  Table taken;         /* numeral to the last candidate that used it */
  uint32_t mark;
} Theory;

void theory_init(Theory *theory, const Context *context, Arena *arena, Sat *sat);

/* A new constant. Until the next candidate, its value is its own. */
Symbol *theory_constant(Theory *theory, Sort sort, const char *name);
/* The same, but with the value of another symbol. */
Symbol *theory_constant_like(Theory *theory, const Symbol *model, const char *name);
/* The one symbol of a term. The unknowns of a sum must have symbols already. */
Symbol *theory_symbol(Theory *theory, Term term);
Symbol *theory_nil(Theory *theory, Sort sort);
/* A term for the dividend over a positive numeral, rounded down. The dividend's unknowns must have
 * symbols already. */
Term theory_quotient(Theory *theory, Term dividend, Term divisor);

/* A number that no symbol's mark holds. */
static inline uint32_t theory_new_mark(Theory *theory) {
  return ++theory->mark;
}

Literal theory_equal(Theory *theory, Symbol *left, Symbol *right);
/* A pure formula over the terms of integer symbols. */
Literal theory_integer_atom(Theory *theory, Formula formula);
/* Its truth in the candidate. */
Truth theory_evaluate(Theory *theory, Formula formula);

/* Does the assignment respect equality and arithmetic? If yes, each symbol has its value. If no,
 * there are new clauses that exclude it. */
Truth theory_check(Theory *theory, Arena *scratch);

/* The atom for two symbols of one value, after clauses that derive it from the true equalities. */
Literal theory_explain(Theory *theory, Symbol *left, Symbol *right);

#endif
