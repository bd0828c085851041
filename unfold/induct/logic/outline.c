/* Infers invariants of predicates: it starts from every candidate, and drops those that some rule
 * does not preserve until none is left to drop. */
#include "unfold/induct/logic/state.h"

/* Candidates are quadratic in the parameters, so those past this many get none. */
enum { MOST_PARAMETERS = 12 };

static size_t tracked_count(const Symbol *symbol) {
  return symbol->parameters.count < MOST_PARAMETERS ? symbol->parameters.count : MOST_PARAMETERS;
}

static Outline every_outline(Theory *theory, const Symbol *symbol, bool filled) {
  Outline outline = {.possible = true};
  const Term *parameters = symbol->parameters.items;
  for (Var var = 1; var <= tracked_count(symbol); var++) {
    if (is_numeric(theory, parameters[var - 1]))
      continue;
    if (filled)
      VEC_PUSH(&theory->scratch, &outline.allocated, var);
    for (Var other = 0; other < var; other++)
      if (other == NIL || parameters[other - 1]->sort == parameters[var - 1]->sort) {
        VEC_PUSH(&theory->scratch, &outline.equal, (Pair){other, var});
        VEC_PUSH(&theory->scratch, &outline.distinct, (Pair){other, var});
      }
  }
  return outline;
}

/* Small bounds on each integer, and on the difference of two. */
static ConstraintVec every_constraint(Theory *theory, const Symbol *symbol) {
  Linear linear = {.arena = &theory->arena};
  ConstraintVec candidates = {0};
  const Term *parameters = symbol->parameters.items;
  for (Var var = 1; var <= tracked_count(symbol); var++)
    for (Number bound = -1; is_numeric(theory, parameters[var - 1]) && bound <= 1; bound++) {
      for (int64_t sign = -1; sign <= 1; sign += 2)
        VEC_PUSH(linear.arena, &candidates,
                 constraint_make(&linear, RELATION_NONNEGATIVE, bound, &(Summand){var, sign}, 1));
      for (Var other = 1; other <= tracked_count(symbol); other++)
        if (other != var && is_numeric(theory, parameters[other - 1]))
          VEC_PUSH(linear.arena, &candidates,
                   constraint_between(&linear, RELATION_NONNEGATIVE, var, other, bound));
    }
  return candidates;
}

static size_t outline_size(const Outline *outline) {
  return outline->equal.count + outline->distinct.count + outline->allocated.count;
}

/* Keeps of the outline what holds in the given case. True if that changes it. */
static bool weaken_outline(Theory *theory, Symbol *symbol, const State *state, Query given) {
  Outline *outline = given.marked_filled ? &symbol->filled : &symbol->empty;
  if (state_refutes(theory, state, given))
    return false;
  Outline old = outline->possible ? *outline : every_outline(theory, symbol, given.marked_filled);
  Outline kept = {.possible = true};
  for (size_t i = 0; i < old.equal.count; i++) {
    Query denial = given;
    denial.distinct = &old.equal.items[i];
    if (state_refutes(theory, state, denial))
      VEC_PUSH(&theory->arena, &kept.equal, old.equal.items[i]);
  }
  for (size_t i = 0; i < old.distinct.count; i++) {
    Query denial = given;
    denial.equal = &old.distinct.items[i];
    if (state_refutes(theory, state, denial))
      VEC_PUSH(&theory->arena, &kept.distinct, old.distinct.items[i]);
  }
  for (size_t i = 0; i < old.allocated.count; i++) {
    Query denial = given;
    denial.unallocated = &old.allocated.items[i];
    if (state_refutes(theory, state, denial))
      VEC_PUSH(&theory->arena, &kept.allocated, old.allocated.items[i]);
  }
  bool changed = !outline->possible || outline_size(&kept) < outline_size(outline);
  *outline = kept;
  return changed;
}

static const State *state_of_rule(Theory *theory, const Symbol *symbol, const Body *rule) {
  Theorem parameters = {.left = {.first = 1}};
  Var *outer = ARENA_NEW(&theory->scratch, Var, symbol->parameters.count);
  for (Var i = 0; i < symbol->parameters.count; i++) {
    VEC_PUSH(&theory->scratch, &parameters.left.own, symbol->parameters.items[i]);
    outer[i] = i + 1;
  }
  return state_change(theory, state_initial(theory, &parameters),
                      (Change){.body = rule, .outer = outer});
}

static bool weaken_by_rule(Theory *theory, Symbol *symbol, size_t rule) {
  const State *state = state_of_rule(theory, symbol, &symbol->rules.items[rule]);
  if (state->absurd)
    return false;
  bool first = !symbol->empty.possible && !symbol->filled.possible;
  ConstraintVec old = first ? every_constraint(theory, symbol) : symbol->always;
  ConstraintVec kept = {0};
  Linear linear = {.arena = &theory->scratch};
  for (size_t i = 0; i < old.count; i++)
    if (system_entails(&linear, &state->system, old.items[i]))
      VEC_PUSH(&theory->arena, &kept, old.items[i]);

  symbol->always = kept;
  if (first)
    symbol->ground_rule = rule;
  bool changed = !first && kept.count < old.count;
  changed |= weaken_outline(theory, symbol, state, (Query){.others_empty = true});
  bool *marked = ARENA_NEW(&theory->scratch, bool, state->atoms.count);
  for (size_t i = 0; i < state->atoms.count; i++) {
    marked[i] = true;
    changed |=
        weaken_outline(theory, symbol, state, (Query){.marked = marked, .marked_filled = true});
    marked[i] = false;
  }
  return changed;
}

/* An allocated address is not nil; and of parallel bounds the tightest will do. */
static void drop_redundant(Theory *theory, Symbol *symbol) {
  PairVec *distinct = &symbol->filled.distinct;
  size_t count = 0;
  for (size_t i = 0; i < distinct->count; i++)
    if (distinct->items[i].first != NIL ||
        !vars_contain(&symbol->filled.allocated, distinct->items[i].second))
      distinct->items[count++] = distinct->items[i];
  distinct->count = count;
  bool kept[MOST_PARAMETERS + 1];
  memset(kept, true, sizeof kept);
  linear_project(&(Linear){.arena = &theory->arena}, &symbol->always, kept);
}

bool theory_summarise(Theory *theory) {
  for (bool changed = true; changed;) {
    changed = false;
    /* Callees were met after their callers. */
    for (size_t i = theory->loaded; i-- > theory->summarised;) {
      Symbol *symbol = theory->symbols.items[i];
      for (size_t j = 0; j < symbol->rules.count; j++) {
        ArenaMark mark = arena_mark(&theory->scratch);
        const Symbol before = *symbol;
        changed |= weaken_by_rule(theory, symbol, j);
        arena_release(&theory->scratch, mark);
        if (!budget_spend(theory->context.budget, 1)) {
          *symbol = before; /* it may have dropped what it had no time to prove */
          return false;
        }
      }
    }
  }
  for (; theory->summarised < theory->loaded; theory->summarised++)
    drop_redundant(theory, theory->symbols.items[theory->summarised]);
  return true;
}
