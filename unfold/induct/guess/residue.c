/* What is left to prove once part of the right side is matched, as a theorem of its own. */
#include "unfold/induct/guess/guess.h"

enum { MOST_RESIDUES = 48, MOST_OFFERED_LOCATIONS = 10 };

typedef struct {
  Lead *lead;
  Table seen;
  TheoremVec drafts;
} Gathering;

size_t theorem_weight(const Theorem *theorem) {
  size_t weight = theorem->left.atoms.count + 2 * body_count(&theorem->left, SYMBOL_CALL);
  for (size_t i = 0; i < theorem->right.count; i++)
    weight += theorem->right.items[i].atoms.count;
  return weight;
}

/* `used` gets its variables. */
static void add_atom(const Matcher *matcher, Body *body, Atom atom, bool *used) {
  Arena *scratch = &matcher->prover->theory.scratch;
  Var *args = ARENA_NEW(scratch, Var, atom_arity(atom));
  for (size_t i = 0; i < atom_arity(atom); i++) {
    args[i] = matcher_value(matcher, atom.args[i]);
    used[args[i]] = true;
  }
  VEC_PUSH(scratch, &body->atoms, (Atom){atom.symbol, args});
}

/* `ranks` has the order in which variables were met, and 0 for those that were not. */
static bool comes_before(Atom first, Atom second, const size_t *ranks) {
  if (first.symbol != second.symbol)
    return first.symbol->id < second.symbol->id;
  for (size_t i = 0; i < atom_arity(first); i++)
    if (ranks[first.args[i]] != ranks[second.args[i]])
      return ranks[first.args[i]] - 1 < ranks[second.args[i]] - 1;
  return false;
}

/* An order that mostly ignores the variables' numbers, so that more residues are recognised. */
static void order_atoms(Theory *theory, Sketch *sketch) {
  size_t *ranks = ARENA_NEW(&theory->scratch, size_t, sketch->like.count);
  size_t met = ranks[NIL] = 1;
  AtomVec *sides[] = {&sketch->left.atoms, &sketch->right.atoms};
  for (size_t side = 0; side < 2; side++)
    for (size_t i = 0;
         i < sides[side]->count && budget_spend(theory->context.budget, 1 + sides[side]->count / 8);
         i++) {
      Atom *atoms = sides[side]->items;
      for (size_t j = i + 1; j < sides[side]->count; j++)
        if (comes_before(atoms[j], atoms[i], ranks)) {
          Atom earlier = atoms[j];
          atoms[j] = atoms[i];
          atoms[i] = earlier;
        }
      for (size_t j = 0; j < atom_arity(atoms[i]); j++)
        if (ranks[atoms[i].args[j]] == 0)
          ranks[atoms[i].args[j]] = ++met;
    }
}

/* An integer that the state fixes by an equation is universal, and the equation a premise. */
static void fix_integers(const Matcher *matcher, Sketch *sketch, const ConstraintVec *owed,
                         const bool *used, System *known) {
  Linear linear = {.arena = &matcher->prover->theory.scratch};
  bool *kept = ARENA_NEW(linear.arena, bool, matcher->values.count);
  memset(kept, true, matcher->state->var_count);
  for (Var var = (Var)matcher->state->var_count; var < matcher->values.count; var++) {
    if (!used[var] || !is_numeric(&matcher->prover->theory, matcher->like.items[var]))
      continue;
    kept[var] = true;
    ConstraintVec own = *owed;
    bool feasible = linear_project(&linear, &own, kept);
    kept[var] = false;
    for (size_t i = 0; feasible && !kept[var] && i < own.count; i++) {
      int64_t coefficient = constraint_coefficient(own.items[i], var);
      if (own.items[i].relation == RELATION_ZERO && (coefficient == 1 || coefficient == -1)) {
        kept[var] = true;
        sketch->existential.items[var] = false;
        system_add(&linear, known, own.items[i]);
      }
    }
  }
}

static void add_arithmetic(const Matcher *matcher, Sketch *sketch, bool *used) {
  Linear linear = {.arena = &matcher->prover->theory.scratch};
  ConstraintVec owed = matcher_constraints(matcher, &linear);
  System known = system_fork(&matcher->state->system);
  fix_integers(matcher, sketch, &owed, used, &known);
  bool *kept = arena_copy(linear.arena, used, matcher->values.count, sizeof *kept);
  memset(kept, true, matcher->state->var_count);
  linear_project(&linear, &owed, kept);
  for (size_t i = 0; i < owed.count; i++) {
    if (system_entails(&linear, &known, owed.items[i]))
      continue;
    VEC_PUSH(linear.arena, &sketch->right.constraints, owed.items[i]);
    for (size_t j = 0; j < owed.items[i].count; j++)
      used[owed.items[i].summands[j].var] = true;
  }
  system_list(&linear, &known, &sketch->left.constraints);
  linear_project(&linear, &sketch->left.constraints, used);
}

/* Offers what the whole state knows of the residue's locations, and the residue alone does not. */
static void offer_conditions(const Matcher *matcher, Sketch *sketch, const bool *used) {
  Theory *theory = &matcher->prover->theory;
  const State *state = matcher->state;
  VarVec locations = {0};
  for (Var var = NIL; var < state->var_count; var++)
    if (var == NIL || (used[var] && !is_numeric(theory, state->like[var])))
      VEC_PUSH(&theory->scratch, &locations, var);
  if (locations.count > MOST_OFFERED_LOCATIONS)
    return;
  const Body heap = {.first = 1,
                     .own = {sketch->like.items + 1, state->var_count - 1, 0},
                     .atoms = sketch->left.atoms};
  const State *alone = state_initial(theory, &(Theorem){.left = heap});
  bool *remaining = ARENA_NEW(&theory->scratch, bool, state->atoms.count);
  for (size_t i = 0; i < state->atoms.count; i++)
    remaining[i] = matcher->takers[i] == NO_GOAL;
  for (size_t i = 1; i < locations.count; i++) {
    Var var = locations.items[i];
    if (state_excludes(theory, state, var, remaining))
      VEC_PUSH(&theory->scratch, &sketch->outside, var);
    for (size_t j = 0; j < i; j++) {
      Pair pair = {locations.items[j], var};
      if ((j == 0 || state->like[pair.first]->sort == state->like[var]->sort) &&
          state_separates(theory, state, pair) && !state_separates(theory, alone, pair))
        VEC_PUSH(&theory->scratch, &sketch->left.distinct, pair);
    }
  }
}

static Sketch sketch_residue(const Matcher *matcher) {
  Theory *theory = &matcher->prover->theory;
  Sketch sketch = sketch_make(theory, matcher->like.items, matcher->like.count);
  bool *used = ARENA_NEW(&theory->scratch, bool, matcher->values.count);
  for (size_t i = matcher->state->var_count; i < matcher->values.count; i++)
    sketch.existential.items[i] = true;
  for (size_t i = 0; i < matcher->state->atoms.count; i++)
    if (matcher->takers[i] == NO_GOAL)
      add_atom(matcher, &sketch.left, matcher->state->atoms.items[i].atom, used);
  for (size_t i = 0; i < matcher->goals.count; i++) {
    const Goal *goal = &matcher->goals.items[i];
    if (goal->status == GOAL_DEFERRED || goal->status == GOAL_OPEN)
      add_atom(matcher, &sketch.right, (Atom){goal->symbol, matcher->pool.items + goal->args},
               used);
  }
  for (size_t i = 0; i < matcher->distinct.count; i++) {
    Pair pair = {matcher_value(matcher, matcher->distinct.items[i].first),
                 matcher_value(matcher, matcher->distinct.items[i].second)};
    if ((matcher_is_unknown(matcher, pair.first) && used[pair.first]) ||
        (matcher_is_unknown(matcher, pair.second) && used[pair.second]))
      VEC_PUSH(&theory->scratch, &sketch.right.distinct, pair);
  }
  order_atoms(theory, &sketch);
  add_arithmetic(matcher, &sketch, used);
  offer_conditions(matcher, &sketch, used);
  return sketch;
}

Theorem *residue_whole(Prover *prover, const State *state, const Theorem *theorem) {
  Theory *theory = &prover->theory;
  const Matcher matcher = matcher_make(prover, state, (MatchPlan){0});
  Sketch sketch = sketch_make(theory, state->like, state->var_count);
  bool *used = ARENA_NEW(&theory->scratch, bool, state->var_count);
  for (size_t i = 0; i < state->atoms.count; i++)
    add_atom(&matcher, &sketch.left, state->atoms.items[i].atom, used);
  order_atoms(theory, &sketch);
  sketch.nothing = true;
  for (size_t i = 0; i < theorem->right.count; i++)
    sketch_add_shape(theory, &sketch, &theorem->right.items[i], state->picture.class_of + 1);
  for (Var var = NIL; var < body_end(&theorem->left); var++)
    used[state_class(state, var)] = true;
  for (size_t i = 0; i < state->distinct.count; i++)
    VEC_PUSH(&theory->scratch, &sketch.left.distinct,
             (Pair){state_class(state, state->distinct.items[i].first),
                    state_class(state, state->distinct.items[i].second)});
  Linear linear = {.arena = &theory->scratch};
  system_list(&linear, &state->system, &sketch.left.constraints);
  linear_project(&linear, &sketch.left.constraints, used);
  return sketch_theorem(theory, &theory->scratch, &sketch);
}

static bool gather(Matcher *matcher, void *listener) {
  Gathering *gathering = listener;
  Theory *theory = &matcher->prover->theory;
  bool calls = false; /* or anything else that matching alone cannot deal with */
  for (size_t i = 0; i < matcher->goals.count; i++)
    calls |=
        matcher->goals.items[i].status == GOAL_DEFERRED && matcher->goals.items[i].symbol->compound;
  for (size_t i = 0; i < matcher->state->atoms.count; i++)
    calls |= matcher->takers[i] == NO_GOAL &&
             matcher->state->atoms.items[i].atom.symbol->kind == SYMBOL_CALL;
  if (matcher->deferred == 0 || !calls)
    return false;
  Snapshot snapshot = matcher_save(matcher);
  Debt debt = matcher_discharge(matcher, (Snapshot){0}, gathering->lead);
  matcher_restore(matcher, snapshot);
  if (debt != OWES_NOTHING)
    return false;
  Sketch sketch = sketch_residue(matcher);
  Theorem *draft = sketch_theorem(theory, &theory->scratch, &sketch);
  Key key = theorem_key(theory, draft);
  if (table_find(&gathering->seen, key.items, key.count * sizeof *key.items) != NULL)
    return false;
  table_add(&gathering->seen, &theory->scratch, key.items, key.count * sizeof *key.items, 1);
  TheoremVec *drafts = &gathering->drafts;
  VEC_PUSH(&theory->scratch, drafts, draft);
  size_t place = drafts->count - 1;
  for (; place > 0 && theorem_weight(drafts->items[place - 1]) > theorem_weight(draft); place--)
    drafts->items[place] = drafts->items[place - 1];
  drafts->items[place] = draft;
  return drafts->count >= MOST_RESIDUES;
}

TheoremVec residues_of(Prover *prover, const State *state, const Theorem *theorem, Lead *lead) {
  Gathering gathering = {.lead = lead};
  for (size_t i = 0; i < theorem->right.count; i++) {
    const Body *shape = &theorem->right.items[i];
    Matcher matcher = matcher_make(prover, state,
                                   (MatchPlan){.lemmas = true,
                                               .most_deferred = shape->atoms.count + 2,
                                               .found = gather,
                                               .listener = &gathering});
    matcher_show(&matcher, shape);
  }
  return gathering.drafts;
}

Theorem *residue_loosened(Theory *theory, const Theorem *draft) {
  bool integers = false;
  for (size_t i = 0; i < draft->left.own.count; i++)
    integers |= is_numeric(theory, draft->left.own.items[i]);
  if (!integers)
    return NULL;
  Sketch sketch = sketch_of(theory, draft);
  sketch_loosen(theory, &sketch);
  Theorem *general = sketch_theorem(theory, &theory->scratch, &sketch);
  general->general = true;
  return general;
}

Theorem *residue_without_large_numbers(Theory *theory, const Theorem *draft) {
  Sketch sketch = sketch_of(theory, draft);
  sketch.left.constraints = (ConstraintVec){0};
  for (size_t i = 0; i < draft->left.constraints.count; i++) {
    Constraint constraint = draft->left.constraints.items[i];
    if (constraint.constant >= -SMALL_NUMBER && constraint.constant <= SMALL_NUMBER)
      VEC_PUSH(&theory->scratch, &sketch.left.constraints, constraint);
  }
  if (sketch.left.constraints.count == draft->left.constraints.count)
    return NULL;
  Theorem *general = sketch_theorem(theory, &theory->scratch, &sketch);
  general->general = true;
  return general;
}

/* Moves the atoms that have a reached variable, and reaches their others. True if any moved. */
static bool move_reached(Theory *theory, const AtomVec *atoms, bool *moved, AtomVec *part,
                         bool *reached) {
  size_t count = part->count;
  for (size_t i = 0; i < atoms->count; i++) {
    Atom atom = atoms->items[i];
    bool touches = false;
    for (size_t j = 0; !moved[i] && j < atom_arity(atom); j++)
      touches |= reached[atom.args[j]];
    for (size_t j = 0; touches && j < atom_arity(atom); j++)
      reached[atom.args[j]] = atom.args[j] != NIL;
    if (touches)
      VEC_PUSH(&theory->scratch, part, atom);
    moved[i] |= touches;
  }
  return budget_spend(theory->context.budget, 1 + atoms->count / 4) && part->count > count;
}

Theorem *residue_part(Theory *theory, const Theorem *draft) {
  const Body *right = draft->right.items;
  Atom seed = right->atoms.items[0];
  if (right->atoms.count < 2 || right->constraints.count + right->distinct.count > 0)
    return NULL;
  Sketch sketch = sketch_of(theory, draft);
  bool *reached = ARENA_NEW(&theory->scratch, bool, sketch.like.count);
  bool *moved = ARENA_NEW(&theory->scratch, bool, draft->left.atoms.count + right->atoms.count);
  for (size_t i = 0; i < atom_arity(seed); i++)
    reached[seed.args[i]] = seed.args[i] != NIL;
  sketch.left.atoms = sketch.right.atoms = (AtomVec){0};
  sketch.left.distinct.count = sketch.outside.count = 0;
  while (move_reached(theory, &right->atoms, moved, &sketch.right.atoms, reached) ||
         move_reached(theory, &draft->left.atoms, moved + right->atoms.count, &sketch.left.atoms,
                      reached))
    continue;
  if (sketch.right.atoms.count == right->atoms.count || sketch.right.atoms.count == 0 ||
      sketch.left.atoms.count == 0)
    return NULL;
  linear_project(&(Linear){.arena = &theory->scratch}, &sketch.left.constraints, reached);
  Theorem *part = sketch_theorem(theory, &theory->scratch, &sketch);
  Var *sources = ARENA_NEW(&theory->scratch, Var, part->left.own.count);
  for (size_t i = 0; i < part->left.own.count; i++)
    sources[i] = draft->sources[part->sources[i] - 1];
  part->sources = sources;
  return theorem_is_reflexive(part) ? NULL : part;
}
