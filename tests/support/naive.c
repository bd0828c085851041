#include "tests/support/naive.h"

#include <stdlib.h>

enum { MOST_CELLS = 10, WIDEST = 3, MOST_VALUES = 600, DEEPEST_CALL = 24, NO_BOUND = 1000 };

/* A location is its index, with 0 for nil. */
typedef struct {
  CellKind kind;
  long values[WIDEST + 1]; /* the address, then the fields */
} PlainCell;

typedef struct {
  size_t count;
  PlainCell cells[MOST_CELLS];
} Heap;

typedef struct Variable {
  Term name;
  long value;
  const struct Variable *outer;
} Variable;

typedef struct Call {
  Predicate predicate;
  const Variable *arguments;
  const Heap *heap;
  size_t depth;
  const struct Call *caller;
} Call;

typedef struct {
  const Model *model;
  NaiveLimits limits;
  long integer_nil;
  const Call *calls;
} Naive;

typedef struct {
  size_t count;
  long items[MOST_VALUES];
} Values;

static Truth holds(Naive *naive, Formula formula, const Variable *scope, const Heap *heap);

static Truth truth_of(bool value) {
  return value ? TRUTH_YES : TRUTH_NO;
}

static Truth negate(Truth truth) {
  return truth == TRUTH_UNKNOWN ? truth : truth_of(truth == TRUTH_NO);
}

static Truth either(Truth left, Truth right) {
  return left == TRUTH_NO || right == TRUTH_YES ? right : left;
}

static Truth both(Truth left, Truth right) {
  return negate(either(negate(left), negate(right)));
}

static long nil_of(const Naive *naive, Sort sort) {
  return sort->is_integer ? naive->integer_nil : 0;
}

static long value_of(const Naive *naive, Term term, const Variable *scope) {
  if (term->kind == TERM_VARIABLE) {
    while (scope->name != term)
      scope = scope->outer;
    return scope->value;
  }
  if (term->kind != TERM_LINEAR)
    return term->kind == TERM_NIL ? nil_of(naive, term->sort) : term->location;
  long sum = mpz_get_si(term->constant);
  for (size_t i = 0; i < term->monomial_count; i++)
    sum += mpz_get_si(term->monomials[i].coefficient) *
           value_of(naive, term->monomials[i].unknown, scope);
  return sum;
}

static Sort sort_at(CellKind kind, size_t position) {
  return position == 0 ? kind->address : kind->fields[position - 1];
}

static bool has(const Values *values, long value) {
  for (size_t i = 0; i < values->count; i++)
    if (values->items[i] == value)
      return true;
  return false;
}

static void include(Values *values, long value) {
  if (!has(values, value))
    values->items[values->count++] = value;
}

static void values_in_sight(const Naive *naive, Sort sort, const Variable *scope, const Heap *heap,
                            Values *values) {
  values->count = 0;
  include(values, nil_of(naive, sort));
  for (; scope != NULL; scope = scope->outer)
    if (scope->name->sort == sort)
      include(values, scope->value);
  for (size_t i = 0; i < heap->count; i++)
    for (size_t j = 0; j <= heap->cells[i].kind->width; j++)
      if (sort_at(heap->cells[i].kind, j) == sort)
        include(values, heap->cells[i].values[j]);
}

/* All that are in sight and so many others, which are alike. False if there are too many. */
static bool range_of(const Naive *naive, Sort sort, const Variable *scope, const Heap *heap,
                     size_t others, Values *values) {
  values_in_sight(naive, sort, scope, heap, values);
  long extent = model_extent(naive->model, sort);
  for (long value = 0; value < extent; value++)
    include(values, value);
  if (sort->is_integer && naive->limits.margin > 0) {
    long reach = 0;
    for (size_t i = 0; i < values->count; i++)
      reach = labs(values->items[i]) > reach ? labs(values->items[i]) : reach;
    reach = 3 * reach + naive->limits.margin;
    for (values->count = 0; (long)values->count <= 2 * reach && values->count < MOST_VALUES;) {
      long rank = (long)values->count;
      values->items[values->count++] = rank % 2 == 0 ? -rank / 2 : (rank + 1) / 2;
    }
    return values->count < MOST_VALUES;
  }
  for (long value = 0, wanted = (long)(values->count + others);
       extent == 0 && (long)values->count < wanted; value++)
    include(values, value);
  return true;
}

static Truth some_value(Naive *naive, Formula exists, size_t next, const Variable *scope,
                        const Heap *heap) {
  if (next == exists->terms.count)
    return holds(naive, exists->operands.items[0], scope, heap);
  Term name = exists->terms.items[next];
  Values values;
  Truth truth = range_of(naive, name->sort, scope, heap, 1, &values) ? TRUTH_NO : TRUTH_UNKNOWN;
  for (size_t i = 0; i < values.count && truth != TRUTH_YES; i++)
    truth = either(truth, naive->limits.steps == 0
                              ? TRUTH_UNKNOWN
                              : some_value(naive, exists, next + 1,
                                           &(Variable){name, values.items[i], scope}, heap));
  return truth;
}

static Truth some_split(Naive *naive, FormulaList parts, const Variable *scope, const Heap *heap) {
  if (parts.count == 1)
    return holds(naive, parts.items[0], scope, heap);
  Truth truth = TRUTH_NO;
  for (unsigned mask = 0; mask < 1U << heap->count && truth != TRUTH_YES; mask++) {
    Heap halves[2];
    halves[0].count = halves[1].count = 0;
    for (size_t i = 0; i < heap->count; i++) {
      Heap *half = &halves[mask >> i & 1];
      half->cells[half->count++] = heap->cells[i];
    }
    Truth first = holds(naive, parts.items[0], scope, &halves[1]);
    if (naive->limits.steps == 0)
      return TRUTH_UNKNOWN;
    const FormulaList rest = {parts.items + 1, parts.count - 1};
    if (first != TRUTH_NO)
      truth = either(truth, both(first, some_split(naive, rest, scope, &halves[0])));
  }
  return truth;
}

static bool is_allocated(const Heap *heap, Sort sort, long address) {
  for (size_t i = 0; i < heap->count; i++)
    if (heap->cells[i].kind->address == sort && heap->cells[i].values[0] == address)
      return true;
  return false;
}

static bool is_same_call(const Call *first, const Call *second) {
  bool same = first->predicate == second->predicate && first->heap->count == second->heap->count;
  for (const Variable *left = first->arguments, *right = second->arguments; same && left != NULL;
       left = left->outer, right = right->outer)
    same = left->value == right->value;
  for (size_t i = 0; same && i < first->heap->count; i++) {
    const PlainCell *cell = &first->heap->cells[i];
    same = cell->kind == second->heap->cells[i].kind &&
           memcmp(cell->values, second->heap->cells[i].values,
                  (cell->kind->width + 1) * sizeof(long)) == 0;
  }
  return same;
}

/* The shortest derivation of a call does not contain that call. */
static Truth call_holds(Naive *naive, Formula formula, size_t next, const Variable *scope,
                        const Variable *arguments, const Heap *heap) {
  if (next < formula->terms.count) {
    const Variable argument = {formula->predicate->parameters.items[next],
                               value_of(naive, formula->terms.items[next], scope), arguments};
    return call_holds(naive, formula, next + 1, scope, &argument, heap);
  }
  const Call call = {formula->predicate, arguments, heap,
                     naive->calls == NULL ? 0 : naive->calls->depth + 1, naive->calls};
  for (const Call *earlier = call.caller; earlier != NULL; earlier = earlier->caller)
    if (is_same_call(earlier, &call))
      return TRUTH_NO;
  if (call.depth > DEEPEST_CALL)
    return TRUTH_UNKNOWN;
  naive->calls = &call;
  Truth truth = holds(naive, formula->predicate->body, arguments, heap);
  naive->calls = call.caller;
  return truth;
}

/* The most cells that a model can have. */
static size_t largest_model(Formula formula) {
  size_t size = formula->kind == FORMULA_AND ? NO_BOUND : formula->kind == FORMULA_POINTS_TO;
  if (formula->kind == FORMULA_CALL && !formula->predicate->recursive)
    return largest_model(formula->predicate->body);
  if (formula_is_pure(formula) || formula->kind == FORMULA_CALL || formula->kind == FORMULA_NOT ||
      formula->kind == FORMULA_WAND)
    return NO_BOUND;
  for (size_t i = 0; i < formula->operands.count; i++) {
    size_t own = largest_model(formula->operands.items[i]);
    if (formula->kind == FORMULA_STAR)
      size += own;
    else if (formula->kind == FORMULA_AND ? own < size : own > size)
      size = own;
  }
  return size;
}

/* How many cells a formula without quantifiers and calls can count. */
static size_t counting_power(Formula formula) {
  size_t size = formula->kind == FORMULA_EMP || formula->kind == FORMULA_POINTS_TO;
  for (size_t i = 0; i < formula->operands.count; i++) {
    size_t own = counting_power(formula->operands.items[i]);
    size = formula->kind == FORMULA_STAR ? size + own : own > size ? own : size;
  }
  return size;
}

/* A search for an extension that refutes a wand. All kinds have one sort of address. */
typedef struct {
  Formula wand;
  const Variable *scope;
  size_t given; /* cells of `heap`; the extension follows them */
  Heap heap;
  Values addresses;
  size_t alike_from; /* the addresses from here on are not in sight */
  bool plain;        /* no quantifier or call can read a cell at such an address */
} Extension;

static Truth refutes(Naive *naive, const Extension *search) {
  Heap added = {.count = search->heap.count - search->given};
  memcpy(added.cells, search->heap.cells + search->given, added.count * sizeof(PlainCell));
  Truth left = holds(naive, search->wand->operands.items[0], search->scope, &added);
  if (left == TRUTH_NO)
    return left;
  return both(left,
              negate(holds(naive, search->wand->operands.items[1], search->scope, &search->heap)));
}

static bool is_read(const Naive *naive, const Extension *search, const PlainCell *cell) {
  bool named = !search->plain || (cell->kind->address->is_integer && naive->limits.margin > 0);
  for (const Variable *variable = search->scope; variable != NULL; variable = variable->outer)
    named |= variable->name->sort == cell->kind->address && variable->value == cell->values[0];
  return named;
}

static Truth some_contents(Naive *naive, Extension *search, size_t index, size_t position) {
  if (index == search->heap.count)
    return refutes(naive, search);
  PlainCell *cell = &search->heap.cells[index];
  if (position > cell->kind->width || !is_read(naive, search, cell))
    return some_contents(naive, search, index + 1, 1);
  Values values;
  Sort sort = sort_at(cell->kind, position);
  bool all = range_of(naive, sort, search->scope, &search->heap, 1, &values);
  Truth truth = all ? TRUTH_NO : TRUTH_UNKNOWN;
  for (size_t i = 0; i < values.count && truth != TRUTH_YES; i++) {
    cell->values[position] = values.items[i];
    truth =
        either(truth, naive->limits.steps == 0 ? TRUTH_UNKNOWN
                                               : some_contents(naive, search, index, position + 1));
  }
  cell->values[position] = nil_of(naive, sort);
  return truth;
}

static Truth some_addresses(Naive *naive, Extension *search, size_t next, size_t cells) {
  const Domain *domain = naive->limits.domain;
  if (cells == 0)
    return some_contents(naive, search, search->given, 1);
  if (search->heap.count == MOST_CELLS || naive->limits.steps == 0)
    return TRUTH_UNKNOWN;
  Truth truth = TRUTH_NO;
  for (size_t i = next; i < search->addresses.count && (i == next || i <= search->alike_from); i++)
    for (size_t j = 0; j < domain->kind_count && truth != TRUTH_YES; j++) {
      PlainCell cell = {domain->kinds[j], {search->addresses.items[i]}};
      if (cell.values[0] == nil_of(naive, cell.kind->address) ||
          is_allocated(&search->heap, cell.kind->address, cell.values[0]))
        continue;
      for (size_t k = 1; k <= cell.kind->width; k++)
        cell.values[k] = nil_of(naive, sort_at(cell.kind, k));
      search->heap.cells[search->heap.count++] = cell;
      truth = either(truth, some_addresses(naive, search, i + 1, cells - 1));
      search->heap.count--;
    }
  return truth;
}

static Truth wand_holds(Naive *naive, Formula wand, const Variable *scope, const Heap *heap) {
  enum { SMALL = 2 };
  Sort sort = naive->limits.domain->kinds[0]->address;
  Extension search = {wand, scope, heap->count, *heap,
                      .plain = (wand->features & (HAS_CALL | HAS_QUANTIFIER)) == 0};
  size_t extent = model_extent(naive->model, sort);
  size_t most = largest_model(wand->operands.items[0]);
  size_t enough = extent > 0     ? extent
                  : search.plain ? wand->free.count + counting_power(wand)
                                 : NO_BOUND;
  most = enough < most ? enough : most;
  Truth refuted = most >= NO_BOUND ? TRUTH_UNKNOWN : TRUTH_NO;
  most = most >= NO_BOUND ? SMALL : most;
  range_of(naive, sort, scope, heap, 0, &search.addresses);
  search.alike_from = search.addresses.count;
  range_of(naive, sort, scope, heap, most, &search.addresses);
  for (size_t cells = 0; cells <= most && refuted != TRUTH_YES; cells++)
    refuted = either(refuted, some_addresses(naive, &search, 0, cells));
  return negate(refuted);
}

static bool is_just_cell(const Naive *naive, Formula atom, const Variable *scope,
                         const Heap *heap) {
  bool same = heap->count == 1 && heap->cells[0].kind == atom->cell;
  for (size_t i = 0; same && i < atom->terms.count; i++)
    same = heap->cells[0].values[i] == value_of(naive, atom->terms.items[i], scope);
  return same;
}

static Truth junction_holds(Naive *naive, Formula formula, const Variable *scope,
                            const Heap *heap) {
  bool all = formula->kind == FORMULA_AND;
  Truth truth = truth_of(all);
  for (size_t i = 0; i < formula->operands.count && truth != truth_of(!all); i++)
    truth = (all ? both : either)(truth, holds(naive, formula->operands.items[i], scope, heap));
  return truth;
}

static Truth holds(Naive *naive, Formula formula, const Variable *scope, const Heap *heap) {
  if (naive->limits.steps == 0)
    return TRUTH_UNKNOWN;
  naive->limits.steps--;
  const Term *terms = formula->terms.items;
  switch (formula->kind) {
  case FORMULA_TRUE:
  case FORMULA_FALSE:
    return truth_of(formula->kind == FORMULA_TRUE);
  case FORMULA_EMP:
    return truth_of(heap->count == 0);
  case FORMULA_EQUAL:
    return truth_of(value_of(naive, terms[0], scope) == value_of(naive, terms[1], scope));
  case FORMULA_AT_MOST:
    return truth_of(value_of(naive, terms[0], scope) <= value_of(naive, terms[1], scope));
  case FORMULA_POINTS_TO:
    return truth_of(is_just_cell(naive, formula, scope, heap));
  case FORMULA_CALL:
    return call_holds(naive, formula, 0, scope, NULL, heap);
  case FORMULA_NOT:
    return negate(holds(naive, formula->operands.items[0], scope, heap));
  case FORMULA_AND:
  case FORMULA_OR:
    return junction_holds(naive, formula, scope, heap);
  case FORMULA_STAR:
    return some_split(naive, formula->operands, scope, heap);
  case FORMULA_WAND:
    return wand_holds(naive, formula, scope, heap);
  case FORMULA_EXISTS:
    return some_value(naive, formula, 0, scope, heap);
  }
  return TRUTH_UNKNOWN;
}

static bool is_small(Term value) {
  return value->kind != TERM_LINEAR || mpz_cmpabs_ui(value->constant, 1000000) < 0;
}

static Truth holds_with_store(Naive *naive, Formula formula, size_t next, const Variable *scope,
                              const Heap *heap) {
  if (next == naive->model->bindings.count)
    return holds(naive, formula, scope, heap);
  Binding binding = naive->model->bindings.items[next];
  if (!is_small(binding.value))
    return TRUTH_UNKNOWN;
  const Variable variable = {binding.variable, value_of(naive, binding.value, NULL), scope};
  if (binding.variable->kind == TERM_NIL)
    naive->integer_nil = variable.value;
  bool needed = formula_has_free(formula, binding.variable);
  return holds_with_store(naive, formula, next + 1, needed ? &variable : scope, heap);
}

Truth naive_evaluate(const Model *model, Formula formula, NaiveLimits limits) {
  Naive naive = {.model = model, .limits = limits};
  Heap heap = {.count = model->cells.count};
  if (heap.count > MOST_CELLS)
    return TRUTH_UNKNOWN;
  for (size_t i = 0; i < heap.count; i++) {
    const Cell *cell = &model->cells.items[i];
    heap.cells[i].kind = cell->kind;
    for (size_t j = 0; j <= cell->kind->width; j++) {
      Term value = j == 0 ? cell->address : cell->fields[j - 1];
      if (j > WIDEST || !is_small(value))
        return TRUTH_UNKNOWN;
      heap.cells[i].values[j] = value_of(&naive, value, NULL);
    }
  }
  return holds_with_store(&naive, formula, 0, NULL, &heap);
}
