#include "solver/formula/substitute.h"
#include "solver/normal/normal.h"

#include <stdlib.h>

/* A body is renamed to numbered variables, in the order of a walk that ignores names; interning
 * then finds the equal ones. Any order gives an equivalent call: a poor one only shares less. */

enum { TALLEST_BODY = 7, LARGEST_BODY = 1 << 16 };

/* A formula whose operands are in an order that does not depend on names. */
typedef struct Sorted {
  Formula formula;
  uint64_t hash;
  size_t place; /* among the operands as given */
  struct Sorted *operands;
} Sorted;

/* A variable's colour sums up the places where it occurs. */
typedef struct {
  uint64_t colour;
  Term numbered;
  bool bound; /* here, inside its binder; any other is a parameter */
} Slot;

typedef struct {
  Sharer *sharer;
  Arena *arena;
  Table slots;
  TermVec arguments;
  TermVec parameters;
  uint32_t next_number;
} Renaming;

Sharer sharer_make(Store *store) {
  return (Sharer){.store = store};
}

static Slot *slot_of(Renaming *renaming, Term variable) {
  Slot *slot = table_find(&renaming->slots, &variable, sizeof variable);
  return slot != NULL ? slot
                      : table_add(&renaming->slots, renaming->arena, &variable, sizeof variable,
                                  sizeof *slot);
}

static uint64_t head_hash(Formula formula) {
  uint32_t symbol = formula->cell ? formula->cell->id : 0;
  return hash_mix(formula->kind + 1U, formula->predicate ? formula->predicate->id : symbol);
}

static void paint(Renaming *renaming, Formula formula, TermList variables) {
  for (size_t i = 0; formula->kind != FORMULA_EXISTS && i < formula->terms.count; i++)
    if (term_set_contains(variables, formula->terms.items[i]))
      slot_of(renaming, formula->terms.items[i])->colour +=
          hash_mix(head_hash(formula), formula->kind == FORMULA_EQUAL ? 0 : i);
  for (size_t i = 0; i < formula->operands.count; i++)
    paint(renaming, formula->operands.items[i], variables);
}

static uint64_t term_hash(Renaming *renaming, Term term) {
  return term->kind == TERM_VARIABLE ? slot_of(renaming, term)->colour : term->kind;
}

static int compare_sorted(const void *left, const void *right) {
  const Sorted *first = left;
  const Sorted *second = right;
  if (first->hash != second->hash)
    return first->hash < second->hash ? -1 : 1;
  return first->place < second->place ? -1 : 1;
}

static Sorted sort_formula(Renaming *renaming, Formula formula) {
  Sorted sorted = {.formula = formula, .hash = head_hash(formula)};
  uint64_t sum = 0;
  for (size_t i = 0; i < formula->terms.count; i++)
    if (formula->kind == FORMULA_EXISTS)
      slot_of(renaming, formula->terms.items[i])->colour = 1;
    else
      sum += hash_mix(formula->kind == FORMULA_EQUAL ? 1 : i + 1,
                      term_hash(renaming, formula->terms.items[i]));
  if (formula->kind == FORMULA_EXISTS)
    paint(renaming, formula->operands.items[0], formula->terms);
  sorted.operands = ARENA_NEW(renaming->arena, Sorted, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++) {
    sorted.operands[i] = sort_formula(renaming, formula->operands.items[i]);
    sorted.operands[i].place = i;
    sum += sorted.operands[i].hash;
  }
  if (formula->kind != FORMULA_WAND && formula->operands.count > 1)
    qsort(sorted.operands, formula->operands.count, sizeof(Sorted), compare_sorted);
  sorted.hash = hash_mix(sorted.hash, sum);
  return sorted;
}

static Term next_numbered(Renaming *renaming, Term like) {
  Sharer *sharer = renaming->sharer;
  const uint32_t key[] = {like->sort->id, renaming->next_number++};
  Term *variable = table_find(&sharer->numbered, key, sizeof key);
  if (variable == NULL) {
    variable = table_add(&sharer->numbered, sharer->store->arena, key, sizeof key, sizeof(Term));
    *variable = term_variable(sharer->store, like->sort, "v");
  }
  return *variable;
}

static Term rename_variable(Renaming *renaming, Term variable) {
  Slot *slot = slot_of(renaming, variable);
  if (slot->numbered == NULL) {
    slot->numbered = next_numbered(renaming, variable);
    if (!slot->bound) {
      VEC_PUSH(renaming->arena, &renaming->arguments, variable);
      VEC_PUSH(renaming->arena, &renaming->parameters, slot->numbered);
    }
  }
  return slot->numbered;
}

static Term rename_term(Renaming *renaming, Term term) {
  if (term->kind == TERM_VARIABLE)
    return rename_variable(renaming, term);
  TermVec variables = {0};
  term_collect_variables(renaming->arena, term, &variables);
  Term *numbered = ARENA_NEW(renaming->arena, Term, variables.count);
  for (size_t i = 0; i < variables.count; i++)
    numbered[i] = rename_variable(renaming, variables.items[i]);
  return term_substitute(renaming->sharer->store, term, term_list(&variables), numbered);
}

static Formula rename_formula(Renaming *renaming, const Sorted *sorted);

static Formula rename_binder(Renaming *renaming, const Sorted *sorted) {
  TermList bound = sorted->formula->terms;
  Slot *outer = ARENA_NEW(renaming->arena, Slot, bound.count);
  for (size_t i = 0; i < bound.count; i++) {
    outer[i] = *slot_of(renaming, bound.items[i]);
    *slot_of(renaming, bound.items[i]) = (Slot){.bound = true};
  }
  Formula body = rename_formula(renaming, &sorted->operands[0]);
  Term *numbered = ARENA_NEW(renaming->arena, Term, bound.count);
  for (size_t i = 0; i < bound.count; i++) {
    numbered[i] = rename_variable(renaming, bound.items[i]);
    *slot_of(renaming, bound.items[i]) = outer[i];
  }
  return formula_exists(renaming->sharer->store, (TermList){numbered, bound.count}, body);
}

static Formula rename_formula(Renaming *renaming, const Sorted *sorted) {
  Formula formula = sorted->formula;
  if (formula->kind == FORMULA_EXISTS)
    return rename_binder(renaming, sorted);
  Term *terms = ARENA_NEW(renaming->arena, Term, formula->terms.count);
  bool backwards =
      formula->kind == FORMULA_EQUAL &&
      term_hash(renaming, formula->terms.items[0]) > term_hash(renaming, formula->terms.items[1]);
  for (size_t i = 0; i < formula->terms.count; i++)
    terms[i] = rename_term(renaming, formula->terms.items[backwards ? 1 - i : i]);
  Formula *operands = ARENA_NEW(renaming->arena, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++)
    operands[i] = rename_formula(renaming, &sorted->operands[i]);
  return formula_rebuild(renaming->sharer->store, formula, terms, operands);
}

/* Equal bodies number their parameters alike, so the arguments line up with the first one's. */
static Formula abbreviate(Sharer *sharer, Formula formula) {
  Store *store = sharer->store;
  Arena arena = arena_make(store->arena->budget);
  Renaming renaming = {.sharer = sharer, .arena = &arena};
  paint(&renaming, formula, formula->free);
  Sorted sorted = sort_formula(&renaming, formula);
  Formula body = rename_formula(&renaming, &sorted);
  TermVec key = {0};
  VEC_PUSH(&arena, &key, (const void *)body);
  for (size_t i = 0; i < renaming.parameters.count; i++)
    VEC_PUSH(&arena, &key, renaming.parameters.items[i]);
  size_t key_size = key.count * sizeof(Term);
  Predicate *known = table_find(&sharer->predicates, key.items, key_size);
  if (known == NULL) {
    PredicateNode *predicate = predicate_new(store, "part", term_list(&renaming.parameters));
    predicate->body = body;
    predicate->component = predicate->id;
    predicate->reaches_recursion = (body->features & HAS_CALL) != 0; /* it may */
    known = table_add(&sharer->predicates, store->arena, key.items, key_size, sizeof(Predicate));
    *known = predicate;
    table_put(&sharer->shared, store->arena, predicate, body);
  }
  Formula call = formula_call(store, *known, renaming.arguments.items);
  arena_free(&arena);
  return call;
}

Formula share(Sharer *sharer, Formula formula) {
  Store *store = sharer->store;
  if (formula->operands.count == 0 || formula_is_pure(formula))
    return formula;
  Formula result = table_get(&sharer->shared, formula);
  if (result != NULL)
    return result;
  if (!arena_spend(sharer->store->arena, 10))
    return formula;
  ArenaMark mark = arena_mark(&store->scratch);
  Formula *operands = ARENA_NEW(&store->scratch, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++)
    operands[i] = share(sharer, formula->operands.items[i]);
  result = formula_rebuild(store, formula, formula->terms.items, operands);
  arena_release(&store->scratch, mark);
  /* Renaming walks a body as a tree, so one that is a large tree stays where it is. */
  bool wanted = result->kind == FORMULA_OR || result->height >= TALLEST_BODY;
  if (wanted && !formula_is_pure(result) && result->height <= TALLEST_BODY + 1 &&
      result->tree_size <= LARGEST_BODY && arena_spend(sharer->store->arena, result->tree_size))
    result = abbreviate(sharer, result);
  table_put(&sharer->shared, store->arena, formula, result);
  return result;
}

Formula share_body(Sharer *sharer, Predicate predicate) {
  Formula body = table_get(&sharer->shared, predicate);
  if (body != NULL)
    return body;
  body = share(sharer, miniscope(sharer->store, predicate->body));
  bool abbreviated = body->kind == FORMULA_CALL && table_get(&sharer->shared, body->predicate);
  return abbreviated ? formula_unfold(sharer->store, body) : body;
}
