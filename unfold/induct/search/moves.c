#include "unfold/induct/search/moves.h"

/* One application is found by many matches, so only the first few are followed up. */
enum { MOST_FOLLOW_UPS = 6 };

typedef struct {
  Closing *closing;
  size_t shape;
} CloseListener;

static bool try_to_close(Matcher *matcher, void *listener) {
  CloseListener *self = listener;
  if (!matcher_absorb(matcher))
    return false;
  Snapshot snapshot = matcher_save(matcher);
  bool closed = matcher_discharge(matcher, (Snapshot){0}, &self->closing->lead) == OWES_NOTHING;
  if (closed && self->closing->proving)
    self->closing->step = record_match(matcher, 0, STEP_CLOSE, self->shape);
  matcher_restore(matcher, snapshot);
  matcher_release_absorbed(matcher);
  return closed;
}

bool close_state(Prover *prover, const State *state, const Theorem *theorem, Closing *closing) {
  ArenaMark mark = arena_mark(&prover->theory.scratch);
  CloseListener listener = {closing, 0};
  bool closed = false;
  for (; !closed && listener.shape < theorem->right.count; listener.shape++) {
    const Body *shape = &theorem->right.items[listener.shape];
    Matcher matcher = matcher_make(prover, state,
                                   (MatchPlan){.lemmas = closing->proving,
                                               .hypotheses = closing->proving,
                                               .found = try_to_close,
                                               .listener = &listener});
    matcher.wanted = closing->wanted;
    closed = matcher_show(&matcher, shape);
    closing->truncated |= matcher.truncated || shape->partial;
  }
  arena_release(&prover->theory.scratch, mark);
  return closed;
}

typedef struct {
  const Application *application;
  const Theorem *theorem;
  Snapshot start; /* what came before it only guides */
  uint32_t premise_map;
  uint32_t conclusion_map;
  uint32_t premise;
  size_t follow_ups;
  const Step *step;
} Applying;

/* The state with the matcher's unknowns as variables, under the constraints that they meet. */
static const State *with_unknowns(Matcher *matcher) {
  Theory *theory = &matcher->prover->theory;
  const State *state = matcher->state;
  size_t count = matcher->values.count - state->var_count;
  const Body body = {.first = (Var)state->var_count,
                     .own = {matcher->like.items + state->var_count, count, count},
                     .constraints =
                         matcher_constraints(matcher, &(Linear){.arena = &theory->scratch})};
  return state_change(theory, state, (Change){.body = &body, .outer = matcher->values.items + 1});
}

static const Step *follow_up(Matcher *matcher, const Applying *self) {
  Prover *prover = matcher->prover;
  Theory *theory = &prover->theory;
  const Theorem *theorem = self->theorem;
  Var *values = ARENA_NEW(&theory->scratch, Var, theorem->left.own.count);
  for (size_t i = 0; i < theorem->left.own.count; i++) {
    Var value = matcher_value(matcher, matcher->pool.items[self->premise_map + 1 + i]);
    bool unset =
        matcher_is_unknown(matcher, value) && !is_numeric(theory, theorem->left.own.items[i]);
    values[i] = unset ? NIL : value;
  }
  const State *before = with_unknowns(matcher);
  const bool *footprint = matcher_footprint(matcher, self->premise);
  size_t count = theorem->right.count;
  const State **states = ARENA_NEW(&theory->scratch, const State *, count);
  const Step **steps = ARENA_NEW(&theory->scratch, const Step *, count);
  for (size_t i = 0; i < count; i++) {
    const Body *body = &theorem->right.items[i];
    bool pure = body_is_pure(body);
    states[i] = state_change(
        theory, before,
        (Change){
            .dropped = pure ? NULL : footprint, .body = body, .outer = values, .keep_heap = pure});
  }
  if (!self->application->go_on(self->application->listener, states, steps, count,
                                matcher_drop(matcher, self->premise)))
    return NULL;
  Branch *branches = ARENA_NEW(&prover->steps, Branch, count);
  for (size_t i = 0; i < count; i++)
    branches[i] = record_branch(prover, before->var_count, states[i], steps[i]);
  Step *step = record_match(matcher, self->premise, STEP_APPLY, theorem->index);
  step->branches = branches;
  step->branch_count = count;
  return step;
}

/* The goal cannot ask for particular values of what the conclusion only says exists. */
static bool leaves_witnesses_free(const Matcher *matcher, const Applying *self) {
  const Body *conclusion = &self->theorem->right.items[0];
  const Var *witnesses = matcher->pool.items + self->conclusion_map + conclusion->first;
  for (size_t i = 0; conclusion->equal.count == 0 && i < conclusion->own.count; i++) {
    Var value = matcher_value(matcher, witnesses[i]);
    if (is_numeric(&matcher->prover->theory, conclusion->own.items[i]))
      continue;
    if (!matcher_is_unknown(matcher, value))
      return false;
    for (size_t j = 0; j < i; j++)
      if (matcher_value(matcher, witnesses[j]) == value)
        return false;
  }
  return true;
}

static bool found_premise(Matcher *matcher, void *listener) {
  Applying *self = listener;
  if (self->application->guide != NULL &&
      !(leaves_witnesses_free(matcher, self) && matcher_absorb(matcher)))
    return false;
  Snapshot snapshot = matcher_save(matcher);
  if (matcher_discharge(matcher, self->start, self->application->lead) == OWES_NOTHING) {
    ArenaMark mark = arena_mark(&matcher->prover->theory.scratch);
    self->step = follow_up(matcher, self);
    self->follow_ups++;
    arena_release(&matcher->prover->theory.scratch, mark);
  }
  matcher_restore(matcher, snapshot);
  matcher_release_absorbed(matcher);
  return self->step != NULL || self->follow_ups >= MOST_FOLLOW_UPS;
}

static bool show_premise(Matcher *matcher, Applying *self) {
  MatchPlan plan = matcher->plan;
  Snapshot snapshot = matcher_save(matcher);
  matcher->plan.found = found_premise;
  matcher->plan.most_deferred = 0;
  /* A wand fixes what its left side is, so that may be folded without much guessing. */
  matcher->plan.literal &= self->theorem->lemma == NULL || self->theorem->anchor == ANY_ANCHOR;
  self->premise = matcher_add(matcher, &self->theorem->left, self->premise_map, self->theorem);
  bool ended = self->premise != NO_GOAL && matcher_run(matcher);
  matcher_restore(matcher, snapshot);
  matcher->plan = plan;
  return ended;
}

/* Pairs the conclusion's atoms, from the given one on, with the goals that were deferred. */
static bool pair_conclusion(Matcher *matcher, Applying *self, size_t next) {
  const AtomVec *atoms = &self->theorem->right.items[0].atoms;
  if (next == atoms->count)
    return show_premise(matcher, self);
  if (atoms->items[next].symbol->kind == SYMBOL_TRUE)
    return pair_conclusion(matcher, self, next + 1);
  bool ended = false;
  for (uint32_t i = 0; !ended && i < self->start.goals; i++) {
    const Goal *goal = &matcher->goals.items[i];
    if (goal->status != GOAL_DEFERRED || goal->symbol != atoms->items[next].symbol)
      continue;
    if (!matcher_burn(matcher))
      return true;
    Snapshot snapshot = matcher_save(matcher);
    matcher->goals.items[i].status = GOAL_MATCHED;
    ended = matcher_unify_goal(matcher, atoms->items[next], self->conclusion_map, i) &&
            leaves_witnesses_free(matcher, self) && pair_conclusion(matcher, self, next + 1);
    matcher->goals.items[i].status = GOAL_DEFERRED;
    matcher_restore(matcher, snapshot);
  }
  return ended;
}

/* How many deferred goals its conclusion would meet; 0 if it cannot be guided. */
static size_t conclusion_size(const Theorem *theorem) {
  const Body *right = theorem->right.items;
  return theorem->right.count == 1 ? right->atoms.count - body_count(right, SYMBOL_TRUE) : 0;
}

static bool occurs_in_atoms(const Body *body, Var var) {
  for (size_t i = 0; i < body->atoms.count; i++)
    for (size_t j = 0; j < atom_arity(body->atoms.items[i]); j++)
      if (body->atoms.items[i].args[j] == var)
        return true;
  return false;
}

/* No match can fix a variable that is in no atom. In the hypothesis it most likely stays as it is.
 */
static bool stays_fixed(const Prover *prover, const Theorem *theorem, Var var) {
  bool stays = theorem == prover->frames.items[prover->frames.count - 1].theorem &&
               !occurs_in_atoms(&theorem->left, var);
  for (size_t i = 0; stays && i < theorem->right.count; i++)
    stays = !occurs_in_atoms(&theorem->right.items[i], var);
  for (size_t i = 0; stays && i < theorem->left.constraints.count; i++) {
    Constraint constraint = theorem->left.constraints.items[i];
    stays = constraint.relation != RELATION_ZERO || constraint_coefficient(constraint, var) == 0;
  }
  return stays;
}

static void preset_values(Matcher *matcher, const Applying *self) {
  const Var *values = self->application->values;
  for (Var var = 1; var < body_end(&self->theorem->left); var++) {
    bool known = values != NULL ? !matcher_is_unknown(matcher, values[var - 1])
                                : stays_fixed(matcher->prover, self->theorem, var);
    if (known)
      matcher_unify(matcher, matcher->pool.items[self->premise_map + var],
                    values != NULL ? values[var - 1] : var, false);
  }
}

static bool try_each_theorem(Matcher *matcher, void *listener) {
  Applying *self = listener;
  const Application *application = self->application;
  bool ended = false;
  for (size_t i = 0; !ended && i < application->theorem_count; i++) {
    const Theorem *theorem = application->theorems[i];
    if (application->guide != NULL &&
        (matcher->deferred == 0 || conclusion_size(theorem) != matcher->deferred))
      continue;
    self->theorem = theorem;
    self->start = matcher_save(matcher);
    self->premise_map = matcher_instantiate(matcher, &theorem->left, NO_GOAL);
    preset_values(matcher, self);
    if (application->guide != NULL)
      self->conclusion_map =
          matcher_instantiate(matcher, theorem->right.items, self->premise_map + 1);
    ended = application->guide != NULL ? pair_conclusion(matcher, self, 0)
                                       : show_premise(matcher, self);
    matcher_restore(matcher, self->start);
  }
  return ended;
}

const Step *apply_theorems(Prover *prover, const State *state, const Application *application) {
  const Theorem *guide = application->guide;
  Applying self = {.application = application};
  MatchPlan plan = {
      .lemmas = true, .literal = guide == NULL, .found = try_each_theorem, .listener = &self};
  for (size_t i = 0; guide != NULL && i < application->theorem_count; i++)
    if (conclusion_size(application->theorems[i]) > plan.most_deferred)
      plan.most_deferred = conclusion_size(application->theorems[i]);
  ArenaMark mark = arena_mark(&prover->theory.scratch);
  if (guide == NULL) {
    Matcher matcher = matcher_make(prover, state, plan);
    try_each_theorem(&matcher, &self);
  }
  for (size_t i = 0; plan.most_deferred > 0 && self.step == NULL && i < guide->right.count; i++) {
    Matcher matcher = matcher_make(prover, state, plan);
    matcher_show(&matcher, &guide->right.items[i]);
  }
  arena_release(&prover->theory.scratch, mark);
  return self.step;
}
