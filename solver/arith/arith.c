#include "solver/arith/arith.h"

#include "solver/arith/canonical.h"
#include "solver/arith/general.h"
#include "solver/arith/quantifiers.h"
#include "solver/arith/split.h"
#include "solver/arith/state.h"

#include <stdlib.h>

Arith *arith_new(Budget *budget) {
  Arith *arith = malloc(sizeof *arith);
  if (arith != NULL)
    *arith = (Arith){.budget = budget, .scratch = arena_make(budget), .memory = arena_make(budget)};
  return arith;
}

void arith_free(Arith *arith) {
  if (arith == NULL)
    return;
  library_free(arith->library);
  if (arith->numerals != NULL)
    store_free(arith->numerals);
  arena_free(&arith->memory);
  arena_free(&arith->scratch);
  free(arith);
}

static Answer solve_fast(const Context *context, FormulaList facts, Formula goal, Model *values) {
  unsigned features = goal->features;
  for (size_t i = 0; i < facts.count; i++)
    features |= facts.items[i]->features;
  if ((features & HAS_QUANTIFIER) != 0)
    return ANSWER_UNKNOWN;
  SmallValues solution = {0};
  Answer answer = split_solve(&context->arith->scratch, context->budget, facts, goal, &solution);
  for (size_t i = 0; answer == ANSWER_SAT && values != NULL && i < solution.count; i++)
    model_bind(values, solution.items[i].unknown,
               term_small(context->store, solution.items[i].value));
  return answer;
}

/* Works in a fork, and so keeps its garbage from the caller's store. */
static Answer solve_slowly(const Context *context, FormulaList facts, Formula goal, Model *values) {
  Context inner = *context;
  Store *store = inner.store = store_fork(context->store, &context->arith->scratch);
  Formula whole = formula_and2(store, formula_and(store, facts), formula_not(store, goal));
  Formula reduced = quantifiers_open(&inner, quantifiers_reduce(&inner, whole));
  Model *found = model_new(store->arena);
  Answer answer = reduced == whole
                      ? ANSWER_UNKNOWN
                      : solve_fast(&inner, (FormulaList){&reduced, 1}, formula_false(), found);
  if (answer == ANSWER_UNKNOWN && !budget_exhausted(context->budget))
    answer = general_solve(&inner, reduced, found);
  Canonical form = {0};
  if (answer == ANSWER_SAT && values != NULL && !canonical_make(&inner, whole, &form))
    answer = ANSWER_UNKNOWN;
  Term *numerals = ARENA_NEW(store->arena, Term, form.unknowns.count);
  for (size_t i = 0; i < form.unknowns.count; i++)
    numerals[i] = model_value(store, found, form.unknowns.items[i]);
  store_free(store);
  for (size_t i = 0; answer == ANSWER_SAT && i < form.unknowns.count; i++)
    model_bind(values, form.unknowns.items[i],
               numerals[i] == NULL ? term_small(context->store, 0)
                                   : term_number(context->store, numerals[i]->constant));
  return answer;
}

/* Decides `facts & !goal`. */
static Answer solve(const Context *context, FormulaList facts, Formula goal, Model *values) {
  for (size_t i = 0; i < facts.count; i++)
    if (facts.items[i]->kind == FORMULA_FALSE || facts.items[i] == goal)
      return ANSWER_UNSAT;
  if (goal->kind == FORMULA_TRUE)
    return ANSWER_UNSAT;
  if (facts.count == 0 && goal->kind == FORMULA_FALSE)
    return ANSWER_SAT;
  if (context->arith == NULL)
    return ANSWER_UNKNOWN;
  ArenaMark mark = arena_mark(&context->arith->scratch);
  Answer answer = solve_fast(context, facts, goal, values);
  if (answer == ANSWER_UNKNOWN && !budget_exhausted(context->budget))
    answer = solve_slowly(context, facts, goal, values);
  arena_release(&context->arith->scratch, mark);
  return answer;
}

Answer arith_check(const Context *context, FormulaList facts, Model *values) {
  return solve(context, facts, formula_false(), values);
}

Truth arith_entails(const Context *context, FormulaList facts, Formula goal) {
  Answer answer = solve(context, facts, goal, NULL);
  return answer == ANSWER_UNKNOWN ? TRUTH_UNKNOWN : answer == ANSWER_SAT ? TRUTH_NO : TRUTH_YES;
}

/* Drops the facts from `first` to `end` if the rest stay unsatisfiable, or else tries each half. */
static void drop_needless(const Context *context, FormulaList facts, bool *needed, size_t first,
                          size_t end) {
  if (first == end || !budget_spend(context->budget, 1 + facts.count / 16))
    return;
  Arena *scratch = &context->arith->scratch;
  ArenaMark mark = arena_mark(scratch);
  FormulaVec rest = {0};
  for (size_t i = 0; i < facts.count; i++)
    if (needed[i] && (i < first || i >= end))
      VEC_PUSH(scratch, &rest, facts.items[i]);
  bool needless = arith_check(context, formula_list(&rest), NULL) == ANSWER_UNSAT;
  arena_release(scratch, mark);
  if (needless)
    memset(needed + first, 0, (end - first) * sizeof *needed);
  else if (end - first > 1) {
    drop_needless(context, facts, needed, first + (end - first) / 2, end);
    drop_needless(context, facts, needed, first, first + (end - first) / 2);
  }
}

void arith_core(const Context *context, FormulaList facts, bool *needed) {
  for (size_t i = 0; i < facts.count; i++)
    needed[i] = true;
  if (context->arith != NULL)
    drop_needless(context, facts, needed, 0, facts.count);
}
