/* The moves that start on a new theorem. */
#include "unfold/induct/search/search.h"

enum { MOST_TESTED = 24, MOST_TRIED = 4 };

/* The attempts to prove one state by a conjecture. */
typedef struct {
  Search search;
  const State *state;
  Lead *lead;
  size_t tried;
} Cutting;

typedef struct {
  Search rest;
  Conjecture *conjecture;
  Theorem *stand_in; /* gets its index once there is a proof */
  Effort effort;
  bool attempted;
} Cut;

/* The conjecture is worth proving only if it settles the state. */
static bool finish_and_prove(void *listener, const State *const *states, const Step **steps,
                             size_t count, Drop drop) {
  Cut *cut = listener;
  if (cut->attempted || !search_each(&cut->rest, states, steps, count, drop))
    return false;
  cut->attempted = cut->conjecture->proved == NULL;
  const Theorem *proved = conjecture_prove(cut->rest.prover, cut->conjecture, cut->effort, drop);
  if (proved != NULL)
    cut->stand_in->index = proved->index;
  return proved != NULL;
}

/* A lemma that is smaller than the theorem, or its first generalisation, costs no nesting. */
static bool afford(const Cutting *cutting, const Conjecture *conjecture, Effort *effort) {
  const Theorem *lemma = conjecture->theorem;
  const Theorem *theorem = cutting->search.theorem;
  bool smaller =
      2 * theorem_weight(lemma) + !lemma->general < 2 * theorem_weight(theorem) + !theorem->general;
  if (!smaller && !wants_restating(lemma) && (!cutting->state->moved || effort->nesting-- == 0))
    return false;
  return conjecture->failed_epoch != cutting->search.prover->epoch ||
         conjecture->failed_nesting < effort->nesting;
}

/* A `partial` conjecture is about only a part of the state, so the search goes on after it. */
static const Step *cut_by(Cutting *cutting, Conjecture *conjecture, const Var *values,
                          bool partial) {
  Search search = cutting->search;
  if (conjecture == NULL || conjecture->open)
    return NULL;
  Theorem stand_in = *conjecture->theorem;
  Cut cut = {partial ? search : search_finishing(search), conjecture, &stand_in, search.effort,
             false};
  cut.rest.free_moves -= partial;
  if (conjecture->proved == NULL && !afford(cutting, conjecture, &cut.effort))
    return NULL;
  const Theorem *guide = partial || stand_in.right.count != 1 ? NULL : search.theorem;
  const Step *step = apply_theorems(
      search.prover, cutting->state,
      &(Application){&cut.stand_in, 1, guide, values, cutting->lead, finish_and_prove, &cut});
  cutting->tried += cut.attempted || partial;
  return step;
}

/* An independent part of it, or else all of it: with its integers generalised, or as it is. */
static const Step *cut_by_residue(Cutting *cutting, Theorem *draft) {
  Prover *prover = cutting->search.prover;
  Theorem *part = cutting->search.free_moves > 0 ? residue_part(&prover->theory, draft) : NULL;
  const Step *step =
      part == NULL ? NULL : cut_by(cutting, conjecture_settle(prover, part), part->sources, true);
  Theorem *forms[] = {residue_loosened(&prover->theory, draft),
                      residue_without_large_numbers(&prover->theory, draft), draft};
  for (size_t i = 0; step == NULL && i < sizeof forms / sizeof *forms; i++)
    if (forms[i] != NULL)
      step = cut_by(cutting, conjecture_settle(prover, forms[i]),
                    forms[i] == draft ? draft->sources : NULL, false);
  return step;
}

const Step *search_cut(Search search, const State *state, Lead *lead) {
  Cutting cutting = {search, state, lead, 0};
  TheoremVec drafts = residues_of(search.prover, state, search.theorem, lead);
  bool may_grow = state->moved && search.effort.nesting > 0;
  const Step *step = NULL;
  for (size_t i = 0; step == NULL && i < drafts.count && i < MOST_TESTED; i++)
    if (cutting.tried < MOST_TRIED &&
        (may_grow || theorem_weight(drafts.items[i]) <= theorem_weight(search.theorem)))
      step = cut_by_residue(&cutting, drafts.items[i]);
  if (step == NULL && state->moved && search.theorem->right.count != 1) {
    const Theorem *whole = residue_whole(search.prover, state, search.theorem);
    step = cut_by(&cutting, conjecture_as_it_is(search.prover, whole), whole->sources, false);
  }
  return step;
}

/* Proves a wand, a `forall` or a conjunction by taking it apart. A wand enlarges the heap, so no
 * hypothesis survives. */
const Step *search_restate(Search search) {
  Prover *prover = search.prover;
  Theory *theory = &prover->theory;
  const SequentList *sequents = reader_restate(&theory->reader, search.theorem->statement);
  if (sequents == NULL)
    return NULL;
  size_t *indexes = ARENA_NEW(&prover->steps, size_t, sequents->count);
  const Prover outer = *prover;
  prover->frames.items = NULL;
  prover->frames.count = prover->frames.capacity = 0;
  bool proved = true;
  for (size_t i = 0; proved && i < sequents->count; i++) {
    Theorem *part = theorem_import(theory, &sequents->items[i]);
    indexes[i] = part->index;
    proved = prover_load(prover) && !wants_restating(part) &&
             trial_of_claim(prover, state_initial(theory, part), part) != TRIAL_REFUTED &&
             prove(prover, part, search.effort, DROP_UNKNOWN);
  }
  prover->frames = outer.frames;
  if (!proved)
    return NULL;
  Step *step = record_step(prover, STEP_RESTATE, 0, NULL, 0);
  step->theorems = indexes;
  step->theorem_count = sequents->count;
  return step;
}
