#include "frontend/smt/functions.h"

#include "frontend/smt/sorts.h"
#include "frontend/smt/terms.h"
#include "solver/formula/substitute.h"
#include "unfold/callgraph.h"

#include <assert.h>

/* A `define-fun` of more nodes than this becomes a predicate, so that chains of them stay small.
 * A call counts as spatial, which is why a pure body gets more room. */
enum { LARGEST_SPATIAL_MACRO = 200, LARGEST_PURE_MACRO = 2000 };
/* A body that applies more definitions than this is not read again at each use. */
enum { MOST_REREAD_DEFINITIONS = 16 };

static SmtValueVec all_leaves(SmtScope *scope, const SmtValue *values, size_t count) {
  SmtValueVec leaves = {0};
  for (size_t i = 0; i < count; i++)
    smt_value_leaves(scope->arena, values[i], &leaves);
  return leaves;
}

static SmtValue call(SmtScope *scope, const SmtFunction *function, const SmtValue *arguments) {
  SmtValueVec leaves = all_leaves(scope, arguments, function->arity);
  assert(leaves.count + function->constants.count == function->predicate->parameters.count);
  Term *terms = ARENA_NEW(scope->arena, Term, leaves.count + function->constants.count);
  for (size_t i = 0; i < leaves.count; i++) {
    SmtValue leaf = leaves.items[i];
    terms[i] = leaf.type == scope->boolean ? derived_flag(&scope->derived, leaf) : leaf.term;
  }
  for (size_t i = 0; i < function->constants.count; i++)
    terms[leaves.count + i] = function->constants.items[i];
  Formula formula = formula_call(scope->store, function->predicate, terms);
  return smt_bool(scope, derived_close(&scope->derived, formula));
}

static SmtValue read_body(SmtScope *scope, const SmtFunction *function, const SmtValue *arguments) {
  scope->frame++;
  size_t mark = smt_bind_all(scope, function->parameter_list, arguments);
  SmtValue value = smt_term_of(scope, function->body, function->result);
  smt_unbind(scope, mark);
  scope->frame--;
  return value;
}

/* The arguments are substituted, so a spatial one is read on the heap where its parameter is. */
static SmtValue expand(SmtScope *scope, const SmtFunction *function, const SmtValue *arguments) {
  SmtValueVec key = all_leaves(scope, arguments, function->arity);
  VEC_PUSH(scope->arena, &key, (SmtValue){.parts = &function->value}); /* names the function */
  const size_t key_size = key.count * sizeof *key.items;
  const SmtValue *known = table_find(&scope->expansions, key.items, key_size);
  if (known != NULL)
    return *known;
  const size_t horizon = scope->horizon;
  scope->horizon = function->serial;
  SmtValue value = read_body(scope, function, arguments);
  scope->horizon = horizon;
  *(SmtValue *)table_add(&scope->expansions, scope->arena, key.items, key_size, sizeof value) =
      value;
  return value;
}

static SmtValue substitute(SmtScope *scope, const SmtFunction *function,
                           const SmtValue *arguments) {
  SmtValueVec leaves = all_leaves(scope, arguments, function->arity);
  Term *terms = ARENA_NEW(scope->arena, Term, leaves.count);
  for (size_t i = 0; i < leaves.count; i++)
    terms[i] = leaves.items[i].term;
  Formula body =
      formula_substitute(scope->store, function->value.formula, function->variables, terms);
  return smt_bool(scope, derived_close(&scope->derived, body));
}

static bool any_is_spatial(const SmtScope *scope, const SmtValue *values, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (derived_is_spatial(&scope->derived, values[i]))
      return true;
  return false;
}

/* On another constructor's value, SMT-LIB makes a selector an uninterpreted function. */
static SmtValue select_part(SmtScope *scope, const SmtExpression *term, const SmtFunction *selector,
                            SmtValue value) {
  if (smt_known_constructor(value) != selector->constructor)
    smt_fail(scope, term,
             "the selector '%s' is not supported on a value that may have another constructor "
             "than '%s': use match",
             selector->name->text, selector->constructor->name);
  return value.parts[selector->part];
}

SmtValue smt_apply(SmtScope *scope, const SmtExpression *term, const SmtFunction *function,
                   const SmtValue *arguments) {
  switch (function->kind) {
  case FUNCTION_CONSTANT:
  case FUNCTION_NAMED_TERM:
    break;
  case FUNCTION_CONSTRUCTOR:
    return smt_value_construct(scope->store, function->constructor, arguments);
  case FUNCTION_SELECTOR:
    return select_part(scope, term, function, arguments[0]);
  case FUNCTION_RECURSIVE:
    if (any_is_spatial(scope, arguments, function->arity))
      smt_fail(scope, term,
               "an argument that depends on the heap is not supported in a call of "
               "the recursive '%s'",
               function->name->text);
    return call(scope, function, arguments);
  case FUNCTION_DEFINED:
    if (function->arity == 0)
      break;
    scope->definitions_used++;
    if (any_is_spatial(scope, arguments, function->arity))
      return expand(scope, function, arguments);
    if (function->predicate != NULL)
      return call(scope, function, arguments);
    return (function->variables.count > 0 ? substitute : expand)(scope, function, arguments);
  }
  return function->value;
}

static void declare_constant(SmtScope *scope, const SmtExpression *name,
                             const SmtExpression *sort) {
  const SmtType *type = smt_sort(scope, sort);
  SmtFunction *constant =
      smt_declare(scope, name, (SmtFunction){.kind = FUNCTION_CONSTANT, .result = type});
  size_t first = scope->constants.count;
  constant->value = smt_fresh(scope, type, name->word->text, &scope->constants);
  for (size_t i = first; i < scope->constants.count; i++)
    derived_note_constant(&scope->derived, scope->constants.items[i]);
}

void smt_declare_const(SmtScope *scope, const SmtExpression *command) {
  declare_constant(scope, &command->items[1], &command->items[2]);
}

void smt_declare_fun(SmtScope *scope, const SmtExpression *command) {
  const SmtExpression *name = &command->items[1];
  const SmtExpression *sorts = &command->items[2];
  smt_expect_list(scope, sorts, 0, SIZE_MAX, "a list of sorts");
  if (sorts->count > 0)
    smt_fail(scope, name, "uninterpreted functions with arguments are not supported ('%s')",
             smt_expect_symbol(scope, name, "a name")->text);
  declare_constant(scope, name, &command->items[3]);
}

/* A definition as it is read, with its parameters as variables. */
typedef struct {
  SmtFunction *function;
  const SmtValue *arguments;
  TermVec variables;
  Formula body;
} Draft;

/* `head` is the name, followed by the list of parameters and the result's sort. */
static SmtFunction read_head(SmtScope *scope, const SmtExpression *head, const SmtExpression *body,
                             Draft *draft) {
  smt_expect_symbol(scope, head, "a name");
  const SmtExpression *list = &head[1];
  draft->arguments = smt_sorted_variables(scope, list, &draft->variables);
  const SmtType **types = ARENA_NEW(scope->arena, const SmtType *, list->count);
  for (size_t i = 0; i < list->count; i++)
    types[i] = draft->arguments[i].type;
  return (SmtFunction){.parameters = types,
                       .arity = list->count,
                       .result = smt_sort(scope, &head[2]),
                       .parameter_list = list,
                       .body = body};
}

/* The set of the constants that the bodies use. */
static TermList used_constants(SmtScope *scope, const Draft *drafts, size_t count) {
  TermVec constants = {0};
  for (size_t i = 0; i < count; i++) {
    TermList free = drafts[i].body->free;
    for (size_t j = 0; j < free.count; j++)
      if (!term_set_contains(term_list(&drafts[i].variables), free.items[j]))
        VEC_PUSH(scope->arena, &constants, free.items[j]);
  }
  term_set_normalise(&constants);
  return term_list(&constants);
}

static void make_predicate(SmtScope *scope, const Draft *draft, TermList constants) {
  TermVec parameters = {0};
  for (size_t i = 0; i < draft->variables.count; i++)
    VEC_PUSH(scope->arena, &parameters, draft->variables.items[i]);
  for (size_t i = 0; i < constants.count; i++)
    VEC_PUSH(scope->arena, &parameters, term_fresh_like(scope->store, constants.items[i]));
  SmtFunction *function = draft->function;
  function->predicate = predicate_new(scope->store, function->name->text, term_list(&parameters));
  function->constants = constants;
}

static void set_body(SmtScope *scope, const Draft *draft) {
  PredicateNode *predicate = draft->function->predicate;
  TermList constants = draft->function->constants;
  predicate->body = constants.count == 0
                        ? draft->body
                        : formula_substitute(scope->store, draft->body, constants,
                                             predicate->parameters.items + draft->variables.count);
}

void smt_define_const(SmtScope *scope, const SmtExpression *command) {
  const SmtType *type = smt_sort(scope, &command->items[2]);
  SmtValue value = smt_term_of(scope, &command->items[3], type);
  smt_declare(scope, &command->items[1],
              (SmtFunction){.kind = FUNCTION_DEFINED, .result = type, .value = value});
}

/* Levels of an unfolding, each a quantifier over the one below, stay shared as predicates. */
static bool deserves_predicate(Formula body, size_t nodes, bool uses_definitions) {
  if (formula_is_pure(body))
    return nodes > LARGEST_PURE_MACRO;
  return nodes > LARGEST_SPATIAL_MACRO ||
         (uses_definitions && (body->features & HAS_QUANTIFIER) != 0);
}

static bool all_are_scalars(const SmtScope *scope, TermList variables) {
  for (size_t i = 0; i < variables.count; i++)
    if (variables.items[i]->sort == scope->boolean->sort)
      return false;
  return true;
}

void smt_define_fun(SmtScope *scope, const SmtExpression *command) {
  Draft draft = {0};
  SmtFunction function = read_head(scope, &command->items[1], &command->items[4], &draft);
  const uint32_t first_id = scope->store->next_id;
  const size_t definitions_used = scope->definitions_used;
  function.kind = FUNCTION_DEFINED;
  function.value = read_body(scope, &function, draft.arguments);
  draft.function = smt_declare(scope, &command->items[1], function);
  if (function.arity == 0 || function.result != scope->boolean)
    return;
  draft.body = function.value.formula;
  const size_t applied = scope->definitions_used - definitions_used;
  if (applied > MOST_REREAD_DEFINITIONS && all_are_scalars(scope, term_list(&draft.variables)))
    draft.function->variables = term_list(&draft.variables);
  if (!deserves_predicate(draft.body, scope->store->next_id - first_id, applied > 0))
    return;
  make_predicate(scope, &draft, used_constants(scope, &draft, 1));
  set_body(scope, &draft);
  callgraph_analyse(&draft.function->predicate, 1);
}

static void read_bodies(SmtScope *scope, Draft *drafts, size_t count, TermList constants) {
  scope->negations.count = 0;
  for (size_t i = 0; i < count; i++) {
    smt_poll(scope, drafts[i].function->body);
    make_predicate(scope, &drafts[i], constants);
  }
  for (size_t i = 0; i < count; i++) {
    scope->defining = drafts[i].function;
    drafts[i].body = read_body(scope, drafts[i].function, drafts[i].arguments).formula;
  }
  scope->defining = NULL;
}

/* A predicate on the caller's cycle that the negated formula calls, or NULL. */
static Predicate recursive_callee(SmtScope *scope, const SmtNegation *negation) {
  Arena *scratch = &scope->store->scratch;
  ArenaMark mark = arena_mark(scratch);
  PredicateVec reached = {0};
  callgraph_reachable(scratch, negation->operand, &reached);
  Predicate callee = NULL;
  for (size_t i = reached.count; i-- > 0;)
    if (reached.items[i]->component == negation->caller->predicate->component)
      callee = reached.items[i];
  arena_release(scratch, mark);
  return callee;
}

static _Noreturn void fail_negative(SmtScope *scope, const SmtExpression *where, Predicate caller,
                                    Predicate callee) {
  smt_fail(scope, where,
           "negative recursion: '%s' calls '%s' under a negation, a Boolean =, xor or the "
           "condition of ite, or on the left of => or wand",
           caller->name, callee->name);
}

static void reject_negative_recursion(SmtScope *scope, const Draft *drafts, size_t count) {
  for (size_t i = 0; i < scope->negations.count; i++) {
    const SmtNegation *negation = &scope->negations.items[i];
    Predicate callee = negation->both_ways ? recursive_callee(scope, negation) : NULL;
    if (callee != NULL)
      fail_negative(scope, negation->where, negation->caller->predicate, callee);
  }
  for (size_t i = 0; i < count; i++) {
    NegativeCall found = callgraph_negative_call(drafts[i].function->predicate);
    if (found.callee == NULL)
      continue;
    const SmtExpression *where = drafts[i].function->body;
    for (size_t j = scope->negations.count; j-- > 0;) {
      const SmtNegation *negation = &scope->negations.items[j];
      if (negation->caller == drafts[i].function && recursive_callee(scope, negation) != NULL)
        where = negation->where;
    }
    fail_negative(scope, where, found.caller, found.callee);
  }
}

static void declare_recursive(SmtScope *scope, const SmtExpression *head, const SmtExpression *body,
                              Draft *draft) {
  SmtFunction function = read_head(scope, head, body, draft);
  if (function.result != scope->boolean)
    smt_fail(scope, &head[2], "recursive functions are supported only if their sort is Bool");
  function.kind = FUNCTION_RECURSIVE;
  draft->function = smt_declare(scope, head, function);
}

/* Calls must pass the constants on, and only reading the bodies tells which they are. */
static void define_recursive(SmtScope *scope, Draft *drafts, size_t count) {
  TermList constants = {0};
  for (;;) {
    read_bodies(scope, drafts, count, constants);
    TermList used = used_constants(scope, drafts, count);
    TermVec all = {0};
    for (size_t i = 0; i < constants.count + used.count; i++)
      VEC_PUSH(scope->arena, &all,
               i < used.count ? used.items[i] : constants.items[i - used.count]);
    term_set_normalise(&all);
    if (all.count == constants.count)
      break;
    constants = term_list(&all);
  }
  PredicateNode **predicates = ARENA_NEW(scope->arena, PredicateNode *, count);
  for (size_t i = 0; i < count; i++) {
    set_body(scope, &drafts[i]);
    predicates[i] = drafts[i].function->predicate;
  }
  callgraph_analyse(predicates, count);
  reject_negative_recursion(scope, drafts, count);
}

static bool mentions(const SmtExpression *expression, const SmtWord *name) {
  for (size_t i = 0; i < expression->count; i++)
    if (mentions(&expression->items[i], name))
      return true;
  return expression->kind == SMT_SYMBOL && expression->word == name;
}

/* Generators often write every definition so. One that is not recursive may have any sort. */
void smt_define_fun_rec(SmtScope *scope, const SmtExpression *command) {
  if (!mentions(&command->items[4], smt_expect_symbol(scope, &command->items[1], "a name"))) {
    smt_define_fun(scope, command);
    return;
  }
  Draft draft = {0};
  declare_recursive(scope, &command->items[1], &command->items[4], &draft);
  define_recursive(scope, &draft, 1);
}

void smt_define_funs_rec(SmtScope *scope, const SmtExpression *command) {
  const SmtExpression *heads = &command->items[1];
  const SmtExpression *bodies = &command->items[2];
  smt_expect_list(scope, heads, 1, SIZE_MAX, "((name ((parameter Sort) ...) Bool) ...)");
  smt_expect_list(scope, bodies, heads->count, heads->count, "one body for each function");
  Draft *drafts = ARENA_NEW(scope->arena, Draft, heads->count);
  for (size_t i = 0; i < heads->count; i++) {
    smt_expect_list(scope, &heads->items[i], 3, 3, "(name ((parameter Sort) ...) Bool)");
    declare_recursive(scope, heads->items[i].items, &bodies->items[i], &drafts[i]);
  }
  define_recursive(scope, drafts, heads->count);
}
