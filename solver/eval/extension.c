#include "solver/eval/extension.h"

#include "solver/eval/integers.h"

enum { TRIES = 1500, DEEPEST_RECURSIVE_WAND = 16 };

bool extender_goes_on(Extender *extender) {
  extender->stopped |= !evaluator_spend(extender->evaluator, 1);
  return !extender->stopped;
}

void extender_use_try(Extender *extender) {
  if (extender->tries == 0 || !evaluator_may_guess(extender->evaluator))
    extender->stopped = true;
  else
    extender->tries--;
}

bool extender_is_free(const Extender *extender, Value address) {
  const Evaluator *evaluator = extender->evaluator;
  const AddressSet *target = extender->task->target;
  for (size_t i = extender->first_added; i < evaluator->added.count; i++)
    if (evaluator->added.items[i]->address == address)
      return false;
  return address != facts_of(&evaluator->universe, address)->pool->nil &&
         (target == NULL || !set_has(target, address));
}

ValueList extender_choices(Extender *extender, Sort sort) {
  Universe *universe = &extender->evaluator->universe;
  extender->incomplete |= is_arithmetic(universe, sort);
  return universe_choices(universe, extender->arena, sort,
                          (ValueList){extender->scope.items, extender->scope.count});
}

void extender_add(Extender *extender, CellKind kind, Value address, const Value *fields) {
  Evaluator *evaluator = extender->evaluator;
  VEC_PUSH(&evaluator->arena, &evaluator->added,
           universe_put(&evaluator->universe, extender->arena, kind, address, fields));
}

void extender_take_back(Extender *extender) {
  Evaluator *evaluator = extender->evaluator;
  universe_remove(&evaluator->universe, evaluator->added.items[--evaluator->added.count]);
}

/* A recursion through a wand must find the answers that it has begun, so equal heaps share a
 * world. Such heaps may grow without end: NULL once too many have been seen. */
static World *shared_world(Evaluator *evaluator, World fresh) {
  Arena *arena = &evaluator->arena;
  const AddressSet *changed = set_empty();
  for (size_t i = 0; i < evaluator->added.count; i++)
    changed = set_union(arena, changed, evaluator->added.items[i]->footprint);
  ValueVec key = {0};
  VEC_PUSH(arena, &key, changed->size);
  for (uint32_t i = 0; i < changed->bound_count; i += 2)
    for (Value address = changed->bounds[i]; address < changed->bounds[i + 1]; address++) {
      const HeapCell *cell = facts_of(&evaluator->universe, address)->cell;
      VEC_PUSH(arena, &key, address);
      VEC_PUSH(arena, &key, cell->kind->id);
      for (size_t j = 0; j < cell->kind->width; j++)
        VEC_PUSH(arena, &key, cell->fields[j]);
    }
  World *world = table_find(&evaluator->worlds, key.items, key.count * sizeof(Value));
  if (world == NULL && fresh.depth <= DEEPEST_RECURSIVE_WAND && evaluator_may_guess(evaluator)) {
    world =
        table_add(&evaluator->worlds, arena, key.items, key.count * sizeof(Value), sizeof fresh);
    *world = fresh;
  }
  return world;
}

void extender_visit(Extender *extender) {
  Evaluator *evaluator = extender->evaluator;
  if (extender->incomplete)
    extender_use_try(extender);
  if (!extender_goes_on(extender))
    return;
  bool shared = evaluator->program.recursive_wands;
  World *outer = evaluator->world;
  World own = {.arena = shared ? &evaluator->arena : &extender->inner, .depth = outer->depth + 1};
  ArenaMark mark = arena_mark(&extender->inner);
  const AddressSet *extension = set_empty();
  for (size_t i = extender->first_added; i < evaluator->added.count; i++)
    extension = set_union(own.arena, extension, evaluator->added.items[i]->footprint);
  own.domain = set_union(own.arena, outer->domain, extension);
  evaluator->world = shared ? shared_world(evaluator, own) : &own;
  evaluator->families.sets = own.arena;
  extender->incomplete |= evaluator->world == NULL;
  extender->satisfied =
      evaluator->world != NULL && !extender->task->visit(extender->task->listener, extension);
  extender->stopped = evaluator->world == NULL || extender->satisfied;
  evaluator->world = outer;
  evaluator->families.sets = outer->arena;
  arena_release(&extender->inner, mark);
}

bool extender_propagate(Extender *extender, const Rule *rule, Value *frame) {
  for (bool again = true; again && extender_goes_on(extender);) {
    again = false;
    for (size_t i = 0; i < rule->parts.count; i++) {
      const Part *part = &rule->parts.items[i];
      if (!part_is_test(part) || !test_is_ready(part, frame))
        continue;
      again |= test_open_slot(part, frame) != NULL;
      if (!test_run(extender->evaluator, part, frame))
        return false;
    }
  }
  return true;
}

static bool lacks_nil(Evaluator *evaluator) {
  const Domain *domain = evaluator->context->domain;
  for (size_t i = 0; i < domain->kind_count; i++)
    if (universe_pool(&evaluator->universe, domain->kinds[i]->address)->nil == UNBOUND)
      return true;
  return false;
}

/* True if the listing was complete, or needed no more. */
static bool list_by(Evaluator *evaluator, const ExtensionTask *task, void (*list)(Extender *)) {
  Extender extender = {.evaluator = evaluator,
                       .task = task,
                       .arena = evaluator->world->arena,
                       .inner = arena_make(evaluator->context->budget),
                       .first_added = evaluator->added.count,
                       .tries = TRIES};
  for (size_t i = 0; i < task->rule->slots.count; i++)
    VEC_PUSH(extender.arena, &extender.scope, task->frame[i]);
  list(&extender);
  arena_free(&extender.inner);
  return !extender.incomplete || extender.satisfied;
}

bool extensions_list(Evaluator *evaluator, const ExtensionTask *task) {
  if (lacks_nil(evaluator))
    return false;
  const Part *left = &task->rule->parts.items[0];
  return (part_is_shaped(left) && list_by(evaluator, task, extend_by_shape)) ||
         list_by(evaluator, task, extend_by_size);
}
