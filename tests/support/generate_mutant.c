#include "tests/support/generate.h"

#include "unfold/callgraph.h"

typedef struct {
  Case *test;
  bool arithmetic;
  PredicateVec originals;
  PredicateNode **copies;
} Mutation;

/* A variable of the scope, nil, or an integer next to the old one. */
static Term other_term(const Mutation *mutation, Term old, TermList scope) {
  Store *store = mutation->test->store;
  bool number = old->sort->is_integer && mutation->arithmetic;
  TermVec others = {0};
  for (size_t i = 0; i < scope.count; i++)
    if (scope.items[i]->sort == old->sort && scope.items[i] != old)
      VEC_PUSH(store->arena, &others, scope.items[i]);
  VEC_PUSH(store->arena, &others,
           number ? term_add(store, old, term_small(store, 1)) : term_nil(store, old->sort));
  if (number)
    VEC_PUSH(store->arena, &others, term_subtract(store, old, term_small(store, 1)));
  return others.items[case_choose(mutation->test, others.count)];
}

static Formula mutate_atom(const Mutation *mutation, Formula atom, TermList scope) {
  Case *test = mutation->test;
  if (formula_is_pure(atom) && case_chance(test, 30))
    return formula_not(test->store, atom);
  if (atom->terms.count == 0)
    return atom == formula_emp() ? formula_true() : formula_emp();
  Term *terms = arena_copy(test->arena, atom->terms.items, atom->terms.count, sizeof(Term));
  size_t place = case_choose(test, atom->terms.count);
  terms[place] = other_term(mutation, terms[place], scope);
  return formula_rebuild(test->store, atom, terms, NULL);
}

/* No change puts a call under a negation. */
static Formula mutate(const Mutation *mutation, Formula formula, TermList scope) {
  Case *test = mutation->test;
  Store *store = test->store;
  FormulaList operands = formula->operands;
  if (operands.count == 0)
    return mutate_atom(mutation, formula, scope);
  Formula *parts = arena_copy(test->arena, operands.items, operands.count, sizeof(Formula));
  size_t place = case_choose(test, operands.count);
  bool junction = operands.count > 1 && formula->kind != FORMULA_WAND;
  if (junction && case_chance(test, 20))
    parts[place] = formula->kind == FORMULA_STAR  ? formula_emp()
                   : formula->kind == FORMULA_AND ? formula_true()
                                                  : formula_false();
  else if (formula->kind == FORMULA_AND && case_chance(test, 5))
    return formula_star(store, operands);
  else
    parts[place] = mutate(mutation, parts[place],
                          formula->kind == FORMULA_EXISTS ? operands.items[0]->free : scope);
  return formula_rebuild(store, formula, formula->terms.items, parts);
}

static Formula call_copies(const Mutation *mutation, Formula formula) {
  Store *store = mutation->test->store;
  for (size_t i = 0; formula->kind == FORMULA_CALL && i < mutation->originals.count; i++)
    if (mutation->originals.items[i] == formula->predicate)
      return formula_call(store, mutation->copies[i], formula->terms.items);
  Formula *parts = ARENA_NEW(store->arena, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++)
    parts[i] = call_copies(mutation, formula->operands.items[i]);
  return formula_rebuild(store, formula, formula->terms.items, parts);
}

/* The side over copies of its predicates, of which one may be changed. */
static Formula mutate_definitions(Mutation *mutation, Formula side) {
  Case *test = mutation->test;
  size_t count = mutation->originals.count;
  mutation->copies = ARENA_NEW(test->arena, PredicateNode *, count);
  for (size_t i = 0; i < count; i++) {
    Predicate original = mutation->originals.items[i];
    mutation->copies[i] = predicate_new(
        test->store, arena_format(test->arena, "%s'", original->name), original->parameters);
  }
  size_t changed = case_chance(test, 10) ? count : case_choose(test, count);
  for (size_t i = 0; i < count; i++) {
    Predicate original = mutation->originals.items[i];
    Formula body = original->body;
    mutation->copies[i]->body =
        call_copies(mutation, i == changed ? mutate(mutation, body, original->parameters) : body);
  }
  callgraph_analyse(mutation->copies, count);
  return call_copies(mutation, side);
}

Problem generate_mutant(Case *test, Problem problem) {
  Mutation mutation = {.test = test, .arithmetic = problem.arithmetic};
  Entailment *claim = &problem.entailment;
  TermList variables = problem_variables(test->store, &problem);
  Formula *side = case_chance(test, 50) ? &claim->left : &claim->right;
  callgraph_reachable(test->arena, *side, &mutation.originals);
  if (mutation.originals.count > 0 && case_chance(test, 55))
    *side = mutate_definitions(&mutation, *side);
  else
    *side = mutate(&mutation, *side, variables);
  return problem;
}
