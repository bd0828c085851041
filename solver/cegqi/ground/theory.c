#include "solver/cegqi/ground/theory.h"

#include "solver/arith/arith.h"
#include "solver/formula/substitute.h"

#include <assert.h>

enum { BREAKS_PER_CLOSURE = 16, MOST_TRIANGLE_EFFORT = 1 << 15 };

void theory_init(Theory *theory, const Context *context, Arena *arena, Sat *sat) {
  *theory = (Theory){.context = context, .arena = arena, .sat = sat, .taken_mark = 1};
  theory->integers = model_new(arena);
}

static Symbol *add_symbol(Theory *theory, Sort sort, const char *name, Term term) {
  Symbol *symbol = ARENA_NEW(theory->arena, Symbol, 1);
  *symbol = (Symbol){.id = (uint32_t)theory->symbols.count,
                     .sort = sort,
                     .name = name,
                     .term = term,
                     .rigid = term != NULL && term_is_value(term),
                     .value = symbol};
  VEC_PUSH(theory->arena, &theory->symbols, symbol);
  if (term != NULL)
    table_put(&theory->by_term, theory->arena, term, symbol);
  return symbol;
}

static uint32_t *taken_by(Theory *theory, Term numeral) {
  uint32_t *mark = table_find(&theory->taken, &numeral, sizeof numeral);
  return mark != NULL
             ? mark
             : table_add(&theory->taken, theory->arena, &numeral, sizeof numeral, sizeof *mark);
}

static void set_number(Theory *theory, Symbol *symbol, Term numeral) {
  *taken_by(theory, numeral) = theory->taken_mark;
  symbol->value = theory_symbol(theory, numeral);
  if (symbol->term->kind != TERM_LINEAR)
    model_bind(theory->integers, symbol->term, numeral);
}

static Term unused_number(Theory *theory) {
  for (;;) {
    Term numeral = term_small(theory->context->store, theory->next_number++);
    if (*taken_by(theory, numeral) != theory->taken_mark)
      return numeral;
  }
}

static bool is_sum(const Symbol *symbol) {
  return symbol->term != NULL && symbol->term->monomial_count > 0;
}

static void evaluate_sum(Theory *theory, Symbol *symbol) {
  Term numeral = model_value(theory->context->store, theory->integers, symbol->term);
  assert(numeral != NULL);
  set_number(theory, symbol, numeral);
}

Symbol *theory_symbol(Theory *theory, Term term) {
  Symbol *symbol = (Symbol *)table_get(&theory->by_term, term);
  if (symbol != NULL)
    return symbol;
  if (term->kind != TERM_NIL && !term_is_numeral(term))
    theory_nil(theory, term->sort); /* so that nil is the oldest of its equals */
  symbol = add_symbol(theory, term->sort, term->name, term);
  if (is_sum(symbol))
    evaluate_sum(theory, symbol);
  else if (term->sort->is_integer)
    set_number(theory, symbol, symbol->rigid ? term : unused_number(theory));
  return symbol;
}

Symbol *theory_nil(Theory *theory, Sort sort) {
  Symbol *nil = (Symbol *)table_get(&theory->by_term, sort);
  if (nil == NULL) {
    nil = theory_symbol(theory, term_nil(theory->context->store, sort));
    table_put(&theory->by_term, theory->arena, sort, nil);
  }
  return nil;
}

Symbol *theory_constant(Theory *theory, Sort sort, const char *name) {
  if (sort->is_integer)
    return theory_symbol(theory, term_variable(theory->context->store, sort, name));
  theory_nil(theory, sort);
  return add_symbol(theory, sort, name, NULL);
}

Symbol *theory_constant_like(Theory *theory, const Symbol *model, const char *name) {
  Symbol *symbol = theory_constant(theory, model->sort, name);
  if (model->sort->is_integer)
    set_number(theory, symbol, model->value->term);
  else
    symbol->value = model->value;
  return symbol;
}

Literal theory_equal(Theory *theory, Symbol *left, Symbol *right) {
  assert(left->sort == right->sort && !left->stand_in && !right->stand_in);
  if (left == right || (left->rigid && right->rigid))
    return left == right ? LITERAL_TRUE : LITERAL_FALSE;
  const uint32_t key[] = {left->id < right->id ? left->id : right->id,
                          left->id < right->id ? right->id : left->id};
  Literal *literal = table_find(&theory->by_pair, key, sizeof key);
  if (literal != NULL)
    return *literal;
  literal = table_add(&theory->by_pair, theory->arena, key, sizeof key, sizeof *literal);
  *literal = sat_variable(theory->sat, left->value == right->value);
  VEC_PUSH(theory->arena, &theory->equalities, (Equality){*literal, left, right});
  if (left->sort->is_integer) {
    Formula formula = formula_equal(theory->context->store, left->term, right->term);
    if (formula->kind == FORMULA_FALSE)
      SAT_CLAUSE(theory->sat, -*literal);
    else
      VEC_PUSH(theory->arena, &theory->integer_atoms, (IntegerAtom){*literal, formula});
    theory->has_arithmetic |= is_sum(left) || is_sum(right);
  }
  return *literal;
}

Literal theory_integer_atom(Theory *theory, Formula formula) {
  if (formula->kind == FORMULA_TRUE || formula->kind == FORMULA_FALSE)
    return formula->kind == FORMULA_TRUE ? LITERAL_TRUE : LITERAL_FALSE;
  Literal *literal = table_find(&theory->by_formula, &formula, sizeof formula);
  if (literal != NULL)
    return *literal;
  theory_nil(theory, theory->context->store->integers);
  literal =
      table_add(&theory->by_formula, theory->arena, &formula, sizeof formula, sizeof *literal);
  *literal = sat_variable(theory->sat, false);
  VEC_PUSH(theory->arena, &theory->integer_atoms, (IntegerAtom){*literal, formula});
  theory->has_arithmetic = true;
  return *literal;
}

/* Every integer has one quotient, so the clauses that define it exclude no model. */
Term theory_quotient(Theory *theory, Term dividend, Term divisor) {
  Store *store = theory->context->store;
  const Term key[] = {dividend, divisor};
  const Term *known = table_find(&theory->quotients, key, sizeof key);
  if (known != NULL)
    return *known;
  mpz_t number;
  mpz_init(number);
  mpz_fdiv_q(number, model_value(store, theory->integers, dividend)->constant, divisor->constant);
  Term value = term_number(store, number);
  mpz_clear(number);
  if (term_is_numeral(dividend))
    return value;
  Symbol *quotient = theory_constant(theory, store->integers, "quotient");
  set_number(theory, quotient, value);
  Term remainder =
      term_subtract(store, dividend, term_scale(store, divisor->constant, quotient->term));
  SAT_CLAUSE(theory->sat,
             theory_integer_atom(theory, formula_at_most(store, term_small(store, 0), remainder)));
  SAT_CLAUSE(theory->sat, -theory_integer_atom(theory, formula_at_most(store, divisor, remainder)));
  *(Term *)table_add(&theory->quotients, theory->arena, key, sizeof key, sizeof(Term)) =
      quotient->term;
  return quotient->term;
}

Truth theory_evaluate(Theory *theory, Formula formula) {
  Store *store = theory->context->store;
  const Symbol *nil = theory_nil(theory, store->integers);
  if (formula->kind == FORMULA_EQUAL || formula->kind == FORMULA_AT_MOST) {
    int order = mpz_cmp(model_value(store, theory->integers, formula->terms.items[0])->constant,
                        model_value(store, theory->integers, formula->terms.items[1])->constant);
    return order == 0 || (order < 0 && formula->kind == FORMULA_AT_MOST) ? TRUTH_YES : TRUTH_NO;
  }
  Arena arena = arena_make(theory->context->budget);
  Term *values = ARENA_NEW(&arena, Term, formula->free.count);
  for (size_t i = 0; i < formula->free.count; i++)
    values[i] = model_value(store, theory->integers, formula->free.items[i]);
  const Formula facts[] = {formula_substitute(store, formula, formula->free, values),
                           formula_equal(store, nil->term, nil->value->term)};
  arena_free(&arena);
  Answer answer = arith_check(theory->context, (FormulaList){facts, 2}, NULL);
  return answer == ANSWER_UNKNOWN ? TRUTH_UNKNOWN : answer == ANSWER_SAT ? TRUTH_YES : TRUTH_NO;
}

/* ---- Equality: a spanning forest of the true atoms ---- */

typedef struct {
  Symbol *to;
  uint32_t next; /* 0 ends a list */
} Edge;

static void grow_tree(Symbol *root, const Edge *edges, Symbol **queue) {
  size_t count = 0;
  queue[count++] = root;
  root->link = root;
  for (size_t i = 0; i < count; i++)
    for (uint32_t edge = queue[i]->first_edge; edge != 0; edge = edges[edge].next) {
      Symbol *next = edges[edge].to;
      if (next->link != NULL)
        continue;
      next->link = queue[i];
      next->distance = queue[i]->distance + 1;
      next->value = root;
      queue[count++] = next;
    }
}

static void build_forest(Theory *theory, Arena *scratch) {
  for (size_t i = 0; i < theory->symbols.count; i++) {
    Symbol *symbol = theory->symbols.items[i];
    symbol->value = symbol;
    symbol->link = NULL;
    symbol->distance = symbol->first_edge = 0;
  }
  VEC(Edge) edges = {0};
  VEC_PUSH(scratch, &edges, (Edge){0});
  for (size_t i = 0; i < theory->equalities.count; i++) {
    Equality atom = theory->equalities.items[i];
    if (!sat_value(theory->sat, atom.literal))
      continue;
    VEC_PUSH(scratch, &edges, (Edge){atom.right, atom.left->first_edge});
    atom.left->first_edge = (uint32_t)edges.count - 1;
    VEC_PUSH(scratch, &edges, (Edge){atom.left, atom.right->first_edge});
    atom.right->first_edge = (uint32_t)edges.count - 1;
  }
  Symbol **queue = ARENA_NEW(scratch, Symbol *, edges.count);
  for (int rigid = 1; rigid >= 0; rigid--)
    for (size_t i = 0; i < theory->symbols.count; i++) {
      Symbol *symbol = theory->symbols.items[i];
      if (symbol->link == NULL && symbol->rigid == rigid)
        grow_tree(symbol, edges.items, queue);
    }
}

static const Symbol *root_of(const Symbol *symbol) {
  while (symbol->distance > 0)
    symbol = symbol->link;
  return symbol;
}

/* Each step is an instance of transitivity, which moves one end towards the other. */
Literal theory_explain(Theory *theory, Symbol *left, Symbol *right) {
  Literal goal = theory_equal(theory, left, right);
  if (root_of(left) != root_of(right))
    return goal; /* equal by arithmetic alone */
  for (Literal atom = goal; left != right;) {
    if (left->distance < right->distance) {
      Symbol *deeper = right;
      right = left;
      left = deeper;
    }
    Literal step = theory_equal(theory, left, left->link);
    left = left->link;
    Literal rest = theory_equal(theory, left, right);
    if (left != right)
      sat_lemma(theory->sat, (const Literal[]){-step, -rest, atom}, 3);
    atom = rest;
  }
  return goal;
}

/* The atom for the pair if there is one older than the literal; else 0. */
static Literal older_atom(const Theory *theory, const Symbol *left, const Symbol *right,
                          Literal than) {
  const uint32_t key[] = {left->id < right->id ? left->id : right->id,
                          left->id < right->id ? right->id : left->id};
  const Literal *literal = table_find(&theory->by_pair, key, sizeof key);
  return literal != NULL && *literal < than ? *literal : 0;
}

/* Transitivity for every triangle of existing atoms, each at its youngest side. It spares the many
 * rounds that would find these clauses a few at a time. */
static void close_triangles(Theory *theory, Arena *scratch) {
  SymbolVec *neighbours = ARENA_NEW(scratch, SymbolVec, theory->symbols.count);
  size_t effort = 0;
  for (size_t i = 0; i < theory->equalities.count && effort < MOST_TRIANGLE_EFFORT; i++) {
    const Equality atom = theory->equalities.items[i];
    const bool from_left = neighbours[atom.left->id].count < neighbours[atom.right->id].count;
    const SymbolVec *thirds = &neighbours[(from_left ? atom.left : atom.right)->id];
    if (i == theory->closed_count) {
      if (!budget_spend(theory->context->budget, 1 + thirds->count))
        return;
      effort += thirds->count;
      for (size_t j = 0; j < thirds->count; j++) {
        const Literal first = older_atom(theory, atom.left, thirds->items[j], atom.literal);
        const Literal second = older_atom(theory, atom.right, thirds->items[j], atom.literal);
        if (first == 0 || second == 0)
          continue;
        SAT_CLAUSE(theory->sat, -first, -second, atom.literal);
        SAT_CLAUSE(theory->sat, -first, second, -atom.literal);
        SAT_CLAUSE(theory->sat, first, -second, -atom.literal);
      }
      theory->closed_count++;
    }
    VEC_PUSH(scratch, &neighbours[atom.left->id], atom.right);
    VEC_PUSH(scratch, &neighbours[atom.right->id], atom.left);
  }
}

static bool check_equalities(Theory *theory) {
  bool consistent = true;
  const size_t count = theory->equalities.count;
  for (size_t i = 0; i < count && (consistent || budget_spend(theory->context->budget, 1)); i++) {
    Equality atom = theory->equalities.items[i];
    if (atom.left->value == atom.right->value && !sat_value(theory->sat, atom.literal)) {
      theory_explain(theory, atom.left, atom.right);
      consistent = false;
    }
  }
  for (size_t i = 0; i < theory->symbols.count; i++) {
    Symbol *symbol = theory->symbols.items[i];
    if (symbol->rigid && symbol->value != symbol) {
      theory_explain(theory, symbol, symbol->value);
      consistent = false;
    }
  }
  return consistent;
}

/* ---- Integers ---- */

/* Unknowns that `solved` leaves out are constrained by equalities at most, and differ where they
 * may. The root of a tree is its numeral, if it has one, and else its oldest symbol. */
static void number_integers(Theory *theory, const Model *solved) {
  theory->taken_mark++;
  theory->next_number = 0;
  const size_t count = theory->symbols.count;
  const uint32_t numbered = theory_new_mark(theory);
  for (size_t i = 0; i < count; i++) {
    Symbol *symbol = theory->symbols.items[i];
    if (!symbol->sort->is_integer || is_sum(symbol))
      continue;
    Term numeral = model_value(theory->context->store, solved, symbol->term);
    if (numeral != NULL) {
      set_number(theory, symbol, numeral);
      symbol->mark = numbered;
    }
  }
  for (size_t i = 0; i < count; i++) {
    Symbol *symbol = theory->symbols.items[i];
    if (is_sum(symbol))
      evaluate_sum(theory, symbol);
    else if (symbol->sort->is_integer && symbol->mark != numbered)
      set_number(theory, symbol,
                 symbol->value == symbol ? unused_number(theory) : symbol->value->value->term);
  }
}

static Truth check_arithmetic(Theory *theory, Arena *scratch, Model *solved) {
  const size_t count = theory->integer_atoms.count;
  Formula *facts = ARENA_NEW(scratch, Formula, count);
  for (size_t i = 0; i < count; i++) {
    IntegerAtom atom = theory->integer_atoms.items[i];
    facts[i] = sat_value(theory->sat, atom.literal)
                   ? atom.formula
                   : formula_not(theory->context->store, atom.formula);
  }
  Answer answer = arith_check(theory->context, (FormulaList){facts, count}, solved);
  if (answer != ANSWER_UNSAT)
    return answer == ANSWER_SAT ? TRUTH_YES : TRUTH_UNKNOWN;
  bool *needed = ARENA_NEW(scratch, bool, count);
  arith_core(theory->context, (FormulaList){facts, count}, needed);
  if (budget_exhausted(theory->context->budget))
    return TRUTH_UNKNOWN;
  LiteralVec clause = {0};
  for (size_t i = 0; i < count; i++) {
    Literal literal = theory->integer_atoms.items[i].literal;
    if (needed[i])
      VEC_PUSH(scratch, &clause, sat_value(theory->sat, literal) ? -literal : literal);
  }
  sat_clause(theory->sat, clause.items, clause.count);
  return TRUTH_NO;
}

Truth theory_check(Theory *theory, Arena *scratch) {
  budget_spend(theory->context->budget, (theory->symbols.count + theory->equalities.count) / 4);
  build_forest(theory, scratch);
  if (!check_equalities(theory)) {
    if (++theory->broken_count % BREAKS_PER_CLOSURE == 0)
      close_triangles(theory, scratch);
    return TRUTH_NO;
  }
  theory->broken_count = 0;
  Model *solved = model_new(scratch);
  Truth truth = theory->has_arithmetic ? check_arithmetic(theory, scratch, solved) : TRUTH_YES;
  if (truth == TRUTH_YES)
    number_integers(theory, solved);
  theory->valued_count = theory->symbols.count;
  return truth;
}
