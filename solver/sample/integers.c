#include "solver/sample/integers.h"

#include "solver/arith/arith.h"

#include <stdlib.h>

typedef VEC(Row) RowVec;

IntegersMark integers_mark(const Integers *integers) {
  return (IntegersMark){integers->unknowns.count, integers->changes.count, integers->rows.count,
                        integers->oversized.count, integers->checked};
}

void integers_undo(Integers *integers, IntegersMark mark) {
  while (integers->changes.count > mark.changes) {
    UnknownChange change = integers->changes.items[--integers->changes.count];
    integers->unknowns.items[change.column] = change.before;
  }
  integers->unknowns.count = mark.unknowns;
  integers->rows.count = mark.rows;
  integers->oversized.count = mark.oversized;
  integers->checked = mark.checked;
}

static Sum single(Arena *arena, size_t column, int64_t coefficient, int64_t constant) {
  Entry *entry = ARENA_NEW(arena, Entry, 1);
  *entry = (Entry){(uint32_t)column, coefficient};
  return (Sum){constant, entry, 1};
}

Sum integers_fresh(Integers *integers) {
  VEC_PUSH(integers->lasting, &integers->unknowns, (Unknown){NULL, -INT64_MAX, INT64_MAX});
  return single(integers->passing, integers->unknowns.count - 1, 1, 0);
}

/* Substitutes definitions until none applies. False on overflow. */
static bool resolve(const Integers *self, Sum *sum) {
  for (size_t i = sum->count; i > 0;) {
    Entry entry = sum->entries[--i];
    const Sum *definition = self->unknowns.items[entry.column].definition;
    if (definition == NULL)
      continue;
    if (!budget_spend(self->budget, 1 + sum->count / 8) ||
        !sum_combine(self->passing, 1, *sum, entry.coefficient, *definition, sum))
      return false;
    i = sum->count;
  }
  return true;
}

Sum integers_term(Integers *integers, Term term, const Sum *operands) {
  Sum sum = {0};
  bool fits = number_fits(term->constant, &sum.constant);
  for (size_t i = 0; fits && i < term->monomial_count; i++) {
    int64_t coefficient = 0;
    fits = number_fits(term->monomials[i].coefficient, &coefficient) &&
           sum_combine(integers->passing, 1, sum, coefficient, operands[i], &sum);
  }
  if (fits && resolve(integers, &sum))
    return sum;
  sum = integers_fresh(integers);
  VEC_PUSH(integers->lasting, &integers->oversized,
           (Oversized){sum.entries[0].column, term, operands});
  return sum;
}

static Unknown *change(Integers *self, uint32_t column, bool defines) {
  VEC_PUSH(self->lasting, &self->changes,
           (UnknownChange){column, defines, self->unknowns.items[column]});
  return &self->unknowns.items[column];
}

/* A definition is kept as `value - column`, which is zero: adding a multiple of it substitutes. */
static bool define(Integers *self, Entry pivot, Sum zero) {
  Sum *definition = ARENA_NEW(self->passing, Sum, 1);
  if (!sum_combine(self->passing, -pivot.coefficient, zero, 0, (Sum){0}, definition))
    return false;
  Unknown *unknown = change(self, pivot.column, true);
  unknown->definition = definition;
  Sum itself = {0, &(Entry){pivot.column, 1}, 1};
  return (unknown->low == -INT64_MAX ||
          integers_require(self, itself, (Sum){0}, -unknown->low, RELATION_NONNEGATIVE)) &&
         (unknown->high == INT64_MAX ||
          integers_require(self, (Sum){0}, itself, unknown->high, RELATION_NONNEGATIVE));
}

static bool narrow(Integers *self, Entry entry, int64_t constant) {
  const Unknown *known = &self->unknowns.items[entry.column];
  int64_t low = entry.coefficient > 0 && -constant > known->low ? -constant : known->low;
  int64_t high = entry.coefficient < 0 && constant < known->high ? constant : known->high;
  if (low != known->low || high != known->high)
    *change(self, entry.column, false) = (Unknown){NULL, low, high};
  entry.coefficient = 1;
  return low == high ? define(self, entry, (Sum){-low, &entry, 1}) : low < high;
}

bool integers_require(Integers *integers, Sum left, Sum right, int64_t offset, Relation relation) {
  Sum sum;
  if (!sum_combine(integers->passing, 1, left, -1, right, &sum) ||
      __builtin_add_overflow(sum.constant, offset, &sum.constant) || sum.constant == INT64_MIN ||
      !resolve(integers, &sum))
    return false;
  if (sum.count == 0)
    return relation_holds(relation, sum.constant);
  for (size_t i = sum.count; relation == RELATION_ZERO && i > 0; i--)
    if (labs(sum.entries[i - 1].coefficient) == 1)
      return define(integers, sum.entries[i - 1], sum);
  if (relation == RELATION_NONNEGATIVE && sum.count == 1 && labs(sum.entries[0].coefficient) == 1)
    return narrow(integers, sum.entries[0], sum.constant);
  VEC_PUSH(integers->lasting, &integers->rows, (Row){sum, relation, 0});
  return true;
}

/* The constraints on the undefined columns. */
static bool gather_rows(const Integers *self, RowVec *rows) {
  Arena *arena = self->passing;
  for (size_t i = 0; i < self->rows.count; i++) {
    Row row = self->rows.items[i];
    if (!resolve(self, &row.sum))
      return false;
    VEC_PUSH(arena, rows, row);
  }
  for (size_t i = 0; i < self->unknowns.count; i++) {
    Unknown unknown = self->unknowns.items[i];
    if (unknown.definition == NULL && unknown.low != -INT64_MAX)
      VEC_PUSH(arena, rows, (Row){single(arena, i, 1, -unknown.low), RELATION_NONNEGATIVE, 0});
    if (unknown.definition == NULL && unknown.high != INT64_MAX)
      VEC_PUSH(arena, rows, (Row){single(arena, i, -1, unknown.high), RELATION_NONNEGATIVE, 0});
  }
  return true;
}

static Answer solve_rows(const Integers *self, RowVec rows, Valuation *valuation) {
  RowSystem system = {rows.items, rows.count, self->unknowns.count, valuation->small, 0};
  return rows.count == 0 ? ANSWER_SAT : rows_solve(self->passing, self->budget, &system);
}

bool integers_plausible(Integers *integers) {
  size_t size = integers->changes.count + integers->rows.count;
  if (integers->rows.count == 0 || size <= integers->checked + integers->checked / 4)
    return true;
  integers->checked = size;
  ArenaMark mark = arena_mark(integers->passing);
  RowVec rows = {0};
  Valuation valuation = {ARENA_NEW(integers->passing, int64_t, integers->unknowns.count), NULL};
  bool plausible =
      gather_rows(integers, &rows) && solve_rows(integers, rows, &valuation) != ANSWER_UNSAT;
  arena_release(integers->passing, mark);
  return plausible;
}

static Term term_over(Store *store, const Term *columns, Sum sum) {
  Term term = term_small(store, sum.constant);
  for (size_t i = 0; i < sum.count; i++)
    term = term_add(store, term,
                    term_scale(store, term_small(store, sum.entries[i].coefficient)->constant,
                               columns[sum.entries[i].column]));
  return term;
}

static Formula formula_of_row(Store *store, const Term *columns, Row row) {
  Term term = term_over(store, columns, row.sum);
  Term zero = term_small(store, 0);
  return row.relation == RELATION_NONNEGATIVE ? formula_at_most(store, zero, term)
         : row.relation == RELATION_ZERO      ? formula_equal(store, zero, term)
                                              : formula_distinct(store, zero, term);
}

static Formula formula_of_oversized(Store *store, const Term *columns, Oversized large) {
  Term term = term_number(store, large.term->constant);
  for (size_t i = 0; i < large.term->monomial_count; i++)
    term = term_add(store, term,
                    term_scale(store, large.term->monomials[i].coefficient,
                               term_over(store, columns, large.operands[i])));
  return formula_equal(store, columns[large.column], term);
}

static bool solve_exactly(const Context *context, const Integers *self, RowVec rows,
                          Valuation *valuation) {
  enum { TERM_STEPS = 10 };
  Store *store = context->store;
  size_t count = self->unknowns.count;
  if (!budget_spend(context->budget, TERM_STEPS * (count + rows.count)))
    return false;
  Term *columns = valuation->large = ARENA_NEW(store->arena, Term, count);
  for (size_t i = 0; i < count; i++)
    columns[i] = term_variable(store, store->integers, "");
  FormulaVec facts = {0};
  for (size_t i = 0; i < count; i++)
    if (self->unknowns.items[i].definition != NULL)
      VEC_PUSH(store->arena, &facts,
               formula_of_row(store, columns,
                              (Row){*self->unknowns.items[i].definition, RELATION_ZERO, 0}));
  for (size_t i = 0; i < rows.count; i++)
    VEC_PUSH(store->arena, &facts, formula_of_row(store, columns, rows.items[i]));
  for (size_t i = 0; i < self->oversized.count; i++)
    VEC_PUSH(store->arena, &facts, formula_of_oversized(store, columns, self->oversized.items[i]));
  Model *values = model_new(store->arena);
  if (arith_check(context, formula_list(&facts), values) != ANSWER_SAT)
    return false;
  for (size_t i = 0; i < count; i++) {
    Term value = model_value(store, values, columns[i]);
    columns[i] = value != NULL ? value : term_small(store, valuation->small[i]);
  }
  return true;
}

/* Gives the defined columns their values, latest first, and checks the disequalities. */
static bool complete_small(const Integers *self, RowVec rows, int64_t *values) {
  for (size_t i = self->changes.count; i > 0; i--) {
    UnknownChange made = self->changes.items[i - 1];
    if (!made.defines)
      continue;
    values[made.column] = 0;
    if (!sum_value(*self->unknowns.items[made.column].definition, values, &values[made.column]))
      return false;
  }
  for (size_t i = 0; i < rows.count; i++) {
    int64_t value = 0;
    if (!sum_value(rows.items[i].sum, values, &value) ||
        !relation_holds(rows.items[i].relation, value))
      return false;
  }
  return true;
}

bool integers_solve(const Context *context, Integers *integers, Valuation *valuation) {
  ArenaMark mark = arena_mark(integers->passing);
  RowVec rows = {0};
  valuation->large = NULL;
  Answer answer =
      gather_rows(integers, &rows) ? solve_rows(integers, rows, valuation) : ANSWER_UNSAT;
  bool solved = answer == ANSWER_SAT && integers->oversized.count == 0 &&
                complete_small(integers, rows, valuation->small);
  if (!solved && answer != ANSWER_UNSAT)
    solved = solve_exactly(context, integers, rows, valuation);
  arena_release(integers->passing, mark);
  return solved;
}

Term valuation_numeral(Store *store, const Valuation *valuation, Sum sum) {
  int64_t value = 0;
  if (valuation->large != NULL)
    return term_over(store, valuation->large, sum);
  return sum_value(sum, valuation->small, &value) ? term_small(store, value) : NULL;
}
