/* Instances in words, for the trace. */
#ifndef SOLVER_CEGQI_REFINE_NARRATE_H
#define SOLVER_CEGQI_REFINE_NARRATE_H

#include "solver/cegqi/encode/problem.h"
#include "solver/formula/render.h"

/* Does nothing when nobody listens. */
typedef struct {
  Problem *problem;
  Trace trace;
  Namer namer;
  Table terms; /* symbol to a variable that displays it */
} Narrator;

Narrator narrator_make(Problem *problem, Trace trace);

void narrate_binding(Narrator *narrator, Closure exists, Closure body);
void narrate_split(Narrator *narrator, Closure star, const Region *const *parts);
void narrate_extension(Narrator *narrator, Closure wand, const Region *extension);
/* For a choice whose one instance is the cells that it names. */
void narrate_footprint(Narrator *narrator, Closure closure);

#endif
