/* Claims from their templates, with the warning about variables on the right alone. */
#include "frontend/sl/builder.h"
#include "frontend/sl/resolver.h"
#include "unfold/callgraph.h"

static ClaimKind claim_kind(DeclarationKind kind) {
  static const ClaimKind KINDS[] = {[DECLARE_LEMMA] = CLAIM_LEMMA,
                                    [DECLARE_REFUTE] = CLAIM_REFUTE,
                                    [DECLARE_SAT] = CLAIM_SAT,
                                    [DECLARE_UNSAT] = CLAIM_UNSAT};
  return KINDS[kind];
}

static TermList build_variables(Loader *loader, ClaimTemplate *claim) {
  size_t count = 0;
  Term *terms = ARENA_NEW(loader->kept, Term, claim->variables.count + loader->constants.all.count);
  for (size_t i = 0; i < claim->variables.count; i++) {
    Variable *variable = claim->variables.items[i];
    if (variable->term == NULL)
      variable->term =
          term_variable(loader->store, variable_sort(loader, variable), variable->name);
    variable->listed_in = claim;
    terms[count++] = variable->term;
  }
  for (size_t i = 0; i < loader->constants.all.count; i++) {
    const Variable *constant = loader->constants.all.items[i]->meaning;
    if (constant->listed_in != claim && constant->file <= claim->file->number)
      terms[count++] = constant->term;
  }
  return (TermList){terms, count};
}

static Domain build_domain(Loader *loader, const Needs *needs) {
  CellKind plain = needs->kinds.count == 0 ? tuple_kind(loader, 1) : NULL;
  size_t count = plain != NULL ? 1 : needs->kinds.count;
  Domain domain = {.kinds = arena_copy(loader->kept, plain != NULL ? &plain : needs->kinds.items,
                                       count, sizeof(CellKind)),
                   .kind_count = count};
  if (loader->settings->locations == LOCATIONS_ANY) {
    domain.finite_sorts = arena_copy(loader->kept, &loader->locations, 1, sizeof(Sort));
    domain.finite_sort_count = 1;
  }
  return domain;
}

static Statement build_statement(Builder *builder, const ClaimTemplate *claim) {
  Formula left = build_formula(builder, claim->left);
  Formula right = claim->right == NULL ? formula_false() : build_formula(builder, claim->right);
  return (Statement){.parts = {{left, right}, {right, left}},
                     .count = claim->declaration->both_ways ? 2 : 1};
}

static int last_index(const LoadSettings *settings, const ClaimTemplate *claim) {
  if (claim->index == NULL || claim->file->included || settings->depth < 1)
    return 1;
  bool chosen = settings->chosen_count == 0;
  for (size_t i = 0; !chosen && i < settings->chosen_count; i++)
    chosen = strcmp(settings->chosen[i], claim->name) == 0;
  return chosen ? settings->depth : 1;
}

/* Statements seldom shrink as the index grows, so their mean size so far foretells a refusal. */
static bool will_not_fit(const Budget *budget, size_t used_before, int done, int last) {
  enum { ENOUGH_TO_JUDGE = 16 << 20 };
  size_t used = budget->memory_used;
  return used > used_before + ENOUGH_TO_JUDGE &&
         used_before + (used - used_before) / (size_t)done * (size_t)last > budget->memory_limit;
}

static Goal build_goal(Builder *builder, ClaimTemplate *claim) {
  Loader *loader = builder->loader;
  Goal goal = {.kind = claim->right == NULL ? GOAL_SATISFIABILITY : GOAL_ENTAILMENT,
               .indexed = claim->index != NULL,
               .domain = build_domain(loader, &claim->needs)};
  goal.variables = build_variables(loader, claim);
  int last = last_index(loader->settings, claim);
  VEC(Statement) statements = {0};
  size_t used_before = loader->budget->memory_used;
  for (int index = 1; index <= last && !loader->overgrown; index++) {
    if (goal.indexed)
      claim->index->term = term_small(loader->store, index);
    Statement statement = build_statement(builder, claim);
    VEC_PUSH(&loader->arena, &statements, statement);
    if (will_not_fit(loader->budget, used_before, index, last))
      loader_spend(loader, claim->declaration->span, STEPS_UNLIMITED);
  }
  goal.statements = arena_copy(loader->kept, statements.items, statements.count, sizeof(Statement));
  goal.statement_count = statements.count;
  return goal;
}

/* A program's temporaries are written on the right, but their first values do not matter. */
static bool matters(const ClaimTemplate *claim, const Goal *goal, Term variable) {
  const Entailment *last = &goal->statements[goal->statement_count - 1].parts[0];
  return !claim->has_wp || formula_has_free(last->left, variable) ||
         formula_has_free(last->right, variable);
}

static void warn_of_one_sided(Loader *loader, const ClaimTemplate *claim, const Goal *goal) {
  bool both_ways = claim->declaration->both_ways;
  for (size_t i = 0; i < claim->variables.count; i++) {
    const Variable *variable = claim->variables.items[i];
    bool alone = variable->sides == SIDE_RIGHT || (both_ways && variable->sides == SIDE_LEFT);
    if (variable->role != ROLE_FREE || !alone || !matters(claim, goal, variable->term))
      continue;
    diagnose(
        loader->diagnostics, SEVERITY_WARNING, variable->span,
        "'%s' occurs only on the %s of '%s', so the claim is about every value of it; for some "
        "value, write 'exists %s%s. ...'",
        variable->name, variable->sides == SIDE_LEFT ? "left" : "right",
        both_ways ? "<=>" : "|=", variable->name, variable->term->sort->is_integer ? ": int" : "");
  }
}

static Claim build_claim(Builder *builder, ClaimTemplate *claim) {
  Loader *loader = builder->loader;
  const Declaration *declaration = claim->declaration;
  const Source *source = declaration->span.source;
  uint32_t start = declaration->left->span.start;
  uint32_t end = (declaration->right != NULL ? declaration->right : declaration->left)->span.end;
  char *statement = ARENA_NEW(loader->kept, char, end - start + 1);
  memcpy(statement, source->text + start, end - start);
  Claim built = {.name = claim->name,
                 .kind = claim_kind(declaration->kind),
                 .file = source->path,
                 .line = declaration->span.line,
                 .statement = statement,
                 .included = claim->file->included,
                 .goal = build_goal(builder, claim)};
  if (!built.included && loader->errors == 0)
    warn_of_one_sided(loader, claim, &built.goal);
  return built;
}

static void analyse_members(Loader *loader, const MemberVec *members) {
  PredicateNode **predicates = ARENA_NEW(&loader->arena, PredicateNode *, members->count);
  for (size_t i = 0; i < members->count; i++)
    predicates[i] = members->items[i]->predicate;
  callgraph_analyse(predicates, members->count);
}

void build_library(Loader *loader, Library *library) {
  Builder builder = {.loader = loader};
  /* Members with a case of their own are made even if nothing calls them, for their errors. */
  for (size_t i = 0; i < loader->clauses.count; i++) {
    const Clause *clause = loader->clauses.items[i];
    if (!clause->pattern.open)
      find_member(&builder, clause->definition, clause->pattern.base);
  }
  build_members(&builder);
  size_t count = loader->claims.count;
  Claim *claims = ARENA_NEW(loader->kept, Claim, count);
  Span *places = ARENA_NEW(loader->kept, Span, count);
  for (size_t i = 0; i < count && !loader->overgrown; i++) {
    claims[i] = build_claim(&builder, loader->claims.items[i]);
    places[i] = loader->claims.items[i]->declaration->left->span;
    build_members(&builder);
  }
  if (builder.built == builder.members.count)
    check_recursion(loader, &builder.members);
  if (loader->errors > 0)
    return;
  analyse_members(loader, &builder.members);
  library->claims = claims;
  library->places = places;
  library->claim_count = count;
}
