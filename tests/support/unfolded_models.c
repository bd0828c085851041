#include "tests/support/small_models.h"

#include "solver/eval/evaluate.h"
#include "solver/formula/substitute.h"

/* One random case of the left side: its cells and the comparisons that go with them. */
typedef struct {
  Store *store;
  uint64_t *random;
  FormulaVec cells;
  FormulaVec facts;
  TermVec opened;
  Model *values;
  uint32_t next_location;
  uint32_t aliasing; /* one open value in so many repeats an earlier one */
} Sketch;

enum { MOST_SKETCHED = 12 };

static Formula choose_case(Sketch *sketch, FormulaList cases, size_t depth) {
  Formula chosen = cases.items[random_below(sketch->random, cases.count)];
  bool wants_call = depth > 0 && sketch->cells.count < MOST_SKETCHED / 2;
  for (size_t tries = wants_call ? 1 : 6;
       tries > 0 && ((chosen->features & HAS_CALL) != 0) != wants_call; tries--)
    chosen = cases.items[random_below(sketch->random, cases.count)];
  return chosen;
}

/* `depth` counts down from a random start; a few more levels then let the recursion end. */
static void sketch_formula(Sketch *sketch, Formula formula, size_t depth, size_t levels) {
  Store *store = sketch->store;
  if (formula->kind == FORMULA_POINTS_TO)
    VEC_PUSH(store->arena, &sketch->cells, formula);
  else if (formula_is_pure(formula))
    VEC_PUSH(store->arena, &sketch->facts, formula);
  else if (formula->kind == FORMULA_CALL && levels > 0 && sketch->cells.count < MOST_SKETCHED &&
           sketch->opened.count < 8 * (size_t)MOST_SKETCHED)
    sketch_formula(sketch, formula_unfold(store, formula), depth - (depth > 0), levels - 1);
  else if (formula->kind == FORMULA_EXISTS)
    sketch_formula(sketch, formula_open(store, formula, store->arena, &sketch->opened), depth,
                   levels);
  else if (formula->kind == FORMULA_OR)
    sketch_formula(sketch, choose_case(sketch, formula->operands, depth), depth, levels);
  bool whole = formula->kind == FORMULA_STAR || formula->kind == FORMULA_AND;
  for (size_t i = 0; whole && !formula_is_pure(formula) && i < formula->operands.count; i++)
    sketch_formula(sketch, formula->operands.items[i], depth, levels);
}

/* Binds a variable that the equation determines. */
static bool solve_equation(Sketch *sketch, Formula equation) {
  Store *store = sketch->store;
  const Term *sides = equation->terms.items;
  for (size_t i = 0; i < equation->free.count; i++) {
    Term variable = equation->free.items[i];
    if (model_value(store, sketch->values, variable) != NULL)
      continue;
    Term term = variable->sort->is_integer
                    ? term_solve(store, term_subtract(store, sides[0], sides[1]), variable)
                    : sides[sides[0] == variable];
    Term value = term == NULL ? NULL : model_value(store, sketch->values, term);
    if (value != NULL) {
      model_bind(sketch->values, variable, value);
      return true;
    }
  }
  return false;
}

static void solve_equations(Sketch *sketch) {
  for (bool again = true; again;) {
    again = false;
    for (size_t i = 0; i < sketch->facts.count; i++) {
      FormulaList facts = formula_parts(&sketch->facts.items[i], FORMULA_AND);
      for (size_t j = 0; j < facts.count; j++)
        again |= facts.items[j]->kind == FORMULA_EQUAL && solve_equation(sketch, facts.items[j]);
    }
  }
}

static void choose_values(Sketch *sketch, const Problem *problem, TermList variables,
                          bool addresses) {
  Store *store = sketch->store;
  for (size_t i = 0; i < variables.count; i++) {
    Term variable = variables.items[i];
    if (model_value(store, sketch->values, variable) != NULL)
      continue;
    bool repeats = !addresses && random_below(sketch->random, sketch->aliasing) == 0;
    uint32_t index =
        repeats ? random_below(sketch->random, sketch->next_location) : sketch->next_location++;
    Term value = variable->sort->is_integer ? term_small(store, index)
                                            : term_location(store, variable->sort, index);
    if (variable->sort->is_integer && problem->arithmetic && !addresses)
      value = term_small(store, (long)random_below(sketch->random, 5) - 1);
    model_bind(sketch->values, variable, value);
    solve_equations(sketch);
  }
}

static Model *realise(Sketch *sketch, const ModelSource *source) {
  Store *store = sketch->store;
  Term nil = term_nil(store, store->integers);
  Model *model = model_new(store->arena);
  model_bind(sketch->values, nil, term_small(store, 0));
  model_bind(model, nil, term_small(store, 0));
  solve_equations(sketch);
  for (size_t i = 0; i < sketch->cells.count; i++)
    if (sketch->cells.items[i]->terms.items[0]->kind == TERM_VARIABLE)
      choose_values(sketch, source->problem, (TermList){sketch->cells.items[i]->terms.items, 1},
                    true);
  choose_values(sketch, source->problem, source->variables, false);
  for (size_t i = 0; i < source->variables.count; i++)
    model_bind(model, source->variables.items[i],
               model_value(store, sketch->values, source->variables.items[i]));
  for (size_t i = 0; i < sketch->cells.count; i++) {
    Formula cell = sketch->cells.items[i];
    choose_values(sketch, source->problem, cell->free, false);
    Term *values = ARENA_NEW(store->arena, Term, cell->terms.count);
    for (size_t j = 0; j < cell->terms.count; j++)
      values[j] = model_value(store, sketch->values, cell->terms.items[j]);
    model_add_cell(model, cell->cell, values[0], values + 1);
  }
  return model;
}

void models_list_unfolded(const ModelSource *source, uint64_t seed, size_t count) {
  enum { DEEPEST = 6, LAST_LEVELS = 3 };
  const Context context = {.store = source->store, .domain = &source->problem->domain};
  for (bool goes_on = true; goes_on && count > 0; count--) {
    Sketch sketch = {source->store, &seed, .values = model_new(source->store->arena),
                     .next_location = 1, .aliasing = 1 + random_below(&seed, 4)};
    size_t depth = random_below(&seed, DEEPEST + 1);
    sketch_formula(&sketch, source->problem->entailment.left, depth, depth + LAST_LEVELS);
    const Model *model = realise(&sketch, source);
    goes_on = !model_is_well_formed(&context, model) || source->visit(source->listener, model);
  }
}
