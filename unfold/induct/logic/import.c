/* From the reader's shapes to the search's bodies. */
#include "unfold/induct/logic/clause.h"

#include "unfold/callgraph.h"

#include <assert.h>

/* Numbers the variables of the shape at hand. */
typedef struct {
  Theory *theory;
  Table numbers;
  Var next;
} Importer;

static bool uses_arithmetic(Budget *budget, Formula formula) {
  if ((formula->features & HAS_INTEGER) == 0)
    return false;
  bool uses = formula->kind == FORMULA_AT_MOST || !budget_spend(budget, 1);
  for (size_t i = 0; i < formula->terms.count; i++)
    uses |= formula->terms.items[i]->kind == TERM_LINEAR;
  for (size_t i = 0; !uses && i < formula->operands.count; i++)
    uses = uses_arithmetic(budget, formula->operands.items[i]);
  return uses;
}

static bool needs_arithmetic(const Context *context, Entailment goal) {
  bool integer_addresses = false;
  for (size_t i = 0; i < context->domain->kind_count; i++)
    integer_addresses |= context->domain->kinds[i]->address->is_integer;
  if (!integer_addresses || uses_arithmetic(context->budget, goal.left) ||
      uses_arithmetic(context->budget, goal.right))
    return true;
  Arena arena = arena_make(context->budget);
  PredicateVec reached = {0};
  callgraph_reachable(&arena, goal.left, &reached);
  callgraph_reachable(&arena, goal.right, &reached);
  bool needed = false;
  for (size_t i = 0; !needed && i < reached.count; i++)
    needed = uses_arithmetic(context->budget, reached.items[i]->body);
  arena_free(&arena);
  return needed;
}

Theory theory_make(const Context *context, Entailment goal) {
  return (Theory){.context = *context,
                  .reader = reader_make(context),
                  .arena = arena_make(context->budget),
                  .scratch = arena_make(context->budget),
                  .arithmetic = needs_arithmetic(context, goal)};
}

static void describe_cell(Theory *theory, Symbol *symbol, CellKind kind) {
  Term *parameters = ARENA_NEW(&theory->arena, Term, kind->width + 1);
  for (size_t i = 0; i <= kind->width; i++)
    parameters[i] =
        term_variable(theory->context.store, i == 0 ? kind->address : kind->fields[i - 1], "v");
  symbol->kind = SYMBOL_CELL;
  symbol->cell = kind;
  symbol->parameters = (TermList){parameters, kind->width + 1};
  symbol->filled.possible = true;
  if (!is_numeric(theory, parameters[0]))
    VEC_PUSH(&theory->arena, &symbol->filled.allocated, 1);
}

static Symbol *symbol_of(Theory *theory, Formula atom) {
  const void *key = atom->cell != NULL ? (const void *)atom->cell : (const void *)atom->predicate;
  Symbol *symbol = table_find(&theory->symbol_of, &key, sizeof key);
  if (symbol != NULL)
    return symbol;
  symbol = table_add(&theory->symbol_of, &theory->arena, &key, sizeof key, sizeof *symbol);
  symbol->id = (uint32_t)theory->symbols.count;
  VEC_PUSH(&theory->arena, &theory->symbols, symbol);
  if (atom->kind == FORMULA_POINTS_TO) {
    describe_cell(theory, symbol, atom->cell);
  } else if (atom->kind == FORMULA_CALL) {
    symbol->kind = SYMBOL_CALL;
    symbol->predicate = atom->predicate;
    symbol->parameters = atom->predicate->parameters;
    symbol->recursive = atom->predicate->recursive;
  } else {
    symbol->kind = SYMBOL_TRUE;
    symbol->empty.possible = symbol->filled.possible = true;
  }
  return symbol;
}

static void declare(Importer *importer, TermList variables) {
  for (size_t i = 0; i < variables.count; i++) {
    const Term *key = &variables.items[i];
    Var *number = table_find(&importer->numbers, key, sizeof(Term));
    if (number == NULL)
      number = table_add(&importer->numbers, &importer->theory->scratch, key, sizeof(Term),
                         sizeof *number);
    *number = importer->next++;
  }
}

static Var number_of(const Importer *importer, Term term) {
  if (term->kind == TERM_NIL)
    return NIL;
  const Var *number = table_find(&importer->numbers, &term, sizeof(Term));
  assert(number != NULL);
  return *number;
}

static bool import_number(mpz_srcptr value, size_t bits, Number *number) {
  if (mpz_sizeinbase(value, 2) > bits)
    return false;
  uint64_t words[2] = {0};
  mpz_export(words, NULL, -1, sizeof *words, 0, 0, value);
  *number = mpz_sgn(value) * ((Number)words[1] << 64 | (Number)words[0]);
  return true;
}

static bool import_comparison(Importer *importer, Formula atom, bool positive, Body *body) {
  Theory *theory = importer->theory;
  Term sum = term_subtract(theory->context.store, atom->terms.items[1], atom->terms.items[0]);
  bool plain = sum->kind != TERM_LINEAR;
  size_t count = plain ? 1 : sum->monomial_count;
  Summand *summands = ARENA_NEW(&theory->scratch, Summand, count);
  Number constant = 0;
  if (!plain && !import_number(sum->constant, CONSTANT_BITS - 1, &constant))
    return false;
  for (size_t i = 0; i < count; i++) {
    Number coefficient = 1;
    if (!plain && !import_number(sum->monomials[i].coefficient, COEFFICIENT_BITS, &coefficient))
      return false;
    summands[i] = (Summand){number_of(importer, plain ? sum : sum->monomials[i].unknown),
                            (int64_t)coefficient};
  }
  Linear linear = {.arena = &theory->arena};
  Constraint constraint =
      constraint_make(&linear, atom->kind == FORMULA_EQUAL ? RELATION_ZERO : RELATION_NONNEGATIVE,
                      constant, summands, count);
  VEC_PUSH(&theory->arena, &body->constraints,
           positive ? constraint : constraint_negate(&linear, constraint));
  return !linear.weakened;
}

static bool import_fact(Importer *importer, Formula fact, Body *body) {
  bool positive = fact->kind != FORMULA_NOT;
  Formula atom = positive ? fact : fact->operands.items[0];
  if (atom->kind != FORMULA_EQUAL && atom->kind != FORMULA_AT_MOST)
    return false;
  const Term *terms = atom->terms.items;
  if (is_numeric(importer->theory, terms[0]))
    return import_comparison(importer, atom, positive, body);
  for (size_t i = 0; i < 2; i++)
    if (atom->kind != FORMULA_EQUAL ||
        (terms[i]->kind != TERM_VARIABLE && terms[i]->kind != TERM_NIL))
      return false;
  VEC_PUSH(&importer->theory->arena, positive ? &body->equal : &body->distinct,
           (Pair){number_of(importer, terms[0]), number_of(importer, terms[1])});
  return true;
}

static Body import_shape(Importer *importer, const Shape *shape, size_t outer_count) {
  Theory *theory = importer->theory;
  Body body = {.first = (Var)outer_count + 1};
  importer->next = body.first;
  declare(importer, shape->bound);
  for (size_t i = 0; i < shape->bound.count; i++)
    VEC_PUSH(&theory->arena, &body.own, shape->bound.items[i]);
  for (size_t i = 0; i < shape->facts.count; i++)
    body.partial |= !import_fact(importer, shape->facts.items[i], &body);
  for (size_t i = 0; i < shape->atoms.count; i++) {
    Formula atom = shape->atoms.items[i];
    Var *args = ARENA_NEW(&theory->arena, Var, atom->terms.count);
    for (size_t j = 0; j < atom->terms.count; j++)
      args[j] = number_of(importer, atom->terms.items[j]);
    VEC_PUSH(&theory->arena, &body.atoms, (Atom){symbol_of(theory, atom), args});
  }
  budget_spend(theory->context.budget, 4 * (1 + shape->facts.count + shape->atoms.count));
  return body;
}

Theorem *theorem_import(Theory *theory, const Sequent *sequent) {
  ArenaMark mark = arena_mark(&theory->scratch);
  Importer importer = {.theory = theory};
  Theorem *theorem = ARENA_NEW(&theory->arena, Theorem, 1);
  *theorem = (Theorem){.left = import_shape(&importer, &sequent->left, 0),
                       .statement = sequent,
                       .anchor = ANY_ANCHOR};
  for (size_t i = 0; i < sequent->right.count; i++)
    VEC_PUSH(&theory->arena, &theorem->right,
             import_shape(&importer, &sequent->right.items[i], sequent->left.bound.count));
  arena_release(&theory->scratch, mark);
  theory_enrol(theory, theorem);
  return theorem;
}

void theory_enrol(Theory *theory, Theorem *theorem) {
  theorem->index = theory->theorems.count;
  VEC_PUSH(&theory->arena, &theory->theorems, theorem);
}

bool theory_load(Theory *theory) {
  for (; theory->loaded < theory->symbols.count; theory->loaded++) {
    Symbol *symbol = theory->symbols.items[theory->loaded];
    if (symbol->kind != SYMBOL_CALL)
      continue;
    const ShapeList *cases = reader_cases(&theory->reader, symbol->predicate);
    if (budget_exhausted(theory->context.budget))
      return false;
    symbol->compound = cases == NULL || reader_is_conjunction(symbol->predicate);
    symbol->recursive |= symbol->compound && cases != NULL;
    if (cases == NULL) {
      symbol->kind = SYMBOL_OPAQUE;
      symbol->empty.possible = symbol->filled.possible = true;
      continue;
    }
    ArenaMark mark = arena_mark(&theory->scratch);
    Importer importer = {.theory = theory, .next = 1};
    declare(&importer, symbol->parameters);
    for (size_t i = 0; i < cases->count; i++)
      VEC_PUSH(&theory->arena, &symbol->rules,
               import_shape(&importer, &cases->items[i], symbol->parameters.count));
    arena_release(&theory->scratch, mark);
  }
  return true;
}
