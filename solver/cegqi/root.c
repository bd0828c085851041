#include "solver/cegqi/root.h"

#include "solver/cegqi/encode/bound.h"
#include "solver/cegqi/encode/cells.h"
#include "solver/cegqi/encode/produce.h"
#include "solver/cegqi/encode/room.h"

enum { LARGEST_COUNTER = 1 << 14, STEPS_TO_SHRINK = 30 * STEPS_PER_MILLISECOND };

static void list_elements(Problem *problem, Universe *universe) {
  for (uint32_t i = 0; i < problem->width; i++)
    VEC_PUSH(&problem->arena, &universe->elements,
             theory_constant(&problem->theory, universe->sort, "element"));
}

static void name_elements(Problem *problem, Universe *universe, Closure closure) {
  const SymbolList named =
      closure_locals(&problem->theory, &problem->scratch, closure, region_empty(), universe->sort);
  for (size_t i = 0; i < named.count; i++)
    if (!named.items[i]->rigid) {
      VEC_PUSH(&problem->arena, &universe->elements, named.items[i]);
      VEC_PUSH(&problem->arena, &problem->theory.landmarks, named.items[i]);
    }
  universe->most_spares = bound_of_spares(closure.shape);
}

/* Only a quantifier, or a wand whose left side leaves its heap open, can tell how large a sort is.
 */
static void add_universes(Problem *problem, Closure closure) {
  const Domain *domain = problem->context->domain;
  const bool quantifies = (closure.shape->uses & USES_QUANTIFIER) != 0;
  if (domain->finite_sort_count == 0 || (!quantifies && closure.shape->room == 0))
    return;
  problem->counts_spares = !quantifies;
  problem->small = sat_variable(&problem->sat, false);
  for (size_t i = 0; i < domain->finite_sort_count; i++) {
    Universe universe = {domain->finite_sorts[i], .finite = sat_variable(&problem->sat, false)};
    VEC_PUSH(&problem->arena, &universe.elements, theory_nil(&problem->theory, universe.sort));
    if (quantifies)
      list_elements(problem, &universe);
    else
      name_elements(problem, &universe, closure);
    VEC_PUSH(&problem->arena, &problem->universes, universe);
  }
}

static Term representative(const Table *aliases, Term term) {
  for (Term next = term; next != NULL; next = table_get(aliases, term))
    term = next;
  return term;
}

/* Constants that the formula equates outright share a symbol. */
static Closure bind_constants(Problem *problem, Shape *shape) {
  Table aliases = {0};
  FormulaList conjuncts = formula_parts(&shape->formula, FORMULA_AND);
  for (size_t i = 0; i < conjuncts.count; i++) {
    Formula conjunct = conjuncts.items[i];
    if (conjunct->kind != FORMULA_EQUAL)
      continue;
    Term left = representative(&aliases, conjunct->terms.items[0]);
    Term right = representative(&aliases, conjunct->terms.items[1]);
    if (left == right || left->monomial_count + right->monomial_count > 0)
      continue;
    if (right->kind == TERM_VARIABLE)
      table_put(&aliases, &problem->scratch, right, left);
    else if (left->kind == TERM_VARIABLE)
      table_put(&aliases, &problem->scratch, left, right);
  }
  const TermList variables = shape->formula->free;
  Closure closure = {shape, ARENA_NEW(&problem->arena, Symbol *, variables.count)};
  for (size_t i = 0; i < variables.count; i++)
    closure.arguments[i] =
        theory_symbol(&problem->theory, representative(&aliases, variables.items[i]));
  return closure;
}

bool root_init(Root *root, Shapes *shapes, Shape *shape, RootOptions options) {
  Problem *problem = &root->problem;
  problem_init(problem, shapes->context, shapes, options.width);

  root->loop = loop_make(problem, options.trace);
  root->closure = bind_constants(problem, shape);
  add_universes(problem, root->closure);
  root->loop.has_bound = bound_of_heap(problem, shape) < COUNT_UNBOUNDED;
  root->heap = produce_heap(problem, root->closure);
  return root->heap != NULL;
}

void root_free(Root *root) {
  problem_free(&root->problem);
}

/* ---- Models ---- */

typedef struct {
  Problem *problem;
  Table locations; /* value to its location */
  Table counts;    /* sort to how many of its locations are in use */
} Numbering;

static uint32_t *location_count(Numbering *numbering, Sort sort) {
  uint32_t *count = table_find(&numbering->counts, &sort, sizeof sort);
  return count != NULL ? count
                       : table_add(&numbering->counts, &numbering->problem->scratch, &sort,
                                   sizeof sort, sizeof *count);
}

static Term value_of(Numbering *numbering, const Symbol *symbol) {
  const Symbol *value = symbol->value;
  if (value->rigid)
    return value->term;
  Term location = table_get(&numbering->locations, value);
  if (location == NULL) {
    location = term_location(numbering->problem->context->store, value->sort,
                             ++*location_count(numbering, value->sort));
    table_put(&numbering->locations, &numbering->problem->scratch, value, location);
  }
  return location;
}

static void add_extents(Numbering *numbering, Model *model) {
  const Problem *problem = numbering->problem;
  for (size_t i = 0; i < problem->universes.count; i++) {
    const Universe *universe = &problem->universes.items[i];
    if (!sat_value(&problem->sat, problem_finite(problem, universe->sort)))
      continue;
    for (size_t j = 0; j < problem->theory.valued_count; j++) {
      const Symbol *symbol = problem->theory.symbols.items[j];
      if (symbol->sort == universe->sort && !symbol->stand_in)
        value_of(numbering, symbol);
    }
    VEC_PUSH(model->arena, &model->extents,
             (Extent){universe->sort, *location_count(numbering, universe->sort) + 1});
  }
}

/* In a sort that is finite by count, each unnamed address takes a spare value, and the unnamed
 * fields that are no address share the first. */
static void add_counted_extent(Numbering *numbering, Model *model, const Universe *universe,
                               const Region *cells) {
  Problem *problem = numbering->problem;
  for (size_t i = 0; i < universe->elements.count; i++)
    value_of(numbering, universe->elements.items[i]);
  const uint32_t first_spare = *location_count(numbering, universe->sort) + 1;
  VEC_PUSH(model->arena, &model->extents,
           (Extent){universe->sort, first_spare + room_spare_count(problem, universe)});
  for (size_t i = 0; i < cells->count; i++)
    if (slot_address(cells->slots[i])->sort == universe->sort)
      value_of(numbering, slot_address(cells->slots[i]));
  for (size_t i = 0; i < cells->count; i++) {
    const SymbolList terms = cells->slots[i]->content->terms;
    for (size_t j = 1; j < terms.count; j++) {
      const Symbol *value = terms.items[j]->value;
      if (value->sort == universe->sort && !value->rigid &&
          table_get(&numbering->locations, value) == NULL)
        table_put(&numbering->locations, &problem->scratch, value,
                  term_location(problem->context->store, value->sort, first_spare));
    }
  }
}

static void bind_variables(Root *root, Numbering *numbering, Model *model, TermList variables) {
  Theory *theory = &root->problem.theory;
  for (size_t i = 0; i < variables.count; i++) {
    Term variable = variables.items[i];
    const Symbol *symbol = formula_has_free(root->closure.shape->formula, variable)
                               ? closure_symbol(theory, root->closure, variable)
                               : theory_nil(theory, variable->sort);
    model_bind(model, variable, value_of(numbering, symbol));
  }
  const Domain *domain = theory->context->domain;
  bool has_nil = (root->closure.shape->uses & USES_INTEGER_NIL) != 0;
  for (size_t i = 0; i < domain->kind_count; i++)
    has_nil |= domain->kinds[i]->address->is_integer;
  if (has_nil) {
    const Symbol *nil = theory_nil(theory, theory->context->store->integers);
    model_bind(model, nil->term, nil->value->term);
  }
}

Model *root_model(Root *root, TermList variables) {
  Problem *problem = &root->problem;
  Model *model = model_new(problem->context->store->arena);
  Numbering numbering = {.problem = problem};
  bind_variables(root, &numbering, model, variables);
  const Region *cells = region_present(&problem->pool, &problem->sat, root->heap);
  for (size_t i = 0; problem->counts_spares && i < problem->universes.count; i++)
    if (sat_value(&problem->sat, problem->universes.items[i].finite))
      add_counted_extent(&numbering, model, &problem->universes.items[i], cells);
  for (size_t i = 0; i < cells->count; i++) {
    const Content *content = cells->slots[i]->content;
    Term *terms = ARENA_NEW(&problem->scratch, Term, content->terms.count);
    for (size_t j = 0; j < content->terms.count; j++)
      terms[j] = value_of(&numbering, content->terms.items[j]);
    model_add_cell(model, content->kind, terms[0], terms + 1);
  }
  add_extents(&numbering, model);
  return model;
}

Model *root_smallest_model(Root *root, TermList variables) {
  Problem *problem = &root->problem;
  Model *model = root_model(root, variables);
  const size_t fewest = root->closure.shape->sides[true].fewest_cells;
  if (model->cells.count <= fewest)
    return model;
  const size_t affordable = 1 + LARGEST_COUNTER / root->heap->count;
  size_t limit = model->cells.count < affordable ? model->cells.count : affordable;
  Slice slice = budget_begin_slice(problem->context->budget, STEPS_TO_SHRINK);
  const Literal *more = cells_count(problem, root->heap, limit);
  while (limit > fewest && loop_run_assuming(&root->loop, -more[limit - 1]) == OUTCOME_MODEL) {
    model = root_model(root, variables);
    limit = model->cells.count;
  }
  budget_end_slice(problem->context->budget, slice);
  return model;
}
