#include "solver/formula/formula.h"

#include <assert.h>
#include <stdlib.h>

/* Merging wider operands could make a shared formula exponentially large. */
enum { WIDEST_MERGED = 1024 };
enum { WIDE_NODE = 16 };

static const FormulaNode TRUE_NODE = {.kind = FORMULA_TRUE, .id = 0, .tree_size = 1};
static const FormulaNode FALSE_NODE = {.kind = FORMULA_FALSE, .id = 1, .tree_size = 1};
static const FormulaNode EMP_NODE = {
    .kind = FORMULA_EMP, .id = 2, .tree_size = 1, .features = HAS_HEAP};

Formula formula_true(void) {
  return &TRUE_NODE;
}

Formula formula_false(void) {
  return &FALSE_NODE;
}

Formula formula_emp(void) {
  return &EMP_NODE;
}

static Formula formula_constant(bool value) {
  return value ? formula_true() : formula_false();
}

static unsigned own_features(FormulaKind kind) {
  static const unsigned FEATURES[] = {[FORMULA_POINTS_TO] = HAS_HEAP,
                                      [FORMULA_CALL] = HAS_HEAP | HAS_CALL,
                                      [FORMULA_STAR] = HAS_HEAP,
                                      [FORMULA_WAND] = HAS_HEAP | HAS_WAND,
                                      [FORMULA_EXISTS] = HAS_QUANTIFIER};
  return FEATURES[kind];
}

static TermList free_variables(Store *store, const FormulaNode *node) {
  if (node->kind == FORMULA_NOT)
    return node->operands.items[0]->free;
  TermVec variables = {0};
  bool binds = node->kind == FORMULA_EXISTS;
  for (size_t i = 0; !binds && i < node->terms.count; i++)
    term_collect_variables(&store->scratch, node->terms.items[i], &variables);
  for (size_t i = 0; i < node->operands.count; i++) {
    TermList inner = node->operands.items[i]->free;
    for (size_t j = 0; j < inner.count; j++)
      if (!binds || !term_set_contains(node->terms, inner.items[j]))
        VEC_PUSH(&store->scratch, &variables, inner.items[j]);
  }
  term_set_normalise(&variables);
  return (TermList){arena_copy(store->arena, variables.items, variables.count, sizeof(Term)),
                    variables.count};
}

static void fill_node(Store *store, FormulaNode *node) {
  node->id = store->next_id++;
  node->terms.items = arena_copy(store->arena, node->terms.items, node->terms.count, sizeof(Term));
  node->operands.items =
      arena_copy(store->arena, node->operands.items, node->operands.count, sizeof(Formula));
  node->features = own_features(node->kind);
  for (size_t i = 0; i < node->terms.count; i++)
    node->features |= node->terms.items[i]->sort->is_integer ? HAS_INTEGER : HAS_UNINTERPRETED;
  uint64_t size = 1 + node->terms.count;
  for (size_t i = 0; i < node->operands.count; i++) {
    Formula operand = node->operands.items[i];
    node->features |= operand->features;
    size += operand->tree_size;
    if (operand->height >= node->height)
      node->height = operand->height + 1;
  }
  node->tree_size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX;
  node->free = free_variables(store, node);
  /* Engines count a step or two for a node; a wide one costs more than they can see. */
  if (node->free.count > WIDE_NODE && store->arena->budget != NULL)
    store->arena->budget->steps += node->free.count;
}

/* Terms, formulas, kinds and predicates draw on one supply of ids, so the key is unambiguous. */
static Formula intern(Store *store, FormulaNode shape) {
  ArenaMark mark = arena_mark(&store->scratch);
  uint32_t *key =
      ARENA_NEW(&store->scratch, uint32_t, 2 + shape.terms.count + shape.operands.count);
  size_t length = 0;
  key[length++] = shape.kind;
  key[length++] = shape.cell ? shape.cell->id : shape.predicate ? shape.predicate->id : 0;
  for (size_t i = 0; i < shape.terms.count; i++)
    key[length++] = shape.terms.items[i]->id;
  for (size_t i = 0; i < shape.operands.count; i++)
    key[length++] = shape.operands.items[i]->id;
  Formula formula = store_find(store, key, length * sizeof *key);
  if (formula == NULL) {
    FormulaNode *node =
        table_add(&store->nodes, store->arena, key, length * sizeof *key, sizeof *node);
    *node = shape;
    fill_node(store, node);
    formula = node;
  }
  arena_release(&store->scratch, mark);
  return formula;
}

Formula formula_equal(Store *store, Term left, Term right) {
  assert(left->sort == right->sort);
  if (left == right || (term_is_value(left) && term_is_value(right)))
    return formula_constant(left == right);
  if ((left->kind == TERM_LINEAR || right->kind == TERM_LINEAR) &&
      term_is_numeral(term_subtract(store, left, right)))
    return formula_false(); /* different terms with a constant difference */
  const Term terms[] = {left->id < right->id ? left : right, left->id < right->id ? right : left};
  return intern(store, (FormulaNode){.kind = FORMULA_EQUAL, .terms = {terms, 2}});
}

Formula formula_distinct(Store *store, Term left, Term right) {
  return formula_not(store, formula_equal(store, left, right));
}

Formula formula_at_most(Store *store, Term left, Term right) {
  Term difference = term_subtract(store, left, right);
  if (term_is_numeral(difference))
    return formula_constant(mpz_sgn(difference->constant) <= 0);
  const Term terms[] = {left, right};
  return intern(store, (FormulaNode){.kind = FORMULA_AT_MOST, .terms = {terms, 2}});
}

Formula formula_less(Store *store, Term left, Term right) {
  return formula_not(store, formula_at_most(store, right, left));
}

/* `nil |-> v` stays a points-to, false though it is: it still mentions its kind of cell. */
Formula formula_points_to(Store *store, CellKind kind, Term address, const Term *fields) {
  assert(address->sort == kind->address);
  ArenaMark mark = arena_mark(&store->scratch);
  Term *terms = ARENA_NEW(&store->scratch, Term, kind->width + 1);
  terms[0] = address;
  for (size_t i = 0; i < kind->width; i++) {
    assert(fields[i]->sort == kind->fields[i]);
    terms[i + 1] = fields[i];
  }
  Formula formula = intern(
      store,
      (FormulaNode){.kind = FORMULA_POINTS_TO, .cell = kind, .terms = {terms, kind->width + 1}});
  arena_release(&store->scratch, mark);
  return formula;
}

Formula formula_call(Store *store, Predicate predicate, const Term *arguments) {
  for (size_t i = 0; i < predicate->parameters.count; i++)
    assert(arguments[i]->sort == predicate->parameters.items[i]->sort);
  return intern(store, (FormulaNode){.kind = FORMULA_CALL,
                                     .predicate = predicate,
                                     .terms = {arguments, predicate->parameters.count}});
}

Formula formula_not(Store *store, Formula operand) {
  if (operand->kind == FORMULA_TRUE || operand->kind == FORMULA_FALSE)
    return formula_constant(operand->kind == FORMULA_FALSE);
  if (operand->kind == FORMULA_NOT)
    return operand->operands.items[0];
  return intern(store, (FormulaNode){.kind = FORMULA_NOT, .operands = {&operand, 1}});
}

Formula formula_wand(Store *store, Formula extension, Formula result) {
  if (extension->kind == FORMULA_FALSE || result->kind == FORMULA_TRUE)
    return formula_true();
  if (extension->kind == FORMULA_EMP)
    return result;
  const Formula operands[] = {extension, result};
  return intern(store, (FormulaNode){.kind = FORMULA_WAND, .operands = {operands, 2}});
}

Formula formula_implies(Store *store, Formula premise, Formula conclusion) {
  return formula_or2(store, formula_not(store, premise), conclusion);
}

/* Every sort has a value, so a variable that does not occur can go. */
Formula formula_exists(Store *store, TermList variables, Formula body) {
  ArenaMark mark = arena_mark(&store->scratch);
  TermVec bound = {0};
  for (size_t i = 0; i < variables.count; i++) {
    assert(variables.items[i]->kind == TERM_VARIABLE);
    if (formula_has_free(body, variables.items[i]))
      VEC_PUSH(&store->scratch, &bound, variables.items[i]);
  }
  if (bound.count > 0) {
    if (body->kind == FORMULA_EXISTS) {
      for (size_t i = 0; i < body->terms.count; i++)
        VEC_PUSH(&store->scratch, &bound, body->terms.items[i]);
      body = body->operands.items[0];
    }
    term_set_normalise(&bound);
    body = intern(
        store,
        (FormulaNode){.kind = FORMULA_EXISTS, .terms = term_list(&bound), .operands = {&body, 1}});
  }
  arena_release(&store->scratch, mark);
  return body;
}

Formula formula_forall(Store *store, TermList variables, Formula body) {
  return formula_not(store, formula_exists(store, variables, formula_not(store, body)));
}

static int compare_formulas(const void *left, const void *right) {
  uint32_t first = (*(const Formula *)left)->id;
  uint32_t second = (*(const Formula *)right)->id;
  return (first > second) - (first < second);
}

/* Sorts the operands and drops the repeats that mean nothing: under `*`, only those of `true`. */
static void sort_operands(FormulaVec *operands, FormulaKind kind) {
  if (operands->count < 2)
    return;
  qsort(operands->items, operands->count, sizeof(Formula), compare_formulas);
  size_t kept = 1;
  for (size_t i = 1; i < operands->count; i++) {
    Formula operand = operands->items[i];
    if (operand != operands->items[kept - 1] ||
        (kind == FORMULA_STAR && operand->kind != FORMULA_TRUE))
      operands->items[kept++] = operand;
  }
  operands->count = kept;
}

static Formula connect(Store *store, FormulaKind kind, FormulaList parts, Formula unit,
                       Formula zero) {
  for (size_t i = 0; i < parts.count; i++)
    if (parts.items[i] == zero)
      return zero;
  ArenaMark mark = arena_mark(&store->scratch);
  FormulaVec operands = {0};
  for (size_t i = 0; i < parts.count; i++) {
    FormulaList inner = formula_parts(&parts.items[i], kind);
    if (inner.count > WIDEST_MERGED)
      inner = (FormulaList){&parts.items[i], 1};
    for (size_t j = 0; j < inner.count; j++)
      if (inner.items[j] != unit)
        VEC_PUSH(&store->scratch, &operands, inner.items[j]);
  }
  sort_operands(&operands, kind);
  Formula formula = operands.count == 1 ? operands.items[0] : unit;
  if (operands.count > 1)
    formula = intern(store, (FormulaNode){.kind = kind, .operands = formula_list(&operands)});
  arena_release(&store->scratch, mark);
  return formula;
}

Formula formula_and(Store *store, FormulaList parts) {
  return connect(store, FORMULA_AND, parts, formula_true(), formula_false());
}

Formula formula_or(Store *store, FormulaList parts) {
  return connect(store, FORMULA_OR, parts, formula_false(), formula_true());
}

Formula formula_star(Store *store, FormulaList parts) {
  return connect(store, FORMULA_STAR, parts, formula_emp(), formula_false());
}

Formula formula_and2(Store *store, Formula left, Formula right) {
  return formula_and(store, (FormulaList){(const Formula[]){left, right}, 2});
}

Formula formula_or2(Store *store, Formula left, Formula right) {
  return formula_or(store, (FormulaList){(const Formula[]){left, right}, 2});
}

Formula formula_star2(Store *store, Formula left, Formula right) {
  return formula_star(store, (FormulaList){(const Formula[]){left, right}, 2});
}

Formula formula_rebuild(Store *store, Formula formula, const Term *terms, const Formula *operands) {
  FormulaList parts = {operands, formula->operands.count};
  switch (formula->kind) {
  case FORMULA_TRUE:
  case FORMULA_FALSE:
  case FORMULA_EMP:
    break;
  case FORMULA_EQUAL:
    return formula_equal(store, terms[0], terms[1]);
  case FORMULA_AT_MOST:
    return formula_at_most(store, terms[0], terms[1]);
  case FORMULA_POINTS_TO:
    return formula_points_to(store, formula->cell, terms[0], terms + 1);
  case FORMULA_CALL:
    return formula_call(store, formula->predicate, terms);
  case FORMULA_NOT:
    return formula_not(store, operands[0]);
  case FORMULA_AND:
    return formula_and(store, parts);
  case FORMULA_OR:
    return formula_or(store, parts);
  case FORMULA_STAR:
    return formula_star(store, parts);
  case FORMULA_WAND:
    return formula_wand(store, operands[0], operands[1]);
  case FORMULA_EXISTS:
    return formula_exists(store, (TermList){terms, formula->terms.count}, operands[0]);
  }
  return formula;
}

Formula formula_de_morgan(Store *store, Formula junction) {
  assert(junction->kind == FORMULA_AND || junction->kind == FORMULA_OR);
  ArenaMark mark = arena_mark(&store->scratch);
  Formula *negated = ARENA_NEW(&store->scratch, Formula, junction->operands.count);
  for (size_t i = 0; i < junction->operands.count; i++)
    negated[i] = formula_not(store, junction->operands.items[i]);
  FormulaList parts = {negated, junction->operands.count};
  Formula dual =
      junction->kind == FORMULA_AND ? formula_or(store, parts) : formula_and(store, parts);
  arena_release(&store->scratch, mark);
  return dual;
}

Term formula_solve(Store *store, Formula equation, Term variable) {
  assert(equation->kind == FORMULA_EQUAL);
  const Term *sides = equation->terms.items;
  if (variable->sort->is_integer)
    return term_solve(store, term_subtract(store, sides[0], sides[1]), variable);
  return sides[0] == variable ? sides[1] : sides[0];
}

PredicateNode *predicate_new(Store *store, const char *name, TermList parameters) {
  PredicateNode *predicate = ARENA_NEW(store->arena, PredicateNode, 1);
  predicate->name = arena_string(store->arena, name);
  predicate->id = store->next_id++;
  predicate->parameters = (TermList){
      arena_copy(store->arena, parameters.items, parameters.count, sizeof(Term)), parameters.count};
  return predicate;
}
