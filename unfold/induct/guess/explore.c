/* Guesses lemmas about predicates from how their small models match, apart from any goal. */
#include "unfold/induct/guess/guess.h"

enum { MODELS_PER_PAIR = 3, MOST_DRAFTS = 12 };

typedef struct {
  Symbol *given;
  Symbol *wanted;
  size_t models;
  Table seen;
  Arena arena; /* the models' scratch memory does not last */
  TheoremVec drafts;
} Exploring;

/* The symbol over variables from `first` on, which are the body's own. */
static Body call_of(Arena *arena, Symbol *symbol, Var first) {
  Body body = {.first = first};
  Var *args = ARENA_NEW(arena, Var, symbol->parameters.count);
  for (Var i = 0; i < symbol->parameters.count; i++) {
    VEC_PUSH(arena, &body.own, symbol->parameters.items[i]);
    args[i] = first + i;
  }
  VEC_PUSH(arena, &body.atoms, (Atom){symbol, args});
  return body;
}

/* The goal in terms of the given call's parameters. A location that only the model names becomes
 * existential; false if there is one and none is allowed. */
static bool add_goal(const Matcher *matcher, const Goal *goal, Sketch *sketch, Body *side,
                     bool existentials) {
  Theory *theory = &matcher->prover->theory;
  size_t parameters = atom_arity(sketch->left.atoms.items[0]);
  Var *args = ARENA_NEW(&theory->scratch, Var, goal->symbol->parameters.count);
  for (size_t i = 0; i < goal->symbol->parameters.count; i++) {
    args[i] = goal_argument(matcher, goal, i);
    if (is_numeric(theory, goal->symbol->parameters.items[i]) || args[i] <= parameters ||
        matcher_is_unknown(matcher, args[i]))
      continue;
    if (!existentials)
      return false;
    sketch->existential.items[args[i]] = true;
  }
  VEC_PUSH(&theory->scratch, &side->atoms, (Atom){goal->symbol, args});
  return true;
}

/* Any location that the left does not allocate may have to lie outside it. */
static void offer_outside(Theory *theory, Arena *arena, Theorem *draft) {
  bool *allocated = ARENA_NEW(&theory->scratch, bool, body_end(&draft->left));
  for (size_t i = 0; i < draft->left.atoms.count; i++) {
    Atom atom = draft->left.atoms.items[i];
    for (size_t j = 0; j < atom.symbol->filled.allocated.count; j++)
      allocated[atom.args[atom.symbol->filled.allocated.items[j] - 1]] = true;
  }
  for (Var var = 1; var < body_end(&draft->left); var++)
    if (!allocated[var] && !is_numeric(theory, draft->left.own.items[var - 1]))
      VEC_PUSH(arena, &draft->outside, var);
}

static bool draft_from_match(Matcher *matcher, void *listener) {
  Exploring *self = listener;
  Theory *theory = &matcher->prover->theory;
  if (matcher->taken < matcher->state->atoms.count)
    return false;
  Sketch sketch = sketch_make(theory, matcher->like.items, matcher->like.count);
  sketch.left.atoms = call_of(&theory->scratch, self->given, 1).atoms;
  for (size_t i = 0; i < matcher->goals.count; i++) {
    const Goal *goal = &matcher->goals.items[i];
    if (goal->status == GOAL_DEFERRED && (goal->symbol->kind != SYMBOL_CALL ||
                                          !add_goal(matcher, goal, &sketch, &sketch.left, false)))
      return false;
  }
  if (!add_goal(matcher, &matcher->goals.items[1], &sketch, &sketch.right, matcher->deferred == 0))
    return false;
  sketch_loosen(theory, &sketch);
  Key key = theorem_key(theory, sketch_theorem(theory, &theory->scratch, &sketch));
  if (table_find(&self->seen, key.items, key.count * sizeof *key.items) != NULL)
    return false;
  table_add(&self->seen, &self->arena, key.items, key.count * sizeof *key.items, 1);
  Theorem *draft = sketch_theorem(theory, &self->arena, &sketch);
  const State *state = state_initial(theory, draft);
  if (state->absurd || state->picture.extents[state->atoms.count - 1] == EXTENT_EMPTY)
    return false;
  draft->general = true;
  draft->anchor = 0;
  offer_outside(theory, &self->arena, draft);
  VEC_PUSH(&self->arena, &self->drafts, draft);
  return self->drafts.count >= MOST_DRAFTS;
}

/* In a model of one cell, too many parameters are equal to tell which is meant. */
static bool match_model(Prover *prover, const State *model, void *listener) {
  Exploring *self = listener;
  if (model->atoms.count < 2)
    return false;
  const Body goal = call_of(&prover->theory.scratch, self->wanted, 1);
  Matcher matcher = matcher_make(
      prover, model, (MatchPlan){.most_deferred = 1, .found = draft_from_match, .listener = self});
  return matcher_show(&matcher, &goal) || ++self->models == MODELS_PER_PAIR;
}

static void add_guess(Theory *theory, ConjectureVec *guesses, Conjecture *guess) {
  for (size_t i = 0; i < guesses->count; i++)
    if (guesses->items[i] == guess)
      return;
  if (guess != NULL)
    VEC_PUSH(&theory->arena, guesses, guess);
}

void explore_pair(Prover *prover, Symbol *given, Symbol *wanted, ConjectureVec *guesses) {
  Theory *theory = &prover->theory;
  ArenaMark mark = arena_mark(&theory->scratch);
  Exploring self = {.given = given, .wanted = wanted, .arena = arena_make(theory->context.budget)};
  const Theorem call = {.left = call_of(&theory->scratch, given, 1)};
  trial_models(prover, state_initial(theory, &call), 0, (Visitor){match_model, &self});
  /* A composition often gives the plain entailment, but is the easier to prove. */
  for (size_t atoms = 2; atoms > 0; atoms--)
    for (size_t i = 0; i < self.drafts.count; i++)
      if (self.drafts.items[i]->left.atoms.count == atoms)
        add_guess(theory, guesses, conjecture_settle(prover, self.drafts.items[i]));
  arena_free(&self.arena);
  arena_release(&theory->scratch, mark);
}

static bool same_sorts(const Symbol *first, const Symbol *second) {
  bool same = first->parameters.count == second->parameters.count;
  for (size_t i = 0; same && i < first->parameters.count; i++)
    same = first->parameters.items[i]->sort == second->parameters.items[i]->sort;
  return same;
}

void explore_by_analogy(Prover *prover, Symbol *given, Symbol *wanted, ConjectureVec *guesses) {
  Theory *theory = &prover->theory;
  ArenaMark mark = arena_mark(&theory->scratch);
  for (size_t i = 0; i < prover->joins.count; i++) {
    Theorem *draft = theorem_copy(theory, &theory->scratch, prover->joins.items[i]);
    Atom *atoms[] = {&draft->left.atoms.items[0], &draft->left.atoms.items[1],
                     draft->right.items[0].atoms.items};
    bool fits = true;
    for (size_t j = 0; j < sizeof atoms / sizeof *atoms; j++) {
      fits &= same_sorts(atoms[j]->symbol, j == 0 ? given : wanted);
      atoms[j]->symbol = j == 0 ? given : wanted;
    }
    if (fits)
      add_guess(theory, guesses, conjecture_as_it_is(prover, draft));
  }
  arena_release(&theory->scratch, mark);
}

/* The composition's conclusion, from a state that its left was unfolded to. */
static Theorem *specialised(Theory *theory, const Theorem *composition, const State *state) {
  Sketch sketch = sketch_make(theory, state->like, state->var_count);
  bool *used = ARENA_NEW(&theory->scratch, bool, state->var_count);
  for (size_t i = 0; i <= state->atoms.count; i++) {
    bool left = i < state->atoms.count;
    Atom atom = left ? state->atoms.items[i].atom : composition->right.items[0].atoms.items[0];
    Var *args = ARENA_NEW(&theory->scratch, Var, atom_arity(atom));
    for (size_t j = 0; j < atom_arity(atom); j++) {
      args[j] = state_class(state, atom.args[j]);
      used[args[j]] = true;
    }
    VEC_PUSH(&theory->scratch, left ? &sketch.left.atoms : &sketch.right.atoms,
             (Atom){atom.symbol, args});
  }
  for (size_t i = 0; i < state->distinct.count; i++)
    VEC_PUSH(&theory->scratch, &sketch.left.distinct,
             (Pair){state_class(state, state->distinct.items[i].first),
                    state_class(state, state->distinct.items[i].second)});
  for (size_t i = 0; i < state->outside.count; i++)
    if (state_class(state, state->outside.items[i]) != NIL)
      VEC_PUSH(&theory->scratch, &sketch.outside, state_class(state, state->outside.items[i]));
  Linear linear = {.arena = &theory->scratch};
  system_list(&linear, &state->system, &sketch.left.constraints);
  linear_project(&linear, &sketch.left.constraints, used);
  Theorem *fold = sketch_theorem(theory, &theory->scratch, &sketch);
  for (size_t i = 0; i < fold->left.atoms.count; i++)
    if (fold->left.atoms.items[i].symbol->kind == SYMBOL_CELL)
      fold->anchor = (int)i;
  return fold;
}

static bool calls_symbol(const Body *body, const Symbol *symbol) {
  for (size_t i = 0; i < body->atoms.count; i++)
    if (body->atoms.items[i].symbol == symbol)
      return true;
  return false;
}

/* Unfolds the second call of the symbol, which comes after the first, to its least filled forms. */
static void specialise(Theory *theory, const Theorem *composition, const State *state, bool filled,
                       TheoremVec *folds) {
  const Symbol *symbol = state->atoms.items[0].atom.symbol;
  size_t atom = 1;
  while (atom < state->atoms.count && state->atoms.items[atom].atom.symbol != symbol)
    atom++;
  if (state->absurd)
    return;
  if (atom == state->atoms.count && filled)
    VEC_PUSH(&theory->scratch, folds, specialised(theory, composition, state));
  for (size_t i = 0; atom < state->atoms.count && i < symbol->rules.count; i++) {
    const Body *rule = &symbol->rules.items[i];
    bool cells = body_count(rule, SYMBOL_CELL) > 0;
    if (calls_symbol(rule, symbol) ? cells && !filled : !(cells && filled))
      specialise(theory, composition, state_unfold(theory, state, atom, i), filled || cells, folds);
  }
}

/* The fold's left, as a case of the call over variables 1 to arity. */
static Body case_of_fold(Theory *theory, const Theorem *fold) {
  Atom head = fold->right.items[0].atoms.items[0];
  Sketch sketch = sketch_of(theory, fold);
  sketch.outside.count = 0;
  sketch.right = sketch.left;
  sketch.left = (Body){0};
  VEC_PUSH(&theory->scratch, &sketch.left.atoms, head);
  for (size_t i = 1; i < sketch.existential.count; i++)
    sketch.existential.items[i] = true;
  for (size_t i = 0; i < atom_arity(head); i++)
    sketch.existential.items[head.args[i]] = false;
  return sketch_theorem(theory, &theory->scratch, &sketch)->right.items[0];
}

static bool has_distinct_arguments(Atom atom) {
  for (size_t i = 0; i < atom_arity(atom); i++)
    for (size_t j = 0; j <= i; j++)
      if (atom.args[i] == (j < i ? atom.args[j] : NIL))
        return false;
  return true;
}

void explore_far_end(Prover *prover, const Theorem *composition, bool folds, bool unfolds,
                     ConjectureVec *guesses) {
  Theory *theory = &prover->theory;
  Symbol *symbol = composition->left.atoms.items[0].symbol;
  ArenaMark mark = arena_mark(&theory->scratch);
  TheoremVec steps = {0};
  specialise(theory, composition, state_initial(theory, composition), false, &steps);
  Theorem *cases = ARENA_NEW(&theory->scratch, Theorem, 1);
  *cases = (Theorem){.left = call_of(&theory->scratch, symbol, 1), .anchor = ANY_ANCHOR};
  for (size_t i = 0; i < symbol->rules.count; i++)
    if (!calls_symbol(&symbol->rules.items[i], symbol))
      VEC_PUSH(&theory->scratch, &cases->right, symbol->rules.items[i]);
  for (size_t i = 0; i < steps.count; i++) {
    if (folds)
      add_guess(theory, guesses, conjecture_as_it_is(prover, steps.items[i]));
    if (has_distinct_arguments(steps.items[i]->right.items[0].atoms.items[0]))
      VEC_PUSH(&theory->scratch, &cases->right, case_of_fold(theory, steps.items[i]));
  }
  if (unfolds && steps.count > 0)
    add_guess(theory, guesses, conjecture_as_it_is(prover, cases));
  arena_release(&theory->scratch, mark);
}
