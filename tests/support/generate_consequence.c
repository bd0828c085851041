#include "solver/formula/substitute.h"
#include "tests/support/vocabulary.h"
#include "unfold/callgraph.h"

/* Each rewriting gives a formula that the old one implies, or nearly does. */
typedef Formula Rewriting(Vocabulary *words, Formula formula);

static Formula rewrite(Vocabulary *words, Formula formula);

static Formula some_cell(Vocabulary *words) {
  return random_cell(words, NULL);
}

static Formula side_condition(Vocabulary *words) {
  Store *store = words->store;
  switch (case_choose(words->test, 8)) {
  case 0:
    return formula_not(store, formula_emp());
  case 1:
    return formula_not(store, some_cell(words));
  case 2:
    return formula_wand(store, some_cell(words), formula_false());
  case 3: {
    Formula first = random_comparison(words);
    return formula_or2(store, first, random_comparison(words));
  }
  default:
    return random_comparison(words);
  }
}

static Formula forget(Vocabulary *words, Formula formula) {
  return case_chance(words->test, 50) ? formula_true()
                                      : formula_star2(words->store, formula, formula_true());
}

static Formula add_conjunct(Vocabulary *words, Formula formula) {
  return formula_and2(words->store, formula, side_condition(words));
}

static Formula add_operand(Vocabulary *words, Formula formula) {
  return formula_star2(words->store, formula, side_condition(words));
}

static Formula add_case(Vocabulary *words, Formula formula) {
  return formula_or2(words->store, formula,
                     case_chance(words->test, 50) ? some_cell(words) : rewrite(words, formula));
}

static Formula split_by_guard(Vocabulary *words, Formula formula) {
  Store *store = words->store;
  Formula guard = random_comparison(words);
  Formula first = formula_and2(store, guard, formula);
  return formula_or2(store, first,
                     formula_and2(store, formula_not(store, guard), rewrite(words, formula)));
}

static Formula say_twice(Vocabulary *words, Formula formula) {
  Formula first = rewrite(words, formula);
  return formula_and2(words->store, first, rewrite(words, formula));
}

/* The extension's address is often one that the rest of the heap has. */
static Formula extend(Vocabulary *words, Formula formula) {
  Store *store = words->store;
  Formula extension = some_cell(words);
  if (case_chance(words->test, 25))
    extension = rewrite(words, extension);
  Formula result = formula_star2(store, extension, formula);
  if (case_chance(words->test, 70))
    result = case_chance(words->test, 50) ? add_conjunct(words, result) : rewrite(words, result);
  return formula_wand(store, extension, result);
}

/* The binder has the variable's own name, which may be free next to it. */
static Formula shadow(Vocabulary *words, Formula formula) {
  Store *store = words->store;
  if (formula->free.count == 0)
    return formula;
  const TermList bound = {&formula->free.items[case_choose(words->test, formula->free.count)], 1};
  if (case_chance(words->test, 50))
    formula = rewrite(words, formula);
  return case_chance(words->test, 15) ? formula_forall(store, bound, formula)
                                      : formula_exists(store, bound, formula);
}

/* Whether such a witness exists may depend on the size of its sort, or on what is chosen later. */
static Formula ask_for_witness(Vocabulary *words, Formula formula) {
  size_t kept = words->scope.count;
  new_any_variable(words);
  for (size_t count = 1 + case_choose(words->test, 2); count > 0; count--)
    formula = case_chance(words->test, 30) ? rewrite(words, formula) : add_conjunct(words, formula);
  return bind_new(words, kept, formula);
}

/* Gives a variable a second name, tied to the first by an equation. */
static Formula alias(Vocabulary *words, Formula formula) {
  Store *store = words->store;
  if (formula->free.count == 0)
    return formula;
  Term old = formula->free.items[case_choose(words->test, formula->free.count)];
  size_t kept = words->scope.count;
  Term name = new_variable(words, old->sort);
  Formula tie = formula_equal(store, name, old);
  Formula body = rewrite(words, formula_substitute(store, formula, (TermList){&old, 1}, &name));
  if (case_chance(words->test, 60))
    return bind_new(words, kept, formula_and2(store, tie, body));
  Formula denial = formula_and2(store, tie, formula_not(store, body));
  return formula_not(store, bind_new(words, kept, denial));
}

static Formula abbreviate(Vocabulary *words, Formula formula) {
  const char *name = arena_format(words->test->arena, "A%zu", words->predicates.count);
  PredicateNode *predicate = predicate_new(words->store, name, formula->free);
  predicate->body = formula;
  callgraph_analyse(&predicate, 1);
  VEC_PUSH(words->test->arena, &words->predicates, predicate);
  return formula_call(words->store, predicate, formula->free.items);
}

static Formula unfold_once(Vocabulary *words, Formula formula) {
  return formula->kind == FORMULA_CALL ? formula_unfold(words->store, formula) : formula;
}

/* Rewrites some of the operands as one. */
static Formula rewrite_inside(Vocabulary *words, Formula formula) {
  Store *store = words->store;
  FormulaList operands = formula->operands;
  if (formula->kind != FORMULA_STAR) {
    Formula *parts = arena_copy(store->arena, operands.items, operands.count, sizeof(Formula));
    size_t place = case_choose(words->test, operands.count);
    parts[place] = rewrite(words, parts[place]);
    return formula_rebuild(store, formula, formula->terms.items, parts);
  }
  Formula halves[2] = {formula_emp(), formula_emp()};
  for (size_t i = 0; i < operands.count; i++) {
    bool chosen = case_chance(words->test, 50);
    halves[chosen] = formula_star2(store, halves[chosen], operands.items[i]);
  }
  return formula_star2(store, halves[false], rewrite(words, halves[true]));
}

static Formula rewrite(Vocabulary *words, Formula formula) {
  static Rewriting *const REWRITINGS[] = {
      unfold_once, forget, add_conjunct, add_operand, add_case,        split_by_guard, say_twice,
      extend,      extend, shadow,       shadow,      ask_for_witness, alias,          abbreviate};
  enum { LARGEST = 80, MOST_NAMES = 8 };
  if (formula->tree_size > LARGEST || words->scope.count > MOST_NAMES ||
      !case_chance(words->test, 85))
    return formula;
  if (formula->operands.count > 0 && case_chance(words->test, 50))
    return rewrite_inside(words, formula);
  return REWRITINGS[case_choose(words->test, sizeof REWRITINGS / sizeof *REWRITINGS)](words,
                                                                                      formula);
}

static Formula random_heap(Vocabulary *words) {
  Formula heap = formula_emp();
  for (size_t cells = case_choose(words->test, 4); cells > 0; cells--) {
    Term address = new_variable(words, words->address);
    if (case_chance(words->test, 40))
      new_any_variable(words);
    heap = formula_star2(words->store, heap, random_cell(words, address));
  }
  new_any_variable(words);
  return heap;
}

static Problem pull_apart(Vocabulary *words, Formula left, Formula right) {
  Case *test = words->test;
  for (size_t count = case_choose(test, 3); count > 0; count--)
    left = formula_and2(words->store, left, random_comparison(words));
  if (case_chance(test, 25))
    left = rewrite(words, left);
  if (case_chance(test, 25))
    right = left;
  for (size_t count = 1 + case_choose(test, 3); count > 0; count--)
    right = rewrite(words, right);
  Problem problem = vocabulary_problem(words, left, right);
  return case_chance(test, 30) ? generate_mutant(test, problem) : problem;
}

Problem generate_consequence(Case *test, Flavour flavour) {
  Vocabulary words = vocabulary_make(test, flavour);
  Formula heap = random_heap(&words);
  return pull_apart(&words, heap, heap);
}

Problem generate_rewritten(Case *test, Problem problem) {
  CellKind kind = problem.domain.kinds[0];
  Vocabulary words = {.test = test,
                      .store = test->store,
                      .flavour = {.integers = problem.arithmetic},
                      .domain = problem.domain,
                      .address = kind->address,
                      .data = problem.arithmetic ? test->store->integers
                                                 : kind->fields[kind->width - 1]};
  TermList variables = problem_counter(test->store, problem.entailment)->free;
  for (size_t i = 0; i < variables.count; i++)
    VEC_PUSH(test->arena, &words.scope, variables.items[i]);
  return pull_apart(&words, problem.entailment.left, problem.entailment.right);
}
