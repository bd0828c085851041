/* Removes wands whose extensions cannot be listed, such as one whose cell holds any integer. The
 * cell is carried into the right side as terms, where quantifiers can reach it. */
#ifndef SOLVER_EVAL_ABSORB_H
#define SOLVER_EVAL_ABSORB_H

#include "solver/context.h"

/* A formula that is equivalent on the domain's structures. Wands within recursive predicates stay.
 * The result may be exponentially larger, and means nothing if the budget has ended. */
Formula absorb_wands(const Context *context, Formula formula);

#endif
