/* Nameless predicates. Formulas that differ only in their variables mostly get the same one. */
#include "solver/formula/substitute.h"
#include "unfold/induct/check/reader.h"

/* A one-to-one renaming of all variables, bound ones too, which therefore captures none. */
typedef struct {
  Reader *reader;
  TermVec from;
  TermVec to;
  Table done;
} Renaming;

/* The variables of a sort that are met first, second and so on are always the same ones. */
static void meet(Renaming *renaming, Term variable) {
  Store *store = renaming->reader->context.store;
  for (size_t i = 0; i < renaming->from.count; i++)
    if (renaming->from.items[i] == variable)
      return;
  const uint32_t key[] = {variable->sort->id, (uint32_t)renaming->from.count};
  Table *pool = &renaming->reader->variables;
  Term *standard = table_find(pool, key, sizeof key);
  if (standard == NULL) {
    standard = table_add(pool, store->arena, key, sizeof key, sizeof(Term));
    *standard = term_fresh_like(store, variable);
  }
  VEC_PUSH(store->arena, &renaming->from, variable);
  VEC_PUSH(store->arena, &renaming->to, *standard);
}

static Formula standardised(Renaming *renaming, Formula formula) {
  Store *store = renaming->reader->context.store;
  Formula result = table_get(&renaming->done, formula);
  if (!budget_spend(renaming->reader->context.budget, 5 + renaming->from.count / 4))
    renaming->reader->cut_short = true;
  if (result != NULL || renaming->reader->cut_short)
    return result != NULL ? result : formula;
  Formula *operands = ARENA_NEW(store->arena, Formula, formula->operands.count);
  /* Atoms of the heap go first: the two sides of an equation come in no telling order. */
  for (int pure = 0; pure < 2; pure++)
    for (size_t i = formula->operands.count; i-- > 0;)
      if (formula_is_pure(formula->operands.items[i]) == pure)
        operands[i] = standardised(renaming, formula->operands.items[i]);
  Term *terms = ARENA_NEW(store->arena, Term, formula->terms.count);
  for (size_t i = 0; i < formula->terms.count; i++) {
    TermVec variables = {0};
    term_collect_variables(store->arena, formula->terms.items[i], &variables);
    for (size_t j = 0; j < variables.count; j++)
      meet(renaming, variables.items[j]);
    terms[i] = term_substitute(store, formula->terms.items[i], term_list(&renaming->from),
                               renaming->to.items);
  }
  result = formula_rebuild(store, formula, terms, operands);
  table_put(&renaming->done, store->arena, formula, result);
  return result;
}

Formula reader_name(Reader *reader, Formula formula, bool opaque) {
  Store *store = reader->context.store;
  Renaming renaming = {.reader = reader};
  Formula body = standardised(&renaming, formula);
  if (reader->cut_short)
    return formula_true();
  Formula call = table_get(&reader->names, body);
  if (call == NULL) {
    PredicateNode *predicate = predicate_new(store, "", body->free);
    predicate->body = body;
    call = formula_call(store, predicate, body->free.items);
    table_put(&reader->names, store->arena, body, call);
    if (opaque)
      table_put(&reader->opaque, store->arena, predicate, predicate);
  }
  return formula_substitute(store, call, term_list(&renaming.to), renaming.from.items);
}
