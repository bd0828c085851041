#include "solver/arith/general.h"

#include "solver/arith/canonical.h"
#include "solver/arith/quantifiers.h"
#include "solver/arith/sets.h"
#include "solver/arith/split.h"
#include "solver/arith/state.h"
#include "solver/formula/substitute.h"

#include <isl/point.h>
#include <isl/val.h>

enum { MOST_REMEMBERED = 1 << 14, SMALL_BOUND = 16, FEW_DIMENSIONS = 6, SUBSTITUTION_STEPS = 10 };

typedef struct {
  Budget *budget;
  isl_set **choices; /* the facts that are not convex */
  size_t choice_count;
  isl_point *point;
} Search;

static bool is_small(isl_point *point, int dimensions) {
  bool small = true;
  for (int i = 0; small && i < dimensions; i++) {
    isl_val *size = isl_val_abs(isl_point_get_coordinate_val(point, isl_dim_set, i));
    small = isl_val_gt_si(size, SMALL_BOUND) != isl_bool_true;
    isl_val_free(size);
  }
  return small;
}

/* Trades a point of the set for one near the origin, if there is one. A box can make an easy
 * problem hard, so this is for few dimensions only. */
static isl_point *small_point(isl_set *set, isl_point *found) {
  isl_size dimensions = isl_set_dim(set, isl_dim_set);
  if (dimensions > FEW_DIMENSIONS || is_small(found, dimensions))
    return found;
  isl_ctx *ctx = isl_set_get_ctx(set);
  isl_set *box = isl_set_copy(set);
  for (int i = 0; i < dimensions; i++) {
    isl_val *bound = isl_val_int_from_si(ctx, SMALL_BOUND);
    box = isl_set_upper_bound_val(box, isl_dim_set, (unsigned)i, isl_val_copy(bound));
    box = isl_set_lower_bound_val(box, isl_dim_set, (unsigned)i, isl_val_neg(bound));
  }
  isl_point *near = isl_set_sample_point(box);
  bool usable = isl_point_is_void(near) == isl_bool_false;
  isl_point_free(usable ? found : near);
  return usable ? near : found;
}

/* The first choice that the point is not known to satisfy, or NULL. */
static isl_set *violated_choice(const Search *self, isl_point *point) {
  isl_set *violated = NULL;
  isl_set *single = isl_set_from_point(isl_point_copy(point));
  for (size_t i = 0; violated == NULL && i < self->choice_count; i++)
    if (isl_set_is_disjoint(single, self->choices[i]) != isl_bool_false)
      violated = self->choices[i];
  isl_set_free(single);
  return violated;
}

/* Takes a point of the set, and splits only a choice that the point violates. Consumes the set. */
static Answer search(Search *self, isl_set *set) {
  isl_point *point = isl_set_sample_point(isl_set_copy(set));
  isl_bool empty = budget_spend(self->budget, 1) ? isl_point_is_void(point) : isl_bool_error;
  Answer answer = empty == isl_bool_error ? ANSWER_UNKNOWN : ANSWER_UNSAT;
  if (empty == isl_bool_false) {
    point = small_point(set, point);
    isl_set *violated = violated_choice(self, point);
    isl_basic_set_list *cases = isl_set_get_basic_set_list(violated);
    if (violated == NULL) {
      self->point = isl_point_copy(point);
      answer = ANSWER_SAT;
    } else if (cases == NULL)
      answer = ANSWER_UNKNOWN;
    for (int i = 0; answer == ANSWER_UNSAT && i < isl_basic_set_list_size(cases); i++) {
      isl_set *part = isl_set_from_basic_set(isl_basic_set_list_get_at(cases, i));
      answer = search(self, isl_set_intersect(isl_set_copy(set), part));
    }
    isl_basic_set_list_free(cases);
  }
  isl_point_free(point);
  isl_set_free(set);
  return answer;
}

/* Gives the values, if sat, as numerals of the store that outlives the call. */
static Answer ask_library(const Context *context, Formula formula, TermList unknowns,
                          Term *values) {
  Arith *arith = context->arith;
  isl_ctx *ctx = library_begin(arith_library(arith), unknowns.count);
  if (ctx == NULL)
    return ANSWER_UNKNOWN;
  FormulaList facts = formula_parts(&formula, FORMULA_AND);
  Search self = {.budget = context->budget,
                 .choices = ARENA_NEW(context->store->arena, isl_set *, facts.count)};
  isl_set *convex = set_of_formula(context, ctx, unknowns, formula_true());
  for (size_t i = 0; convex != NULL && i < facts.count; i++) {
    isl_set *set = set_of_formula(context, ctx, unknowns, facts.items[i]);
    if (isl_set_n_basic_set(set) > 1)
      self.choices[self.choice_count++] = set;
    else
      convex = isl_set_intersect(convex, set);
  }
  Answer answer = search(&self, convex);
  for (size_t i = 0; answer == ANSWER_SAT && i < unknowns.count; i++)
    values[i] = numeral_of_value(arith->numerals,
                                 isl_point_get_coordinate_val(self.point, isl_dim_set, (int)i));
  isl_point_free(self.point);
  for (size_t i = 0; i < self.choice_count; i++)
    isl_set_free(self.choices[i]);
  return library_end(arith->library) ? answer : ANSWER_UNKNOWN;
}

typedef struct {
  Answer answer;
  Term *values;
} Remembered;

static void make_room(Arith *arith) {
  if (arith->numerals != NULL && table_count(&arith->answers) < MOST_REMEMBERED)
    return;
  if (arith->numerals != NULL)
    store_free(arith->numerals);
  arena_free(&arith->memory);
  arith->answers = (Table){0};
  arith->numerals = store_new(&arith->memory);
}

static Answer solve_remembering(const Context *context, Formula formula, Model *values) {
  Arith *arith = context->arith;
  Canonical form;
  if (!canonical_make(context, formula, &form))
    return ANSWER_UNKNOWN;
  make_room(arith);
  size_t size = form.words.count * sizeof *form.words.items;
  Remembered *known = table_find(&arith->answers, form.words.items, size);
  if (known == NULL) {
    known = table_add(&arith->answers, &arith->memory, form.words.items, size, sizeof *known);
    known->values = ARENA_NEW(&arith->memory, Term, form.unknowns.count);
  }
  if (known->answer == ANSWER_UNKNOWN)
    known->answer = ask_library(context, formula, term_list(&form.unknowns), known->values);
  for (size_t i = 0; known->answer == ANSWER_SAT && i < form.unknowns.count; i++)
    model_bind(values, form.unknowns.items[i],
               term_number(context->store, known->values[i]->constant));
  return known->answer;
}

static Answer solve_component(const Context *context, Formula formula, Model *values) {
  SmallValues solution = {0};
  Answer answer = (formula->features & HAS_QUANTIFIER) != 0
                      ? ANSWER_UNKNOWN
                      : split_solve(context->store->arena, context->budget,
                                    (FormulaList){&formula, 1}, formula_false(), &solution);
  for (size_t i = 0; answer == ANSWER_SAT && i < solution.count; i++)
    model_bind(values, solution.items[i].unknown,
               term_small(context->store, solution.items[i].value));
  return answer == ANSWER_UNKNOWN ? solve_remembering(context, formula, values) : answer;
}

static size_t find_leader(size_t *leaders, size_t index) {
  while (leaders[index] != index)
    index = leaders[index] = leaders[leaders[index]];
  return index;
}

/* Groups of facts that share no unknown are satisfiable together if each is by itself. */
static Answer solve_components(const Context *context, FormulaList facts, Model *values) {
  Arena *arena = context->store->arena;
  size_t *leaders = ARENA_NEW(arena, size_t, facts.count);
  Table owners = {0};
  for (size_t i = 0; i < facts.count; i++) {
    Canonical form;
    if (!canonical_make(context, facts.items[i], &form))
      return ANSWER_UNKNOWN;
    leaders[i] = i;
    for (size_t j = 0; j < form.unknowns.count; j++) {
      const size_t *owner = table_get(&owners, form.unknowns.items[j]);
      if (owner != NULL)
        leaders[find_leader(leaders, (size_t)(owner - leaders))] = i;
      table_put(&owners, arena, form.unknowns.items[j], &leaders[i]);
    }
  }
  FormulaVec *groups = ARENA_NEW(arena, FormulaVec, facts.count);
  for (size_t i = 0; i < facts.count; i++) {
    FormulaVec *group = &groups[find_leader(leaders, i)];
    VEC_PUSH(arena, group, facts.items[i]);
  }
  Answer answer = ANSWER_SAT;
  for (size_t i = 0; answer != ANSWER_UNSAT && i < facts.count; i++) {
    Formula group = formula_and(context->store, formula_list(&groups[i]));
    Answer own = groups[i].count == 0 ? ANSWER_SAT : solve_component(context, group, values);
    answer = own == ANSWER_SAT ? answer : own;
  }
  return answer;
}

typedef struct {
  Term variable;
  Term term;
} Definition;

static Definition definition_in(Store *store, Formula fact) {
  if (fact->kind != FORMULA_EQUAL)
    return (Definition){0};
  Term equation = term_subtract(store, fact->terms.items[0], fact->terms.items[1]);
  for (size_t i = fact->free.count; i > 0; i--) {
    Term term = term_solve(store, equation, fact->free.items[i - 1]);
    if (term != NULL)
      return (Definition){fact->free.items[i - 1], term};
  }
  return (Definition){0};
}

static void apply_definition(Store *store, Definition definition, Model *values) {
  Term term = definition.term;
  for (size_t i = 0; i < (term->kind == TERM_LINEAR ? term->monomial_count : 1); i++) {
    Term unknown = term->kind == TERM_LINEAR ? term->monomials[i].unknown : term;
    if (model_value(store, values, unknown) == NULL)
      model_bind(values, unknown, term_small(store, 0));
  }
  model_bind(values, definition.variable, model_value(store, values, term));
}

Answer general_solve(const Context *context, Formula formula, Model *values) {
  Store *store = context->store;
  FormulaVec facts = {0};
  VEC(Definition) definitions = {0};
  collect_conjuncts(context, formula, &facts);
  for (size_t i = 0; i < facts.count; i++) {
    Definition definition = definition_in(store, facts.items[i]);
    if (definition.variable == NULL)
      continue;
    VEC_PUSH(store->arena, &definitions, definition);
    for (size_t j = 0; j < facts.count; j++) {
      bool mentions = formula_has_free(facts.items[j], definition.variable);
      if (!budget_spend(context->budget, mentions ? SUBSTITUTION_STEPS : j % 16 == 0))
        return ANSWER_UNKNOWN;
      if (mentions)
        facts.items[j] = formula_substitute(store, facts.items[j],
                                            (TermList){&definition.variable, 1}, &definition.term);
    }
  }
  formula = formula_and(store, formula_list(&facts));
  Answer answer = solve_components(context, formula_parts(&formula, FORMULA_AND), values);
  for (size_t i = definitions.count; answer == ANSWER_SAT && i > 0; i--)
    apply_definition(store, definitions.items[i - 1], values);
  return answer;
}
