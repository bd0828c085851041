#include "solver/cegqi/encode/bound.h"

/* With existential quantifiers alone, Skolem constants make the formula quantifier-free. It then
 * sees the cells at its atoms' addresses, and counts the others up to its measure. A wand needs
 * locations to spare for that, as it must move an extension off the cells that were dropped. */
static uint32_t existential_bound(const Shape *shape, const Side *side, bool wands_are_cramped) {
  if (side->universal || side->alternates || wands_are_cramped)
    return COUNT_UNBOUNDED;
  uint32_t unnamed = side->witnesses == 0 ? 0 : shape->atoms;
  if ((shape->uses & USES_ARITHMETIC) == 0 && side->witnesses < unnamed)
    unnamed = side->witnesses;
  return count_add(shape->measure, unnamed);
}

/* Without wands or arithmetic, a universal formula stays true on the cells that lie wholly within
 * a set of values, if the set has the constants, and enough cells to count up to the measure. */
static uint32_t universal_bound(const Domain *domain, const Shape *shape) {
  const Side *side = &shape->sides[true];
  if (side->alternates || (shape->uses & (USES_WAND | USES_ARITHMETIC)) != 0)
    return COUNT_UNBOUNDED;
  size_t widest = 0;
  for (size_t i = 0; i < domain->kind_count; i++)
    widest = domain->kinds[i]->width > widest ? domain->kinds[i]->width : widest;
  uint64_t cells = count_clamp((uint64_t)side->pieces * count_add(shape->measure, shape->atoms));
  return count_clamp(cells * count_clamp(widest + 1) + shape->formula->free.count +
                     side->witnesses + shape->numbers);
}

/* Without quantifiers, a formula counts the cells at unnamed addresses up to its crowd, and the
 * unused addresses up to its room. One value is kept in any case, for a field to hold. */
static uint32_t unnamed_cells(const Shape *shape) {
  return shape->crowd > 0 ? shape->crowd : 1;
}

uint32_t bound_of_spares(const Shape *shape) {
  return count_add(unnamed_cells(shape), shape->room);
}

/* Cells may lie at constants that are no atom's address, too. */
static uint32_t with_landmarks(const Problem *problem, uint32_t cells) {
  return count_add(cells, count_clamp(problem->theory.landmarks.count));
}

uint32_t bound_of_heap(const Problem *problem, const Shape *shape) {
  if (problem->counts_spares)
    return with_landmarks(problem, unnamed_cells(shape));
  if (shape->sides[true].universal)
    return universal_bound(problem->context->domain, shape);
  return existential_bound(shape, &shape->sides[true],
                           problem->universes.count > 0 && (shape->uses & USES_WAND) != 0);
}

/* An extension may have to use up a finite sort, if a wand within can tell. */
static uint32_t counted_extension_bound(const Problem *problem, const Shape *wand) {
  uint32_t cells = wand->measure;
  if (wand->operands[0]->room == 0 && wand->operands[1]->room == 0)
    return cells;
  for (size_t i = 0; i < problem->universes.count; i++)
    if (problem->universes.items[i].most_spares > cells)
      cells = problem->universes.items[i].most_spares;
  return with_landmarks(problem, cells);
}

uint32_t bound_of_extension(const Problem *problem, const Shape *wand) {
  if (problem->counts_spares)
    return counted_extension_bound(problem, wand);
  bool nested = ((wand->operands[0]->uses | wand->operands[1]->uses) & USES_WAND) != 0;
  return existential_bound(wand, &wand->sides[false], problem->universes.count > 0 && nested);
}
