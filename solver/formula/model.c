#include "solver/formula/model.h"

#include <assert.h>

Model *model_new(Arena *arena) {
  Model *model = ARENA_NEW(arena, Model, 1);
  model->arena = arena;
  return model;
}

void model_bind(Model *model, Term variable, Term value) {
  assert(term_is_value(value) && variable->sort == value->sort);
  size_t *place = table_find(&model->places, &variable, sizeof variable);
  if (place != NULL) {
    model->bindings.items[*place].value = value;
    return;
  }
  place = table_add(&model->places, model->arena, &variable, sizeof variable, sizeof *place);
  *place = model->bindings.count;
  VEC_PUSH(model->arena, &model->bindings, (Binding){variable, value});
}

void model_add_cell(Model *model, CellKind kind, Term address, const Term *fields) {
  assert(term_is_value(address) && address->sort == kind->address);
  const Term *copy = arena_copy(model->arena, fields, kind->width, sizeof *fields);
  VEC_PUSH(model->arena, &model->cells, (Cell){kind, address, copy});
}

static Term linear_value(Store *store, const Model *model, Term term) {
  mpz_t sum;
  mpz_init_set(sum, term->constant);
  bool known = true;
  for (size_t i = 0; known && i < term->monomial_count; i++) {
    Term value = model_value(store, model, term->monomials[i].unknown);
    known = value != NULL;
    if (known)
      mpz_addmul(sum, term->monomials[i].coefficient, value->constant);
  }
  Term value = known ? term_number(store, sum) : NULL;
  mpz_clear(sum);
  return value;
}

Term model_value(Store *store, const Model *model, Term term) {
  if (term_is_value(term))
    return term;
  if (term->kind == TERM_LINEAR)
    return linear_value(store, model, term);
  const size_t *place = table_find(&model->places, &term, sizeof term);
  return place == NULL ? NULL : model->bindings.items[*place].value;
}

uint32_t model_extent(const Model *model, Sort sort) {
  for (size_t i = 0; i < model->extents.count; i++)
    if (model->extents.items[i].sort == sort)
      return model->extents.items[i].size;
  return 0;
}

static Term copy_value(Store *store, Term value) {
  return value->kind == TERM_LINEAR ? term_number(store, value->constant)
                                    : term_location(store, value->sort, value->location);
}

Model *model_copy(Store *store, const Model *model) {
  Model *copy = model_new(store->arena);
  const uint32_t first_unknown_id = store->next_id;
  for (size_t i = 0; i < model->bindings.count; i++) {
    Binding binding = model->bindings.items[i];
    if (binding.variable->kind == TERM_NIL)
      model_bind(copy, term_nil(store, store->integers), copy_value(store, binding.value));
    else if (binding.variable->id < first_unknown_id)
      model_bind(copy, binding.variable, copy_value(store, binding.value));
  }
  for (size_t i = 0; i < model->cells.count; i++) {
    Cell cell = model->cells.items[i];
    Term *fields = ARENA_NEW(copy->arena, Term, cell.kind->width);
    for (size_t j = 0; j < cell.kind->width; j++)
      fields[j] = copy_value(store, cell.fields[j]);
    VEC_PUSH(copy->arena, &copy->cells, (Cell){cell.kind, copy_value(store, cell.address), fields});
  }
  for (size_t i = 0; i < model->extents.count; i++)
    VEC_PUSH(copy->arena, &copy->extents, model->extents.items[i]);
  return copy;
}
