#include "unfold/summary/fixpoint.h"

#include <assert.h>

enum {
  MOST_COMPARED = 24, /* a new summary is dropped if it says more than one of the first so many */
  MOST_NARROW = 4,    /* up to this arity, calls are found without hashing */
  NARROW_CALLS = 81,
  TURNS_PER_QUERY = 256,
};

/* A rule of `owner` that waits for the summaries of `callee`; or, with no rule, all of them. */
struct Task {
  Task *next; /* that waits for the same call */
  Call *owner;
  const Call *callee;
  const Rule *rule;
  const Summary *seen; /* the last one joined */
  uint32_t position;
  bool queued;
  uint32_t chosen[];
};

static void enqueue(Fixpoint *fixpoint, Task *task) {
  TaskVec *tasks = task->owner->id == 0 ? &fixpoint->query_tasks : &fixpoint->other_tasks;
  if (!task->queued)
    VEC_PUSH(fixpoint->arena, tasks, task);
  task->queued = true;
}

static void index_put(CallIndex *index, CallPlace entry) {
  size_t place = entry.hash & (index->size - 1);
  while (index->places[place].call != 0)
    place = (place + 1) & (index->size - 1);
  index->places[place] = entry;
}

static void index_grow(Budget *budget, CallIndex *index) {
  CallIndex old = *index;
  *index = (CallIndex){arena_make(budget), NULL, old.size == 0 ? 32 : 2 * old.size};
  index->places = ARENA_NEW(&index->arena, CallPlace, index->size);
  for (size_t i = 0; i < old.size; i++)
    if (old.places[i].call != 0)
      index_put(index, old.places[i]);
  arena_free(&old.arena);
}

/* Moves a full vector of pointers, which is alone in its arena, to a slightly larger one. */
static void *regrow(Arena *arena, const void *items, size_t *capacity) {
  Arena old = *arena;
  size_t count = *capacity;
  *arena = arena_make(old.budget);
  *capacity = count + count / 4 + 256;
  void *grown = arena_allocate(arena, *capacity, sizeof(void *));
  if (count > 0)
    memcpy(grown, items, count * sizeof(void *));
  arena_free(&old);
  return grown;
}

static Call *add_call(Fixpoint *fixpoint, const Relation *relation) {
  size_t arity = relation->parameters.count;
  Call *call = arena_allocate(fixpoint->arena, 1, sizeof *call + arity);
  call->relation = relation;
  call->id = (uint32_t)fixpoint->calls.count;
  memcpy(call->modes, fixpoint->modes.items, arity);
  if (fixpoint->calls.count == fixpoint->calls.capacity)
    fixpoint->calls.items =
        regrow(&fixpoint->call_list, fixpoint->calls.items, &fixpoint->calls.capacity);
  fixpoint->calls.items[fixpoint->calls.count++] = call;
  if (relation->reaches_recursion) {
    Task *start = fixpoint->spare != NULL ? fixpoint->spare : ARENA_NEW(fixpoint->arena, Task, 1);
    fixpoint->spare = start->next;
    start->owner = call;
    enqueue(fixpoint, start);
  }
  budget_spend(fixpoint->budget, 3);
  return call;
}

static Call *wide_call(Fixpoint *fixpoint, const Relation *relation, uint64_t key) {
  CallIndex *index = &fixpoint->index;
  while (4 * fixpoint->calls.count >= 3 * index->size)
    index_grow(fixpoint->budget, index);
  uint32_t hash = (uint32_t)hash_mix(hash_mix(0, key), relation->id);
  size_t place = hash & (index->size - 1);
  for (; index->places[place].call != 0; place = (place + 1) & (index->size - 1)) {
    if (index->places[place].hash != hash)
      continue;
    Call *call = fixpoint->calls.items[index->places[place].call];
    if (call->relation == relation &&
        memcmp(call->modes, fixpoint->modes.items, relation->parameters.count) == 0)
      return call;
  }
  index->places[place] = (CallPlace){hash, (uint32_t)fixpoint->calls.count};
  return add_call(fixpoint, relation);
}

static inline Call *call_for(Fixpoint *fixpoint, const Knowledge *knowledge, Premise premise) {
  size_t arity = premise.relation->parameters.count;
  uint8_t *restrict modes = fixpoint->modes.items;
  uint64_t key = 0;
  for (size_t i = 0; i < arity; i++) {
    Mode mode = knowledge_mode(knowledge, premise.arguments[i]);
    modes[i] = (uint8_t)mode;
    key = 3 * key + mode;
  }
  if (arity > MOST_NARROW)
    return wide_call(fixpoint, premise.relation, key);
  Call **call = &fixpoint->narrow[premise.relation->id][key];
  if (*call == NULL)
    *call = add_call(fixpoint, premise.relation);
  return *call;
}

static Inference current_inference(Fixpoint *fixpoint, const Rule *rule) {
  return (Inference){rule, arena_copy(fixpoint->arena, fixpoint->chosen[rule->id],
                                      rule->premises.count, sizeof(uint32_t))};
}

static Summary *add_summary(Fixpoint *fixpoint, Call *call, const Rule *rule, Shape shape) {
  Summary *summary =
      arena_allocate(fixpoint->arena, 1, sizeof *summary + shape.length * sizeof *shape.words);
  summary->call = call;
  summary->origin = current_inference(fixpoint, rule);
  summary->id = (uint32_t)fixpoint->summaries.count;
  summary->length = (uint32_t)shape.length;
  memcpy(summary->words, shape.words, shape.length * sizeof *shape.words);
  if (fixpoint->summaries.count == fixpoint->summaries.capacity)
    fixpoint->summaries.items =
        regrow(&fixpoint->summary_list, fixpoint->summaries.items, &fixpoint->summaries.capacity);
  fixpoint->summaries.items[fixpoint->summaries.count++] = summary;
  *(call->last == NULL ? &call->first : &call->last->next) = summary;
  call->last = summary;
  for (Task *task = call->waiting; task != NULL; task = task->next) {
    budget_spend(fixpoint->budget, 1);
    enqueue(fixpoint, task);
  }
  return summary;
}

/* The call's summary of exactly this shape; a new one if need be. */
static const Summary *intern_summary(Fixpoint *fixpoint, Call *call, const Knowledge *knowledge) {
  Shape shape = knowledge_project(knowledge, &fixpoint->words);
  size_t compared = 0;
  for (const Summary *old = call->first; old != NULL && compared < MOST_COMPARED;
       old = old->next, compared++)
    if (old->length == shape.length &&
        memcmp(old->words, shape.words, shape.length * sizeof *shape.words) == 0)
      return old;
  if (compared < MOST_COMPARED)
    return add_summary(fixpoint, call, knowledge->rule, shape);
  VEC_PUSH(fixpoint->arena, &fixpoint->words, (uint16_t)call->id);
  VEC_PUSH(fixpoint->arena, &fixpoint->words, (uint16_t)(call->id >> 16));
  shape.words = fixpoint->words.items;
  size_t size = fixpoint->words.count * sizeof *shape.words;
  const Summary **entry = table_find(&fixpoint->shapes, shape.words, size);
  if (entry == NULL) {
    entry = table_add(&fixpoint->shapes, fixpoint->arena, shape.words, size, sizeof *entry);
    *entry = add_summary(fixpoint, call, knowledge->rule, shape);
  }
  return *entry;
}

static void conclude(Fixpoint *fixpoint, Call *call, const Knowledge *knowledge) {
  budget_spend(fixpoint->budget, 2);
  if (fixpoint->rules->has_arithmetic) {
    Deduction deduction = {intern_summary(fixpoint, call, knowledge),
                           current_inference(fixpoint, knowledge->rule)};
    VEC_PUSH(fixpoint->arena, &fixpoint->deductions, deduction);
    return;
  }
  const Summary *old = call->first;
  for (size_t i = 0; old != NULL && i < MOST_COMPARED; old = old->next, i++)
    if (knowledge_implies(knowledge, summary_shape(old)))
      return;
  intern_summary(fixpoint, call, knowledge);
}

static void wait_for(Fixpoint *fixpoint, Call *owner, const Rule *rule, size_t position,
                     Call *callee) {
  Task *task = arena_allocate(fixpoint->arena, 1, sizeof *task + position * sizeof(uint32_t));
  *task = (Task){callee->waiting, owner, callee, rule, .position = (uint32_t)position};
  memcpy(task->chosen, fixpoint->chosen[rule->id], position * sizeof(uint32_t));
  callee->waiting = task;
  if (callee->first != NULL)
    enqueue(fixpoint, task);
}

static bool is_answered(const Fixpoint *fixpoint) {
  return !fixpoint->rules->has_arithmetic && fixpoint->calls.items[0]->first != NULL;
}

static bool solve(Fixpoint *fixpoint, Call *call);
static bool join(Fixpoint *fixpoint, Call *call, Knowledge *knowledge, size_t position);

static inline bool join_with(Fixpoint *fixpoint, Call *call, Knowledge *knowledge, size_t position,
                             const Summary *summary) {
  const Rule *rule = knowledge->rule;
  KnowledgeMark mark = knowledge_mark(knowledge);
  fixpoint->chosen[rule->id][position] = summary->id;
  bool finished =
      !knowledge_assume(knowledge, rule->premises.items[position], summary_shape(summary)) ||
      join(fixpoint, call, knowledge, position + 1);
  knowledge_undo(knowledge, mark);
  return finished;
}

/* Joins the premises from `position` on. False if it was cut short, and so must be done again. */
static bool join(Fixpoint *fixpoint, Call *call, Knowledge *knowledge, size_t position) {
  const Rule *rule = knowledge->rule;
  if (!budget_spend(fixpoint->budget, (position & 1) + knowledge->pairs.count / 8))
    return false;
  if (position == rule->premises.count) {
    conclude(fixpoint, call, knowledge);
    return !is_answered(fixpoint) && fixpoint->budget->memory_used < fixpoint->memory_ceiling;
  }
  Call *callee = call_for(fixpoint, knowledge, rule->premises.items[position]);
  if (callee->relation->reaches_recursion && callee->id >= fixpoint->settled) {
    wait_for(fixpoint, call, rule, position, callee);
    return budget_spend(fixpoint->budget, 2) &&
           fixpoint->budget->memory_used < fixpoint->memory_ceiling;
  }
  if (!callee->relation->reaches_recursion && !callee->solved) {
    /* Its rules are not in use, as it is on no cycle. */
    if (!solve(fixpoint, callee))
      return false;
    callee->solved = true;
  }
  for (const Summary *summary = callee->first; summary != NULL; summary = summary->next)
    if (!join_with(fixpoint, call, knowledge, position, summary) ||
        (summary->next != NULL && !budget_spend(fixpoint->budget, 1)))
      return false;
  return true;
}

static bool solve(Fixpoint *fixpoint, Call *call) {
  for (size_t i = 0; i < call->relation->rules.count; i++) {
    Knowledge *knowledge = &fixpoint->knowledge[call->relation->rules.items[i]->id];
    if (knowledge_restart(knowledge, call->modes) && !join(fixpoint, call, knowledge, 0))
      return false;
  }
  return true;
}

static Knowledge *replay(Fixpoint *fixpoint, const Call *call, Inference inference, size_t count) {
  Knowledge *knowledge = &fixpoint->knowledge[inference.rule->id];
  bool consistent = knowledge_restart(knowledge, call->modes);
  for (size_t i = 0; i < count; i++)
    consistent &= knowledge_assume(knowledge, inference.rule->premises.items[i],
                                   summary_shape(fixpoint->summaries.items[inference.premises[i]]));
  assert(consistent);
  budget_spend(fixpoint->budget, 1 + count / 4);
  return knowledge;
}

const Knowledge *fixpoint_replay(Fixpoint *fixpoint, const Call *call, Inference inference) {
  return replay(fixpoint, call, inference, inference.rule->premises.count);
}

static bool perform(Fixpoint *fixpoint, Task *task) {
  if (task->rule == NULL)
    return solve(fixpoint, task->owner);
  Knowledge *knowledge =
      replay(fixpoint, task->owner, (Inference){task->rule, task->chosen}, task->position);
  memcpy(fixpoint->chosen[task->rule->id], task->chosen, task->position * sizeof(uint32_t));
  while (task->seen != task->callee->last) {
    const Summary *summary = task->seen == NULL ? task->callee->first : task->seen->next;
    if (!budget_spend(fixpoint->budget, 1) ||
        !join_with(fixpoint, task->owner, knowledge, task->position, summary))
      return false;
    task->seen = summary;
  }
  return true;
}

/* The query mostly waits until its callees are settled, which spares it tasks; but not for long,
 * since their first summaries may do. */
static Task *next_task(Fixpoint *fixpoint) {
  TaskVec *tasks = &fixpoint->other_tasks;
  if (tasks->count == 0 ||
      (fixpoint->query_tasks.count > 0 && ++fixpoint->turns % TURNS_PER_QUERY == 0))
    tasks = &fixpoint->query_tasks;
  return tasks->count == 0 ? NULL : tasks->items[--tasks->count];
}

FixpointState fixpoint_run(Fixpoint *fixpoint) {
  while (!is_answered(fixpoint)) {
    if (fixpoint->budget->memory_used >= fixpoint->memory_ceiling)
      return FIXPOINT_TOO_BIG;
    if (!budget_spend(fixpoint->budget, 1))
      return FIXPOINT_PAUSED;
    if (fixpoint->other_tasks.count == 0)
      fixpoint->settled = fixpoint->calls.count;
    Task *task = next_task(fixpoint);
    if (task == NULL)
      break;
    task->queued = false;
    if (!perform(fixpoint, task)) {
      enqueue(fixpoint, task);
    } else if (task->rule == NULL) {
      task->next = fixpoint->spare;
      fixpoint->spare = task;
    }
  }
  return FIXPOINT_REACHED;
}

Fixpoint *fixpoint_new(Budget *budget, Arena *arena, const RuleSet *rules, size_t memory_ceiling) {
  Fixpoint *fixpoint = ARENA_NEW(arena, Fixpoint, 1);
  *fixpoint = (Fixpoint){budget, arena, rules, .memory_ceiling = memory_ceiling};
  fixpoint->knowledge = ARENA_NEW(arena, Knowledge, rules->rule_count);
  fixpoint->chosen = ARENA_NEW(arena, uint32_t *, rules->rule_count);
  fixpoint->narrow = ARENA_NEW(arena, Call **, rules->relations.count);
  fixpoint->call_list = fixpoint->summary_list = arena_make(budget);
  VEC_PUSH(arena, &fixpoint->words, 0);
  for (size_t i = 0; i < rules->relations.count; i++) {
    const Relation *relation = rules->relations.items[i];
    fixpoint->narrow[i] = ARENA_NEW(arena, Call *, NARROW_CALLS);
    while (fixpoint->modes.count <= relation->parameters.count)
      VEC_PUSH(arena, &fixpoint->modes, MODE_ANY);
    for (size_t j = 0; j < relation->rules.count; j++) {
      const Rule *rule = relation->rules.items[j];
      fixpoint->knowledge[rule->id] = knowledge_make(arena, rule);
      fixpoint->chosen[rule->id] = ARENA_NEW(arena, uint32_t, rule->premises.count);
    }
  }
  add_call(fixpoint, rules->relations.items[0]);
  return fixpoint;
}

void fixpoint_free(Fixpoint *fixpoint) {
  arena_free(&fixpoint->index.arena);
  arena_free(&fixpoint->call_list);
  arena_free(&fixpoint->summary_list);
}
