/* What the checker's files share. */
#ifndef UNFOLD_INDUCT_CHECK_CHECKER_H
#define UNFOLD_INDUCT_CHECK_CHECKER_H

#include "unfold/induct/check/aliasing.h"

/* How the instance of a theorem that is used compares with that of the theorem that uses it. The
 * measure is the heap's size, and then the multiset of the ranks of the measured calls. */
typedef enum {
  DESCENT_ABSENT,  /* the heap may grow */
  DESCENT_UNKNOWN, /* the heap is no larger */
  DESCENT_NONE,    /* and neither are the ranks */
  DESCENT_RANK,    /* and the ranks are smaller */
  DESCENT_HEAP,    /* the heap is smaller */
} Descent;

typedef struct {
  size_t user;
  size_t used;
  Descent descent;
} Use;

typedef struct {
  Reader *reader;
  const Context *context;
  const Certificate *certificate;
  Observer observer;
  Arena arena;
  Table invariants; /* predicate to Invariant */
  VEC(Use) uses;
  size_t current; /* the theorem under replay */
  const char *fault;
} Checker;

/* The left side at one point of a proof. */
typedef struct {
  TermVec scope;
  FormulaVec facts;
  FormulaVec atoms;
  VEC(bool) ranked; /* the atom comes from a measured one by unfolding alone */
  bool descended;   /* such an atom was unfolded */
  TermList outside;
  Aliasing *aliasing; /* set by premise_settle */
} Premise;

/* Records the first fault. Returns the condition. */
static inline bool require(Checker *checker, bool condition, const char *fault) {
  if (!condition && checker->fault == NULL)
    checker->fault = fault;
  return condition;
}

/* premise.c */
/* A copy without the marked atoms; `dropped` may be NULL. */
Premise premise_copy(Checker *checker, const Premise *premise, const bool *dropped);
/* Brings variables into scope. They must be new to it. */
bool premise_declare(Checker *checker, Premise *premise, TermList variables);
bool premise_covers(const Premise *premise, TermList variables);
void premise_assume(Checker *checker, Premise *premise, Shape shape, bool ranked);
void premise_settle(Checker *checker, Premise *premise);
bool premise_is_absurd(Checker *checker, const Premise *premise);
/* Do some values of the chosen integers make all the facts true? */
bool premise_entails(Checker *checker, const Premise *premise, TermList chosen, FormulaList facts);
/* The shape's body, with values for its outer and its bound variables. False if they do not fit. */
bool shape_instantiate(Checker *checker, Shape *shape, TermList outer, const Term *outer_values,
                       TermList values);

/* invariants.c */
bool check_invariants(Checker *checker);

/* replay.c */
bool check_proof(Checker *checker, const Proved *theorem);

#endif
