#include "solver/cegqi/refine/search.h"

#include "solver/cegqi/refine/bind.h"
#include "solver/cegqi/refine/delegate.h"

/* Past these, a SAT solver does better than enumeration. */
enum { MOST_FOOTPRINTS = 256, MOST_SUBSETS_TRIED = 4096 };
enum { SLOTS_PER_STEP = 32 };

/* The subheaps on which a directed formula holds. */
typedef struct {
  bool known;
  bool partial; /* there may be others */
  VEC(const Region *) heaps;
} Footprints;

Search search_make(Problem *problem) {
  return (Search){problem, &problem->theory, &problem->scratch, .pool = {&problem->scratch}};
}

static Truth truth_of(bool value) {
  return value ? TRUTH_YES : TRUTH_NO;
}

static bool spend(const Search *search, const Region *heap) {
  return budget_spend(search->arena->budget, 1 + heap->count / SLOTS_PER_STEP);
}

static Closure operand(Search *search, Closure closure, size_t index) {
  return closure_operand(search->theory, search->arena, closure, index);
}

const Slot *search_slot(Search *search, const Content *content) {
  Slot *slot = table_find(&search->slots, &content, sizeof content);
  if (slot == NULL) {
    slot = table_add(&search->slots, search->arena, &content, sizeof content, sizeof *slot);
    *slot = (Slot){search->problem->slot_count++, LITERAL_TRUE, content, .place = NULL};
  }
  return slot;
}

const Slot *search_cell_at(const Region *heap, const Symbol *address) {
  for (size_t i = 0; i < heap->count; i++)
    if (heap->slots[i]->content->kind != NULL &&
        slot_address(heap->slots[i])->value == address->value)
      return heap->slots[i];
  return NULL;
}

static const Slot *match_cell(Search *search, Closure atom, const Region *heap) {
  Formula formula = atom.shape->formula;
  const Slot *slot =
      search_cell_at(heap, closure_symbol(search->theory, atom, formula->terms.items[0]));
  if (slot == NULL || slot->content->kind != formula->cell)
    return NULL;
  for (size_t i = 1; i < formula->terms.count; i++)
    if (closure_symbol(search->theory, atom, formula->terms.items[i])->value !=
        slot->content->terms.items[i]->value)
      return NULL;
  return slot;
}

/* The conjunction, or disjunction, of the operands that are pure, or of those that are not. */
static Truth operands_hold(Search *search, Closure closure, const Region *heap, bool pure,
                           size_t skipped) {
  const Truth decisive = truth_of(closure_kind(closure) == FORMULA_OR);
  Truth result = truth_of(decisive == TRUTH_NO);
  for (size_t i = 0; result != decisive && i < closure.shape->operand_count; i++) {
    if (i == skipped || shape_is_pure(closure.shape->operands[i]) != pure)
      continue;
    Truth truth = search_holds(search, operand(search, closure, i), heap);
    result = truth == decisive || truth == TRUTH_UNKNOWN ? truth : result;
  }
  return result;
}

/* ---- Footprints ---- */

static const Footprints *footprints_of(Search *search, Closure closure, const Region *heap);

static void add_footprint(Search *search, Footprints *footprints, const Region *heap) {
  for (size_t i = 0; i < footprints->heaps.count; i++)
    if (footprints->heaps.items[i] == heap)
      return;
  if (footprints->heaps.count == MOST_FOOTPRINTS)
    footprints->partial = true;
  else
    VEC_PUSH(search->arena, &footprints->heaps, heap);
}

typedef struct {
  Search *search;
  const Region *heap;
  Footprints *footprints;
} Gathering;

static Truth gather(void *state, Closure closure, bool bound) {
  const Gathering *gathering = state;
  Footprints *all = gathering->footprints;
  if (!bound)
    return TRUTH_UNKNOWN;
  const Footprints *some = footprints_of(gathering->search, closure, gathering->heap);
  for (size_t i = 0; i < some->heaps.count; i++)
    add_footprint(gathering->search, all, some->heaps.items[i]);
  all->partial |= some->partial;
  return TRUTH_NO;
}

static void conjunction_footprints(Search *search, Closure closure, const Region *heap,
                                   Footprints *footprints) {
  const Truth facts = operands_hold(search, closure, heap, true, SIZE_MAX);
  footprints->partial = facts == TRUTH_UNKNOWN;
  if (facts != TRUTH_YES)
    return;
  const size_t leader = shape_leading_operand(closure.shape, true);
  const Footprints *led = footprints_of(search, operand(search, closure, leader), heap);
  footprints->partial = led->partial;
  for (size_t i = 0; i < led->heaps.count; i++) {
    Truth truth = operands_hold(search, closure, led->heaps.items[i], false, leader);
    footprints->partial |= truth == TRUTH_UNKNOWN;
    if (truth == TRUTH_YES)
      add_footprint(search, footprints, led->heaps.items[i]);
  }
}

static void star_footprints(Search *search, Closure star, const Region *heap,
                            Footprints *footprints) {
  add_footprint(search, footprints, region_empty());
  for (size_t part = 0; part < star.shape->operand_count && footprints->heaps.count > 0; part++) {
    const Footprints *next = footprints_of(search, operand(search, star, part), heap);
    Footprints joined = {.known = true, .partial = footprints->partial || next->partial};
    for (size_t i = 0; i < footprints->heaps.count; i++)
      for (size_t j = 0; j < next->heaps.count; j++) {
        const Region *left = footprints->heaps.items[i];
        joined.partial |= !spend(search, left);
        if (!joined.partial && region_overlap(left, next->heaps.items[j]) == 0)
          add_footprint(search, &joined, region_union(&search->pool, left, next->heaps.items[j]));
      }
    *footprints = joined;
  }
}

static void find_footprints(Search *search, Closure closure, const Region *heap,
                            Footprints *footprints) {
  Gathering gathering = {search, heap, footprints};
  const FormulaKind kind = closure_kind(closure);
  if (kind == FORMULA_EMP) {
    add_footprint(search, footprints, region_empty());
  } else if (kind == FORMULA_POINTS_TO) {
    const Slot *slot = match_cell(search, closure, heap);
    if (slot != NULL)
      add_footprint(search, footprints, region_of(&search->pool, &slot, 1));
  } else if (kind == FORMULA_AND) {
    conjunction_footprints(search, closure, heap, footprints);
  } else if (kind == FORMULA_STAR) {
    star_footprints(search, closure, heap, footprints);
  } else if (kind == FORMULA_EXISTS) {
    if (bind_each(search, operand(search, closure, 0), heap, gather, &gathering) == TRUTH_UNKNOWN)
      footprints->partial = true;
  } else if (kind == FORMULA_NOT) { /* directed by a double negation, which is not followed */
    footprints->partial = true;
  } else {
    for (size_t i = 0; i < closure.shape->operand_count; i++)
      gather(&gathering, operand(search, closure, i), true);
  }
}

static const Footprints *footprints_of(Search *search, Closure closure, const Region *heap) {
  Footprints *footprints =
      closure.shape->operand_count == 0
          ? ARENA_NEW(search->arena, Footprints, 1)
          : closure_entry(&search->footprints, search->arena, closure, heap, sizeof *footprints);
  if (footprints->known)
    return footprints;
  footprints->known = true;
  if (!spend(search, heap))
    footprints->partial = true;
  else if (heap->count >= closure.shape->sides[true].fewest_cells)
    find_footprints(search, closure, heap, footprints);
  return footprints;
}

/* ---- Splits ---- */

typedef struct {
  Search *search;
  Closure star;
  const Region *heap;
  const Region **parts;
  uint32_t *fewest; /* the cells that the operands from each index on need, and can take */
  uint32_t *most;
  size_t subsets_tried;
  Table failures;
} Splitting;

static Truth split_from(Splitting *splitting, size_t index, const Region *left);

/* Tries the part for this operand, where it is known to hold. */
static Truth split_with(Splitting *splitting, size_t index, const Region *left,
                        const Region *part) {
  splitting->parts[index] = part;
  return split_from(splitting, index + 1, region_minus(&splitting->search->pool, left, part));
}

static Truth split_by_footprints(Splitting *splitting, size_t index, const Region *left,
                                 Closure closure) {
  const Footprints *footprints = footprints_of(splitting->search, closure, splitting->heap);
  Truth result = footprints->partial ? TRUTH_UNKNOWN : TRUTH_NO;
  for (size_t i = 0; result != TRUTH_YES && i < footprints->heaps.count; i++) {
    const Region *part = footprints->heaps.items[i];
    if (region_overlap(left, part) == part->count) {
      Truth truth = split_with(splitting, index, left, part);
      result = truth == TRUTH_NO ? result : truth;
    }
  }
  return result;
}

/* Steps to the next choice of `size` increasing indices below `count`. */
static bool next_subset(size_t *indices, size_t size, size_t count) {
  size_t moved = size;
  while (moved > 0 && indices[moved - 1] == count - size + moved - 1)
    moved--;
  if (moved == 0)
    return false;
  indices[moved - 1]++;
  for (size_t i = moved; i < size; i++)
    indices[i] = indices[i - 1] + 1;
  return true;
}

static Truth split_by_size(Splitting *splitting, size_t index, const Region *left, Closure closure,
                           size_t size) {
  Search *search = splitting->search;
  size_t *indices = ARENA_NEW(search->arena, size_t, size);
  const Slot **slots = ARENA_NEW(search->arena, const Slot *, size);
  for (size_t i = 0; i < size; i++)
    indices[i] = i;
  Truth result = TRUTH_NO;
  do {
    if (++splitting->subsets_tried > MOST_SUBSETS_TRIED || !spend(search, left))
      return TRUTH_UNKNOWN;
    for (size_t i = 0; i < size; i++)
      slots[i] = left->slots[indices[i]];
    const Region *part = region_of(&search->pool, slots, size);
    Truth truth = search_holds(search, closure, part);
    truth = truth == TRUTH_YES ? split_with(splitting, index, left, part) : truth;
    result = truth == TRUTH_NO ? result : truth;
  } while (result != TRUTH_YES && next_subset(indices, size, left->count));
  return result;
}

/* Pure operands come last, so one that is not the very last need take nothing. */
static Truth split_by_subsets(Splitting *splitting, size_t index, const Region *left,
                              Closure closure) {
  const Side *side = &closure.shape->sides[true];
  const size_t most = shape_is_pure(closure.shape) ? 0 : side->most_cells;
  Truth result = TRUTH_NO;
  for (size_t size = side->fewest_cells;
       result != TRUTH_YES && size <= most && size + splitting->fewest[index + 1] <= left->count;
       size++)
    if (size + splitting->most[index + 1] >= left->count) {
      Truth truth = split_by_size(splitting, index, left, closure, size);
      result = truth == TRUTH_NO ? result : truth;
    }
  return result;
}

static Truth split_from(Splitting *splitting, size_t index, const Region *left) {
  Search *search = splitting->search;
  if (!spend(search, left))
    return TRUTH_UNKNOWN;
  if (left->count < splitting->fewest[index] || left->count > splitting->most[index])
    return TRUTH_NO;
  if (index == splitting->star.shape->operand_count)
    return TRUTH_YES;
  Closure closure = operand(search, splitting->star, index);
  if (index + 1 == splitting->star.shape->operand_count) {
    splitting->parts[index] = left;
    return search_holds(search, closure, left);
  }
  /* Two ways can meet only after two operands with a choice. */
  const bool remember = index >= splitting->star.shape->pointer_count + 2;
  const uintptr_t key[] = {index, (uintptr_t)left};
  const Truth *failure = remember ? table_find(&splitting->failures, key, sizeof key) : NULL;
  if (failure != NULL)
    return *failure;
  Truth truth = shape_is_directed(closure.shape)
                    ? split_by_footprints(splitting, index, left, closure)
                    : split_by_subsets(splitting, index, left, closure);
  if (remember)
    *(Truth *)table_add(&splitting->failures, search->arena, key, sizeof key, sizeof truth) = truth;
  return truth;
}

/* Gives each points-to operand its cell, and returns the other cells; NULL if one has none. */
static const Region *take_pointers(Splitting *splitting) {
  Search *search = splitting->search;
  const size_t count = splitting->star.shape->pointer_count;
  const Slot **slots = ARENA_NEW(search->arena, const Slot *, count);
  for (size_t i = 0; i < count; i++) {
    slots[i] = spend(search, splitting->heap)
                   ? match_cell(search, operand(search, splitting->star, i), splitting->heap)
                   : NULL;
    if (slots[i] == NULL)
      return NULL;
    splitting->parts[i] = region_of(&search->pool, &slots[i], 1);
  }
  const Region *left =
      region_minus(&search->pool, splitting->heap, region_of(&search->pool, slots, count));
  return left->count + count == splitting->heap->count ? left : NULL;
}

static void find_split(Search *search, Closure star, const Region *heap, Finding *finding) {
  const size_t count = star.shape->operand_count;
  if (operands_hold(search, star, heap, true, SIZE_MAX) == TRUTH_NO) {
    finding->truth = TRUTH_NO;
    return;
  }
  Splitting splitting = {search,
                         star,
                         heap,
                         .parts = ARENA_NEW(search->arena, const Region *, count),
                         .fewest = ARENA_NEW(search->arena, uint32_t, count + 1),
                         .most = ARENA_NEW(search->arena, uint32_t, count + 1)};
  for (size_t i = count; i-- > 0;) {
    const Side *side = &star.shape->operands[i]->sides[true];
    splitting.fewest[i] = count_add(splitting.fewest[i + 1], side->fewest_cells);
    splitting.most[i] = count_add(splitting.most[i + 1], side->most_cells);
  }
  const Region *left = take_pointers(&splitting);
  if (left == NULL)
    finding->truth = budget_exhausted(search->arena->budget) ? TRUTH_UNKNOWN : TRUTH_NO;
  else
    finding->truth = split_from(&splitting, star.shape->pointer_count, left);
  finding->parts = splitting.parts;
  if (finding->truth == TRUTH_UNKNOWN)
    delegate_split(search, star, heap, finding);
}

/* ---- Quantifiers and wands ---- */

typedef struct {
  Search *search;
  const Region *heap;
  Finding *finding;
} Trial;

static Truth try_body(void *state, Closure body, bool bound) {
  const Trial *trial = state;
  if (!bound) {
    delegate_binding(trial->search, body, trial->heap, trial->finding);
    return trial->finding->truth;
  }
  Truth truth = search_holds(trial->search, body, trial->heap);
  if (truth == TRUTH_YES)
    trial->finding->body = closure_copy(trial->search->arena, body);
  return truth;
}

static void find_extension(Search *search, Closure wand, const Region *heap, Finding *finding) {
  Closure left = operand(search, wand, 0);
  if (!shape_is_fixed(left.shape)) {
    delegate_extension(search, wand, heap, finding);
    return;
  }
  const Content **cells = closure_contents(search->theory, &search->pool, left);
  const Region *whole = heap;
  finding->truth = TRUTH_YES;
  for (size_t i = 0; i < left.shape->atoms; i++) {
    const Symbol *address = cells[i]->terms.items[0];
    if (address->value == theory_nil(search->theory, address->sort)->value ||
        search_cell_at(whole, address) != NULL)
      return;
    const Slot *slot = search_slot(search, cells[i]);
    whole = region_union(&search->pool, whole, region_of(&search->pool, &slot, 1));
  }
  finding->truth = search_holds(search, operand(search, wand, 1), whole);
  finding->extension = region_minus(&search->pool, whole, heap);
}

static Truth connective_holds(Search *search, Closure closure, const Region *heap) {
  const Truth decisive = truth_of(closure_kind(closure) == FORMULA_OR);
  Truth facts = operands_hold(search, closure, heap, true, SIZE_MAX);
  Truth rest = facts == decisive ? facts : operands_hold(search, closure, heap, false, SIZE_MAX);
  return rest == decisive || facts != TRUTH_UNKNOWN ? rest : TRUTH_UNKNOWN;
}

const Finding *search_find(Search *search, Closure closure, const Region *heap) {
  Finding *finding =
      closure_entry(&search->findings, search->arena, closure, heap, sizeof *finding);
  if (finding->known || !spend(search, heap))
    return finding;
  finding->known = true;
  const FormulaKind kind = closure_kind(closure);
  if (closure.shape->is_presburger || kind == FORMULA_AT_MOST) {
    finding->truth = theory_evaluate(
        search->theory, closure_formula(search->problem->context->store, search->arena, closure));
  } else if (kind == FORMULA_EXISTS) {
    Trial trial = {search, heap, finding};
    finding->truth = bind_each(search, operand(search, closure, 0), heap, try_body, &trial);
  } else if (kind == FORMULA_STAR) {
    find_split(search, closure, heap, finding);
  } else if (kind == FORMULA_WAND) {
    find_extension(search, closure, heap, finding);
  } else {
    finding->truth = connective_holds(search, closure, heap);
  }
  return finding;
}

Truth search_holds(Search *search, Closure closure, const Region *heap) {
  const Side *side = &closure.shape->sides[true];
  if (heap->count < side->fewest_cells || heap->count > side->most_cells)
    return TRUTH_NO;
  if (side->by_size)
    return TRUTH_YES;
  if (!spend(search, region_empty()))
    return TRUTH_UNKNOWN;
  Formula formula = closure.shape->formula;
  switch (formula->kind) {

  case FORMULA_FALSE:
    return TRUTH_NO;
  case FORMULA_EQUAL:
    return truth_of(closure_symbol(search->theory, closure, formula->terms.items[0])->value ==
                    closure_symbol(search->theory, closure, formula->terms.items[1])->value);
  case FORMULA_POINTS_TO:
    return truth_of(match_cell(search, closure, heap) != NULL);
  case FORMULA_NOT: {
    Truth truth = search_holds(search, operand(search, closure, 0), heap);
    return truth == TRUTH_UNKNOWN ? truth : truth_of(truth == TRUTH_NO);
  }
  default:
    return search_find(search, closure, shape_is_pure(closure.shape) ? region_empty() : heap)
        ->truth;
  }
}
