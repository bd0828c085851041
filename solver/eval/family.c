#include "solver/eval/family.h"

#include "solver/base/table.h"

enum { NO_MEMBER, EMPTY_MEMBER, FIRST_NODE };

/* Addresses grow from the root down, and `with` is never NO_MEMBER. */
struct DiagramNode {
  Value address;
  Diagram without;
  Diagram with;
};

/* They count down from above every address, so that nodes and results can share one table. */
typedef enum { UNITE = 1, INTERSECT, SUBTRACT, STAR, DIVIDE, COMPLEMENT } Operation;

struct DiagramMemo {
  DiagramNode key; /* all zero in a free slot */
  Diagram result;
};

static DiagramMemo *memo_slot(const Families *families, DiagramNode key) {
  size_t mask = families->memo_capacity - 1;
  size_t index = hash_mix(hash_mix(key.address, 0), (uint64_t)key.without << 32 | key.with) >> 8;
  for (;; index++) {
    DiagramMemo *memo = &families->memos[index & mask];
    if (memo->key.with == NO_MEMBER || memcmp(&memo->key, &key, sizeof key) == 0)
      return memo;
  }
}

static bool recall(const Families *families, DiagramNode key, Diagram *result) {
  if (families->memo_count == 0)
    return false;
  const DiagramMemo *memo = memo_slot(families, key);
  *result = memo->result;
  return memo->key.with != NO_MEMBER;
}

static Diagram remember(Families *families, DiagramNode key, Diagram result) {
  if (2 * families->memo_count >= families->memo_capacity) {
    const DiagramMemo *old = families->memos;
    size_t old_capacity = families->memo_capacity;
    families->memo_capacity = old_capacity == 0 ? 64 : 2 * old_capacity;
    families->memos = ARENA_NEW(families->arena, DiagramMemo, families->memo_capacity);
    for (size_t i = 0; i < old_capacity; i++)
      if (old[i].key.with != NO_MEMBER)
        *memo_slot(families, old[i].key) = old[i];
  }
  families->memo_count++;
  *memo_slot(families, key) = (DiagramMemo){key, result};
  return result;
}

static bool is_single(const Families *families, Diagram diagram) {
  return diagram < FIRST_NODE ? diagram == EMPTY_MEMBER
                              : families->single.items[diagram - FIRST_NODE];
}

static Diagram make_node(Families *families, Value address, Diagram without, Diagram with) {
  const DiagramNode node = {address, without, with};
  Diagram known = without;
  if (with == NO_MEMBER || recall(families, node, &known))
    return known;
  VEC_PUSH(families->arena, &families->nodes, node);
  VEC_PUSH(families->arena, &families->single, without == NO_MEMBER && is_single(families, with));
  return remember(families, node, (Diagram)families->nodes.count - 1 + FIRST_NODE);
}

static DiagramNode node_of(const Families *families, Diagram diagram) {
  return diagram < FIRST_NODE ? (DiagramNode){UINT32_MAX, diagram, NO_MEMBER}
                              : families->nodes.items[diagram - FIRST_NODE];
}

static DiagramNode split_at(DiagramNode node, Diagram diagram, Value address) {
  return node.address == address ? node : (DiagramNode){address, diagram, NO_MEMBER};
}

static bool is_immediate(Operation operation, Diagram left, Diagram right, Diagram *result) {
  if (left == NO_MEMBER || right == NO_MEMBER) {
    *result = operation == UNITE ? left + right : operation == SUBTRACT ? left : NO_MEMBER;
    return true;
  }
  switch (operation) {
  case UNITE:
  case INTERSECT:
  case SUBTRACT:
    *result = operation == SUBTRACT ? NO_MEMBER : left;
    return left == right;
  case STAR:
    *result = left == EMPTY_MEMBER ? right : left;
    return left == EMPTY_MEMBER || right == EMPTY_MEMBER;
  case DIVIDE:
    *result = left;
    return right == EMPTY_MEMBER;
  case COMPLEMENT:
    *result = right;
    return left == EMPTY_MEMBER;
  }
  return false;
}

static Diagram apply(Families *families, Operation operation, Diagram left, Diagram right);

/* For DIVIDE and COMPLEMENT the right side has one member, so one of its branches is empty. */
static Diagram apply_at(Families *families, Operation operation, DiagramNode left,
                        DiagramNode right) {
  Diagram neither = apply(families, operation, left.without, right.without);
  if (operation == UNITE || operation == INTERSECT || operation == SUBTRACT)
    return make_node(families, left.address, neither,
                     apply(families, operation, left.with, right.with));
  if (operation == STAR) {
    Diagram in_left = apply(families, STAR, left.with, right.without);
    Diagram in_right = apply(families, STAR, left.without, right.with);
    return make_node(families, left.address, neither, apply(families, UNITE, in_left, in_right));
  }
  Diagram both = apply(families, operation, left.with, right.with);
  Diagram kept = operation == DIVIDE ? apply(families, DIVIDE, left.with, right.without)
                                     : apply(families, COMPLEMENT, left.without, right.with);
  return make_node(families, left.address, right.with == NO_MEMBER ? neither : both, kept);
}

static Diagram apply(Families *families, Operation operation, Diagram left, Diagram right) {
  Diagram result = NO_MEMBER;
  const DiagramNode key = {UINT32_MAX - operation, left, right};
  if (is_immediate(operation, left, right, &result) || recall(families, key, &result))
    return result;
  if (!budget_spend(families->arena->budget, 1))
    return NO_MEMBER;
  DiagramNode first = node_of(families, left);
  DiagramNode second = node_of(families, right);
  Value top = first.address < second.address ? first.address : second.address;
  result = apply_at(families, operation, split_at(first, left, top), split_at(second, right, top));
  return remember(families, key, result);
}

static Diagram chain(Families *families, const AddressSet *set, bool optional) {
  Diagram diagram = EMPTY_MEMBER;
  budget_spend(families->arena->budget, set->size / 4);
  for (uint32_t i = set->bound_count; i > 0; i -= 2)
    for (Value end = set->bounds[i - 1]; end > set->bounds[i - 2]; end--)
      diagram = make_node(families, end - 1, optional ? diagram : NO_MEMBER, diagram);
  return diagram;
}

static Family combine(Families *families, Operation operation, Family left, Family right) {
  Diagram first = left.only == NULL ? left.diagram : chain(families, left.only, false);
  Diagram second = right.only == NULL ? right.diagram : chain(families, right.only, false);
  return (Family){.diagram = apply(families, operation, first, second)};
}

bool family_same(Family left, Family right) {
  if (left.only != NULL && right.only != NULL)
    return set_equal(left.only, right.only);
  return left.only == right.only && left.diagram == right.diagram;
}

bool family_has(const Families *families, Family family, const AddressSet *set) {
  if (family.only != NULL)
    return set_equal(family.only, set);
  DiagramNode node = node_of(families, family.diagram);
  for (uint32_t i = 0; i < set->bound_count; i += 2)
    for (Value address = set->bounds[i]; address < set->bounds[i + 1]; address++) {
      while (node.address < address)
        node = node_of(families, node.without);
      if (node.address != address)
        return false;
      node = node_of(families, node.with);
    }
  while (node.with != NO_MEMBER)
    node = node_of(families, node.without);
  return node.without == EMPTY_MEMBER;
}

Family family_subsets(Families *families, const AddressSet *set) {
  return (Family){.diagram = chain(families, set, true)};
}

Family family_union(Families *families, Family left, Family right) {
  if (family_is_none(left))
    return right;
  if (family_is_none(right) || family_same(left, right))
    return left;
  return combine(families, UNITE, left, right);
}

Family family_intersect(Families *families, Family left, Family right) {
  if (left.only != NULL)
    return family_has(families, right, left.only) ? left : (Family){0};
  if (right.only != NULL)
    return family_has(families, left, right.only) ? right : (Family){0};
  return combine(families, INTERSECT, left, right);
}

Family family_minus(Families *families, Family left, Family right) {
  if (left.only != NULL)
    return family_has(families, right, left.only) ? (Family){0} : left;
  return combine(families, SUBTRACT, left, right);
}

Family family_star(Families *families, Family left, Family right) {
  if (left.only != NULL && left.only->size == 0)
    return right;
  if (right.only != NULL && right.only->size == 0)
    return left;
  if (left.only == NULL || right.only == NULL) {
    Family result = combine(families, STAR, left, right);
    return is_single(families, result.diagram) ? family_of(family_pick(families, result)) : result;
  }
  const AddressSet *both = set_union(families->sets, left.only, right.only);
  budget_spend(families->arena->budget, both->bound_count / 32);
  return both->size == left.only->size + right.only->size ? family_of(both) : (Family){0};
}

Family family_without(Families *families, Family family, const AddressSet *part) {
  return combine(families, DIVIDE, family, family_of(part));
}

Family family_remainders(Families *families, Family family, const AddressSet *whole) {
  if (family.only == NULL)
    return combine(families, COMPLEMENT, family, family_of(whole));
  return set_includes(whole, family.only) ? family_of(set_minus(families->sets, whole, family.only))
                                          : (Family){0};
}

const AddressSet *family_pick(Families *families, Family family) {
  if (family.only != NULL)
    return family.only;
  const AddressSet *set = set_empty();
  for (DiagramNode node = node_of(families, family.diagram); node.with != NO_MEMBER;
       node = node_of(families, node.with))
    set = set_union(families->sets, set, set_range(families->sets, node.address, node.address + 1));
  return set;
}
