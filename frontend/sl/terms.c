/* Terms, and their sorts. Those of a claim's free variables are inferred, by union-find. */
#include "frontend/sl/resolver.h"

static Variable *representative(Variable *variable) {
  for (; variable->same_as != NULL; variable = variable->same_as)
    if (variable->same_as->same_as != NULL)
      variable->same_as = variable->same_as->same_as;
  return variable;
}

Sort settle_sort(const Loader *loader, Variable *variable) {
  return variable_sort(loader, representative(variable));
}

Sort variable_sort(const Loader *loader, const Variable *variable) {
  while (variable->same_as != NULL)
    variable = variable->same_as;
  return variable->sort == NULL ? loader->locations : variable->sort;
}

/* NULL if it is not known yet. */
static Sort known_sort(const Loader *loader, const Template *term) {
  if (term->kind == SYNTAX_NAME)
    return representative(term->variable)->sort;
  return term->kind == SYNTAX_NIL ? loader->locations : loader->store->integers;
}

static const char *sort_words(Sort sort) {
  return sort->is_integer ? "an integer" : "a location";
}

static void report_sort(Loader *loader, const Template *term, Sort wanted, const char *advice) {
  Span span = term->syntax->span;
  const char *actual = sort_words(known_sort(loader, term));
  if (term->kind != SYNTAX_NAME) {
    loader_error(loader, span, "%s is %s, but %s is expected here%s",
                 term->kind == SYNTAX_NIL ? "nil" : "this term", actual, sort_words(wanted),
                 advice);
    return;
  }
  const Variable *variable = term->variable;
  Span inferred_at = representative(term->variable)->inferred_at;
  if (inferred_at.source == NULL && wanted->is_integer)
    advice = arena_format(&loader->arena, "; declare it as '%s: int'", variable->name);
  loader_error(loader, span, "'%s' is %s, but %s is expected here%s", variable->name, actual,
               sort_words(wanted), advice);
  if (inferred_at.source != NULL)
    diagnose(loader->diagnostics, SEVERITY_NOTE, inferred_at, "'%s' is %s because of this use",
             variable->name, actual);
}

void require_sort(Resolver *resolver, const Template *term, Sort sort, const char *advice) {
  if (term == NULL)
    return;
  Sort known = known_sort(resolver->loader, term);
  if (known == NULL) {
    Variable *variable = representative(term->variable);
    variable->sort = sort;
    variable->inferred_at = term->syntax->span;
  } else if (known != sort) {
    report_sort(resolver->loader, term, sort, advice);
  }
}

void require_same_sort(Resolver *resolver, const Template *left, const Template *right) {
  if (left == NULL || right == NULL)
    return;
  Sort left_sort = known_sort(resolver->loader, left);
  Sort right_sort = known_sort(resolver->loader, right);
  /* Of a variable and another term, the variable is the likelier to be misdeclared. */
  if (right_sort != NULL && (left_sort == NULL || right->kind != SYNTAX_NAME))
    require_sort(resolver, left, right_sort, "");
  else if (left_sort != NULL)
    require_sort(resolver, right, left_sort, "");
  else if (representative(left->variable) != representative(right->variable))
    representative(right->variable)->same_as = representative(left->variable);
}

const Template *variable_template(Resolver *resolver, const Syntax *syntax, Variable *variable) {
  if (variable == NULL)
    return NULL;
  Loader *loader = resolver->loader;
  ClaimTemplate *claim = resolver->claim;
  bool outer = variable->role == ROLE_FREE || variable->role == ROLE_CONSTANT;
  if (claim != NULL && outer && variable->listed_in != claim) {
    variable->listed_in = claim;
    VEC_PUSH(&loader->arena, &claim->variables, variable);
  }
  if (claim == NULL && variable->role == ROLE_CONSTANT)
    VEC_PUSH(&loader->arena, &loader->mentions,
             (Mention){.needs = resolver->needs, .constant = variable});
  variable->sides |= resolver->side;
  Template *term = template_new(resolver, SYNTAX_NAME, syntax, 0);
  term->variable = variable;
  return term;
}

static const Template *resolve_arithmetic(Resolver *resolver, const Syntax *syntax) {
  Template *term = template_new(resolver, syntax->kind, syntax, syntax->operands.count);
  size_t count = 0;
  for (const Syntax *operand = syntax->operands.first; operand; operand = operand->next)
    term->operands[count++] = resolve_as(resolver, operand, resolver->loader->store->integers, "");
  return term;
}

static const char *why_no_term(SyntaxKind kind) {
  switch (kind) {
  case SYNTAX_STAR:
    return "'*' never multiplies, and terms are linear: a multiple is written '2n', and there is "
           "no product of two variables";
  case SYNTAX_WILDCARD:
    return "'_' may stand only for a whole field of a cell or a whole argument of a predicate";
  case SYNTAX_TUPLE:
  case SYNTAX_RECORD:
    return "expected a term; a cell may stand only directly after '|->'";
  case SYNTAX_APPLY:
    return "expected a term; there are no functions, and a cell may stand only directly after "
           "'|->'";
  case SYNTAX_EQUAL:
  case SYNTAX_DISTINCT:
  case SYNTAX_LESS:
  case SYNTAX_AT_MOST:
  case SYNTAX_GREATER:
  case SYNTAX_AT_LEAST:
    return "expected a term; comparisons do not chain, so join them with '&'";
  default:
    return "expected a term, but this is a formula";
  }
}

const Template *resolve_term(Resolver *resolver, const Syntax *syntax) {
  switch (syntax->kind) {
  case SYNTAX_NAME:
    return variable_template(resolver, syntax, scope_use(resolver, syntax));
  case SYNTAX_NIL:
  case SYNTAX_NUMBER:
    return template_new(resolver, syntax->kind, syntax, 0);
  case SYNTAX_SUM:
  case SYNTAX_MINUS:
  case SYNTAX_MULTIPLE:
    return resolve_arithmetic(resolver, syntax);
  default:
    loader_error(resolver->loader, syntax->span, "%s", why_no_term(syntax->kind));
    return NULL;
  }
}

const Template *resolve_as(Resolver *resolver, const Syntax *syntax, Sort sort,
                           const char *advice) {
  const Template *term = resolve_term(resolver, syntax);
  require_sort(resolver, term, sort, advice);
  return term;
}

static bool is_known_in_advance(Resolver *resolver, const Syntax *syntax) {
  if (syntax->kind == SYNTAX_NAME) {
    const Variable *variable = scope_find(resolver, syntax->text);
    if (variable != NULL && variable->role == ROLE_INDEX)
      return true;
    loader_error(resolver->loader, syntax->span,
                 "'%s' cannot be used in an index: only numbers can, and the name in brackets "
                 "after the name of this %s",
                 syntax->text, resolver->claim != NULL ? "claim" : "predicate");
    return false;
  }
  for (const Syntax *operand = syntax->operands.first; operand; operand = operand->next)
    if (!is_known_in_advance(resolver, operand))
      return false;
  return true;
}

const Template *resolve_index(Resolver *resolver, const Syntax *syntax) {
  if (syntax == NULL || !is_known_in_advance(resolver, syntax))
    return NULL;
  return resolve_as(resolver, syntax, resolver->loader->store->integers, "");
}
