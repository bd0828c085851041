/* From the search's bodies and steps to the checker's certificate. */
#include "unfold/induct/logic/clause.h"

#include <assert.h>

static Term term_at(Theory *theory, const Term *terms, Var var, Sort sort) {
  return var == NIL ? term_nil(theory->context.store, sort) : terms[var];
}

Formula export_pair(Theory *theory, const Term *terms, Pair pair) {
  if (pair.first == pair.second)
    return formula_true();
  Sort sort = terms[pair.first == NIL ? pair.second : pair.first]->sort;
  return formula_equal(theory->context.store, term_at(theory, terms, pair.first, sort),
                       term_at(theory, terms, pair.second, sort));
}

/* Adds |factor| times the term, or times 1 if it is NULL, to the side that the sign names. */
static void add_to_side(Store *store, Term *sides, Number factor, Term term) {
  Number size = factor < 0 ? -factor : factor;
  const uint64_t words[] = {(uint64_t)size, (uint64_t)(size >> 64)};
  mpz_t number;
  mpz_init(number);
  mpz_import(number, 2, -1, sizeof *words, 0, 0, words);
  Term product = term == NULL ? term_number(store, number) : term_scale(store, number, term);
  mpz_clear(number);
  sides[factor > 0] = term_add(store, sides[factor > 0], product);
}

Formula export_constraint(Theory *theory, const Term *terms, Constraint constraint) {
  Store *store = theory->context.store;
  Term sides[] = {term_small(store, 0), term_small(store, 0)};
  add_to_side(store, sides, constraint.constant, NULL);
  for (size_t i = 0; i < constraint.count; i++)
    add_to_side(store, sides, constraint.summands[i].coefficient,
                term_at(theory, terms, constraint.summands[i].var, store->integers));
  budget_spend(theory->context.budget, 10 * (1 + constraint.count));
  if (constraint.relation == RELATION_NONNEGATIVE)
    return formula_at_most(store, sides[0], sides[1]);
  return (constraint.relation == RELATION_ZERO ? formula_equal : formula_distinct)(store, sides[0],
                                                                                   sides[1]);
}

static FormulaList export_facts(Theory *theory, const Term *terms, const Body *body) {
  FormulaVec facts = {0};
  for (size_t i = 0; i < body->equal.count; i++)
    VEC_PUSH(&theory->arena, &facts, export_pair(theory, terms, body->equal.items[i]));
  for (size_t i = 0; i < body->distinct.count; i++)
    VEC_PUSH(
        &theory->arena, &facts,
        formula_not(theory->context.store, export_pair(theory, terms, body->distinct.items[i])));
  for (size_t i = 0; i < body->constraints.count; i++)
    VEC_PUSH(&theory->arena, &facts, export_constraint(theory, terms, body->constraints.items[i]));
  return formula_list(&facts);
}

static Formula export_atom(Theory *theory, const Term *terms, Atom atom) {
  const Symbol *symbol = atom.symbol;
  Term *args = ARENA_NEW(&theory->arena, Term, atom_arity(atom));
  for (size_t i = 0; i < atom_arity(atom); i++)
    args[i] = term_at(theory, terms, atom.args[i], symbol->parameters.items[i]->sort);
  if (symbol->kind == SYMBOL_TRUE)
    return formula_true();
  return symbol->kind == SYMBOL_CELL
             ? formula_points_to(theory->context.store, symbol->cell, args[0], args + 1)
             : formula_call(theory->context.store, symbol->predicate, args);
}

/* The terms of nil, the outer variables and room for `own` more. */
static Term *numbered(Theory *theory, TermList outer, size_t own) {
  Term *terms = ARENA_NEW(&theory->arena, Term, 1 + outer.count + own);
  for (size_t i = 0; i < outer.count; i++)
    terms[1 + i] = outer.items[i];
  return terms;
}

static TermList export_vars(Theory *theory, TermList outer, const VarVec *vars) {
  Term *terms = ARENA_NEW(&theory->arena, Term, vars->count);
  for (size_t i = 0; i < vars->count; i++)
    terms[i] = outer.items[vars->items[i] - 1];
  return (TermList){terms, vars->count};
}

static Shape export_body(Theory *theory, TermList outer, const Body *body) {
  Term *terms = numbered(theory, outer, body->own.count);
  for (size_t i = 0; i < body->own.count; i++)
    terms[body->first + i] = term_fresh_like(theory->context.store, body->own.items[i]);
  Formula *atoms = ARENA_NEW(&theory->arena, Formula, body->atoms.count);
  for (size_t i = 0; i < body->atoms.count; i++)
    atoms[i] = export_atom(theory, terms, body->atoms.items[i]);
  return (Shape){{terms + body->first, body->own.count},
                 export_facts(theory, terms, body),
                 {atoms, body->atoms.count}};
}

void export_statement(Theory *theory, Theorem *theorem) {
  Sequent *sequent = ARENA_NEW(&theory->arena, Sequent, 1);
  Shape *right = ARENA_NEW(&theory->arena, Shape, theorem->right.count);
  sequent->left = export_body(theory, (TermList){0}, &theorem->left);
  TermList variables = sequent->left.bound;
  sequent->outside = export_vars(theory, variables, &theorem->outside);
  for (size_t i = 0; i < theorem->right.count; i++)
    right[i] = export_body(theory, variables, &theorem->right.items[i]);
  sequent->right = (ShapeList){right, theorem->right.count};
  theorem->statement = sequent;
  theorem->left.own.items =
      arena_copy(&theory->arena, variables.items, variables.count, sizeof(Term));
  theorem->left.own.capacity = variables.count;
}

static Profile export_outline(Theory *theory, const Symbol *symbol, const Outline *outline) {
  const Body body = {.equal = outline->equal, .distinct = outline->distinct};
  return (Profile){outline->possible,
                   export_facts(theory, numbered(theory, symbol->parameters, 0), &body),
                   export_vars(theory, symbol->parameters, &outline->allocated)};
}

static Invariant export_invariant(Theory *theory, const Symbol *symbol) {
  const Body always = {.constraints = symbol->always};
  return (Invariant){symbol->predicate,
                     export_facts(theory, numbered(theory, symbol->parameters, 0), &always),
                     export_outline(theory, symbol, &symbol->empty),
                     export_outline(theory, symbol, &symbol->filled)};
}

/* The theorems met so far, in their new order. */
typedef struct {
  Theory *theory;
  size_t *places; /* by old index: the new one, plus 1 */
  TheoremVec met;
} Renumbering;

static size_t renumber(Renumbering *order, size_t index) {
  if (order->places[index] == 0) {
    VEC_PUSH(&order->theory->arena, &order->met, order->theory->theorems.items[index]);
    order->places[index] = order->met.count;
  }
  return order->places[index] - 1;
}

static Reason renumber_reason(Renumbering *order, Reason reason) {
  Reason *parts = ARENA_NEW(&order->theory->arena, Reason, reason.part_count);
  for (size_t i = 0; i < reason.part_count; i++)
    parts[i] = renumber_reason(order, reason.parts[i]);
  reason.parts = parts;
  if (reason.kind == REASON_THEOREM)
    reason.index = renumber(order, reason.index);
  return reason;
}

/* It recurses no deeper than the search that made the step did. */
static const Step *renumber_step(Renumbering *order, const Step *old) {
  Arena *arena = &order->theory->arena;
  Step *step = arena_copy(arena, old, 1, sizeof *step);
  Branch *branches = arena_copy(arena, old->branches, old->branch_count, sizeof *branches);
  if (step->kind == STEP_APPLY)
    step->index = renumber(order, step->index);
  step->reason = renumber_reason(order, step->reason);
  for (size_t i = 0; i < step->branch_count; i++)
    branches[i].step = renumber_step(order, branches[i].step);
  step->branches = branches;
  size_t *theorems = ARENA_NEW(arena, size_t, old->theorem_count);
  for (size_t i = 0; i < old->theorem_count; i++)
    theorems[i] = renumber(order, old->theorems[i]);
  step->theorems = theorems;
  return step;
}

Certificate export_certificate(Theory *theory, const TheoremVec *roots) {
  Renumbering order = {theory, ARENA_NEW(&theory->arena, size_t, theory->theorems.count), {0}};
  VEC(Proved) theorems = {0};
  VEC(Invariant) invariants = {0};
  for (size_t i = 0; i < roots->count; i++)
    renumber(&order, roots->items[i]->index);
  for (size_t i = 0; i < order.met.count; i++) {
    const Theorem *theorem = order.met.items[i];
    assert(theorem->statement != NULL && (theorem->proof != NULL || theorem->lemma != NULL));
    const Step *proof = theorem->proof == NULL ? NULL : renumber_step(&order, theorem->proof);
    VEC_PUSH(&theory->arena, &theorems,
             (Proved){theorem->statement, theorem->measured, proof, theorem->lemma});
  }
  for (size_t i = 0; i < theory->summarised; i++)
    if (theory->symbols.items[i]->kind == SYMBOL_CALL)
      VEC_PUSH(&theory->arena, &invariants, export_invariant(theory, theory->symbols.items[i]));
  return (Certificate){theorems.items, theorems.count, invariants.items, invariants.count};
}
