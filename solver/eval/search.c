#include "solver/eval/search.h"

#include "solver/eval/extension.h"
#include "solver/eval/hole.h"
#include "solver/eval/integers.h"
#include "solver/eval/plan.h"

typedef struct {
  Evaluator *evaluator;
  const Rule *rule;
  Answers *answers;
  Value *frame;
  const Part **parts;          /* those taken come first */
  const AddressSet *extension; /* of RULE_EXTEND */
  Instance *instance;          /* if one is wanted instead of rows */
} Search;

/* How far a search has come. The part being taken is parts[done]. */
typedef struct {
  size_t done;
  size_t spatial_done;
  Family family;
  const Deferred *deferred;
} Stage;

static void take_next(Search *search, const Stage *stage);

static bool goes_on(const Search *search) {
  return !search->answers->closed && evaluator_spend(search->evaluator, 1);
}

static Arena *scratch(const Search *search) {
  return search->evaluator->world->arena;
}

static ValueList in_scope(const Search *search) {
  return (ValueList){search->frame, search->rule->slots.count};
}

/* The subheaps of interest on which the rule holds, now that all its parts do. */
static Family conclude(const Search *search, Family family) {
  Evaluator *evaluator = search->evaluator;
  Families *families = &evaluator->families;
  const AddressSet *target = search->answers->question.target;
  if (search->rule->kind == RULE_EXTEND)
    return target != NULL ? family_of(target) : family_without(families, family, search->extension);
  if (target == NULL)
    return search->rule->slack
               ? family_star(families, family, evaluator_everything(evaluator, NULL))
               : family;
  bool holds = search->rule->slack ? !family_is_none(family_remainders(families, family, target))
                                   : family_has(families, family, target);
  return holds ? family_of(target) : (Family){0};
}

static void keep_instance(Search *search, const Stage *stage) {
  Evaluator *evaluator = search->evaluator;
  const Rule *rule = search->rule;
  Value *frame = arena_copy(scratch(search), search->frame, rule->slots.count, sizeof *frame);
  if (stage->deferred != NULL && !integers_choose(evaluator, rule, stage->deferred, frame))
    return;
  for (size_t i = 0; i < rule->slots.count; i++)
    if (!is_bound(frame[i]))
      frame[i] = universe_any(&evaluator->universe, rule->slots.items[i].sort);
  search->instance->frame = frame;
  search->instance->family = stage->family;
  search->answers->closed = true;
}

/* The values for a row, good until the next question. */
static Value *reported(Evaluator *evaluator, const Question *question, const Value *frame) {
  ValueVec *values = &evaluator->key;
  values->count = 0;
  for (size_t i = 0; i < question->relation->parameters.count; i++)
    VEC_PUSH(&evaluator->arena, values, question->arguments[i] == IGNORED ? IGNORED : frame[i]);
  return values->items;
}

static void finish(Search *search, const Stage *stage) {
  Evaluator *evaluator = search->evaluator;
  const Question *question = &search->answers->question;
  Row row = {.family = conclude(search, stage->family)};
  if (family_is_none(row.family))
    return;
  if (search->instance != NULL) {
    keep_instance(search, stage);
    return;
  }
  Value *values = reported(evaluator, question, search->frame);
  row.values = values;
  if (stage->deferred == NULL ||
      integers_project(evaluator, search->rule, stage->deferred, search->frame, *question, values,
                       &row.constraint))
    answers_add(evaluator, search->answers, row);
}

/* The spatial parts taken so far, with one more. */
static Family combine(const Search *search, Family before, Family family) {
  Families *families = &search->evaluator->families;
  const AddressSet *target = search->answers->question.target;
  if (search->rule->kind != RULE_STAR)
    return search->rule->kind == RULE_AND ? family_intersect(families, before, family) : family;
  if (target != NULL && family.only != NULL && !set_includes(target, family.only))
    return (Family){0};
  return family_star(families, before, family);
}

/* Goes on after the current part has held on `family`. */
static void advance(Search *search, const Stage *stage, Family family) {
  const Part *part = search->parts[stage->done];
  Stage next = *stage;
  next.done++;
  if (!part->pure) {
    next.spatial_done++;
    next.family = combine(search, stage->family, family);
    if (family_is_none(next.family))
      return;
  }
  if (search->instance != NULL)
    search->instance->taken[stage->done] = (Taken){part, stage->family, family};
  take_next(search, &next);
}

static void advance_deferring(Search *search, const Stage *stage, Constraint *constraint,
                              Family family) {
  const Deferred deferred = {search->parts[stage->done], constraint, stage->deferred};
  Stage next = *stage;
  next.deferred = &deferred;
  advance(search, &next, family);
}

/* Tries every value of a slot, up to symmetry. */
static void guess(Search *search, const Stage *stage, uint32_t slot) {
  Value before = search->frame[slot];
  ValueList choices = universe_choices(&search->evaluator->universe, scratch(search),
                                       search->rule->slots.items[slot].sort, in_scope(search));
  for (size_t i = 0; i < choices.count && goes_on(search); i++) {
    search->frame[slot] = choices.items[i];
    take_next(search, stage);
  }
  search->frame[slot] = before;
}

static void take_test(Search *search, const Stage *stage, const Part *test) {
  const uint32_t *open = test_open_slot(test, search->frame);
  Value before = open == NULL ? UNBOUND : search->frame[*open];
  if (test_run(search->evaluator, test, search->frame))
    advance(search, stage, (Family){0});
  if (open != NULL)
    search->frame[*open] = before;
}

Value *search_values(Arena *arena, const Part *part, const Value *frame) {
  Value *values = ARENA_NEW(arena, Value, part->count);
  for (size_t i = 0; i < part->count; i++)
    values[i] = frame[part->slots[i]];
  return values;
}

static void restore(Search *search, const Part *part, const Value *values) {
  for (size_t i = 0; i < part->count; i++)
    search->frame[part->slots[i]] = values[i];
}

static bool unify(Value *slot, Value value) {
  if (*slot == UNBOUND)
    *slot = value;
  return *slot == value || *slot == IGNORED;
}

typedef struct {
  const Value *before;
  bool binds;     /* whether the rest of the rule can tell which cell was taken */
  Family matched; /* if not, all of them at once */
} CellScan;

static void try_cell(Search *search, const Stage *stage, const HeapCell *cell, CellScan *scan) {
  const Part *part = search->parts[stage->done];
  if (cell == NULL || cell->kind != part->cell ||
      facts_of(&search->evaluator->universe, cell->address)->cell != cell)
    return;
  bool fits = unify(&search->frame[part->slots[0]], cell->address);
  for (size_t i = 1; fits && i < part->count; i++)
    fits = unify(&search->frame[part->slots[i]], cell->fields[i - 1]);
  if (fits && scan->binds)
    advance(search, stage, family_of(cell->footprint));
  else if (fits)
    scan->matched =
        family_union(&search->evaluator->families, scan->matched, family_of(cell->footprint));
  restore(search, part, scan->before);
}

static void take_cell(Search *search, const Stage *stage, const Part *part) {
  const Universe *universe = &search->evaluator->universe;
  CellScan scan = {.before = search_values(scratch(search), part, search->frame)};
  scan.binds = value_list_has((ValueList){scan.before, part->count}, UNBOUND);
  Value field = plan_rarest_field(universe, search->frame, part);
  if (is_bound(scan.before[0])) {
    try_cell(search, stage, facts_of(universe, scan.before[0])->cell, &scan);
  } else if (is_bound(field)) {
    const CellLink *link = facts_of(universe, field)->holders;
    for (; link != NULL && goes_on(search); link = link->next)
      try_cell(search, stage, link->cell, &scan);
  } else {
    const AddressSet *domain = search->evaluator->world->domain;
    for (uint32_t i = domain->bound_count; i > 0; i -= 2)
      for (Value end = domain->bounds[i - 1]; end > domain->bounds[i - 2] && goes_on(search); end--)
        try_cell(search, stage, facts_of(universe, end - 1)->cell, &scan);
  }
  if (!family_is_none(scan.matched))
    advance(search, stage, scan.matched);
}

/* A row being read. `images` has what each of its values became. */
typedef struct {
  const Stage *stage;
  ValueList arguments;
  Row row;
  Value *images;
} Reading;

static bool is_anonymous(const Search *search, const Reading *reading, Value value) {
  const Universe *universe = &search->evaluator->universe;
  return is_bound(value) && facts_of(universe, value)->mentions == 0 &&
         !is_arithmetic(universe, facts_of(universe, value)->pool->sort) &&
         !value_list_has(reading->arguments, value);
}

static void read_from(Search *search, const Reading *reading, size_t position);

static void read_as(Search *search, const Reading *reading, size_t position, Value value) {
  Value *slot = &search->frame[search->parts[reading->stage->done]->slots[position]];
  Value before = *slot;
  reading->images[position] = value;
  if (unify(slot, value))
    read_from(search, reading, position + 1);
  *slot = before;
}

/* To the callee, a value that it was not given and the heap does not hold is like any other such.
 * To the caller it may be one of its own, or a new one; different ones stay different. */
static void read_anonymous(Search *search, const Reading *reading, size_t position) {
  Universe *universe = &search->evaluator->universe;
  Value value = reading->row.values[position];
  for (size_t i = 0; i < position; i++)
    if (reading->row.values[i] == value) {
      read_as(search, reading, position, reading->images[i]);
      return;
    }
  const Pool *pool = facts_of(universe, value)->pool;
  ValueList scope = in_scope(search);
  for (size_t i = 0; i < scope.count && goes_on(search); i++) {
    Value own = scope.items[i];
    if (is_anonymous(search, reading, own) && facts_of(universe, own)->pool == pool &&
        !value_list_has((ValueList){scope.items, i}, own) &&
        !value_list_has((ValueList){reading->images, position}, own))
      read_as(search, reading, position, own);
  }
  read_as(search, reading, position, universe_fresh(universe, pool->sort, scope));
}

static void read_from(Search *search, const Reading *reading, size_t position) {
  const Row *row = &reading->row;
  for (; position < reading->arguments.count; position++) {
    Value value = row->values[position];
    reading->images[position] = UNBOUND;
    if (!is_bound(value) || value == reading->arguments.items[position])
      continue;
    if (is_anonymous(search, reading, value))
      read_anonymous(search, reading, position);
    else
      read_as(search, reading, position, value);
    return;
  }
  if (row->constraint != NULL)
    advance_deferring(search, reading->stage, row->constraint, row->family);
  else
    advance(search, reading->stage, row->family);
}

/* The rows of a negation, all of whose open arguments are integers. */
static const RowVec *complement(Evaluator *evaluator, Question question, const RowVec *rows) {
  Arena *arena = evaluator->world->arena;
  Row *rest = ARENA_NEW(arena, Row, 1);
  Family everything = evaluator_everything(evaluator, question.target);
  *rest = (Row){question.arguments, .family = hole_avoid(evaluator, evaluator->world, everything)};
  RowVec partial = {0};
  for (size_t i = 0; i < rows->count; i++) {
    Row *row = rows->items[i];
    bool applies = true;
    bool everywhere = row->constraint == NULL;
    for (size_t j = 0; j < question.relation->parameters.count; j++)
      if (is_bound(row->values[j]) && row->values[j] != question.arguments[j]) {
        applies &= !is_bound(question.arguments[j]);
        everywhere = false;
      }
    if (everywhere)
      rest->family = family_minus(&evaluator->families, rest->family, row->family);
    else if (applies)
      VEC_PUSH(arena, &partial, row);
  }
  RowVec *regions = ARENA_NEW(arena, RowVec, 1);
  *regions = (RowVec){arena_copy(arena, &rest, 1, sizeof rest), !family_is_none(rest->family), 1};
  for (size_t i = 0; i < partial.count && regions->count > 0 && evaluator_spend(evaluator, 1); i++)
    integers_subtract(evaluator, question, partial.items[i], regions);
  return regions;
}

/* The last operand of `*` must hold on just what the others leave. Asking that instead of asking
 * about every subheap shares less work, so it is done only where it spares a wand or a complement.
 */
static const AddressSet *target_of(const Search *search, const Stage *stage, const Part *call) {
  const Rule *rule = search->rule;
  const AddressSet *target = search->answers->question.target;
  if (call->pure)
    return set_empty();
  if (rule->kind == RULE_EXTEND && stage->done == 0)
    return search->extension;
  if (target == NULL || rule->kind == RULE_AND)
    return target;
  if (rule->kind == RULE_EXTEND)
    return set_union(scratch(search), target, search->extension);
  if (rule->slack || stage->spatial_done + 1 < rule->spatial_count || stage->family.only == NULL ||
      (rule->spatial_count > 1 && !call->relation->has_wand && !call->negated))
    return NULL;
  return set_minus(scratch(search), target, stage->family.only);
}

static const RowVec *ask(Search *search, const Stage *stage, const Part *call, Value *arguments) {
  Evaluator *evaluator = search->evaluator;
  Question question = {call->relation, arguments, target_of(search, stage, call),
                       search->answers->question.bias};
  if (call->negated) {
    question.bias = question.bias == BIAS_TOO_FEW ? BIAS_TOO_MANY : BIAS_TOO_FEW;
    for (size_t i = 0; i < call->count; i++)
      arguments[i] = is_bound(arguments[i]) ? arguments[i] : UNBOUND;
  }
  bool has_cells = search->rule->kind == RULE_STAR && stage->spatial_done > 0 &&
                   !family_has(&evaluator->families, stage->family, set_empty());
  evaluator->consumed += has_cells;
  const RowVec *rows = &answers_find(evaluator, question)->rows;
  evaluator->consumed -= has_cells;
  return call->negated ? complement(evaluator, question, rows) : rows;
}

static void take_call(Search *search, const Stage *stage, const Part *call) {
  Value *arguments = search_values(scratch(search), call, search->frame);
  const RowVec *rows = ask(search, stage, call, arguments);
  Reading reading = {
      stage, {arguments, call->count}, .images = ARENA_NEW(scratch(search), Value, call->count)};
  for (size_t i = 0; i < rows->count && goes_on(search); i++) {
    reading.row = *rows->items[i];
    read_from(search, &reading, 0);
  }
}

static void take_next(Search *search, const Stage *stage) {
  const Universe *universe = &search->evaluator->universe;
  const Rule *rule = search->rule;
  if (!goes_on(search))
    return;
  if (stage->done == rule->parts.count) {
    finish(search, stage);
    return;
  }
  if (rule->kind != RULE_EXTEND)
    plan_next(universe, rule, search->frame, search->parts + stage->done,
              rule->parts.count - stage->done);
  const Part *part = search->parts[stage->done];
  if (part->kind == PART_POINTS_TO) {
    take_cell(search, stage, part);
    return;
  }
  if (part_is_test(part) && test_is_ready(part, search->frame)) {
    take_test(search, stage, part);
    return;
  }
  const uint32_t *slot = NULL;
  if (part->negated || part_is_test(part))
    slot = plan_listable_slot(universe, rule, search->frame, part);
  if (slot != NULL)
    guess(search, stage, *slot);
  else if (part_is_test(part))
    advance_deferring(search, stage, NULL, (Family){0});
  else
    take_call(search, stage, part);
}

static bool try_extension(void *listener, const AddressSet *extension) {
  Search *search = listener;
  search->extension = extension;
  take_next(search, &(Stage){0});
  return !search->answers->closed;
}

/* Some extension that was not listed may be one that makes the rule hold. */
static void allow_for_unlisted(const Search *search) {
  Evaluator *evaluator = search->evaluator;
  const Question *question = &search->answers->question;
  Family possible =
      family_minus(&evaluator->families, evaluator_everything(evaluator, question->target),
                   hole_refutes(evaluator, search->rule, search->frame, question->target));
  evaluator->inexact |= !family_is_none(possible);
  if (question->bias == BIAS_TOO_MANY && !family_is_none(possible))
    answers_add(evaluator, search->answers, (Row){question->arguments, .family = possible});
}

/* The rows for one binding go to answers of their own, which close as soon as they are full. */
static void try_extensions(Search *search) {
  Evaluator *evaluator = search->evaluator;
  Answers *answers = search->answers;
  size_t count = search->rule->slots.count;
  Value *given = arena_copy(scratch(search), search->frame, count, sizeof *given);
  Value *asked = arena_copy(scratch(search), reported(evaluator, &answers->question, given), count,
                            sizeof *asked);
  Answers own = {.question = answers->question, .world = answers->world};
  own.question.arguments = asked;
  evaluator_everything(evaluator, own.question.target);
  search->answers = &own;
  const ExtensionTask task = {search->rule, given, own.question.target, try_extension, search};
  if (!extensions_list(evaluator, &task) && !own.closed)
    allow_for_unlisted(search);
  search->answers = answers;
  for (size_t i = 0; i < own.rows.count; i++) {
    Row row = *own.rows.items[i];
    row.family = hole_avoid(evaluator, answers->world, row.family);
    if (!family_is_none(row.family))
      answers_add(evaluator, answers, row);
  }
}

/* Extensions are listed up to the symmetry that the variables leave, so these are bound first. */
static void search_extensions(Search *search, size_t slot) {
  Universe *universe = &search->evaluator->universe;
  const Rule *rule = search->rule;
  while (slot < rule->slots.count &&
         (is_bound(search->frame[slot]) || is_arithmetic(universe, rule->slots.items[slot].sort)))
    slot++;
  if (slot == rule->slots.count) {
    try_extensions(search);
    return;
  }
  ValueList choices =
      universe_choices(universe, scratch(search), rule->slots.items[slot].sort, in_scope(search));
  for (size_t i = 0; i < choices.count && goes_on(search); i++) {
    search->frame[slot] = choices.items[i];
    search_extensions(search, slot + 1);
  }
  search->frame[slot] = UNBOUND;
}

Value *search_frame(Evaluator *evaluator, const Rule *rule, const Relation *relation,
                    const Value *arguments) {
  Value *frame = ARENA_NEW(evaluator->world->arena, Value, rule->slots.count);
  for (size_t i = 0; i < rule->slots.count; i++) {
    const Slot *slot = &rule->slots.items[i];
    bool parameter = i < relation->parameters.count;
    frame[i] = parameter                  ? arguments[i]
               : is_bound(slot->constant) ? evaluator->constants[slot->constant]
                                          : UNBOUND;
    if (frame[i] == IGNORED || (frame[i] == UNBOUND && !parameter))
      frame[i] = slot->uses > 1 || rule->kind == RULE_EXTEND ? UNBOUND : IGNORED;
  }
  return frame;
}

static void run(Evaluator *evaluator, const Rule *rule, Answers *answers, Instance *instance) {
  Arena *arena = evaluator->world->arena;
  const Question *question = &answers->question;
  Search search = {evaluator,
                   rule,
                   answers,
                   search_frame(evaluator, rule, question->relation, question->arguments),
                   ARENA_NEW(arena, const Part *, rule->parts.count),
                   .instance = instance};
  for (size_t i = 0; i < rule->parts.count; i++)
    search.parts[i] = &rule->parts.items[i];
  for (size_t i = 0; instance != NULL && i < rule->slots.count; i++)
    search.frame[i] = is_bound(search.frame[i]) ? search.frame[i] : UNBOUND;
  if (rule->kind == RULE_EXTEND)
    search_extensions(&search, 0);
  else if (rule->kind == RULE_AND)
    take_next(&search, &(Stage){.family = evaluator_everything(evaluator, question->target)});
  else
    take_next(&search, &(Stage){.family = family_of(set_empty())});
}

void search_rule(Evaluator *evaluator, const Rule *rule, Answers *answers) {
  run(evaluator, rule, answers, NULL);
}

bool search_instance(Evaluator *evaluator, const Rule *rule, Question question,
                     Instance *instance) {
  Answers answers = {.question = question, .world = evaluator->world};
  *instance = (Instance){.taken = ARENA_NEW(evaluator->world->arena, Taken, rule->parts.count)};
  run(evaluator, rule, &answers, instance);
  return answers.closed;
}
