/* What is known of a rule's slots while its premises are joined, with undoing. */
#ifndef UNFOLD_SUMMARY_KNOWLEDGE_H
#define UNFOLD_SUMMARY_KNOWLEDGE_H

#include "unfold/summary/certificate.h"

typedef struct {
  Slot parent;    /* the least slot of a class leads it */
  uint32_t flags; /* of a leader: SHAPE_NOT_NIL and SHAPE_ALLOCATED */
} SlotState;

typedef struct {
  Slot slot;
  SlotState before;
} SlotChange;

typedef struct {
  size_t changes;
  size_t pairs;
} KnowledgeMark;

typedef struct {
  Arena *arena;
  const Rule *rule;
  SlotState *slots;
  SlotChange *changes;
  size_t change_count;
  VEC(SlotFact) pairs; /* that differ */
  KnowledgeMark own;   /* after the rule's own facts and cells */
  bool absurd;         /* those contradict each other */
} Knowledge;

typedef VEC(uint16_t) WordVec;

Knowledge knowledge_make(Arena *arena, const Rule *rule);

static inline Slot knowledge_leader(const Knowledge *knowledge, Slot slot) {
  slot =
      knowledge->slots[slot].parent; /* one step blindly spares a branch that is hard to predict */
  while (knowledge->slots[slot].parent != slot)
    slot = knowledge->slots[slot].parent;
  return slot;
}

static inline Mode knowledge_mode(const Knowledge *knowledge, Slot slot) {
  Slot leader = knowledge_leader(knowledge, slot);
  return (Mode)((unsigned)(leader == SLOT_NIL) * MODE_NIL +
                (knowledge->slots[leader].flags & SHAPE_NOT_NIL) * MODE_NOT_NIL);
}

static inline KnowledgeMark knowledge_mark(const Knowledge *knowledge) {
  return (KnowledgeMark){knowledge->change_count, knowledge->pairs.count};
}

static inline void knowledge_undo(Knowledge *knowledge, KnowledgeMark mark) {
  while (knowledge->change_count > mark.changes) {
    SlotChange change = knowledge->changes[--knowledge->change_count];
    knowledge->slots[change.slot] = change.before;
  }
  knowledge->pairs.count = mark.pairs;
}

/* These two return false on a contradiction. The first goes back to the rule's own facts. */
bool knowledge_restart(Knowledge *knowledge, const uint8_t *modes);
bool knowledge_assume(Knowledge *knowledge, Premise premise, Shape shape);

/* Do the two slots differ in every model? */
bool knowledge_apart(const Knowledge *knowledge, Slot first, Slot second);
/* Of the rule's parameters. */
bool knowledge_implies(const Knowledge *knowledge, Shape shape);
/* All that is known of the parameters, in a canonical form. The rest can be forgotten: where there
 * are infinitely many locations, each existential class can have a value of its own. */
Shape knowledge_project(const Knowledge *knowledge, WordVec *words);

#endif
