/* Formulas and predicates from templates. */
#include "frontend/sl/builder.h"
#include "frontend/sl/resolver.h"
#include "unfold/callgraph.h"

#include <assert.h>

/* This bounds the stack that later walks over formulas need. */
enum { MAX_HEIGHT = 50000 };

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

static Term bind_variable(Builder *builder, const Variable *variable) {
  Loader *loader = builder->loader;
  Term term = term_variable(loader->store, variable_sort(loader, variable), variable->name);
  table_put(&builder->terms, &loader->arena, variable, term);
  return term;
}

static Term build_variable(Builder *builder, const Variable *variable) {
  if (variable->role == ROLE_INDEX)
    return term_small(builder->loader->store, builder->index);
  Term term = variable->term != NULL ? variable->term : table_get(&builder->terms, variable);
  /* No binder lists the variables of a program's own. */
  return term != NULL ? term : bind_variable(builder, variable);
}

static Term build_term(Builder *builder, const Template *term) {
  Loader *loader = builder->loader;
  Span span = term->syntax->span;
  loader_spend(loader, span, 1 + (term->kind == SYNTAX_NUMBER ? (span.end - span.start) / 4 : 0));
  switch (term->kind) {
  case SYNTAX_NAME:
    return build_variable(builder, term->variable);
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

PredicateNode *build_predicate(Builder *builder, const Member *member) {
  Loader *loader = builder->loader;
  const PredicateNode *known = table_get(builder->predicates, member);
  if (known == NULL && builder->inherited != NULL)
    known = table_get(builder->inherited, member);
  if (known != NULL)
    return (PredicateNode *)known;
  /* Predicates are closed, so the constants that one needs follow its own parameters. */
  const Clause *clause = member->clause;
  const VariableVec *constants = &clause->definition->needs.constants;
  TermVec parameters = {0};
  for (size_t i = 0; i < clause->parameters.count; i++) {
    const Variable *parameter = clause->parameters.items[i];
    VEC_PUSH(&loader->arena, &parameters,
             term_variable(loader->store, parameter->sort, parameter->name));
  }
  for (size_t i = 0; i < constants->count; i++)
    VEC_PUSH(&loader->arena, &parameters, constants->items[i]->term);
  PredicateNode *predicate =
      predicate_new(loader->store, member_name(&loader->arena, member), term_list(&parameters));
  table_put(builder->predicates, loader->store->arena, member, predicate);
  VEC_PUSH(&loader->arena, &builder->made, member);
  return predicate;
}

static Formula build_call(Builder *builder, const Template *call) {
  const Member *callee = member_at(call->callee, (size_t)index_of(call, builder->index));
  assert(callee != NULL);
  Predicate predicate = build_predicate(builder, callee);
  const VariableVec *constants = &call->callee->needs.constants;
  Term *arguments = build_terms(builder, call, constants->count);
  for (size_t i = 0; i < constants->count; i++)
    arguments[call->count + i] = constants->items[i]->term;
  return formula_call(builder->loader->store, predicate, arguments);
}

static Term build_optional(Builder *builder, const Template *term) {
  return term == NULL ? NULL : build_term(builder, term);
}

/* NULL if the budget ends. */
static Formula build_wp(Builder *builder, const Template *wp) {
  Loader *loader = builder->loader;
  size_t count = wp->program->commands.count;
  size_t times = (size_t)index_of(wp, builder->index);
  Formula post = build_formula(builder, wp->operands[0]);
  if (post->height > MAX_HEIGHT) {
    loader_error(loader, wp->syntax->span, "these uses of 'wp' nest too deeply");
    loader->overgrown = true;
    return post;
  }
  Command *commands = ARENA_NEW(&loader->arena, Command, count);
  for (size_t i = 0; i < count; i++) {
    const CommandTemplate *command = &wp->program->commands.items[i];
    commands[i] = (Command){.kind = command->kind, .field = command->field};
    commands[i].target = build_optional(builder, command->target);
    commands[i].address = build_optional(builder, command->address);
    commands[i].value = build_optional(builder, command->value);
  }
  const Program program = {wp->program->cell, commands, count};
  return wp_repeated(loader->store, loader->budget, &program, times, post);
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
  Formula *parts = ARENA_NEW(&builder->loader->arena, Formula, formula->count);
  for (size_t i = 0; i < formula->count; i++)
    parts[i] = build_formula(builder, formula->operands[i]);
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
  for (size_t i = 0; i < count; i++)
    terms[i] = bind_variable(builder, formula->bound->items[i]);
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

void build_bodies(Builder *builder) {
  Loader *loader = builder->loader;
  while (builder->finished < builder->made.count && !loader->overgrown) {
    const Member *member = builder->made.items[builder->finished++];
    PredicateNode *predicate = build_predicate(builder, member);
    const Clause *clause = member->clause;
    builder->index = member_offset(member);
    for (size_t i = 0; i < clause->parameters.count; i++)
      table_put(&builder->terms, &loader->arena, clause->parameters.items[i],
                predicate->parameters.items[i]);
    predicate->body = build_formula(builder, clause->body);
  }
}

void analyse_predicates(Builder *builder) {
  size_t count = builder->made.count;
  PredicateNode **predicates = ARENA_NEW(&builder->loader->arena, PredicateNode *, count);
  for (size_t i = 0; i < count; i++)
    predicates[i] = build_predicate(builder, builder->made.items[i]);
  callgraph_analyse(predicates, count);
}
