#include "unfold/summary/witness.h"

#include "solver/eval/derivation.h"
#include "unfold/summary/numbers.h"

/* An instance without cells is remembered if writing it out at each use would cost more. */
enum { COST_OF_REMEMBERING = 128 };

/* The place of a value in the derivation. */
typedef uint32_t Value;
typedef VEC(Value) ValueVec;

typedef struct Instance {
  struct Instance *next;
  uint32_t number;
  Value arguments[];
} Instance;

typedef struct {
  Instance *instances; /* the one last used comes first */
  uint32_t uses;
  uint16_t cost;
  bool has_cells;
  bool remembered;
} Usage;

/* Spare values are never allocated. Using few of them makes instances repeat. */
typedef struct {
  Value nil;
  ValueVec spares;
} Palette;

typedef struct {
  Value *values; /* by slot */
  Palette **palettes;
} RuleSpace;

typedef struct {
  const Context *context;
  Fixpoint *fixpoint;
  Numbers *numbers; /* NULL without arithmetic */
  Arena arena;
  Model *model;
  Derivation *derivation;
  Usage *usages;     /* by summary */
  RuleSpace *spaces; /* by rule; only deferred calls lead back to a rule that is in use */
  Table palettes;
  ValueVec stack; /* of deferred calls: the arguments, and above them the summary */
  TermVec terms;
  uint32_t last_location;
  uint32_t known_count;
  const Summary *dead_end;
} Builder;

static void count_uses(Builder *builder, const Summary *query) {
  Summary *const *summaries = builder->fixpoint->summaries.items;
  Usage *usages = builder->usages;
  usages[query->id].uses = 1;
  for (size_t id = query->id + 1; id-- > 0;) {
    Inference origin = summaries[id]->origin;
    for (size_t i = 0; usages[id].uses > 0 && i < origin.rule->premises.count; i++)
      usages[origin.premises[i]].uses++;
  }
  for (size_t id = 0; id < query->id; id++) {
    Inference origin = summaries[id]->origin;
    Usage *usage = &usages[id];
    uint64_t cost = 1;
    usage->has_cells = origin.rule->cells.count > 0;
    for (size_t i = 0; usage->uses > 0 && i < origin.rule->premises.count; i++) {
      const Usage *premise = &usages[origin.premises[i]];
      usage->has_cells |= premise->has_cells;
      cost += premise->remembered ? 1 : premise->cost;
    }
    usage->cost = (uint16_t)(cost < UINT16_MAX ? cost : UINT16_MAX);
    usage->remembered =
        !usage->has_cells && usage->uses > 1 && (usage->uses - 1) * cost > COST_OF_REMEMBERING;
  }
}

static Value fresh_value(Builder *builder, Sort sort) {
  Store *store = builder->context->store;
  uint32_t number = ++builder->last_location;
  budget_spend(builder->context->budget, 3);
  return derivation_add_value(builder->derivation, sort->is_integer
                                                       ? term_small(store, number)
                                                       : term_location(store, sort, number));
}

static Palette *palette_of(Builder *builder, Sort sort) {
  Store *store = builder->context->store;
  Palette *palette = table_find(&builder->palettes, &sort->id, sizeof sort->id);
  if (palette == NULL) {
    palette =
        table_add(&builder->palettes, &builder->arena, &sort->id, sizeof sort->id, sizeof *palette);
    palette->nil = derivation_add_value(
        builder->derivation, sort->is_integer ? term_small(store, 0) : term_nil(store, sort));
  }
  return palette;
}

static RuleSpace *space_of(Builder *builder, const Rule *rule) {
  RuleSpace *space = &builder->spaces[rule->id];
  if (space->values == NULL) {
    space->values = ARENA_NEW(&builder->arena, Value, rule->variables.count);
    space->palettes = ARENA_NEW(&builder->arena, Palette *, rule->variables.count);
    for (Slot slot = 1; slot < rule->variables.count; slot++)
      space->palettes[slot] = palette_of(builder, rule->variables.items[slot]->sort);
  }
  return space;
}

/* Must the slot differ from an earlier one that has the value? */
static bool clashes(const Knowledge *knowledge, const Value *values, Slot slot, Value value) {
  for (size_t i = 0; i < knowledge->pairs.count; i++) {
    Slot first = knowledge_leader(knowledge, knowledge->pairs.items[i].first);
    Slot second = knowledge_leader(knowledge, knowledge->pairs.items[i].second);
    Slot other = first == slot ? second : second == slot ? first : slot;
    if (other != SLOT_NIL && other < slot && values[other] == value)
      return true;
  }
  return false;
}

/* The value of an existential class. The query's get one each, which makes the plainest model. */
static Value invent_value(Builder *builder, const Knowledge *knowledge, const RuleSpace *space,
                          Slot slot) {
  const Rule *rule = knowledge->rule;
  uint32_t flags = knowledge->slots[slot].flags;
  Palette *palette = space->palettes[slot];
  if ((flags & SHAPE_ALLOCATED) || rule->head->id == 0)
    return fresh_value(builder, rule->variables.items[slot]->sort);
  if (flags == 0 && !clashes(knowledge, space->values, slot, palette->nil))
    return palette->nil;
  for (size_t i = 0;; i++) {
    if (i == palette->spares.count)
      VEC_PUSH(&builder->arena, &palette->spares,
               fresh_value(builder, rule->variables.items[slot]->sort));
    if (!clashes(knowledge, space->values, slot, palette->spares.items[i]))
      return palette->spares.items[i];
  }
}

static const Value *assign_slots(Builder *builder, const Summary *summary, NumberChoice choice,
                                 const Value *arguments) {
  const Rule *rule = choice.inference.rule;
  RuleSpace *space = space_of(builder, rule);
  size_t arity = rule->head->parameters.count;
  memcpy(space->values + 1, arguments, arity * sizeof *arguments);
  if (rule->variables.count == arity + 1)
    return space->values;
  const Knowledge *knowledge = fixpoint_replay(builder->fixpoint, summary->call, choice.inference);
  for (Slot slot = (Slot)arity + 1; slot < rule->variables.count; slot++) {
    Slot leader = knowledge_leader(knowledge, slot);
    if (choice.values != NULL && choice.values[slot] != NULL)
      space->values[slot] = derivation_add_value(builder->derivation, choice.values[slot]);
    else if (leader == SLOT_NIL)
      space->values[slot] = space->palettes[slot]->nil;
    else
      space->values[slot] =
          leader < slot ? space->values[leader] : invent_value(builder, knowledge, space, slot);
  }
  return space->values;
}

static inline Value value_at(Builder *builder, const Value *values, Slot slot, Sort sort) {
  return slot == SLOT_NIL ? palette_of(builder, sort)->nil : values[slot];
}

static void add_cell(Builder *builder, RuleCell cell, const Value *values) {
  builder->terms.count = 0;
  for (size_t i = 0; i <= cell.kind->width; i++) {
    Sort sort = i == 0 ? cell.kind->address : cell.kind->fields[i - 1];
    VEC_PUSH(&builder->arena, &builder->terms,
             derivation_value(builder->derivation, value_at(builder, values, cell.slots[i], sort)));
  }
  model_add_cell(builder->model, cell.kind, builder->terms.items[0], builder->terms.items + 1);
}

static inline bool same_values(const Value *first, const Value *second, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (first[i] != second[i])
      return false;
  return true;
}

static inline uint32_t mark_of(Builder *builder, Usage *usage, const Value *arguments,
                               size_t arity) {
  if (!usage->remembered)
    return MARK_EXPAND;
  for (Instance **link = &usage->instances; *link != NULL; link = &(*link)->next) {
    Instance *instance = *link;
    if (same_values(instance->arguments, arguments, arity)) {
      *link = instance->next;
      instance->next = usage->instances;
      usage->instances = instance;
      return MARK_KNOWN + instance->number;
    }
    budget_spend(builder->context->budget, 1);
  }
  Instance *instance = arena_allocate(&builder->arena, 1, sizeof *instance + arity * sizeof(Value));
  instance->next = usage->instances;
  instance->number = builder->known_count++;
  memcpy(instance->arguments, arguments, arity * sizeof(Value));
  usage->instances = instance;
  return MARK_REMEMBER;
}

static bool expand(Builder *builder, const Summary *summary, const Value *arguments);

/* Takes its arguments from the top of the stack. */
static inline bool write_instance(Builder *builder, const Relation *relation, uint32_t id) {
  size_t arity = relation->parameters.count;
  builder->stack.count -= arity;
  const Value *arguments = builder->stack.items + builder->stack.count;
  if (relation->predicate != NULL) {
    uint32_t mark = mark_of(builder, &builder->usages[id], arguments, arity);
    derivation_write(builder->derivation, mark);
    if (mark >= MARK_KNOWN)
      return true;
  }
  return expand(builder, builder->fixpoint->summaries.items[id], arguments);
}

static bool write_premise(Builder *builder, Premise premise, uint32_t id, const Value *values) {
  const Relation *relation = premise.relation;
  for (size_t i = 0; i < relation->parameters.count; i++)
    VEC_PUSH(&builder->arena, &builder->stack,
             value_at(builder, values, premise.arguments[i], relation->parameters.items[i]->sort));
  if (relation->predicate == NULL || !relation->reaches_recursion)
    return write_instance(builder, relation, id);
  VEC_PUSH(&builder->arena, &builder->stack, id);
  return true;
}

static NumberChoice choose(Builder *builder, const Summary *summary, const Value *arguments) {
  if (builder->numbers == NULL)
    return (NumberChoice){ANSWER_SAT, summary->origin, NULL};
  builder->terms.count = 0;
  for (size_t i = 0; i < summary->call->relation->parameters.count; i++)
    VEC_PUSH(&builder->arena, &builder->terms, derivation_value(builder->derivation, arguments[i]));
  NumberChoice choice = numbers_choose(builder->numbers, summary, builder->terms.items);
  if (choice.answer == ANSWER_UNSAT)
    builder->dead_end = summary;
  return choice;
}

static bool expand(Builder *builder, const Summary *summary, const Value *arguments) {
  Budget *budget = builder->context->budget;
  NumberChoice choice = choose(builder, summary, arguments);
  if (choice.answer != ANSWER_SAT || budget->memory_used >= builder->fixpoint->memory_ceiling)
    return false;
  const Rule *rule = choice.inference.rule;
  const Value *values = assign_slots(builder, summary, choice, arguments);
  bool going = budget_spend(budget, 1 + rule->moves.count / 8);
  for (size_t i = 0; going && i < rule->moves.count; i++) {
    Move move = rule->moves.items[i];
    if (move.kind == MOVE_PREMISE)
      going = write_premise(builder, rule->premises.items[move.index],
                            choice.inference.premises[move.index], values);
    else if (move.kind == MOVE_CELL)
      add_cell(builder, rule->cells.items[move.index], values);
    else
      derivation_write(builder->derivation,
                       move.kind == MOVE_WITNESS ? values[move.index] : move.index);
  }
  return going;
}

static bool write_all(Builder *builder, const Summary *query) {
  Store *store = builder->context->store;
  VEC_PUSH(&builder->arena, &builder->stack, 0); /* so that even no arguments have a place */
  bool going = expand(builder, query, builder->stack.items);
  while (going && builder->stack.count > 1) {
    uint32_t id = builder->stack.items[--builder->stack.count];
    going = write_instance(builder, builder->fixpoint->summaries.items[id]->call->relation, id);
  }
  if (!going)
    return false;
  TermList variables = query->call->relation->formula->free;
  const Value *values = space_of(builder, query->origin.rule)->values;
  for (size_t i = 0; i < variables.count; i++)
    model_bind(builder->model, variables.items[i],
               derivation_value(builder->derivation, values[i + 1]));
  if (builder->fixpoint->rules->integer_addresses)
    model_bind(builder->model, term_nil(store, store->integers), numbers_nil(builder->numbers));
  builder->model->derivation = builder->derivation;
  return true;
}

Witness witness_build(const Context *context, Fixpoint *fixpoint, Invariants *invariants) {
  const Summary *query = fixpoint->calls.items[0]->first;
  Builder builder = {
      .context = context, .fixpoint = fixpoint, .arena = arena_make(context->budget)};
  builder.model = model_new(context->store->arena);
  builder.derivation = derivation_new(context->store->arena);
  builder.usages = ARENA_NEW(&builder.arena, Usage, fixpoint->summaries.count);
  builder.spaces = ARENA_NEW(&builder.arena, RuleSpace, fixpoint->rules->rule_count);
  if (invariants != NULL)
    builder.numbers = numbers_new(invariants, &builder.arena);
  else
    count_uses(&builder, query);
  bool built = write_all(&builder, query);
  if (builder.numbers != NULL)
    numbers_free(builder.numbers);
  arena_free(&builder.arena);
  return (Witness){built ? builder.model : NULL, builder.dead_end};
}
