/* What can be asked of the chosen claims without deciding them. */
#ifndef FRONTEND_RUN_INSPECT_H
#define FRONTEND_RUN_INSPECT_H

#include "frontend/run/input.h"
#include "frontend/run/trial.h"

/* --list */
void inspect_list(FILE *stream, const Options *options, InputList inputs);

/* --emit. False if it complained instead. */
bool inspect_emit(FILE *stream, Bench *bench, InputList inputs);

#endif
