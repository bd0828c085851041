/* Claims from their templates, with the warning about variables on the right alone. */
#include "frontend/sl/builder.h"
#include "frontend/sl/resolver.h"

/* So many statements of an indexed claim are built while loading, for the warning's sake. */
enum { STATEMENTS_AT_ONCE = 3 };

/* What the later statements of an indexed claim are built from. */
typedef struct {
  const ClaimTemplate *claim;
  const Table *predicates; /* the library's */
  Sort locations;
} Recipe;

static ClaimKind claim_kind(DeclarationKind kind) {
  static const ClaimKind KINDS[] = {[DECLARE_LEMMA] = CLAIM_LEMMA,
                                    [DECLARE_REFUTE] = CLAIM_REFUTE,
                                    [DECLARE_SAT] = CLAIM_SAT,
                                    [DECLARE_UNSAT] = CLAIM_UNSAT};
  return KINDS[kind];
}

/* Those that it mentions, and then the constants that its predicates need. */
static TermList build_variables(Loader *loader, const ClaimTemplate *claim) {
  const VariableVec *needed = &claim->needs.constants;
  Term *terms = ARENA_NEW(loader->kept, Term, claim->variables.count + needed->count);
  size_t count = 0;
  for (size_t i = 0; i < claim->variables.count; i++) {
    Variable *variable = claim->variables.items[i];
    if (variable->term == NULL)
      variable->term = term_variable(loader->store, settle_sort(loader, variable), variable->name);
    variable->listed_in = claim;
    terms[count++] = variable->term;
  }
  for (size_t i = 0; i < needed->count; i++)
    if (needed->items[i]->listed_in != claim)
      terms[count++] = needed->items[i]->term;
  return (TermList){terms, count};
}

static TermList list_constants(Loader *loader) {
  Term *terms = ARENA_NEW(loader->kept, Term, loader->constants.all.count);
  for (size_t i = 0; i < loader->constants.all.count; i++)
    terms[i] = ((const Variable *)loader->constants.all.items[i]->meaning)->term;
  return (TermList){terms, loader->constants.all.count};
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

static Statement build_statement(Builder *builder, const ClaimTemplate *claim, int index) {
  builder->index = index;
  Formula left = build_formula(builder, claim->left);
  Formula right = claim->right == NULL ? formula_false() : build_formula(builder, claim->right);
  return (Statement){.parts = {{left, right}, {right, left}},
                     .count = claim->declaration->both_ways ? 2 : 1};
}

int last_index(const LoadSettings *settings, const ClaimTemplate *claim) {
  if (claim->index == NULL || claim->file->included || settings->depth < 1)
    return 1;
  bool chosen = settings->chosen_count == 0;
  for (size_t i = 0; !chosen && i < settings->chosen_count; i++)
    chosen = strcmp(settings->chosen[i], claim->name) == 0;
  return chosen ? settings->depth : 1;
}

static Statement build_later(const void *source, Store *store, Budget *budget, Table *memo,
                             int index) {
  const Recipe *recipe = source;
  Diagnostics unheard = {0};
  Loader loader = {.arena = arena_make(budget),
                   .budget = budget,
                   .store = store,
                   .locations = recipe->locations,
                   .diagnostics = &unheard};
  Builder builder = {.loader = &loader, .inherited = recipe->predicates, .predicates = memo};
  Statement statement = build_statement(&builder, recipe->claim, index);
  build_bodies(&builder);
  if (!loader.overgrown)
    analyse_predicates(&builder);
  arena_free(&loader.arena);
  return loader.overgrown ? (Statement){0} : statement;
}

static Goal build_goal(Builder *builder, const ClaimTemplate *claim) {
  Loader *loader = builder->loader;
  Goal goal = {.kind = claim->right == NULL ? GOAL_SATISFIABILITY : GOAL_ENTAILMENT,
               .indexed = claim->index != NULL,
               .domain = build_domain(loader, &claim->needs)};
  goal.variables = build_variables(loader, claim);
  int last = last_index(loader->settings, claim);
  int count = last < STATEMENTS_AT_ONCE ? last : STATEMENTS_AT_ONCE;
  Statement *statements = ARENA_NEW(loader->kept, Statement, (size_t)count);
  for (int index = 1; index <= count; index++)
    statements[index - 1] = build_statement(builder, claim, index);
  goal.statements = statements;
  goal.statement_count = (size_t)count;
  if (count < last) {
    const Recipe recipe = {claim, builder->predicates, loader->locations};
    goal.later = (StatementSource){build_later, arena_copy(loader->kept, &recipe, 1, sizeof recipe),
                                   (size_t)(last - count)};
    loader->keeps_templates = true;
  }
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

static Claim build_claim(Builder *builder, const ClaimTemplate *claim, TermList constants) {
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
                 .constants = claim->file->included ? (TermList){0} : constants,
                 .goal = build_goal(builder, claim)};
  if (!built.included && loader->errors == 0)
    warn_of_one_sided(loader, claim, &built.goal);
  return built;
}

void build_library(Loader *loader, Library *library) {
  Builder builder = {.loader = loader, .predicates = ARENA_NEW(loader->kept, Table, 1)};
  /* In the order of their definitions, whichever claims call them. */
  for (size_t i = 0; i < loader->clauses.count; i++) {
    const Clause *clause = loader->clauses.items[i];
    if (!clause->pattern.open)
      build_predicate(&builder, member_at(clause->definition, clause->pattern.base));
  }
  build_bodies(&builder);
  TermList constants = list_constants(loader);
  size_t count = loader->claims.count;
  Claim *claims = ARENA_NEW(loader->kept, Claim, count);
  Span *places = ARENA_NEW(loader->kept, Span, count);
  for (size_t i = 0; i < count && !loader->overgrown; i++) {
    claims[i] = build_claim(&builder, loader->claims.items[i], constants);
    places[i] = loader->claims.items[i]->declaration->left->span;
    build_bodies(&builder);
  }
  if (loader->errors > 0)
    return;
  analyse_predicates(&builder);
  library->claims = claims;
  library->places = places;
  library->claim_count = count;
}
