#include "solver/cegqi/encode/room.h"

#include "solver/cegqi/encode/cells.h"

/* Says that the sort has more than so many spare values. */
static Literal spares_exceed(Problem *problem, Universe *universe, size_t count) {
  if (count >= universe->most_spares)
    return -universe->finite;
  if (universe->finite == LITERAL_TRUE)
    return LITERAL_TRUE;
  LiteralVec *chain = &universe->spares;
  while (chain->count <= count) {
    const Literal more = sat_variable(&problem->sat, !sat_value(&problem->sat, universe->finite));
    SAT_CLAUSE(&problem->sat, universe->finite, more);
    if (chain->count > 0)
      SAT_CLAUSE(&problem->sat, -more, chain->items[chain->count - 1]);
    VEC_PUSH(&problem->arena, chain, more);
  }
  return chain->items[count];
}

uint32_t room_spare_count(const Problem *problem, const Universe *universe) {
  if (universe->finite == LITERAL_TRUE)
    return universe->most_spares;
  uint32_t count = 0;
  while (count < universe->spares.count && sat_value(&problem->sat, universe->spares.items[count]))
    count++;
  return count;
}

/* Says that the slot is present, and that this term of it is a spare value. */
static Literal uses_spare(Problem *problem, const Universe *universe, const Slot *slot,
                          Symbol *term) {
  const SymbolList named = symbol_list(&universe->elements);
  for (size_t i = 0; i < named.count; i++)
    if (named.items[i] == term)
      return LITERAL_FALSE;
  Literal *apart = ARENA_NEW(&problem->scratch, Literal, named.count);
  for (size_t i = 0; i < named.count; i++)
    apart[i] = -theory_equal(&problem->theory, term, named.items[i]);
  return sat_and2(&problem->sat, slot->present, sat_and(&problem->sat, apart, named.count));
}

/* Each address needs a spare value of its own, but all fields can share any one. */
static Literal room_in_sort(Problem *problem, Universe *universe, const Region *region) {
  Sat *sat = &problem->sat;
  LiteralVec addresses = {0};
  LiteralVec fields = {0};
  for (size_t i = 0; i < region->count; i++) {
    const Content *content = region->slots[i]->content;
    for (size_t j = 0; content->kind != NULL && j < content->terms.count; j++) {
      if (content->terms.items[j]->sort != universe->sort)
        continue;
      const Literal spare =
          uses_spare(problem, universe, region->slots[i], content->terms.items[j]);
      if (spare != LITERAL_FALSE)
        VEC_PUSH(&problem->scratch, j == 0 ? &addresses : &fields, spare);
    }
  }
  const size_t limit =
      addresses.count <= universe->most_spares ? addresses.count : universe->most_spares + 1;
  const Literal *more = cells_count_literals(problem, &addresses, limit);
  Literal *lacks = ARENA_NEW(&problem->scratch, Literal, limit + 1);
  for (size_t k = 0; k < limit; k++)
    lacks[k] = sat_and2(sat, more[k], -spares_exceed(problem, universe, k));
  lacks[limit] =
      sat_and2(sat, sat_or(sat, fields.items, fields.count), -spares_exceed(problem, universe, 0));
  return -sat_or(sat, lacks, limit + 1);
}

Literal room_for_heap(Problem *problem, const Region *region) {
  if (!problem->counts_spares)
    return LITERAL_TRUE;
  Sat *sat = &problem->sat;
  Literal room = LITERAL_TRUE;
  Literal cramped = LITERAL_FALSE;
  for (size_t i = 0; i < problem->universes.count; i++) {
    Universe *universe = &problem->universes.items[i];
    room = sat_and2(sat, room, room_in_sort(problem, universe, region));
    cramped = -sat_and2(sat, -cramped, -universe->finite);
  }
  /* Nothing is known of the room that an overflow takes in a finite sort. */
  for (size_t i = 0; i < region->count; i++)
    if (region->slots[i]->content->kind == NULL)
      room = sat_and2(
          sat, room,
          -sat_and2(sat, cramped, cells_overflow_too_large(problem, region->slots[i], region)));
  return room;
}

Literal room_for_extension(Problem *problem, const Shape *wand, const Region *whole) {
  return shape_is_directed(wand->operands[0]) ? LITERAL_TRUE : room_for_heap(problem, whole);
}
