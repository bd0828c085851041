#include "solver/cegqi/ground/closure.h"

#include "solver/formula/substitute.h"

#include <assert.h>

enum { SHORT_KEY = 32, ARGUMENTS_PER_STEP = 16 };

/* The place of the variable in the set, from `low` on, or where it would go. */
static size_t position_in(TermList set, size_t low, Term variable) {
  if (low < set.count && set.items[low] == variable)
    return low;
  for (size_t high = set.count; low < high;) {
    size_t middle = low + (high - low) / 2;
    if (set.items[middle]->id < variable->id)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static Symbol *argument_for(Closure closure, Term variable) {
  TermList variables = closure_variables(closure);
  size_t position = position_in(variables, 0, variable);
  assert(position < variables.count && variables.items[position] == variable);
  return closure.arguments[position];
}

Closure closure_copy(Arena *arena, Closure closure) {
  closure.arguments =
      arena_copy(arena, closure.arguments, closure_variables(closure).count, sizeof(Symbol *));
  return closure;
}

Closure closure_narrow(Arena *arena, Closure closure, Shape *part) {
  TermList outer = closure_variables(closure);
  TermList inner = part->formula->free;
  Symbol **arguments = ARENA_NEW(arena, Symbol *, inner.count);
  size_t position = 0;
  for (size_t i = 0; i < inner.count; i++) {
    position = position_in(outer, position, inner.items[i]);
    if (position < outer.count && outer.items[position] == inner.items[i])
      arguments[i] = closure.arguments[position++];
  }
  budget_spend(arena->budget, inner.count / ARGUMENTS_PER_STEP);
  return (Closure){part, arguments};
}

Closure closure_operand(Theory *theory, Arena *arena, Closure closure, size_t index) {
  Shape *part = closure.shape->operands[index];
  Formula formula = closure.shape->formula;
  if (formula->kind != FORMULA_CALL)
    return closure_narrow(arena, closure, part);
  TermList inner = part->formula->free;
  Symbol **arguments = ARENA_NEW(arena, Symbol *, inner.count);
  for (size_t i = 0; i < formula->terms.count; i++) {
    Term parameter = formula->predicate->parameters.items[i];
    size_t position = position_in(inner, 0, parameter);
    if (position < inner.count && inner.items[position] == parameter)
      arguments[position] = closure_symbol(theory, closure, formula->terms.items[i]);
  }
  budget_spend(arena->budget, formula->terms.count / 4);
  return (Closure){part, arguments};
}

void closure_skolemise(Theory *theory, Closure closure) {
  TermList variables = closure_variables(closure);
  for (size_t i = 0; i < variables.count; i++)
    if (closure.arguments[i] == NULL)
      closure.arguments[i] =
          theory_constant(theory, variables.items[i]->sort, variables.items[i]->name);
}

Term closure_integer(Store *store, Closure closure, Term term) {
  if (term->kind == TERM_VARIABLE) {
    const Symbol *symbol = argument_for(closure, term);
    return symbol == NULL ? NULL : symbol->term;
  }
  if (term->monomial_count == 0)
    return term;
  ArenaMark mark = arena_mark(&store->scratch);
  Monomial *parts =
      arena_copy(&store->scratch, term->monomials, term->monomial_count, sizeof *parts);
  bool bound = true;
  for (size_t i = 0; bound && i < term->monomial_count; i++) {
    parts[i].unknown = closure_integer(store, closure, parts[i].unknown);
    bound = parts[i].unknown != NULL;
  }
  term = bound ? term_linear(store, term->constant, parts, term->monomial_count) : NULL;
  arena_release(&store->scratch, mark);
  return term;
}

Symbol *closure_symbol(Theory *theory, Closure closure, Term term) {
  if (term->kind == TERM_VARIABLE)
    return argument_for(closure, term);
  term = closure_integer(theory->context->store, closure, term);
  return term == NULL ? NULL : theory_symbol(theory, term);
}

Formula closure_formula(Store *store, Arena *arena, Closure closure) {
  TermList variables = closure_variables(closure);
  Term *terms = ARENA_NEW(arena, Term, variables.count);
  for (size_t i = 0; i < variables.count; i++)
    terms[i] = closure.arguments[i]->term;
  return formula_substitute(store, closure.shape->formula, variables, terms);
}

const Content *closure_content(Theory *theory, RegionPool *pool, Closure closure) {
  Formula atom = closure.shape->formula;
  Symbol *terms[atom->cell->width + 1];
  for (size_t i = 0; i <= atom->cell->width; i++)
    terms[i] = closure_symbol(theory, closure, atom->terms.items[i]);
  return content_of(pool, atom->cell, terms);
}

const Content **closure_contents(Theory *theory, RegionPool *pool, Closure closure) {
  const bool single = closure_kind(closure) == FORMULA_POINTS_TO;
  const size_t count = single ? 1 : closure.shape->pointer_count;
  const Content **contents = ARENA_NEW(pool->arena, const Content *, count);
  for (size_t i = 0; i < count; i++)
    contents[i] = closure_content(
        theory, pool, single ? closure : closure_operand(theory, pool->arena, closure, i));
  return contents;
}

void *closure_entry(Table *table, Arena *arena, Closure closure, const void *other, size_t size) {
  const size_t count = closure_variables(closure).count + 2;
  const void *short_key[SHORT_KEY];
  const void **key = count <= SHORT_KEY ? short_key : ARENA_NEW(arena, const void *, count);
  key[0] = closure.shape;
  key[1] = other;
  for (size_t i = 2; i < count; i++)
    key[i] = closure.arguments[i - 2];
  budget_spend(arena->budget, 1 + count / ARGUMENTS_PER_STEP);
  void *entry = table_find(table, key, count * sizeof *key);
  return entry != NULL ? entry : table_add(table, arena, key, count * sizeof *key, size);
}

/* ---- The terms within a formula ---- */

typedef struct {
  Theory *theory;
  Arena *arena;
  Sort sort; /* NULL for the addresses of any sort */
  uint32_t mark;
  Table visited;
  SymbolVec found;
} Harvest;

static void reap(Harvest *harvest, Symbol *symbol) {
  if (symbol == NULL || symbol->mark == harvest->mark ||
      (harvest->sort != NULL && symbol->sort != harvest->sort))
    return;
  symbol->mark = harvest->mark;
  VEC_PUSH(harvest->arena, &harvest->found, symbol);
}

static void reap_formula(Harvest *harvest, Closure closure) {
  const bool addresses = harvest->sort == NULL;
  if ((addresses ? closure.shape->atoms : closure.shape->numbers) == 0 ||
      !budget_spend(harvest->arena->budget, 1))
    return;
  bool *visited = closure_entry(&harvest->visited, harvest->arena, closure, NULL, sizeof *visited);
  if (*visited)
    return;
  *visited = true;
  Formula formula = closure.shape->formula;
  for (size_t i = 0; i < formula->terms.count; i++)
    if (addresses ? i == 0 && formula->kind == FORMULA_POINTS_TO
                  : formula->terms.items[i]->kind == TERM_LINEAR)
      reap(harvest, closure_symbol(harvest->theory, closure, formula->terms.items[i]));
  for (size_t i = 0; i < closure.shape->operand_count; i++)
    reap_formula(harvest, closure_operand(harvest->theory, harvest->arena, closure, i));
}

SymbolList closure_addresses(Theory *theory, Arena *arena, Closure closure) {
  Harvest harvest = {.theory = theory, .arena = arena, .mark = theory_new_mark(theory)};
  reap_formula(&harvest, closure);
  return symbol_list(&harvest.found);
}

SymbolList closure_locals(Theory *theory, Arena *arena, Closure closure, const Region *region,
                          Sort sort) {
  Harvest harvest = {theory, arena, sort, .mark = theory_new_mark(theory)};
  if (!sort->is_integer)
    reap(&harvest, theory_nil(theory, sort));
  for (size_t i = 0; i < closure_variables(closure).count; i++)
    reap(&harvest, closure.arguments[i]);
  if (sort->is_integer)
    reap_formula(&harvest, closure);
  for (size_t i = 0; i < region->count; i++) {
    const Content *content = region->slots[i]->content;
    for (size_t j = 0; content->kind != NULL && j < content->terms.count; j++)
      reap(&harvest, content->terms.items[j]);
  }
  for (size_t i = 0; i < theory->landmarks.count; i++)
    reap(&harvest, theory->landmarks.items[i]);
  reap(&harvest, theory_nil(theory, sort));
  budget_spend(arena->budget, 1 + region->count / 8);
  return symbol_list(&harvest.found);
}
