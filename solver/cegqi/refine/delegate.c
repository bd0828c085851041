#include "solver/cegqi/refine/delegate.h"

#include "solver/cegqi/encode/node.h"
#include "solver/cegqi/encode/room.h"
#include "solver/cegqi/refine/bind.h"
#include "solver/cegqi/refine/loop.h"
#include "solver/cegqi/refine/project.h"

enum { WIDEST_WITHOUT_BOUND = 8 };

typedef enum { GOAL_BINDING, GOAL_SPLIT, GOAL_EXTENSION } Goal;

typedef struct {
  Search *search; /* of the outer problem */
  Closure closure;
  const Region *heap;
  Goal goal;
  Problem inner;
  Table imports; /* outer value to inner symbol */
  Table exports; /* inner value to outer symbol */
  SymbolVec others;
  Node *node;
  Projection *projection; /* while a computed witness is exported */
} Delegation;

static Symbol *import_value(Delegation *delegation, const Symbol *outer) {
  Problem *inner = &delegation->inner;
  const Symbol *value = outer->value;
  if (value->rigid && value->term != NULL)
    return theory_symbol(&inner->theory, value->term);
  Symbol *symbol = (Symbol *)table_get(&delegation->imports, value);
  if (symbol == NULL) {
    symbol = theory_constant(&inner->theory, value->sort, value->name);
    symbol->rigid = true;
    table_put(&delegation->imports, &inner->arena, value, symbol);
  }
  return symbol;
}

/* Does the witness consist of integers that arithmetic may constrain? */
static bool computes(const Delegation *delegation) {
  const unsigned uses = delegation->closure.shape->uses;
  return (uses & USES_ARITHMETIC) != 0 && delegation->goal != GOAL_SPLIT &&
         (delegation->goal == GOAL_BINDING || (uses & USES_QUANTIFIER) != 0);
}

static void pin_unknown(Delegation *delegation, Term unknown) {
  Problem *inner = &delegation->inner;
  const Symbol *outer = theory_symbol(delegation->search->theory, unknown);
  Symbol *symbol = theory_symbol(&inner->theory, unknown);
  Literal pinned = theory_equal(&inner->theory, symbol, import_value(delegation, outer));
  sat_lemma(&inner->sat, &pinned, 1);
}

/* Where the witness is computed, integers keep their terms, so that it can be stated in them. */
static Symbol *import_symbol(Delegation *delegation, const Symbol *outer) {
  if (!outer->sort->is_integer || !computes(delegation))
    return import_value(delegation, outer);
  if (outer->term->kind != TERM_LINEAR)
    pin_unknown(delegation, outer->term);
  for (size_t i = 0; i < outer->term->monomial_count; i++)
    pin_unknown(delegation, outer->term->monomials[i].unknown);
  return theory_symbol(&delegation->inner.theory, outer->term);
}

static void import_universes(Delegation *delegation) {
  Search *search = delegation->search;
  Problem *inner = &delegation->inner;
  for (size_t i = 0; i < search->problem->universes.count; i++) {
    const Universe *outer = &search->problem->universes.items[i];
    if (!sat_value(&search->problem->sat, outer->finite))
      continue;
    inner->counts_spares = search->problem->counts_spares;
    Universe universe = {.sort = outer->sort,
                         .finite = LITERAL_TRUE,
                         .most_spares = room_spare_count(search->problem, outer)};
    SymbolList values = inner->counts_spares ? symbol_list(&outer->elements)
                                             : bind_known_values(search, delegation->closure,
                                                                 delegation->heap, universe.sort);
    for (size_t j = 0; j < values.count; j++) {
      Symbol *element = import_symbol(delegation, values.items[j]);
      VEC_PUSH(&inner->arena, &universe.elements, element);
      if (inner->counts_spares && element->term == NULL)
        VEC_PUSH(&inner->arena, &inner->theory.landmarks, element);
    }
    VEC_PUSH(&inner->arena, &inner->universes, universe);
  }
  pin_unknown(delegation, theory_nil(search->theory, inner->context->store->integers)->term);
}

/* The inner slots are in the order of the outer ones. */
static const Region *import_heap(Delegation *delegation) {
  Problem *inner = &delegation->inner;
  const Region *heap = delegation->heap;
  const Slot **slots = ARENA_NEW(&inner->arena, const Slot *, heap->count);
  for (size_t i = 0; i < heap->count; i++) {
    const Content *content = heap->slots[i]->content;
    Symbol **terms = ARENA_NEW(&inner->arena, Symbol *, content->terms.count);
    for (size_t j = 0; j < content->terms.count; j++)
      terms[j] = import_symbol(delegation, content->terms.items[j]);
    slots[i] =
        problem_add_slot(inner, (Slot){.present = LITERAL_TRUE,
                                       .content = content_of(&inner->pool, content->kind, terms)});
  }
  return region_of(&inner->pool, slots, heap->count);
}

/* The goal's own choice is expanded at once, so the inner search sees smaller formulas only. */
static bool pose(Delegation *delegation) {
  Problem *inner = &delegation->inner;
  import_universes(delegation);
  Closure closure = closure_copy(&inner->arena, delegation->closure);
  for (size_t i = 0; i < closure_variables(closure).count; i++)
    if (closure.arguments[i] != NULL)
      closure.arguments[i] = import_symbol(delegation, closure.arguments[i]);
  closure_skolemise(&inner->theory, closure);
  Node *node = delegation->node = node_of(inner, closure, import_heap(delegation));
  if (delegation->goal != GOAL_BINDING && node->role == ROLE_CHOICE)
    node_expand(inner, node);
  node_demand(inner, &inner->demands,
              (Demand){LITERAL_TRUE, node, delegation->goal != GOAL_EXTENSION});
  return !budget_exhausted(inner->context->budget);
}

/* Without arithmetic on it, a value that the closure cannot see is as good as any other such. */
static Symbol *export_new_value(Delegation *delegation, SymbolList known, const Symbol *value) {
  Search *search = delegation->search;

  for (size_t i = 0; i < known.count; i++)
    VEC_PUSH(search->arena, &delegation->others, known.items[i]);
  Symbol *other = bind_other_value(search, value->sort, symbol_list(&delegation->others));
  VEC_PUSH(search->arena, &delegation->others, other);
  return other;
}

static Symbol *export_symbol(Delegation *delegation, const Symbol *inner) {
  Search *search = delegation->search;
  if (inner->sort->is_integer && computes(delegation))
    return theory_symbol(search->theory, project_term(delegation->projection, inner->term));
  Symbol *outer = (Symbol *)table_get(&delegation->exports, inner->value);
  if (outer != NULL)
    return outer;
  SymbolList known = bind_known_values(search, delegation->closure, delegation->heap, inner->sort);
  for (size_t i = 0; outer == NULL && i < known.count; i++)
    if (import_value(delegation, known.items[i])->value == inner->value)
      outer = known.items[i];
  if (outer == NULL)
    outer = export_new_value(delegation, known, inner->value);
  table_put(&delegation->exports, &delegation->inner.arena, inner->value, outer);
  return outer;
}

static void start_export(Delegation *delegation, ProjectionStyle style) {
  Search *search = delegation->search;
  if (computes(delegation))
    delegation->projection =
        projection_new(&delegation->inner.theory, search->theory, search->arena, style);
}

/* Comparisons within a universal choice that needed no instance are no atoms of the inner problem.
 */
static void keep_comparisons(Delegation *delegation, Table *visited, Closure closure) {
  Problem *inner = &delegation->inner;
  if (((closure.shape->uses & USES_ARITHMETIC) == 0 && closure.shape->numbers == 0) ||
      !budget_spend(inner->context->budget, 1))
    return;
  bool *seen = closure_entry(visited, &inner->scratch, closure, NULL, sizeof *seen);
  if (*seen)
    return;
  *seen = true;
  for (size_t i = 0; i < closure.shape->operand_count; i++)
    keep_comparisons(delegation, visited,
                     closure_operand(&inner->theory, &inner->scratch, closure, i));
  bool is_comparison =
      closure_kind(closure) == FORMULA_EQUAL || closure_kind(closure) == FORMULA_AT_MOST;
  for (size_t i = 0; i < closure_variables(closure).count; i++)
    is_comparison &= closure.arguments[i] != NULL;
  if (is_comparison)
    projection_keep(delegation->projection,
                    closure_formula(inner->context->store, &inner->scratch, closure));
}

static Closure export_values(Delegation *delegation, ProjectionStyle style) {
  start_export(delegation, style);
  if (style == PROJECT_ONTO_BOUNDS)
    keep_comparisons(delegation, &(Table){0}, delegation->node->closure);
  Closure body = closure_copy(delegation->search->arena, delegation->closure);
  for (size_t i = 0; i < closure_variables(body).count; i++)
    if (body.arguments[i] == NULL)
      body.arguments[i] = export_symbol(delegation, delegation->node->closure.arguments[i]);
  return body;
}

/* The inner candidate rests on more than its comparisons, so values moved to bounds are checked. */
static Closure export_binding(Delegation *delegation) {
  if (computes(delegation)) {
    Closure body = export_values(delegation, PROJECT_ONTO_BOUNDS);
    if (search_holds(delegation->search, body, delegation->heap) == TRUTH_YES)
      return body;
  }
  return export_values(delegation, PROJECT_KEEPING_VALUES);
}

static const Region **export_split(Delegation *delegation) {
  Search *search = delegation->search;
  const size_t count = delegation->closure.shape->operand_count;
  const Region **parts = ARENA_NEW(search->arena, const Region *, count);
  for (size_t part = 0; part < count; part++) {
    const Region *views = delegation->node->parts[part];
    SlotVec slots = {0};
    for (size_t i = 0; i < views->count; i++)
      if (sat_value(&delegation->inner.sat, views->slots[i]->present))
        VEC_PUSH(search->arena, &slots, delegation->heap->slots[i]);
    parts[part] = region_of(&search->pool, slots.items, slots.count);
  }
  return parts;
}

static const Region *export_extension(Delegation *delegation) {
  Search *search = delegation->search;
  Problem *inner = &delegation->inner;
  start_export(delegation, PROJECT_KEEPING_VALUES);
  const Region *cells = region_present(&inner->pool, &inner->sat, delegation->node->extension);
  const Slot **slots = ARENA_NEW(search->arena, const Slot *, cells->count);
  for (size_t i = 0; i < cells->count; i++) {
    const Content *content = cells->slots[i]->content;
    Symbol **terms = ARENA_NEW(search->arena, Symbol *, content->terms.count);
    for (size_t j = 0; j < content->terms.count; j++)
      terms[j] = export_symbol(delegation, content->terms.items[j]);
    slots[i] = search_slot(search, content_of(&search->pool, content->kind, terms));
  }
  return region_of(&search->pool, slots, cells->count);
}

static void report(Delegation *delegation, Outcome outcome, Finding *finding) {
  const bool found = outcome == OUTCOME_MODEL;
  if (found || outcome == OUTCOME_REFUTED)
    finding->truth = found == (delegation->goal != GOAL_EXTENSION) ? TRUTH_YES : TRUTH_NO;
  if (found && delegation->goal == GOAL_BINDING)
    finding->body = export_binding(delegation);
  else if (found && delegation->goal == GOAL_SPLIT)
    finding->parts = export_split(delegation);
  else if (found)
    finding->extension = export_extension(delegation);
}

static void delegate(Search *search, Goal goal, Closure closure, const Region *heap,
                     Finding *finding) {
  const Problem *outer = search->problem;
  finding->truth = TRUTH_UNKNOWN;
  if (region_overflows(heap))
    return;
  Delegation *delegation = ARENA_NEW(search->arena, Delegation, 1);
  bool widen = true;
  for (uint32_t width = FIRST_WIDTH; widen && budget_spend(search->arena->budget, 1); width *= 2) {
    *delegation = (Delegation){.search = search, .closure = closure, .heap = heap, .goal = goal};
    problem_init(&delegation->inner, outer->context, outer->shapes, width);
    Loop loop = loop_make(&delegation->inner, (Trace){0});
    Outcome outcome = pose(delegation) ? loop_run(&loop) : OUTCOME_PAUSED;
    report(delegation, outcome, finding);
    widen = outcome == OUTCOME_TOO_NARROW &&
            (width < WIDEST_WITHOUT_BOUND || !delegation->inner.unbounded);
    problem_free(&delegation->inner);
  }
}

void delegate_binding(Search *search, Closure body, const Region *heap, Finding *finding) {
  delegate(search, GOAL_BINDING, body, heap, finding);
}

void delegate_split(Search *search, Closure star, const Region *heap, Finding *finding) {
  delegate(search, GOAL_SPLIT, star, heap, finding);
}

void delegate_extension(Search *search, Closure wand, const Region *heap, Finding *finding) {
  delegate(search, GOAL_EXTENSION, wand, heap, finding);
}
