/* One theorem's proof: close the state if a match allows, and else change the left. */
#include "unfold/induct/search/search.h"

#include <assert.h>

enum { FREE_MOVES = 24, MOST_ATOMS = 512, MOST_UNFOLDED = 3 };

static const Step *split(Search search, const State *state, Guard guard) {
  Theory *theory = &search.prover->theory;
  Branch branches[2] = {0};
  search.free_moves--;
  for (size_t i = 0; i < 2; i++) {
    branches[i].step = search_state(search, state_assume(theory, state, guard, i == 0));
    if (branches[i].step == NULL)
      return NULL;
  }
  const Term *terms = record_terms(search.prover, state->like, state->var_count);
  Step *step = record_step(search.prover, STEP_SPLIT, 0, branches, 2);
  step->fact = guard.numeric
                   ? export_constraint(theory, terms, guard.constraint)
                   : formula_not(theory->context.store, export_pair(theory, terms, guard.pair));
  return step;
}

static const Step *unfold(Search search, const State *state, size_t atom) {
  Theory *theory = &search.prover->theory;
  size_t count = state->atoms.items[atom].atom.symbol->rules.count;
  Branch *branches = ARENA_NEW(&theory->scratch, Branch, count);
  /* The recursive cases, which tend to come last, are the likelier to fail. */
  for (size_t i = count; i-- > 0;) {
    const State *next = state_unfold(theory, state, atom, i);
    const Step *step = search_state(search, next);
    if (step == NULL)
      return NULL;
    branches[i] = record_branch(search.prover, state->var_count, next, step);
  }
  return record_step(search.prover, STEP_UNFOLD, atom, branches, count);
}

/* An abbreviation with one case, or one that a lemma gave; or a call that cannot recur here. */
static bool is_forced(Theory *theory, const State *state, size_t atom) {
  const Symbol *symbol = state->atoms.items[atom].atom.symbol;
  if (symbol->kind != SYMBOL_CALL)
    return false;
  if (!symbol->recursive &&
      (symbol->rules.count == 1 || state->atoms.items[atom].origin == NO_ORIGIN))
    return true;
  if (state->picture.extents[atom] != EXTENT_EMPTY && state->system.pivots.count == 0)
    return false;
  ArenaMark mark = arena_mark(&theory->scratch);
  bool forced = true;
  for (size_t i = 0; forced && i < symbol->rules.count; i++)
    forced = body_count(&symbol->rules.items[i], SYMBOL_CALL) == 0 ||
             state_unfold(theory, state, atom, i)->absurd;
  arena_release(&theory->scratch, mark);
  return forced;
}

bool search_each(void *listener, const State *const *states, const Step **steps, size_t count,
                 Drop drop) {
  (void)drop;
  const Search *search = listener;
  for (size_t i = 0; i < count; i++) {
    /* Rewriting may lose what the goal needs. */
    if (search->depth > 0 &&
        trial_of_claim(search->prover, states[i], search->theorem) == TRIAL_REFUTED)
      return false;
    steps[i] = search_state(*search, states[i]);
    if (steps[i] == NULL)
      return false;
  }
  return true;
}

/* The hypotheses, innermost first, and the lemmas that rewrite. Closing sees to those that fold. */
static TheoremVec rewrites_of(Prover *prover, const State *state, bool folds) {
  TheoremVec theorems = {0};
  for (size_t i = !state->moved; i < prover->frames.count + prover->rewrites.count; i++) {
    Theorem *theorem = i < prover->frames.count
                           ? prover->frames.items[prover->frames.count - 1 - i].theorem
                           : prover->rewrites.items[i - prover->frames.count];
    if (folds || !theorem_is_fold(theorem))
      VEC_PUSH(&prover->theory.scratch, &theorems, theorem);
  }
  return theorems;
}

static const Step *conclude_by_theorem(Search search, const State *state, Lead *lead) {
  TheoremVec theorems = rewrites_of(search.prover, state, false);
  Search rest = search_finishing(search);
  return apply_theorems(search.prover, state,
                        &(Application){theorems.items, theorems.count, search.theorem, NULL, lead,
                                       search_each, &rest});
}

static const Step *rewrite(Search search, const State *state, Lead *lead) {
  TheoremVec theorems = rewrites_of(search.prover, state, true);
  search.depth--;
  const Step *step = NULL;
  for (size_t i = 0; step == NULL && i < theorems.count; i++)
    step = apply_theorems(
        search.prover, state,
        &(Application){&theorems.items[i], 1, NULL, NULL, lead, search_each, &search});
  return step;
}

typedef struct {
  Search search;
  bool tried;
} Join;

static bool solve_joined(void *listener, const State *const *states, const Step **steps,
                         size_t count, Drop drop) {
  (void)count;
  (void)drop;
  Join *join = listener;
  if (join->tried ||
      trial_of_claim(join->search.prover, states[0], join->search.theorem) == TRIAL_REFUTED)
    return false;
  join->tried = true;
  steps[0] = search_state(join->search, states[0]);
  return steps[0] != NULL;
}

/* Shortens a long chain by the first join that seems to lose nothing, and tries no other. The
 * result makes a better induction hypothesis than the chain does. */
static const Step *shorten(Search search, const State *state, bool *tried) {
  const TheoremVec *joins = &search.prover->joins;
  Join join = {search, false};
  join.search.joining = true;
  Lead lead = {0};
  const Step *step = NULL;
  for (size_t i = 0; !join.tried && i < joins->count; i++)
    step =
        apply_theorems(search.prover, state,
                       &(Application){&joins->items[i], 1, NULL, NULL, &lead, solve_joined, &join});
  *tried = join.tried;
  return step;
}

/* Best is a call that may hold the cell for want of which the longest match failed. */
static size_t appeal_of(const State *state, const uint32_t *wanted, size_t index) {
  Atom atom = state->atoms.items[index].atom;
  if (atom.symbol->kind != SYMBOL_CALL)
    return 0;
  size_t appeal = 1;
  for (Var i = 0; i < atom_arity(atom); i++) {
    size_t want = wanted[state_class(state, atom.args[i])];
    size_t score = 1 + 2 * want + (want > 0 && vars_contain(&atom.symbol->filled.allocated, i + 1));
    appeal = score > appeal ? score : appeal;
  }
  return appeal;
}

static const Step *unfold_best(Search search, const State *state, const uint32_t *wanted) {
  size_t *appeals = ARENA_NEW(&search.prover->theory.scratch, size_t, state->atoms.count);
  for (size_t i = 0; i < state->atoms.count; i++)
    appeals[i] = appeal_of(state, wanted, i);
  search.depth--;
  const Step *step = NULL;
  for (size_t tried = 0; step == NULL && tried < MOST_UNFOLDED && tried < state->atoms.count;
       tried++) {
    size_t best = 0;
    for (size_t i = 1; i < state->atoms.count; i++)
      best = appeals[i] > appeals[best] ? i : best;
    if (appeals[best] == 0)
      break;
    appeals[best] = 0;
    step = unfold(search, state, best);
  }
  return step;
}

/* A split loses nothing, so once a whole match hangs on a guard nothing else is tried. The guards
 * of the later moves are less sure to help, and get less room. */
static const Step *try_choices(Search search, const State *state, Lead *lead,
                               const uint32_t *wanted) {
  const Step *step = search.finishing ? NULL : conclude_by_theorem(search, state, lead);
  if (step == NULL && lead->debts > 0 && search.free_moves > 0)
    return split(search, state, lead->guard);
  if (step == NULL && search.effort.cuts && !search.finishing)
    step = search_cut(search, state, lead);
  if (step == NULL && search.depth > 0)
    step = rewrite(search, state, lead);
  if (step == NULL && search.depth > 0)
    step = unfold_best(search, state, wanted);
  if (step == NULL && lead->debts > 0 && search.free_moves > 0) {
    search.free_moves = search.free_moves / 4 + 1;
    step = split(search, state, lead->guard);
  }
  return step;
}

static const Step *choose_move(Search search, const State *state) {
  Theory *theory = &search.prover->theory;
  if (state->absurd)
    return record_step(search.prover, STEP_ABSURD, 0, NULL, 0);
  Closing closing = {.proving = true,
                     .wanted = ARENA_NEW(&theory->scratch, uint32_t, state->var_count)};
  if (close_state(search.prover, state, search.theorem, &closing))
    return closing.step;
  if (!search.finishing && wants_restating(search.theorem))
    return search_restate(search);
  bool has_room = search.free_moves > 0 && state->atoms.count < MOST_ATOMS;
  for (size_t i = 0; has_room && i < state->atoms.count; i++)
    if (is_forced(theory, state, i)) {
      search.free_moves -= state->atoms.items[i].atom.symbol->recursive;
      return unfold(search, state, i);
    }
  if (search.effort.cuts && (search.joining || !state->moved) &&
      body_count(&search.theorem->left, SYMBOL_CALL) > 2) {
    bool tried = false;
    const Step *step = shorten(search, state, &tried);
    if (step != NULL || (tried && search.joining))
      return step;
  }
  search.joining = false;
  return try_choices(search, state, &closing.lead, closing.wanted);
}

const Step *search_state(Search search, const State *state) {
  Prover *prover = search.prover;
  if (!budget_spend(prover->theory.context.budget, 5))
    return NULL;
  ArenaMark scratch = arena_mark(&prover->theory.scratch);
  ArenaMark steps = arena_mark(&prover->steps);
  size_t pinned = prover->pinned;
  const Frame frame = prover->frames.items[prover->frames.count - 1];
  const Step *step = choose_move(search, state);
  if (step == NULL)
    prover->frames.items[prover->frames.count - 1] = frame;
  if (step == NULL && pinned == prover->pinned)
    arena_release(&prover->steps, steps);
  arena_release(&prover->theory.scratch, scratch);
  return step;
}

bool prove(Prover *prover, Theorem *theorem, Effort effort, Drop entry) {
  assert(theorem->statement != NULL);
  Theory *theory = &prover->theory;
  size_t level = prover->frames.count;
  VEC_PUSH(&theory->arena, &prover->frames, (Frame){theorem, entry, level, ~(Measures)0});
  ArenaMark mark = arena_mark(&theory->scratch);
  Search search = {prover, theorem, effort, effort.depth, FREE_MOVES, false, false};
  theorem->proof = search_state(search, state_initial(theory, theorem));
  arena_release(&theory->scratch, mark);
  Measures measures = prover->frames.items[level].measures;
  size_t assumes = prover->frames.items[--prover->frames.count].assumes;
  if (theorem->proof == NULL || measures == 0) {
    theorem->proof = NULL;
    return false;
  }
  theorem->measured = measures >> JOINT_MEASURE ? EVERY_ATOM : __builtin_ctzll(measures);
  theorem->unconditional = assumes == level;
  prover->pinned += theorem->unconditional;
  if (level > 0 && assumes < prover->frames.items[level - 1].assumes)
    prover->frames.items[level - 1].assumes = assumes;
  return true;
}
