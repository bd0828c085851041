#include "grammar/smt/expression.h"

#include <ctype.h>

bool smt_expression_is(const SmtExpression *expression, const char *text) {
  return (expression->kind == SMT_SYMBOL || expression->kind == SMT_KEYWORD) &&
         strcmp(expression->word->text, text) == 0;
}

static bool is_simple(const char *name) {
  if (name[0] == '\0' || isdigit((unsigned char)name[0]))
    return false;
  for (; *name != '\0'; name++)
    if (!isalnum((unsigned char)*name) && strchr("~!@$%^&*_-+=<>.?/", *name) == NULL)
      return false;
  return true;
}

void smt_write_symbol(Text *text, const char *name) {
  text_format(text, is_simple(name) ? "%s" : "|%s|", name);
}

void smt_write_expression(Text *text, const SmtExpression *expression) {
  if (expression->kind == SMT_SYMBOL) {
    smt_write_symbol(text, expression->word->text);
  } else if (expression->kind != SMT_LIST) {
    text_format(text, expression->kind == SMT_STRING ? "\"%s\"" : "%s", expression->word->text);
  } else {
    text_add(text, "(");
    for (size_t i = 0; i < expression->count; i++) {
      text_add(text, i == 0 ? "" : " ");
      smt_write_expression(text, &expression->items[i]);
    }
    text_add(text, ")");
  }
}

void smt_write_string(Text *text, const char *content) {
  text_add(text, "\"");
  for (; *content != '\0'; content++) {
    if (*content == '"')
      text_add(text, "\"");
    text_add_bytes(text, iscntrl((unsigned char)*content) ? " " : content, 1);
  }
  text_add(text, "\"");
}
