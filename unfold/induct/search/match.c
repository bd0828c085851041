#include "unfold/induct/search/match.h"

/* Recursive expansions in a row that take no atom. */
enum { MOST_IDLE = 3 };
/* A longer left side has too many ways to be matched. */
enum { LARGEST_HYPOTHESIS = 12 };

static const Summand DIFFERENCE[] = {{0, 1}, {1, -1}};
static const Constraint EQUATION = {RELATION_ZERO, 0, 2, DIFFERENCE};

static Arena *scratch_of(const Matcher *matcher) {
  return &matcher->prover->theory.scratch;
}

Matcher matcher_make(Prover *prover, const State *state, MatchPlan plan) {
  Arena *scratch = &prover->theory.scratch;
  Matcher matcher = {.prover = prover,
                     .state = state,
                     .plan = plan,
                     .takers = ARENA_NEW(scratch, uint32_t, state->atoms.count),
                     .fuel = prover->match_limit + 20 * state->atoms.count};
  for (size_t i = 0; i < state->atoms.count; i++)
    matcher.takers[i] = NO_GOAL;
  size_t count = state->var_count;
  matcher.values =
      (VarVec){arena_copy(scratch, state->picture.class_of, count, sizeof(Var)), count, count};
  matcher.like = (TermVec){arena_copy(scratch, state->like, count, sizeof(Term)), count, count};
  budget_spend(prover->theory.context.budget, 5 + count / 16);
  return matcher;
}

Snapshot matcher_save(const Matcher *matcher) {
  return (Snapshot){matcher->goals.count, matcher->pool.count,     matcher->values.count,
                    matcher->trail.count, matcher->distinct.count, matcher->duties.count};
}

void matcher_restore(Matcher *matcher, Snapshot snapshot) {
  while (matcher->trail.count > snapshot.trail) {
    Var var = matcher->trail.items[--matcher->trail.count];
    matcher->values.items[var] = var;
  }
  matcher->goals.count = snapshot.goals;
  matcher->pool.count = snapshot.pool;
  matcher->values.count = matcher->like.count = snapshot.values;
  matcher->distinct.count = snapshot.distinct;
  matcher->duties.count = snapshot.duties;
}

Var matcher_value(const Matcher *matcher, Var var) {
  while (matcher->values.items[var] != var)
    var = matcher->values.items[var];
  return var;
}

bool matcher_unify(Matcher *matcher, Var first, Var second, bool numeric) {
  first = matcher_value(matcher, first);
  second = matcher_value(matcher, second);
  Var later = first > second ? first : second;
  if (first == second)
    return true;
  if (matcher_is_unknown(matcher, later)) {
    matcher->values.items[later] = first + second - later;
    VEC_PUSH(scratch_of(matcher), &matcher->trail, later);
    return true;
  }
  if (numeric) {
    VEC_PUSH(scratch_of(matcher), &matcher->duties,
             (Duty){&EQUATION, (uint32_t)matcher->pool.count});
    VEC_PUSH(scratch_of(matcher), &matcher->pool, first);
    VEC_PUSH(scratch_of(matcher), &matcher->pool, second);
  }
  return numeric;
}

uint32_t matcher_instantiate(Matcher *matcher, const Body *body, uint32_t outer) {
  Arena *scratch = scratch_of(matcher);
  uint32_t map = (uint32_t)matcher->pool.count;
  for (Var var = 0; var < body->first; var++) {
    Var value = var == NIL || outer == NO_GOAL ? var : matcher->pool.items[outer + var - 1];
    VEC_PUSH(scratch, &matcher->pool, value);
  }
  for (size_t i = 0; i < body->own.count; i++) {
    Var unknown = (Var)matcher->values.count;
    VEC_PUSH(scratch, &matcher->pool, unknown);
    VEC_PUSH(scratch, &matcher->values, unknown);
    VEC_PUSH(scratch, &matcher->like, body->own.items[i]);
  }
  return map;
}

/* With NO_GOAL for a map, the atom is over the matcher's own variables. */
bool matcher_unify_goal(Matcher *matcher, Atom atom, uint32_t map, uint32_t goal) {
  uint32_t args = matcher->goals.items[goal].args;
  for (size_t i = 0; i < atom_arity(atom); i++) {
    Var var = map == NO_GOAL ? atom.args[i] : matcher->pool.items[map + atom.args[i]];
    if (!matcher_unify(matcher, var, matcher->pool.items[args + i],
                       is_numeric(&matcher->prover->theory, atom.symbol->parameters.items[i])))
      return false;
  }
  return true;
}

static bool owe_facts(Matcher *matcher, const Body *body, uint32_t map) {
  const Var *values = matcher->pool.items + map;
  for (size_t i = 0; i < body->equal.count; i++)
    if (!matcher_unify(matcher, values[body->equal.items[i].first],
                       values[body->equal.items[i].second], false))
      return false;
  for (size_t i = 0; i < body->distinct.count; i++) {
    Pair pair = {matcher_value(matcher, values[body->distinct.items[i].first]),
                 matcher_value(matcher, values[body->distinct.items[i].second])};
    if (pair.first == pair.second)
      return false;
    VEC_PUSH(scratch_of(matcher), &matcher->distinct, pair);
  }
  for (size_t i = 0; i < body->constraints.count; i++)
    VEC_PUSH(scratch_of(matcher), &matcher->duties, (Duty){&body->constraints.items[i], map});
  return !body->partial;
}

static uint32_t idle_of(const Matcher *matcher, const Goal *goal) {
  return goal->taken_at == matcher->taken ? goal->idle : 0;
}

/* Replaces the goal by the body's atoms. The caller reopens it. */
static bool expand(Matcher *matcher, uint32_t index, const Body *body, uint32_t map,
                   const Theorem *theorem) {
  if (!owe_facts(matcher, body, map))
    return false;
  Goal *goal = &matcher->goals.items[index];
  bool recursive = goal->symbol != NULL && (goal->symbol->recursive || theorem != NULL);
  Goal child = {.parent = index,
                .idle = idle_of(matcher, goal) + recursive,
                .taken_at = (uint32_t)matcher->taken};
  bool whole = goal->deferrable && !recursive;
  goal->status = GOAL_EXPANDED;
  goal->body = body;
  goal->theorem = theorem;
  goal->map = map;
  goal->children = (uint32_t)matcher->goals.count;
  for (size_t i = 0; i < body->atoms.count; i++) {
    Atom atom = body->atoms.items[i];
    child.symbol = atom.symbol;
    child.args = (uint32_t)matcher->pool.count;
    /* A recursive rule is worth using only if its cells are there. */
    child.deferrable = whole || atom.symbol->kind != SYMBOL_CELL;
    for (size_t j = 0; j < atom_arity(atom); j++) {
      Var value = matcher->pool.items[map + atom.args[j]];
      VEC_PUSH(scratch_of(matcher), &matcher->pool, value);
    }
    VEC_PUSH(scratch_of(matcher), &matcher->goals, child);
  }
  return true;
}

uint32_t matcher_add(Matcher *matcher, const Body *body, uint32_t map, const Theorem *theorem) {
  uint32_t index = (uint32_t)matcher->goals.count;
  VEC_PUSH(scratch_of(matcher), &matcher->goals, (Goal){.parent = NO_GOAL, .deferrable = true});
  return expand(matcher, index, body, map, theorem) ? index : NO_GOAL;
}

/* For a pass over the state's atoms. */
static void charge_scan(const Matcher *matcher) {
  matcher->prover->theory.context.budget->steps += matcher->state->atoms.count / 12;
}

/* A quick test, which overlooks integers and repeated unknowns. */
static bool may_take(const Matcher *matcher, const Goal *goal, size_t atom) {
  Atom held = matcher->state->atoms.items[atom].atom;
  if (held.symbol != goal->symbol || matcher->takers[atom] != NO_GOAL)
    return false;
  for (size_t i = 0; i < atom_arity(held); i++) {
    Var value = goal_argument(matcher, goal, i);
    if (value != state_class(matcher->state, held.args[i]) && !matcher_is_unknown(matcher, value) &&
        !is_numeric(&matcher->prover->theory, held.symbol->parameters.items[i]))
      return false;
  }
  return true;
}

/* The goal that leaves least choice goes first. */
typedef enum {
  URGENCY_NONE,
  URGENCY_LOOSE_CALL,
  URGENCY_TIED_CALL,
  URGENCY_LOOSE_CELL,
  URGENCY_ROOTED_CALL,
  URGENCY_FORCED,
} Urgency;

static Urgency urgency_of(const Matcher *matcher, const Goal *goal) {
  const Symbol *symbol = goal->symbol;
  if (symbol->kind == SYMBOL_CELL) {
    size_t candidates = 0;
    charge_scan(matcher);
    for (size_t i = 0; i < matcher->state->atoms.count && candidates < 2; i++)
      candidates += may_take(matcher, goal, i);
    if (candidates < 2 && !matcher_is_unknown(matcher, goal_argument(matcher, goal, 0)))
      return URGENCY_FORCED;
    bool may_wait = goal->deferrable && matcher->plan.most_deferred > 1;
    return may_wait ? URGENCY_LOOSE_CALL : candidates < 2 ? URGENCY_FORCED : URGENCY_LOOSE_CELL;
  }
  Urgency urgency = URGENCY_LOOSE_CALL;
  for (Var i = 0; i < symbol->parameters.count; i++) {
    if (matcher_is_unknown(matcher, goal_argument(matcher, goal, i)) ||
        is_numeric(&matcher->prover->theory, symbol->parameters.items[i]))
      continue;
    if (vars_contain(&symbol->filled.allocated, i + 1))
      return URGENCY_ROOTED_CALL;
    urgency = URGENCY_TIED_CALL;
  }
  return urgency;
}

static uint32_t choose_goal(const Matcher *matcher) {
  uint32_t best = NO_GOAL;
  Urgency most = URGENCY_NONE;
  for (uint32_t i = (uint32_t)matcher->goals.count; i-- > 0 && most != URGENCY_FORCED;) {
    const Goal *goal = &matcher->goals.items[i];
    if (goal->status != GOAL_OPEN || goal->symbol->kind == SYMBOL_TRUE)
      continue;
    Urgency urgency = urgency_of(matcher, goal);
    /* The cells of a recursive rule come before its calls, or the rule could be used for ever. */
    if (urgency == URGENCY_LOOSE_CELL && goal->idle > 0)
      return i;
    if (urgency > most) {
      most = urgency;
      best = i;
    }
  }
  return best;
}

static bool take_each(Matcher *matcher, uint32_t index, bool *any) {
  bool ended = false;
  charge_scan(matcher);
  for (size_t i = 0; !ended && i < matcher->state->atoms.count; i++) {
    if (!may_take(matcher, &matcher->goals.items[index], i))
      continue;
    Snapshot snapshot = matcher_save(matcher);
    if (matcher_unify_goal(matcher, matcher->state->atoms.items[i].atom, NO_GOAL, index)) {
      *any = true;
      matcher->goals.items[index].status = GOAL_MATCHED;
      matcher->takers[i] = index;
      matcher->taken++;
      ended = matcher_run(matcher);
      matcher->taken--;
      matcher->takers[i] = NO_GOAL;
      matcher->goals.items[index].status = GOAL_OPEN;
    }
    matcher_restore(matcher, snapshot);
  }
  return ended;
}

static bool has_free_atom(const Matcher *matcher, const Symbol *symbol) {
  charge_scan(matcher);
  for (size_t i = 0; i < matcher->state->atoms.count; i++)
    if (matcher->takers[i] == NO_GOAL && matcher->state->atoms.items[i].atom.symbol == symbol)
      return true;
  return false;
}

/* One atom of the theorem's left, its anchor, is taken at once: so each use makes headway. */
static bool use_anchors(Matcher *matcher, uint32_t index, const Theorem *theorem) {
  const Body *left = &theorem->left;
  bool calls = body_count(left, SYMBOL_CALL) > 0;
  bool any = false;
  for (uint32_t i = 0; i < left->atoms.count; i++) {
    bool anchors = theorem->anchor == ANY_ANCHOR
                       ? !calls || left->atoms.items[i].symbol->kind == SYMBOL_CALL
                       : theorem->anchor == (int)i;
    if (anchors && take_each(matcher, matcher->goals.items[index].children + i, &any))
      return true;
  }
  /* A user's lemma may build on another, and an abbreviation has no compositions of its own. */
  const Goal *goal = &matcher->goals.items[index];
  bool loose = theorem->lemma != NULL ? theorem->anchor == ANY_ANCHOR
                                      : left->atoms.count == 1 && !goal->symbol->recursive;
  return !any && loose && goal->idle == 0 && matcher_run(matcher);
}

static bool use_fold(Matcher *matcher, uint32_t index, const Theorem *theorem) {
  if (theorem->anchor != ANY_ANCHOR &&
      !has_free_atom(matcher, theorem->left.atoms.items[theorem->anchor].symbol))
    return false;
  Snapshot snapshot = matcher_save(matcher);
  uint32_t map = matcher_instantiate(matcher, &theorem->left, NO_GOAL);
  bool ended = matcher_unify_goal(matcher, theorem->right.items[0].atoms.items[0], map, index) &&
               expand(matcher, index, &theorem->left, map, theorem) &&
               use_anchors(matcher, index, theorem);
  matcher->goals.items[index].status = GOAL_OPEN;
  matcher_restore(matcher, snapshot);
  budget_spend(matcher->prover->theory.context.budget, 2 + theorem->left.own.count / 4);
  return ended;
}

static bool use_lemmas(Matcher *matcher, uint32_t index) {
  const Symbol *symbol = matcher->goals.items[index].symbol;
  for (size_t i = 0; matcher->plan.lemmas && i < symbol->folds.count; i++)
    if (use_fold(matcher, index, symbol->folds.items[i]))
      return true;
  return false;
}

/* A theorem is no use on its own left side as it stands. */
static bool use_hypotheses(Matcher *matcher, uint32_t index) {
  const Symbol *symbol = matcher->goals.items[index].symbol;
  size_t count =
      matcher->plan.hypotheses ? matcher->prover->frames.count - !matcher->state->moved : 0;
  for (size_t i = count; i-- > 0;) {
    const Theorem *theorem = matcher->prover->frames.items[i].theorem;
    if (theorem_is_fold(theorem) && theorem->left.atoms.count <= LARGEST_HYPOTHESIS &&
        theorem->right.items[0].atoms.items[0].symbol == symbol &&
        use_fold(matcher, index, theorem))
      return true;
  }
  return false;
}

static bool use_rules(Matcher *matcher, uint32_t index) {
  const Goal goal = matcher->goals.items[index];
  bool ended = false;
  for (size_t i = 0; !ended && i < goal.symbol->rules.count; i++) {
    const Body *rule = &goal.symbol->rules.items[i];
    if (idle_of(matcher, &goal) >= MOST_IDLE && body_count(rule, SYMBOL_CALL) > 0 &&
        body_count(rule, SYMBOL_CELL) == 0 && goal.symbol->recursive) {
      matcher->truncated = true;
      continue;
    }
    Snapshot snapshot = matcher_save(matcher);
    ended = expand(matcher, index, rule, matcher_instantiate(matcher, rule, goal.args), NULL) &&
            matcher_run(matcher);
    matcher->goals.items[index].status = GOAL_OPEN;
    matcher_restore(matcher, snapshot);
  }
  return ended;
}

static void note_want(Matcher *matcher, const Goal *cell) {
  for (size_t i = 0; matcher->wanted != NULL && i < cell->symbol->parameters.count; i++) {
    Var value = goal_argument(matcher, cell, i);
    if (matcher_is_unknown(matcher, value) || value == NIL)
      continue;
    if (matcher->wanted[value] <= matcher->taken)
      matcher->wanted[value] = (uint32_t)matcher->taken + 1;
    return;
  }
}

static bool defer(Matcher *matcher, uint32_t index) {
  if (!matcher->goals.items[index].deferrable || matcher->deferred >= matcher->plan.most_deferred)
    return false;
  matcher->goals.items[index].status = GOAL_DEFERRED;
  matcher->deferred++;
  bool ended = matcher_run(matcher);
  matcher->deferred--;
  matcher->goals.items[index].status = GOAL_OPEN;
  return ended;
}

bool matcher_burn(Matcher *matcher) {
  if (matcher->fuel > 0 &&
      budget_spend(matcher->prover->theory.context.budget, 2 + matcher->goals.count / 16)) {
    matcher->fuel--;
    return true;
  }
  matcher->truncated = matcher->spent = true;
  return false;
}

bool matcher_run(Matcher *matcher) {
  if (!matcher_burn(matcher))
    return true;
  uint32_t index = choose_goal(matcher);
  if (index == NO_GOAL)
    return matcher->plan.found(matcher, matcher->plan.listener);
  const Goal goal = matcher->goals.items[index];
  bool any = false;
  if (take_each(matcher, index, &any))
    return true;
  if (goal.symbol->kind == SYMBOL_CELL) {
    if (!any)
      note_want(matcher, &goal);
    bool settled = any && !matcher_is_unknown(matcher, goal_argument(matcher, &goal, 0));
    return !settled && defer(matcher, index);
  }
  matcher->truncated |= goal.symbol->kind == SYMBOL_OPAQUE;
  return !matcher->plan.literal && (use_lemmas(matcher, index) || use_rules(matcher, index) ||
                                    use_hypotheses(matcher, index) || defer(matcher, index));
}

bool matcher_show(Matcher *matcher, const Body *body) {
  Snapshot snapshot = matcher_save(matcher);
  bool ended =
      matcher_add(matcher, body, matcher_instantiate(matcher, body, NO_GOAL), NULL) != NO_GOAL &&
      matcher_run(matcher);
  matcher_restore(matcher, snapshot);
  return ended && !matcher->spent;
}
