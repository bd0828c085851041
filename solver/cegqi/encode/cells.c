#include "solver/cegqi/encode/cells.h"

Literal cells_empty(Problem *problem, const Region *region) {
  Literal *present = ARENA_NEW(&problem->scratch, Literal, region->count);
  for (size_t i = 0; i < region->count; i++)
    present[i] = region->slots[i]->present;
  return -sat_or(&problem->sat, present, region->count);
}

/* What is asked of an overflow. Nothing decides the answer, so each is a variable of its own. */
typedef enum { HAS_ADDRESS, HAS_CELL, HAS_OTHERS, HAS_MORE, IS_TOO_LARGE } Question;

static Literal ask(Problem *problem, Question question, const void *subject, uintptr_t object,
                   Literal implied) {
  const uintptr_t key[] = {question, (uintptr_t)subject, object};
  Literal *answer = table_find(&problem->facts, key, sizeof key);
  if (answer == NULL) {
    answer = table_add(&problem->facts, &problem->arena, key, sizeof key, sizeof *answer);
    *answer = sat_variable(&problem->sat, false);
    SAT_CLAUSE(&problem->sat, -*answer, implied);
  }
  return *answer;
}

static void count_one(Sat *sat, Literal *more, size_t limit, Literal present) {
  for (size_t k = limit; k-- > 0;)
    more[k] =
        -sat_and2(sat, -more[k], -sat_and2(sat, present, k == 0 ? LITERAL_TRUE : more[k - 1]));
}

static Literal *count_none(Problem *problem, size_t limit) {
  Literal *more = ARENA_NEW(&problem->arena, Literal, limit);
  for (size_t k = 0; k < limit; k++)
    more[k] = LITERAL_FALSE;
  return more;
}

const Literal *cells_count_literals(Problem *problem, const LiteralVec *literals, size_t limit) {
  Literal *more = count_none(problem, limit);
  for (size_t i = 0; i < literals->count; i++)
    count_one(&problem->sat, more, limit, literals->items[i]);
  return more;
}

/* An overflow counts as a chain of cells, each of which implies the one before. */
const Literal *cells_count(Problem *problem, const Region *region, size_t limit) {
  Literal *more = count_none(problem, limit);
  for (size_t i = 0; i < region->count; i++) {
    const Slot *slot = region->slots[i];
    Literal present = slot->present;
    count_one(&problem->sat, more, limit, present);
    for (size_t k = 1; slot->content->kind == NULL && k < limit; k++) {
      present = ask(problem, HAS_MORE, slot, k, present);
      count_one(&problem->sat, more, limit, present);
    }
  }
  return more;
}

/* An overflow lies at none of its terms, under whatever name they come. */
Literal cells_overflow_at(Problem *problem, const Content *overflow, Symbol *address) {
  Theory *theory = &problem->theory;
  for (size_t i = 0; i < overflow->terms.count; i++)
    if (overflow->terms.items[i] == address)
      return LITERAL_FALSE;
  const size_t known = table_count(&problem->facts);
  const Literal has = ask(problem, HAS_ADDRESS, overflow, address->id,
                          -theory_equal(theory, address, theory_nil(theory, address->sort)));
  const bool is_new = table_count(&problem->facts) > known;
  for (size_t i = 0; is_new && i < overflow->terms.count; i++)
    if (overflow->terms.items[i]->sort == address->sort)
      SAT_CLAUSE(&problem->sat, -has, -theory_equal(theory, address, overflow->terms.items[i]));
  return has;
}

Literal cells_overflow_too_large(Problem *problem, const Slot *overflow, const Region *region) {
  return ask(problem, IS_TOO_LARGE, overflow, (uintptr_t)region, overflow->present);
}

static Literal cells_at(Problem *problem, const Slot *slot, Symbol *address) {
  const Content *content = slot->content;
  if (content->kind != NULL)
    return content->kind->address != address->sort
               ? LITERAL_FALSE
               : sat_and2(&problem->sat, slot->present,
                          theory_equal(&problem->theory, slot_address(slot), address));
  const Literal in_whole = cells_overflow_at(problem, content, address);
  if (in_whole == LITERAL_FALSE)
    return LITERAL_FALSE;
  return ask(problem, HAS_ADDRESS, slot, address->id,
             sat_and2(&problem->sat, slot->present, in_whole));
}

static Literal holds_cell(Problem *problem, const Slot *slot, const Content *cell, Literal at) {
  if (at == LITERAL_FALSE || (slot->content->kind != NULL && slot->content->kind != cell->kind))
    return LITERAL_FALSE;
  if (slot->content->kind == NULL)
    return sat_and2(&problem->sat, at,
                    ask(problem, HAS_CELL, slot->content, (uintptr_t)cell, LITERAL_TRUE));
  Literal *agree = ARENA_NEW(&problem->scratch, Literal, cell->terms.count);
  agree[0] = at;
  for (size_t i = 1; i < cell->terms.count; i++)
    agree[i] = theory_equal(&problem->theory, slot->content->terms.items[i], cell->terms.items[i]);
  return sat_and(&problem->sat, agree, cell->terms.count);
}

static Literal stays(Problem *problem, const Slot *slot, Symbol *address, Literal at) {
  if (at == LITERAL_FALSE)
    return slot->present;
  if (slot->content->kind != NULL)
    return sat_and2(&problem->sat, slot->present,
                    -theory_equal(&problem->theory, slot_address(slot), address));
  Literal others = ask(problem, HAS_OTHERS, slot, address->id, slot->present);
  sat_lemma(&problem->sat, (const Literal[]){-slot->present, at, others}, 3);
  return others;
}

/* A slot that is surely there and surely at the address leaves no other to be. */
static const Slot *sure_holder(const Region *region, const Symbol *address) {
  for (size_t i = 0; i < region->count; i++) {
    const Slot *slot = region->slots[i];
    if (slot->present == LITERAL_TRUE && slot->content->kind != NULL &&
        slot_address(slot) == address)
      return slot;
  }
  return NULL;
}

/* Says for each slot that it lies at the address, and replaces the region by what does not. */
static Literal *take_out(Problem *problem, const Region **region, Symbol *address) {
  const Region *whole = *region;
  const Slot *holder = sure_holder(whole, address);
  Literal *at = ARENA_NEW(&problem->scratch, Literal, whole->count);
  SlotVec others = {0};
  for (size_t i = 0; i < whole->count; i++) {
    const Slot *slot = whole->slots[i];
    at[i] = holder == NULL || holder == slot ? cells_at(problem, slot, address) : LITERAL_FALSE;
    const Slot *view = problem_view(problem, slot, stays(problem, slot, address, at[i]));
    if (view != NULL)
      VEC_PUSH(&problem->scratch, &others, view);
  }
  *region = region_of(&problem->pool, others.items, others.count);
  return at;
}

Literal cells_take(Problem *problem, const Region **region, const Content *cell) {
  const Region *whole = *region;
  Literal *holds = take_out(problem, region, cell->terms.items[0]);
  for (size_t i = 0; i < whole->count; i++)
    holds[i] = holds_cell(problem, whole->slots[i], cell, holds[i]);
  return sat_or(&problem->sat, holds, whole->count);
}

const Region *cells_take_at(Problem *problem, const Region **region, Symbol *address) {
  const Region *whole = *region;
  const Literal *at = take_out(problem, region, address);
  SlotVec taken = {0};
  for (size_t i = 0; i < whole->count; i++) {
    const Slot *view = problem_view(problem, whole->slots[i], at[i]);
    if (view != NULL)
      VEC_PUSH(&problem->scratch, &taken, view);
  }
  return region_of(&problem->pool, taken.items, taken.count);
}

/* At most one slot of a region is present at an address, so some value satisfies the clauses. */
Symbol *cells_field_at(Problem *problem, const Region *region, Symbol *address, const Slot *holder,
                       size_t position) {
  CellKind kind = holder->content->kind;
  Symbol *field = holder->content->terms.items[position];
  const uintptr_t key[] = {(uintptr_t)region, address->id, kind->id, position};
  Symbol **known = table_find(&problem->facts, key, sizeof key);
  if (known != NULL) /* It differs only in a round that has just changed the region's atoms. */
    return (*known)->value == field->value ? *known : field;
  Symbol *loaded = theory_constant_like(&problem->theory, field, "loaded");
  *(Symbol **)table_add(&problem->facts, &problem->arena, key, sizeof key, sizeof loaded) = loaded;
  for (size_t i = 0; i < region->count; i++) {
    const Slot *slot = region->slots[i];
    const Literal at =
        slot->content->kind == kind ? cells_at(problem, slot, address) : LITERAL_FALSE;
    if (at != LITERAL_FALSE)
      SAT_CLAUSE(&problem->sat, -at,
                 theory_equal(&problem->theory, loaded, slot->content->terms.items[position]));
  }
  return loaded;
}

Literal cells_only(Problem *problem, const Region *region, const Content *cell) {
  if (region->count == 1 && region->slots[0]->content->kind != NULL)
    return holds_cell(problem, region->slots[0], cell,
                      cells_at(problem, region->slots[0], cell->terms.items[0]));
  Literal has = cells_take(problem, &region, cell);
  return has == LITERAL_FALSE ? has : sat_and2(&problem->sat, has, cells_empty(problem, region));
}

static Literal fits(Problem *problem, const Region *region, const Content *const *cells,
                    size_t count) {
  Theory *theory = &problem->theory;
  LiteralVec clashes = {0};
  for (size_t i = 0; i < count; i++) {
    if (!budget_spend(problem->context->budget, i + region->count))
      return 0;
    Symbol *address = cells[i]->terms.items[0];
    VEC_PUSH(&problem->scratch, &clashes,
             theory_equal(theory, address, theory_nil(theory, address->sort)));
    for (size_t j = 0; j < i; j++)
      if (cells[j]->kind->address == address->sort)
        VEC_PUSH(&problem->scratch, &clashes,
                 theory_equal(theory, address, cells[j]->terms.items[0]));
    for (size_t j = 0; j < region->count; j++)
      VEC_PUSH(&problem->scratch, &clashes, cells_at(problem, region->slots[j], address));
  }
  return -sat_or(&problem->sat, clashes.items, clashes.count);
}

Literal cells_add(Problem *problem, const Region *region, const Content *const *cells, size_t count,
                  const Region **added) {
  Literal fit = fits(problem, region, cells, count);
  if (fit == 0)
    return 0;
  SlotVec slots = {0};
  for (size_t i = 0; fit != LITERAL_FALSE && i < count; i++) {
    const intptr_t key[] = {(intptr_t)cells[i], fit, 0};
    const Slot **slot = table_find(&problem->slots, key, sizeof key);
    if (slot == NULL) {
      slot = table_add(&problem->slots, &problem->arena, key, sizeof key, sizeof *slot);
      *slot = problem_add_slot(problem, (Slot){.present = fit, .content = cells[i]});
    }
    VEC_PUSH(&problem->scratch, &slots, *slot);
  }
  *added = region_of(&problem->pool, slots.items, slots.count);
  return fit;
}

/* A cell goes to one part; the cells of an overflow go to one or more. */
static void share_out(Problem *problem, const Slot *slot, Literal *shares, size_t count) {
  Sat *sat = &problem->sat;
  if (slot->content->kind == NULL) {
    for (size_t i = 0; i < count; i++)
      shares[i] = sat_and2(sat, slot->present, sat_variable(sat, false));
    shares[count] = -slot->present;
    sat_clause(sat, shares, count + 1);
    return;
  }
  Literal left = slot->present;
  for (size_t i = 0; i + 1 < count; i++) {
    Literal choice = sat_variable(sat, false);
    shares[i] = sat_and2(sat, left, choice);
    left = sat_and2(sat, left, -choice);
  }
  shares[count - 1] = left;
}

const Region **cells_split(Problem *problem, const Region *region, size_t count) {
  SlotVec *slots = ARENA_NEW(&problem->scratch, SlotVec, count);
  Literal *shares = ARENA_NEW(&problem->scratch, Literal, count + 1);
  for (size_t i = 0; i < region->count; i++) {
    if (!budget_spend(problem->context->budget, count))
      return NULL;
    share_out(problem, region->slots[i], shares, count);
    for (size_t part = 0; part < count; part++)
      VEC_PUSH(&problem->scratch, &slots[part],
               problem_view(problem, region->slots[i], shares[part]));
  }
  const Region **parts = ARENA_NEW(&problem->scratch, const Region *, count);
  for (size_t part = 0; part < count; part++)
    parts[part] = region_of(&problem->pool, slots[part].items, slots[part].count);
  return parts;
}
