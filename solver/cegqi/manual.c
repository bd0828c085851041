/* One instantiation. Each `exists` of the right side is replaced by one instance of it, which can
 * only strengthen that side; so if the left side entails the result, it entails the original. */
#include "solver/cegqi/cegqi.h"

#include "solver/cegqi/refine/bind.h"
#include "solver/cegqi/root.h"
#include "solver/eval/evaluate.h"
#include "solver/formula/substitute.h"
#include "solver/normal/normal.h"

enum { STEPS_PER_PART = 10, WIDEST = 8 };

static const char INCONCLUSIVE[] = "one instantiation is inconclusive";

/* ---- The left side: a constant for each existential ---- */

typedef struct {
  const Context *context;
  Arena *arena;
  Table fields; /* address, kind and index to the constant for that field of the heap */
} Skolemiser;

/* A variable that must be a field of the cell at a known address shares its constant with all
 * others that must, so that one model speaks for each case of a disjunction. */
static Term field_constant(Skolemiser *skolemiser, Formula exists, Formula part, Term variable) {
  if (part->kind == FORMULA_AND || part->kind == FORMULA_STAR) {
    Term constant = NULL;
    for (size_t i = 0; constant == NULL && i < part->operands.count; i++)
      if (formula_has_free(part->operands.items[i], variable) &&
          budget_spend(skolemiser->context->budget, 1))
        constant = field_constant(skolemiser, exists, part->operands.items[i], variable);
    return constant;
  }
  if (part->kind != FORMULA_POINTS_TO || !formula_has_free(exists, part->terms.items[0]))
    return NULL;
  for (size_t i = 1; i < part->terms.count; i++) {
    if (part->terms.items[i] != variable)
      continue;
    const size_t key[] = {part->terms.items[0]->id, part->cell->id, i};
    Term *constant = table_find(&skolemiser->fields, key, sizeof key);
    if (constant == NULL) {
      constant = table_add(&skolemiser->fields, skolemiser->arena, key, sizeof key, sizeof(Term));
      *constant = term_fresh_like(skolemiser->context->store, variable);
    }
    return *constant;
  }
  return NULL;
}

static bool is_positive_connective(FormulaKind kind) {
  return kind == FORMULA_AND || kind == FORMULA_OR || kind == FORMULA_STAR;
}

static Formula skolemise(Skolemiser *skolemiser, Formula formula) {
  Store *store = skolemiser->context->store;
  if ((formula->features & (HAS_CALL | HAS_QUANTIFIER)) == 0 ||
      !budget_spend(skolemiser->context->budget, STEPS_PER_PART))
    return formula;
  if (formula->kind == FORMULA_CALL)
    return skolemise(skolemiser, formula_unfold(store, formula));
  if (formula->kind == FORMULA_EXISTS) {
    Formula body = formula->operands.items[0];
    Term *constants = ARENA_NEW(skolemiser->arena, Term, formula->terms.count);
    for (size_t i = 0; i < formula->terms.count; i++) {
      Term shared = field_constant(skolemiser, formula, body, formula->terms.items[i]);
      constants[i] = shared != NULL ? shared : term_fresh_like(store, formula->terms.items[i]);
    }
    return skolemise(skolemiser, formula_substitute(store, body, formula->terms, constants));
  }
  if (!is_positive_connective(formula->kind))
    return formula;
  Formula *operands = ARENA_NEW(skolemiser->arena, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++)
    operands[i] = skolemise(skolemiser, formula->operands.items[i]);
  return formula_rebuild(store, formula, NULL, operands);
}

/* ---- The right side: terms read off the model ---- */

typedef struct {
  Search search;
  Narrator *narrator;
  Store *store;
} Reader;

/* The cells in view, and whether the formula holds on exactly those. */
typedef struct {
  const Region *heap;
  bool holds;
} View;

/* A symbol of the same value that the formula can name; nil if there is none. */
static Symbol *nameable(Reader *reader, Symbol *symbol, Sort sort) {
  Theory *theory = reader->search.theory;
  if (symbol == NULL || symbol->stand_in)
    return theory_nil(theory, sort);
  for (size_t i = 0; symbol->term == NULL && i < theory->symbols.count; i++)
    if (theory->symbols.items[i]->term != NULL && theory->symbols.items[i]->value == symbol->value)
      return theory->symbols.items[i];
  return symbol->term != NULL ? symbol : theory_nil(theory, sort);
}

static Truth take_first(void *state, Closure body, bool bound) {
  (void)bound;
  Closure *taken = state;
  memcpy(taken->arguments, body.arguments, closure_variables(body).count * sizeof(Symbol *));
  return TRUTH_YES;
}

/* In a case that the model does not take, the terms are those that its atoms match. */
static Closure read_binding(Reader *reader, Closure exists, View view) {
  Search *search = &reader->search;
  Closure body = closure_operand(search->theory, search->arena, exists, 0);
  if (view.holds && search_find(search, exists, view.heap)->truth == TRUTH_YES)
    body = closure_copy(search->arena, search_find(search, exists, view.heap)->body);
  else
    bind_each(search, closure_copy(search->arena, body), view.heap, take_first, &body);
  const TermList variables = closure_variables(body);
  for (size_t i = 0; i < variables.count; i++)
    body.arguments[i] = nameable(reader, body.arguments[i], variables.items[i]->sort);
  narrate_binding(reader->narrator, exists, body);
  return body;
}

static View view_of_operand(Reader *reader, Closure closure, size_t index, View view) {
  Search *search = &reader->search;
  const FormulaKind kind = closure_kind(closure);
  if (!view.holds)
    return view;
  if (kind == FORMULA_STAR || kind == FORMULA_WAND) {
    const Finding *finding = search_find(search, closure, view.heap);
    if (kind == FORMULA_STAR && finding->truth == TRUTH_YES)
      return (View){finding->parts[index], true};
    if (kind == FORMULA_WAND && finding->extension != NULL)
      return (View){region_union(&search->pool, view.heap, finding->extension), true};
    return (View){view.heap, false};
  }
  Closure operand = closure_operand(search->theory, search->arena, closure, index);
  return (View){view.heap, search_holds(search, operand, view.heap) == TRUTH_YES};
}

static Formula spell(Reader *reader, Closure closure) {
  return closure_formula(reader->store, reader->search.arena, closure);
}

static Formula instantiate(Reader *reader, Closure closure, View view) {
  Search *search = &reader->search;
  const Shape *shape = closure.shape;
  const FormulaKind kind = closure_kind(closure);
  if ((shape->uses & USES_QUANTIFIER) == 0 || kind == FORMULA_NOT ||
      !budget_spend(search->arena->budget, STEPS_PER_PART))
    return spell(reader, closure);
  if (kind == FORMULA_EXISTS)
    return instantiate(reader, read_binding(reader, closure, view), view);
  Formula *operands = ARENA_NEW(search->arena, Formula, shape->operand_count);
  for (size_t i = 0; i < shape->operand_count; i++) {
    Closure operand = closure_operand(search->theory, search->arena, closure, i);
    operands[i] = kind == FORMULA_WAND && i == 0
                      ? spell(reader, operand)
                      : instantiate(reader, operand, view_of_operand(reader, closure, i, view));
  }
  return kind == FORMULA_CALL ? operands[0]
                              : formula_rebuild(reader->store, shape->formula, NULL, operands);
}

/* The instance of the right side that the root's model suggests. */
static Formula read_instance(Root *root, Shape *right) {
  Problem *problem = &root->problem;
  Reader reader = {search_make(problem), &root->loop.narrator, problem->context->store};
  Closure closure = closure_narrow(&problem->scratch, root->closure, right);
  const TermList variables = closure_variables(closure);
  for (size_t i = 0; i < variables.count; i++)
    if (closure.arguments[i] == NULL)
      closure.arguments[i] = theory_symbol(&problem->theory, variables.items[i]);
  const Region *heap = region_present(&reader.search.pool, &problem->sat, root->heap);
  return instantiate(&reader, closure,
                     (View){heap, search_holds(&reader.search, closure, heap) == TRUTH_YES});
}

/* The model is a large one with few aliases, since it then shows most of the left side's cells.
 * Without one there is nothing to read, and the instance is `false`. */
static Formula find_instance(const Context *context, Arena *arena, Formula left, Formula right,
                             Trace trace) {
  Shapes shapes = {.context = context, .arena = arena};
  Shape *left_shape = shape_of(&shapes, left);
  Shape *right_shape = shape_of(&shapes, miniscope(context->store, right));
  Formula instance = formula_false();
  bool widen = left_shape != NULL && right_shape != NULL;
  Root *root = ARENA_NEW(arena, Root, 1);
  for (uint32_t width = FIRST_WIDTH; widen && width <= WIDEST; width *= 2) {
    const bool built = root_init(root, &shapes, left_shape, (RootOptions){width, trace});
    root->loop.steer_from = 0;
    Outcome outcome = built ? loop_run(&root->loop) : OUTCOME_PAUSED;
    if (outcome == OUTCOME_MODEL)
      instance = read_instance(root, right_shape);
    widen = outcome == OUTCOME_TOO_NARROW;
    root_free(root);
  }
  return instance;
}

/* A model that fails the instance may yet satisfy the right side. */
static Solution judge(const Context *context, Model *found, Formula claim) {
  Model *model = model_new(context->store->arena);
  memcpy(&model->cells, &found->cells, sizeof model->cells);
  memcpy(&model->extents, &found->extents, sizeof model->extents);
  for (size_t i = 0; i < found->bindings.count; i++)
    if (found->bindings.items[i].variable->kind == TERM_NIL ||
        formula_has_free(claim, found->bindings.items[i].variable))
      model_bind(model, found->bindings.items[i].variable, found->bindings.items[i].value);
  if (evaluate_extend(context, model, claim) == TRUTH_YES)
    return (Solution){.answer = ANSWER_SAT, .model = model};
  return (Solution){.reason = budget_exhausted(context->budget) ? budget_reason(context->budget)
                                                                : INCONCLUSIVE};
}

Solution cegqi_manual(const Context *context, Formula left, Formula right, Trace trace) {
  Store *store = context->store;
  Arena arena = arena_make(context->budget);
  Skolemiser skolemiser = {context, .arena = &arena};
  Formula flat = skolemise(&skolemiser, left);
  Formula instance = find_instance(context, &arena, flat, right, trace);
  arena_free(&arena);
  Cegqi *cegqi =
      cegqi_new(context, formula_and2(store, flat, formula_not(store, instance)), (Trace){0});
  Solution solution = cegqi_run(cegqi);
  cegqi_free(cegqi);
  return solution.answer == ANSWER_SAT
             ? judge(context, solution.model, formula_and2(store, left, formula_not(store, right)))
             : solution;
}
