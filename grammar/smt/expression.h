/* The syntax tree of SMT-LIB: S-expressions with their places. */
#ifndef GRAMMAR_SMT_EXPRESSION_H
#define GRAMMAR_SMT_EXPRESSION_H

#include "solver/base/text.h"

/* Both count from 1; columns count characters. */
typedef struct {
  uint32_t line;
  uint32_t column;
} SmtPlace;

/* The text of an atom, without its bars or quotes. One reader has one word for each text. */
typedef struct {
  struct SmtMeaning *meaning; /* NULL at first, and left to the frontend */
  char text[];
} SmtWord;

typedef enum {
  SMT_LIST,
  SMT_SYMBOL,
  SMT_KEYWORD,
  SMT_NUMERAL,
  SMT_DECIMAL,
  SMT_BITS,
  SMT_STRING, /* a quote inside it stays doubled */
} SmtExpressionKind;

typedef struct SmtExpression {
  SmtExpressionKind kind;
  uint32_t count; /* of a list's items; 0 for an atom */
  SmtPlace place;
  union {
    const struct SmtExpression *items;
    SmtWord *word;
  };
} SmtExpression;

/* Whether it is this symbol or keyword. */
bool smt_expression_is(const SmtExpression *expression, const char *text);

/* These write text that reads back the same. A symbol's name holds no bar. */
void smt_write_symbol(Text *text, const char *name);
void smt_write_expression(Text *text, const SmtExpression *expression);
/* Any text as a string literal on one line. */
void smt_write_string(Text *text, const char *content);

#endif
