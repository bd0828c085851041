#include "solver/formula/render.h"

enum { LONGEST_RENDERING = 20000 };

/* How tightly an operator binds, loosest first. */
typedef enum { LEVEL_ANY, LEVEL_WAND, LEVEL_OR, LEVEL_AND, LEVEL_STAR, LEVEL_ATOM } Level;

Namer namer_make(Arena *arena) {
  return (Namer){.arena = arena};
}

const char *namer_spell(Namer *namer, Term variable) {
  const char *spelling = table_get(&namer->spellings, variable);
  if (spelling != NULL)
    return spelling;
  spelling = variable->name;
  size_t *uses = table_find(&namer->uses, spelling, strlen(spelling));
  while (uses != NULL && table_find(&namer->uses, spelling, strlen(spelling)) != NULL)
    spelling = arena_format(namer->arena, "%s_%zu", variable->name, ++*uses);
  table_add(&namer->uses, namer->arena, spelling, strlen(spelling), sizeof *uses);
  table_put(&namer->spellings, namer->arena, variable, spelling);
  return spelling;
}

static void add_term(Text *text, Namer *namer, Term term);

static void add_summand(Text *text, Namer *namer, bool first, mpz_srcptr factor, Term unknown) {
  if (mpz_sgn(factor) < 0)
    text_add(text, first ? "-" : " - ");
  else if (!first)
    text_add(text, " + ");
  mpz_t magnitude;
  mpz_roinit_n(magnitude, mpz_limbs_read(factor), (mp_size_t)mpz_size(factor));
  if (unknown == NULL || mpz_cmp_ui(magnitude, 1) != 0)
    text_add_number(text, magnitude);
  if (unknown != NULL)
    add_term(text, namer, unknown);
}

static void add_term(Text *text, Namer *namer, Term term) {
  switch (term->kind) {
  case TERM_VARIABLE:
    text_add(text, namer_spell(namer, term));
    break;
  case TERM_NIL:
    text_add(text, "nil");
    break;
  case TERM_LOCATION:
    text_format(text, "@%u", term->location);
    break;
  case TERM_LINEAR:
    for (size_t i = 0; i < term->monomial_count; i++)
      add_summand(text, namer, i == 0, term->monomials[i].coefficient, term->monomials[i].unknown);
    if (term->monomial_count == 0 || mpz_sgn(term->constant) != 0)
      add_summand(text, namer, term->monomial_count == 0, term->constant, NULL);
    break;
  }
}

static void add_tuple(Text *text, Namer *namer, const char *name, TermList terms) {
  text_format(text, "%s(", name);
  for (size_t i = 0; i < terms.count; i++) {
    text_add(text, i > 0 ? ", " : "");
    add_term(text, namer, terms.items[i]);
  }
  text_add(text, ")");
}

static void add_relation(Text *text, Namer *namer, Term left, const char *symbol, Term right) {
  add_term(text, namer, left);
  text_add(text, symbol);
  add_term(text, namer, right);
}

static void add_equation(Text *text, Namer *namer, Formula equation, const char *symbol) {
  const Term *terms = equation->terms.items;
  bool swap = terms[0]->kind != TERM_VARIABLE;
  add_relation(text, namer, terms[swap], symbol, terms[!swap]);
}

static void add_points_to(Text *text, Namer *namer, Formula cell) {
  add_term(text, namer, cell->terms.items[0]);
  text_add(text, " |-> ");
  if (cell->cell->name[0] == '\0' && cell->cell->width == 1)
    add_term(text, namer, cell->terms.items[1]);
  else
    add_tuple(text, namer, cell->cell->name, (TermList){cell->terms.items + 1, cell->cell->width});
}

static void add_formula(Text *text, Namer *namer, Formula formula, Level context);

static void add_binder(Text *text, Namer *namer, const char *word, TermList bound) {
  text_add(text, word);
  for (size_t i = 0; i < bound.count; i++)
    text_format(text, "%s%s%s", i > 0 ? ", " : " ", namer_spell(namer, bound.items[i]),
                bound.items[i]->sort->is_integer ? ": int" : "");
  text_add(text, ". ");
}

static void add_negation(Text *text, Namer *namer, Formula operand) {
  if (operand->kind == FORMULA_EQUAL) {
    add_equation(text, namer, operand, " != ");
  } else if (operand->kind == FORMULA_AT_MOST) {
    add_relation(text, namer, operand->terms.items[1], " < ", operand->terms.items[0]);
  } else if (operand->kind == FORMULA_EXISTS && operand->operands.items[0]->kind == FORMULA_NOT) {
    text_add(text, "(");
    add_binder(text, namer, "forall", operand->terms);
    add_formula(text, namer, operand->operands.items[0]->operands.items[0], LEVEL_ANY);
    text_add(text, ")");
  } else {
    text_add(text, "!");
    add_formula(text, namer, operand, LEVEL_ATOM);
  }
}

static void add_operands(Text *text, Namer *namer, Formula formula, const char *symbol, Level level,
                         Level context) {
  text_add(text, level < context ? "(" : "");
  for (size_t i = 0; i < formula->operands.count && text->bytes.count <= LONGEST_RENDERING; i++) {
    text_add(text, i > 0 ? symbol : "");
    add_formula(text, namer, formula->operands.items[i], (Level)(level + 1));
  }
  text_add(text, level < context ? ")" : "");
}

static void add_formula(Text *text, Namer *namer, Formula formula, Level context) {
  static const char *const WORDS[] = {
      [FORMULA_TRUE] = "true", [FORMULA_FALSE] = "false", [FORMULA_EMP] = "emp"};
  switch (formula->kind) {
  case FORMULA_TRUE:
  case FORMULA_FALSE:
  case FORMULA_EMP:
    text_add(text, WORDS[formula->kind]);
    break;
  case FORMULA_EQUAL:
    add_equation(text, namer, formula, " = ");
    break;
  case FORMULA_AT_MOST:
    add_relation(text, namer, formula->terms.items[0], " <= ", formula->terms.items[1]);
    break;
  case FORMULA_POINTS_TO:
    add_points_to(text, namer, formula);
    break;
  case FORMULA_CALL:
    add_tuple(text, namer, formula->predicate->name, formula->terms);
    break;
  case FORMULA_NOT:
    add_negation(text, namer, formula->operands.items[0]);
    break;
  case FORMULA_AND:
    add_operands(text, namer, formula, " & ", LEVEL_AND, context);
    break;
  case FORMULA_OR:
    add_operands(text, namer, formula, " \\/ ", LEVEL_OR, context);
    break;
  case FORMULA_STAR:
    add_operands(text, namer, formula, " * ", LEVEL_STAR, context);
    break;
  case FORMULA_WAND:
    add_operands(text, namer, formula, " -* ", LEVEL_WAND, context);
    break;
  case FORMULA_EXISTS:
    text_add(text, context > LEVEL_ANY ? "(" : "");
    add_binder(text, namer, "exists", formula->terms);
    add_formula(text, namer, formula->operands.items[0], LEVEL_ANY);
    text_add(text, context > LEVEL_ANY ? ")" : "");
    break;
  }
}

const char *render_term(Namer *namer, Term term) {
  Text text = text_make(namer->arena);
  add_term(&text, namer, term);
  return text_string(&text);
}

const char *render_formula(Namer *namer, Formula formula) {
  Text text = text_make(namer->arena);
  add_formula(&text, namer, formula, LEVEL_ANY);
  if (text.bytes.count > LONGEST_RENDERING)
    text_add(&text, " ...");
  return text_string(&text);
}
