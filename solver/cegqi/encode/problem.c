#include "solver/cegqi/encode/problem.h"

void problem_init(Problem *problem, const Context *context, Shapes *shapes, uint32_t width) {
  *problem = (Problem){.context = context,
                       .shapes = shapes,
                       .arena = arena_make(context->budget),
                       .scratch = arena_make(context->budget),
                       .pool = {.arena = &problem->arena},
                       .width = width,
                       .small = LITERAL_TRUE};
  sat_init(&problem->sat, &problem->arena, context->budget);
  theory_init(&problem->theory, context, &problem->arena, &problem->sat);
  problem->no_overflow = sat_variable(&problem->sat, true);
}

void problem_free(Problem *problem) {
  sat_free(&problem->sat);
  arena_free(&problem->scratch);
  arena_free(&problem->arena);
}

const Slot *problem_add_slot(Problem *problem, Slot slot) {
  slot.id = problem->slot_count++;
  return arena_copy(&problem->arena, &slot, 1, sizeof slot);
}

const Slot *problem_view(Problem *problem, const Slot *slot, Literal present) {
  if (present == LITERAL_FALSE || present == slot->present)
    return present == LITERAL_FALSE ? NULL : slot;
  const intptr_t key[] = {(intptr_t)slot->content, present};
  const Slot **view = table_find(&problem->slots, key, sizeof key);
  if (view == NULL) {
    view = table_add(&problem->slots, &problem->arena, key, sizeof key, sizeof *view);
    *view = problem_add_slot(
        problem,
        (Slot){.present = present, .content = slot->content, .place = slot->place, .loose = true});
  }
  return *view;
}

Literal problem_finite(const Problem *problem, Sort sort) {
  for (size_t i = 0; !problem->counts_spares && i < problem->universes.count; i++)
    if (problem->universes.items[i].sort == sort)
      return problem->universes.items[i].finite;
  return LITERAL_FALSE;
}

static void confine(Problem *problem, const Universe *universe, Symbol *symbol) {
  LiteralVec clause = {0};
  VEC_PUSH(&problem->scratch, &clause, -problem->small);
  VEC_PUSH(&problem->scratch, &clause, -universe->finite);
  for (size_t i = 0; i < universe->elements.count; i++) {
    if (universe->elements.items[i] == symbol)
      return;
    VEC_PUSH(&problem->scratch, &clause,
             theory_equal(&problem->theory, symbol, universe->elements.items[i]));
  }
  sat_clause(&problem->sat, clause.items, clause.count);
}

void problem_confine(Problem *problem) {
  if (problem->counts_spares)
    return;
  for (; problem->confined_count < problem->theory.symbols.count; problem->confined_count++) {
    Symbol *symbol = problem->theory.symbols.items[problem->confined_count];
    for (size_t i = 0; !symbol->stand_in && i < problem->universes.count; i++)
      if (problem->universes.items[i].sort == symbol->sort)
        confine(problem, &problem->universes.items[i], symbol);
  }
}

static bool check_heap(Problem *problem, const Region *heap, const Slot **holders) {
  Theory *theory = &problem->theory;
  const uint32_t mark = theory_new_mark(theory);
  bool distinct = true;
  for (size_t i = 0; i < heap->count; i++) {
    const Slot *slot = heap->slots[i];
    if (slot->content->kind == NULL || !sat_value(&problem->sat, slot->present))
      continue;
    Symbol *value = slot_address(slot)->value;
    if (value->mark != mark) {
      value->mark = mark;
      holders[value->id] = slot;
      continue;
    }
    const Slot *holder = holders[value->id];
    Literal clash = theory_explain(theory, slot_address(slot), slot_address(holder));
    SAT_CLAUSE(&problem->sat, -slot->present, -holder->present, -clash);
    distinct = false;
  }
  budget_spend(problem->context->budget, heap->count / 8);
  return distinct;
}

bool problem_check_heaps(Problem *problem) {
  const Slot **holders = ARENA_NEW(&problem->scratch, const Slot *, problem->theory.symbols.count);
  bool distinct = true;
  problem->checked_heap_count = problem->heaps.count;
  for (size_t i = 0; i < problem->heaps.count; i++)
    distinct = check_heap(problem, problem->heaps.items[i], holders) && distinct;
  return distinct;
}
