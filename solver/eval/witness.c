#include "solver/eval/witness.h"

#include "solver/eval/search.h"

/* Takes from `rest` a subheap for one operand of `*`, leaving one that suits those before it. */
static const AddressSet *split_off(Families *families, const Taken *taken,
                                   const AddressSet **rest) {
  Family possible = family_remainders(families, taken->before, *rest);
  const AddressSet *own =
      family_pick(families, family_intersect(families, possible, taken->family));
  *rest = set_minus(families->sets, *rest, own);
  return own;
}

static bool descend(Evaluator *evaluator, const Rule *rule, const Instance *instance,
                    Question question, Model *found) {
  Families *families = &evaluator->families;
  const AddressSet *rest = question.target;
  if (rule->slack) {
    const Taken slack = {.before = instance->family, .family = family_subsets(families, rest)};
    split_off(families, &slack, &rest);
  }
  for (size_t i = rule->parts.count; i > 0; i--) {
    const Part *part = instance->taken[i - 1].part;
    question.target = part->pure ? set_empty()
                      : rule->kind == RULE_AND
                          ? rest
                          : split_off(families, &instance->taken[i - 1], &rest);
    if (part->kind != PART_CALL || !part->relation->has_sought)
      continue;
    Value *arguments = ARENA_NEW(&evaluator->arena, Value, part->count);
    for (size_t j = 0; j < part->count; j++)
      arguments[j] = instance->frame[part->slots[j]];
    question.relation = part->relation;
    question.arguments = arguments;
    if (!witness_find(evaluator, question, found))
      return false;
  }
  return true;
}

/* A sought variable has a slot in just one of the rules that a proof passes through. */
bool witness_find(Evaluator *evaluator, Question question, Model *found) {
  const Relation *relation = question.relation;
  for (size_t i = 0; i < relation->rules.count && evaluator_spend(evaluator, 1); i++) {
    const Rule *rule = &relation->rules.items[i];
    Instance instance;
    if (!search_instance(evaluator, rule, question, &instance))
      continue;
    for (size_t j = 0; j < rule->slots.count && !evaluator->failed; j++)
      if (rule->slots.items[j].sought != NULL)
        model_bind(
            found, rule->slots.items[j].sought,
            universe_term(&evaluator->universe, evaluator->context->store, instance.frame[j]));
    return descend(evaluator, rule, &instance, question, found);
  }
  return false;
}
