/* From the syntax of formulas to templates, with the warnings about pure formulas. */
#include "frontend/sl/resolver.h"

Template *template_new(Resolver *resolver, SyntaxKind kind, const Syntax *syntax, size_t count) {
  Arena *arena = &resolver->loader->arena;
  Template *made = ARENA_NEW(arena, Template, 1);
  *made = (Template){.kind = kind,
                     .syntax = syntax,
                     .operands = ARENA_NEW(arena, const Template *, count),
                     .count = count};
  return made;
}

void mention_kind(Resolver *resolver, CellKind kind) {
  Loader *loader = resolver->loader;
  VEC_PUSH(&loader->arena, &loader->mentions, (Mention){.needs = resolver->needs, .kind = kind});
}

/* `true` is written for its holding on any heap, and `false` means the same in every tool. */
static bool is_misleading(const Template *formula) {
  return formula->pure && formula->kind != SYNTAX_TRUE && formula->kind != SYNTAX_FALSE;
}

static void warn_of_pure(Resolver *resolver, const Template *formula, const char *what) {
  enum { LONGEST_QUOTED = 40 };
  Span span = formula->syntax->span;
  const char *text = span.source->text + span.start;
  size_t length = span.end - span.start;
  bool loose = formula->kind > SYNTAX_AND && text[0] != '(';
  if (length > LONGEST_QUOTED || memchr(text, '\n', length) != NULL) {
    text = "...";
    length = strlen(text);
  }
  diagnose(
      resolver->loader->diagnostics, SEVERITY_WARNING, span,
      "this pure %s holds on any heap, not just the empty one; for that, write (emp & %s%.*s%s)",
      what, loose ? "(" : "", (int)length, text, loose ? ")" : "");
}

static void warn_of_pure_cases(Resolver *resolver, const Template *body) {
  if (body->kind == SYNTAX_OR || (body->kind == SYNTAX_EXISTS && !body->pure))
    for (size_t i = 0; i < body->count; i++)
      warn_of_pure_cases(resolver, body->operands[i]);
  else if (is_misleading(body))
    warn_of_pure(resolver, body, "case of a predicate");
}

static const Template *resolve_connective(Resolver *resolver, const Syntax *syntax) {
  SyntaxKind kind = syntax->kind;
  Template *formula = template_new(resolver, kind, syntax, syntax->operands.count);
  formula->pure = kind != SYNTAX_STAR && kind != SYNTAX_WAND;
  size_t place = 0;
  for (const Syntax *next = syntax->operands.first; next; next = next->next) {
    const Template *operand = resolve_formula(resolver, next);
    formula->operands[place++] = operand;
    formula->pure &= operand->pure;
  }
  return formula;
}

static bool is_term(const Loader *loader, const Syntax *syntax) {
  if (syntax->kind == SYNTAX_NAME)
    return names_find(&loader->predicates, syntax->text) == NULL;
  return syntax->kind == SYNTAX_NUMBER || syntax->kind == SYNTAX_SUM ||
         syntax->kind == SYNTAX_MINUS || syntax->kind == SYNTAX_MULTIPLE;
}

static const Template *refuse(Resolver *resolver, const Syntax *syntax, const char *problem) {
  loader_error(resolver->loader, syntax->span, "%s", problem);
  return template_new(resolver, SYNTAX_EMP, syntax, 0);
}

/* A word where a formula belongs: a predicate without arguments, or a slip. */
static const Template *resolve_word(Resolver *resolver, const Syntax *word, const char *advice) {
  Loader *loader = resolver->loader;
  if (!is_term(loader, word))
    return resolve_call(resolver, word);
  Spelling spelling = {.written = word->text};
  if (scope_find(resolver, word->text) == NULL && names_may_suggest(loader)) {
    spelling_consider(&spelling, "emp");
    spelling_consider(&spelling, "true");
    spelling_consider(&spelling, "false");
    names_consider(&spelling, &loader->predicates);
  }
  return refuse(resolver, word,
                arena_format(&loader->arena, "expected a formula, but '%s' is no predicate%s",
                             word->text,
                             spelling.best != NULL ? names_suggestion(loader, &spelling) : advice));
}

/* `2 * n = m` parses as `2 * (n = m)`, so a product shows as a term among the operands. */
static const Template *resolve_star(Resolver *resolver, const Syntax *syntax) {
  static const char ADVICE[] =
      "; '*' never multiplies, and terms are linear: a multiple is written "
      "'2n', and there is no product of two variables";
  for (const Syntax *next = syntax->operands.first; next; next = next->next) {
    if (!is_term(resolver->loader, next))
      continue;
    if (next->kind == SYNTAX_NAME)
      return resolve_word(resolver, next, ADVICE);
    return refuse(resolver, next,
                  arena_format(&resolver->loader->arena, "expected a formula%s", ADVICE));
  }
  size_t errors = resolver->loader->errors;
  const Template *star = resolve_connective(resolver, syntax);
  for (size_t i = 0; i < star->count && resolver->loader->errors == errors; i++)
    if (is_misleading(star->operands[i]))
      warn_of_pure(resolver, star->operands[i], "operand of '*'");
  return star;
}

static const Template *resolve_quantifier(Resolver *resolver, const Syntax *syntax) {
  Arena *arena = &resolver->loader->arena;
  Template *formula = template_new(resolver, syntax->kind, syntax, 1);
  VariableVec *bound = ARENA_NEW(arena, VariableVec, 1);
  size_t opened = scope_open(resolver);
  for (const Syntax *binder = syntax->operands.first; binder->next; binder = binder->next) {
    Variable *variable = declare_variable(resolver->loader, binder, ROLE_BOUND);
    scope_bind(resolver, variable);
    VEC_PUSH(arena, bound, variable);
  }
  formula->bound = bound;
  formula->operands[0] = resolve_formula(resolver, syntax->operands.last);
  formula->pure = formula->operands[0]->pure;
  scope_close(resolver, opened);
  return formula;
}

const Template *resolve_formula(Resolver *resolver, const Syntax *syntax) {
  if (!loader_spend(resolver->loader, syntax->span, 1))
    return template_new(resolver, SYNTAX_EMP, syntax, 0);
  switch (syntax->kind) {
  case SYNTAX_EMP:
    return template_new(resolver, SYNTAX_EMP, syntax, 0);
  case SYNTAX_EQUAL:
  case SYNTAX_DISTINCT:
  case SYNTAX_LESS:
  case SYNTAX_AT_MOST:
  case SYNTAX_GREATER:
  case SYNTAX_AT_LEAST:
    return resolve_comparison(resolver, syntax);
  case SYNTAX_POINTS_TO:
    return resolve_points_to(resolver, syntax);
  case SYNTAX_NAME:
    return resolve_word(resolver, syntax, "");
  case SYNTAX_APPLY:
    return is_wp(resolver->loader, syntax) ? resolve_wp(resolver, syntax)
                                           : resolve_call(resolver, syntax);
  case SYNTAX_STAR:
    return resolve_star(resolver, syntax);
  case SYNTAX_TRUE:
  case SYNTAX_FALSE:
  case SYNTAX_NOT:
  case SYNTAX_AND:
  case SYNTAX_OR:
  case SYNTAX_WAND:
  case SYNTAX_IMPLIES:
    return resolve_connective(resolver, syntax);
  case SYNTAX_EXISTS:
  case SYNTAX_FORALL:
    return resolve_quantifier(resolver, syntax);
  case SYNTAX_TUPLE:
  case SYNTAX_RECORD:
    return refuse(resolver, syntax,
                  "expected a formula; a cell may stand only directly after '|->'");
  default:
    return refuse(resolver, syntax, "expected a formula, but this is a term");
  }
}

static void resolve_clause(Resolver *resolver, Clause *clause) {
  resolver->claim = NULL;
  resolver->clause = clause;
  resolver->needs = &clause->definition->needs;
  size_t errors = resolver->loader->errors;
  size_t opened = scope_open(resolver);
  if (clause->index != NULL)
    scope_bind(resolver, clause->index);
  for (size_t i = 0; i < clause->parameters.count; i++)
    scope_bind(resolver, clause->parameters.items[i]);
  clause->body = resolve_formula(resolver, clause->declaration->left);
  scope_close(resolver, opened);
  if (resolver->loader->errors == errors)
    warn_of_pure_cases(resolver, clause->body);
}

static void resolve_claim(Resolver *resolver, ClaimTemplate *claim) {
  resolver->claim = claim;
  resolver->needs = &claim->needs;
  size_t opened = scope_open(resolver);
  if (claim->index != NULL)
    scope_bind(resolver, claim->index);
  resolver->side = SIDE_LEFT;
  claim->left = resolve_formula(resolver, claim->declaration->left);
  resolver->side = SIDE_RIGHT;
  if (claim->declaration->right != NULL)
    claim->right = resolve_formula(resolver, claim->declaration->right);
  scope_close(resolver, opened);
  scope_forget_free(resolver);
}

/* In order of reading, which is then the order of the messages. Procs go first, for their users. */
void resolve_all(Loader *loader) {
  Resolver resolver = {.loader = loader};
  for (size_t i = 0; i < loader->procs.all.count; i++)
    check_proc(&resolver, loader->procs.all.items[i]->meaning);
  size_t clause = 0;
  size_t claim = 0;
  for (size_t i = 0; i < loader->entries.count; i++) {
    const Declaration *next = loader->entries.items[i].declaration;
    if (clause < loader->clauses.count && loader->clauses.items[clause]->declaration == next)
      resolve_clause(&resolver, loader->clauses.items[clause++]);
    else if (claim < loader->claims.count && loader->claims.items[claim]->declaration == next)
      resolve_claim(&resolver, loader->claims.items[claim++]);
  }
}
