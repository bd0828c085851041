#include "frontend/sl/members.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>

/* These bound the stack that later walks over formulas and the call graph need. */
enum { MAX_COMMANDS_RUN = 10000, MAX_MEMBERS = 500000 };

/* A call or a `wp`. */
typedef struct {
  const Template *application;
  bool negative;
} Site;

typedef struct {
  Loader *loader;
  MemberVec members;
  size_t visited; /* so many members have their calls */
  VEC(Site) sites;
  Table reported; /* templates that had their error, which other indices would repeat */
} Survey;

/* False on overflow. */
static bool evaluate(const Template *term, long in_scope, long *value) {
  if (term->kind == SYNTAX_NAME) {
    assert(term->variable->role == ROLE_INDEX);
    *value = in_scope;
    return true;
  }
  if (term->kind == SYNTAX_NUMBER) {
    errno = 0;
    *value = strtol(term->syntax->text, NULL, 10);
    return errno == 0;
  }
  *value = term->kind == SYNTAX_MULTIPLE;
  for (size_t i = 0; i < term->count; i++) {
    long part = 0;
    if (!evaluate(term->operands[i], in_scope, &part) ||
        (term->kind == SYNTAX_MULTIPLE ? __builtin_mul_overflow(*value, part, value)
         : term->kind == SYNTAX_MINUS  ? __builtin_sub_overflow(*value, part, value)
                                       : __builtin_add_overflow(*value, part, value)))
      return false;
  }
  return true;
}

long index_of(const Template *application, long in_scope) {
  long value = application->program != NULL;
  if (application->index != NULL && !evaluate(application->index, in_scope, &value))
    return FAMILY_MAX_INDEX + 1L;
  return value > FAMILY_MAX_INDEX    ? FAMILY_MAX_INDEX + 1L
         : value < -FAMILY_MAX_INDEX ? -FAMILY_MAX_INDEX - 1L
                                     : value;
}

const Member *member_at(const Definition *definition, size_t index) {
  return table_find(&definition->members, &index, sizeof index);
}

const char *member_name(Arena *arena, const Member *member) {
  const char *name = member->clause->declaration->name->text;
  return member->clause->definition->indexed ? arena_format(arena, "%s[%zu]", name, member->index)
                                             : name;
}

/* NULL if no case covers the index. */
static const Member *add_member(Survey *survey, Definition *definition, size_t index) {
  Loader *loader = survey->loader;
  const Member *known = member_at(definition, index);
  const Clause *clause = known != NULL ? NULL : family_case(&definition->family, index);
  if (clause == NULL)
    return known;
  Member *member =
      table_add(&definition->members, &loader->arena, &index, sizeof index, sizeof *member);
  *member = (Member){.clause = clause, .index = index, .number = survey->members.count};
  VEC_PUSH(&loader->arena, &survey->members, member);
  if (survey->members.count == MAX_MEMBERS + 1) {
    loader_error(loader, clause->declaration->name->span,
                 "too many predicates and members of families: the limit is %d", MAX_MEMBERS);
    loader->overgrown = true;
  }
  loader_spend(loader, clause->declaration->span, 1 + definition->family.open_bases.count / 16);
  return member;
}

static bool is_first_fault(Survey *survey, const Template *application) {
  if (table_get(&survey->reported, application) != NULL)
    return false;
  table_put(&survey->reported, &survey->loader->arena, application, application);
  return true;
}

static void check_wp(Survey *survey, const Template *wp, long times) {
  Span span = wp->syntax->span;
  if (times < 0 && is_first_fault(survey, wp))
    loader_error(survey->loader, span, "the index of this 'wp' is negative");
  if (times >= 0 &&
      (times > FAMILY_MAX_INDEX ||
       (size_t)times * wp->program->commands.count > MAX_COMMANDS_RUN) &&
      is_first_fault(survey, wp))
    loader_error(survey->loader, span,
                 "this 'wp' runs too many commands at the index %ld: the limit is %d", times,
                 MAX_COMMANDS_RUN);
}

static void follow_call(Survey *survey, Site site, long index, Member *caller) {
  Loader *loader = survey->loader;
  const Template *call = site.application;
  bool in_range = labs(index) <= FAMILY_MAX_INDEX;
  const Member *callee =
      index >= 0 && in_range ? add_member(survey, call->callee, (size_t)index) : NULL;
  if (callee != NULL && caller != NULL)
    VEC_PUSH(&loader->arena, &caller->calls, (CallSite){callee, call->syntax, site.negative});
  if (callee != NULL || !is_first_fault(survey, call))
    return;
  const char *name = call->callee->first->declaration->name->text;
  if (in_range)
    loader_error(loader, call->syntax->span, "the family '%s' has no case for the index %ld", name,
                 index);
  else
    loader_error(loader, call->syntax->span,
                 "this index of '%s' is out of range: the limit is %d%s", name, FAMILY_MAX_INDEX,
                 caller != NULL && caller->index > 0 ? "; a family must come down to a base case"
                                                     : "");
}

static void list_sites(Survey *survey, const Template *formula, bool negative) {
  if (formula == NULL || !loader_spend(survey->loader, formula->syntax->span, 1))
    return;
  SyntaxKind kind = formula->kind;
  if (kind == SYNTAX_APPLY)
    VEC_PUSH(&survey->loader->arena, &survey->sites, (Site){formula, negative});
  bool negates = kind == SYNTAX_NOT || kind == SYNTAX_WAND || kind == SYNTAX_IMPLIES;
  for (size_t i = 0; i < formula->count; i++)
    list_sites(survey, formula->operands[i], negative || (negates && i == 0));
}

/* `caller` is NULL in a claim. */
static void follow_sites(Survey *survey, long in_scope, Member *caller) {
  for (size_t i = 0; i < survey->sites.count; i++) {
    Site site = survey->sites.items[i];
    const Template *index = site.application->index;
    Span span = site.application->syntax->span;
    size_t length = index == NULL ? 0 : index->syntax->span.end - index->syntax->span.start;
    if (!loader_spend(survey->loader, span, 1 + length / 16))
      return;
    if (site.application->program != NULL)
      check_wp(survey, site.application, index_of(site.application, in_scope));
    else
      follow_call(survey, site, index_of(site.application, in_scope), caller);
  }
}

static void visit_new_members(Survey *survey) {
  while (survey->visited < survey->members.count && !survey->loader->overgrown) {
    Member *member = survey->members.items[survey->visited++];
    survey->sites.count = 0;
    list_sites(survey, member->clause->body, false);
    follow_sites(survey, member_offset(member), member);
  }
}

void find_members(Loader *loader) {
  Survey survey = {.loader = loader};
  /* Members with a case of their own are made even if nothing calls them, for their errors. */
  for (size_t i = 0; i < loader->clauses.count; i++) {
    const Clause *clause = loader->clauses.items[i];
    if (!clause->pattern.open)
      add_member(&survey, clause->definition, clause->pattern.base);
  }
  visit_new_members(&survey);
  for (size_t i = 0; i < loader->claims.count; i++) {
    const ClaimTemplate *claim = loader->claims.items[i];
    survey.sites.count = 0;
    list_sites(&survey, claim->left, false);
    list_sites(&survey, claim->right, false);
    int last = survey.sites.count == 0 ? 0 : last_index(loader->settings, claim);
    for (int index = 1; index <= last && !loader->overgrown; index++)
      follow_sites(&survey, index, NULL);
    visit_new_members(&survey);
  }
  if (!loader->overgrown)
    check_recursion(loader, &survey.members);
}
