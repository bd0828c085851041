#include "solver/eval/answers.h"

#include "solver/eval/hole.h"
#include "solver/eval/integers.h"
#include "solver/eval/search.h"

enum { FEW_ROWS = 8 };

static size_t row_size(const Answers *answers) {
  return answers->question.relation->parameters.count * sizeof(Value);
}

static Row *first_twin(const Answers *answers, const Value *values) {
  if (answers->rows.count > FEW_ROWS) {
    Row **row = table_find(&answers->index, values, row_size(answers));
    return row == NULL ? NULL : *row;
  }
  for (size_t i = 0; i < answers->rows.count; i++)
    if (memcmp(answers->rows.items[i]->values, values, row_size(answers)) == 0)
      return answers->rows.items[i];
  return NULL;
}

static void index_row(Answers *answers, Row *row) {
  size_t size = row_size(answers);
  if (table_find(&answers->index, row->values, size) == NULL)
    *(Row **)table_add(&answers->index, answers->world->arena, row->values, size, sizeof row) = row;
}

static Row *append_row(Answers *answers, Row *twin, Row row) {
  Arena *arena = answers->world->arena;
  row.values = twin != NULL ? twin->values : arena_copy(arena, row.values, row_size(answers), 1);
  row.twin = twin != NULL ? twin->twin : NULL;
  Row *kept = arena_copy(arena, &row, 1, sizeof row);
  if (twin != NULL)
    twin->twin = kept;
  VEC_PUSH(arena, &answers->rows, kept);
  size_t count = answers->rows.count;
  for (size_t i = count == FEW_ROWS + 1 ? 0 : count - 1; count > FEW_ROWS && i < count; i++)
    index_row(answers, answers->rows.items[i]);
  return kept;
}

/* The row that grew, or NULL if the new one says nothing new. */
static Row *merge_row(Evaluator *evaluator, Answers *answers, Row row) {
  Row *first = first_twin(answers, row.values);
  for (Row *twin = first; twin != NULL; twin = twin->twin) {
    if (twin->constraint == NULL && row.constraint == NULL) {
      Family before = twin->family;
      twin->family = family_union(&evaluator->families, before, row.family);
      return family_same(before, twin->family) ? NULL : twin;
    }
    if (row.constraint != NULL && family_same(twin->family, row.family))
      return twin->constraint != NULL && integers_widen(evaluator, twin, row.constraint) ? twin
                                                                                         : NULL;
  }
  return append_row(answers, first, row);
}

static bool covers_everything(const Answers *answers, const Row *row) {
  const Question *question = &answers->question;
  for (size_t i = 0; i < question->relation->parameters.count; i++)
    if (!is_bound(question->arguments[i]) && is_bound(row->values[i]))
      return false;
  return row->constraint == NULL &&
         (question->target != NULL || family_same(row->family, answers->world->subheaps));
}

/* Only arithmetic can make a fixed point infinite; past this size we take it to be. */
static bool has_run_away(const Evaluator *evaluator, const Answers *answers) {
  enum { ALWAYS_ALLOWED = 256, PER_PAIR_OF_CELLS = 16 };
  size_t cells = answers->world->domain->size;
  return evaluator->universe.arithmetic && answers->question.relation->recursive &&
         answers->growth > ALWAYS_ALLOWED + PER_PAIR_OF_CELLS * cells * cells;
}

static void record_row(Evaluator *evaluator, Answers *answers, Row row) {
  enum { GROWTH_OF_CONSTRAINT = 8 };
  const Row *grown = merge_row(evaluator, answers, row);
  if (grown == NULL)
    return;
  evaluator->changes += answers->question.relation->is_predicate;
  answers->growth += row.constraint == NULL ? 1 : GROWTH_OF_CONSTRAINT;
  answers->closed |= covers_everything(answers, grown);
}

/* Rows may be missing, so the bias decides. */
static void give_up(Evaluator *evaluator, Answers *answers) {
  evaluator->inexact = true;
  if (answers->question.bias == BIAS_TOO_FEW)
    return;
  Family everything = evaluator_everything(evaluator, answers->question.target);
  record_row(evaluator, answers,
             (Row){.values = answers->question.arguments, .family = everything});
}

void answers_add(Evaluator *evaluator, Answers *answers, Row row) {
  if (!answers->closed)
    record_row(evaluator, answers, row);
  if (answers->closed || !has_run_away(evaluator, answers) || evaluator->world != answers->world)
    return;
  give_up(evaluator, answers);
  answers->closed = true;
}

/* Predicates occur positively in each other, so their rows only grow. A subformula may lie between
 * two negations, so it starts afresh. */
static void run_rules(Evaluator *evaluator, Answers *answers) {
  const Relation *relation = answers->question.relation;
  if (!relation->is_predicate) {
    answers->rows = (RowVec){0};
    answers->index = (Table){0};
    answers->closed = false;
  }
  hole_answer(evaluator, answers);
  for (size_t i = 0; i < relation->rules.count && !answers->closed; i++)
    search_rule(evaluator, &relation->rules.items[i], answers);
}

static void release_from(Evaluator *evaluator, size_t position, AnswersState state) {
  while (evaluator->unsettled.count > position)
    evaluator->unsettled.items[--evaluator->unsettled.count]->state = state;
}

/* As in Tarjan's algorithm, the first question of a cycle leads it: the others stay provisional
 * until the leader has made a round in which nothing grew. */
static void settle(Evaluator *evaluator, Answers *answers) {
  const size_t outer_lowest = evaluator->lowest;
  const size_t outer_changes = evaluator->changes;
  answers->state = ANSWERS_ACTIVE;
  answers->position = evaluator->unsettled.count;
  VEC_PUSH(&evaluator->arena, &evaluator->unsettled, answers);
  for (;;) {
    const size_t changes = evaluator->changes;
    evaluator->lowest = SIZE_MAX;
    run_rules(evaluator, answers);
    if (evaluator->lowest < answers->position) {
      answers->state = ANSWERS_PROVISIONAL;
      if (outer_lowest < evaluator->lowest)
        evaluator->lowest = outer_lowest;
      return;
    }
    if (evaluator->lowest == SIZE_MAX || evaluator->changes == changes ||
        !evaluator_spend(evaluator, 1))
      break;
    release_from(evaluator, answers->position + 1, ANSWERS_STALE);
  }
  release_from(evaluator, answers->position, ANSWERS_FINAL);
  evaluator->lowest = outer_lowest;
  evaluator->changes = outer_changes;
}

static Answers *look_up(Evaluator *evaluator, Question question) {
  Arena *arena = &evaluator->arena;
  ValueVec *key = &evaluator->key;
  World *world = evaluator->world;
  key->count = 0;
  VEC_PUSH(arena, key, question.relation->id * 4 + question.bias * 2 + (question.target != NULL));
  for (size_t i = 0; i < question.relation->parameters.count; i++)
    VEC_PUSH(arena, key, question.arguments[i]);
  for (size_t i = 0; question.target != NULL && i < question.target->bound_count; i++)
    VEC_PUSH(arena, key, question.target->bounds[i]);
  size_t size = key->count * sizeof(Value);
  Answers *answers = table_find(&world->answers, key->items, size);
  if (answers == NULL) {
    answers = table_add(&world->answers, world->arena, key->items, size, sizeof *answers);
    answers->question = question;
    answers->world = world;
  }
  return answers;
}

static const Answers *consult(Evaluator *evaluator, Answers *answers) {
  if (answers->state == ANSWERS_ACTIVE && !answers->question.relation->is_predicate) {
    /* Only a predicate may be read unfinished; going round once more reaches one. */
    const Answers again = {.question = answers->question, .world = answers->world};
    answers = arena_copy(answers->world->arena, &again, 1, sizeof again);
  }
  if (answers->state == ANSWERS_STALE)
    settle(evaluator, answers);
  else if (answers->state != ANSWERS_FINAL && answers->position < evaluator->lowest)
    evaluator->lowest = answers->position;
  return answers;
}

/* The question with its integers left open, other than addresses; NULL if they all are. */
static Answers *generalised(Evaluator *evaluator, Question question) {
  TermList parameters = question.relation->parameters;
  Value *open = NULL;
  for (size_t i = 0; i < parameters.count; i++) {
    if (!is_bound(question.arguments[i]) || is_pointer(&evaluator->universe, question.arguments[i]))
      continue;
    if (open == NULL)
      open =
          arena_copy(evaluator->world->arena, question.arguments, parameters.count, sizeof *open);
    open[i] = UNBOUND;
  }
  question.arguments = open;
  return open == NULL ? NULL : look_up(evaluator, question);
}

/* A counter can run for ever round a cyclic heap, or in a rule that takes no cell. The general
 * question has finitely many rows in the first case, so it is asked at once; in the second case it
 * is the last resort. */
static bool should_generalise(Evaluator *evaluator, const Answers *general) {
  enum { LAPS = 2, DEEPEST_COUNT = 1000 };
  if (general->instances < LAPS)
    return false;
  return evaluator->consumed > general->consumed_at_first || general->instances > DEEPEST_COUNT ||
         !evaluator_may_guess(evaluator);
}

const Answers *answers_find(Evaluator *evaluator, Question question) {
  Answers *answers = look_up(evaluator, question);
  Answers *general = NULL;
  if (answers->state == ANSWERS_STALE && evaluator->universe.arithmetic &&
      question.relation->recursive)
    general = generalised(evaluator, question);
  if (general == NULL)
    return consult(evaluator, answers);
  if (should_generalise(evaluator, general))
    return consult(evaluator, general);
  if (general->instances++ == 0)
    general->consumed_at_first = evaluator->consumed;
  settle(evaluator, answers);
  general->instances--;
  return answers;
}
