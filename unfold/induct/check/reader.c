#include "unfold/induct/check/reader.h"

#include "solver/formula/substitute.h"

/* A pure conjunct that would multiply the cases beyond this stays whole, as one fact. */
enum { MOST_PURE_CASES = 64, READ_STEPS = 10 };

typedef VEC(Shape) ShapeVec;

Reader reader_make(const Context *context) {
  return (Reader){.context = *context};
}

static Arena *arena_of(const Reader *reader) {
  return reader->context.store->arena;
}

static ShapeList only(Reader *reader, Shape shape) {
  return (ShapeList){arena_copy(arena_of(reader), &shape, 1, sizeof shape), 1};
}

static FormulaList single(Reader *reader, Formula formula) {
  return (FormulaList){arena_copy(arena_of(reader), &formula, 1, sizeof(Formula)), 1};
}

static void *joined(Reader *reader, const void *first, size_t first_count, const void *second,
                    size_t second_count) {
  const void **items = ARENA_NEW(arena_of(reader), const void *, first_count + second_count);
  if (first_count > 0)
    memcpy(items, first, first_count * sizeof *items);
  if (second_count > 0)
    memcpy(items + first_count, second, second_count * sizeof *items);
  if (!budget_spend(reader->context.budget, 1 + (first_count + second_count) / 8))
    reader->cut_short = true;
  return items;
}

#define JOIN(reader, first, second)                                                                \
  {                                                                                                \
    joined(reader, (first).items, (first).count, (second).items, (second).count),                  \
        (first).count + (second).count                                                             \
  }

/* `*` and pure `&` distribute over `\/`, and the bound variables of the two sides are apart. */
static ShapeList product(Reader *reader, ShapeList left, ShapeList right) {
  ShapeVec shapes = {0};
  for (size_t i = 0; i < left.count && !reader->cut_short; i++)
    for (size_t j = 0; j < right.count; j++) {
      const Shape *first = &left.items[i];
      const Shape *second = &right.items[j];
      VEC_PUSH(arena_of(reader), &shapes,
               (Shape){JOIN(reader, first->bound, second->bound),
                       JOIN(reader, first->facts, second->facts),
                       JOIN(reader, first->atoms, second->atoms)});
    }
  return (ShapeList){shapes.items, shapes.count};
}

/* By halves, so that a wide formula is not copied again for each operand. */
static ShapeList product_of(Reader *reader, const ShapeList *factors, size_t count) {
  if (count <= 1)
    return count == 1 ? factors[0] : only(reader, (Shape){0});
  ShapeList left = product_of(reader, factors, count / 2);
  return product(reader, left, product_of(reader, factors + count / 2, count - count / 2));
}

static ShapeList named(Reader *reader, Formula formula, bool opaque) {
  return only(reader, (Shape){.atoms = single(reader, reader_name(reader, formula, opaque))});
}

/* P(t) is `exists k. k = t & P(k)`. */
static ShapeList read_atom(Reader *reader, Formula atom) {
  Store *store = reader->context.store;
  Term *terms = arena_copy(store->arena, atom->terms.items, atom->terms.count, sizeof(Term));
  TermVec bound = {0};
  FormulaVec facts = {0};
  for (size_t i = 0; i < atom->terms.count; i++)
    if (terms[i]->kind != TERM_VARIABLE && terms[i]->kind != TERM_NIL) {
      Term variable = term_variable(store, terms[i]->sort, "k");
      VEC_PUSH(store->arena, &bound, variable);
      VEC_PUSH(store->arena, &facts, formula_equal(store, variable, terms[i]));
      terms[i] = variable;
    }
  Formula flat = formula_rebuild(store, atom, terms, NULL);
  return only(reader, (Shape){term_list(&bound), formula_list(&facts), single(reader, flat)});
}

/* De Morgan's laws, one level. */
static Formula push_negation(Reader *reader, Formula formula) {
  Store *store = reader->context.store;
  Formula inner = formula->kind == FORMULA_NOT ? formula->operands.items[0] : formula;
  if (inner == formula || (inner->kind != FORMULA_AND && inner->kind != FORMULA_OR))
    return formula;
  FormulaVec parts = {0};
  for (size_t i = 0; i < inner->operands.count; i++)
    VEC_PUSH(store->arena, &parts, formula_not(store, inner->operands.items[i]));
  return (inner->kind == FORMULA_AND ? formula_or : formula_and)(store, formula_list(&parts));
}

static ShapeList read_negation(Reader *reader, Formula formula) {
  Formula positive = table_get(&reader->complements, formula);
  if (positive == NULL) {
    positive = complement(&reader->context, formula->operands.items[0]);
    table_put(&reader->complements, arena_of(reader), formula, positive);
  }
  return positive == NULL ? named(reader, formula, true) : reader_shapes(reader, positive);
}

/* Where `spatial` is false the formula is pure, and its shapes get no atoms. */
static ShapeList read(Reader *reader, Formula formula, bool spatial);

static ShapeList read_disjunction(Reader *reader, Formula formula, bool spatial) {
  ShapeVec shapes = {0};
  for (size_t i = 0; i < formula->operands.count; i++) {
    ShapeList part = read(reader, formula->operands.items[i], spatial);
    for (size_t j = 0; j < part.count; j++)
      VEC_PUSH(arena_of(reader), &shapes, part.items[j]);
  }
  return (ShapeList){shapes.items, shapes.count};
}

static ShapeList read_conjunction(Reader *reader, Formula formula) {
  FormulaVec spatial = {0};
  ShapeList *factors = ARENA_NEW(arena_of(reader), ShapeList, formula->operands.count);
  size_t count = 0;
  size_t cases = 1;
  for (size_t i = 0; i < formula->operands.count; i++) {
    Formula operand = formula->operands.items[i];
    if (!formula_is_pure(operand)) {
      VEC_PUSH(arena_of(reader), &spatial, operand);
      continue;
    }
    ShapeList part = read(reader, operand, false);
    if (part.count * cases > MOST_PURE_CASES)
      part = only(reader, (Shape){.facts = single(reader, operand)});
    cases *= part.count;
    factors[count++] = part;
  }
  Formula heap = formula_and(reader->context.store, formula_list(&spatial));
  if (spatial.count > 0)
    factors[count++] = spatial.count == 1 ? read(reader, heap, true) : named(reader, heap, false);
  return product_of(reader, factors, count);
}

/* An operand with several cases gets a name, which keeps the result small. */
static ShapeList read_star(Reader *reader, Formula formula) {
  ShapeList *factors = ARENA_NEW(arena_of(reader), ShapeList, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++) {
    factors[i] = read(reader, formula->operands.items[i], true);
    if (factors[i].count > 1)
      factors[i] = named(reader, formula->operands.items[i], false);
  }
  return product_of(reader, factors, formula->operands.count);
}

static ShapeList read_exists(Reader *reader, Formula formula, bool spatial) {
  TermVec opened = {0};
  Formula body = formula_open(reader->context.store, formula, arena_of(reader), &opened);
  return product(reader, only(reader, (Shape){.bound = term_list(&opened)}),
                 read(reader, body, spatial));
}

static ShapeList read(Reader *reader, Formula formula, bool spatial) {
  if (!budget_spend(reader->context.budget, READ_STEPS))
    reader->cut_short = true;
  if (reader->cut_short || formula->kind == FORMULA_FALSE)
    return (ShapeList){0};
  if (spatial && formula_is_pure(formula))
    return product(reader, read(reader, formula, false),
                   only(reader, (Shape){.atoms = single(reader, formula_true())}));
  formula = push_negation(reader, formula);
  switch (formula->kind) {
  case FORMULA_TRUE:
  case FORMULA_EMP:
    return only(reader, (Shape){0});
  case FORMULA_POINTS_TO:
  case FORMULA_CALL:
    return read_atom(reader, formula);
  case FORMULA_OR:
    return read_disjunction(reader, formula, spatial);
  case FORMULA_AND:
    return read_conjunction(reader, formula);
  case FORMULA_STAR:
    return read_star(reader, formula);
  case FORMULA_EXISTS:
    return read_exists(reader, formula, spatial);
  case FORMULA_WAND:
    return named(reader, formula, true);
  default:
    return spatial ? read_negation(reader, formula)
                   : only(reader, (Shape){.facts = single(reader, formula)});
  }
}

ShapeList reader_shapes(Reader *reader, Formula formula) {
  return read(reader, formula, true);
}

const ShapeList *reader_cases(Reader *reader, Predicate predicate) {
  const ShapeList *known = table_get(&reader->definitions, predicate);
  if (known != NULL || table_get(&reader->opaque, predicate) != NULL)
    return known;
  reader->cut_short = false;
  ShapeList cases = {0};
  bool readable = true;
  if (reader_is_conjunction(predicate))
    readable = reader_lockstep(reader, predicate->body, &cases);
  else
    cases = reader_shapes(reader, predicate->body);
  if (reader->cut_short)
    return NULL;
  known = readable ? arena_copy(arena_of(reader), &cases, 1, sizeof cases) : NULL;
  table_put(&reader->definitions, arena_of(reader), predicate, known);
  table_put(&reader->opaque, arena_of(reader), predicate, readable ? NULL : predicate);
  return known;
}

bool reader_is_conjunction(Predicate predicate) {
  bool heaps = predicate->name[0] == '\0' && predicate->body->kind == FORMULA_AND;
  for (size_t i = 0; heaps && i < predicate->body->operands.count; i++)
    heaps = !formula_is_pure(predicate->body->operands.items[i]);
  return heaps;
}
