/* A claim's ∃∀ formula as an SMT-LIB script. */
#ifndef FRONTEND_SMT_EMIT_H
#define FRONTEND_SMT_EMIT_H

#include "frontend/claim.h"

#include <stdio.h>

/* The script is unsat exactly when the claim holds to settings->depth. `store` is a fork whose
 * arena charges `budget`. Returns NULL, or the reason why nothing was written. */
const char *emit_smtlib(FILE *stream, Store *store, Budget *budget, const Claim *claim,
                        const Settings *settings);

#endif
