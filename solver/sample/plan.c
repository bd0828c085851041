#include "solver/sample/plan.h"

#include "solver/arith/rows.h"

#include <stdlib.h>

enum { MOST_NUMERALS = 16, LARGEST_NUMERAL = 1 << 30, LOWEST_SHARED = 2 };

typedef VEC(Plan *) PlanVec;

/* A formula either decides what its part of the heap holds, or only adds conditions to it. */
typedef enum { ROLE_CONDITION, ROLE_OWNER } Role;

typedef struct {
  Arena *arena;
  Budget *budget;
  Blueprint *blueprint;
  Table plans;
  Table visited;
  PlanVec finished; /* each after its parts, except around a cycle */
  bool cyclic;
} Planner;

static uint32_t add_sizes(uint32_t left, uint32_t right) {
  return left + right < MANY_CELLS ? left + right : MANY_CELLS;
}

static void measure(Plan *plan) {
  bool any = plan->kind == PLAN_ANY;
  uint32_t least = any ? MANY_CELLS : plan->kind == PLAN_CELL;
  uint32_t most = plan->kind == PLAN_CELL;
  plan->has_loose = plan->loose;
  plan->has_guess = plan->kind == PLAN_GUESS;
  for (size_t i = 0; i < plan->count; i++) {
    const Plan *part = plan->parts[i];
    least = !any ? add_sizes(least, part->least) : part->least < least ? part->least : least;
    most = !any ? add_sizes(most, part->most) : part->most > most ? part->most : most;
    plan->has_loose |= part->has_loose;
    plan->has_guess |= part->has_guess;
  }
  plan->least = least;
  plan->most = most;
}

static Plan *finish(Planner *self, Plan *plan) {
  measure(plan);
  if (plan->count > 0)
    VEC_PUSH(self->arena, &self->finished, plan);
  return plan;
}

static Plan *combine(Planner *self, PlanKind kind, PlanVec parts) {
  Plan *plan = ARENA_NEW(self->arena, Plan, 1);
  *plan = (Plan){.kind = kind, .parts = parts.items, .count = parts.count};
  return finish(self, plan);
}

static void make_parts(Planner *self, Plan *plan, PlanKind kind, size_t count) {
  plan->kind = kind;
  plan->count = count;
  plan->parts = ARENA_NEW(self->arena, Plan *, count);
}

static Plan *compile(Planner *self, Formula formula, bool positive, Role role);

static bool builds_better(const Plan *plan, const Plan *rival) {
  if (plan->has_loose != rival->has_loose)
    return rival->has_loose;
  if (plan->least != rival->least)
    return plan->least > rival->least;
  return plan->has_loose ? plan->most > rival->most : plan->most < rival->most;
}

/* The conjunct that says most about the heap builds it. */
static void compile_conjunction(Planner *self, Plan *plan, Role role) {
  FormulaList operands = plan->formula->operands;
  make_parts(self, plan, PLAN_ALL, operands.count);
  Plan *owner = NULL;
  size_t place = operands.count;
  for (size_t i = 0; role == ROLE_OWNER && i < operands.count; i++) {
    if (formula_is_pure(operands.items[i]))
      continue;
    Plan *part = compile(self, operands.items[i], plan->positive, ROLE_OWNER);
    if (owner == NULL || builds_better(part, owner)) {
      owner = part;
      place = i;
    }
  }
  for (size_t i = 0; i < operands.count; i++)
    plan->parts[i] =
        i == place ? owner : compile(self, operands.items[i], plan->positive, ROLE_CONDITION);
}

static void compile_operands(Planner *self, Plan *plan, PlanKind kind, Role role) {
  FormulaList operands = plan->formula->operands;
  make_parts(self, plan, kind, operands.count);
  bool informative = kind != PLAN_ANY || role == ROLE_OWNER || operands.count == 0;
  for (size_t i = 0; i < operands.count; i++) {
    plan->parts[i] = compile(self, operands.items[i], plan->positive, role);
    informative |= !plan->parts[i]->has_guess;
  }
  if (!informative)
    make_parts(self, plan, PLAN_GUESS, 0);
}

static void compile_shape(Planner *self, Plan *plan, Role role) {
  Formula formula = plan->formula;
  FormulaKind kind = formula->kind;
  bool positive = plan->positive;
  if (kind == FORMULA_EQUAL || kind == FORMULA_AT_MOST)
    plan->kind = PLAN_COMPARE;
  else if (kind == (positive ? FORMULA_AND : FORMULA_OR) ||
           kind == (positive ? FORMULA_TRUE : FORMULA_FALSE))
    compile_conjunction(self, plan, role);
  else if (kind == FORMULA_AND || kind == FORMULA_OR || kind == FORMULA_TRUE ||
           kind == FORMULA_FALSE)
    compile_operands(self, plan, PLAN_ANY, role);
  else if (kind == FORMULA_CALL && (positive || !formula->predicate->recursive)) {
    make_parts(self, plan, PLAN_CALL, 1);
    plan->parts[0] = compile(self, formula->predicate->body, positive, role);
  } else if (positive && (kind == FORMULA_STAR || kind == FORMULA_EXISTS))
    compile_operands(self, plan, kind == FORMULA_STAR ? PLAN_ALL : PLAN_EXISTS, role);
  else if (positive && role == ROLE_OWNER && kind != FORMULA_WAND)
    plan->kind = kind == FORMULA_POINTS_TO ? PLAN_CELL : PLAN_ALL;
  else {
    plan->kind = PLAN_GUESS;
    plan->loose |= role == ROLE_OWNER;
  }
}

static Plan *compile(Planner *self, Formula formula, bool positive, Role role) {
  if (formula->kind == FORMULA_NOT)
    return compile(self, formula->operands.items[0], !positive, role);
  const uint32_t key[] = {formula->id, 2 * role + positive};
  bool shared = formula->height >= LOWEST_SHARED || (formula->features & HAS_CALL) != 0;
  Plan *plan = shared ? table_find(&self->plans, key, sizeof key) : NULL;
  if (plan != NULL) {
    self->cyclic |= plan->least == MANY_CELLS;
    return plan;
  }
  plan = shared ? table_add(&self->plans, self->arena, key, sizeof key, sizeof *plan)
                : ARENA_NEW(self->arena, Plan, 1);
  *plan = (Plan){.formula = formula,
                 .positive = positive,
                 .loose = role == ROLE_OWNER && formula_is_pure(formula),
                 .least = MANY_CELLS,
                 .most = MANY_CELLS};
  if (budget_spend(self->budget, 1))
    compile_shape(self, plan, plan->loose ? ROLE_CONDITION : role);
  return finish(self, plan);
}

/* Around a cycle the least sizes started too high; they fall to their fixed point. */
static void settle_sizes(Planner *self) {
  for (bool changed = self->cyclic;
       changed && budget_spend(self->budget, self->finished.count / 8);) {
    changed = false;
    for (size_t i = 0; i < self->finished.count; i++) {
      uint32_t before = self->finished.items[i]->least;
      measure(self->finished.items[i]);
      changed |= self->finished.items[i]->least != before;
    }
  }
}

static void survey_term(Planner *self, Term term) {
  Blueprint *blueprint = self->blueprint;
  blueprint->has_integer_nil |= term->kind == TERM_NIL && term->sort->is_integer;
  for (size_t i = 0; i < term->monomial_count; i++)
    survey_term(self, term->monomials[i].unknown);
  int64_t number = 0;
  if (term->kind != TERM_LINEAR || !number_fits(term->constant, &number) || labs(number) < 2 ||
      labs(number) > LARGEST_NUMERAL || blueprint->numerals.count == MOST_NUMERALS)
    return;
  for (size_t i = 0; i < blueprint->numerals.count; i++)
    if (blueprint->numerals.items[i] == labs(number))
      return;
  VEC_PUSH(self->arena, &blueprint->numerals, labs(number));
}

static bool first_visit(Planner *self, const void *node) {
  if (!budget_spend(self->budget, 1) || table_get(&self->visited, node) != NULL)
    return false;
  table_put(&self->visited, self->arena, node, node);
  return true;
}

static void survey(Planner *self, Formula formula) {
  if ((formula->features & (HAS_INTEGER | HAS_CALL)) == 0 ||
      (formula->height >= LOWEST_SHARED && !first_visit(self, formula)))
    return;
  for (size_t i = 0; i < formula->terms.count; i++)
    survey_term(self, formula->terms.items[i]);
  for (size_t i = 0; i < formula->operands.count; i++)
    survey(self, formula->operands.items[i]);
  if (formula->kind == FORMULA_CALL && first_visit(self, formula->predicate))
    survey(self, formula->predicate->body);
}

static bool is_observed(const Planner *self, Formula formula) {
  for (size_t i = 0; i < formula->free.count; i++)
    if (!term_set_contains(self->blueprint->observed, formula->free.items[i]))
      return false;
  return true;
}

/* Collects the denials of pure facts that the right side states about its free variables. */
static void collect_doubts(Planner *self, Formula formula, int depth, PlanVec *doubts) {
  if (!budget_spend(self->budget, 1))
    return;
  if (formula_is_pure(formula) && formula->kind != FORMULA_AND) {
    if (formula->kind == FORMULA_TRUE || !is_observed(self, formula))
      return;
    PlanVec parts = {0};
    VEC_PUSH(self->arena, &parts, compile(self, formula, false, ROLE_CONDITION));
    Plan *doubt = combine(self, PLAN_ALL, parts);
    doubt->liberty = true;
    VEC_PUSH(self->arena, doubts, doubt);
  } else if (depth > 0 && (formula->kind == FORMULA_AND || formula->kind == FORMULA_STAR ||
                           formula->kind == FORMULA_EXISTS))
    for (size_t i = 0; i < formula->operands.count; i++)
      collect_doubts(self, formula->operands.items[i], depth - 1, doubts);
}

/* A pure case of the right side must fail. One fact of a spatial case may. */
static void plan_denial(Planner *self, Formula right, PlanVec *required) {
  enum { DOUBT_DEPTH = 3 };
  PlanVec doubts = {0};
  VEC_PUSH(self->arena, &doubts, compile(self, formula_true(), true, ROLE_CONDITION));
  FormulaList cases = formula_parts(&right, FORMULA_OR);
  for (size_t i = 0; i < cases.count; i++)
    if (formula_is_pure(cases.items[i]))
      VEC_PUSH(self->arena, required, compile(self, cases.items[i], false, ROLE_CONDITION));
    else
      collect_doubts(self, cases.items[i], DOUBT_DEPTH, &doubts);
  if (doubts.count > 1)
    VEC_PUSH(self->arena, required, combine(self, PLAN_ANY, doubts));
}

bool blueprint_make(const Context *context, Arena *arena, Formula left, Formula right,
                    Blueprint *blueprint) {
  Planner self = {.arena = arena, .budget = context->budget, .blueprint = blueprint};
  TermVec variables = {0};
  for (size_t i = 0; i < left->free.count; i++)
    VEC_PUSH(arena, &variables, left->free.items[i]);
  for (size_t i = 0; i < right->free.count; i++)
    if (!formula_has_free(left, right->free.items[i]))
      VEC_PUSH(arena, &variables, right->free.items[i]);
  if (variables.count > left->free.count)
    term_set_normalise(&variables);
  *blueprint = (Blueprint){.variables = term_list(&variables), .observed = right->free};
  for (size_t i = 0; i < context->domain->kind_count; i++)
    blueprint->has_integer_nil |= context->domain->kinds[i]->address->is_integer;
  survey(&self, left);
  survey(&self, right);
  PlanVec required = {0};
  VEC_PUSH(arena, &required, compile(&self, left, true, ROLE_OWNER));
  plan_denial(&self, right, &required);
  blueprint->root = combine(&self, PLAN_ALL, required);
  settle_sizes(&self);
  return budget_spend(context->budget, variables.count / 4);
}
