/* One claim, from text, with all that an engine needs to work on it. */
#ifndef TESTS_SUPPORT_POSED_H
#define TESTS_SUPPORT_POSED_H

#include "tests/support/problem.h"

typedef struct {
  Budget budget;
  Arena arena;
  Problem problem;
  Context context;
} Posed;

/* Poses the last claim of the text, which is put together from the two strings. */
void posed_open(Posed *posed, const char *definitions, const char *claim);
void posed_close(Posed *posed);

/* Does the evaluator accept the model as a countermodel? */
bool posed_is_refuted_by(Posed *posed, const Model *model);

/* Fails the case unless the evaluator accepts a model, or no other means finds one against a proof.
 */
void posed_judge(Posed *posed, Case *test, Solution solution);

#endif
