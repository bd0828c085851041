#include "unfold/induct/logic/linear.h"

#include <stdlib.h>

enum { FEW_SUMMANDS = 16, MOST_ROWS = 256, MOST_DISEQUATION_SPLITS = 4 };

static const Constraint ALWAYS = {.relation = RELATION_ZERO};
static const Constraint NEVER = {.relation = RELATION_NONZERO};

static bool is_never(Constraint constraint) {
  return constraint.count == 0 && constraint.relation == RELATION_NONZERO;
}

static int64_t common_factor(int64_t first, int64_t second) {
  while (second != 0) {
    int64_t rest = first % second;
    first = second;
    second = rest;
  }
  return llabs(first);
}

/* The summands are sorted, and none is zero. */
static Constraint reduced(Linear *linear, Relation relation, Number constant, Summand *summands,
                          size_t count) {
  if (count == 0) {
    bool holds = relation == RELATION_NONNEGATIVE ? constant >= 0
                                                  : (constant == 0) == (relation == RELATION_ZERO);
    return holds ? ALWAYS : NEVER;
  }
  int64_t factor = 0;
  for (size_t i = 0; i < count && factor != 1; i++)
    factor = common_factor(factor, summands[i].coefficient);
  if (factor > 1) {
    Number remainder = (constant % factor + factor) % factor;
    if (remainder != 0 && relation != RELATION_NONNEGATIVE)
      return relation == RELATION_ZERO ? NEVER : ALWAYS;
    constant = (constant - remainder) / factor;
    for (size_t i = 0; i < count; i++)
      summands[i].coefficient /= factor;
  }
  bool fits = (constant < 0 ? -constant : constant) >> CONSTANT_BITS == 0;
  for (size_t i = 0; i < count; i++)
    fits &= llabs(summands[i].coefficient) >> COEFFICIENT_BITS == 0;
  linear->weakened |= !fits;
  return fits ? (Constraint){relation, constant, count, summands} : ALWAYS;
}

static int compare_summands(const void *first, const void *second) {
  Var one = ((const Summand *)first)->var;
  Var other = ((const Summand *)second)->var;
  return (one > other) - (one < other);
}

static Constraint sorted(Linear *linear, Relation relation, Number constant, Summand *items,
                         size_t count) {
  if (count > FEW_SUMMANDS)
    qsort(items, count, sizeof *items, compare_summands);
  for (size_t i = 1; i < count; i++)
    for (size_t j = i; j > 0 && items[j - 1].var > items[j].var; j--) {
      Summand later = items[j];
      items[j] = items[j - 1];
      items[j - 1] = later;
    }
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (kept > 0 && items[kept - 1].var == items[i].var)
      items[kept - 1].coefficient += items[i].coefficient;
    else
      items[kept++] = items[i];
    if (items[kept - 1].coefficient == 0)
      kept--;
  }
  linear->arena->budget->steps += 1 + count / 8;
  return reduced(linear, relation, constant, items, kept);
}

Constraint constraint_make(Linear *linear, Relation relation, Number constant,
                           const Summand *summands, size_t count) {
  return sorted(linear, relation, constant,
                arena_copy(linear->arena, summands, count, sizeof *summands), count);
}

Constraint constraint_between(Linear *linear, Relation relation, Var first, Var second,
                              Number constant) {
  const Summand summands[] = {{first, 1}, {second, -1}};
  return constraint_make(linear, relation, constant, summands, 2);
}

Constraint constraint_rename(Linear *linear, Constraint constraint, const Var *map) {
  Summand *items = arena_copy(linear->arena, constraint.summands, constraint.count, sizeof *items);
  for (size_t i = 0; i < constraint.count; i++)
    items[i].var = map[items[i].var];
  return sorted(linear, constraint.relation, constraint.constant, items, constraint.count);
}

/* scale * first + factor * second, in the relation of the first. */
static Constraint combined(Linear *linear, Constraint first, int64_t scale, Constraint second,
                           int64_t factor) {
  Summand *items = ARENA_NEW(linear->arena, Summand, first.count + second.count);
  for (size_t i = 0; i < first.count; i++)
    items[i] = (Summand){first.summands[i].var, scale * first.summands[i].coefficient};
  for (size_t i = 0; i < second.count; i++)
    items[first.count + i] =
        (Summand){second.summands[i].var, factor * second.summands[i].coefficient};
  return sorted(linear, first.relation, scale * first.constant + factor * second.constant, items,
                first.count + second.count);
}

Constraint constraint_bound(Linear *linear, Constraint constraint, int64_t sign, Number shift) {
  const Constraint start = {.relation = RELATION_NONNEGATIVE, .constant = shift};
  return combined(linear, start, 1, constraint, sign);
}

/* sign * its expression > 0 */
static Constraint strictly(Linear *linear, Constraint constraint, int64_t sign) {
  return constraint_bound(linear, constraint, sign, -1);
}

Constraint constraint_negate(Linear *linear, Constraint constraint) {
  if (constraint.relation == RELATION_NONNEGATIVE)
    return strictly(linear, constraint, -1);
  constraint.relation = constraint.relation == RELATION_ZERO ? RELATION_NONZERO : RELATION_ZERO;
  return constraint;
}

int64_t constraint_coefficient(Constraint constraint, Var var) {
  for (size_t i = 0; i < constraint.count; i++)
    if (constraint.summands[i].var == var)
      return constraint.summands[i].coefficient;
  return 0;
}

static Constraint without(Linear *linear, Constraint constraint, Var var, Constraint equation) {
  int64_t coefficient = constraint_coefficient(constraint, var);
  if (coefficient == 0)
    return constraint;
  int64_t pivot = constraint_coefficient(equation, var);
  return combined(linear, constraint, llabs(pivot), equation,
                  pivot > 0 ? -coefficient : coefficient);
}

static bool same_summands(Constraint first, Constraint second) {
  if (first.count != second.count || first.relation != second.relation)
    return false;
  for (size_t i = 0; i < first.count; i++)
    if (first.summands[i].var != second.summands[i].var ||
        first.summands[i].coefficient != second.summands[i].coefficient)
      return false;
  return true;
}

/* Keeps only the tighter of two parallel rows. False if the row is absurd. */
static bool add_row(Linear *linear, ConstraintVec *rows, Constraint row) {
  if (row.count == 0)
    return !is_never(row);
  linear->arena->budget->steps += rows->count / 24;
  for (size_t i = 0; i < rows->count; i++) {
    Constraint *old = &rows->items[i];
    if (!same_summands(*old, row) ||
        (row.relation != RELATION_NONNEGATIVE && old->constant != row.constant))
      continue;
    if (row.constant < old->constant)
      *old = row;
    return true;
  }
  if (rows->count < MOST_ROWS)
    VEC_PUSH(linear->arena, rows, row);
  else
    linear->weakened = true;
  return true;
}

/* The next variable to go, and the equation that removes it, or NULL. */
typedef struct {
  bool found;
  Var var;
  const Constraint *equation;
} Victim;

static Victim choose_victim(const ConstraintVec *rows, const bool *kept) {
  Victim victim = {0};
  for (size_t i = 0; i < rows->count; i++) {
    const Constraint *row = &rows->items[i];
    for (size_t j = row->count; j-- > 0;) {
      Summand summand = row->summands[j];
      if (kept != NULL && kept[summand.var])
        continue;
      if (row->relation == RELATION_ZERO && llabs(summand.coefficient) == 1)
        return (Victim){true, summand.var, row};
      if (row->relation == RELATION_ZERO)
        victim = (Victim){true, summand.var, row};
      else if (victim.equation == NULL && (!victim.found || summand.var > victim.var))
        victim = (Victim){true, summand.var, NULL};
    }
  }
  return victim;
}

/* Pairs each lower bound with each upper one. That is exact if one of each pair has coefficient 1.
 */
static bool pair_bounds(Linear *linear, const ConstraintVec *rows, Var var, ConstraintVec *next) {
  bool bounded = false;
  bool excluded = false;
  for (size_t i = 0; i < rows->count; i++) {
    Constraint row = rows->items[i];
    int64_t lower = constraint_coefficient(row, var);
    excluded |= lower != 0 && row.relation == RELATION_NONZERO;
    if (lower == 0)
      add_row(linear, next, row);
    for (size_t j = 0; lower > 0 && row.relation == RELATION_NONNEGATIVE && j < rows->count; j++) {
      int64_t upper = -constraint_coefficient(rows->items[j], var);
      if (upper <= 0 || rows->items[j].relation != RELATION_NONNEGATIVE)
        continue;
      bounded = true;
      linear->weakened |= lower > 1 && upper > 1;
      if (!add_row(linear, next, combined(linear, row, upper, rows->items[j], lower)))
        return false;
    }
  }
  linear->weakened |= bounded && excluded;
  return true;
}

bool linear_project(Linear *linear, ConstraintVec *constraints, const bool *kept) {
  ConstraintVec rows = {0};
  for (size_t i = 0; i < constraints->count; i++)
    if (!add_row(linear, &rows, constraints->items[i]))
      return false;
  for (Victim victim = choose_victim(&rows, kept); victim.found;
       victim = choose_victim(&rows, kept)) {
    ConstraintVec next = {0};
    if (!budget_spend(linear->arena->budget, 1 + rows.count / 2 + rows.count * rows.count / 32)) {
      linear->weakened = true;
    } else if (victim.equation == NULL) {
      if (!pair_bounds(linear, &rows, victim.var, &next))
        return false;
    } else {
      linear->weakened |= llabs(constraint_coefficient(*victim.equation, victim.var)) != 1;
      for (size_t i = 0; i < rows.count; i++)
        if (!add_row(linear, &next, without(linear, rows.items[i], victim.var, *victim.equation)))
          return false;
    }
    rows = next;
  }
  *constraints = rows;
  return true;
}

/* A full vector is copied by its next push. */
System system_fork(const System *system) {
  System fork = *system;
  fork.pivots.capacity = fork.pivots.count;
  fork.rest.capacity = fork.rest.count;
  return fork;
}

Constraint system_rewrite(Linear *linear, const System *system, Constraint constraint) {
  linear->arena->budget->steps += system->pivots.count * constraint.count / 32;
  for (size_t i = 0; i < system->pivots.count; i++)
    constraint =
        without(linear, constraint, system->pivots.items[i].var, system->pivots.items[i].equation);
  return constraint;
}

static bool are_opposite(Constraint first, Constraint second) {
  bool opposite = first.relation == RELATION_NONNEGATIVE && second.relation == first.relation &&
                  first.count == second.count && first.constant == -second.constant;
  for (size_t i = 0; opposite && i < first.count; i++)
    opposite = first.summands[i].var == second.summands[i].var &&
               first.summands[i].coefficient == -second.summands[i].coefficient;
  return opposite;
}

void system_add(Linear *linear, System *system, Constraint constraint) {
  if (!budget_spend(linear->arena->budget, system->rest.count / 4))
    return; /* to know less is safe */
  constraint = system_rewrite(linear, system, constraint);
  for (size_t i = 0; i < system->rest.count; i++)
    if (are_opposite(constraint, system->rest.items[i]))
      constraint.relation = RELATION_ZERO;
  size_t unit = constraint.relation == RELATION_ZERO ? constraint.count : 0;
  while (unit > 0 && llabs(constraint.summands[unit - 1].coefficient) != 1)
    unit--;
  ConstraintVec rest = {0};
  Var var = unit > 0 ? constraint.summands[unit - 1].var : NIL;
  if (unit > 0)
    VEC_PUSH(linear->arena, &system->pivots, (Pivot){var, constraint});
  for (size_t i = 0; i <= system->rest.count; i++) {
    Constraint row = i < system->rest.count ? system->rest.items[i] : constraint;
    if (i < system->rest.count && (unit == 0 || constraint_coefficient(row, var) == 0))
      VEC_PUSH(linear->arena, &rest, row);
    else if (!add_row(linear, &rest, unit > 0 ? without(linear, row, var, constraint) : row))
      VEC_PUSH(linear->arena, &rest, NEVER);
  }
  system->rest = rest;
}

void system_reduce(Linear *linear, System *system) {
  Pivot *pivots =
      arena_copy(linear->arena, system->pivots.items, system->pivots.count, sizeof *pivots);
  for (size_t i = 0; i < system->pivots.count; i++)
    for (size_t j = i + 1; j < system->pivots.count; j++)
      pivots[i].equation = without(linear, pivots[i].equation, pivots[j].var, pivots[j].equation);
  system->pivots.items = pivots;
  system->pivots.capacity = system->pivots.count;
}

void system_list(Linear *linear, const System *system, ConstraintVec *constraints) {
  for (size_t i = 0; i < system->pivots.count; i++)
    VEC_PUSH(linear->arena, constraints, system->pivots.items[i].equation);
  for (size_t i = 0; i < system->rest.count; i++)
    VEC_PUSH(linear->arena, constraints, system->rest.items[i]);
}

/* Elimination drops disequations, so it tries each side of the latest few. */
static bool is_feasible(Linear *linear, ConstraintVec *rows, unsigned splits) {
  ConstraintVec projected = *rows;
  linear->weakened = false;
  if (!linear_project(linear, &projected, NULL))
    return false;
  for (size_t i = rows->count; splits > 0 && linear->weakened && i-- > 0;) {
    Constraint row = rows->items[i];
    if (row.relation != RELATION_NONZERO)
      continue;
    bool feasible = false;
    for (int64_t sign = 1; sign >= -1 && !feasible; sign -= 2) {
      rows->items[i] = strictly(linear, row, sign);
      feasible = is_feasible(linear, rows, splits - 1);
    }
    rows->items[i] = row;
    return feasible;
  }
  return true;
}

bool system_admits(Linear *linear, const System *system, const Constraint *extra, size_t count) {
  ArenaMark mark = arena_mark(linear->arena);
  Linear inner = {.arena = linear->arena};
  ConstraintVec rows = system_fork(system).rest;
  rows.items = arena_copy(inner.arena, rows.items, rows.count, sizeof *rows.items);
  for (size_t i = 0; i < count; i++)
    VEC_PUSH(inner.arena, &rows, system_rewrite(&inner, system, extra[i]));
  bool feasible = is_feasible(&inner, &rows, MOST_DISEQUATION_SPLITS);
  arena_release(linear->arena, mark);
  return feasible;
}

bool system_entails(Linear *linear, const System *system, Constraint constraint) {
  Linear inner = {.arena = linear->arena};
  constraint = system_rewrite(&inner, system, constraint);
  if (constraint.count == 0)
    return !is_never(constraint) && !inner.weakened;
  Constraint denial = constraint.relation == RELATION_ZERO ? strictly(&inner, constraint, 1)
                                                           : constraint_negate(&inner, constraint);
  if (system_admits(&inner, system, &denial, 1))
    return false;
  denial = strictly(&inner, constraint, -1);
  return constraint.relation != RELATION_ZERO || !system_admits(&inner, system, &denial, 1);
}
