/* Turns drafts into conjectures that small models bear out, and remembers both. */
#include "unfold/induct/guess/guess.h"

/* What a key stands for: a draft's outcome, and the conjecture with just that statement. */
typedef struct {
  bool settled;
  Conjecture *outcome;
  Conjecture own;
} Entry;

static Entry *entry_of(Prover *prover, const Theorem *theorem) {
  Key key = theorem_key(&prover->theory, theorem);
  size_t size = key.count * sizeof *key.items;
  Entry *entry = table_find(&prover->conjectures, key.items, size);
  return entry != NULL ? entry
                       : table_add(&prover->conjectures, &prover->theory.arena, key.items, size,
                                   sizeof *entry);
}

/* One whose models are all large is not worth an induction as it stands. */
bool seems_true(Prover *prover, const Theorem *theorem) {
  ArenaMark mark = arena_mark(&prover->theory.scratch);
  Trial trial = trial_of_claim(prover, state_initial(&prover->theory, theorem), theorem);
  bool holds = trial == TRIAL_PASSED || (trial == TRIAL_NO_MODELS && theorem->right.count == 0);
  arena_release(&prover->theory.scratch, mark);
  return holds;
}

/* Drops each item of the vector that the theorem seems true without. */
static void drop_needless(Prover *prover, const Theorem *theorem, void *items, size_t *count,
                          size_t size) {
  unsigned char *bytes = items;
  unsigned char held[sizeof(Pair)];
  for (size_t i = *count; i-- > 0;) {
    unsigned char *last = bytes + --*count * size;
    memcpy(held, bytes + i * size, size);
    memmove(bytes + i * size, last, size);
    if (!seems_true(prover, theorem)) {
      memcpy(last, held, size);
      ++*count;
    }
  }
}

static bool choose_conditions(Prover *prover, Theorem *draft) {
  PairVec distinct = draft->left.distinct;
  VarVec outside = draft->outside;
  draft->left.distinct.count = draft->outside.count = 0;
  if (draft->general && !relate_integers(prover, draft))
    return false;
  if (seems_true(prover, draft) ||
      (draft->general && relate_filled(prover, draft) && seems_true(prover, draft)))
    return true;
  draft->left.distinct = distinct;
  draft->outside = outside;
  if ((distinct.count + outside.count == 0 || !seems_true(prover, draft)) &&
      !(draft->general && link_integers(prover, draft)))
    return false;
  drop_needless(prover, draft, distinct.items, &draft->left.distinct.count, sizeof(Pair));
  drop_needless(prover, draft, outside.items, &draft->outside.count, sizeof(Var));
  return true;
}

Conjecture *conjecture_settle(Prover *prover, Theorem *draft) {
  Theory *theory = &prover->theory;
  Entry *entry = entry_of(prover, draft);
  if (entry->settled)
    return entry->outcome;
  bool holds = choose_conditions(prover, draft);
  if (budget_exhausted(theory->context.budget))
    return NULL;
  entry->settled = true;
  if (!holds)
    return NULL;
  entry->outcome = &entry_of(prover, draft)->own;
  if (entry->outcome->theorem == NULL)
    entry->outcome->theorem = theorem_copy(theory, &theory->arena, draft);
  return entry->outcome;
}

Conjecture *conjecture_as_it_is(Prover *prover, const Theorem *theorem) {
  Conjecture *conjecture = &entry_of(prover, theorem)->own;
  if (conjecture->theorem == NULL && seems_true(prover, theorem))
    conjecture->theorem = theorem_copy(&prover->theory, &prover->theory.arena, theorem);
  return conjecture->theorem == NULL ? NULL : conjecture;
}

/* A proof that relies on hypotheses is good only where it was found, so each attempt has a copy. */
Theorem *conjecture_prove(Prover *prover, Conjecture *conjecture, Effort effort, Drop entry) {
  Theory *theory = &prover->theory;
  if (conjecture->proved != NULL)
    return conjecture->proved;
  if (conjecture->theorem->statement == NULL)
    export_statement(theory, conjecture->theorem);
  Theorem *copy = arena_copy(&theory->arena, conjecture->theorem, 1, sizeof *copy);
  theory_enrol(theory, copy);
  conjecture->open = true;
  bool proved = prove(prover, copy, effort, entry);
  conjecture->open = false;
  if (proved && copy->unconditional)
    conjecture->proved = copy;
  if (!proved && prover->frames.count > 0 && !budget_exhausted(theory->context.budget)) {
    conjecture->failed_epoch = prover->epoch;
    conjecture->failed_nesting = effort.nesting;
  }
  return proved ? copy : NULL;
}
