/* Terms and formulas in the .sl notation, for proofs, traces and explanations. */
#ifndef SOLVER_FORMULA_RENDER_H
#define SOLVER_FORMULA_RENDER_H

#include "solver/base/text.h"
#include "solver/formula/formula.h"

/* Gives different variables of one name different spellings, first come first served. */
typedef struct {
  Arena *arena;
  Table spellings;
  Table uses;
} Namer;

Namer namer_make(Arena *arena);
const char *namer_spell(Namer *namer, Term variable);

/* The result lives in the namer's arena. A very long formula is cut short with "...". */
const char *render_term(Namer *namer, Term term);
const char *render_formula(Namer *namer, Formula formula);

#endif
