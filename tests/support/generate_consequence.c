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

static Term some_free(Vocabulary *words, Formula formula, Sort sort) {
  TermVec fitting = {0};
  for (size_t i = 0; i < formula->free.count; i++)
    if (formula->free.items[i]->sort == sort)
      VEC_PUSH(words->test->arena, &fitting, formula->free.items[i]);
  return fitting.count == 0 ? NULL : fitting.items[case_choose(words->test, fitting.count)];
}

static Formula hide_one(Vocabulary *words, Formula formula, Term witness) {
  Term old = some_free(words, formula, witness->sort);
  return old == NULL ? formula
                     : formula_substitute(words->store, formula, (TermList){&old, 1}, &witness);
}

static Formula under_wand(Vocabulary *words, Formula formula) {
  Formula extension = some_cell(words);
  return formula_wand(words->store, extension, formula_star2(words->store, extension, formula));
}

/* One witness for parts that each have one, but perhaps not the same. */
static Formula share_witness(Vocabulary *words, Formula formula) {
  Store *store = words->store;
  Term witness =
      term_variable(store, case_chance(words->test, 70) ? words->address : words->data, "s");
  Formula first = hide_one(words, formula, witness);
  uint32_t form = case_choose(words->test, 4);
  if (form == 0) {
    formula = formula_and2(store, first, hide_one(words, formula, witness));
  } else if (form == 1) {
    Formula guard = hide_one(words, random_comparison(words), witness);
    first = under_wand(words, first);
    formula =
        formula_star2(store, first, under_wand(words, formula_and2(store, guard, formula_emp())));
  } else {
    FormulaList parts = formula_parts(&formula, FORMULA_STAR);
    Formula whole = formula_emp();
    for (size_t i = 0; i < parts.count; i++)
      whole = formula_star2(store, whole, hide_one(words, parts.items[i], witness));
    formula = whole;
  }
  return formula_exists(store, (TermList){&witness, 1}, formula);
}

/* The witness would have to depend on the extension. */
static Formula choose_too_early(Vocabulary *words, Formula formula) {
  Store *store = words->store;
  Formula cell = some_cell(words);
  Term field = cell->terms.items[cell->terms.count - 1];
  if (field->kind != TERM_VARIABLE)
    return formula;
  Term witness = term_fresh_like(store, field);
  Formula wanted = formula_substitute(store, cell, (TermList){&field, 1}, &witness);
  Formula wand = formula_wand(store, formula_exists(store, (TermList){&field, 1}, cell),
                              formula_star2(store, wanted, formula));
  return formula_exists(store, (TermList){&witness, 1}, wand);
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
      unfold_once, forget,     add_conjunct,  add_operand,   add_case,        split_by_guard,
      say_twice,   extend,     extend,        shadow,        shadow,          ask_for_witness,
      alias,       abbreviate, share_witness, share_witness, choose_too_early};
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
    Formula part = random_cell(words, address);
    if (case_chance(words->test, 30))
      part = abbreviate(words, formula_or2(words->store, part, random_cell(words, address)));
    heap = formula_star2(words->store, heap, part);
  }
  new_any_variable(words);
  return heap;
}

/* Two cases that differ only in what they know, and a right side that needs what one of them does.
 */
static Entailment know_in_one_case(Vocabulary *words, Formula left, Formula right) {
  Store *store = words->store;
  Formula fact = random_comparison(words);
  Formula other = random_comparison(words);
  if (case_chance(words->test, 50))
    fact = formula_and2(store, fact, random_comparison(words));
  Formula known = formula_and2(store, left, fact);
  return (Entailment){formula_or2(store, known, formula_and2(store, left, other)),
                      formula_and2(store, right, fact)};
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
  if (case_chance(test, 15))
    problem.entailment = know_in_one_case(words, left, right);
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
