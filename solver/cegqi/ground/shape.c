#include "solver/cegqi/ground/shape.h"

#include "solver/normal/normal.h"

#include <assert.h>

/* A formula with more leaves than this is built only if its heap may be large too. */
enum { MOST_UNDIRECTED_LEAVES = 512, MOST_SMALL_HEAP_LEAVES = 4096, SMALL_HEAP = 32 };
enum { STEPS_PER_SHAPE = 4, LARGEST_COUNT = 256 };

static const Side ANY_HEAP = {.most_cells = COUNT_UNBOUNDED, .leaves = 1, .pieces = 1};

static uint32_t smaller(uint32_t left, uint32_t right) {
  return left < right ? left : right;
}

static uint32_t larger(uint32_t left, uint32_t right) {
  return left > right ? left : right;
}

static Side exactly(uint32_t cells) {
  return (Side){GRIP_DIRECTED, cells, cells, .leaves = 1, .pieces = 1};
}

size_t shape_leading_operand(const Shape *shape, bool truth) {
  size_t best = 0;
  for (size_t i = 1; i < shape->operand_count; i++) {
    const Side *side = &shape->operands[i]->sides[truth];
    const Side *leader = &shape->operands[best]->sides[truth];
    if (side->grip > leader->grip ||
        (side->grip == leader->grip && side->grip == GRIP_DIRECTED &&
         side->leaves < leader->leaves) ||
        (side->grip == leader->grip && side->grip == GRIP_PARTIAL &&
         side->fewest_cells > leader->fewest_cells))
      best = i;
  }
  return best;
}

static Side conjunction(const Shape *shape, bool truth) {
  Side side = shape->operands[shape_leading_operand(shape, truth)]->sides[truth];
  for (size_t i = 0; i < shape->operand_count; i++) {
    side.fewest_cells = larger(side.fewest_cells, shape->operands[i]->sides[truth].fewest_cells);
    side.most_cells = smaller(side.most_cells, shape->operands[i]->sides[truth].most_cells);
    side.by_size &= shape->operands[i]->sides[truth].by_size;
  }
  return side;
}

static Side disjunction(const Shape *shape, bool truth) {
  Side side = shape->operands[0]->sides[truth];
  side.by_size = false;
  for (size_t i = 1; i < shape->operand_count; i++) {
    const Side *other = &shape->operands[i]->sides[truth];
    side.grip = side.grip == other->grip ? side.grip : GRIP_PARTIAL;
    side.fewest_cells = smaller(side.fewest_cells, other->fewest_cells);
    side.most_cells = larger(side.most_cells, other->most_cells);
    side.leaves = count_add(side.leaves, other->leaves);
  }
  if (side.grip == GRIP_NONE ||
      (side.grip == GRIP_PARTIAL && side.leaves > MOST_UNDIRECTED_LEAVES) ||
      (side.most_cells < SMALL_HEAP && side.leaves > MOST_SMALL_HEAP_LEAVES)) {
    side.grip = GRIP_NONE;
    side.leaves = 1;
  }
  return side;
}

static Side separation(const Shape *shape) {
  Side side = exactly(0);
  side.by_size = true;
  bool open_ended = false;
  for (size_t i = 0; i < shape->operand_count; i++) {
    const Side *part = &shape->operands[i]->sides[true];
    side.grip = part->grip == GRIP_DIRECTED ? side.grip : GRIP_PARTIAL;
    side.fewest_cells = count_add(side.fewest_cells, part->fewest_cells);
    side.most_cells = count_add(side.most_cells, part->most_cells);
    side.leaves = count_add(side.leaves, part->leaves);
    side.by_size &= part->by_size && part->fewest_cells <= part->most_cells;
    open_ended |= part->most_cells == COUNT_UNBOUNDED;
  }
  side.by_size &=
      side.fewest_cells < LARGEST_COUNT && (open_ended || side.most_cells < LARGEST_COUNT);
  return side;
}

/* A `*` that only asks for so many cells fails on just the heaps with fewer. */
static Side failed_separation(const Shape *shape) {
  const Side holds = separation(shape);
  Side side = ANY_HEAP;
  side.by_size = holds.by_size && holds.fewest_cells > 0 && holds.most_cells == COUNT_UNBOUNDED;
  side.most_cells = side.by_size ? holds.fewest_cells - 1 : COUNT_UNBOUNDED;
  return side;
}

static Side heap_side(const Shape *shape, bool truth) {
  Side side = ANY_HEAP;
  switch (shape->formula->kind) {
  case FORMULA_EMP:
    side.fewest_cells = 1;
    side = truth ? exactly(0) : side;
    side.by_size = true;
    return side;
  case FORMULA_POINTS_TO:
    return truth ? exactly(1) : side;
  case FORMULA_CALL:
    return shape->operands[0]->sides[truth];
  case FORMULA_NOT:
    return shape->operands[0]->sides[!truth];
  case FORMULA_AND:
  case FORMULA_OR:
    return truth == (shape->formula->kind == FORMULA_AND) ? conjunction(shape, truth)
                                                          : disjunction(shape, truth);
  case FORMULA_STAR:
    return truth ? separation(shape) : failed_separation(shape);
  case FORMULA_EXISTS:
    return truth ? shape->operands[0]->sides[true] : side;
  default:
    return side;
  }
}

static void count_quantifiers(Shape *shape, bool truth) {
  const FormulaKind kind = shape->formula->kind;
  Side *side = &shape->sides[truth];
  side->witnesses = side->pieces = 0;
  side->universal = side->buried = side->guesses = side->alternates = false;
  for (size_t i = 0; !shape->is_presburger && i < shape->operand_count; i++) {
    bool flips = formula_flips(shape->formula, i);
    const Side *inner = &shape->operands[i]->sides[truth != flips];
    side->witnesses = count_add(side->witnesses, inner->witnesses);
    side->pieces = count_add(side->pieces, inner->pieces);
    side->universal |= inner->universal;
    side->buried |= inner->buried;
    side->guesses |= inner->guesses;
    side->alternates |= inner->alternates;
  }
  bool binds = kind == FORMULA_EXISTS && !shape->is_presburger;
  if (binds || kind == FORMULA_STAR || kind == FORMULA_WAND) {
    if (truth != (kind == FORMULA_WAND)) {
      side->guesses |= (shape->uses & USES_QUANTIFIER) != 0;
      side->buried |= kind == FORMULA_STAR && side->universal;
      side->witnesses = count_add(side->witnesses, count_clamp(shape->formula->terms.count));
    } else {
      side->alternates |= side->guesses;
      side->universal |= binds;
    }
  }
  side->pieces = side->buried ? side->pieces : 1;
}

/* The cells of one part of a heap are unused addresses to the others. The cells of a directed part
 * are all at named addresses. */
static void measure_room(Shape *shape) {
  const FormulaKind kind = shape->formula->kind;
  uint32_t crowd = kind == FORMULA_EMP || kind == FORMULA_POINTS_TO;
  for (size_t i = 0; i < shape->operand_count; i++) {
    crowd = larger(crowd, shape->operands[i]->crowd);
    shape->room = larger(shape->room, shape->operands[i]->room);
  }
  if (kind == FORMULA_WAND) {
    shape->crowd = larger(shape->operands[1]->crowd, shape->operands[0]->room);
    if (!shape_is_directed(shape->operands[0]))
      shape->room = count_add(shape->room, larger(crowd, 1));
  } else if (kind == FORMULA_STAR) {
    for (size_t i = 0; i < shape->operand_count; i++) {
      const Shape *part = shape->operands[i];
      shape->crowd =
          count_add(shape->crowd, shape_is_directed(part) ? 1 : larger(part->crowd, shape->room));
    }
  } else {
    shape->crowd = crowd;
  }
}

static bool mentions_integer_nil(Term term) {
  for (size_t i = 0; i < term->monomial_count; i++)
    if (term->monomials[i].unknown->kind == TERM_NIL)
      return true;
  return term->kind == TERM_NIL && term->sort->is_integer;
}

static unsigned own_uses(Formula formula) {
  static const unsigned BY_KIND[FORMULA_EXISTS + 1] = {
      [FORMULA_EMP] = USES_HEAP,         [FORMULA_AT_MOST] = USES_ARITHMETIC,
      [FORMULA_POINTS_TO] = USES_HEAP,   [FORMULA_CALL] = USES_HEAP,
      [FORMULA_STAR] = USES_HEAP,        [FORMULA_WAND] = USES_HEAP | USES_WAND,
      [FORMULA_EXISTS] = USES_QUANTIFIER};
  unsigned uses = BY_KIND[formula->kind];
  for (size_t i = 0; i < formula->terms.count; i++) {
    Term term = formula->terms.items[i];
    uses |= term->sort->is_integer ? 0 : USES_LOCATION;
    uses |= term->monomial_count > 0 ? USES_ARITHMETIC : 0;
    uses |= mentions_integer_nil(term) ? USES_INTEGER_NIL : 0;
  }
  return uses;
}

static int rank_in_star(const Shape *part) {
  if (part->formula->kind == FORMULA_POINTS_TO)
    return 0;
  if (shape_is_directed(part))
    return 1;
  return shape_is_pure(part) ? 4 : part->sides[true].most_cells < COUNT_UNBOUNDED ? 2 : 3;
}

static void order_star(Shapes *shapes, Shape *star) {
  Shape **ordered = ARENA_NEW(shapes->arena, Shape *, star->operand_count);
  size_t count = 0;
  for (int rank = 0; count < star->operand_count; rank++) {
    for (size_t i = 0; i < star->operand_count; i++)
      if (rank_in_star(star->operands[i]) == rank)
        ordered[count++] = star->operands[i];
    if (rank == 0)
      star->pointer_count = count;
  }
  star->operands = ordered;
}

static Shape *add_shape(Shapes *shapes, Formula formula, Shape **operands, size_t count) {
  Shape *shape =
      table_add(&shapes->by_formula, shapes->arena, &formula, sizeof formula, sizeof *shape);
  const FormulaKind kind = formula->kind;
  *shape = (Shape){formula,
                   operands,
                   count,
                   .uses = own_uses(formula),
                   .measure = kind == FORMULA_EMP || kind == FORMULA_POINTS_TO,
                   .atoms = kind == FORMULA_POINTS_TO};
  for (size_t i = 0; i < formula->terms.count; i++)
    shape->numbers = count_add(shape->numbers, formula->terms.items[i]->kind == TERM_LINEAR);
  for (size_t i = 0; i < count; i++) {
    shape->numbers = count_add(shape->numbers, operands[i]->numbers);
    shape->uses |= operands[i]->uses;
    shape->atoms = count_add(shape->atoms, operands[i]->atoms);
    shape->measure = kind == FORMULA_STAR ? count_add(shape->measure, operands[i]->measure)
                                          : larger(shape->measure, operands[i]->measure);
  }
  shape->is_presburger = kind == FORMULA_EXISTS && (shape->uses & (USES_HEAP | USES_LOCATION)) == 0;
  if (shape->is_presburger)
    shape->uses = (shape->uses | USES_ARITHMETIC) & ~(unsigned)USES_QUANTIFIER;
  if (kind == FORMULA_STAR)
    order_star(shapes, shape);
  for (int truth = 0; truth < 2; truth++) {
    shape->sides[truth] = shape_is_pure(shape) ? ANY_HEAP : heap_side(shape, truth);
    shape->sides[truth].by_size |= truth && kind == FORMULA_TRUE;
    count_quantifiers(shape, truth);
  }
  measure_room(shape);
  return shape;
}

static Formula body_of(Shapes *shapes, Predicate predicate) {
  assert(!predicate->recursive);
  Formula body = table_get(&shapes->by_predicate, predicate);
  if (body == NULL) {
    body = miniscope(shapes->context->store, predicate->body);
    if (!budget_exhausted(shapes->context->budget))
      table_put(&shapes->by_predicate, shapes->arena, predicate, body);
  }
  return body;
}

Shape *shape_of(Shapes *shapes, Formula formula) {
  Shape *shape = table_find(&shapes->by_formula, &formula, sizeof formula);
  if (shape != NULL)
    return shape;
  if (!budget_spend(shapes->context->budget, STEPS_PER_SHAPE))
    return NULL;
  FormulaList parts = formula->operands;
  Formula body = NULL;
  if (formula->kind == FORMULA_CALL) {
    body = body_of(shapes, formula->predicate);
    parts = (FormulaList){&body, 1};
  }
  Shape **operands = ARENA_NEW(shapes->arena, Shape *, parts.count);
  for (size_t i = 0; i < parts.count; i++) {
    operands[i] = shape_of(shapes, parts.items[i]);
    if (operands[i] == NULL)
      return NULL;
  }
  return add_shape(shapes, formula, operands, parts.count);
}

Shape *shape_rest(Shapes *shapes, Shape *star) {
  if (star->rest == NULL) {
    const size_t count = star->operand_count - star->pointer_count;
    Formula *parts = ARENA_NEW(shapes->arena, Formula, count);
    for (size_t i = 0; i < count; i++)
      parts[i] = star->operands[star->pointer_count + i]->formula;
    star->rest =
        shape_of(shapes, formula_star(shapes->context->store, (FormulaList){parts, count}));
  }
  return star->rest;
}
