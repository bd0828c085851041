#include "solver/arith/arith.h"
#include "solver/formula/substitute.h"
#include "unfold/induct/check/checker.h"

Premise premise_copy(Checker *checker, const Premise *premise, const bool *dropped) {
  Arena *arena = &checker->arena;
  Premise copy = {.scope = premise->scope,
                  .facts = premise->facts,
                  .descended = premise->descended,
                  .outside = premise->outside};
  /* A full vector is copied by its next push, so these two may share their items. */
  copy.scope.capacity = copy.scope.count;
  copy.facts.capacity = copy.facts.count;
  for (size_t i = 0; i < premise->atoms.count; i++)
    if (dropped == NULL || !dropped[i]) {
      VEC_PUSH(arena, &copy.atoms, premise->atoms.items[i]);
      VEC_PUSH(arena, &copy.ranked, premise->ranked.items[i]);
    }
  return copy;
}

static bool in_scope(const Premise *premise, Term variable) {
  for (size_t i = 0; i < premise->scope.count; i++)
    if (premise->scope.items[i] == variable)
      return true;
  return false;
}

bool premise_declare(Checker *checker, Premise *premise, TermList variables) {
  for (size_t i = 0; i < variables.count; i++) {
    Term variable = variables.items[i];
    if (!require(checker, budget_spend(checker->context->budget, premise->scope.count / 64),
                 "out of budget") ||
        !require(checker, variable->kind == TERM_VARIABLE && !in_scope(premise, variable),
                 "a variable that must be fresh is not"))
      return false;
    VEC_PUSH(&checker->arena, &premise->scope, variable);
  }
  return true;
}

bool premise_covers(const Premise *premise, TermList variables) {
  for (size_t i = 0; i < variables.count; i++)
    if (variables.items[i]->kind != TERM_NIL && !in_scope(premise, variables.items[i]))
      return false;
  return true;
}

void premise_assume(Checker *checker, Premise *premise, Shape shape, bool ranked) {
  Arena *arena = &checker->arena;
  for (size_t i = 0; i < shape.facts.count; i++)
    VEC_PUSH(arena, &premise->facts, shape.facts.items[i]);
  for (size_t i = 0; i < shape.atoms.count; i++) {
    Formula atom = shape.atoms.items[i];
    VEC_PUSH(arena, &premise->atoms, atom);
    VEC_PUSH(arena, &premise->ranked, ranked);
    const Invariant *invariant =
        atom->kind == FORMULA_CALL ? table_get(&checker->invariants, atom->predicate) : NULL;
    for (size_t j = 0; invariant != NULL && j < invariant->always.count; j++)
      VEC_PUSH(arena, &premise->facts,
               formula_substitute(checker->context->store, invariant->always.items[j],
                                  atom->predicate->parameters, atom->terms.items));
  }
}

void premise_settle(Checker *checker, Premise *premise) {
  Shape heap = {.facts = formula_list(&premise->facts), .atoms = formula_list(&premise->atoms)};
  premise->aliasing =
      aliasing_new(checker->context, &checker->arena, &checker->invariants, heap, premise->outside);
  aliasing_equalities(premise->aliasing, &premise->facts);
}

/* Does it speak of integers alone? */
static bool is_arithmetic(Checker *checker, Formula fact) {
  bool arithmetic = budget_spend(checker->context->budget, 1) && formula_is_pure(fact);
  for (size_t i = 0; arithmetic && i < fact->terms.count; i++)
    arithmetic = fact->terms.items[i]->sort->is_integer;
  for (size_t i = 0; arithmetic && i < fact->operands.count; i++)
    arithmetic = is_arithmetic(checker, fact->operands.items[i]);
  return arithmetic;
}

static bool arithmetic_gives(Checker *checker, const Premise *premise, Formula goal) {
  FormulaVec facts = {0};
  for (size_t i = 0; i < premise->facts.count; i++)
    if (is_arithmetic(checker, premise->facts.items[i]))
      VEC_PUSH(&checker->arena, &facts, premise->facts.items[i]);
  return arith_entails(checker->context, formula_list(&facts), goal) == TRUTH_YES;
}

bool premise_is_absurd(Checker *checker, const Premise *premise) {
  return aliasing_refutes(premise->aliasing, (Supposition){0}) ||
         arithmetic_gives(checker, premise, formula_false());
}

bool premise_entails(Checker *checker, const Premise *premise, TermList chosen, FormulaList facts) {
  Store *store = checker->context->store;
  FormulaVec open = {0};
  for (size_t i = 0; i < facts.count; i++) {
    Formula fact = facts.items[i];
    if (fact->kind == FORMULA_TRUE ||
        aliasing_refutes(premise->aliasing, (Supposition){.fact = formula_not(store, fact)}))
      continue;
    if (!is_arithmetic(checker, fact))
      return premise_is_absurd(checker, premise);
    VEC_PUSH(&checker->arena, &open, fact);
  }
  return open.count == 0 ||
         arithmetic_gives(checker, premise,
                          formula_exists(store, chosen, formula_and(store, formula_list(&open))));
}

static FormulaList substituted(Checker *checker, FormulaList formulas, TermList variables,
                               const Term *values) {
  Formula *items = ARENA_NEW(&checker->arena, Formula, formulas.count);
  for (size_t i = 0; i < formulas.count; i++)
    items[i] = formula_substitute(checker->context->store, formulas.items[i], variables, values);
  return (FormulaList){items, formulas.count};
}

bool shape_instantiate(Checker *checker, Shape *shape, TermList outer, const Term *outer_values,
                       TermList values) {
  if (!require(checker, values.count == shape->bound.count, "a wrong number of values"))
    return false;
  size_t count = outer.count + values.count;
  Term *variables = ARENA_NEW(&checker->arena, Term, count);
  Term *terms = ARENA_NEW(&checker->arena, Term, count);
  for (size_t i = 0; i < count; i++) {
    variables[i] = i < outer.count ? outer.items[i] : shape->bound.items[i - outer.count];
    terms[i] = i < outer.count ? outer_values[i] : values.items[i - outer.count];
    if (!require(checker, variables[i]->sort == terms[i]->sort, "a value of the wrong sort"))
      return false;
  }
  *shape =
      (Shape){.facts = substituted(checker, shape->facts, (TermList){variables, count}, terms),
              .atoms = substituted(checker, shape->atoms, (TermList){variables, count}, terms)};
  return require(
      checker,
      budget_spend(checker->context->budget, 5 * (1 + shape->facts.count + shape->atoms.count)),
      "out of budget");
}
