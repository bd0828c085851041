#include "unfold/summary/knowledge.h"

#include <stdlib.h>

enum { CELL_FLAGS = SHAPE_NOT_NIL | SHAPE_ALLOCATED };

static inline void change(Knowledge *knowledge, Slot slot, SlotState state) {
  knowledge->changes[knowledge->change_count++] = (SlotChange){slot, knowledge->slots[slot]};
  knowledge->slots[slot] = state;
}

/* A cell is never at nil, nor where another is. */
static inline bool add_flags(Knowledge *knowledge, Slot leader, uint32_t flags) {
  uint32_t old = knowledge->slots[leader].flags;
  if (flags != 0 && (leader == SLOT_NIL || (old & flags & SHAPE_ALLOCATED) != 0))
    return false;
  if ((old | flags) != old)
    change(knowledge, leader, (SlotState){leader, old | flags});
  return true;
}

static bool keep_apart(Knowledge *knowledge, SlotFact pair) {
  Slot first = knowledge_leader(knowledge, pair.first);
  Slot second = knowledge_leader(knowledge, pair.second);
  if (first == SLOT_NIL || second == SLOT_NIL)
    return add_flags(knowledge, first + second, SHAPE_NOT_NIL);
  return first != second;
}

static bool separate(Knowledge *knowledge, Slot first, Slot second) {
  SlotFact pair = {first, second, false};
  if (first != SLOT_NIL && second != SLOT_NIL)
    VEC_PUSH(knowledge->arena, &knowledge->pairs, pair);
  return keep_apart(knowledge, pair);
}

static inline bool merge(Knowledge *knowledge, Slot first, Slot second) {
  first = knowledge_leader(knowledge, first);
  second = knowledge_leader(knowledge, second);
  if (first == second)
    return true;
  Slot kept = first < second ? first : second;
  Slot lost = first < second ? second : first;
  if (!add_flags(knowledge, kept, knowledge->slots[lost].flags))
    return false;
  change(knowledge, lost, (SlotState){kept, 0});
  for (size_t i = 0; i < knowledge->pairs.count; i++)
    if (!keep_apart(knowledge, knowledge->pairs.items[i]))
      return false;
  return true;
}

Knowledge knowledge_make(Arena *arena, const Rule *rule) {
  size_t count = rule->variables.count;
  Knowledge knowledge = {.arena = arena, .rule = rule};
  knowledge.slots = ARENA_NEW(arena, SlotState, count);
  /* A slot gains each flag once, and loses the lead once. */
  knowledge.changes = ARENA_NEW(arena, SlotChange, 3 * count);
  for (Slot slot = 0; slot < count; slot++)
    knowledge.slots[slot].parent = slot;
  bool consistent = true;
  for (size_t i = 0; consistent && i < rule->facts.count; i++) {
    SlotFact fact = rule->facts.items[i];
    consistent = (fact.equal ? merge : separate)(&knowledge, fact.first, fact.second);
  }
  for (size_t i = 0; consistent && i < rule->cells.count; i++)
    consistent = add_flags(&knowledge, knowledge_leader(&knowledge, rule->cells.items[i].slots[0]),
                           CELL_FLAGS);
  knowledge.absurd = !consistent;
  knowledge.own = knowledge_mark(&knowledge);
  return knowledge;
}

bool knowledge_restart(Knowledge *knowledge, const uint8_t *modes) {
  knowledge_undo(knowledge, knowledge->own);
  bool consistent = !knowledge->absurd;
  size_t arity = knowledge->rule->head->parameters.count;
  for (Slot slot = 1; consistent && slot <= arity; slot++)
    if (modes[slot - 1] == MODE_NIL)
      consistent = merge(knowledge, slot, SLOT_NIL);
    else if (modes[slot - 1] == MODE_NOT_NIL)
      consistent = add_flags(knowledge, knowledge_leader(knowledge, slot), SHAPE_NOT_NIL);
  return consistent;
}

bool knowledge_assume(Knowledge *knowledge, Premise premise, Shape shape) {
  size_t arity = premise.relation->parameters.count;
  const Slot *arguments = premise.arguments;
  for (size_t i = 0; i < arity; i++) {
    size_t equal = shape.words[i] >> SHAPE_SHIFT;
    if (!(equal == i + 1 ? add_flags(knowledge, knowledge_leader(knowledge, arguments[i]),
                                     shape.words[i] & CELL_FLAGS)
                         : merge(knowledge, arguments[i],
                                 equal == SLOT_NIL ? SLOT_NIL : arguments[equal - 1])))
      return false;
  }
  for (size_t i = arity; i < shape.length; i += 2)
    if (!separate(knowledge, arguments[shape.words[i] - 1], arguments[shape.words[i + 1] - 1]))
      return false;
  return true;
}

bool knowledge_apart(const Knowledge *knowledge, Slot first, Slot second) {
  first = knowledge_leader(knowledge, first);
  second = knowledge_leader(knowledge, second);
  if (first == SLOT_NIL || second == SLOT_NIL)
    return (knowledge->slots[first + second].flags & SHAPE_NOT_NIL) != 0;
  if (knowledge->slots[first].flags & knowledge->slots[second].flags & SHAPE_ALLOCATED)
    return first != second;
  for (size_t i = 0; i < knowledge->pairs.count; i++) {
    Slot one = knowledge_leader(knowledge, knowledge->pairs.items[i].first);
    Slot other = knowledge_leader(knowledge, knowledge->pairs.items[i].second);
    if ((one == first && other == second) || (one == second && other == first))
      return true;
  }
  return false;
}

bool knowledge_implies(const Knowledge *knowledge, Shape shape) {
  size_t arity = knowledge->rule->head->parameters.count;
  for (Slot slot = 1; slot <= arity; slot++) {
    unsigned word = shape.words[slot - 1];
    Slot leader = knowledge_leader(knowledge, slot);
    if (leader != knowledge_leader(knowledge, word >> SHAPE_SHIFT) ||
        (word & CELL_FLAGS & ~knowledge->slots[leader].flags) != 0)
      return false;
    for (Slot other = leader; (word & SHAPE_ALLOCATED) && other < slot; other++)
      if ((shape.words[other - 1] & SHAPE_ALLOCATED) &&
          knowledge_leader(knowledge, other) == leader)
        return false;
  }
  for (size_t i = arity; i < shape.length; i += 2)
    if (!knowledge_apart(knowledge, shape.words[i], shape.words[i + 1]))
      return false;
  return true;
}

static int compare_pairs(const void *left, const void *right) {
  const uint16_t *first = left;
  const uint16_t *second = right;
  return first[0] != second[0] ? first[0] - second[0] : first[1] - second[1];
}

static void add_pair(Arena *arena, WordVec *words, size_t arity, Slot low, Slot high) {
  for (size_t i = arity; i < words->count; i += 2)
    if (words->items[i] == low && words->items[i + 1] == high)
      return;
  VEC_PUSH(arena, words, (uint16_t)low);
  VEC_PUSH(arena, words, (uint16_t)high);
}

Shape knowledge_project(const Knowledge *knowledge, WordVec *words) {
  size_t arity = knowledge->rule->head->parameters.count;
  words->count = 0;
  for (Slot slot = 1; slot <= arity; slot++)
    VEC_PUSH(knowledge->arena, words,
             (uint16_t)(knowledge_leader(knowledge, slot) << SHAPE_SHIFT |
                        knowledge->slots[slot].flags));
  for (size_t i = 0; i < knowledge->pairs.count; i++) {
    Slot first = knowledge_leader(knowledge, knowledge->pairs.items[i].first);
    Slot second = knowledge_leader(knowledge, knowledge->pairs.items[i].second);
    Slot low = first < second ? first : second;
    Slot high = first < second ? second : first;
    if (low != SLOT_NIL && high <= arity &&
        !(knowledge->slots[low].flags & knowledge->slots[high].flags & SHAPE_ALLOCATED))
      add_pair(knowledge->arena, words, arity, low, high);
  }
  if (words->count > arity + 2)
    qsort(words->items + arity, (words->count - arity) / 2, 2 * sizeof(uint16_t), compare_pairs);
  return (Shape){words->items, words->count};
}
