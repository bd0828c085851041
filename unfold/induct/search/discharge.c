/* The side conditions of a match: disequalities, arithmetic, and the progress of hypotheses. */
#include "unfold/induct/search/match.h"

/* Debts that a case split could settle, and the first of them. */
typedef struct {
  size_t count;
  Guard first;
} Debts;

static bool is_absorber(const Goal *goal) {
  return goal->symbol != NULL && goal->symbol->kind == SYMBOL_TRUE;
}

bool matcher_absorb(Matcher *matcher) {
  if (matcher->taken == matcher->state->atoms.count)
    return true;
  for (uint32_t goal = 0; goal < matcher->goals.count; goal++) {
    if (!is_absorber(&matcher->goals.items[goal]))
      continue;
    for (size_t i = 0; i < matcher->state->atoms.count; i++)
      if (matcher->takers[i] == NO_GOAL)
        matcher->takers[i] = goal;
    return true;
  }
  return false;
}

void matcher_release_absorbed(Matcher *matcher) {
  for (size_t i = 0; i < matcher->state->atoms.count; i++)
    if (matcher->takers[i] != NO_GOAL && is_absorber(&matcher->goals.items[matcher->takers[i]]))
      matcher->takers[i] = NO_GOAL;
}

bool *matcher_footprint(const Matcher *matcher, uint32_t goal) {
  bool *marked = ARENA_NEW(&matcher->prover->theory.scratch, bool, matcher->state->atoms.count);
  for (size_t i = 0; i < matcher->state->atoms.count; i++) {
    uint32_t above = matcher->takers[i];
    while (above != NO_GOAL && above != goal)
      above = matcher->goals.items[above].parent;
    marked[i] = above == goal;
    matcher->prover->theory.context.budget->steps += matcher->goals.count / 128;
  }
  return marked;
}

Drop matcher_drop(const Matcher *matcher, uint32_t goal) {
  const State *state = matcher->state;
  if (state_refutes(&matcher->prover->theory, state,
                    (Query){.marked = matcher_footprint(matcher, goal), .others_empty = true}))
    return DROP_HEAP;
  const Body *left = matcher->goals.items[goal].body;
  size_t ranked = 0;
  for (size_t i = 0; i < state->atoms.count; i++)
    ranked += matcher->takers[i] != NO_GOAL && state->atoms.items[i].origin != NO_ORIGIN &&
              matcher->goals.items[matcher->takers[i]].parent == goal &&
              matcher->goals.items[matcher->takers[i]].symbol->predicate != NULL;
  if (ranked < body_count(left, SYMBOL_CALL) + body_count(left, SYMBOL_OPAQUE))
    return DROP_UNKNOWN;
  return state->descended ? DROP_RANK : DROP_NONE;
}

/* The atoms of the hypothesis that are matched with their own strict descendants. */
static Measures own_descents(const Matcher *matcher, uint32_t goal) {
  Measures measures = 0;
  for (size_t i = 0; i < matcher->state->atoms.count; i++) {
    Held held = matcher->state->atoms.items[i];
    if (held.lowered && held.origin != NO_ORIGIN && held.origin < JOINT_MEASURE &&
        held.atom.symbol->predicate != NULL &&
        matcher->takers[i] == matcher->goals.items[goal].children + (uint32_t)held.origin)
      measures |= (Measures)1 << held.origin;
  }
  return measures;
}

Measures matcher_measures(const Matcher *matcher, uint32_t goal, size_t level) {
  const Prover *prover = matcher->prover;
  Drop least = matcher_drop(matcher, goal);
  Drop most = least;
  Measures open = prover->frames.items[level].measures;
  for (size_t i = level + 1; i < prover->frames.count; i++) {
    Drop entry = prover->frames.items[i].entry;
    least = entry < least ? entry : least;
    most = entry > most ? entry : most;
    open &= prover->frames.items[i].measures;
  }
  if (most == DROP_HEAP)
    return ~(Measures)0;
  Measures joint = (Measures)(most == DROP_RANK && least != DROP_UNKNOWN) << JOINT_MEASURE;
  return open & (level + 1 == prover->frames.count ? joint | own_descents(matcher, goal) : joint);
}

static bool progresses(const Matcher *matcher, uint32_t goal) {
  for (size_t level = 0; level < matcher->prover->frames.count; level++)
    if (matcher->prover->frames.items[level].theorem == matcher->goals.items[goal].theorem)
      return matcher_measures(matcher, goal, level) != 0;
  return true;
}

static bool theorem_fits(const Matcher *matcher, uint32_t index) {
  const Goal *goal = &matcher->goals.items[index];
  const VarVec *outside = &goal->theorem->outside;
  for (size_t i = 0; i < outside->count; i++) {
    Var value = matcher_value(matcher, matcher->pool.items[goal->map + outside->items[i]]);
    if (!matcher_is_unknown(matcher, value) &&
        !state_excludes(&matcher->prover->theory, matcher->state, value,
                        matcher_footprint(matcher, index)))
      return false;
  }
  return progresses(matcher, index);
}

/* Would the unknown, at this value, differ from all the known locations that it must? */
static bool suits(Matcher *matcher, size_t from, Var unknown, Var value) {
  for (size_t i = from; i < matcher->distinct.count; i++) {
    Var first = matcher_value(matcher, matcher->distinct.items[i].first);
    Var second = matcher_value(matcher, matcher->distinct.items[i].second);
    Var other = first == unknown ? second : first;
    if ((first == unknown || second == unknown) && !matcher_is_unknown(matcher, other) &&
        !state_separates(&matcher->prover->theory, matcher->state, (Pair){value, other}))
      return false;
  }
  return true;
}

/* A sort may be finite, so a witness must be a location that the state names. */
static bool choose_witness(Matcher *matcher, size_t from, Var unknown) {
  const State *state = matcher->state;
  for (Var value = NIL; value < state->var_count; value++)
    if ((value == NIL || state->like[value]->sort == matcher->like.items[unknown]->sort) &&
        suits(matcher, from, unknown, value))
      return matcher_unify(matcher, unknown, value, false);
  matcher->truncated = true;
  return false;
}

static void owe(Debts *debts, Guard guard) {
  if (debts->count++ == 0)
    debts->first = guard;
}

static bool pay_disequalities(Matcher *matcher, size_t from, Debts *debts) {
  for (size_t i = from; i < matcher->distinct.count; i++) {
    if (!budget_spend(matcher->prover->theory.context.budget, 1))
      return false;
    Var ends[] = {matcher->distinct.items[i].first, matcher->distinct.items[i].second};
    for (size_t j = 0; j < 2; j++) {
      Var value = matcher_value(matcher, ends[j]);
      if (matcher_is_unknown(matcher, value) && !choose_witness(matcher, from, value))
        return false;
    }
    Pair pair = {matcher_value(matcher, ends[0]), matcher_value(matcher, ends[1])};
    if (pair.first == pair.second)
      return false;
    if (!state_separates(&matcher->prover->theory, matcher->state, pair))
      owe(debts, (Guard){.pair = pair});
  }
  return true;
}

ConstraintVec matcher_constraints(const Matcher *matcher, Linear *linear) {
  ConstraintVec constraints = {0};
  Var *values = ARENA_NEW(linear->arena, Var, matcher->pool.count);
  for (size_t i = 0; matcher->duties.count > 0 && i < matcher->pool.count; i++)
    values[i] = matcher_value(matcher, matcher->pool.items[i]);
  for (size_t i = 0; i < matcher->duties.count; i++) {
    Duty duty = matcher->duties.items[i];
    VEC_PUSH(linear->arena, &constraints,
             constraint_rename(linear, *duty.constraint, values + duty.map));
  }
  return constraints;
}

/* An inequality to split on for the constraint's sake: disequations are costly to reason with. */
static Constraint as_inequality(Linear *linear, const System *system, Constraint constraint) {
  if (constraint.relation == RELATION_NONNEGATIVE)
    return constraint;
  Constraint at_least = constraint_bound(linear, constraint, 1, 0);
  Constraint at_most = constraint_bound(linear, constraint, -1, 0);
  return system_entails(linear, system, at_least) ? at_most : at_least;
}

static bool pay_arithmetic(Matcher *matcher, Debts *debts) {
  if (matcher->duties.count == 0)
    return true;
  const System *system = &matcher->state->system;
  Linear linear = {.arena = &matcher->prover->theory.scratch};
  ConstraintVec owed = matcher_constraints(matcher, &linear);
  for (size_t i = 0; i < owed.count && budget_spend(linear.arena->budget, 0); i++)
    owed.items[i] = system_rewrite(&linear, system, owed.items[i]);
  bool *known = ARENA_NEW(linear.arena, bool, matcher->values.count);
  memset(known, true, matcher->state->var_count);
  if (!linear_project(&linear, &owed, known))
    return false;
  matcher->truncated |= linear.weakened;
  if (linear.weakened ||
      (owed.count > 0 && !system_admits(&linear, system, owed.items, owed.count)))
    return false;
  for (size_t i = 0; i < owed.count; i++)
    if (!system_entails(&linear, system, owed.items[i]))
      owe(debts,
          (Guard){.numeric = true, .constraint = as_inequality(&linear, system, owed.items[i])});
  return true;
}

static void offer(Lead *lead, const Debts *debts) {
  Constraint constraint = debts->first.constraint;
  if ((lead->debts != 0 && lead->debts <= debts->count) ||
      constraint.count > sizeof lead->summands / sizeof *lead->summands)
    return;
  lead->debts = debts->count;
  lead->guard = debts->first;
  for (size_t i = 0; i < constraint.count; i++)
    lead->summands[i] = constraint.summands[i];
  lead->guard.constraint.summands = lead->summands;
}

Debt matcher_discharge(Matcher *matcher, Snapshot from, Lead *lead) {
  Debts debts = {0};
  if (!pay_disequalities(matcher, from.distinct, &debts))
    return OWES_TOO_MUCH;
  Arena *scratch = &matcher->prover->theory.scratch;
  ArenaMark mark = arena_mark(scratch);
  bool payable = true;
  for (uint32_t i = (uint32_t)from.goals; payable && i < matcher->goals.count; i++) {
    const Goal *goal = &matcher->goals.items[i];
    payable = goal->status != GOAL_EXPANDED || goal->theorem == NULL ||
              (budget_spend(matcher->prover->theory.context.budget, 1) && theorem_fits(matcher, i));
  }
  payable = payable && pay_arithmetic(matcher, &debts);
  if (payable && debts.count > 0)
    offer(lead, &debts);
  arena_release(scratch, mark);
  return !payable ? OWES_TOO_MUCH : debts.count > 0 ? OWES_GUARD : OWES_NOTHING;
}
