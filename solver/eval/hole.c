#include "solver/eval/hole.h"

#include "solver/eval/search.h"

/* A left side that is just a call says that the callee holds. */
static Hole describe(Evaluator *evaluator, const Part *left, const Value *frame) {
  Arena *arena = evaluator->world->arena;
  Value address = universe_opaque(&evaluator->universe);
  Hole hole = {set_range(arena, address, address + 1), NULL, NULL};

  const Value *arguments = search_values(arena, left, frame);
  const Rule *rule = left->relation->rules.count == 1 ? left->relation->rules.items : NULL;
  if (rule != NULL && rule->kind == RULE_STAR && !rule->slack && rule->parts.count == 1 &&
      rule->spatial_count == 1 && rule->parts.items[0].kind == PART_CALL &&
      !rule->parts.items[0].negated) {
    frame = search_frame(evaluator, rule, left->relation, arguments);
    left = &rule->parts.items[0];
    arguments = search_values(arena, left, frame);
  }
  for (size_t i = 0; i < left->count; i++)
    if (!is_bound(arguments[i]))
      return hole;
  return (Hole){hole.footprint, left->relation, arguments};
}

static void mention(Evaluator *evaluator, const Hole *hole, int change) {
  for (size_t i = 0; hole->relation != NULL && i < hole->relation->parameters.count; i++)
    facts_of(&evaluator->universe, hole->arguments[i])->mentions += (uint32_t)change;
}

/* Where the question surely holds, whatever its open integers are. */
static Family surely(Evaluator *evaluator, Question question) {
  const RowVec *rows = &answers_find(evaluator, question)->rows;
  Family family = {0};
  for (size_t i = 0; i < rows->count; i++) {
    const Row *row = rows->items[i];
    size_t size = question.relation->parameters.count * sizeof(Value);
    if (row->constraint == NULL && memcmp(row->values, question.arguments, size) == 0)
      family = family_union(&evaluator->families, family, row->family);
  }
  return family;
}

/* Recursive wands share their worlds, which would forget the hole. */
Family hole_refutes(Evaluator *evaluator, const Rule *rule, const Value *frame,
                    const AddressSet *target) {
  const Part *right = &rule->parts.items[1];
  World *outer = evaluator->world;
  if (evaluator->program.recursive_wands)
    return (Family){0};
  Arena *arena = outer->arena;
  const Hole hole = describe(evaluator, &rule->parts.items[0], frame);
  World world = {arena, set_union(arena, outer->domain, hole.footprint), .hole = &hole};
  const Question question = {right->relation, search_values(arena, right, frame),
                             target == NULL ? NULL : set_union(arena, target, hole.footprint),
                             BIAS_TOO_FEW};
  evaluator->world = &world;
  mention(evaluator, &hole, 1);
  Family family = surely(evaluator, question);
  mention(evaluator, &hole, -1);
  evaluator->world = outer;
  return family_without(&evaluator->families, family, hole.footprint);
}

void hole_answer(Evaluator *evaluator, Answers *answers) {
  const Hole *hole = answers->world->hole;
  const Question *question = &answers->question;
  if (hole == NULL || hole->relation != question->relation ||
      (question->target != NULL && !set_equal(question->target, hole->footprint)))
    return;
  size_t count = question->relation->parameters.count;
  Value *values = arena_copy(answers->world->arena, question->arguments, count, sizeof *values);
  for (size_t i = 0; i < count; i++) {
    if (is_bound(values[i]) && values[i] != hole->arguments[i])
      return;
    values[i] = values[i] == IGNORED ? IGNORED : hole->arguments[i];
  }
  answers_add(evaluator, answers, (Row){.values = values, .family = family_of(hole->footprint)});
}

Family hole_avoid(Evaluator *evaluator, const World *world, Family family) {
  if (world->hole == NULL)
    return family;
  Families *families = &evaluator->families;
  const AddressSet *rest = set_minus(families->sets, world->domain, world->hole->footprint);
  return family_intersect(families, family, family_subsets(families, rest));
}
