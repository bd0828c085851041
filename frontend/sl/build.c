/* Formulas and predicates from templates. */
#include "frontend/sl/builder.h"
#include "frontend/sl/resolver.h"

#include <assert.h>
#include <stdlib.h>

/* These bound the stack that later walks over formulas and the call graph need. */
enum { MAX_COMMANDS_RUN = 10000, MAX_HEIGHT = 50000, MAX_MEMBERS = 500000 };

static Term build_term(Builder *builder, const Template *term);

static Term build_sum(Builder *builder, const Template *sum) {
  Store *store = builder->loader->store;
  Monomial *parts = ARENA_NEW(&builder->loader->arena, Monomial, sum->count);
  mpz_srcptr sign = term_small(store, sum->kind == SYNTAX_MINUS ? -1 : 1)->constant;
  for (size_t i = 0; i < sum->count; i++)
    parts[i] = (Monomial){build_term(builder, sum->operands[i]), sign};
  return term_linear(store, term_small(store, 0)->constant, parts, sum->count);
}

static Term build_number(Store *store, const char *digits) {
  mpz_t number;
  mpz_init_set_str(number, digits, 10);
  Term term = term_number(store, number);
  mpz_clear(number);
  return term;
}

static Term build_term(Builder *builder, const Template *term) {
  Loader *loader = builder->loader;
  Span span = term->syntax->span;
  loader_spend(loader, span, 1 + (term->kind == SYNTAX_NUMBER ? (span.end - span.start) / 4 : 0));
  switch (term->kind) {
  case SYNTAX_NAME:
    if (term->variable->term == NULL)
      term->variable->term =
          term_variable(loader->store, variable_sort(loader, term->variable), term->variable->name);
    return term->variable->term;
  case SYNTAX_NIL:
    return term_nil(loader->store, loader->locations);
  case SYNTAX_NUMBER:
    return build_number(loader->store, term->syntax->text);
  case SYNTAX_MULTIPLE: {
    Term factor = build_term(builder, term->operands[0]);
    return term_scale(loader->store, factor->constant, build_term(builder, term->operands[1]));
  }
  default:
    assert(term->kind == SYNTAX_SUM || term->kind == SYNTAX_MINUS);
    return build_sum(builder, term);
  }
}

/* With room for `extra` more at the end. */
static Term *build_terms(Builder *builder, const Template *atom, size_t extra) {
  Term *terms = ARENA_NEW(&builder->loader->arena, Term, atom->count + extra);
  for (size_t i = 0; i < atom->count; i++)
    terms[i] = build_term(builder, atom->operands[i]);
  return terms;
}

static Formula refuse(Builder *builder, const Template *formula, const char *problem) {
  if (table_get(&builder->reported, formula) == NULL)
    loader_error(builder->loader, formula->syntax->span, "%s", problem);
  table_put(&builder->reported, &builder->loader->arena, formula, formula);
  return formula_true();
}

/* An index beyond the limit, on either side, comes back as just beyond it. */
static long build_index(Builder *builder, const Template *index) {
  Term value = build_term(builder, index);
  assert(term_is_numeral(value));
  if (mpz_cmpabs_ui(value->constant, FAMILY_MAX_INDEX) > 0)
    return mpz_sgn(value->constant) * (FAMILY_MAX_INDEX + 1L);
  return mpz_get_si(value->constant);
}

const Member *find_member(Builder *builder, Definition *definition, size_t index) {
  Loader *loader = builder->loader;
  Member *member = table_find(&definition->members, &index, sizeof index);
  if (member != NULL)
    return member;
  const Clause *clause = family_case(&definition->family, index);
  if (clause == NULL)
    return NULL;
  /* Predicates are closed, so the constants that one needs follow its own parameters. */
  TermVec parameters = {0};
  for (size_t i = 0; i < clause->parameters.count; i++) {
    const Variable *parameter = clause->parameters.items[i];
    VEC_PUSH(&loader->arena, &parameters,
             term_variable(loader->store, parameter->sort, parameter->name));
  }
  for (size_t i = 0; i < definition->needs.constants.count; i++)
    VEC_PUSH(&loader->arena, &parameters, definition->needs.constants.items[i]->term);
  const char *name = clause->declaration->name->text;
  if (definition->indexed)
    name = arena_format(&loader->arena, "%s[%zu]", name, index);
  member = table_add(&definition->members, &loader->arena, &index, sizeof index, sizeof *member);
  *member = (Member){.predicate = predicate_new(loader->store, name, term_list(&parameters)),
                     .clause = clause,
                     .index = index,
                     .number = builder->members.count};
  VEC_PUSH(&loader->arena, &builder->members, member);
  if (builder->members.count == MAX_MEMBERS + 1)
    loader_error(loader, clause->declaration->name->span,
                 "too many predicates and members of families: the limit is %d", MAX_MEMBERS);
  loader_spend(loader, clause->declaration->span, 1 + definition->family.open_bases.count / 16);
  return member;
}

static Formula build_call(Builder *builder, const Template *call) {
  Loader *loader = builder->loader;
  const char *name = call->callee->first->declaration->name->text;
  long index = call->index == NULL ? 0 : build_index(builder, call->index);
  if (labs(index) > FAMILY_MAX_INDEX)
    return refuse(builder, call,
                  arena_format(&loader->arena,
                               "this index of '%s' is out of range: the limit is %d%s", name,
                               FAMILY_MAX_INDEX,
                               builder->caller != NULL && builder->caller->index > 0
                                   ? "; a family must come down to a base case"
                                   : ""));
  const Member *callee = index < 0 ? NULL : find_member(builder, call->callee, (size_t)index);
  if (callee == NULL)
    return refuse(
        builder, call,
        arena_format(&loader->arena, "the family '%s' has no case for the index %ld", name, index));
  if (builder->caller != NULL)
    VEC_PUSH(&loader->arena, &builder->caller->calls,
             (CallSite){callee, call->syntax, builder->negative});
  const VariableVec *constants = &call->callee->needs.constants;
  Term *arguments = build_terms(builder, call, constants->count);
  for (size_t i = 0; i < constants->count; i++)
    arguments[call->count + i] = constants->items[i]->term;
  return formula_call(loader->store, callee->predicate, arguments);
}

static Term build_optional(Builder *builder, const Template *term) {
  return term == NULL ? NULL : build_term(builder, term);
}

/* NULL if the budget ends. */
static Formula build_wp(Builder *builder, const Template *wp) {
  Loader *loader = builder->loader;
  size_t count = wp->program->commands.count;
  long times = wp->index == NULL ? 1 : build_index(builder, wp->index);
  if (times < 0)
    return refuse(builder, wp, "the index of this 'wp' is negative");
  if (times > FAMILY_MAX_INDEX || (size_t)times * count > MAX_COMMANDS_RUN)
    return refuse(builder, wp,
                  arena_format(&loader->arena, "this 'wp' runs too many commands: the limit is %d",
                               MAX_COMMANDS_RUN));
  Formula post = build_formula(builder, wp->operands[0]);
  if (post->height > MAX_HEIGHT)
    return refuse(builder, wp, "these uses of 'wp' nest too deeply");
  Command *commands = ARENA_NEW(&loader->arena, Command, count);
  for (size_t i = 0; i < count; i++) {
    const CommandTemplate *command = &wp->program->commands.items[i];
    commands[i] = (Command){.kind = command->kind, .field = command->field};
    commands[i].target = build_optional(builder, command->target);
    commands[i].address = build_optional(builder, command->address);
    commands[i].value = build_optional(builder, command->value);
  }
  const Program program = {wp->program->cell, commands, count};
  return wp_repeated(loader->store, loader->budget, &program, (size_t)times, post);
}

static Formula build_atom(Builder *builder, const Template *atom) {
  Store *store = builder->loader->store;
  const Term *terms = build_terms(builder, atom, 0);
  switch (atom->kind) {
  case SYNTAX_EQUAL:
    return formula_equal(store, terms[0], terms[1]);
  case SYNTAX_DISTINCT:
    return formula_distinct(store, terms[0], terms[1]);
  case SYNTAX_LESS:
    return formula_less(store, terms[0], terms[1]);
  case SYNTAX_AT_MOST:
    return formula_at_most(store, terms[0], terms[1]);
  case SYNTAX_GREATER:
    return formula_less(store, terms[1], terms[0]);
  case SYNTAX_AT_LEAST:
    return formula_at_most(store, terms[1], terms[0]);
  default:
    assert(atom->kind == SYNTAX_POINTS_TO);
    return formula_points_to(store, atom->cell, terms[0], terms + 1);
  }
}

static Formula build_connective(Builder *builder, const Template *formula) {
  Store *store = builder->loader->store;
  SyntaxKind kind = formula->kind;
  bool negates = kind == SYNTAX_NOT || kind == SYNTAX_WAND || kind == SYNTAX_IMPLIES;
  bool outer = builder->negative;
  Formula *parts = ARENA_NEW(&builder->loader->arena, Formula, formula->count);
  for (size_t i = 0; i < formula->count; i++) {
    builder->negative = outer || (negates && i == 0);
    parts[i] = build_formula(builder, formula->operands[i]);
  }
  builder->negative = outer;
  if (builder->loader->overgrown)
    return formula_true();
  switch (kind) {
  case SYNTAX_NOT:
    return formula_not(store, parts[0]);
  case SYNTAX_WAND:
    return formula_wand(store, parts[0], parts[1]);
  case SYNTAX_IMPLIES:
    return formula_implies(store, parts[0], parts[1]);
  case SYNTAX_STAR:
    return formula_star(store, (FormulaList){parts, formula->count});
  case SYNTAX_AND:
    return formula_and(store, (FormulaList){parts, formula->count});
  default:
    assert(kind == SYNTAX_OR);
    return formula_or(store, (FormulaList){parts, formula->count});
  }
}

static Formula build_quantifier(Builder *builder, const Template *formula) {
  Store *store = builder->loader->store;
  size_t count = formula->bound->count;
  Term *terms = ARENA_NEW(&builder->loader->arena, Term, count);
  for (size_t i = 0; i < count; i++) {
    Variable *variable = formula->bound->items[i];
    terms[i] = variable->term = term_variable(store, variable->sort, variable->name);
  }
  Formula body = build_formula(builder, formula->operands[0]);
  return formula->kind == SYNTAX_EXISTS ? formula_exists(store, (TermList){terms, count}, body)
                                        : formula_forall(store, (TermList){terms, count}, body);
}

static Formula build_node(Builder *builder, const Template *formula) {
  switch (formula->kind) {
  case SYNTAX_EMP:
    return formula_emp();
  case SYNTAX_TRUE:
    return formula_true();
  case SYNTAX_FALSE:
    return formula_false();
  case SYNTAX_APPLY:
    return formula->program != NULL ? build_wp(builder, formula) : build_call(builder, formula);
  case SYNTAX_NOT:
  case SYNTAX_STAR:
  case SYNTAX_AND:
  case SYNTAX_OR:
  case SYNTAX_WAND:
  case SYNTAX_IMPLIES:
    return build_connective(builder, formula);
  case SYNTAX_EXISTS:
  case SYNTAX_FORALL:
    return build_quantifier(builder, formula);
  default:
    return build_atom(builder, formula);
  }
}

Formula build_formula(Builder *builder, const Template *formula) {
  Span span = formula->syntax->span;
  if (!loader_spend(builder->loader, span, 1))
    return formula_true();
  Formula built = build_node(builder, formula);
  return loader_spend(builder->loader, span, 0) ? built : formula_true();
}

void build_members(Builder *builder) {
  while (builder->built < builder->members.count && builder->members.count <= MAX_MEMBERS) {
    Member *member = builder->members.items[builder->built++];
    const Clause *clause = member->clause;
    if (clause->index != NULL)
      clause->index->term =
          term_small(builder->loader->store, (long)(member->index - clause->pattern.base));
    for (size_t i = 0; i < clause->parameters.count; i++)
      clause->parameters.items[i]->term = member->predicate->parameters.items[i];
    builder->caller = member;
    member->predicate->body = build_formula(builder, clause->body);
  }
  builder->caller = NULL;
}
