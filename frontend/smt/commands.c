#include "frontend/smt/commands.h"

#include "frontend/smt/functions.h"
#include "frontend/smt/sorts.h"
#include "frontend/smt/terms.h"

static void run_set_logic(SmtScript *script, const SmtExpression *command) {
  smt_expect_symbol(&script->scope, &command->items[1], "the name of a logic");
}

static void run_assert(SmtScript *script, const SmtExpression *command) {
  const SmtAssertion assertion = {smt_formula(&script->scope, command->items + 1),
                                  command->items + 1};
  VEC_PUSH(script->scope.arena, &script->assertions, assertion);
}

static size_t level_argument(SmtScript *script, const SmtExpression *command) {
  return command->count > 1 ? smt_expect_count(&script->scope, &command->items[1]) : 1;
}

static void run_push(SmtScript *script, const SmtExpression *command) {
  const SmtLevel level = {smt_scope_mark(&script->scope),
                          script->assertions.count,
                          script->history.count,
                          script->starved,
                          script->rejected,
                          level_argument(script, command)};
  if (level.copies > 0)
    VEC_PUSH(script->scope.arena, &script->levels, level);
  script->level_count += level.copies;
}

static void run_pop(SmtScript *script, const SmtExpression *command) {
  size_t count = level_argument(script, command);
  if (count > script->level_count)
    smt_fail(&script->scope, command, "cannot pop %zu level(s): only %zu pushed", count,
             script->level_count);
  script->level_count -= count;
  script->seconds_spent = 0;
  while (count > 0) {
    SmtLevel *level = &script->levels.items[script->levels.count - 1];
    size_t popped = count < level->copies ? count : level->copies;
    count -= popped;
    level->copies -= popped;
    script->levels.count -= level->copies == 0;
    script->assertions.count = level->assertion_count;
    script->history.count = level->history_count;
    script->starved = level->starved;
    script->rejected = level->rejected;
    if (!script->options.global_declarations)
      smt_scope_forget(&script->scope, level->declarations);
  }
}

static void run_reset_assertions(SmtScript *script, const SmtExpression *command) {
  (void)command;
  script->assertions.count = script->levels.count = script->level_count = 0;
  script->history.count = 0;
  script->seconds_spent = 0;
  script->starved = false;
  script->rejected = (SmtPlace){0};
  if (!script->options.global_declarations)
    smt_scope_forget(&script->scope, (SmtMark){0});
}

static void run_reset(SmtScript *script, const SmtExpression *command) {
  text_add(&script->response, script->options.print_success ? "success" : "");
  script->options = (SmtOptions){0};
  script->settings.count = 0;
  script->beyond_history = false;
  run_reset_assertions(script, command);
}

/* SMT-LIB lets an uninterpreted sort have any size. Locations alone are taken to be infinite. */
static Domain current_domain(SmtScript *script) {
  SmtScope *scope = &script->scope;
  VEC(Sort) finite = {0};
  for (size_t i = 0; i < scope->uninterpreted.count; i++) {
    Sort sort = scope->uninterpreted.items[i]->sort;
    if (table_get(&scope->used_sorts, sort) != NULL &&
        (script->host->locations == LOCATIONS_ANY || !smt_is_address(scope, sort)))
      VEC_PUSH(scope->arena, &finite, sort);
  }
  return (Domain){scope->kinds.items, scope->kinds.count, finite.items, finite.count};
}

/* `(not (=> A B))` is how verifiers ask whether A entails B: it becomes the conjuncts A and !B. */
static void push_conjuncts(SmtScope *scope, Formula formula) {
  FormulaList cases = formula->kind == FORMULA_NOT
                          ? formula_parts(formula->operands.items, FORMULA_OR)
                          : (FormulaList){0};
  bool has_premise = false;
  for (size_t i = 0; i < cases.count; i++)
    has_premise |= cases.items[i]->kind == FORMULA_NOT;
  if (!has_premise)
    VEC_PUSH(scope->arena, &scope->formulas, formula);
  for (size_t i = 0; has_premise && i < cases.count; i++)
    VEC_PUSH(scope->arena, &scope->formulas, formula_not(scope->store, cases.items[i]));
}

static Formula query_formula(SmtScript *script, const SmtExpression *assumptions) {
  SmtScope *scope = &script->scope;
  for (size_t i = 0; assumptions != NULL && i < assumptions->count; i++)
    push_conjuncts(scope, smt_formula(scope, &assumptions->items[i]));
  for (size_t i = 0; i < script->assertions.count; i++)
    push_conjuncts(scope, script->assertions.items[i].formula);
  Formula formula = formula_and(scope->store, formula_list(&scope->formulas));
  scope->formulas.count = 0;
  return derived_define_hoisted(&scope->derived, formula);
}

static void take_outcome(SmtScript *script, const Outcome *outcome, Domain domain) {
  SmtScope *scope = &script->scope;
  if (outcome->verdict == VERDICT_SAT) {
    text_add(&script->response, "sat");
    script->found = outcome->model;
    script->witness = (SmtWitness){scope, NULL, domain};
  } else if (outcome->verdict == VERDICT_UNSAT) {
    text_add(&script->response, "unsat");
  } else {
    text_add(&script->response, "unknown");
    script->reason_unknown =
        arena_string(scope->arena, outcome->reason != NULL ? outcome->reason : "incomplete");
  }
}

static void run_check_sat(SmtScript *script, const SmtExpression *command) {
  SmtScope *scope = &script->scope;
  script->found = NULL;
  script->reason_unknown = NULL;
  const SmtExpression *assumptions = command->count > 1 ? &command->items[1] : NULL;
  if (assumptions != NULL)
    smt_expect_list(scope, assumptions, 0, SIZE_MAX, "a list of assumptions");
  if (script->rejected.line != 0)
    smt_fail(scope, command, "no answer, because of the error at %u:%u", script->rejected.line,
             script->rejected.column);
  Statement *statement = ARENA_NEW(scope->arena, Statement, 1);
  *statement = (Statement){{{query_formula(script, assumptions), formula_false()}}, 1};
  Claim *query = ARENA_NEW(scope->arena, Claim, 1);
  *query = (Claim){.name = arena_format(scope->arena, "query_%zu", ++script->query_count),
                   .kind = CLAIM_QUERY,
                   .file = script->path,
                   .line = command->place.line,
                   .statement = "",
                   .seconds_spent = script->seconds_spent,
                   .starved = script->starved,
                   .goal = {.kind = GOAL_SATISFIABILITY,
                            .statements = statement,
                            .statement_count = 1,
                            .variables = term_list(&scope->constants),
                            .domain = current_domain(script)}};
  const Outcome *outcome = script->host->decide(script->host->runner, scope->store, query);
  script->seconds_spent = 0;
  if (outcome == NULL)
    script->finished = true;
  else
    take_outcome(script, outcome, query->goal.domain);
}

void smt_keep_model(SmtScript *script) {
  if (script->found != NULL && script->witness.model == NULL)
    script->witness.model = model_copy(script->scope.store, script->found);
}

/* Scripts often ask for a model whatever the answer, so its absence does not fail them. */
static bool has_model(SmtScript *script, const SmtExpression *command) {
  smt_keep_model(script);
  if (script->found == NULL)
    smt_report_error(script, command->place,
                     "there is no model: one lasts from the answer sat until the next assert, "
                     "push or pop");
  return script->found != NULL;
}

static void run_get_model(SmtScript *script, const SmtExpression *command) {
  if (has_model(script, command))
    smt_write_model(&script->response, &script->witness, command);
}

static void run_get_value(SmtScript *script, const SmtExpression *command) {
  const SmtExpression *terms = &command->items[1];
  smt_expect_list(&script->scope, terms, 1, SIZE_MAX, "a list of terms");
  if (!has_model(script, command))
    return;
  Text *text = &script->response;
  for (size_t i = 0; i < terms->count; i++) {
    const SmtExpression *term = &terms->items[i];
    text_add(text, i == 0 ? "((" : " (");
    smt_write_expression(text, term);
    text_add(text, " ");
    smt_write_value(text, &script->witness, term, smt_term(&script->scope, term));
    text_add(text, ")");
  }
  text_add(text, ")");
}

static void run_get_assignment(SmtScript *script, const SmtExpression *command) {
  if (!has_model(script, command))
    return;
  Text *text = &script->response;
  const char *opening = "(";
  text_add(text, "(");
  for (size_t i = 0; i < script->scope.functions.count; i++) {
    const SmtFunction *function = script->scope.functions.items[i];
    if (function->kind != FUNCTION_NAMED_TERM || function->result != script->scope.boolean)
      continue;
    text_add(text, opening);
    smt_write_symbol(text, function->name->text);
    text_add(text, " ");
    smt_write_value(text, &script->witness, command, function->value);
    text_add(text, ")");
    opening = " (";
  }
  text_add(text, ")");
}

static void run_get_assertions(SmtScript *script, const SmtExpression *command) {
  (void)command;
  text_add(&script->response, "(\n");
  for (size_t i = 0; i < script->assertions.count; i++) {
    smt_write_expression(&script->response, script->assertions.items[i].term);
    text_add(&script->response, "\n");
  }
  text_add(&script->response, ")");
}

static void run_echo(SmtScript *script, const SmtExpression *command) {
  if (command->items[1].kind != SMT_STRING)
    smt_fail(&script->scope, &command->items[1], "expected a string");
  smt_write_expression(&script->response, &command->items[1]);
}

static void run_exit(SmtScript *script, const SmtExpression *command) {
  (void)command;
  script->finished = true;
}

static void run_unsupported(SmtScript *script, const SmtExpression *command) {
  smt_fail(&script->scope, command, "%s is not supported", command->items[0].word->text);
}

const SmtCommand *smt_commands(void) {
  static const SmtCommand COMMANDS[] = {
      {"declare-const", " name Sort", 2, 2, EFFECT_DECLARES, NULL, smt_declare_const},
      {"assert", " term", 1, 1, EFFECT_ASSERTS, run_assert, NULL},
      {"declare-fun", " name () Sort", 3, 3, EFFECT_DECLARES, NULL, smt_declare_fun},
      {"declare-sort", " Name arity", 1, 2, EFFECT_DECLARES, NULL, smt_declare_sort},
      {"declare-heap", " (Loc Data) ...", 1, UINT32_MAX, EFFECT_ASSERTS, NULL, smt_declare_heap},
      {"declare-datatype", " Name (constructor ...)", 2, 2, EFFECT_DECLARES, NULL,
       smt_declare_datatype},
      {"declare-datatypes", " ((Name 0) ...) ((constructor ...) ...)", 2, 2, EFFECT_DECLARES, NULL,
       smt_declare_datatypes},
      {"define-sort", " Name (Parameter ...) Sort", 3, 3, EFFECT_DECLARES, NULL, smt_define_sort},
      {"define-const", " name Sort term", 3, 3, EFFECT_DECLARES, NULL, smt_define_const},
      {"define-fun", " name ((parameter Sort) ...) Sort term", 4, 4, EFFECT_DECLARES, NULL,
       smt_define_fun},
      {"define-fun-rec", " name ((parameter Sort) ...) Bool term", 4, 4, EFFECT_DECLARES, NULL,
       smt_define_fun_rec},
      {"define-funs-rec", " (head ...) (term ...)", 2, 2, EFFECT_DECLARES, NULL,
       smt_define_funs_rec},
      {"check-sat", "", 0, 0, EFFECT_NONE, run_check_sat, NULL},
      {"check-sat-assuming", " (term ...)", 1, 1, EFFECT_NONE, run_check_sat, NULL},
      {"push", " levels", 0, 1, EFFECT_LEVELS, run_push, NULL},
      {"pop", " levels", 0, 1, EFFECT_LEVELS, run_pop, NULL},
      {"reset", "", 0, 0, EFFECT_LEVELS, run_reset, NULL},
      {"reset-assertions", "", 0, 0, EFFECT_LEVELS, run_reset_assertions, NULL},
      {"get-model", "", 0, 0, EFFECT_NONE, run_get_model, NULL},
      {"get-value", " (term ...)", 1, 1, EFFECT_NONE, run_get_value, NULL},
      {"get-assignment", "", 0, 0, EFFECT_NONE, run_get_assignment, NULL},
      {"get-assertions", "", 0, 0, EFFECT_NONE, run_get_assertions, NULL},
      {"get-info", " :keyword", 1, 1, EFFECT_NONE, smt_get_info, NULL},
      {"get-option", " :keyword", 1, 1, EFFECT_NONE, smt_get_option, NULL},
      {"set-info", " :keyword value", 1, 2, EFFECT_NONE, smt_set_info, NULL},
      {"set-option", " :keyword value", 2, 2, EFFECT_NONE, smt_set_option, NULL},
      {"set-logic", " NAME", 1, 1, EFFECT_NONE, run_set_logic, NULL},
      {"echo", " \"text\"", 1, 1, EFFECT_NONE, run_echo, NULL},
      {"exit", "", 0, 0, EFFECT_NONE, run_exit, NULL},
      {"get-proof", "", 0, 0, EFFECT_NONE, run_unsupported, NULL},
      {"get-unsat-core", "", 0, 0, EFFECT_NONE, run_unsupported, NULL},
      {"get-unsat-assumptions", "", 0, 0, EFFECT_NONE, run_unsupported, NULL},
      {0}};
  return COMMANDS;
}
