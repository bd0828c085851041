/* A small formula is written flat, with its quantifiers in front, because other solvers give up
 * on a quantifier under `sep`. A large one keeps its sharing, through `define-fun`. */
#include "frontend/smt/writer.h"

#include "frontend/smt/spelling.h"
#include "solver/formula/substitute.h"
#include "unfold/callgraph.h"

enum { LARGEST_FLAT = 5000, SMALLEST_SHARED = 16 };

typedef struct {
  size_t size; /* with calls expanded; saturates above LARGEST_FLAT */
  size_t uses;
} Census;

typedef struct {
  Store *store;
  Budget *budget;
  const Domain *domain;
  Speller speller;
  Table census;
  Table defined;
  Table sorts;
  bool flat;
  bool recursive;
  Text sort_declarations;
  Text definitions;
} Writer;

/* Where an existential of the current subformula may move to. */
typedef struct {
  TermVec *prefix; /* NULL if it must stay */
  bool is_top;     /* only `and` and `or` stand between here and the assertion */
} Lift;

static const Lift STAY = {0};

static size_t take_census(Writer *writer, Formula formula) {
  Census *census = table_find(&writer->census, &formula, sizeof formula);
  if (census == NULL) {
    census =
        table_add(&writer->census, writer->store->arena, &formula, sizeof formula, sizeof *census);
    size_t size = 1;
    if (formula->kind == FORMULA_CALL)
      writer->recursive |= formula->predicate->recursive;
    if (formula->kind == FORMULA_CALL && budget_spend(writer->budget, 1))
      size += take_census(writer, formula->predicate->body);
    for (size_t i = 0; i < formula->operands.count && budget_spend(writer->budget, 1); i++)
      size += take_census(writer, formula->operands.items[i]);
    census->size = size > LARGEST_FLAT ? LARGEST_FLAT + 1 : size;
  }
  census->uses++;
  return census->size;
}

static const char *sort_symbol(Writer *writer, Sort sort) {
  const char *symbol = sort->is_integer ? "Int" : table_get(&writer->sorts, sort);
  if (symbol == NULL) {
    symbol = speller_fresh(&writer->speller, "Loc");
    table_put(&writer->sorts, writer->store->arena, sort, symbol);
    text_format(&writer->sort_declarations, "(declare-sort %s 0)\n", symbol);
  }
  return symbol;
}

void smt_write_integer(Text *text, mpz_srcptr number) {
  mpz_t magnitude;
  text_add(text, mpz_sgn(number) < 0 ? "(- " : "");
  text_add_number(text,
                  mpz_roinit_n(magnitude, mpz_limbs_read(number), (mp_size_t)mpz_size(number)));
  text_add(text, mpz_sgn(number) < 0 ? ")" : "");
}

static void write_term(Writer *writer, Text *text, Term term);

static void write_linear(Writer *writer, Text *text, Term term) {
  const bool has_constant = mpz_sgn(term->constant) != 0 || term->monomial_count == 0;
  const bool is_sum = term->monomial_count + has_constant > 1;
  text_add(text, is_sum ? "(+" : "");
  for (size_t i = 0; i < term->monomial_count; i++) {
    const bool scaled = mpz_cmp_si(term->monomials[i].coefficient, 1) != 0;
    text_add(text, is_sum ? " " : "");
    if (scaled) {
      text_add(text, "(* ");
      smt_write_integer(text, term->monomials[i].coefficient);
      text_add(text, " ");
    }
    write_term(writer, text, term->monomials[i].unknown);
    text_add(text, scaled ? ")" : "");
  }
  if (has_constant) {
    text_add(text, is_sum ? " " : "");
    smt_write_integer(text, term->constant);
  }
  text_add(text, is_sum ? ")" : "");
}

static void write_term(Writer *writer, Text *text, Term term) {
  if (term->kind == TERM_VARIABLE)
    text_add(text, speller_symbol(&writer->speller, term, term->name));
  else if (term->kind == TERM_LINEAR)
    write_linear(writer, text, term);
  else
    text_format(text, "(as sep.nil %s)", sort_symbol(writer, term->sort));
}

static void write_application(Writer *writer, Text *text, const char *head, TermList arguments) {
  text_add(text, arguments.count > 0 ? "(" : "");
  text_add(text, head);
  for (size_t i = 0; i < arguments.count; i++) {
    text_add(text, " ");
    write_term(writer, text, arguments.items[i]);
  }
  text_add(text, arguments.count > 0 ? ")" : "");
}

static void write_sorted(Writer *writer, Text *text, TermList variables) {
  text_add(text, "(");
  for (size_t i = 0; i < variables.count; i++) {
    text_add(text, i == 0 ? "(" : " (");
    write_term(writer, text, variables.items[i]);
    text_format(text, " %s)", sort_symbol(writer, variables.items[i]->sort));
  }
  text_add(text, ")");
}

/* The one kind at its addresses, with one field, needs no datatype. */
static bool is_bare(const Writer *writer, CellKind kind) {
  for (size_t i = 0; i < writer->domain->kind_count; i++)
    if (writer->domain->kinds[i] != kind && writer->domain->kinds[i]->address == kind->address)
      return false;
  return kind->width == 1;
}

static const char *constructor_symbol(Writer *writer, CellKind kind) {
  return speller_symbol(&writer->speller, kind, kind->name[0] == '\0' ? "cell" : kind->name);
}

static void write_points_to(Writer *writer, Text *text, Formula atom) {
  const TermList fields = {atom->terms.items + 1, atom->cell->width};
  text_add(text, "(pto ");
  write_term(writer, text, atom->terms.items[0]);
  text_add(text, " ");
  if (is_bare(writer, atom->cell))
    write_term(writer, text, fields.items[0]);
  else
    write_application(writer, text, constructor_symbol(writer, atom->cell), fields);
  text_add(text, ")");
}

static void write_formula(Writer *writer, Text *text, Formula formula, Lift lift);
static void write_node(Writer *writer, Text *text, Formula formula, Lift lift);

/* Writes the definition, after those that it uses, unless that was done. */
static const char *define(Writer *writer, const void *thing, const char *wish, TermList parameters,
                          Formula body) {
  const char *symbol = speller_symbol(&writer->speller, thing, wish);
  if (table_get(&writer->defined, thing) != NULL)
    return symbol;
  table_put(&writer->defined, writer->store->arena, thing, thing);
  Text text = text_make(writer->store->arena);
  text_format(&text, "(define-fun %s ", symbol);
  write_sorted(writer, &text, parameters);
  text_add(&text, " Bool\n  ");
  write_node(writer, &text, body, STAY);
  text_format(&writer->definitions, "%s)\n", text_string(&text));
  return symbol;
}

static void write_call(Writer *writer, Text *text, Formula call, Lift lift) {
  Predicate predicate = call->predicate;
  if (writer->flat)
    write_formula(writer, text, formula_unfold(writer->store, call), lift);
  else
    write_application(
        writer, text,
        define(writer, predicate, predicate->name, predicate->parameters, predicate->body),
        call->terms);
}

static void write_exists(Writer *writer, Text *text, Formula formula, Lift lift) {
  if (lift.prefix != NULL) {
    Formula body = formula_open(writer->store, formula, writer->store->arena, lift.prefix);
    write_formula(writer, text, body, lift);
    return;
  }
  text_add(text, "(exists ");
  write_sorted(writer, text, formula->terms);
  text_add(text, " ");
  write_formula(writer, text, formula->operands.items[0], STAY);
  text_add(text, ")");
}

/* The existentials under a negation become universals in front of it. */
static void write_not(Writer *writer, Text *text, Formula operand, Lift lift) {
  if (!writer->flat || !lift.is_top || (operand->features & (HAS_QUANTIFIER | HAS_CALL)) == 0) {
    text_add(text, "(not ");
    write_formula(writer, text, operand, STAY);
    text_add(text, ")");
    return;
  }
  TermVec universals = {0};
  Text body = text_make(writer->store->arena);
  write_formula(writer, &body, operand, (Lift){&universals, false});
  if (universals.count > 0) {
    text_add(text, "(forall ");
    write_sorted(writer, text, term_list(&universals));
  }
  text_format(text, universals.count > 0 ? " (not %s))" : "(not %s)", text_string(&body));
}

/* At most one heap satisfies it, so one witness serves every extension of a wand from it. */
static bool fixes_heap(const Formula *formula) {
  FormulaList parts = formula_parts(formula, FORMULA_STAR);
  for (size_t i = 0; i < parts.count; i++)
    if (parts.items[i]->kind != FORMULA_POINTS_TO)
      return false;
  return true;
}

static void write_connective(Writer *writer, Text *text, const char *name, Formula formula,
                             Lift lift) {
  const bool is_wand = formula->kind == FORMULA_WAND;
  lift.is_top &= formula->kind == FORMULA_AND || formula->kind == FORMULA_OR;
  if (is_wand && !fixes_heap(&formula->operands.items[0]))
    lift = STAY;
  text_format(text, "(%s", name);
  for (size_t i = 0; i < formula->operands.count; i++) {
    text_add(text, " ");
    write_formula(writer, text, formula->operands.items[i], is_wand && i == 0 ? STAY : lift);
  }
  text_add(text, ")");
}

static void write_node(Writer *writer, Text *text, Formula formula, Lift lift) {
  static const char *const NAMES[] = {
      [FORMULA_TRUE] = "true", [FORMULA_FALSE] = "false", [FORMULA_EMP] = "sep.emp",
      [FORMULA_EQUAL] = "=",   [FORMULA_AT_MOST] = "<=",  [FORMULA_AND] = "and",
      [FORMULA_OR] = "or",     [FORMULA_STAR] = "sep",    [FORMULA_WAND] = "wand"};
  if (!budget_spend(writer->budget, 4))
    return;
  if (formula->kind == FORMULA_POINTS_TO)
    write_points_to(writer, text, formula);
  else if (formula->kind == FORMULA_CALL)
    write_call(writer, text, formula, lift);
  else if (formula->kind == FORMULA_NOT)
    write_not(writer, text, formula->operands.items[0], lift);
  else if (formula->kind == FORMULA_EXISTS)
    write_exists(writer, text, formula, lift);
  else if (formula->operands.count > 0)
    write_connective(writer, text, NAMES[formula->kind], formula, lift);
  else
    write_application(writer, text, NAMES[formula->kind], formula->terms);
}

/* A `define-fun` cannot call into the `define-funs-rec` that uses it. */
static bool is_shared(const Writer *writer, Formula formula) {
  if (writer->flat || formula->operands.count == 0 ||
      (writer->recursive && (formula->features & HAS_CALL) != 0))
    return false;
  const Census *census = table_find(&writer->census, &formula, sizeof formula);
  return census != NULL && census->uses > 1 && census->size >= SMALLEST_SHARED &&
         formula->height > 2;
}

static void write_formula(Writer *writer, Text *text, Formula formula, Lift lift) {
  if (is_shared(writer, formula))
    write_application(writer, text, define(writer, formula, "part", formula->free, formula),
                      formula->free);
  else
    write_node(writer, text, formula, lift);
}

static void define_recursive(Writer *writer, Formula formula) {
  Arena *arena = writer->store->arena;
  PredicateVec reached = {0};
  callgraph_reachable(arena, formula, &reached);
  Text heads = text_make(arena);
  Text bodies = text_make(arena);
  for (size_t i = 0; i < reached.count; i++) {
    Predicate predicate = reached.items[i];
    table_put(&writer->defined, arena, predicate, predicate);
    text_format(&heads, "\n  (%s ", speller_symbol(&writer->speller, predicate, predicate->name));
    write_sorted(writer, &heads, predicate->parameters);
    text_add(&heads, " Bool)");
  }
  for (size_t i = 0; i < reached.count; i++) {
    text_add(&bodies, "\n  ");
    write_node(writer, &bodies, reached.items[i]->body, STAY);
  }
  text_format(&writer->definitions, "(define-funs-rec (%s) (%s))\n", text_string(&heads),
              text_string(&bodies));
}

static void write_constructor(Writer *writer, Text *text, CellKind kind) {
  text_format(text, "(%s", constructor_symbol(writer, kind));
  for (size_t i = 0; i < kind->width; i++) {
    const char *wish = kind->field_names == NULL ? "field" : kind->field_names[i];
    text_format(text, " (%s %s)", speller_fresh(&writer->speller, wish),
                sort_symbol(writer, kind->fields[i]));
  }
  text_add(text, ")");
}

/* cvc5 takes one pair, so the kinds at one sort of address are the constructors of one datatype. */
static void write_heap(Writer *writer, Text *text) {
  const Domain *domain = writer->domain;
  Text pairs = text_make(writer->store->arena);
  Table addresses = {0};
  for (size_t i = 0; i < domain->kind_count; i++) {
    CellKind kind = domain->kinds[i];
    if (table_get(&addresses, kind->address) != NULL)
      continue;
    table_put(&addresses, writer->store->arena, kind->address, kind);
    const bool bare = is_bare(writer, kind);
    const char *data =
        bare ? sort_symbol(writer, kind->fields[0]) : speller_fresh(&writer->speller, "Cell");
    text_format(&pairs, " (%s %s)", sort_symbol(writer, kind->address), data);
    if (bare)
      continue;
    text_format(text, "(declare-datatypes ((%s 0)) ((", data);
    for (size_t j = i; j < domain->kind_count; j++)
      if (domain->kinds[j]->address == kind->address)
        write_constructor(writer, text, domain->kinds[j]);
    text_add(text, ")))\n");
  }
  if (domain->kind_count > 0)
    text_format(text, "(declare-heap%s)\n", text_string(&pairs));
}

void smt_write_script(Text *script, const Context *context, Formula formula, TermList constants) {
  Arena *arena = context->store->arena;
  Writer writer = {.store = context->store,
                   .budget = context->budget,
                   .domain = context->domain,
                   .speller = {.arena = arena},
                   .sort_declarations = text_make(arena),
                   .definitions = text_make(arena)};
  TermVec declared = {0};
  for (size_t i = 0; i < constants.count + formula->free.count; i++)
    VEC_PUSH(arena, &declared,
             i < constants.count ? constants.items[i] : formula->free.items[i - constants.count]);
  term_set_normalise(&declared);
  for (size_t i = 0; i < declared.count; i++) /* the user's names come first */
    speller_symbol(&writer.speller, declared.items[i], declared.items[i]->name);
  Text declarations = text_make(arena);
  write_heap(&writer, &declarations);
  writer.flat = take_census(&writer, formula) <= LARGEST_FLAT && !writer.recursive;
  if (writer.recursive)
    define_recursive(&writer, formula);
  Text assertions = text_make(arena);
  FormulaList conjuncts = formula_parts(&formula, FORMULA_AND);
  for (size_t i = 0; i < conjuncts.count; i++) {
    text_add(&assertions, "(assert ");
    write_formula(&writer, &assertions, conjuncts.items[i],
                  writer.flat ? (Lift){&declared, true} : STAY);
    text_add(&assertions, ")\n");
  }
  for (size_t i = 0; i < declared.count; i++) {
    text_add(&declarations, "(declare-const ");
    write_term(&writer, &declarations, declared.items[i]);
    text_format(&declarations, " %s)\n", sort_symbol(&writer, declared.items[i]->sort));
  }
  text_format(script, "(set-logic ALL)\n%s%s%s%s(check-sat)\n",
              text_string(&writer.sort_declarations), text_string(&declarations),
              text_string(&writer.definitions), text_string(&assertions));
}
