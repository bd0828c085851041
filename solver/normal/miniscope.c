#include "solver/formula/substitute.h"
#include "solver/normal/normal.h"

typedef struct {
  Store *store;
  Arena arena;
  Table done; /* by the formula and the variables pushed into it */
} Scoper;

static Formula push(Scoper *scoper, TermList variables, Formula formula);

static TermList free_among(Scoper *scoper, TermList variables, Formula formula) {
  TermList shorter = variables.count < formula->free.count ? variables : formula->free;
  TermList longer = variables.count < formula->free.count ? formula->free : variables;
  Term *kept = ARENA_NEW(&scoper->arena, Term, shorter.count);
  size_t count = 0;
  for (size_t i = 0; i < shorter.count; i++)
    if (term_set_contains(longer, shorter.items[i]))
      kept[count++] = shorter.items[i];
  return (TermList){kept, count};
}

/* A term that the formula forces the variable to equal: `&` and `*` both imply their pure parts. */
static Term forced_value(Store *store, Formula formula, Term variable, unsigned levels) {
  if (!formula_has_free(formula, variable))
    return NULL;
  if (formula->kind == FORMULA_EQUAL)
    return formula_solve(store, formula, variable);
  if (levels == 0 || (formula->kind != FORMULA_AND && formula->kind != FORMULA_STAR))
    return NULL;
  for (size_t i = 0; i < formula->operands.count; i++) {
    Term value = forced_value(store, formula->operands.items[i], variable, levels - 1);
    if (value != NULL)
      return value;
  }
  return NULL;
}

/* The one-point rule: `exists v. φ` is φ[t/v] when φ implies v = t. */
static Formula bind(Scoper *scoper, TermList variables, Formula body) {
  /* Each variable costs a pass over the body, so a wide body gets few. */
  enum { LEVELS = 3, MOST_VARIABLES = 256, MOST_WORK = 1 << 18 };
  size_t width = 1 + body->operands.count + body->free.count;
  for (size_t i = 0; i < variables.count && i < MOST_VARIABLES && i * width < MOST_WORK &&
                     arena_spend(&scoper->arena, width / 16);
       i++) {
    Term value = forced_value(scoper->store, body, variables.items[i], LEVELS);
    if (value != NULL)
      body = formula_substitute(scoper->store, body, (TermList){&variables.items[i], 1}, &value);
  }
  return formula_exists(scoper->store, variables, body);
}

/* `exists` enters every operand of `\/`, and the one operand of `&` or `*` that uses it. */
static Formula push_into_operands(Scoper *scoper, TermList variables, Formula formula) {
  FormulaList operands = formula->operands;
  TermVec uses = {0};
  TermVec staying = {0};
  Table seen = {0};
  TermList *own = ARENA_NEW(&scoper->arena, TermList, operands.count);
  for (size_t i = 0; i < operands.count; i++) {
    own[i] = free_among(scoper, variables, operands.items[i]);
    for (size_t j = 0; formula->kind != FORMULA_OR && j < own[i].count; j++) {
      if (table_get(&seen, own[i].items[j]) != NULL)
        VEC_PUSH(&scoper->arena, &staying, own[i].items[j]);
      table_put(&seen, &scoper->arena, own[i].items[j], formula);
    }
  }
  term_set_normalise(&staying);
  Formula *parts = ARENA_NEW(&scoper->arena, Formula, operands.count);
  for (size_t i = 0; i < operands.count; i++) {
    uses.count = 0;
    for (size_t j = 0; j < own[i].count; j++)
      if (!term_set_contains(term_list(&staying), own[i].items[j]))
        VEC_PUSH(&scoper->arena, &uses, own[i].items[j]);
    parts[i] = push(scoper, term_list(&uses), operands.items[i]);
  }
  return bind(scoper, term_list(&staying), formula_rebuild(scoper->store, formula, NULL, parts));
}

static bool fixes_its_heap(Formula formula) {
  FormulaList parts = formula_parts(&formula, FORMULA_STAR);
  for (size_t i = 0; i < parts.count; i++)
    if (parts.items[i]->kind != FORMULA_POINTS_TO)
      return false;
  return true;
}

/* With at most one extension to consider, the witness may be chosen after it as well as before. */
static Formula push_into_wand(Scoper *scoper, TermList variables, Formula wand) {
  Formula extension = wand->operands.items[0];
  TermVec entering = {0};
  TermVec staying = {0};
  bool fixed = fixes_its_heap(extension);
  for (size_t i = 0; i < variables.count; i++) {
    bool enters = fixed && !formula_has_free(extension, variables.items[i]);
    VEC_PUSH(&scoper->arena, enters ? &entering : &staying, variables.items[i]);
  }
  extension = push(scoper, (TermList){0}, extension);
  Formula result = push(scoper, term_list(&entering), wand->operands.items[1]);
  return formula_exists(scoper->store, term_list(&staying),
                        formula_wand(scoper->store, extension, result));
}

static Formula push_into_negation(Scoper *scoper, TermList variables, Formula operand) {
  Store *store = scoper->store;
  if (variables.count == 0 || (operand->kind != FORMULA_AND && operand->kind != FORMULA_OR))
    return formula_exists(store, variables,
                          formula_not(store, push(scoper, (TermList){0}, operand)));
  return push(scoper, variables, formula_de_morgan(store, operand));
}

static Formula push_once(Scoper *scoper, TermList variables, Formula formula) {
  switch (formula->kind) {
  case FORMULA_EXISTS: {
    TermVec all = {0};
    for (size_t i = 0; i < variables.count + formula->terms.count; i++)
      VEC_PUSH(&scoper->arena, &all,
               i < variables.count ? variables.items[i]
                                   : formula->terms.items[i - variables.count]);
    term_set_normalise(&all);
    return push(scoper, term_list(&all), formula->operands.items[0]);
  }
  case FORMULA_AND:
  case FORMULA_OR:
  case FORMULA_STAR:
    return push_into_operands(scoper, variables, formula);
  case FORMULA_WAND:
    return push_into_wand(scoper, variables, formula);
  case FORMULA_NOT:
    return push_into_negation(scoper, variables, formula->operands.items[0]);
  default:
    return bind(scoper, variables, formula);
  }
}

/* An equivalent of `exists variables. formula`. The variables are a set, each free in it. */
static Formula push(Scoper *scoper, TermList variables, Formula formula) {
  if (variables.count == 0 && (formula->features & HAS_QUANTIFIER) == 0)
    return formula;
  if (!arena_spend(&scoper->arena, 8 + variables.count))
    return formula_exists(scoper->store, variables, formula);
  uint32_t *key = ARENA_NEW(&scoper->arena, uint32_t, variables.count + 1);
  for (size_t i = 0; i < variables.count; i++)
    key[i] = variables.items[i]->id;
  key[variables.count] = formula->id;
  size_t key_size = (variables.count + 1) * sizeof *key;
  const Formula *known = table_find(&scoper->done, key, key_size);
  if (known != NULL)
    return *known;
  Formula result = push_once(scoper, variables, formula);
  *(Formula *)table_add(&scoper->done, &scoper->arena, key, key_size, sizeof result) = result;
  return result;
}

Formula miniscope(Store *store, Formula formula) {
  Scoper scoper = {.store = store, .arena = arena_make(store->arena->budget)};
  Formula result = push(&scoper, (TermList){0}, formula);
  arena_free(&scoper.arena);
  return result;
}
