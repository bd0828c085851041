#include "solver/formula/substitute.h"

#include <assert.h>

/* Up to this many variables a scan beats a table; below this height redoing beats remembering. */
enum { FEW_VARIABLES = 16, LOWEST_REMEMBERED = 2 };

typedef struct {
  Store *store;
  TermList variables;
  const Term *replacements;
  Table index;      /* variable to replacement, where there are many */
  TermVec incoming; /* the set of the replacements' variables */
  Table done;
} Substitution;

static Term lookup(const Substitution *substitution, Term variable) {
  if (table_count(&substitution->index) > 0) {
    Term replacement = table_get(&substitution->index, variable);
    return replacement == NULL ? variable : replacement;
  }
  for (size_t i = 0; i < substitution->variables.count; i++)
    if (substitution->variables.items[i] == variable)
      return substitution->replacements[i];
  return variable;
}

static Term apply_to_term(const Substitution *substitution, Term term) {
  if (term->monomial_count == 0)
    return term->kind == TERM_VARIABLE ? lookup(substitution, term) : term;
  Store *store = substitution->store;
  ArenaMark mark = arena_mark(&store->scratch);
  Monomial *parts = ARENA_NEW(&store->scratch, Monomial, term->monomial_count);
  bool changed = false;
  for (size_t i = 0; i < term->monomial_count; i++) {
    parts[i] = term->monomials[i];
    parts[i].unknown = lookup(substitution, parts[i].unknown);
    changed |= parts[i].unknown != term->monomials[i].unknown;
  }
  if (changed)
    term = term_linear(store, term->constant, parts, term->monomial_count);
  arena_release(&store->scratch, mark);
  return term;
}

static bool touches(const Substitution *substitution, TermList variables) {
  for (size_t i = 0; i < variables.count; i++)
    if (lookup(substitution, variables.items[i]) != variables.items[i])
      return true;
  return false;
}

static bool binder_clashes(const Substitution *substitution, TermList bound) {
  for (size_t i = 0; i < bound.count; i++)
    if (term_set_contains(term_list(&substitution->incoming), bound.items[i]))
      return true;
  return touches(substitution, bound);
}

/* A binder that would capture or shadow gets new variables, and its body a substitution of its own.
 */
static Formula apply_renaming(const Substitution *substitution, Formula exists) {
  Store *store = substitution->store;
  TermList variables = exists->operands.items[0]->free;
  Term *replacements = ARENA_NEW(&store->scratch, Term, variables.count);
  TermVec bound = {0};
  for (size_t i = 0; i < variables.count; i++) {
    Term variable = variables.items[i];
    bool is_bound = term_set_contains(exists->terms, variable);
    replacements[i] = is_bound ? term_fresh_like(store, variable) : lookup(substitution, variable);
    if (is_bound)
      VEC_PUSH(&store->scratch, &bound, replacements[i]);
  }
  Formula body = formula_substitute(store, exists->operands.items[0], variables, replacements);
  return formula_exists(store, term_list(&bound), body);
}

static Formula apply(Substitution *substitution, Formula formula);

static Formula apply_to_parts(Substitution *substitution, Formula formula) {
  Arena *scratch = &substitution->store->scratch;
  if (formula->kind == FORMULA_EXISTS && binder_clashes(substitution, formula->terms))
    return apply_renaming(substitution, formula);
  Term *terms = ARENA_NEW(scratch, Term, formula->terms.count);
  for (size_t i = 0; i < formula->terms.count; i++)
    terms[i] = apply_to_term(substitution, formula->terms.items[i]);
  Formula *operands = ARENA_NEW(scratch, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++)
    operands[i] = apply(substitution, formula->operands.items[i]);
  return formula_rebuild(substitution->store, formula, terms, operands);
}

static Formula apply(Substitution *substitution, Formula formula) {
  if (!touches(substitution, formula->free))
    return formula;
  if (formula->height < LOWEST_REMEMBERED)
    return apply_to_parts(substitution, formula);
  Formula result = table_get(&substitution->done, formula);
  if (result == NULL) {
    result = apply_to_parts(substitution, formula);
    table_put(&substitution->done, &substitution->store->scratch, formula, result);
  }
  return result;
}

Formula formula_substitute(Store *store, Formula formula, TermList variables,
                           const Term *replacements) {
  ArenaMark mark = arena_mark(&store->scratch);
  Substitution substitution = {
      .store = store, .variables = variables, .replacements = replacements};
  for (size_t i = 0; i < variables.count; i++) {
    assert(variables.items[i]->kind == TERM_VARIABLE);
    assert(variables.items[i]->sort == replacements[i]->sort);
    if (variables.count > FEW_VARIABLES)
      table_put(&substitution.index, &store->scratch, variables.items[i], replacements[i]);
    if ((formula->features & HAS_QUANTIFIER) != 0 && variables.items[i] != replacements[i])
      term_collect_variables(&store->scratch, replacements[i], &substitution.incoming);
  }
  term_set_normalise(&substitution.incoming);
  Formula result = apply(&substitution, formula);
  arena_release(&store->scratch, mark);
  return result;
}

Term term_substitute(Store *store, Term term, TermList variables, const Term *replacements) {
  const Substitution substitution = {
      .store = store, .variables = variables, .replacements = replacements};
  return apply_to_term(&substitution, term);
}

Formula formula_unfold(Store *store, Formula call) {
  assert(call->kind == FORMULA_CALL && call->predicate->body != NULL);
  return formula_substitute(store, call->predicate->body, call->predicate->parameters,
                            call->terms.items);
}

Formula formula_open(Store *store, Formula exists, Arena *arena, TermVec *opened) {
  assert(exists->kind == FORMULA_EXISTS && arena != &store->scratch);
  size_t first = opened->count;
  for (size_t i = 0; i < exists->terms.count; i++)
    VEC_PUSH(arena, opened, term_fresh_like(store, exists->terms.items[i]));
  return formula_substitute(store, exists->operands.items[0], exists->terms, opened->items + first);
}
