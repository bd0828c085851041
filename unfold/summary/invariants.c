#include "unfold/summary/invariants.h"

#include "solver/arith/arith.h"
#include "solver/formula/substitute.h"

/* After so many updates an invariant only loses conjuncts, so that the iteration ends. */
enum { UPDATES_BEFORE_WIDENING = 4, MOST_EXACT_CASES = 8 };

Invariants invariants_make(const Context *context, Fixpoint *fixpoint) {
  Arena *arena = fixpoint->arena;
  Invariant *items = ARENA_NEW(arena, Invariant, fixpoint->summaries.count);
  for (size_t i = 0; i < fixpoint->summaries.count; i++)
    items[i] = (Invariant){formula_false(), .stale = fixpoint->summaries.items[i]->call->id != 0};
  for (size_t i = 0; i < fixpoint->deductions.count; i++) {
    Deduction deduction = fixpoint->deductions.items[i];
    VEC_PUSH(arena, &items[deduction.conclusion->id].inferences, deduction.inference);
    size_t count =
        deduction.conclusion->call->id == 0 ? 0 : deduction.inference.rule->premises.count;
    for (size_t j = 0; j < count; j++)
      VEC_PUSH(arena, &items[deduction.inference.premises[j]].users, deduction.conclusion->id);
  }
  return (Invariants){context, fixpoint, items};
}

static Term variable_at(Store *store, const Rule *rule, Slot slot, Sort sort) {
  return slot == SLOT_NIL ? term_nil(store, sort) : rule->variables.items[slot];
}

/* Convex invariants cannot say that addresses differ, so the shapes say it again at each use. */
static void add_address_facts(const Context *context, Arena *arena, const Knowledge *knowledge,
                              FormulaVec *facts) {
  Store *store = context->store;
  const Rule *rule = knowledge->rule;
  for (Slot slot = 1; slot < rule->variables.count; slot++) {
    Term variable = rule->variables.items[slot];
    Slot leader = knowledge_leader(knowledge, slot);
    if (!variable->sort->is_integer || !budget_spend(context->budget, 1 + slot))
      continue;
    if (leader != slot)
      VEC_PUSH(arena, facts,
               formula_equal(store, variable, variable_at(store, rule, leader, variable->sort)));
    for (Slot other = 0; leader == slot && other < slot; other++) {
      Term term = variable_at(store, rule, other, variable->sort);
      if (term->sort->is_integer && knowledge_leader(knowledge, other) == other &&
          knowledge_apart(knowledge, slot, other))
        VEC_PUSH(arena, facts, formula_distinct(store, variable, term));
    }
  }
}

Formula invariants_demand(Invariants *invariants, const Summary *conclusion, Inference inference) {
  Store *store = invariants->context->store;
  const Rule *rule = inference.rule;
  Arena arena = arena_make(invariants->context->budget);
  FormulaVec facts = {0};
  for (size_t i = 0; i < rule->arithmetic.count; i++)
    VEC_PUSH(&arena, &facts, rule->arithmetic.items[i]);
  for (size_t i = 0; i < rule->premises.count; i++) {
    Premise premise = rule->premises.items[i];
    TermList parameters = premise.relation->parameters;
    Term *arguments = ARENA_NEW(&arena, Term, parameters.count);
    for (size_t j = 0; j < parameters.count; j++)
      arguments[j] = variable_at(store, rule, premise.arguments[j], parameters.items[j]->sort);
    Formula invariant = invariants->items[inference.premises[i]].formula;
    VEC_PUSH(&arena, &facts, formula_substitute(store, invariant, parameters, arguments));
  }
  if (invariants->fixpoint->rules->integer_addresses)
    add_address_facts(invariants->context, &arena,
                      fixpoint_replay(invariants->fixpoint, conclusion->call, inference), &facts);
  Formula demand = formula_and(store, formula_list(&facts));
  budget_spend(invariants->context->budget, 10 * (1 + facts.count));
  arena_free(&arena);
  return demand;
}

/* What the summary's inferences yield, with their existentials still free. */
typedef struct {
  Formula formula;
  TermVec existentials;
} Yield;

static Yield yield_of(Invariants *invariants, const Summary *summary) {
  Arena *arena = invariants->fixpoint->arena;
  const Invariant *invariant = &invariants->items[summary->id];
  FormulaVec cases = {0};
  for (size_t i = 0; i < invariant->inferences.count; i++)
    if (!budget_exhausted(invariants->context->budget))
      VEC_PUSH(arena, &cases,
               invariants_demand(invariants, summary, invariant->inferences.items[i]));
  Yield yield = {formula_or(invariants->context->store, formula_list(&cases)), {0}};
  TermList parameters = summary->call->relation->parameters;
  for (size_t i = 0; i < yield.formula->free.count; i++) {
    bool is_parameter = false;
    for (size_t j = 0; j < parameters.count; j++)
      is_parameter |= parameters.items[j] == yield.formula->free.items[i];
    if (!is_parameter)
      VEC_PUSH(arena, &yield.existentials, yield.formula->free.items[i]);
  }
  return yield;
}

static bool entails(const Context *context, Formula premise, Formula conclusion) {
  return arith_entails(context, (FormulaList){&premise, 1}, conclusion) == TRUTH_YES;
}

/* A bound need not be a face of the hull, as 0 <= n is not where n doubles; so the signs of the
 * parameters and their order are tried as well. */
static void keep_simple_bounds(Invariants *invariants, Formula old, Formula yield,
                               FormulaVec *kept) {
  const Context *context = invariants->context;
  Store *store = context->store;
  size_t count = old->free.count;
  Term zero = term_small(store, 0);
  for (size_t i = 0; i <= count; i++)
    for (size_t j = 0; j <= count && budget_spend(context->budget, 1); j++) {
      Term low = i == 0 ? zero : old->free.items[i - 1];
      Term high = j == 0 ? zero : old->free.items[j - 1];
      const Formula bounds[] = {formula_less(store, low, high), formula_at_most(store, low, high)};
      for (size_t k = 0; i != j && k < 2; k++)
        if (entails(context, old, bounds[k]) &&
            arith_entails(context, formula_list(kept), bounds[k]) == TRUTH_NO &&
            entails(context, yield, bounds[k]))
          VEC_PUSH(invariants->fixpoint->arena, kept, bounds[k]);
    }
}

/* Keeps the conjuncts, and the halves of equations, that the yield still satisfies. */
static Formula widen(Invariants *invariants, Formula old, Formula yield) {
  Store *store = invariants->context->store;
  FormulaList parts = formula_parts(&old, FORMULA_AND);
  FormulaVec kept = {0};
  for (size_t i = 0; i < parts.count; i++) {
    Formula candidates[3] = {parts.items[i]};
    for (size_t side = 0; side < 2 && parts.items[i]->kind == FORMULA_EQUAL; side++)
      candidates[side + 1] = formula_at_most(store, parts.items[i]->terms.items[side],
                                             parts.items[i]->terms.items[1 - side]);
    for (size_t j = 0; j < 3 && candidates[j] != NULL; j++)
      if (entails(invariants->context, yield, candidates[j])) {
        VEC_PUSH(invariants->fixpoint->arena, &kept, candidates[j]);
        break;
      }
  }
  keep_simple_bounds(invariants, old, yield, &kept);
  Formula widened = formula_and(store, formula_list(&kept));
  return widened == old ? formula_true() : widened;
}

/* The first version is exact, and stays so where there is no recursion. */
static Formula weaken(Invariants *invariants, const Invariant *invariant, const Yield *yield) {
  const Context *context = invariants->context;
  TermList existentials = term_list(&yield->existentials);
  if (invariant->updates >= UPDATES_BEFORE_WIDENING)
    return widen(invariants, invariant->formula, yield->formula);
  if (invariant->updates == 0) {
    Formula exact = arith_project(context, existentials, yield->formula);
    if (exact == NULL || formula_parts(&exact, FORMULA_OR).count <= MOST_EXACT_CASES)
      return exact;
  }
  return arith_hull(context, existentials,
                    formula_or2(context->store, invariant->formula, yield->formula));
}

static bool update(Invariants *invariants, const Summary *summary) {
  Invariant *invariant = &invariants->items[summary->id];
  Yield yield = yield_of(invariants, summary);
  bool stable = invariant->formula == formula_true() ||
                entails(invariants->context, yield.formula, invariant->formula);
  Formula weaker = stable ? invariant->formula : weaken(invariants, invariant, &yield);
  if (weaker == NULL || budget_exhausted(invariants->context->budget))
    return false;
  invariant->stale = false;
  invariant->formula = weaker;
  invariant->updates += !stable;
  for (size_t i = 0; !stable && i < invariant->users.count; i++)
    invariants->items[invariant->users.items[i]].stale = true;
  return true;
}

/* Older summaries first, since the later ones mostly build on them. */
bool invariants_settle(Invariants *invariants) {
  const Fixpoint *fixpoint = invariants->fixpoint;
  for (size_t next = 0; next < fixpoint->summaries.count;) {
    if (!invariants->items[next].stale) {
      next++;
      continue;
    }
    if (!budget_spend(fixpoint->budget, 1 + next / 64) ||
        !update(invariants, fixpoint->summaries.items[next]))
      return false;
    next = 0;
  }
  return true;
}

bool invariants_narrow(Invariants *invariants, const Summary *summary) {
  Yield yield = yield_of(invariants, summary);
  Formula exact = arith_project(invariants->context, term_list(&yield.existentials), yield.formula);
  if (exact == NULL || budget_exhausted(invariants->context->budget))
    return false;
  invariants->items[summary->id].formula = exact;
  return true;
}
