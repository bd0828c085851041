#include "unfold/induct/discovery.h"

#include "unfold/callgraph.h"

enum { MOST_SYMBOLS = 16, STEPS_PER_PAIR = 1000000, STEPS_PER_GUESS = 100000 };

static bool has_symbol(const SymbolVec *symbols, const Symbol *symbol) {
  for (size_t i = 0; i < symbols->count; i++)
    if (symbols->items[i] == symbol)
      return true;
  return false;
}

static void add_calls(Arena *arena, SymbolVec *symbols, const Body *body) {
  for (size_t i = 0; i < body->atoms.count; i++) {
    Symbol *symbol = body->atoms.items[i].symbol;
    if (symbol->kind == SYMBOL_CALL && !symbol->compound &&
        symbols->count < 4 * (size_t)MOST_SYMBOLS && !has_symbol(symbols, symbol))
      VEC_PUSH(arena, symbols, symbol);
  }
}

/* An abbreviation with one case is better unfolded than reasoned about. */
static SymbolVec reached_from(Arena *arena, SymbolVec symbols) {
  for (size_t i = 0; i < symbols.count; i++)
    for (size_t j = 0; j < symbols.items[i]->rules.count; j++)
      add_calls(arena, &symbols, &symbols.items[i]->rules.items[j]);
  SymbolVec worthy = {0};
  for (size_t i = symbols.count; i-- > 0 && worthy.count < MOST_SYMBOLS;) {
    Symbol *symbol = symbols.items[i];
    if (symbol->recursive ||
        (symbol->rules.count > 1 && callgraph_reaches_recursion(symbol->predicate->body)))
      VEC_PUSH(arena, &worthy, symbol);
  }
  return worthy;
}

Discovery discovery_make(Prover *prover, const TheoremVec *roots) {
  Arena *arena = &prover->theory.arena;
  SymbolVec left = {0};
  SymbolVec right = {0};
  for (size_t i = 0; i < roots->count; i++) {
    add_calls(arena, &left, &roots->items[i]->left);
    for (size_t j = 0; j < roots->items[i]->right.count; j++)
      add_calls(arena, &right, &roots->items[i]->right.items[j]);
  }
  /* A wand may stand on either side, and turns its own left side round. */
  for (size_t i = 0; i < 2 * prover->meanings.count; i++) {
    const Theorem *meaning = prover->meanings.items[i / 2];
    add_calls(arena, i % 2 == 0 ? &left : &right, &meaning->left);
    for (size_t j = 0; j < meaning->right.count; j++)
      add_calls(arena, i % 2 == 0 ? &left : &right, &meaning->right.items[j]);
  }
  return (Discovery){.given = reached_from(arena, left), .wanted = reached_from(arena, right)};
}

/* A composition that follows at once from earlier lemmas would only slow matching down. */
static void adopt(Prover *prover, Conjecture *guess) {
  Theorem *theorem = guess->proved;
  if (theorem == NULL || guess->adopted)
    return;
  guess->adopted = true;
  bool composes = theorem->anchor == 0 && theorem->left.atoms.count > 1;
  if (theorem->proof->kind != STEP_CLOSE || !(composes || theorem_is_reflexive(theorem))) {
    prover_add_lemma(prover, theorem);
    prover->epoch++;
  }
}

static bool prove_from(Prover *prover, Discovery *discovery, size_t first, Effort effort,
                       uint64_t steps) {
  for (size_t i = first; i < discovery->guesses.count; i++) {
    Slice slice = budget_begin_slice(prover->theory.context.budget, steps);
    conjecture_prove(prover, discovery->guesses.items[i], effort, DROP_NONE);
    budget_end_slice(prover->theory.context.budget, slice);
    adopt(prover, discovery->guesses.items[i]);
  }
  return !budget_exhausted(prover->theory.context.budget);
}

bool discovery_prove(Prover *prover, Discovery *discovery, Effort effort, uint64_t steps) {
  prover->epoch++;
  return prove_from(prover, discovery, 0, effort, steps);
}

static bool prove_quickly(Prover *prover, Discovery *discovery, size_t first) {
  return prove_from(prover, discovery, first, (Effort){.depth = 1}, STEPS_PER_GUESS) &&
         prove_from(prover, discovery, first, (Effort){.depth = 2}, STEPS_PER_GUESS);
}

static bool relate(Prover *prover, Discovery *discovery, Symbol *given, Symbol *wanted) {
  size_t first = discovery->guesses.count;
  Slice slice = budget_begin_slice(prover->theory.context.budget, STEPS_PER_PAIR);
  explore_pair(prover, given, wanted, &discovery->guesses);
  if (!wanted->recursive)
    explore_by_analogy(prover, given, wanted, &discovery->guesses);
  budget_end_slice(prover->theory.context.budget, slice);
  if (prove_quickly(prover, discovery, first))
    return true;
  discovery->guesses.count = first;
  return false;
}

bool discovery_relate(Prover *prover, Discovery *discovery) {
  size_t given = discovery->given.count;
  for (; discovery->pairs_done < given * discovery->wanted.count; discovery->pairs_done++)
    if (!relate(prover, discovery, discovery->given.items[discovery->pairs_done % given],
                discovery->wanted.items[discovery->pairs_done / given]))
      return false;
  return prove_quickly(prover, discovery, 0);
}

static bool composes_with_itself(const Theorem *theorem, const Symbol *symbol) {
  return theorem->left.atoms.count == 2 && theorem->left.atoms.items[0].symbol == symbol &&
         theorem->left.atoms.items[1].symbol == symbol && theorem_is_fold(theorem) &&
         theorem->right.items[0].atoms.items[0].symbol == symbol;
}

static bool reverse(Prover *prover, Discovery *discovery, Symbol *symbol) {
  if (!relate(prover, discovery, symbol, symbol))
    return false;
  size_t first = discovery->guesses.count;
  for (size_t i = 0; i < first; i++) {
    const Theorem *theorem = discovery->guesses.items[i]->proved;
    if (theorem != NULL && composes_with_itself(theorem, symbol))
      explore_far_end(prover, theorem, has_symbol(&discovery->wanted, symbol),
                      has_symbol(&discovery->given, symbol), &discovery->guesses);
  }
  if (prove_quickly(prover, discovery, first))
    return true;
  discovery->guesses.count = first;
  return false;
}

bool discovery_reverse(Prover *prover, Discovery *discovery) {
  size_t wanted = discovery->wanted.count;
  for (; discovery->ends_done < wanted + discovery->given.count; discovery->ends_done++) {
    bool is_wanted = discovery->ends_done < wanted;
    Symbol *symbol = is_wanted ? discovery->wanted.items[discovery->ends_done]
                               : discovery->given.items[discovery->ends_done - wanted];
    if (symbol->recursive && (is_wanted || !has_symbol(&discovery->wanted, symbol)) &&
        !reverse(prover, discovery, symbol))
      return false;
  }
  return true;
}
