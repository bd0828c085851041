/* The search for one theorem's proof: close the state if a match allows, and else change the left.
 */
#include "unfold/induct/guess/guess.h"

#include <assert.h>

enum {
  FREE_MOVES = 24,
  MOST_ATOMS = 512,
  MOST_UNFOLDED = 3,
  MOST_CUTS_TESTED = 24,
  MOST_CUTS_TRIED = 4
};

/* Where the search stands along a branch. */
typedef struct {
  Prover *prover;
  Theorem *theorem;
  Effort effort;
  unsigned depth;      /* costly moves left */
  unsigned free_moves; /* those that lose nothing and leave no choice */

  bool joining;   /* every move so far was a join */
  bool finishing; /* only closing and splitting are allowed */
} Search;

static const Step *solve(Search search, const State *state);

static const Step *split(Search search, const State *state, Guard guard) {
  Theory *theory = &search.prover->theory;
  Branch branches[2] = {0};
  search.free_moves--;
  for (size_t i = 0; i < 2; i++) {
    branches[i].step = solve(search, state_assume(theory, state, guard, i == 0));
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
    const Step *step = solve(search, next);
    if (step == NULL)
      return NULL;
    branches[i] = record_branch(search.prover, state->var_count, next, step);
  }
  return record_step(search.prover, STEP_UNFOLD, atom, branches, count);
}

/* Is it an abbreviation with one case, or one that a lemma gave; or has it no recursive case here?
 */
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

static bool solve_each(void *listener, const State *const *states, const Step **steps, size_t count,
                       Drop drop) {
  (void)drop;
  const Search *search = listener;
  for (size_t i = 0; i < count; i++) {
    /* Rewriting may lose what the goal needs. */
    if (search->depth > 0 &&
        trial_of_claim(search->prover, states[i], search->theorem) == TRIAL_REFUTED)
      return false;
    steps[i] = solve(*search, states[i]);
    if (steps[i] == NULL)
      return false;
  }
  return true;
}

static Search finishing(Search search) {
  search.finishing = true;
  search.depth = 0;
  return search;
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
  Search rest = finishing(search);
  return apply_theorems(search.prover, state,
                        &(Application){theorems.items, theorems.count, search.theorem, NULL, lead,
                                       solve_each, &rest});
}

static const Step *rewrite(Search search, const State *state, Lead *lead) {
  TheoremVec theorems = rewrites_of(search.prover, state, true);
  search.depth--;

  const Step *step = NULL;
  for (size_t i = 0; step == NULL && i < theorems.count; i++)
    step = apply_theorems(
        search.prover, state,
        &(Application){&theorems.items[i], 1, NULL, NULL, lead, solve_each, &search});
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
  steps[0] = solve(join->search, states[0]);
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

static bool wants_restating(const Theorem *theorem) {
  const Body *right = theorem->right.items;
  return theorem->right.count == 1 && right->own.count == 0 && right->atoms.count == 1 &&
         right->atoms.items[0].symbol->compound;
}

/* One attempt to finish a state by a conjecture. */
typedef struct {
  Search rest;
  Conjecture *conjecture;
  Theorem *theorem;
  Effort effort;
  bool attempted;
} Cut;

static bool finish_and_prove(void *listener, const State *const *states, const Step **steps,
                             size_t count, Drop drop) {
  Cut *cut = listener;
  Prover *prover = cut->rest.prover;
  Conjecture *conjecture = cut->conjecture;
  if (cut->attempted || !solve_each(&cut->rest, states, steps, count, drop))
    return false;
  if (conjecture->proved != NULL)
    return true;
  cut->attempted = true;
  if (conjecture->theorem->statement == NULL)
    export_statement(&prover->theory, conjecture->theorem);
  /* A proof that relies on hypotheses is good only here, so each attempt has a copy of its own. */
  Theorem *copy = arena_copy(&prover->theory.arena, conjecture->theorem, 1, sizeof *copy);
  theory_enrol(&prover->theory, copy);
  conjecture->open = true;
  bool proved = prove(prover, copy, cut->effort, drop);
  conjecture->open = false;
  cut->theorem->index = copy->index;
  if (proved && copy->unconditional)
    conjecture->proved = copy;
  if (!proved && !budget_exhausted(prover->theory.context.budget)) {
    conjecture->failed_epoch = prover->epoch;
    conjecture->failed_nesting = cut->effort.nesting;
  }
  return proved;
}

/* A lemma that is smaller than the theorem, or its first generalisation, costs no nesting. */
static const Step *cut_by(Search search, const State *state, Conjecture *conjecture,
                          const Var *values, Lead *lead, size_t *tried) {
  if (conjecture == NULL || conjecture->open)
    return NULL;
  Theorem stand_in = conjecture->proved != NULL ? *conjecture->proved : *conjecture->theorem;
  Cut cut = {finishing(search), conjecture, &stand_in, search.effort, false};
  size_t weight = 2 * theorem_weight(&stand_in) + !stand_in.general;
  if (conjecture->proved == NULL) {
    if (!wants_restating(&stand_in) &&
        weight >= 2 * theorem_weight(search.theorem) + !search.theorem->general &&
        (!state->moved || cut.effort.nesting-- == 0))
      return NULL;
    if (conjecture->failed_epoch == search.prover->epoch &&
        conjecture->failed_nesting >= cut.effort.nesting)
      return NULL;
  }
  const Step *step = apply_theorems(
      search.prover, state,
      &(Application){&cut.theorem, 1, stand_in.right.count == 1 ? search.theorem : NULL, values,
                     lead, finish_and_prove, &cut});
  *tried += cut.attempted;
  return step;
}

/* Makes a lemma of what remains: with its integers generalised, or else as it is. */
static const Step *cut(Search search, const State *state, Lead *lead) {
  Prover *prover = search.prover;
  TheoremVec drafts = residues_of(prover, state, search.theorem, lead);
  size_t most = theorem_weight(search.theorem);
  size_t tried = 0;
  const Step *step = NULL;
  for (size_t i = 0; step == NULL && i < drafts.count && i < MOST_CUTS_TESTED; i++) {
    if (tried >= MOST_CUTS_TRIED ||
        (theorem_weight(drafts.items[i]) > most && (!state->moved || search.effort.nesting == 0)))
      break;
    Theorem *forms[] = {residue_loosened(&prover->theory, drafts.items[i]),
                        residue_without_large_numbers(&prover->theory, drafts.items[i]),
                        drafts.items[i]};
    for (size_t j = 0; step == NULL && j < sizeof forms / sizeof *forms; j++)
      if (forms[j] != NULL)
        step = cut_by(search, state, conjecture_settle(prover, forms[j]),
                      forms[j] == drafts.items[i] ? forms[j]->sources : NULL, lead, &tried);
  }
  if (step == NULL && state->moved && search.theorem->right.count != 1) {
    Theorem *whole = residue_whole(prover, state, search.theorem);
    step = cut_by(search, state, conjecture_as_it_is(prover, whole), whole->sources, lead, &tried);
  }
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

/* Proves a wand, a `forall` or a conjunction by taking it apart. A wand enlarges the heap, so no
 * hypothesis survives. */
static const Step *restate(Search search) {
  Prover *prover = search.prover;
  Theory *theory = &prover->theory;
  const SequentList *sequents = reader_restate(&theory->reader, search.theorem->statement);
  if (sequents == NULL)
    return NULL;
  size_t *indexes = ARENA_NEW(&prover->steps, size_t, sequents->count);
  Prover outer = *prover;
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

static const Step *choose_move(Search search, const State *state) {
  Theory *theory = &search.prover->theory;
  if (state->absurd)
    return record_step(search.prover, STEP_ABSURD, 0, NULL, 0);
  Closing closing = {.proving = true,
                     .wanted = ARENA_NEW(&theory->scratch, uint32_t, state->var_count)};
  if (close_state(search.prover, state, search.theorem, &closing))
    return closing.step;
  if (!search.finishing && wants_restating(search.theorem))
    return restate(search);
  for (size_t i = 0;
       search.free_moves > 0 && i < state->atoms.count && state->atoms.count < MOST_ATOMS; i++)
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
  const Step *step = search.finishing ? NULL : conclude_by_theorem(search, state, &closing.lead);
  if (step == NULL && closing.lead.debts > 0 && search.free_moves > 0)
    return split(search, state, closing.lead.guard);
  if (step == NULL && search.effort.cuts && !search.finishing)
    step = cut(search, state, &closing.lead);
  if (step == NULL && search.depth > 0)
    step = rewrite(search, state, &closing.lead);
  if (step == NULL && search.depth > 0)
    step = unfold_best(search, state, closing.wanted);
  if (step == NULL && closing.lead.debts > 0 && search.free_moves > 0) {
    search.free_moves = search.free_moves / 4 + 1;
    step = split(search, state, closing.lead.guard);
  }
  return step;
}

static const Step *solve(Search search, const State *state) {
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
  theorem->proof = solve(search, state_initial(theory, theorem));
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
