/* What enumeration cannot settle becomes a problem of its own, over the candidate's values. Its
 * model is the witness, and is translated back into the candidate's symbols. */
#ifndef SOLVER_CEGQI_REFINE_DELEGATE_H
#define SOLVER_CEGQI_REFINE_DELEGATE_H

#include "solver/cegqi/refine/search.h"

/* Values for the body's unbound variables. */
void delegate_binding(Search *search, Closure body, const Region *heap, Finding *finding);
void delegate_split(Search *search, Closure star, const Region *heap, Finding *finding);
void delegate_extension(Search *search, Closure wand, const Region *heap, Finding *finding);

#endif
