#include "solver/eval/plan.h"

#include "solver/eval/integers.h"

typedef enum {
  COST_LOOKUP,
  COST_PURE_CHECK,
  COST_FEW_CELLS,
  COST_CHECK,
  COST_OPEN_INTEGERS,
  COST_ANCHORED_CALL,
  COST_SOME_CELLS,
  COST_ALL_CELLS,
  COST_LOOSE_CALL,
  COST_IMPRECISE, /* late, so that it is asked about the rest of the heap alone */
  COST_GUESS,
  COST_CONSTRAINT,
} Cost;

const uint32_t *plan_listable_slot(const Universe *universe, const Rule *rule, const Value *frame,
                                   const Part *part) {
  for (size_t i = 0; i < part->count; i++)
    if (!is_bound(frame[part->slots[i]]) &&
        !is_arithmetic(universe, rule->slots.items[part->slots[i]].sort))
      return &part->slots[i];
  return NULL;
}

Value plan_rarest_field(const Universe *universe, const Value *frame, const Part *part) {
  Value rarest = UNBOUND;
  for (size_t i = 1; i < part->count; i++) {
    Value value = frame[part->slots[i]];
    if (is_bound(value) && (rarest == UNBOUND || facts_of(universe, value)->mentions <
                                                     facts_of(universe, rarest)->mentions))
      rarest = value;
  }
  return rarest;
}

static Cost cost_of_cell(const Universe *universe, const Value *frame, const Part *part) {
  enum { FEW = 3 };
  if (is_bound(frame[part->slots[0]]))
    return COST_LOOKUP;
  Value field = plan_rarest_field(universe, frame, part);
  if (field == UNBOUND)
    return COST_ALL_CELLS;
  const CellLink *link = facts_of(universe, field)->holders;
  for (size_t i = 0; i < FEW && link != NULL; i++)
    link = link->next;
  return link == NULL ? COST_FEW_CELLS : COST_SOME_CELLS;
}

static Cost cost_of(const Universe *universe, const Rule *rule, const Value *frame,
                    const Part *part) {
  if (part->kind == PART_POINTS_TO)
    return cost_of_cell(universe, frame, part);
  if (part_is_test(part) && test_is_ready(part, frame))
    return COST_LOOKUP;
  bool listable = plan_listable_slot(universe, rule, frame, part) != NULL;
  bool open = test_open_slot(part, frame) != NULL;
  if (part_is_test(part) || (part->negated && open))
    return listable ? COST_GUESS : COST_CONSTRAINT;
  if (part->relation->has_wand || (part->negated && !part->pure && rule->kind == RULE_STAR))
    return COST_IMPRECISE;
  if (part->pure)
    return open ? COST_LOOSE_CALL : COST_PURE_CHECK;
  if (!open)
    return COST_CHECK;
  for (size_t i = 0; i < part->count; i++)
    if (is_bound(frame[part->slots[i]]) && is_pointer(universe, frame[part->slots[i]]))
      return listable ? COST_ANCHORED_CALL : COST_OPEN_INTEGERS;
  return COST_LOOSE_CALL;
}

void plan_next(const Universe *universe, const Rule *rule, const Value *frame, const Part **parts,
               size_t count) {
  size_t best = 0;
  Cost least = COST_CONSTRAINT;
  size_t seen = 0;
  for (; count > 1 && seen < count && least != COST_LOOKUP; seen++) {
    Cost cost = cost_of(universe, rule, frame, parts[seen]);
    if (cost < least) {
      least = cost;
      best = seen;
    }
  }
  budget_spend(universe->arena->budget, seen / 8);
  const Part *chosen = parts[best];
  parts[best] = parts[0];
  parts[0] = chosen;
}
