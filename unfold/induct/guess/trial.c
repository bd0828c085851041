/* Tests a claim on random small unfoldings of its left side. */
#include "unfold/induct/guess/guess.h"

enum { MOST_SAMPLES = 24, MOST_REPEATS = 4, MOST_UNFOLDINGS = 48, MOST_CASES = 16 };

typedef struct {
  Prover *prover;
  Visitor visitor;
  uint64_t random;
  size_t unfoldings; /* left for this sample */
  uint64_t seen[MOST_SAMPLES];
  size_t seen_count;
  bool ended;
} Sampling;

static size_t below(Sampling *sampling, size_t bound) {
  sampling->random = hash_mix(sampling->random, UINT64_C(0x2545f4914f6cdd1d));
  return (size_t)(sampling->random >> 32) % bound;
}

/* With size to spend, a rule with calls; without, one that ends soon. */
static size_t preferred_rule(Sampling *sampling, const Symbol *symbol, size_t size) {
  size_t start = below(sampling, symbol->rules.count);
  for (size_t i = 0; i < symbol->rules.count; i++) {
    size_t rule = (start + i) % symbol->rules.count;
    bool calls = body_count(&symbol->rules.items[rule], SYMBOL_CALL) > 0;
    if (!symbol->recursive || calls == (size > 0))
      return rule;
  }
  return symbol->ground_rule;
}

/* The sizes after an unfolding: the atom's own is shared at random among its rule's calls. */
static const size_t *share_sizes(Sampling *sampling, const State *state, const size_t *sizes,
                                 size_t atom, const Body *rule) {
  size_t kept = state->atoms.count - 1;
  size_t *next = ARENA_NEW(&sampling->prover->theory.scratch, size_t, kept + rule->atoms.count);
  for (size_t i = 0; i < kept; i++)
    next[i] = sizes[i + (i >= atom)];
  size_t spare = sizes[atom] - (sizes[atom] > 0 && state->atoms.items[atom].atom.symbol->recursive);
  while (spare > 0 && body_count(rule, SYMBOL_CALL) > 0) {
    size_t child = below(sampling, rule->atoms.count);
    if (rule->atoms.items[child].symbol->kind == SYMBOL_CALL) {
      next[kept + child]++;
      spare--;
    }
  }
  return next;
}

static void visit_once(Sampling *sampling, const State *model, uint64_t history) {
  for (size_t i = 0; i < sampling->seen_count; i++)
    if (sampling->seen[i] == history)
      return;
  sampling->seen[sampling->seen_count++] = history;
  sampling->ended = sampling->visitor.visit(sampling->prover, model, sampling->visitor.listener);
}

/* True if it reached a model. `history` is a hash of the rules chosen. */
static bool unfold_fully(Sampling *sampling, const State *state, const size_t *sizes,
                         uint64_t history) {
  Theory *theory = &sampling->prover->theory;
  if (state->absurd || !budget_spend(theory->context.budget, 1))
    return false;
  size_t atom = 0;
  while (atom < state->atoms.count && state->atoms.items[atom].atom.symbol->kind != SYMBOL_CALL)
    atom++;
  if (atom == state->atoms.count) {
    visit_once(sampling, state, history);
    return true;
  }
  const Symbol *symbol = state->atoms.items[atom].atom.symbol;
  size_t first = preferred_rule(sampling, symbol, sizes[atom]);
  for (size_t i = 0; i < symbol->rules.count && sampling->unfoldings > 0; i++) {
    size_t rule = (first + i) % symbol->rules.count;
    const State *next = state_unfold(theory, state, atom, rule);
    sampling->unfoldings -= !next->absurd;
    if (!symbol->rules.items[rule].partial &&
        unfold_fully(sampling, next,
                     share_sizes(sampling, state, sizes, atom, &symbol->rules.items[rule]),
                     hash_mix(history, rule + 1)))
      return true;
  }
  return false;
}

/* First all calls alike, then each large in turn, then at random. */
static size_t size_in_sample(Sampling *sampling, size_t sample, size_t call, size_t calls,
                             size_t largest) {
  if (calls == 1)
    return sample <= largest ? sample : 1 + below(sampling, largest);
  if (sample < 2)
    return sample;
  if (sample < 2 + calls && calls <= 4)
    return sample - 2 == call ? largest : 0;
  return below(sampling, 2 + largest / calls);
}

bool trial_models(Prover *prover, const State *state, size_t atoms, Visitor visitor) {
  Arena *scratch = &prover->theory.scratch;
  Sampling sampling = {.prover = prover, .visitor = visitor};
  size_t calls = 0;
  for (size_t i = 0; i < state->atoms.count; i++)
    calls += state->atoms.items[i].atom.symbol->kind == SYMBOL_CALL;
  size_t largest = 3 + (atoms < 10 ? atoms : 10);
  size_t repeats = 0;
  for (size_t sample = 0; sample < MOST_SAMPLES && !sampling.ended; sample++) {
    ArenaMark mark = arena_mark(scratch);
    size_t *sizes = ARENA_NEW(scratch, size_t, state->atoms.count);
    for (size_t i = 0, call = 0; i < state->atoms.count; i++)
      if (state->atoms.items[i].atom.symbol->kind == SYMBOL_CALL)
        sizes[i] = size_in_sample(&sampling, sample, call++, calls, largest);
    size_t seen = sampling.seen_count;
    sampling.unfoldings = MOST_UNFOLDINGS + 2 * calls;
    bool reached = unfold_fully(&sampling, state, sizes, 0);
    arena_release(scratch, mark);
    repeats = sampling.seen_count > seen || sample < largest ? 0 : repeats + 1;
    if (calls == 0 || repeats == MOST_REPEATS || (!reached && seen == 0 && sample > 0))
      break;
  }
  return sampling.ended;
}

typedef struct {
  const Theorem *theorem;
  Trial outcome;
  size_t cases; /* left for this model */
  uint64_t random;
} Testing;

/* Integers can make very many cases, so it looks at a random few. */
static bool fails(Prover *prover, const State *model, Testing *testing) {
  Closing closing = {0};
  if (model->absurd || testing->cases == 0)
    return false;
  testing->cases--;
  if (close_state(prover, model, testing->theorem, &closing) || closing.truncated)
    return false;
  if (closing.lead.debts == 0)
    return true;
  testing->random = hash_mix(testing->random, 1);
  bool holds = closing.lead.guard.numeric && (testing->random >> 32) % 4 == 0;
  return fails(prover, state_assume(&prover->theory, model, closing.lead.guard, holds), testing) ||
         fails(prover, state_assume(&prover->theory, model, closing.lead.guard, !holds), testing);
}

static bool visit_to_refute(Prover *prover, const State *model, void *listener) {
  Testing *testing = listener;
  testing->outcome = TRIAL_PASSED;
  testing->cases = MOST_CASES;
  for (size_t i = 0; i < model->atoms.count; i++)
    if (model->atoms.items[i].atom.symbol->kind == SYMBOL_OPAQUE)
      return false;
  if (fails(prover, model, testing))
    testing->outcome = TRIAL_REFUTED;
  return testing->outcome == TRIAL_REFUTED;
}

Trial trial_of_claim(Prover *prover, const State *state, const Theorem *theorem) {
  size_t atoms = 0;
  for (size_t i = 0; i < theorem->right.count; i++)
    if (theorem->right.items[i].atoms.count > atoms)
      atoms = theorem->right.items[i].atoms.count;
  Testing testing = {.theorem = theorem, .outcome = TRIAL_NO_MODELS};
  trial_models(prover, state, atoms, (Visitor){visit_to_refute, &testing});
  return testing.outcome;
}
