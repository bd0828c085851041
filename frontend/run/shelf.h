/* Which earlier lemmas of a library serve a claim's proof.
 *
 * The choice depends only on the verdicts of earlier claims, so it is the same under --only, where
 * a lemma that is not reported is proved on demand, and under -j. There a claim does not wait for
 * an earlier one that is still at work: it guesses that no proof will come, which is sound, and
 * the runner repeats the claim if the guess turns out wrong. */
#ifndef FRONTEND_RUN_SHELF_H
#define FRONTEND_RUN_SHELF_H

#include "frontend/run/input.h"
#include "frontend/run/trial.h"

typedef struct Shelf Shelf;

enum { LOAN_LIMIT = 32 };

/* The lemmas that one claim was given. */
typedef struct {
  Shelf *shelf;
  size_t borrower; /* index in the library */
  Trial *trial;
  bool may_guess;
  bool guessed;
  size_t lemmas[LOAN_LIMIT];
  size_t count;
} Loan;

Shelf *shelf_new(Arena *arena, const Input *input);
void shelf_free(Shelf *shelf);

/* For Settings.lemmas. The caller fills in the loan's first four fields. */
LemmaSource shelf_source(Loan *loan);

/* Records a reported claim's verdict. The runner settles every claim that it starts, in order. */
void shelf_record(Shelf *shelf, size_t claim, Verdict verdict, bool settled);

/* Once all earlier claims are settled: would the claim have been given the same lemmas? */
bool shelf_confirms(const Loan *loan, Bench *bench);

#endif
