/* Holds the engines' answers about one problem against brute force, and against each other: every
 * model that one of them finds joins those that brute force tries. */
#ifndef TESTS_SUPPORT_ORACLE_H
#define TESTS_SUPPORT_ORACLE_H

#include "tests/support/generate.h"
#include "unfold/decide.h"

enum { ORACLE_DEPTHS = 6, ORACLE_EVERY_DEPTH = ORACLE_DEPTHS };

typedef struct {
  Case *test;
  const Problem *problem;
  size_t effort;    /* how many structures brute force tries */
  LemmaList lemmas; /* true ones, offered to induction */
  VEC(const Model *) models;
  /* Who says that there is no countermodel of each depth, or of any; NULL if nobody does. */
  const char *holds[2][ORACLE_DEPTHS + 1]; /* by RhsDepth */
  bool refuted;
} Oracle;

/* Most random claims hold for want of models or fail on the empty heap. This draws a few, and
 * keeps the first that does neither. It must make the case's first choice. The fixture is the
 * Flavour, and its sorts are now and then finite. */
Problem oracle_draw(Case *test, Problem (*generate)(Case *, Flavour), uint32_t percent_finite);

/* Describes the problem. */
Oracle oracle_make(Case *test, const Problem *problem, size_t effort);

/* Each runs one engine, checks its models and notes its claims. */
Verdict oracle_ask_decide(Oracle *oracle, Engine engine, RhsDepth rhs_depth, int depth);
/* As an SMT-LIB query would: is left & !right satisfiable? */
Verdict oracle_ask_query(Oracle *oracle, int depth);
void oracle_ask_matcher(Oracle *oracle, int depth);
/* Induction and the decision procedures, each alone, so that no countermodel can come first and
 * hide a false proof. True if one of them proves it. */
bool oracle_ask_provers(Oracle *oracle);

/* Who made a claim that has a countermodel, or NULL. The details go to `*fault`. */
const char *oracle_audit(Oracle *oracle, const char **fault);
/* Fails the case if there is such a claim. */
void oracle_check_claims(Oracle *oracle);

#endif
