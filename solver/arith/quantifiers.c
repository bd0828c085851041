#include "solver/arith/quantifiers.h"

#include "solver/formula/substitute.h"

enum { NODE_STEPS = 8, MOST_PAIRS = 36 };

typedef struct {
  const Context *context;
  Table done[2];
} Rewriter;

void collect_conjuncts(const Context *context, Formula formula, FormulaVec *conjuncts) {
  Store *store = context->store;
  Formula negated = formula->kind == FORMULA_NOT ? formula->operands.items[0] : NULL;
  bool splits = formula->kind == FORMULA_AND || (negated != NULL && negated->kind == FORMULA_OR);
  if (!splits || !budget_spend(context->budget, NODE_STEPS)) {
    VEC_PUSH(store->arena, conjuncts, formula);
    return;
  }
  FormulaList parts = (negated != NULL ? negated : formula)->operands;
  for (size_t i = 0; i < parts.count; i++)
    collect_conjuncts(context, negated ? formula_not(store, parts.items[i]) : parts.items[i],
                      conjuncts);
}

/* The value at which the comparison's sides meet, or NULL unless the coefficient is 1 or -1. */
static Term meeting_point(Store *store, Formula atom, Term variable, bool *is_upper) {
  Term excess = term_subtract(store, atom->terms.items[0], atom->terms.items[1]);
  Term point = term_solve(store, excess, variable);
  *is_upper = point != NULL && term_subtract(store, variable, point) == excess;
  return point;
}

/* An integer lies between bounds exactly when each lower is at most each upper. With no bound on
 * one side it also avoids any finite set. NULL if the conjuncts are not of that kind. */
static Formula pair_bounds(Store *store, Term variable, FormulaList conjuncts) {
  TermVec bounds[2] = {0};
  bool excludes = false;
  for (size_t i = 0; i < conjuncts.count; i++) {
    bool negated = conjuncts.items[i]->kind == FORMULA_NOT;
    Formula atom = negated ? conjuncts.items[i]->operands.items[0] : conjuncts.items[i];
    bool is_upper = false;
    bool compares = atom->kind == FORMULA_AT_MOST || (atom->kind == FORMULA_EQUAL && negated);
    Term point = compares ? meeting_point(store, atom, variable, &is_upper) : NULL;
    if (point == NULL)
      return NULL;
    excludes |= atom->kind == FORMULA_EQUAL;
    if (negated)
      point = term_add(store, point, term_small(store, is_upper ? 1 : -1));
    if (atom->kind == FORMULA_AT_MOST)
      VEC_PUSH(store->arena, &bounds[is_upper != negated], point);
  }
  if (bounds[0].count * bounds[1].count > (excludes ? 0 : MOST_PAIRS))
    return NULL;
  FormulaVec pairs = {0};
  for (size_t i = 0; i < bounds[0].count; i++)
    for (size_t j = 0; j < bounds[1].count; j++)
      VEC_PUSH(store->arena, &pairs,
               formula_at_most(store, bounds[0].items[i], bounds[1].items[j]));
  return formula_and(store, formula_list(&pairs));
}

static Formula substitute_definition(Store *store, Term variable, FormulaList conjuncts) {
  for (size_t i = 0; i < conjuncts.count; i++) {
    bool is_upper = false;
    Formula atom = conjuncts.items[i];
    Term point =
        atom->kind == FORMULA_EQUAL ? meeting_point(store, atom, variable, &is_upper) : NULL;
    if (point != NULL)
      return formula_substitute(store, formula_and(store, conjuncts), (TermList){&variable, 1},
                                &point);
  }
  return NULL;
}

static Formula eliminate(const Context *context, Term variable, Formula body);

/* `exists` distributes over a disjunction. Only a lone one is split, so that nothing multiplies. */
static Formula eliminate_by_cases(const Context *context, Term variable, FormulaList conjuncts) {
  Store *store = context->store;
  FormulaVec atoms = {0};
  FormulaVec denials = {0};
  for (size_t i = 0; i < conjuncts.count; i++) {
    Formula part = conjuncts.items[i];
    Formula core = part->kind == FORMULA_NOT ? part->operands.items[0] : part;
    if (core->height == 0)
      VEC_PUSH(store->arena, &atoms, part);
    else if (denials.count > 0 || core->kind == FORMULA_EXISTS)
      return NULL;
    else
      collect_conjuncts(context, formula_not(store, part), &denials);
  }
  if (denials.count < 2)
    return NULL;
  Formula common = formula_and(store, formula_list(&atoms));
  for (size_t i = 0; i < denials.count; i++) {
    Formula body = formula_and2(store, common, formula_not(store, denials.items[i]));
    denials.items[i] = eliminate(context, variable, body);
    if (denials.items[i] == NULL)
      return NULL;
  }
  return formula_or(store, formula_list(&denials));
}

/* An equivalent of `exists variable. body` without that quantifier, or NULL. */
static Formula eliminate(const Context *context, Term variable, Formula body) {
  Store *store = context->store;
  if (!formula_has_free(body, variable))
    return body;
  FormulaVec conjuncts = {0};
  collect_conjuncts(context, body, &conjuncts);
  if (!budget_spend(context->budget, NODE_STEPS * (conjuncts.count + 1)))
    return NULL;
  FormulaVec parts[2] = {0};
  for (size_t i = 0; i < conjuncts.count; i++)
    VEC_PUSH(store->arena, &parts[formula_has_free(conjuncts.items[i], variable)],
             conjuncts.items[i]);
  FormulaList relevant = formula_list(&parts[1]);
  Formula result = substitute_definition(store, variable, relevant);
  if (result == NULL)
    result = pair_bounds(store, variable, relevant);
  if (result == NULL)
    result = eliminate_by_cases(context, variable, relevant);
  if (result == NULL)
    return NULL;
  VEC_PUSH(store->arena, &parts[0], result);
  return formula_and(store, formula_list(&parts[0]));
}

static Formula reduce(Rewriter *self, Formula formula) {
  Store *store = self->context->store;
  if ((formula->features & HAS_QUANTIFIER) == 0 || !budget_spend(self->context->budget, NODE_STEPS))
    return formula;
  Formula result = table_get(&self->done[0], formula);
  if (result != NULL)
    return result;
  Formula *operands = ARENA_NEW(store->arena, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++)
    operands[i] = reduce(self, formula->operands.items[i]);
  for (size_t i = 0; i < formula->terms.count; i++) {
    Formula body = eliminate(self->context, formula->terms.items[i], operands[0]);
    operands[0] = body != NULL ? body : operands[0];
  }
  result = formula_rebuild(store, formula, formula->terms.items, operands);
  table_put(&self->done[0], store->arena, formula, result);
  return result;
}

Formula quantifiers_reduce(const Context *context, Formula formula) {
  return reduce(&(Rewriter){.context = context}, formula);
}

/* Occurrences of one formula may share their witnesses, as they share their free variables. */
static Formula open_witnesses(Rewriter *self, Formula formula, bool positive) {
  Store *store = self->context->store;
  if ((formula->features & HAS_QUANTIFIER) == 0 || (formula->kind == FORMULA_EXISTS && !positive) ||
      !budget_spend(self->context->budget, NODE_STEPS))
    return formula;
  Formula result = table_get(&self->done[positive], formula);
  if (result != NULL)
    return result;
  if (formula->kind == FORMULA_EXISTS)
    result = open_witnesses(self, formula_open(store, formula, store->arena, &(TermVec){0}), true);
  else {
    Formula *operands = ARENA_NEW(store->arena, Formula, formula->operands.count);
    for (size_t i = 0; i < formula->operands.count; i++)
      operands[i] = open_witnesses(self, formula->operands.items[i],
                                   positive != (formula->kind == FORMULA_NOT));
    result = formula_rebuild(store, formula, NULL, operands);
  }
  table_put(&self->done[positive], store->arena, formula, result);
  return result;
}

Formula quantifiers_open(const Context *context, Formula formula) {
  return open_witnesses(&(Rewriter){.context = context}, formula, true);
}
