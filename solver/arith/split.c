#include "solver/arith/split.h"

#include <assert.h>

enum { FEW_COLUMNS = 16, LOWEST_SHARED = 2, LAST_LEVEL = 63 };

typedef enum { NODE_ROW, NODE_ALL, NODE_ANY } NodeKind;

/* A formula in negation normal form. */
typedef struct Node {
  NodeKind kind;
  Row row;
  struct Node **parts;
  size_t count;
  bool assumed;
  bool holds; /* in the solution numbered `round` */
  uint64_t round;
} Node;

typedef struct {
  Node *node;
  Reasons reasons;
} Assumption;

typedef struct {
  Arena *arena;
  Budget *budget;
  SmallValues columns;
  Table places; /* unknown to column, beyond the first few */
  Table shared[2];
  VEC(Row) rows;
  VEC(Assumption) assumptions;
  int64_t *values;
  uint64_t round;
  bool beyond; /* a number was too large, or the budget ended */
} Splitter;

static uint32_t column_of(Splitter *self, Term unknown) {
  uint32_t count = (uint32_t)self->columns.count;
  for (uint32_t i = 0; i < count && i < FEW_COLUMNS; i++)
    if (self->columns.items[i].unknown == unknown)
      return i;
  if (count >= FEW_COLUMNS) {
    const uint32_t *place = table_find(&self->places, &unknown, sizeof unknown);
    if (place != NULL)
      return *place;
    *(uint32_t *)table_add(&self->places, self->arena, &unknown, sizeof unknown, sizeof count) =
        count;
  }
  VEC_PUSH(self->arena, &self->columns, (SmallValue){.unknown = unknown});
  return count;
}

static Sum sum_of(Splitter *self, Term term) {
  assert(term->sort->is_integer);
  Entry *entries = ARENA_NEW(self->arena, Entry, term->monomial_count + 1);
  if (term->kind != TERM_LINEAR) {
    entries[0] = (Entry){column_of(self, term), 1};
    return (Sum){0, entries, 1};
  }
  Sum sum = {0, entries, term->monomial_count};
  self->beyond |= !number_fits(term->constant, &sum.constant);
  for (size_t i = 0; i < sum.count; i++) {
    Entry entry = {.column = column_of(self, term->monomials[i].unknown)};
    self->beyond |= !number_fits(term->monomials[i].coefficient, &entry.coefficient);
    size_t place = i;
    for (; place > 0 && entries[place - 1].column > entry.column; place--)
      entries[place] = entries[place - 1];
    entries[place] = entry;
  }
  return sum;
}

/* The node for sign * sum > 0. */
static Node *positive_node(Splitter *self, int64_t sign, Sum sum) {
  Node *node = ARENA_NEW(self->arena, Node, 1);
  node->row.relation = RELATION_NONNEGATIVE;
  self->beyond |= !sum_combine(self->arena, sign, sum, 1, (Sum){.constant = -1}, &node->row.sum);
  return node;
}

static Node *translate_atom(Splitter *self, Formula atom, bool positive) {
  Sum left = sum_of(self, atom->terms.items[0]);
  Sum slack;
  self->beyond |=
      !sum_combine(self->arena, 1, sum_of(self, atom->terms.items[1]), -1, left, &slack);
  if (atom->kind == FORMULA_AT_MOST && !positive)
    return positive_node(self, -1, slack);
  Node *node = ARENA_NEW(self->arena, Node, 1);
  node->row.sum = slack;
  node->row.relation = atom->kind == FORMULA_AT_MOST ? RELATION_NONNEGATIVE
                       : positive                    ? RELATION_ZERO
                                                     : RELATION_NONZERO;
  return node;
}

static Node *translate(Splitter *self, Formula formula, bool positive) {
  self->beyond |= !budget_spend(self->budget, 1);
  if (self->beyond)
    return NULL;
  if (formula->kind == FORMULA_NOT)
    return translate(self, formula->operands.items[0], !positive);
  if (formula->kind == FORMULA_EQUAL || formula->kind == FORMULA_AT_MOST)
    return translate_atom(self, formula, positive);
  assert((formula->features & (HAS_HEAP | HAS_QUANTIFIER)) == 0);
  Node *node = (Node *)table_get(&self->shared[positive], formula);
  if (node != NULL)
    return node;
  node = ARENA_NEW(self->arena, Node, 1);
  bool conjunctive = formula->kind == FORMULA_AND || formula->kind == FORMULA_TRUE;
  node->kind = conjunctive == positive ? NODE_ALL : NODE_ANY;
  node->count = formula->operands.count;
  node->parts = ARENA_NEW(self->arena, Node *, node->count);
  for (size_t i = 0; i < node->count; i++)
    node->parts[i] = translate(self, formula->operands.items[i], positive);
  if (formula->height >= LOWEST_SHARED)
    table_put(&self->shared[positive], self->arena, formula, node);
  return node;
}

static void assume(Splitter *self, Node *node, Reasons reasons) {
  self->beyond |= !budget_spend(self->budget, 0);
  if (self->beyond || node->assumed)
    return;
  node->assumed = true;
  VEC_PUSH(self->arena, &self->assumptions, (Assumption){node, reasons});
  if (node->kind == NODE_ROW)
    VEC_PUSH(self->arena, &self->rows, (Row){node->row.sum, node->row.relation, reasons});
  for (size_t i = 0; node->kind == NODE_ALL && i < node->count; i++)
    assume(self, node->parts[i], reasons);
}

static bool holds(Splitter *self, Node *node) {
  if (node->kind == NODE_ROW) {
    int64_t value = 0;
    self->beyond |= !sum_value(node->row.sum, self->values, &value);
    return relation_holds(node->row.relation, value);
  }
  self->beyond |= !budget_spend(self->budget, 1);
  if (node->round != self->round && !self->beyond) {
    bool all = node->kind == NODE_ALL;
    node->round = self->round;
    node->holds = all;
    for (size_t i = 0; i < node->count && node->holds == all; i++)
      node->holds = holds(self, node->parts[i]);
  }
  return node->holds;
}

static bool is_split(const Node *node) {
  for (size_t i = 0; i < node->count; i++)
    if (node->parts[i]->assumed)
      return true;
  return false;
}

/* The narrowest assumption that the solution violates, and the latest among equals. One that is
 * already split is violated only through the case in hand, so it need not be looked at. */
static Assumption find_violated(Splitter *self) {
  Assumption best = {0};
  self->round++;
  for (size_t i = self->assumptions.count; i > 0; i--) {
    Node *node = self->assumptions.items[i - 1].node;
    bool splits = node->kind == NODE_ANY ||
                  (node->kind == NODE_ROW && node->row.relation == RELATION_NONZERO);
    if (splits && (best.node == NULL || node->count < best.node->count) && !is_split(node) &&
        !holds(self, node))
      best = self->assumptions.items[i - 1];
  }
  if (best.node != NULL && best.node->kind == NODE_ROW && best.node->count == 0) {
    best.node->count = 2;
    best.node->parts = ARENA_NEW(self->arena, Node *, 2);
    best.node->parts[0] = positive_node(self, 1, best.node->row.sum);
    best.node->parts[1] = positive_node(self, -1, best.node->row.sum);
  }
  return best;
}

static Answer search(Splitter *self, unsigned level, Reasons *conflict);

static Answer search_under(Splitter *self, Node *node, unsigned level, Reasons *conflict) {
  size_t row_count = self->rows.count;
  size_t assumption_count = self->assumptions.count;
  assume(self, node, (Reasons)1 << level);
  Answer answer = search(self, level + (level < LAST_LEVEL), conflict);
  self->rows.count = row_count;
  while (self->assumptions.count > assumption_count)
    self->assumptions.items[--self->assumptions.count].node->assumed = false;
  return answer;
}

/* A conflict names the levels whose cases it needs. One that does not need this level's case
 * refutes the other cases too. All deep levels share the last bit, which is never cleared. */
static Answer search(Splitter *self, unsigned level, Reasons *conflict) {
  if (self->beyond)
    return ANSWER_UNKNOWN;
  memset(self->values, 0, self->columns.count * sizeof *self->values);
  RowSystem system = {self->rows.items, self->rows.count, self->columns.count, self->values, 0};
  Answer answer = rows_solve(self->arena, self->budget, &system);
  *conflict = system.conflict;
  if (answer != ANSWER_SAT)
    return answer;
  Assumption violated = find_violated(self);
  if (self->beyond || violated.node == NULL)
    return self->beyond ? ANSWER_UNKNOWN : ANSWER_SAT;
  Reasons own = (Reasons)1 << level;
  Reasons all = violated.reasons;
  for (size_t i = 0; i < violated.node->count; i++) {
    answer = search_under(self, violated.node->parts[i], level, conflict);
    if (answer != ANSWER_UNSAT || (*conflict & own) == 0)
      return answer;
    all |= level < LAST_LEVEL ? *conflict & ~own : *conflict;
  }
  *conflict = all;
  return ANSWER_UNSAT;
}

Answer split_solve(Arena *arena, Budget *budget, FormulaList facts, Formula goal,
                   SmallValues *solution) {
  Splitter self = {.arena = arena, .budget = budget};
  for (size_t i = 0; i < facts.count; i++)
    assume(&self, translate(&self, facts.items[i], true), 0);
  if (goal->kind != FORMULA_FALSE)
    assume(&self, translate(&self, goal, false), 0);
  self.values = ARENA_NEW(arena, int64_t, self.columns.count);
  Reasons conflict = 0;
  Answer answer = search(&self, 0, &conflict);
  for (size_t i = 0; i < self.columns.count; i++)
    self.columns.items[i].value = self.values[i];
  *solution = self.columns;
  return answer;
}
