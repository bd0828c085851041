#include "unfold/run.h"

#include "solver/eval/derivation.h"
#include "solver/eval/evaluate.h"

Turn turn_begin(Run *run, Phase phase, uint64_t steps) {
  return (Turn){phase, budget_now(), budget_begin_slice(run->context.budget, steps)};
}

bool turn_end(Run *run, Turn turn) {
  Budget *budget = run->context.budget;
  /* Running out of stack sets the limit to 0, and would happen again in a longer turn. */
  bool cut_short = budget_exhausted(budget) && budget->step_limit != 0;
  budget_end_slice(budget, turn.slice);
  run->outcome->phase_seconds[turn.phase] += budget_now() - turn.started;
  budget_spend(budget, 1);
  return cut_short;
}

Formula run_negate(Run *run, Entailment entailment) {
  Store *store = run->context.store;
  return formula_and2(store, entailment.left, formula_not(store, entailment.right));
}

static void bind_the_rest(Store *store, Model *model, TermList variables) {
  for (size_t i = 0; i < variables.count; i++) {
    Term variable = variables.items[i];
    if (model_value(store, model, variable) == NULL)
      model_bind(model, variable,
                 variable->sort->is_integer ? term_small(store, 0)
                                            : term_nil(store, variable->sort));
  }
}

/* An engine that never met the integers' nil leaves it open: any number that is no address does. */
static void bind_integer_nil(Run *run, Model *model) {
  Store *store = run->context.store;
  const Domain *domain = run->context.domain;
  bool addressed = false;
  for (size_t i = 0; i < domain->kind_count; i++)
    addressed |= domain->kinds[i]->address->is_integer;
  Term nil = term_nil(store, store->integers);
  if (!addressed || model_value(store, model, nil) != NULL)
    return;
  Term lowest = term_small(store, 1);
  for (size_t i = 0; i < model->cells.count; i++) {
    Term address = model->cells.items[i].address;
    if (address->sort->is_integer && mpz_cmp(address->constant, lowest->constant) < 0)
      lowest = address;
  }
  model_bind(model, nil, term_subtract(store, lowest, term_small(store, 1)));
}

Truth run_confirm(Run *run, Model *model, Entailment entailment) {
  const Context *context = &run->context;
  Turn turn = turn_begin(run, PHASE_EVALUATE, STEPS_UNLIMITED);
  Formula formula = run_negate(run, entailment);
  bind_the_rest(context->store, model, formula->free);
  bind_the_rest(context->store, model, run->goal->variables);
  bind_integer_nil(run, model);
  Truth truth = TRUTH_UNKNOWN;
  if (model_is_well_formed(context, model)) {
    if (model->derivation != NULL && derivation_confirms(context, model, formula) == TRUTH_YES)
      truth = TRUTH_YES;
    else
      truth = evaluate(context, model, formula);
  }
  turn_end(run, turn);
  return truth;
}

static Unfolding join_sides(Unrolling left, Unrolling right) {
  return (Unfolding){{left.formula, right.formula},
                     left.cut_positive || right.cut_negative,
                     left.cut_negative || right.cut_positive};
}

Unfolding run_unfold(Run *run, Entailment entailment, Depths depths) {
  Turn turn = turn_begin(run, PHASE_UNFOLD, STEPS_UNLIMITED);
  Unrolling left = unroll(&run->unroller, entailment.left, depths);
  Unrolling right =
      unroll(&run->unroller, entailment.right, (Depths){depths.negative, depths.positive});
  turn_end(run, turn);
  return join_sides(left, right);
}

Unfolding run_unfold_equally(Run *run, Entailment entailment, int depth) {
  Turn turn = turn_begin(run, PHASE_UNFOLD, STEPS_UNLIMITED);
  Unrolling left = unroll_equally(&run->unroller, entailment.left, depth);
  Unrolling right = unroll_equally(&run->unroller, entailment.right, depth);
  turn_end(run, turn);
  return join_sides(left, right);
}
