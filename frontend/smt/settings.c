/* The commands that set and get options and information. */
#include "frontend/smt/commands.h"

/* Options that are accepted, with their initial values. None can change an answer: models and
 * push are always there, and the search uses no randomness that a script could steer. */
static const char *harmless_option(const SmtExpression *keyword) {
  static const char *const OPTIONS[][2] = {
      {":produce-models", "true"},     {":produce-assignments", "true"},
      {":produce-assertions", "true"}, {":interactive-mode", "true"},
      {":incremental", "true"},        {":check-models", "true"},
      {":random-seed", "0"},           {":verbosity", "0"}};
  for (size_t i = 0; i < sizeof OPTIONS / sizeof *OPTIONS; i++)
    if (smt_expression_is(keyword, OPTIONS[i][0]))
      return OPTIONS[i][1];
  return NULL;
}

static const SmtExpression *keyword_of(SmtScript *script, const SmtExpression *command) {
  if (command->items[1].kind != SMT_KEYWORD)
    smt_fail(&script->scope, &command->items[1], "expected a keyword, which starts with ':'");
  return &command->items[1];
}

static bool *switch_of(SmtScript *script, const SmtExpression *keyword) {
  if (smt_expression_is(keyword, ":print-success"))
    return &script->options.print_success;
  if (smt_expression_is(keyword, ":global-declarations"))
    return &script->options.global_declarations;
  return NULL;
}

/* Whether the option asks for what is the case anyway. */
static bool changes_nothing(const SmtExpression *keyword, const SmtExpression *value) {
  if (value->kind == SMT_STRING)
    return smt_expression_is(keyword, ":diagnostic-output-channel") ||
           (smt_expression_is(keyword, ":regular-output-channel") &&
            strcmp(value->word->text, "stdout") == 0);
  return strncmp(keyword->word->text, ":produce-", strlen(":produce-")) == 0 &&
         smt_expression_is(value, "false");
}

void smt_set_option(SmtScript *script, const SmtExpression *command) {
  const SmtExpression *keyword = keyword_of(script, command);
  const SmtExpression *value = keyword + 1;
  bool *flag = switch_of(script, keyword);
  if (flag != NULL) {
    bool truth = smt_expression_is(value, "true");
    if (!truth && !smt_expression_is(value, "false"))
      smt_fail(&script->scope, value, "expected true or false");
    if (flag == &script->options.global_declarations && truth != *flag && script->level_count > 0)
      smt_fail(&script->scope, keyword, ":global-declarations cannot change after a push");
    *flag = truth;
  } else if (harmless_option(keyword) != NULL || changes_nothing(keyword, value)) {
    table_put(&script->options.others, script->scope.arena, keyword->word, value);
  } else {
    text_add(&script->response, "unsupported");
  }
}

void smt_get_option(SmtScript *script, const SmtExpression *command) {
  const SmtExpression *keyword = keyword_of(script, command);
  const bool *flag = switch_of(script, keyword);
  const SmtExpression *value = table_get(&script->options.others, keyword->word);
  const char *initial = harmless_option(keyword);
  if (flag != NULL)
    text_add(&script->response, *flag ? "true" : "false");
  else if (value != NULL)
    smt_write_expression(&script->response, value);
  else
    text_add(&script->response, initial != NULL ? initial : "unsupported");
}

void smt_set_info(SmtScript *script, const SmtExpression *command) {
  keyword_of(script, command);
}

static void write_reason(SmtScript *script) {
  Text *text = &script->response;
  const char *reason = script->reason_unknown;
  text_add(text, "(:reason-unknown ");
  if (strstr(reason, budget_reason(&(Budget){.stop = STOP_TIME})) != NULL)
    text_add(text, "timeout");
  else if (strstr(reason, budget_reason(&(Budget){.stop = STOP_MEMORY})) != NULL)
    text_add(text, "memout");
  else
    smt_write_string(text, reason);
  text_add(text, ")");
}

void smt_get_info(SmtScript *script, const SmtExpression *command) {
  const SmtExpression *keyword = keyword_of(script, command);
  Text *text = &script->response;
  if (smt_expression_is(keyword, ":name"))
    text_add(text, "(:name \"slent\")");
  else if (smt_expression_is(keyword, ":version"))
    text_add(text, "(:version \"" SLENT_VERSION "\")");
  else if (smt_expression_is(keyword, ":authors"))
    text_add(text, "(:authors \"the slent project\")");
  else if (smt_expression_is(keyword, ":error-behavior"))
    text_format(text, "(:error-behavior %s)",
                script->continues_after_error ? "continued-execution" : "immediate-exit");
  else if (smt_expression_is(keyword, ":assertion-stack-levels"))
    text_format(text, "(:assertion-stack-levels %zu)", script->level_count);
  else if (smt_expression_is(keyword, ":all-statistics"))
    text_format(text, "(:all-statistics (:queries %zu))", script->query_count);
  else if (!smt_expression_is(keyword, ":reason-unknown"))
    text_add(text, "unsupported");
  else if (script->reason_unknown != NULL)
    write_reason(script);
  else
    smt_report_error(script, command->place, "the last answer was not unknown");
}
