/* Random problems. They favour what breaks provers: aliasing, nil, repeated arguments, shadowed
 * variables, rules that allocate nothing, pure operands of `*` and several kinds of cell. */
#ifndef TESTS_SUPPORT_GENERATE_H
#define TESTS_SUPPORT_GENERATE_H

#include "tests/support/problem.h"

typedef struct {
  bool integers; /* with arithmetic */
  bool finite;   /* the uninterpreted sorts may be finite */
  /* Quantifiers alternate, and stand under wands; so may recursive calls. Without this, a formula
   * is an `exists forall` one but for a rare quantifier that stays in its place. */
  bool undecidable;
} Flavour;

/* Any nesting of the connectives; predicates only if undecidable. */
Problem generate_formulas(Case *test, Flavour flavour);

/* Recursive definitions, and a claim between symbolic heaps that is often true. */
Problem generate_definitions(Case *test, Flavour flavour);

/* Such a claim as SMT-LIB benchmarks state it: unfolded in place, with its quantifiers in front,
 * and often with one fault deep inside. */
Problem generate_flat(Case *test, Flavour flavour);

/* Acyclic list segments and cells, and on the right often the same paths in other pieces. */
Problem generate_segments(Case *test);

/* A few cells, and on the right the same after rewritings that are sound or nearly so. */
Problem generate_consequence(Case *test, Flavour flavour);

/* The problem with such rewritings of its sides. */
Problem generate_rewritten(Case *test, Problem problem);

/* The problem with one small change, to the claim or to a definition as one side sees it. */
Problem generate_mutant(Case *test, Problem problem);

#endif
