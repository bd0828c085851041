/* The search's own picture of predicates and theorems: flat atoms over numbered variables. */
#ifndef UNFOLD_INDUCT_LOGIC_CLAUSE_H
#define UNFOLD_INDUCT_LOGIC_CLAUSE_H

#include "unfold/induct/check/certificate.h"
#include "unfold/induct/logic/linear.h"

typedef struct Symbol Symbol;
typedef struct Theorem Theorem;
typedef VEC(Symbol *) SymbolVec;
typedef VEC(Theorem *) TheoremVec;

typedef struct {
  Symbol *symbol;
  const Var *args;
} Atom;
typedef VEC(Atom) AtomVec;

/* Two locations. */
typedef struct {
  Var first;
  Var second;
} Pair;
typedef VEC(Pair) PairVec;

/* A symbolic heap. The variables below `first` come from outside: a rule's parameters, or the
 * variables of a theorem's left, from 1 up. Its own follow. */
typedef struct {
  Var first;
  TermVec own; /* for each own variable, one of the same sort and name */
  AtomVec atoms;
  PairVec equal;
  PairVec distinct;
  ConstraintVec constraints;
  bool partial; /* it has facts besides these, so it cannot be shown */
} Body;
typedef VEC(Body) BodyVec;

/* The search's form of a Profile, over parameters 1 to arity. */
typedef struct {
  bool possible;
  PairVec equal;
  PairVec distinct;
  VarVec allocated;
} Outline;

typedef enum { SYMBOL_CELL, SYMBOL_CALL, SYMBOL_OPAQUE, SYMBOL_TRUE } SymbolKind;

struct Symbol {
  SymbolKind kind;
  uint32_t id;
  CellKind cell;
  Predicate predicate;
  TermList parameters; /* a cell's are its address and its fields */
  bool recursive;
  bool compound; /* it stands for a wand, a negation or a conjunction of heaps */
  BodyVec rules;
  size_t ground_rule; /* following these ends */
  ConstraintVec always;
  Outline empty;
  Outline filled;
  TheoremVec folds; /* the lemmas that conclude just this symbol */
};

enum { ANY_ANCHOR = -1 };

struct Theorem {
  size_t index; /* in the theory, once it may be used */
  Body left;
  VarVec outside;
  BodyVec right;
  const Sequent *statement; /* with it, left.own holds the very variables of the statement */
  const Step *proof;
  int measured; /* see Proved */
  const Lemma *lemma;
  const Var *sources; /* of a draft: what its left's variables were where it was made */
  int anchor;         /* as a fold, this atom of its left must be found as it is */
  bool general;       /* its integers were generalised */
  bool unconditional; /* its proof relies on no hypothesis but its own */
};

/* All that outlives one attempt at a proof. */
typedef struct {
  Context context;
  Reader reader;
  Arena arena;
  Arena scratch;
  bool arithmetic; /* false if integers serve only as addresses, and so can pass for locations */
  Table symbol_of;
  SymbolVec symbols;
  size_t loaded;     /* symbols whose rules were read */
  size_t summarised; /* symbols whose outlines are final */
  TheoremVec theorems;
  Table variables;
} Theory;

static inline bool is_numeric(const Theory *theory, Term like) {
  return theory->arithmetic && like->sort->is_integer;
}

static inline size_t atom_arity(Atom atom) {
  return atom.symbol->parameters.count;
}

static inline size_t body_end(const Body *body) {
  return body->first + body->own.count;
}

static inline size_t body_count(const Body *body, SymbolKind kind) {
  size_t count = 0;
  for (size_t i = 0; i < body->atoms.count; i++)
    count += body->atoms.items[i].symbol->kind == kind;
  return count;
}

static inline bool vars_contain(const VarVec *vars, Var var) {
  for (size_t i = 0; i < vars->count; i++)
    if (vars->items[i] == var)
      return true;
  return false;
}

/* Does its conclusion say nothing of the heap? */
static inline bool body_is_pure(const Body *body) {
  return body->atoms.count == 1 && body->atoms.items[0].symbol->kind == SYMBOL_TRUE;
}

/* Can it stand in for a rule of the one atom that it concludes? */
static inline bool theorem_is_fold(const Theorem *theorem) {
  const Body *right = theorem->right.items;
  return theorem->right.count == 1 && right->own.count == 0 && right->atoms.count == 1 &&
         right->atoms.items[0].symbol->kind != SYMBOL_TRUE;
}

/* Does it conclude one call from one call of the same predicate? */
static inline bool theorem_is_reflexive(const Theorem *theorem) {
  return theorem->left.atoms.count == 1 && theorem->right.count == 1 &&
         theorem->right.items[0].atoms.count == 1 &&
         theorem->left.atoms.items[0].symbol == theorem->right.items[0].atoms.items[0].symbol;
}

/* import.c */
Theory theory_make(const Context *context, Entailment goal);
Theorem *theorem_import(Theory *theory, const Sequent *sequent);
/* Reads the rules of the symbols met so far, and of those they call. False if the budget ends. */
bool theory_load(Theory *theory);
void theory_enrol(Theory *theory, Theorem *theorem);

/* outline.c: infers what always holds of the loaded symbols. False if the budget ends. */
bool theory_summarise(Theory *theory);

/* export.c. `terms` gives each variable's term; that of nil is not looked at. */
Formula export_pair(Theory *theory, const Term *terms, Pair pair);
Formula export_constraint(Theory *theory, const Term *terms, Constraint constraint);
/* Gives the theorem a statement, over new variables. */
void export_statement(Theory *theory, Theorem *theorem);
/* The theorems that the roots need, renumbered, with every symbol's invariant. */
Certificate export_certificate(Theory *theory, const TheoremVec *roots);

#endif
