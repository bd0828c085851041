#include "solver/cegqi/refine/split.h"

#define NOWHERE SIZE_MAX

typedef struct {
  Problem *problem;
  const Node *star;
  const Region *const *cells;
  size_t count;
} Sharing;

static bool is_pointer(const Sharing *sharing, size_t part) {
  return part < sharing->star->closure.shape->pointer_count;
}

/* A place is owned by an operand if that operand has all its cells. */
static void claim_places(const Sharing *sharing, Place *place, size_t part) {
  const uint32_t mark = sharing->problem->place_mark;
  size_t owner = is_pointer(sharing, part) ? NOWHERE : part;
  for (; place != NULL; place = place->parent) {
    if (place->mark == mark && (place->owner == owner || place->owner == NOWHERE))
      return;
    owner = place->mark == mark ? NOWHERE : owner;
    *place = (Place){place->parent, place->active, place->arguments, mark, owner, true};
  }
}

/* Do the arguments of one include those of the other? */
static bool arguments_nest(Theory *theory, SymbolList left, SymbolList right) {
  const SymbolList few = left.count < right.count ? left : right;
  const SymbolList many = left.count < right.count ? right : left;
  const uint32_t mark = theory_new_mark(theory);
  for (size_t i = 0; i < many.count; i++)
    many.items[i]->mark = mark;
  for (size_t i = 0; i < few.count; i++)
    if (few.items[i]->mark != mark)
      return false;
  return few.count > 0;
}

/* The operand without cells that looks like the formula which the place was made for. */
static size_t empty_counterpart(const Sharing *sharing, const Place *place) {
  Problem *problem = sharing->problem;
  size_t found = NOWHERE;
  for (size_t part = sharing->star->closure.shape->pointer_count; part < sharing->count; part++) {
    if (sharing->cells[part]->count > 0)
      continue;
    Closure closure =
        closure_operand(&problem->theory, &problem->scratch, sharing->star->closure, part);
    const SymbolList arguments = {closure.arguments, closure_variables(closure).count};
    if (arguments_nest(&problem->theory, arguments, place->arguments) &&
        (found == NOWHERE || arguments.count == place->arguments.count))
      found = part;
  }
  return found;
}

/* An absent slot goes with the nearest cells in the formula that made it. */
static size_t owner_of(const Sharing *sharing, Place *place) {
  const uint32_t mark = sharing->problem->place_mark;
  Place *top = NULL; /* the highest place above the slot that has no cells */
  Place *above = place;
  for (; above != NULL && above->mark != mark; above = above->parent)
    top = above;
  size_t owner = above == NULL ? NOWHERE : above->owner;
  if (top != NULL && (above == NULL || above->occupied) &&
      sat_value(&sharing->problem->sat, top->active)) {
    size_t counterpart = empty_counterpart(sharing, top);
    bool has_one_open_part = sharing->count == sharing->star->closure.shape->pointer_count + 1;
    owner = counterpart != NOWHERE ? counterpart : has_one_open_part ? sharing->count - 1 : owner;
  }
  for (; place != above; place = place->parent)
    *place = (Place){place->parent, place->active, place->arguments, mark, owner, false};
  return owner;
}

/* The operand that is most likely to bear further cells, or their count if none is. They are
 * ordered so that this is the last, unless the candidate shows that another bears more. */
static size_t most_tolerant_part(const Shape *star, const Region *const *cells) {
  size_t best = star->operand_count - 1;
  const Shape *last = star->operands[best];
  if (shape_is_directed(last))
    return star->operand_count;
  if (shape_is_pure(last) || last->sides[true].by_size)
    return best;
  for (size_t part = best; part-- > 0;)
    if (star->operands[part]->sides[true].most_cells == COUNT_UNBOUNDED &&
        cells[part]->count > cells[best]->count)
      best = part;
  return best;
}

const Region **split_generalise(Problem *problem, const Node *star, const Region *const *cells) {
  const Shape *shape = star->closure.shape;
  const size_t count = shape->operand_count;
  const Sharing sharing = {problem, star, cells, .count = count};
  const size_t spare = most_tolerant_part(shape, cells);
  SlotVec *slots = ARENA_NEW(&problem->scratch, SlotVec, count + 1);
  problem->place_mark++;
  for (size_t part = 0; part < count; part++)
    for (size_t i = 0; i < cells[part]->count; i++) {
      claim_places(&sharing, cells[part]->slots[i]->place, part);
      VEC_PUSH(&problem->scratch, &slots[part], cells[part]->slots[i]);
    }
  for (size_t i = 0; i < star->region->count; i++) {
    const Slot *slot = star->region->slots[i];
    if (sat_value(&problem->sat, slot->present))
      continue;
    size_t owner = owner_of(&sharing, slot->place);
    owner = owner == NOWHERE || (slot->loose && spare < count) ? spare : owner;
    VEC_PUSH(&problem->scratch, &slots[owner], slot);
  }
  budget_spend(problem->context->budget, star->region->count / 4);
  const Region **parts = ARENA_NEW(&problem->scratch, const Region *, count + 1);
  for (size_t part = 0; part <= count; part++)
    parts[part] = region_of(&problem->pool, slots[part].items, slots[part].count);
  return parts;
}
