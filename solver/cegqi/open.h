/* Existential variables as constants, so that the heap has a slot for each address among them. */
#ifndef SOLVER_CEGQI_OPEN_H
#define SOLVER_CEGQI_OPEN_H

#include "solver/cegqi/ground/shape.h"

/* The formula with a new free variable for each existential one that lies within no universal
 * choice, as far as a limited effort reaches. It has a model just when the formula has, and each
 * of its models is one of the formula. */
Formula open_existentials(Shapes *shapes, Formula formula);

#endif
