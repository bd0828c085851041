/* Each model of the left side is the cells of the points-to atoms along one choice of rules. So
 * trying every choice, with every value for the open slots of those atoms, reaches all models up to
 * symmetry. Conditions that are passed over only let in more heaps, which the visitor rejects. */
#include "solver/eval/extension.h"
#include "solver/eval/search.h"

/* What remains to be built: the parts of a rule from one on, and then what its caller has left. */
typedef struct Agenda {
  const Rule *rule;
  const Value *frame;
  size_t next; /* points-to atoms in a first pass over the parts, and calls in a second */
  const struct Agenda *rest;
} Agenda;

typedef struct {
  Extender *extender;
  size_t unfoldings; /* of recursive predicates, that are still allowed */
  bool cut;
} Builder;

static void build(Builder *builder, const Agenda *agenda);

static bool is_in_domain(const Domain *domain, CellKind kind) {
  for (size_t i = 0; i < domain->kind_count; i++)
    if (domain->kinds[i] == kind)
      return true;
  return false;
}

static void build_with_each(Builder *builder, Agenda agenda, const Part *part, uint32_t slot) {
  Extender *extender = builder->extender;
  const Rule *rule = agenda.rule;
  const Value *before = agenda.frame;
  Value *frame = ARENA_NEW(extender->arena, Value, rule->slots.count);
  ValueList choices = extender_choices(extender, rule->slots.items[slot].sort);
  agenda.frame = frame;
  agenda.next = (size_t)(part - rule->parts.items);
  for (size_t i = 0; i < choices.count && extender_goes_on(extender); i++) {
    memcpy(frame, before, rule->slots.count * sizeof *frame);
    frame[slot] = choices.items[i];
    VEC_PUSH(extender->arena, &extender->scope, choices.items[i]);
    if (extender_propagate(extender, rule, frame))
      build(builder, &agenda);
    extender->scope.count--;
  }
}

static void build_cell(Builder *builder, const Agenda *after, const Part *part) {
  Extender *extender = builder->extender;
  const Value *values = search_values(extender->arena, part, after->frame);
  if (!is_in_domain(extender->evaluator->context->domain, part->cell) ||
      (is_bound(values[0]) && !extender_is_free(extender, values[0])))
    return;
  for (size_t i = 0; i < part->count; i++)
    if (!is_bound(values[i])) {
      build_with_each(builder, *after, part, part->slots[i]);
      return;
    }
  extender_add(extender, part->cell, values[0], values + 1);
  build(builder, after);
  extender_take_back(extender);
}

static void build_call(Builder *builder, const Agenda *after, const Relation *relation,
                       const Value *arguments) {
  Extender *extender = builder->extender;
  if (relation->recursive && builder->unfoldings == 0) {
    builder->cut = extender->incomplete = true;
    return;
  }
  builder->unfoldings -= relation->recursive;
  for (size_t i = 0; i < relation->rules.count && extender_goes_on(extender); i++) {
    const Rule *rule = &relation->rules.items[i];
    Value *frame = search_frame(extender->evaluator, rule, relation, arguments);
    if (!extender_propagate(extender, rule, frame))
      continue;
    if (rule_is_shaped(rule))
      build(builder, &(Agenda){rule, frame, 0, after});
    else
      extender->incomplete = true;
  }
  builder->unfoldings += relation->recursive;
}

/* One operand of `&` gives the whole heap. */
static bool contributes(const Rule *rule, const Part *part) {
  for (const Part *other = rule->parts.items; rule->kind == RULE_AND && other < part; other++)
    if (part_is_shaped(other))
      return false;
  return part_is_shaped(part);
}

/* Until a listing is known to be incomplete it may take as long as it needs; after that, dead ends
 * count as well as visits. */
static bool goes_on(Extender *extender) {
  enum { STEPS_PER_TRY = 16 };
  if (extender->incomplete && ++extender->steps % STEPS_PER_TRY == 0)
    extender_use_try(extender);
  return extender_goes_on(extender);
}

static void build(Builder *builder, const Agenda *agenda) {
  if (!goes_on(builder->extender))
    return;
  if (agenda == NULL) {
    extender_visit(builder->extender);
    return;
  }
  Agenda after = *agenda;
  size_t count = after.rule->parts.count;
  while (after.next < 2 * count) {
    bool cells = after.next < count;
    const Part *part = &after.rule->parts.items[after.next++ % count];
    if ((part->kind == PART_POINTS_TO) != cells || !contributes(after.rule, part))
      continue;
    if (cells)
      build_cell(builder, &after, part);
    else
      build_call(builder, &after, part->relation,
                 search_values(builder->extender->arena, part, after.frame));
    return;
  }
  build(builder, after.rest);
}

/* Small models first. A round in which no recursion was cut has seen them all. */
void extend_by_shape(Extender *extender) {
  enum { MOST_UNFOLDINGS = 200 };
  const Part *left = &extender->task->rule->parts.items[0];
  const Value *arguments = search_values(extender->arena, left, extender->task->frame);
  Builder builder = {.extender = extender, .unfoldings = 1, .cut = true};
  while (builder.cut && builder.unfoldings < MOST_UNFOLDINGS && !extender->stopped) {
    builder.cut = extender->incomplete = false;
    builder.unfoldings += 1 + builder.unfoldings / 4;
    build_call(&builder, NULL, left->relation, arguments);
  }
}
