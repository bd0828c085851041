/* The state of one parse, and what the scanner's and the parser's actions call. */
#ifndef GRAMMAR_SL_READER_H
#define GRAMMAR_SL_READER_H

#include "grammar/sl/syntax.h"

typedef struct {
  Arena *arena;
  const Source *source;
  Diagnostics *diagnostics;
  uint32_t offset; /* of the scanner */
  uint32_t line;
  Span token;    /* the last one scanned */
  Span previous; /* the one before */
  size_t errors;
  bool skipping; /* to the end of a faulty declaration, which gets no second error */
  bool stopped;  /* the scanner pretends that the file has ended, and nothing more is reported */
  const Declaration *first;
  Declaration *last;
} Reader;

/* Moves past matched text, and returns its place. */
Span reader_advance(Reader *reader, size_t length);

Syntax *reader_leaf(Reader *reader, SyntaxKind kind, Span span);
Syntax *reader_node(Reader *reader, SyntaxKind kind, Span span, SyntaxList operands);
Syntax *reader_named(Reader *reader, SyntaxKind kind, Span span, const Syntax *name,
                     const Syntax *index, SyntaxList operands);
/* Appends to `left` if that is of the same kind, which must be associative. */
Syntax *reader_chain(Reader *reader, SyntaxKind kind, Span span, Syntax *left, Syntax *right);
/* A tuple, or one expression in parentheses. */
Syntax *reader_group(Reader *reader, Span span, SyntaxList operands);
void reader_declare(Reader *reader, Span span, Declaration declaration);

SyntaxList syntax_append(SyntaxList list, Syntax *item);

void reader_error(Reader *reader, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void reader_too_deep(Reader *reader, Span span);
void reader_bad_character(Reader *reader, Span span);

/* Reports the last token, in whose place one of `wanted` had to come. */
void reader_unexpected(Reader *reader, const char *const *wanted, size_t count);

#endif
