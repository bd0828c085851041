/* Negations that can be spelt out, because every cell of a heap is of one of the domain's kinds. */
#include "unfold/induct/check/reader.h"

/* exists bound. cell, or that `* true` */
typedef struct {
  Formula cell;
  TermVec bound;
  bool among_others;
} Pattern;

static bool read_pattern(Arena *arena, Formula formula, Pattern *pattern) {
  for (int layer = 0; layer < 3 && formula->kind != FORMULA_POINTS_TO; layer++) {
    FormulaList parts = formula->operands;
    if (formula->kind == FORMULA_STAR && parts.count == 2 && parts.items[0] == formula_true()) {
      pattern->among_others = true;
      formula = parts.items[1];
    } else if (formula->kind == FORMULA_EXISTS) {
      for (size_t i = 0; i < formula->terms.count; i++)
        VEC_PUSH(arena, &pattern->bound, formula->terms.items[i]);
      formula = parts.items[0];
    }
  }
  term_set_normalise(&pattern->bound);
  pattern->cell = formula;
  bool plain = formula->kind == FORMULA_POINTS_TO;
  for (size_t i = 0; plain && i < formula->terms.count; i++)
    for (size_t j = 0; j < pattern->bound.count; j++)
      plain &= formula->terms.items[i] == pattern->bound.items[j] ||
               !term_mentions(formula->terms.items[i], pattern->bound.items[j]);
  return plain;
}

/* A bound variable takes its value from the first place that it has. */
static Formula differs(Store *store, const Pattern *pattern, const Term *terms) {
  TermList wanted = pattern->cell->terms;
  Formula differences = formula_false();
  for (size_t i = 0; i < wanted.count; i++) {
    size_t first = 0;
    while (wanted.items[first] != wanted.items[i])
      first++;
    bool bound = term_set_contains(term_list(&pattern->bound), wanted.items[i]);
    differences =
        formula_or2(store, differences,
                    formula_distinct(store, terms[i], bound ? terms[first] : wanted.items[i]));
  }
  return differences;
}

/* Some one cell; if there is a pattern, one that does not fit it. */
static Formula some_cell(const Context *context, const Pattern *unlike) {
  Store *store = context->store;
  Formula cells = formula_false();
  for (size_t i = 0; i < context->domain->kind_count; i++) {
    CellKind kind = context->domain->kinds[i];
    Term *terms = ARENA_NEW(store->arena, Term, kind->width + 1);
    for (size_t j = 0; j <= kind->width; j++)
      terms[j] = term_variable(store, j == 0 ? kind->address : kind->fields[j - 1], "c");
    Formula cell = formula_points_to(store, kind, *terms, terms + 1);
    if (unlike != NULL && unlike->cell->cell == kind)
      cell = formula_and2(store, differs(store, unlike, terms), cell);
    cells =
        formula_or2(store, cells, formula_exists(store, (TermList){terms, kind->width + 1}, cell));
  }
  return cells;
}

/* A heap is finite, so it lacks such a cell just if it is built up of others, one at a time. */
static Formula only_others(const Context *context, Formula formula, const Pattern *pattern) {
  Store *store = context->store;
  PredicateNode *lacks = predicate_new(store, "lacks_cell", formula->free);
  Formula call = formula_call(store, lacks, formula->free.items);
  lacks->body =
      formula_or2(store, formula_emp(), formula_star2(store, some_cell(context, pattern), call));
  lacks->recursive = lacks->reaches_recursion = true;
  return call;
}

Formula complement(const Context *context, Formula formula) {
  Store *store = context->store;
  Pattern pattern = {0};
  if (formula->kind != FORMULA_EMP && !read_pattern(store->arena, formula, &pattern))
    return NULL;
  if (pattern.among_others)
    return only_others(context, formula, &pattern);
  /* A heap has no cell, one cell, or two and more. */
  Formula filled = formula_star2(store, some_cell(context, NULL), formula_true());
  if (formula->kind == FORMULA_EMP)
    return filled;
  const Formula cases[] = {formula_emp(), some_cell(context, &pattern),
                           formula_star2(store, some_cell(context, NULL), filled)};
  return formula_or(store, (FormulaList){cases, 3});
}
