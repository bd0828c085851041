#include "solver/eval/evaluate.h"

#include "solver/eval/absorb.h"
#include "solver/eval/answers.h"
#include "solver/eval/integers.h"
#include "solver/eval/witness.h"

enum { GUESSES = 20000, STEPS_TO_ABSORB = 20 * STEPS_PER_MILLISECOND };

static bool is_in_extent(const Model *model, Term value, Sort sort) {
  uint32_t size = model_extent(model, sort);
  return term_is_value(value) && value->sort == sort && (size == 0 || value->location < size);
}

/* The integer that the model makes nil, or NULL. */
static Term chosen_nil(const Model *model) {
  for (size_t i = 0; i < model->bindings.count; i++)
    if (model->bindings.items[i].variable->kind == TERM_NIL)
      return model->bindings.items[i].value;
  return NULL;
}

static bool is_proper_cell(const Domain *domain, const Model *model, const Cell *cell) {
  bool proper = false;
  for (size_t i = 0; i < domain->kind_count; i++)
    proper |= domain->kinds[i] == cell->kind;
  for (size_t i = 0; i < cell->kind->width; i++)
    proper &= is_in_extent(model, cell->fields[i], cell->kind->fields[i]);
  return proper && cell->address->kind != TERM_NIL &&
         is_in_extent(model, cell->address, cell->kind->address);
}

bool model_is_well_formed(const Context *context, const Model *model) {
  bool proper = true;
  for (size_t i = 0; i < model->extents.count; i++) {
    Extent extent = model->extents.items[i];
    proper &= extent.size > 0 && extent.size == model_extent(model, extent.sort) &&
              !extent.sort->is_integer && domain_may_be_finite(context->domain, extent.sort);
  }
  for (size_t i = 0; i < model->bindings.count; i++) {
    Binding binding = model->bindings.items[i];
    proper &= is_in_extent(model, binding.value, binding.variable->sort);
  }
  Arena arena = arena_make(context->budget);
  Table allocated = {0};
  Term nil = chosen_nil(model);
  for (size_t i = 0; proper && i < model->cells.count; i++) {
    const Cell *cell = &model->cells.items[i];
    proper = is_proper_cell(context->domain, model, cell) && cell->address != nil &&
             table_get(&allocated, cell->address) == NULL;
    table_put(&allocated, &arena, cell->address, cell);
  }
  arena_free(&arena);
  return proper;
}

typedef struct {
  const Context *context;
  const Model *model;
  const Program *program;
  Term nil;     /* of the integers, or NULL */
  Model *found; /* receives the sought variables */
} Request;

static void take_in_constants(Evaluator *evaluator) {
  Universe *universe = &evaluator->universe;
  size_t count = evaluator->program.constants.count;
  Value *values = ARENA_NEW(&evaluator->arena, Value, count);
  for (size_t i = 0; i < count; i++) {
    Constant constant = evaluator->program.constants.items[i];
    values[i] = constant.number != NULL
                    ? universe_number(universe, constant.sort, constant.number)
                    : universe_location(universe, constant.sort, constant.location);
    if (is_bound(values[i]))
      facts_of(universe, values[i])->mentions++;
  }
  evaluator->constants = values;
}

/* False if the budget has ended, or two cells share an address. */
static bool begin(Evaluator *evaluator, const Request *request) {
  const Context *context = request->context;
  *evaluator = (Evaluator){.context = context, .arena = arena_make(context->budget)};
  Arena *arena = &evaluator->arena;
  Universe *universe = &evaluator->universe;
  mpz_init(evaluator->sum);
  mpz_init(evaluator->factor);
  evaluator->families = (Families){.arena = arena, .sets = arena};
  evaluator->world = ARENA_NEW(arena, World, 1);
  *evaluator->world =
      (World){arena, .domain = set_range(arena, 0, (Value)request->model->cells.count)};
  universe_load(universe, arena, request->model);
  if (request->nil != NULL) {
    Value nil = universe_value(universe, request->nil);
    universe_pool(universe, request->nil->sort)->nil = nil;
    facts_of(universe, nil)->mentions++;
  }
  evaluator->program = *request->program;
  universe->arithmetic = request->program->arithmetic;
  take_in_constants(evaluator);
  bool distinct = true;
  for (Value address = 0; address < request->model->cells.count; address++)
    distinct &= address < universe->facts.count && facts_of(universe, address)->cell != NULL;
  return evaluator_spend(evaluator, 10 + 3 * request->model->cells.count) && distinct;
}

static void end(Evaluator *evaluator) {
  integers_free(evaluator);
  mpz_clear(evaluator->sum);
  mpz_clear(evaluator->factor);
  arena_free(&evaluator->arena);
}

/* NULL if the model leaves one out. */
static const Value *main_arguments(Evaluator *evaluator, const Model *model) {
  TermList parameters = evaluator->program.main->parameters;
  Value *arguments = ARENA_NEW(&evaluator->arena, Value, parameters.count);
  for (size_t i = 0; i < parameters.count; i++) {
    Term value = model_value(evaluator->context->store, model, parameters.items[i]);
    if (value == NULL)
      return NULL;
    arguments[i] = universe_value(&evaluator->universe, value);
  }
  return arguments;
}

static bool holds(Evaluator *evaluator, Question question, Bias bias) {
  question.bias = bias;
  evaluator->guesses = GUESSES;
  return answers_find(evaluator, question)->rows.count > 0;
}

/* A row among too few is real, and so is the lack of one among too many. */
static Truth judge(Evaluator *evaluator, const Request *request) {
  const Question question = {evaluator->program.main, main_arguments(evaluator, request->model),
                             evaluator->world->domain, BIAS_TOO_FEW};
  if (question.arguments == NULL || (evaluator->program.mentions_nil && request->nil == NULL))
    return TRUTH_UNKNOWN;
  Truth truth = TRUTH_UNKNOWN;
  if (holds(evaluator, question, BIAS_TOO_FEW)) {
    evaluator->guesses = GUESSES;
    if (!question.relation->has_sought || witness_find(evaluator, question, request->found))
      truth = TRUTH_YES;
  } else if (!evaluator->inexact || !holds(evaluator, question, BIAS_TOO_MANY)) {
    truth = TRUTH_NO;
  }
  return evaluator->failed || budget_exhausted(request->context->budget) ? TRUTH_UNKNOWN : truth;
}

static Truth serve(const Request *request) {
  Evaluator evaluator;
  Truth truth = begin(&evaluator, request) ? judge(&evaluator, request) : TRUTH_UNKNOWN;
  end(&evaluator);
  return truth;
}

struct Prepared {
  Program program;
};

const Prepared *evaluate_prepare(Arena *arena, Formula formula) {
  const Prepared prepared = {program_compile(arena, formula, (TermList){0})};
  return budget_exhausted(arena->budget) ? NULL : arena_copy(arena, &prepared, 1, sizeof prepared);
}

Truth evaluate_prepared(const Context *context, const Model *model, const Prepared *prepared) {
  if (prepared == NULL)
    return TRUTH_UNKNOWN;
  return serve(&(Request){context, model, &prepared->program, .nil = chosen_nil(model)});
}

static Truth evaluate_absorbed(Context context, Arena *arena, const Model *model, Formula formula) {
  context.store = store_fork(context.store, arena);
  Slice slice = budget_begin_slice(context.budget, STEPS_TO_ABSORB);
  Formula absorbed = absorb_wands(&context, formula);
  bool differs = absorbed != formula && !budget_exhausted(context.budget);
  budget_end_slice(context.budget, slice);
  Truth truth = differs ? evaluate_prepared(&context, model, evaluate_prepare(arena, absorbed))
                        : TRUTH_UNKNOWN;
  store_free(context.store);
  return truth;
}

Truth evaluate(const Context *context, const Model *model, Formula formula) {
  Arena arena = arena_make(context->budget);
  Truth truth = evaluate_prepared(context, model, evaluate_prepare(&arena, formula));
  if (truth == TRUTH_UNKNOWN && !budget_exhausted(context->budget))
    truth = evaluate_absorbed(*context, &arena, model, formula);
  arena_free(&arena);
  return truth;
}

static bool has_integer_addresses(const Domain *domain) {
  for (size_t i = 0; i < domain->kind_count; i++)
    if (domain->kinds[i]->address->is_integer)
      return true;
  return false;
}

/* Without arithmetic, nil is one of the integers in sight or else as good as any other. */
static Truth serve_choosing_nil(Request *request) {
  const Context *context = request->context;
  Evaluator survey;
  Truth truth = TRUTH_UNKNOWN;
  bool ready = begin(&survey, request);
  const Value *arguments = ready ? main_arguments(&survey, request->model) : NULL;
  if (ready && !survey.program.mentions_nil && !has_integer_addresses(context->domain)) {
    truth = judge(&survey, request);
  } else if (arguments != NULL) {
    Universe *universe = &survey.universe;
    const ValueList scope = {arguments, survey.program.main->parameters.count};
    ValueList choices = universe_choices(universe, &survey.arena, context->store->integers, scope);
    truth = universe->arithmetic ? TRUTH_UNKNOWN : TRUTH_NO;
    for (size_t i = 0; i < choices.count && truth != TRUTH_YES; i++) {
      if (facts_of(universe, choices.items[i])->cell != NULL)
        continue;
      request->nil = universe_term(universe, context->store, choices.items[i]);
      request->found = model_new(request->found->arena);
      Truth here = serve(request);
      truth = here == TRUTH_NO ? truth : here;
    }
  }
  end(&survey);
  return truth;
}

Truth evaluate_extend(const Context *context, Model *model, Formula formula) {
  Store *store = context->store;
  Arena arena = arena_make(context->budget);
  TermVec sought = {0};
  for (size_t i = 0; i < formula->free.count; i++)
    if (model_value(store, model, formula->free.items[i]) == NULL)
      VEC_PUSH(&arena, &sought, formula->free.items[i]);
  const Program program = program_compile(&arena, formula, term_list(&sought));
  Request request = {context, model, &program, chosen_nil(model), model_new(&arena)};
  Truth truth = request.nil != NULL ? serve(&request) : serve_choosing_nil(&request);
  if (truth == TRUTH_YES && request.nil != NULL)
    model_bind(model, term_nil(store, store->integers), request.nil);
  for (size_t i = 0; truth == TRUTH_YES && i < sought.count; i++) {
    Term value = model_value(store, request.found, sought.items[i]);
    Sort sort = sought.items[i]->sort;
    if (value == NULL)
      value = sort->is_integer ? term_small(store, 0) : term_nil(store, sort);
    model_bind(model, sought.items[i], value);
  }
  arena_free(&arena);
  return truth;
}
