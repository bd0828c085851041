#include "solver/cegqi/root.h"

#include "solver/cegqi/encode/bound.h"
#include "solver/cegqi/encode/cells.h"
#include "solver/cegqi/encode/produce.h"

enum { LARGEST_COUNTER = 1 << 14, STEPS_TO_SHRINK = 30 * STEPS_PER_MILLISECOND };

/* Only a quantifier or a wand can tell how large a sort is. */
static void add_universes(Problem *problem, const Shape *shape) {
  const Domain *domain = problem->context->domain;
  if (domain->finite_sort_count == 0 || (shape->uses & (USES_QUANTIFIER | USES_WAND)) == 0)
    return;
  problem->small = sat_variable(&problem->sat, false);
  for (size_t i = 0; i < domain->finite_sort_count; i++) {
    Universe universe = {domain->finite_sorts[i], .finite = sat_variable(&problem->sat, false)};
    VEC_PUSH(&problem->arena, &universe.elements, theory_nil(&problem->theory, universe.sort));
    for (uint32_t j = 0; j < problem->width; j++)
      VEC_PUSH(&problem->arena, &universe.elements,
               theory_constant(&problem->theory, universe.sort, "element"));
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
  add_universes(problem, shape);
  root->loop.has_bound = bound_of_heap(problem->context->domain, shape,
                                       problem->universes.count > 0) < COUNT_UNBOUNDED;
  root->closure = bind_constants(problem, shape);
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
    if (!sat_value(&problem->sat, universe->finite))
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
