#include "solver/cegqi/refine/bind.h"

#include "solver/cegqi/refine/project.h"

enum { DEEPEST_CALL = 2, MOST_ENUMERATED_VARIABLES = 3 };

bool bind_is_finite(const Search *search, Sort sort) {
  return sat_value(&search->problem->sat, problem_finite(search->problem, sort));
}

static void add_value(Search *search, SymbolVec *values, Symbol *symbol, uint32_t mark) {
  if (symbol->value->mark != mark)
    VEC_PUSH(search->arena, values, symbol);
  symbol->value->mark = mark;
}

SymbolList bind_known_values(Search *search, Closure closure, const Region *heap, Sort sort) {
  Theory *theory = search->theory;
  SymbolList locals = closure_locals(theory, search->arena, closure, heap, sort);
  const uint32_t mark = theory_new_mark(theory);
  SymbolVec values = {0};
  for (size_t i = 0; i < locals.count; i++)
    add_value(search, &values, locals.items[i], mark);
  for (size_t i = 0; bind_is_finite(search, sort) && i < theory->valued_count; i++) {
    Symbol *symbol = theory->symbols.items[i];
    if (symbol->sort == sort && !symbol->stand_in)
      add_value(search, &values, symbol, mark);
  }
  return symbol_list(&values);
}

Symbol *bind_other_value(Search *search, Sort sort, SymbolList known) {
  Problem *problem = search->problem;
  const uint32_t mark = theory_new_mark(search->theory);
  for (size_t i = 0; i < known.count; i++)
    known.items[i]->value->mark = mark;
  for (size_t i = 0;; i++) {
    if (i == problem->stand_ins.count) {
      VEC_PUSH(&problem->arena, &problem->stand_ins, theory_constant(search->theory, sort, "any"));
      problem->stand_ins.items[i]->stand_in = true;
    }
    Symbol *symbol = problem->stand_ins.items[i];
    if (symbol->sort == sort && symbol->value->mark != mark)
      return symbol;
  }
}

/* ---- Matching: the values that an atom leaves to a variable ---- */

typedef struct {
  Search *search;
  const Region *heap;
  Symbol *probe; /* stands for the variable */
} Matcher;

/* If `limited`, the formula is false on every part of the heap for all other values. */
typedef struct {
  bool limited;
  SymbolVec values;
} Matches;

static bool mentions_probe(const Matcher *matcher, Closure closure) {
  for (size_t i = 0; i < closure_variables(closure).count; i++)
    if (closure.arguments[i] == matcher->probe)
      return true;
  return false;
}

/* The symbol of a term that needs neither the probe nor an unbound variable; else NULL. */
static Symbol *known_symbol(const Matcher *matcher, Closure closure, Term term) {
  Theory *theory = matcher->search->theory;
  if (term->monomial_count > 0 && matcher->probe->term != NULL) {
    Term sum = closure_integer(theory->context->store, closure, term);
    if (sum == NULL || term_mentions(sum, matcher->probe->term))
      return NULL;
  }
  Symbol *symbol = closure_symbol(theory, closure, term);
  return symbol == matcher->probe ? NULL : symbol;
}

/* What the probe must be for the term to equal `other`; NULL if that does not fix it. */
static Symbol *solve(const Matcher *matcher, Closure closure, Term term, Symbol *other) {
  Theory *theory = matcher->search->theory;
  Store *store = theory->context->store;
  if (term->kind == TERM_VARIABLE)
    return closure_symbol(theory, closure, term) == matcher->probe ? other : NULL;
  if (term->monomial_count == 0 || matcher->probe->term == NULL)
    return NULL;
  Term sum = closure_integer(store, closure, term);
  if (sum == NULL || !term_mentions(sum, matcher->probe->term))
    return NULL;
  Term solution =
      project_solve(theory, term_subtract(store, sum, other->term), matcher->probe->term);
  return solution == NULL ? NULL : theory_symbol(theory, solution);
}

static void add_match(const Matcher *matcher, Matches *matches, Symbol *symbol) {
  for (size_t i = 0; i < matches->values.count; i++)
    if (matches->values.items[i]->value == symbol->value)
      return;
  VEC_PUSH(matcher->search->arena, &matches->values, symbol);
}

static Matches match_equality(const Matcher *matcher, Closure atom) {
  const Term *terms = atom.shape->formula->terms.items;
  Matches matches = {0};
  for (size_t side = 0; side < 2 && !matches.limited; side++) {
    Symbol *other = known_symbol(matcher, atom, terms[1 - side]);
    Symbol *solution = other == NULL ? NULL : solve(matcher, atom, terms[side], other);
    matches.limited = solution != NULL;
    if (solution != NULL)
      add_match(matcher, &matches, solution);
  }
  return matches;
}

static Matches match_pointer(const Matcher *matcher, Closure atom) {
  Formula formula = atom.shape->formula;
  const size_t count = formula->terms.count;
  Symbol **known = ARENA_NEW(matcher->search->arena, Symbol *, count);
  for (size_t i = 0; i < count; i++)
    known[i] = known_symbol(matcher, atom, formula->terms.items[i]);
  Matches matches = {.limited = true};
  for (size_t cell = 0; matches.limited && cell < matcher->heap->count; cell++) {
    const Content *content = matcher->heap->slots[cell]->content;
    bool agrees = content->kind == formula->cell;
    for (size_t i = 0; agrees && i < count; i++)
      agrees = known[i] == NULL || known[i]->value == content->terms.items[i]->value;
    Symbol *solution = NULL;
    for (size_t i = 0; agrees && solution == NULL && i < count; i++)
      solution = solve(matcher, atom, formula->terms.items[i], content->terms.items[i]);
    if (solution != NULL)
      add_match(matcher, &matches, solution);
    matches.limited = !agrees || solution != NULL;
  }
  budget_spend(matcher->search->arena->budget, matcher->heap->count / 16);
  return matches;
}

static Matches match(const Matcher *matcher, Closure closure, unsigned calls);

static Matches match_operand(const Matcher *matcher, Closure closure, size_t index,
                             unsigned calls) {
  Search *search = matcher->search;
  return match(matcher, closure_operand(search->theory, search->arena, closure, index), calls);
}

static Matches match_every_case(const Matcher *matcher, Closure closure, unsigned calls) {
  Matches all = {.limited = true};
  for (size_t i = 0; all.limited && i < closure.shape->operand_count; i++) {
    Matches some = match_operand(matcher, closure, i, calls);
    all.limited = some.limited;
    for (size_t j = 0; j < some.values.count; j++)
      add_match(matcher, &all, some.values.items[j]);
  }
  return all;
}

static bool is_tighter(const Matches *matches, const Matches *than) {
  return matches->limited && (!than->limited || matches->values.count < than->values.count);
}

static bool is_determined(const Matches *matches) {
  return matches->limited && matches->values.count <= 1;
}

/* Atoms first: a cell's own symbol makes the instance that covers the most candidates. */
static Matches match_tightest_part(const Matcher *matcher, Closure closure, unsigned calls) {
  Matches best = {0};
  for (int atoms = 1; atoms >= 0; atoms--)
    for (size_t i = 0; !is_determined(&best) && i < closure.shape->operand_count; i++) {
      if ((closure.shape->operands[i]->operand_count == 0) != atoms)
        continue;
      Matches matches = match_operand(matcher, closure, i, calls);
      best = is_tighter(&matches, &best) ? matches : best;
    }
  return best;
}

static bool passes_probe_in_sum(const Matcher *matcher, Closure call) {
  TermList terms = call.shape->formula->terms;
  for (size_t i = 0; matcher->probe->term != NULL && i < terms.count; i++)
    if (terms.items[i]->monomial_count > 0 && known_symbol(matcher, call, terms.items[i]) == NULL)
      return true;
  return false;
}

static Matches match(const Matcher *matcher, Closure closure, unsigned calls) {
  if (!budget_spend(matcher->search->arena->budget, 1) || !mentions_probe(matcher, closure))
    return (Matches){0};
  switch (closure_kind(closure)) {
  case FORMULA_EQUAL:
    return match_equality(matcher, closure);
  case FORMULA_POINTS_TO:
    return match_pointer(matcher, closure);
  case FORMULA_OR:
    return match_every_case(matcher, closure, calls);
  case FORMULA_CALL:
    if (calls == DEEPEST_CALL || passes_probe_in_sum(matcher, closure))
      return (Matches){0};
    return match_operand(matcher, closure, 0, calls + 1);
  case FORMULA_AND:
  case FORMULA_STAR:
  case FORMULA_EXISTS:
    return match_tightest_part(matcher, closure, calls);
  default:
    return (Matches){0};
  }
}

static Matches match_variable(Search *search, Closure body, const Region *heap, size_t position) {
  Sort sort = closure_variables(body).items[position]->sort;
  Problem *problem = search->problem;
  if (sort->is_integer && problem->probe == NULL)
    problem->probe = term_variable(problem->context->store, sort, "probe");
  Symbol probe = {.sort = sort, .term = sort->is_integer ? problem->probe : NULL};
  const Matcher matcher = {search, heap, &probe};
  body.arguments[position] = &probe;
  Matches matches = match(&matcher, body, 0);
  body.arguments[position] = NULL;
  return matches;
}

/* ---- Enumeration ---- */

/* Without arithmetic, all the values that the body cannot name or see are alike. */
static Matches all_values(Search *search, Closure body, const Region *heap, Sort sort) {
  Matches matches = {.limited = true};
  SymbolList known = bind_known_values(search, body, heap, sort);
  Symbol *other = bind_is_finite(search, sort) ? NULL : bind_other_value(search, sort, known);
  /* Known values make instances that nodes can share, but only the other is sure to miss an
   * overflow. */
  const bool other_first = region_overflows(heap);
  if (other != NULL && other_first)
    VEC_PUSH(search->arena, &matches.values, other);
  for (size_t i = 0; i < known.count; i++)
    VEC_PUSH(search->arena, &matches.values, known.items[i]);
  if (other != NULL && !other_first)
    VEC_PUSH(search->arena, &matches.values, other);
  return matches;
}

Truth bind_each(Search *search, Closure body, const Region *heap, BindingVisitor visit,
                void *state) {
  if (!budget_spend(search->arena->budget, 1))
    return TRUTH_UNKNOWN;
  const TermList variables = closure_variables(body);
  const bool has_arithmetic = (body.shape->uses & USES_ARITHMETIC) != 0;
  Matches best = {0};
  size_t chosen = SIZE_MAX;
  size_t unbound = 0;
  for (size_t i = 0; i < variables.count && !is_determined(&best); i++) {
    if (body.arguments[i] != NULL)
      continue;
    unbound++;
    Matches matches = match_variable(search, body, heap, i);
    if (is_tighter(&matches, &best)) {
      best = matches;
      chosen = i;
    } else if (chosen == SIZE_MAX && !(has_arithmetic && variables.items[i]->sort->is_integer)) {
      chosen = i;
    }
  }
  if (chosen == SIZE_MAX || (!best.limited && unbound > MOST_ENUMERATED_VARIABLES))
    return visit(state, body, unbound == 0);
  if (!best.limited)
    best = all_values(search, body, heap, variables.items[chosen]->sort);
  Truth result = TRUTH_NO;
  for (size_t i = 0; result != TRUTH_YES && i < best.values.count; i++) {
    body.arguments[chosen] = best.values.items[i];
    Truth truth = bind_each(search, body, heap, visit, state);
    result = truth == TRUTH_NO ? result : truth;
  }
  body.arguments[chosen] = NULL;
  return result;
}
