#include "unfold/summary/numbers.h"

#include "solver/arith/arith.h"

/* Choices guided by inexact invariants may go on for ever. */
enum { MOST_SOLVED = 20000, MOST_CHOICES = 1 << 21, LONG_STREAK = 2000 };

/* The last two choices for a summary. A long derivation mostly goes on in equal strides, and
 * trying that costs far less than solving. */
typedef struct {
  Formula *demands; /* by inference */
  size_t inference;
  uint64_t streak;  /* of choices of that inference */
  uint64_t strides; /* how many choices were extrapolated since that last failed */
  Term *latest;
  Term *earlier;
} History;

struct Numbers {
  Invariants *invariants;
  const Context *context;
  Arena *arena;
  History *histories; /* by summary */
  Model *trial;
  Term nil;
  Term highest; /* no value so far is greater */
  size_t solved;
  size_t choices;
  mpz_t scratch;
};

Numbers *numbers_new(Invariants *invariants, Arena *arena) {
  Numbers *numbers = ARENA_NEW(arena, Numbers, 1);
  *numbers = (Numbers){invariants, invariants->context, arena, .trial = model_new(arena)};
  numbers->histories = ARENA_NEW(arena, History, invariants->fixpoint->summaries.count);
  numbers->highest = term_small(invariants->context->store, 0);
  mpz_init(numbers->scratch);
  return numbers;
}

void numbers_free(Numbers *numbers) {
  mpz_clear(numbers->scratch);
}

Term numbers_nil(const Numbers *numbers) {
  return numbers->nil;
}

static bool is_integer_slot(const Rule *rule, Slot slot) {
  return slot != SLOT_NIL && rule->variables.items[slot]->sort->is_integer;
}

static void add_value(const Numbers *numbers, mpz_ptr sum, Term term) {
  Store *store = numbers->context->store;
  if (term->kind != TERM_LINEAR) {
    mpz_add(sum, sum, model_value(store, numbers->trial, term)->constant);
    return;
  }
  mpz_add(sum, sum, term->constant);
  for (size_t i = 0; i < term->monomial_count; i++)
    mpz_addmul(sum, term->monomials[i].coefficient,
               model_value(store, numbers->trial, term->monomials[i].unknown)->constant);
}

/* Divisibility is taken on trust: equal strides keep it, and the model is confirmed later. */
static bool seems_true(Numbers *numbers, Formula formula) {
  if (!budget_spend(numbers->context->budget, 2))
    return false;
  if (formula->kind == FORMULA_EQUAL || formula->kind == FORMULA_AT_MOST) {
    mpz_set_ui(numbers->scratch, 0);
    add_value(numbers, numbers->scratch, formula->terms.items[0]);
    mpz_neg(numbers->scratch, numbers->scratch);
    add_value(numbers, numbers->scratch, formula->terms.items[1]);
    int slack = mpz_sgn(numbers->scratch);
    return formula->kind == FORMULA_EQUAL ? slack == 0 : slack >= 0;
  }
  if (formula->kind == FORMULA_NOT)
    return !seems_true(numbers, formula->operands.items[0]);
  if (formula->kind != FORMULA_AND && formula->kind != FORMULA_OR)
    return formula->kind != FORMULA_FALSE;
  bool decisive = formula->kind == FORMULA_OR;
  for (size_t i = 0; i < formula->operands.count; i++)
    if (seems_true(numbers, formula->operands.items[i]) == decisive)
      return decisive;
  return !decisive;
}

static Term strides_on(Numbers *numbers, const History *history, Slot slot, unsigned long strides) {
  Term latest = history->latest[slot];
  if (history->earlier[slot] == latest)
    return latest;
  mpz_sub(numbers->scratch, latest->constant, history->earlier[slot]->constant);
  mpz_mul_ui(numbers->scratch, numbers->scratch, strides);
  mpz_add(numbers->scratch, numbers->scratch, latest->constant);
  budget_spend(numbers->context->budget, 4);
  return term_number(numbers->context->store, numbers->scratch);
}

/* True of a long recursion in equal strides that would still be going when the choices run out. */
static bool is_endless(Numbers *numbers, const Summary *summary, Inference inference) {
  const History *history = &numbers->histories[summary->id];
  const Rule *rule = inference.rule;
  bool recurs = false;
  for (size_t i = 0; i < rule->premises.count; i++)
    recurs |= inference.premises[i] >= summary->id;
  if (!recurs || history->strides != LONG_STREAK)
    return false;
  for (Slot slot = 1; slot < rule->variables.count; slot++)
    if (is_integer_slot(rule, slot))
      model_bind(numbers->trial, rule->variables.items[slot],
                 strides_on(numbers, history, slot, MOST_CHOICES));
  return seems_true(numbers, history->demands[history->inference]);
}

/* Writes over `earlier`. Now and then it declines, in case an inference that ends sooner fits. */
static bool extrapolate(Numbers *numbers, History *history, const Rule *rule,
                        const Term *arguments) {
  if (history->streak < 2 || (history->streak & (history->streak + 1)) == 0)
    return false;
  uint64_t strides = history->strides;
  history->strides = 0;
  for (Slot slot = 1; slot < rule->variables.count; slot++) {
    if (!is_integer_slot(rule, slot))
      continue;
    Term value = strides_on(numbers, history, slot, 1);
    if (slot <= rule->head->parameters.count && value != arguments[slot - 1])
      return false;
    history->earlier[slot] = value;
    model_bind(numbers->trial, rule->variables.items[slot], value);
  }
  if (seems_true(numbers, history->demands[history->inference]))
    history->strides = strides + 1;
  return history->strides > 0;
}

/* A shortest derivation never concludes an instance from itself. */
static Formula demand_with_progress(Numbers *numbers, const Summary *summary, Inference inference) {
  Store *store = numbers->context->store;
  const Rule *rule = inference.rule;
  Formula demand = invariants_demand(numbers->invariants, summary, inference);
  for (size_t i = 0; i < rule->premises.count; i++) {
    if (inference.premises[i] != summary->id)
      continue;
    Formula moves = formula_false();
    for (Slot slot = 1; slot <= rule->head->parameters.count; slot++)
      if (is_integer_slot(rule, slot)) {
        Term argument = rule->variables.items[rule->premises.items[i].arguments[slot - 1]];
        moves = formula_or2(store, moves,
                            formula_distinct(store, rule->variables.items[slot], argument));
      }
    demand = formula_and2(store, demand, moves);
  }
  return demand;
}

/* New integer addresses are asked to lie above every value so far, and so clash with none. */
static void ask_for_fresh_addresses(Numbers *numbers, const Summary *summary, Inference inference,
                                    FormulaVec *facts) {
  const Rule *rule = inference.rule;
  const Knowledge *knowledge =
      fixpoint_replay(numbers->invariants->fixpoint, summary->call, inference);
  for (Slot slot = (Slot)rule->head->parameters.count + 1; slot < rule->variables.count; slot++)
    if (is_integer_slot(rule, slot) && (knowledge->slots[slot].flags & SHAPE_ALLOCATED))
      VEC_PUSH(
          numbers->arena, facts,
          formula_less(numbers->context->store, numbers->highest, rule->variables.items[slot]));
}

static Answer solve(Numbers *numbers, const Summary *summary, size_t index, const Term *arguments,
                    Model *values) {
  Store *store = numbers->context->store;
  Inference inference = numbers->invariants->items[summary->id].inferences.items[index];
  const Rule *rule = inference.rule;
  Formula *demand = &numbers->histories[summary->id].demands[index];
  if (*demand == NULL)
    *demand = demand_with_progress(numbers, summary, inference);
  FormulaVec facts = {0};
  VEC_PUSH(numbers->arena, &facts, *demand);
  for (Slot slot = 1; slot <= rule->head->parameters.count; slot++)
    if (is_integer_slot(rule, slot))
      VEC_PUSH(numbers->arena, &facts,
               formula_equal(store, rule->variables.items[slot], arguments[slot - 1]));
  if (numbers->nil != NULL)
    VEC_PUSH(numbers->arena, &facts,
             formula_equal(store, term_nil(store, store->integers), numbers->nil));
  FormulaList needed = formula_list(&facts);
  if (summary->call->id != 0 && numbers->invariants->fixpoint->rules->integer_addresses)
    ask_for_fresh_addresses(numbers, summary, inference, &facts);
  Answer answer = arith_check(numbers->context, formula_list(&facts), values);
  return answer == ANSWER_UNSAT && facts.count > needed.count
             ? arith_check(numbers->context, needed, values)
             : answer;
}

static Term value_or_zero(Store *store, const Model *values, Term unknown) {
  Term value = model_value(store, values, unknown);
  return value != NULL ? value : term_small(store, 0);
}

/* Takes the first inference that fits, as the earlier ones end sooner. Writes over `earlier`. */
static Answer solve_any(Numbers *numbers, const Summary *summary, const Term *arguments) {
  Store *store = numbers->context->store;
  const Invariant *invariant = &numbers->invariants->items[summary->id];
  History *history = &numbers->histories[summary->id];
  Model *values = model_new(numbers->arena);
  Answer answer = ANSWER_UNSAT;
  size_t index = 0;
  for (; answer == ANSWER_UNSAT && index < invariant->inferences.count; index++)
    answer = solve(numbers, summary, index, arguments, values);
  if (answer != ANSWER_SAT)
    return answer;
  if (history->inference != --index)
    history->streak = history->strides = 0;
  history->inference = index;
  const Rule *rule = invariant->inferences.items[index].rule;
  history->earlier = ARENA_NEW(numbers->arena, Term, rule->variables.count);
  for (Slot slot = 1; slot < rule->variables.count; slot++)
    if (is_integer_slot(rule, slot))
      history->earlier[slot] = value_or_zero(store, values, rule->variables.items[slot]);
  if (numbers->nil == NULL) {
    numbers->nil = value_or_zero(store, values, term_nil(store, store->integers));
    model_bind(numbers->trial, term_nil(store, store->integers), numbers->nil);
  }
  return ANSWER_SAT;
}

NumberChoice numbers_choose(Numbers *numbers, const Summary *summary, const Term *arguments) {
  const Invariant *invariant = &numbers->invariants->items[summary->id];
  History *history = &numbers->histories[summary->id];
  if (history->demands == NULL)
    history->demands = ARENA_NEW(numbers->arena, Formula, invariant->inferences.count);
  Answer answer = ANSWER_SAT;
  Inference last = invariant->inferences.items[history->inference];
  if (++numbers->choices > MOST_CHOICES || is_endless(numbers, summary, last))
    answer = ANSWER_UNKNOWN;
  else if (!extrapolate(numbers, history, last.rule, arguments))
    answer =
        ++numbers->solved > MOST_SOLVED ? ANSWER_UNKNOWN : solve_any(numbers, summary, arguments);
  if (answer != ANSWER_SAT)
    return (NumberChoice){.answer = answer};
  Term *values = history->earlier;
  history->earlier = history->latest;
  history->latest = values;
  history->streak++;
  Inference inference = invariant->inferences.items[history->inference];
  for (Slot slot = 1; slot < inference.rule->variables.count; slot++)
    if (values[slot] != NULL && mpz_cmp(values[slot]->constant, numbers->highest->constant) > 0)
      numbers->highest = values[slot];
  return (NumberChoice){ANSWER_SAT, inference, values};
}
