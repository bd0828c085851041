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

uint32_t bound_of_heap(const Domain *domain, const Shape *shape, bool may_be_finite) {
  if (shape->sides[true].universal)
    return universal_bound(domain, shape);
  return existential_bound(shape, &shape->sides[true],
                           may_be_finite && (shape->uses & USES_WAND) != 0);
}

uint32_t bound_of_extension(const Shape *wand, bool may_be_finite) {
  bool nested = ((wand->operands[0]->uses | wand->operands[1]->uses) & USES_WAND) != 0;
  return existential_bound(wand, &wand->sides[false], may_be_finite && nested);
}
