#include "solver/eval/absorb.h"

#include "solver/formula/substitute.h"

enum { STEPS_PER_NODE = 4 };

typedef struct {
  const Context *context;
  Store *store;
  Arena arena;
  Table rewritten; /* formulas, and predicates */
  Table with_cell; /* by a formula and a cell, or by a predicate and a kind */
} Absorber;

static bool goes_on(const Absorber *absorber, Formula formula) {
  return budget_spend(absorber->context->budget, STEPS_PER_NODE + formula->operands.count);
}

static const Term *new_fields(Absorber *absorber, CellKind kind) {
  Term *fields = ARENA_NEW(&absorber->arena, Term, kind->width);
  for (size_t i = 0; i < kind->width; i++)
    fields[i] = term_variable(absorber->store, kind->fields[i], "field");
  return fields;
}

static Formula is_allocated(Absorber *absorber, Term address) {
  Store *store = absorber->store;
  const Domain *domain = absorber->context->domain;
  FormulaVec cells = {0};
  for (size_t i = 0; i < domain->kind_count; i++) {
    CellKind kind = domain->kinds[i];
    if (kind->address != address->sort)
      continue;
    const TermList fields = {new_fields(absorber, kind), kind->width};
    VEC_PUSH(&absorber->arena, &cells,
             formula_exists(store, fields, formula_points_to(store, kind, address, fields.items)));
  }
  return formula_star2(store, formula_or(store, formula_list(&cells)), formula_true());
}

static PredicateNode *predicate_like(Absorber *absorber, Predicate original, TermList parameters) {
  PredicateNode *predicate = predicate_new(absorber->store, original->name, parameters);
  predicate->component = original->component;
  predicate->recursive = original->recursive;
  predicate->reaches_recursion = original->reaches_recursion;
  return predicate;
}

/* A predicate that the call graph has not seen may be. */
static bool may_recur(Predicate predicate) {
  return predicate->recursive || predicate->component == 0;
}

/* ---- A formula with one more cell ---- */

/* Holds on a heap just when the formula holds on that heap and the cell, a points-to. It is asked
 * only about heaps beside which the cell fits. */
static Formula with_cell(Absorber *absorber, Formula formula, Formula cell);

static TermList joined(Absorber *absorber, TermList first, TermList second) {
  TermVec terms = {0};
  for (size_t i = 0; i < first.count + second.count; i++)
    VEC_PUSH(&absorber->arena, &terms,
             i < first.count ? first.items[i] : second.items[i - first.count]);
  return term_list(&terms);
}

/* The cell's terms become parameters. The two definitions agree at each depth, so their least
 * fixed points do. */
static Predicate predicate_with_cell(Absorber *absorber, Predicate original, CellKind kind) {
  const uint32_t key[] = {original->id, kind->id};
  const Predicate *known = table_find(&absorber->with_cell, key, sizeof key);
  if (known != NULL)
    return *known;
  Term address = term_variable(absorber->store, kind->address, "address");
  Formula cell = formula_points_to(absorber->store, kind, address, new_fields(absorber, kind));
  PredicateNode *predicate =
      predicate_like(absorber, original, joined(absorber, original->parameters, cell->terms));
  *(Predicate *)table_add(&absorber->with_cell, &absorber->arena, key, sizeof key,
                          sizeof(Predicate)) = predicate;
  predicate->body = with_cell(absorber, original->body, cell);
  return predicate;
}

static Formula atom_with_cell(Absorber *absorber, Formula atom, Formula cell) {
  if (atom->cell != cell->cell)
    return formula_false();
  FormulaVec facts = {0};
  VEC_PUSH(&absorber->arena, &facts, formula_emp());
  for (size_t i = 0; i < atom->terms.count; i++)
    VEC_PUSH(&absorber->arena, &facts,
             formula_equal(absorber->store, atom->terms.items[i], cell->terms.items[i]));
  return formula_and(absorber->store, formula_list(&facts));
}

/* The cell goes to one operand. */
static Formula star_with_cell(Absorber *absorber, Formula star, Formula cell) {
  const FormulaList operands = star->operands;
  Formula *parts = arena_copy(&absorber->arena, operands.items, operands.count, sizeof *parts);
  FormulaVec cases = {0};
  for (size_t i = 0; i < operands.count && goes_on(absorber, star); i++) {
    parts[i] = with_cell(absorber, operands.items[i], cell);
    VEC_PUSH(&absorber->arena, &cases,
             formula_star(absorber->store, (FormulaList){parts, operands.count}));
    parts[i] = operands.items[i];
  }
  return formula_or(absorber->store, formula_list(&cases));
}

/* The binder gets new variables, so that it captures none of the cell's. */
static Formula exists_with_cell(Absorber *absorber, Formula exists, Formula cell) {
  TermVec variables = {0};
  Formula body = formula_open(absorber->store, exists, &absorber->arena, &variables);
  return formula_exists(absorber->store, term_list(&variables), with_cell(absorber, body, cell));
}

/* An extension must keep off the cell too. */
static Formula wand_with_cell(Absorber *absorber, Formula wand, Formula cell) {
  Store *store = absorber->store;
  Formula apart = formula_not(store, is_allocated(absorber, cell->terms.items[0]));
  return formula_wand(store, formula_and2(store, wand->operands.items[0], apart),
                      with_cell(absorber, wand->operands.items[1], cell));
}

static Formula node_with_cell(Absorber *absorber, Formula formula, Formula cell) {
  switch (formula->kind) {
  case FORMULA_EMP:
    return formula_false();
  case FORMULA_POINTS_TO:
    return atom_with_cell(absorber, formula, cell);
  case FORMULA_CALL:
    return formula_call(absorber->store,
                        predicate_with_cell(absorber, formula->predicate, cell->cell),
                        joined(absorber, formula->terms, cell->terms).items);
  case FORMULA_STAR:
    return star_with_cell(absorber, formula, cell);
  case FORMULA_EXISTS:
    return exists_with_cell(absorber, formula, cell);
  case FORMULA_WAND:
    return wand_with_cell(absorber, formula, cell);
  default: {
    Formula *operands = ARENA_NEW(&absorber->arena, Formula, formula->operands.count);
    for (size_t i = 0; i < formula->operands.count; i++)
      operands[i] = with_cell(absorber, formula->operands.items[i], cell);
    return formula_rebuild(absorber->store, formula, NULL, operands);
  }
  }
}

static Formula with_cell(Absorber *absorber, Formula formula, Formula cell) {
  if (formula_is_pure(formula) || !goes_on(absorber, formula))
    return formula;
  const uint32_t key[] = {formula->id, cell->id};
  const Formula *known = table_find(&absorber->with_cell, key, sizeof key);
  if (known != NULL)
    return *known;
  Formula result = node_with_cell(absorber, formula, cell);
  if (table_find(&absorber->with_cell, key, sizeof key) ==
      NULL) /* a recursion may have been here */
    *(Formula *)table_add(&absorber->with_cell, &absorber->arena, key, sizeof key, sizeof result) =
        result;
  return result;
}

/* ---- Taking the left side of a wand apart ---- */

/* An equivalent of `left -* right`. */
static Formula absorb(Absorber *absorber, Formula left, Formula right);

/* The cell does not fit, or the right side holds with it. */
static Formula absorb_cell(Absorber *absorber, Formula cell, Formula right) {
  Store *store = absorber->store;
  const Domain *domain = absorber->context->domain;
  bool possible = false;
  for (size_t i = 0; i < domain->kind_count; i++)
    possible |= domain->kinds[i] == cell->cell;
  if (!possible)
    return formula_true();
  Term address = cell->terms.items[0];
  const Formula cases[] = {formula_equal(store, address, term_nil(store, address->sort)),
                           is_allocated(absorber, address), with_cell(absorber, right, cell)};
  return formula_or(store, (FormulaList){cases, sizeof cases / sizeof *cases});
}

/* With p pure, `p & A -* B` is `p => (A -* B)`. */
static Formula absorb_conjunction(Absorber *absorber, Formula left, Formula right) {
  Store *store = absorber->store;
  FormulaVec pure = {0};
  FormulaVec spatial = {0};
  for (size_t i = 0; i < left->operands.count; i++) {
    FormulaVec *group = formula_is_pure(left->operands.items[i]) ? &pure : &spatial;
    VEC_PUSH(&absorber->arena, group, left->operands.items[i]);
  }
  Formula rest = formula_and(store, formula_list(&spatial));
  return formula_implies(store, formula_and(store, formula_list(&pure)),
                         spatial.count == 1 ? absorb(absorber, rest, right)
                                            : formula_wand(store, rest, right));
}

/* A wand speaks of all extensions, so `\/` on its left becomes `&`, and `exists` becomes `forall`.
 * `A * B -* C` is `A -* B -* C`. */
static Formula absorb(Absorber *absorber, Formula left, Formula right) {
  Store *store = absorber->store;
  if (!goes_on(absorber, left))
    return right;
  if (left->kind == FORMULA_POINTS_TO)
    return absorb_cell(absorber, left, right);
  if (left->kind == FORMULA_AND)
    return absorb_conjunction(absorber, left, right);
  if (left->kind == FORMULA_CALL && !may_recur(left->predicate))
    return absorb(absorber, formula_unfold(store, left), right);
  if (left->kind == FORMULA_EXISTS) {
    TermVec variables = {0};
    Formula body = formula_open(store, left, &absorber->arena, &variables);
    return formula_forall(store, term_list(&variables), absorb(absorber, body, right));
  }
  if (left->kind == FORMULA_OR) {
    Formula *cases = ARENA_NEW(&absorber->arena, Formula, left->operands.count);
    for (size_t i = 0; i < left->operands.count; i++)
      cases[i] = absorb(absorber, left->operands.items[i], right);
    return formula_and(store, (FormulaList){cases, left->operands.count});
  }
  if (left->kind != FORMULA_STAR)
    return formula_wand(store, left, right);
  for (size_t i = 0; i < left->operands.count; i++)
    right = absorb(absorber, left->operands.items[i], right);
  return right;
}

/* ---- Finding the wands ---- */

static Formula rewrite(Absorber *absorber, Formula formula);

/* A wand on a cycle of calls would add a cell to its own predicate, and so on without end. */
static Predicate rewrite_predicate(Absorber *absorber, Predicate original) {
  Predicate result = may_recur(original) ? original : table_get(&absorber->rewritten, original);
  if (result != NULL)
    return result;
  Formula body = rewrite(absorber, original->body);
  result = original;
  if (body != original->body) {
    PredicateNode *predicate = predicate_like(absorber, original, original->parameters);
    predicate->body = body;
    result = predicate;
  }
  table_put(&absorber->rewritten, &absorber->arena, original, result);
  return result;
}

static Formula rewrite(Absorber *absorber, Formula formula) {
  if ((formula->features & (HAS_WAND | HAS_CALL)) == 0 || !goes_on(absorber, formula))
    return formula;
  Formula result = table_get(&absorber->rewritten, formula);
  if (result != NULL)
    return result;
  Formula *operands = ARENA_NEW(&absorber->arena, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++)
    operands[i] = rewrite(absorber, formula->operands.items[i]);
  if (formula->kind == FORMULA_CALL)
    result = formula_call(absorber->store, rewrite_predicate(absorber, formula->predicate),
                          formula->terms.items);
  else if (formula->kind == FORMULA_WAND)
    result = absorb(absorber, operands[0], operands[1]);
  else
    result = formula_rebuild(absorber->store, formula, formula->terms.items, operands);
  table_put(&absorber->rewritten, &absorber->arena, formula, result);
  return result;
}

Formula absorb_wands(const Context *context, Formula formula) {
  Absorber absorber = {context, context->store, .arena = arena_make(context->budget)};
  Formula result = rewrite(&absorber, formula);
  arena_free(&absorber.arena);
  return result;
}
