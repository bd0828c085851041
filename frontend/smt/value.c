#include "frontend/smt/value.h"

#include <assert.h>

Formula smt_choose(Store *store, Formula condition, Formula then, Formula otherwise) {
  if (then == otherwise)
    return then;
  return formula_or2(store, formula_and2(store, condition, then),
                     formula_and2(store, formula_not(store, condition), otherwise));
}

Formula smt_iff(Store *store, Formula left, Formula right) {
  return left == right ? formula_true() : smt_choose(store, left, right, formula_not(store, right));
}

static size_t saturate(size_t count) {
  return count > SMT_MOST_VARIANTS ? SMT_MOST_VARIANTS + 1 : count;
}

static size_t constructor_variants(const SmtConstructor *constructor) {
  const SmtType *const *fields = constructor->type->parts + constructor->first_part;
  size_t count = 1;
  for (size_t i = 0; i < constructor->field_count; i++)
    count = saturate(count * fields[i]->variant_count);
  return count;
}

void smt_type_measure(SmtType *type) {
  type->size = 1;
  for (size_t i = 0; i < type->part_count; i++)
    type->size += type->parts[i]->size;
  for (size_t i = 0; i < type->constructor_count; i++)
    type->variant_count =
        saturate(type->variant_count + constructor_variants(&type->constructors[i]));
}

SmtValue smt_value_fresh(Store *store, const SmtType *type, const char *name, TermVec *variables) {
  if (type->kind != SMT_TYPE_DATA) {
    Term variable = term_variable(store, type->sort, name);
    VEC_PUSH(store->arena, variables, variable);
    if (type->kind == SMT_TYPE_SCALAR)
      return (SmtValue){type, .term = variable};
    return (SmtValue){type, .formula = formula_equal(store, variable, type->nil)};
  }
  SmtValue *parts = ARENA_NEW(store->arena, SmtValue, type->part_count);
  for (size_t i = 0; i < type->part_count; i++) {
    const char *part_name = arena_format(store->arena, "%.200s.%.200s", name, type->part_names[i]);
    parts[i] = smt_value_fresh(store, type->parts[i], part_name, variables);
  }
  return (SmtValue){type, .parts = parts};
}

static SmtValue constant_bool(const SmtType *type, bool truth) {
  return (SmtValue){type, .formula = truth ? formula_true() : formula_false()};
}

/* Stands in a field that does not count. */
static SmtValue filler(Store *store, const SmtType *type) {
  if (type->kind == SMT_TYPE_BOOL)
    return constant_bool(type, true);
  if (type->kind == SMT_TYPE_SCALAR)
    return (SmtValue){type, .term = type->sort->is_integer ? term_small(store, 0) : type->nil};
  SmtValue *parts = ARENA_NEW(store->arena, SmtValue, type->part_count);
  for (size_t i = 0; i < type->part_count; i++)
    parts[i] = filler(store, type->parts[i]);
  return (SmtValue){type, .parts = parts};
}

SmtValue smt_value_construct(Store *store, const SmtConstructor *constructor,
                             const SmtValue *fields) {
  const SmtType *type = constructor->type;
  const size_t first = constructor->first_part;
  SmtValue *parts = ARENA_NEW(store->arena, SmtValue, type->part_count);
  for (size_t i = 0; i < type->part_count; i++) {
    if (i + 1 < type->constructor_count)
      parts[i] = constant_bool(type->parts[i], i == constructor->index);
    else if (i >= first && i < first + constructor->field_count)
      parts[i] = fields[i - first];
    else
      parts[i] = filler(store, type->parts[i]);
  }
  return (SmtValue){type, .parts = parts};
}

Formula smt_value_is(Store *store, const SmtConstructor *constructor, SmtValue value) {
  FormulaVec tags = {0};
  for (size_t i = 0; i <= constructor->index && i + 1 < value.type->constructor_count; i++) {
    Formula tag = value.parts[i].formula;
    tag = i == constructor->index ? tag : formula_not(store, tag);
    if (tag->kind == FORMULA_FALSE)
      return tag;
    if (tag->kind != FORMULA_TRUE)
      VEC_PUSH(store->arena, &tags, tag);
  }
  return tags.count == 0 ? formula_true() : formula_and(store, formula_list(&tags));
}

static Formula equal_under(Store *store, const SmtConstructor *constructor, SmtValue left,
                           SmtValue right) {
  FormulaVec facts = {0};
  VEC_PUSH(store->arena, &facts, smt_value_is(store, constructor, left));
  VEC_PUSH(store->arena, &facts, smt_value_is(store, constructor, right));
  for (size_t i = 0; i < constructor->field_count; i++) {
    size_t part = constructor->first_part + i;
    VEC_PUSH(store->arena, &facts, smt_value_equal(store, left.parts[part], right.parts[part]));
  }
  return formula_and(store, formula_list(&facts));
}

Formula smt_value_equal(Store *store, SmtValue left, SmtValue right) {
  assert(left.type == right.type);
  if (left.type->kind == SMT_TYPE_SCALAR)
    return formula_equal(store, left.term, right.term);
  if (left.type->kind == SMT_TYPE_BOOL)
    return smt_iff(store, left.formula, right.formula);
  const SmtConstructor *known = smt_known_constructor(left);
  known = known == NULL ? smt_known_constructor(right) : known;
  if (known != NULL)
    return equal_under(store, known, left, right);
  FormulaVec cases = {0};
  for (size_t i = 0; i < left.type->constructor_count; i++)
    VEC_PUSH(store->arena, &cases, equal_under(store, &left.type->constructors[i], left, right));
  return formula_or(store, formula_list(&cases));
}

void smt_value_leaves(Arena *arena, SmtValue value, SmtValueVec *leaves) {
  if (value.type->kind != SMT_TYPE_DATA)
    VEC_PUSH(arena, leaves, value);
  for (size_t i = 0; i < value.type->part_count; i++)
    smt_value_leaves(arena, value.parts[i], leaves);
}

SmtValue smt_variant(Store *store, const SmtType *type, size_t index) {
  assert(index < type->variant_count && type->variant_count <= SMT_MOST_VARIANTS);
  if (type->kind != SMT_TYPE_DATA)
    return type->kind == SMT_TYPE_BOOL ? constant_bool(type, index == 1) : filler(store, type);
  const SmtConstructor *constructor = type->constructors;
  for (; index >= constructor_variants(constructor); constructor++)
    index -= constructor_variants(constructor);
  SmtValue *fields = ARENA_NEW(store->arena, SmtValue, constructor->field_count);
  for (size_t i = 0; i < constructor->field_count; i++) {
    const SmtType *field = type->parts[constructor->first_part + i];
    fields[i] = smt_variant(store, field, index % field->variant_count);
    index /= field->variant_count;
  }
  return smt_value_construct(store, constructor, fields);
}

const SmtConstructor *smt_known_constructor(SmtValue value) {
  const size_t last = value.type->constructor_count - 1;
  size_t index = 0;
  while (index < last && value.parts[index].formula->kind == FORMULA_FALSE)
    index++;
  bool known = index == last || value.parts[index].formula->kind == FORMULA_TRUE;
  return known ? &value.type->constructors[index] : NULL;
}

Formula smt_variant_fit(Store *store, SmtValue variant, SmtValue value, TermVec *scalars) {
  if (value.type->kind == SMT_TYPE_BOOL)
    return smt_iff(store, variant.formula, value.formula);
  if (value.type->kind == SMT_TYPE_SCALAR) {
    VEC_PUSH(store->arena, scalars, value.term);
    return formula_true();
  }
  const SmtConstructor *constructor = smt_known_constructor(variant);
  Formula fits = smt_value_is(store, constructor, value);
  for (size_t i = 0; i < constructor->field_count; i++) {
    size_t part = constructor->first_part + i;
    Formula field_fits = smt_variant_fit(store, variant.parts[part], value.parts[part], scalars);
    if (field_fits->kind != FORMULA_TRUE)
      fits = formula_and2(store, fits, field_fits);
  }
  return fits;
}
