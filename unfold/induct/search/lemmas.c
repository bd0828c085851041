/* Where the prover's lemmas come from, besides its own guesses, and where they are kept. */
#include "unfold/induct/search/prover.h"

void prover_add_lemma(Prover *prover, Theorem *theorem) {
  Arena *arena = &prover->theory.arena;
  if (!theorem_is_fold(theorem) || theorem->lemma != NULL)
    VEC_PUSH(arena, &prover->rewrites, theorem);
  if (!theorem_is_fold(theorem))
    return;
  if (theorem->lemma == NULL && theorem->left.atoms.count == 2 &&
      body_count(&theorem->left, SYMBOL_CALL) == 2)
    VEC_PUSH(arena, &prover->joins, theorem);
  /* Those with fewer premises are tried first. */
  TheoremVec *folds = &theorem->right.items[0].atoms.items[0].symbol->folds;
  VEC_PUSH(arena, folds, theorem);
  for (size_t i = folds->count - 1;
       i > 0 && folds->items[i - 1]->left.atoms.count > theorem->left.atoms.count; i--) {
    folds->items[i] = folds->items[i - 1];
    folds->items[i - 1] = theorem;
  }
}

/* `opaque` is the symbol that the lemma explains, or NULL. */
static bool accept(Prover *prover, const Lemma *lemma, const Symbol *opaque) {
  Theory *theory = &prover->theory;
  const SequentList *sequents = lemma_carries_over(&theory->context, lemma)
                                    ? reader_sequents(&theory->reader, lemma->entailment)
                                    : NULL;
  if (budget_exhausted(theory->context.budget))
    return false;
  for (size_t i = 0; sequents != NULL && i < sequents->count; i++) {
    Theorem *theorem = theorem_import(theory, &sequents->items[i]);
    theorem->lemma = lemma;
    if (opaque != NULL && theorem_is_reflexive(theorem))
      continue;
    for (size_t j = 0; j < theorem->left.atoms.count; j++)
      if (theorem->left.atoms.items[j].symbol == opaque)
        theorem->anchor = (int)j;
    if (opaque != NULL)
      VEC_PUSH(&theory->arena, &prover->meanings, theorem);
    prover_add_lemma(prover, theorem);
  }
  return true;
}

bool prover_accept(Prover *prover, const Lemma *lemma) {
  return accept(prover, lemma, NULL);
}

/* Read as sequents, `W |= A -* B` is `W * A |= B`, and `W |= A & B` gives each of the two. */
static bool explain(Prover *prover, const Symbol *symbol) {
  Theory *theory = &prover->theory;
  Predicate predicate = symbol->predicate;
  const Lemma definition = {
      "",
      {formula_call(theory->context.store, predicate, predicate->parameters.items),
       predicate->body},
      theory->context.domain};
  return accept(prover, arena_copy(&theory->arena, &definition, 1, sizeof definition), symbol);
}

bool prover_load(Prover *prover) {
  Theory *theory = &prover->theory;
  for (; prover->explained < theory->symbols.count; prover->explained++) {
    const Symbol *symbol = theory->symbols.items[prover->explained];
    if (!theory_load(theory) || (symbol->compound && !explain(prover, symbol)))
      return false;
  }
  return theory_summarise(theory);
}
