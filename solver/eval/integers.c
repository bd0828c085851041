#include "solver/eval/integers.h"

#include "solver/arith/state.h"

#include <isl/aff.h>
#include <isl/options.h>
#include <isl/set.h>
#include <isl/space.h>
#include <isl/val.h>
#include <isl/val_gmp.h>

/* isl does not poll the budget, so each use of it is limited instead. */
enum { STEPS_PER_USE = 300, BYTES_PER_SET = 1024, MOST_OPERATIONS = 2000000 };

struct Integers {
  isl_ctx *isl;
  isl_ctx *watched_before;
  VEC(isl_set *) kept;
};

const uint32_t *test_open_slot(const Part *test, const Value *frame) {
  for (size_t i = 0; i < test->count; i++)
    if (!is_bound(frame[test->slots[i]]))
      return &test->slots[i];
  return NULL;
}

bool test_is_ready(const Part *test, const Value *frame) {
  size_t open = 0;
  for (size_t i = 0; i < test->count; i++)
    open += !is_bound(frame[test->slots[i]]);
  return open == 0 || (open == 1 && test->kind != PART_AT_MOST && !test->negated);
}

static void weight_value(mpz_ptr result, Weight weight) {
  mpz_set_si(result, weight.subtracted ? -1 : 1);
  if (weight.factor != NULL)
    mpz_mul(result, result, weight.factor);
}

/* Leaves in evaluator->sum the weighted sum of the bound slots. */
static void sum_bound(Evaluator *evaluator, const Part *test, const Value *frame) {
  mpz_set_ui(evaluator->sum, 0);
  for (size_t i = 0; i < test->count; i++) {
    Value value = frame[test->slots[i]];
    if (!is_bound(value))
      continue;
    weight_value(evaluator->factor, test->weights[i]);
    mpz_addmul(evaluator->sum, evaluator->factor, facts_of(&evaluator->universe, value)->number);
  }
}

static Value sum_value(Evaluator *evaluator) {
  return universe_number(&evaluator->universe, evaluator->context->store->integers, evaluator->sum);
}

bool test_run(Evaluator *evaluator, const Part *test, Value *frame) {
  const uint32_t *open = test_open_slot(test, frame);
  if (test->kind == PART_EQUAL) {
    if (open != NULL)
      frame[*open] = frame[test->slots[open == test->slots]];
    return (frame[test->slots[0]] == frame[test->slots[1]]) != test->negated;
  }
  sum_bound(evaluator, test, frame);
  if (open == NULL) {
    int sign = mpz_sgn(evaluator->sum);
    return (test->kind == PART_ZERO ? sign == 0 : sign <= 0) != test->negated;
  }
  weight_value(evaluator->factor, test->weights[open - test->slots]);
  if (!mpz_divisible_p(evaluator->sum, evaluator->factor))
    return false;
  mpz_divexact(evaluator->sum, evaluator->sum, evaluator->factor);
  mpz_neg(evaluator->sum, evaluator->sum);
  frame[*open] = sum_value(evaluator);
  return true;
}

/* One call can outlast the deadline. Only the clock is shared with the solver's arithmetic. */
static isl_ctx *watch(const Evaluator *evaluator, isl_ctx *isl) {
  Arith *arith = evaluator->context->arith;
  return arith == NULL ? NULL : library_watch(arith_library(arith), isl);
}

/* isl passes errors on as NULL, so they need checking only where a result is read. */
static isl_ctx *begin_use(Evaluator *evaluator) {
  if (evaluator->integers == NULL) {
    evaluator->integers = ARENA_NEW(&evaluator->arena, Integers, 1);
    evaluator->integers->isl = isl_ctx_alloc();
    isl_options_set_on_error(evaluator->integers->isl, ISL_ON_ERROR_CONTINUE);
    isl_ctx_set_max_operations(evaluator->integers->isl, MOST_OPERATIONS);
    evaluator->integers->watched_before = watch(evaluator, evaluator->integers->isl);
  }
  isl_ctx_reset_operations(evaluator->integers->isl);
  evaluator_spend(evaluator, STEPS_PER_USE);
  return evaluator->integers->isl;
}

void integers_free(Evaluator *evaluator) {
  Integers *integers = evaluator->integers;
  if (integers == NULL)
    return;
  for (size_t i = 0; i < integers->kept.count; i++)
    isl_set_free(integers->kept.items[i]);
  budget_refund(evaluator->context->budget, integers->kept.count * BYTES_PER_SET);
  watch(evaluator, integers->watched_before);
  isl_ctx_free(integers->isl);
}

static isl_set *keep(Evaluator *evaluator, isl_set *set) {
  evaluator->failed |= set == NULL;
  budget_charge(evaluator->context->budget, BYTES_PER_SET);
  VEC_PUSH(&evaluator->arena, &evaluator->integers->kept, set);
  return set;
}

static bool holds(Evaluator *evaluator, isl_bool answer) {
  evaluator->failed |= answer == isl_bool_error;
  return answer != isl_bool_false;
}

/* isl_val_int_from_gmp only reads its argument. */
static isl_val *to_isl(isl_ctx *isl, mpz_srcptr number) {
  return isl_val_int_from_gmp(isl, (mpz_ptr)number);
}

/* Takes the isl value. UNBOUND if it is no integer. */
static Value from_isl(Evaluator *evaluator, isl_val *number) {
  bool found =
      isl_val_is_int(number) == isl_bool_true && isl_val_get_num_gmp(number, evaluator->sum) == 0;
  isl_val_free(number);
  return found ? sum_value(evaluator) : UNBOUND;
}

/* A rule's open integer slots, as the dimensions of a space. Bound ones enter as constants. */
typedef struct {
  Evaluator *evaluator;
  isl_ctx *isl;
  const Rule *rule;
  const Value *frame;
} Setting;

static isl_space *rule_space(const Setting *setting) {
  return isl_space_set_alloc(setting->isl, 0, setting->rule->dimensions);
}

static isl_aff *slot_expression(const Setting *setting, uint32_t slot) {
  isl_local_space *space = isl_local_space_from_space(rule_space(setting));
  Value value = setting->frame[slot];
  if (!is_bound(value))
    return isl_aff_var_on_domain(space, isl_dim_set, setting->rule->slots.items[slot].dimension);
  mpz_srcptr number = facts_of(&setting->evaluator->universe, value)->number;
  return isl_aff_val_on_domain(space, to_isl(setting->isl, number));
}

static isl_set *comparison_set(const Setting *setting, const Part *test) {
  isl_aff *zero = isl_aff_zero_on_domain(isl_local_space_from_space(rule_space(setting)));
  isl_aff *sum = isl_aff_copy(zero);
  for (size_t i = 0; i < test->count; i++) {
    weight_value(setting->evaluator->factor, test->weights[i]);
    isl_val *factor = to_isl(setting->isl, setting->evaluator->factor);
    sum = isl_aff_add(sum, isl_aff_scale_val(slot_expression(setting, test->slots[i]), factor));
  }
  if (test->kind == PART_AT_MOST)
    return test->negated ? isl_aff_gt_set(sum, zero) : isl_aff_le_set(sum, zero);
  return test->negated ? isl_aff_ne_set(sum, zero) : isl_aff_eq_set(sum, zero);
}

static isl_set *callee_set(const Setting *setting, const Part *call, isl_set *constraint) {
  isl_multi_aff *arguments = isl_multi_aff_zero(
      isl_space_map_from_domain_and_range(rule_space(setting), isl_set_get_space(constraint)));
  int position = 0;
  for (size_t i = 0; i < call->count; i++)
    if (setting->rule->slots.items[call->slots[i]].sort->is_integer)
      arguments =
          isl_multi_aff_set_aff(arguments, position++, slot_expression(setting, call->slots[i]));
  return isl_set_preimage_multi_aff(isl_set_copy(constraint), arguments);
}

static isl_set *solutions(Evaluator *evaluator, const Rule *rule, const Deferred *deferred,
                          const Value *frame) {
  const Setting setting = {evaluator, begin_use(evaluator), rule, frame};
  isl_set *set = isl_set_universe(rule_space(&setting));
  for (; deferred != NULL; deferred = deferred->next) {
    uint64_t work = (uint64_t)isl_set_n_basic_set(set) * rule->dimensions;
    if (set == NULL || !evaluator_spend(evaluator, work * STEPS_PER_USE / 16))
      return isl_set_free(set);
    set = isl_set_intersect(set, deferred->constraint == NULL
                                     ? comparison_set(&setting, deferred->part)
                                     : callee_set(&setting, deferred->part, deferred->constraint));
  }
  return set;
}

static unsigned integer_parameters(const Relation *relation) {
  unsigned count = 0;
  for (size_t i = 0; i < relation->parameters.count; i++)
    count += relation->parameters.items[i]->sort->is_integer;
  return count;
}

bool integers_project(Evaluator *evaluator, const Rule *rule, const Deferred *deferred,
                      const Value *frame, Question question, Value *values, Constraint **result) {
  isl_set *set = solutions(evaluator, rule, deferred, frame);
  if (holds(evaluator, isl_set_is_empty(set))) {
    isl_set_free(set);
    return false;
  }
  unsigned kept = integer_parameters(question.relation);
  set = isl_set_project_out(set, isl_dim_set, kept, rule->dimensions - kept);
  bool open = false;
  for (size_t i = 0; i < question.relation->parameters.count; i++) {
    const Slot *slot = &rule->slots.items[i];
    if (!slot->sort->is_integer || is_bound(values[i]))
      continue;
    if (values[i] == UNBOUND)
      values[i] =
          from_isl(evaluator, isl_set_plain_get_val_if_fixed(set, isl_dim_set, slot->dimension));
    if (values[i] == UNBOUND)
      open = true;
    else
      set = isl_set_eliminate(set, isl_dim_set, slot->dimension, 1);
  }
  if (open && !holds(evaluator, isl_set_plain_is_universe(set)))
    *result = keep(evaluator, isl_set_coalesce(isl_set_copy(set)));
  evaluator->failed |= set == NULL;
  isl_set_free(set);
  return true;
}

bool integers_choose(Evaluator *evaluator, const Rule *rule, const Deferred *deferred,
                     Value *frame) {
  isl_point *point = isl_set_sample_point(solutions(evaluator, rule, deferred, frame));
  bool found = !holds(evaluator, isl_point_is_void(point));
  for (size_t i = 0; found && i < rule->slots.count; i++) {
    const Slot *slot = &rule->slots.items[i];
    if (!slot->sort->is_integer || is_bound(frame[i]))
      continue;
    frame[i] =
        from_isl(evaluator, isl_point_get_coordinate_val(point, isl_dim_set, (int)slot->dimension));
    evaluator->failed |= frame[i] == UNBOUND;
  }
  isl_point_free(point);
  return found;
}

bool integers_widen(Evaluator *evaluator, Row *row, Constraint *more) {
  begin_use(evaluator);
  if (holds(evaluator, isl_set_is_subset(more, row->constraint)))
    return false;
  isl_set *both = isl_set_union(isl_set_copy(row->constraint), isl_set_copy(more));
  evaluator_spend(evaluator,
                  both == NULL ? 0 : STEPS_PER_USE * (uint64_t)isl_set_n_basic_set(both));
  row->constraint = keep(evaluator, isl_set_coalesce(both));
  return true;
}

/* The integer arguments that a row speaks of. */
static isl_set *row_set(Evaluator *evaluator, const Relation *relation, const Row *row) {
  isl_ctx *isl = begin_use(evaluator);
  isl_set *set = row->constraint != NULL
                     ? isl_set_copy(row->constraint)
                     : isl_set_universe(isl_space_set_alloc(isl, 0, integer_parameters(relation)));
  unsigned dimension = 0;
  for (size_t i = 0; i < relation->parameters.count; i++) {
    if (!relation->parameters.items[i]->sort->is_integer)
      continue;
    if (is_bound(row->values[i]))
      set = isl_set_fix_val(set, isl_dim_set, dimension,
                            to_isl(isl, facts_of(&evaluator->universe, row->values[i])->number));
    dimension++;
  }
  return set;
}

/* Takes the set. */
static void add_region(Evaluator *evaluator, RowVec *regions, Row region, isl_set *set) {
  if (family_is_none(region.family) || holds(evaluator, isl_set_is_empty(set))) {
    isl_set_free(set);
    return;
  }
  region.constraint = keep(evaluator, set);
  for (size_t i = 0; i < regions->count; i++)
    if (family_same(regions->items[i]->family, region.family)) {
      integers_widen(evaluator, regions->items[i], set);
      return;
    }
  Arena *arena = evaluator->world->arena;
  VEC_PUSH(arena, regions, arena_copy(arena, &region, 1, sizeof region));
}

void integers_subtract(Evaluator *evaluator, Question question, const Row *row, RowVec *regions) {
  isl_set *applies = row_set(evaluator, question.relation, row);
  RowVec split = {0};
  for (size_t i = 0; i < regions->count; i++) {
    Row region = *regions->items[i];
    isl_set *set = row_set(evaluator, question.relation, &region);
    add_region(evaluator, &split, region,
               isl_set_subtract(isl_set_copy(set), isl_set_copy(applies)));
    region.family = family_minus(&evaluator->families, region.family, row->family);
    add_region(evaluator, &split, region, isl_set_intersect(set, isl_set_copy(applies)));
  }
  isl_set_free(applies);
  *regions = split;
}
