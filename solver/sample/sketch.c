#include "solver/sample/sketch.h"

#include <assert.h>

/* Beyond this many cells, integer addresses are kept apart only on request. */
enum { FEW_CELLS = 12, MOST_PARTED = 512 };

void sketch_open(Sketch *sketch, Arena *lasting, bool has_integer_nil) {
  *sketch = (Sketch){
      .passing = arena_make(lasting->budget),
      .lasting = lasting,
      .integers = {.lasting = lasting, .passing = &sketch->passing, .budget = lasting->budget}};
  if (has_integer_nil)
    sketch->integer_nil = integers_fresh(&sketch->integers);
}

void sketch_close(Sketch *sketch) {
  arena_free(&sketch->passing);
}

SketchMark sketch_mark(const Sketch *sketch) {
  return (SketchMark){arena_mark(&sketch->passing), integers_mark(&sketch->integers),
                      sketch->changes.count, sketch->cells.count};
}

void sketch_undo(Sketch *sketch, SketchMark mark) {
  while (sketch->changes.count > mark.changes) {
    const PlaceChange *change = &sketch->changes.items[--sketch->changes.count];
    *change->place = change->before;
  }
  sketch->cells.count = mark.cells;
  integers_undo(&sketch->integers, mark.integers);
  arena_release(&sketch->passing, mark.memory);
}

Value sketch_fresh(Sketch *sketch, Sort sort) {
  if (sort->is_integer)
    return (Value){.sum = integers_fresh(&sketch->integers)};
  Place *place = ARENA_NEW(&sketch->passing, Place, 1);
  place->sort = sort;
  return (Value){.place = place};
}

Place *sketch_nil(Sketch *sketch, Sort sort) {
  for (size_t i = 0; i < sketch->nils.count; i++)
    if (sketch->nils.items[i]->sort == sort)
      return sketch->nils.items[i];
  Place *nil = ARENA_NEW(sketch->lasting, Place, 1);
  *nil = (Place){.sort = sort, .taken = true, .is_nil = true};
  VEC_PUSH(sketch->lasting, &sketch->nils, nil);
  return nil;
}

const Scope *sketch_scope(Sketch *sketch, TermList variables, const Scope *outer) {
  Value *values = ARENA_NEW(&sketch->passing, Value, variables.count);
  for (size_t i = 0; i < variables.count; i++)
    values[i] = sketch_fresh(sketch, variables.items[i]->sort);
  Scope *scope = ARENA_NEW(&sketch->passing, Scope, 1);
  *scope = (Scope){variables, values, outer, true};
  return scope;
}

static Value look_up(const Scope *scope, Term variable) {
  for (;; scope = scope->outer) {
    assert(scope != NULL);
    size_t low = 0;
    size_t high = scope->variables.count;
    while (scope->sorted && high - low > 4) {
      size_t middle = low + (high - low) / 2;
      *(scope->variables.items[middle]->id > variable->id ? &high : &low) = middle;
    }
    for (; low < high; low++)
      if (scope->variables.items[low] == variable)
        return scope->values[low];
  }
}

Value sketch_value(Sketch *sketch, const Scope *scope, Term term) {
  if (term->kind == TERM_VARIABLE)
    return look_up(scope, term);
  if (term->kind == TERM_NIL)
    return term->sort->is_integer ? (Value){.sum = sketch->integer_nil}
                                  : (Value){.place = sketch_nil(sketch, term->sort)};
  if (term->kind == TERM_LOCATION)
    return sketch_fresh(sketch, term->sort);
  Sum *operands = ARENA_NEW(&sketch->passing, Sum, term->monomial_count);
  for (size_t i = 0; i < term->monomial_count; i++)
    operands[i] = sketch_value(sketch, scope, term->monomials[i].unknown).sum;
  return (Value){.sum = integers_term(&sketch->integers, term, operands)};
}

const Value *sketch_values(Sketch *sketch, const Scope *scope, TermList terms) {
  Value *values = ARENA_NEW(&sketch->passing, Value, terms.count);
  for (size_t i = 0; i < terms.count; i++)
    values[i] = sketch_value(sketch, scope, terms.items[i]);
  return values;
}

Place *place_root(Place *place) {
  while (place->parent != NULL)
    place = place->parent;
  return place;
}

static Place *change(Sketch *sketch, Place *place) {
  VEC_PUSH(sketch->lasting, &sketch->changes, (PlaceChange){place, *place});
  return place;
}

static void note_apart(Sketch *sketch, Place *root, Place *other) {
  PlaceList *link = ARENA_NEW(&sketch->passing, PlaceList, 1);
  *link = (PlaceList){other, root->apart};
  root->apart = link;
  root->weight++;
}

bool sketch_merge(Sketch *sketch, Place *first, Place *second) {
  first = place_root(first);
  second = place_root(second);
  if (first == second || (first->taken && second->taken))
    return first == second;
  Place *light = first->weight < second->weight ? first : second;
  Place *heavy = change(sketch, light == first ? second : first);
  for (const PlaceList *link = light->apart; link != NULL; link = link->next) {
    if (place_root(link->place) == heavy)
      return false;
    note_apart(sketch, heavy, link->place);
  }
  heavy->weight += light->weight + 1;
  heavy->taken |= light->taken;
  heavy->is_nil |= light->is_nil;
  change(sketch, light)->parent = heavy;
  return true;
}

static bool separate(Sketch *sketch, Place *first, Place *second) {
  first = place_root(first);
  second = place_root(second);
  if (first != second && !(first->taken && second->taken)) {
    note_apart(sketch, change(sketch, first), second);
    note_apart(sketch, change(sketch, second), first);
  }
  return first != second;
}

bool sketch_compare(Sketch *sketch, const Scope *scope, Formula atom, bool positive) {
  Value left = sketch_value(sketch, scope, atom->terms.items[0]);
  Value right = sketch_value(sketch, scope, atom->terms.items[1]);
  Integers *integers = &sketch->integers;
  if (left.place != NULL)
    return (positive ? sketch_merge : separate)(sketch, left.place, right.place);
  if (atom->kind == FORMULA_EQUAL)
    return integers_require(integers, left.sum, right.sum, 0,
                            positive ? RELATION_ZERO : RELATION_NONZERO);
  return positive ? integers_require(integers, right.sum, left.sum, 0, RELATION_NONNEGATIVE)
                  : integers_require(integers, left.sum, right.sum, -1, RELATION_NONNEGATIVE);
}

static bool avoid_cells(Sketch *sketch, Sum address, size_t count) {
  bool vacant = budget_spend(sketch->integers.budget, count);
  for (size_t i = 0; vacant && i < count; i++) {
    Value other = sketch->cells.items[i].values[0];
    vacant = other.place != NULL ||
             integers_require(&sketch->integers, address, other.sum, 0, RELATION_NONZERO);
  }
  return vacant;
}

static bool claim_integer(Sketch *sketch, Sum address) {
  return integers_require(&sketch->integers, address, sketch->integer_nil, 0, RELATION_NONZERO) &&
         (sketch->cells.count >= FEW_CELLS || avoid_cells(sketch, address, sketch->cells.count));
}

bool sketch_part_addresses(Sketch *sketch) {
  bool apart = sketch->cells.count <= MOST_PARTED;
  for (size_t i = FEW_CELLS; apart && i < sketch->cells.count; i++) {
    Value address = sketch->cells.items[i].values[0];
    apart = address.place != NULL || avoid_cells(sketch, address.sum, i);
  }
  return apart;
}

bool sketch_allocate(Sketch *sketch, CellKind kind, const Value *values) {
  if (values[0].place == NULL ? !claim_integer(sketch, values[0].sum)
                              : place_root(values[0].place)->taken)
    return false;
  if (values[0].place != NULL)
    change(sketch, place_root(values[0].place))->taken = true;
  VEC_PUSH(sketch->lasting, &sketch->cells, (SketchCell){kind, values});
  return true;
}
