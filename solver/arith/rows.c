/* Equalities are substituted away, and inequalities go by Fourier-Motzkin elimination with
 * rounding. Each derived row holds of every integer solution, so a false one shows unsat. Sat is
 * shown by values, found by undoing the steps. */
#include "solver/arith/rows.h"

#include <assert.h>
#include <stdlib.h>

enum { MOST_COMBINATIONS = 4096 };

typedef struct {
  Row row;
  bool retired;
} Slot;
typedef VEC(Slot *) SlotVec;

typedef struct {
  SlotVec slots;    /* that mention the column; some are retired */
  int32_t sides[2]; /* how many live inequalities bound it from below and from above */
  int32_t steep[2]; /* how many of those have a coefficient other than 1 or -1 */
  bool eliminated;
} Column;

/* How a column gets its value: from a sum, or by choice between the rows that mentioned it. */
typedef struct {
  uint32_t column;
  bool chosen;
  Sum definition;
  SlotVec slots;
} Step;

typedef struct {
  Arena *arena;
  Budget *budget;
  RowSystem *system;
  Column *columns;
  SlotVec equalities;
  VEC(Step) steps;
  uint32_t cursor;
  Answer answer; /* sat until shown otherwise */
} Eliminator;

static bool multiply_add(int64_t *total, int64_t left, int64_t right) {
  int64_t product = 0;
  return !__builtin_mul_overflow(left, right, &product) &&
         !__builtin_add_overflow(*total, product, total) && *total != INT64_MIN;
}

bool number_fits(mpz_srcptr number, int64_t *result) {
  mp_limb_t limb = mpz_getlimbn(number, 0);
  if (mpz_size(number) > 1 || limb > INT64_MAX)
    return false;
  *result = mpz_sgn(number) * (int64_t)limb;
  return true;
}

bool sum_combine(Arena *arena, int64_t left_factor, Sum left, int64_t right_factor, Sum right,
                 Sum *result) {
  size_t room = left.count + right.count;
  Entry *entries = room == 0 ? NULL : ARENA_NEW(arena, Entry, room);
  Sum sum = {.entries = entries};
  bool fits = multiply_add(&sum.constant, left_factor, left.constant) &&
              multiply_add(&sum.constant, right_factor, right.constant);
  for (size_t i = 0, j = 0; fits && i + j < room;) {
    uint32_t first = i < left.count ? left.entries[i].column : UINT32_MAX;
    uint32_t second = j < right.count ? right.entries[j].column : UINT32_MAX;
    Entry entry = {.column = first < second ? first : second};
    if (first <= second)
      fits = multiply_add(&entry.coefficient, left_factor, left.entries[i++].coefficient);
    if (second <= first)
      fits &= multiply_add(&entry.coefficient, right_factor, right.entries[j++].coefficient);
    if (entry.coefficient != 0)
      entries[sum.count++] = entry;
  }
  *result = sum;
  return fits;
}

bool sum_value(Sum sum, const int64_t *values, int64_t *result) {
  int64_t total = sum.constant;
  for (size_t i = 0; i < sum.count; i++)
    if (!multiply_add(&total, sum.entries[i].coefficient, values[sum.entries[i].column]))
      return false;
  *result = total;
  return true;
}

static int64_t coefficient_of(Sum sum, uint32_t column) {
  for (size_t i = 0; i < sum.count; i++)
    if (sum.entries[i].column == column)
      return sum.entries[i].coefficient;
  return 0;
}

static int64_t floor_divide(int64_t number, int64_t divisor) {
  assert(divisor > 0);
  return divisor == 1 ? number : number / divisor - (number % divisor < 0);
}

static int64_t common_divisor(Sum sum) {
  int64_t divisor = labs(sum.entries[0].coefficient);
  for (size_t i = 1; i < sum.count && divisor != 1; i++)
    for (int64_t other = labs(sum.entries[i].coefficient); other != 0;) {
      int64_t rest = divisor % other;
      divisor = other;
      other = rest;
    }
  return divisor;
}

static bool running(const Eliminator *self) {
  return self->answer == ANSWER_SAT;
}

static void require(Eliminator *self, bool condition) {
  if (!condition && running(self))
    self->answer = ANSWER_UNKNOWN;
}

static void refute(Eliminator *self, Reasons reasons) {
  if (running(self)) {
    self->answer = ANSWER_UNSAT;
    self->system->conflict = reasons;
  }
}

static void count_bounds(Eliminator *self, const Row *row, int32_t change) {
  for (size_t i = 0; row->relation == RELATION_NONNEGATIVE && i < row->sum.count; i++) {
    Entry entry = row->sum.entries[i];
    Column *column = &self->columns[entry.column];
    column->sides[entry.coefficient < 0] += change;
    column->steep[entry.coefficient < 0] += labs(entry.coefficient) == 1 ? 0 : change;
  }
}

static void retire(Eliminator *self, Slot *slot) {
  assert(!slot->retired);
  slot->retired = true;
  count_bounds(self, &slot->row, -1);
}

static void drop_retired(SlotVec *slots) {
  size_t kept = 0;
  for (size_t i = 0; i < slots->count; i++)
    if (!slots->items[i]->retired)
      slots->items[kept++] = slots->items[i];
  slots->count = kept;
}

/* Divides by the coefficients' common divisor. False if that settles the row. */
static bool reduce(Eliminator *self, Row *row) {
  Sum sum = row->sum;
  if (sum.count == 0) {
    if (!relation_holds(row->relation, sum.constant))
      refute(self, row->reasons);
    return false;
  }
  int64_t divisor = common_divisor(sum);
  if (divisor == 1)
    return true;
  if (row->relation != RELATION_NONNEGATIVE && sum.constant % divisor != 0) {
    if (row->relation == RELATION_ZERO)
      refute(self, row->reasons);
    return false;
  }
  Entry *entries = arena_copy(self->arena, sum.entries, sum.count, sizeof(Entry));
  for (size_t i = 0; i < sum.count; i++)
    entries[i].coefficient /= divisor;
  row->sum = (Sum){floor_divide(sum.constant, divisor), entries, sum.count};
  return true;
}

static bool is_parallel(Sum left, int64_t sign, Sum right) {
  if (left.count != right.count)
    return false;
  for (size_t i = 0; i < left.count; i++)
    if (left.entries[i].column != right.entries[i].column ||
        left.entries[i].coefficient != sign * right.entries[i].coefficient)
      return false;
  return true;
}

/* Keeps the tighter of two parallel bounds, and makes an equality of two that meet. False if the
 * row adds nothing. */
static bool merge_bound(Eliminator *self, Row *row) {
  SlotVec *slots = &self->columns[row->sum.entries[0].column].slots;
  for (size_t i = 1; i < row->sum.count; i++)
    if (self->columns[row->sum.entries[i].column].slots.count < slots->count)
      slots = &self->columns[row->sum.entries[i].column].slots;
  drop_retired(slots);
  require(self, budget_spend(self->budget, slots->count / 16));
  for (size_t i = 0; i < slots->count; i++) {
    const Row *other = &slots->items[i]->row;
    if (other->relation != RELATION_NONNEGATIVE)
      continue;
    if (is_parallel(row->sum, 1, other->sum)) {
      if (other->sum.constant <= row->sum.constant)
        return false;
      retire(self, slots->items[i]);
    } else if (row->sum.constant <= -other->sum.constant && is_parallel(row->sum, -1, other->sum)) {
      row->reasons |= other->reasons;
      row->relation = RELATION_ZERO;
      if (row->sum.constant < -other->sum.constant)
        refute(self, row->reasons);
      break;
    }
  }
  return true;
}

static void add_row(Eliminator *self, Row row) {
  require(self, budget_spend(self->budget, 1 + row.sum.count / 4));
  if (!running(self) || !reduce(self, &row) ||
      (row.relation == RELATION_NONNEGATIVE && !merge_bound(self, &row)))
    return;
  Slot *slot = ARENA_NEW(self->arena, Slot, 1);
  slot->row = row;
  count_bounds(self, &row, 1);
  for (size_t i = 0; i < row.sum.count; i++)
    VEC_PUSH(self->arena, &self->columns[row.sum.entries[i].column].slots, slot);
  if (row.relation == RELATION_ZERO)
    VEC_PUSH(self->arena, &self->equalities, slot);
}

/* Retires the rows that mention the column, and returns them. */
static SlotVec take_slots(Eliminator *self, uint32_t column) {
  SlotVec slots = self->columns[column].slots;
  self->columns[column].slots = (SlotVec){0};
  drop_retired(&slots);
  for (size_t i = 0; i < slots.count; i++)
    retire(self, slots.items[i]);
  return slots;
}

/* Replaces the column by itself plus factor * shift. */
static void shift_column(Eliminator *self, uint32_t column, int64_t factor, Sum shift,
                         Reasons reasons) {
  Step step = {.column = column};
  Sum itself = {0, &(Entry){column, 1}, 1};
  require(self, sum_combine(self->arena, 1, itself, factor, shift, &step.definition));
  VEC_PUSH(self->arena, &self->steps, step);
  SlotVec slots = take_slots(self, column);
  for (size_t i = 0; running(self) && i < slots.count; i++) {
    Row row = slots.items[i]->row;
    int64_t multiple = factor * coefficient_of(row.sum, column);
    require(self, sum_combine(self->arena, 1, row.sum, multiple, shift, &row.sum));
    row.reasons |= reasons;
    add_row(self, row);
  }
}

/* A unit coefficient defines its column. Without one, a step of Euclid's algorithm, which is a
 * bijection on integer points, makes the other coefficients smaller than the least. */
static void eliminate_equality(Eliminator *self, Slot *slot) {
  Sum sum = slot->row.sum;
  Entry pivot = sum.entries[0];
  for (size_t i = 1; i < sum.count; i++) {
    Entry entry = sum.entries[i];
    int64_t excess = labs(entry.coefficient) - labs(pivot.coefficient);
    if (excess < 0 || (excess == 0 && self->columns[entry.column].slots.count <=
                                          self->columns[pivot.column].slots.count))
      pivot = entry;
  }
  if (labs(pivot.coefficient) == 1) {
    retire(self, slot);
    self->columns[pivot.column].eliminated = true;
    shift_column(self, pivot.column, -pivot.coefficient, sum, slot->row.reasons);
    return;
  }
  Entry *entries = ARENA_NEW(self->arena, Entry, sum.count);
  Sum quotients = {sum.constant / pivot.coefficient, entries, 0};
  for (size_t i = 0; i < sum.count; i++)
    if (sum.entries[i].column != pivot.column)
      entries[quotients.count++] =
          (Entry){sum.entries[i].column, sum.entries[i].coefficient / pivot.coefficient};
  shift_column(self, pivot.column, -1, quotients, 0);
}

/* The first column that loses no integer point and adds no rows, or else the cheapest. */
static bool choose_column(Eliminator *self, uint32_t *choice) {
  uint32_t count = (uint32_t)self->system->column_count;
  int64_t least = INT64_MAX;
  uint32_t seen = 0;
  for (; seen < count && least > 0; seen++) {
    self->cursor = (self->cursor == 0 ? count : self->cursor) - 1;
    const Column *column = &self->columns[self->cursor];
    int64_t cost =
        (int64_t)column->sides[0] * column->sides[1] - column->sides[0] - column->sides[1];
    cost += column->steep[0] > 0 && column->steep[1] > 0 ? MOST_COMBINATIONS : 0;
    if (!column->eliminated && cost < least) {
      least = cost;
      *choice = self->cursor;
    }
  }
  require(self, budget_spend(self->budget, seen / 32));
  return least != INT64_MAX;
}

static void eliminate_bounds(Eliminator *self, uint32_t index) {
  Column *column = &self->columns[index];
  int64_t combinations = (int64_t)column->sides[0] * column->sides[1];
  require(self, combinations <= MOST_COMBINATIONS);
  column->eliminated = true;
  SlotVec slots = take_slots(self, index);
  VEC_PUSH(self->arena, &self->steps, (Step){.column = index, .chosen = true, .slots = slots});
  for (size_t i = 0; combinations > 0 && i < slots.count; i++) {
    const Row *lower = &slots.items[i]->row;
    int64_t rise = lower->relation == RELATION_NONNEGATIVE ? coefficient_of(lower->sum, index) : 0;
    for (size_t j = 0; rise > 0 && running(self) && j < slots.count; j++) {
      const Row *upper = &slots.items[j]->row;
      int64_t fall = -coefficient_of(upper->sum, index);
      if (upper->relation != RELATION_NONNEGATIVE || fall < 0)
        continue;
      Row row = {.relation = RELATION_NONNEGATIVE, .reasons = lower->reasons | upper->reasons};
      require(self, sum_combine(self->arena, fall, lower->sum, rise, upper->sum, &row.sum));
      add_row(self, row);
    }
  }
}

static int compare_numbers(const void *left, const void *right) {
  int64_t first = *(const int64_t *)left;
  int64_t second = *(const int64_t *)right;
  return (first > second) - (first < second);
}

/* The first value from the start, upwards and then downwards, that is not excluded. */
static int64_t avoid(int64_t start, int64_t low, int64_t high, int64_t *excluded, size_t count) {
  if (count > 1)
    qsort(excluded, count, sizeof *excluded, compare_numbers);
  int64_t value = start;
  for (size_t i = 0; i < count && value <= high; i++)
    value += excluded[i] == value;
  if (value <= high)
    return value;
  value = start;
  for (size_t i = count; i > 0 && value >= low; i--)
    value -= excluded[i - 1] == value;
  return value >= low ? value : start;
}

static void choose_value(Eliminator *self, const Step *step) {
  int64_t *values = self->system->values;
  int64_t wish = values[step->column];
  int64_t low = -INT64_MAX + 1;
  int64_t high = INT64_MAX - 1;
  VEC(int64_t) excluded = {0};
  values[step->column] = 0;
  for (size_t i = 0; i < step->slots.count; i++) {
    const Row *row = &step->slots.items[i]->row;
    int64_t coefficient = coefficient_of(row->sum, step->column);
    int64_t rest = 0;
    require(self, sum_value(row->sum, values, &rest));
    int64_t limit = floor_divide(rest, labs(coefficient));
    if (row->relation == RELATION_NONZERO) {
      if (limit * (__int128)labs(coefficient) == rest)
        VEC_PUSH(self->arena, &excluded, coefficient > 0 ? -limit : limit);
    } else if (coefficient > 0)
      low = -limit > low ? -limit : low;
    else
      high = limit < high ? limit : high;
  }
  require(self, low <= high);
  wish = wish < low ? low : wish > high ? high : wish;
  if (running(self))
    values[step->column] = avoid(wish, low, high, excluded.items, excluded.count);
}

static void undo_steps(Eliminator *self) {
  int64_t *values = self->system->values;
  for (size_t i = self->steps.count; running(self) && i > 0; i--) {
    const Step *step = &self->steps.items[i - 1];
    if (step->chosen)
      choose_value(self, step);
    else
      require(self, sum_value(step->definition, values, &values[step->column]));
  }
  for (size_t i = 0; running(self) && i < self->system->row_count; i++) {
    const Row *row = &self->system->rows[i];
    int64_t value = 0;
    require(self, sum_value(row->sum, values, &value));
    assert(!running(self) || row->relation == RELATION_NONZERO ||
           relation_holds(row->relation, value));
  }
}

Answer rows_solve(Arena *arena, Budget *budget, RowSystem *system) {
  ArenaMark mark = arena_mark(arena);
  Eliminator self = {.arena = arena,
                     .budget = budget,
                     .system = system,
                     .columns = ARENA_NEW(arena, Column, system->column_count),
                     .answer = ANSWER_SAT};
  require(&self, budget_spend(budget, 1 + system->column_count / 2));
  for (size_t i = 0; running(&self) && i < system->row_count; i++)
    add_row(&self, system->rows[i]);
  for (uint32_t column = 0; running(&self);) {
    if (self.equalities.count > 0) {
      Slot *slot = self.equalities.items[--self.equalities.count];
      if (!slot->retired)
        eliminate_equality(&self, slot);
    } else if (choose_column(&self, &column))
      eliminate_bounds(&self, column);
    else
      break;
  }
  undo_steps(&self);
  arena_release(arena, mark);
  return self.answer;
}
