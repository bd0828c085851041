/* The syntax tree of a .sl file. Terms and formulas share one grammar, since a parenthesis may open
 * either; the frontend tells them apart, and can then say what it wanted in each place. */
#ifndef GRAMMAR_SL_SYNTAX_H
#define GRAMMAR_SL_SYNTAX_H

#include "grammar/diagnostics.h"

/* No tree is deeper, parentheses included. A chain of `*`, `&`, `\/` or `+` is one level. */
enum { SYNTAX_MAX_DEPTH = 5000 };

typedef enum {
  SYNTAX_NAME,
  SYNTAX_STRING,
  SYNTAX_NUMBER,
  SYNTAX_NIL,
  SYNTAX_WILDCARD,
  SYNTAX_SUM,      /* two or more operands; a - b is a + -b */
  SYNTAX_MINUS,    /* one operand */
  SYNTAX_MULTIPLE, /* a number and a term */
  SYNTAX_TUPLE,
  SYNTAX_APPLY,  /* name[index](operands): a call, a struct's cell or a wp */
  SYNTAX_RECORD, /* name{operands}, which are labelled */
  SYNTAX_LABEL,  /* name: operand. A field's value; or a binder, with its sort if it has one */
  SYNTAX_EMP,
  SYNTAX_TRUE,
  SYNTAX_FALSE,
  SYNTAX_EQUAL,
  SYNTAX_DISTINCT,
  SYNTAX_LESS,
  SYNTAX_AT_MOST,
  SYNTAX_GREATER,
  SYNTAX_AT_LEAST,
  SYNTAX_POINTS_TO,
  SYNTAX_NOT,
  SYNTAX_STAR, /* two or more operands, as have the next two */
  SYNTAX_AND,
  SYNTAX_OR,
  SYNTAX_WAND,
  SYNTAX_IMPLIES,
  SYNTAX_EXISTS, /* binders, then the body */
  SYNTAX_FORALL,
  /* Commands. The field, where there is one, is the node's name. */
  SYNTAX_ASSIGN,  /* x := t */
  SYNTAX_LOAD,    /* x := y.f */
  SYNTAX_STORE,   /* x.f := t */
  SYNTAX_DISPOSE, /* dispose(x) */
  SYNTAX_ASSERT,  /* assert(x.f = t) */
} SyntaxKind;

typedef struct Syntax Syntax;

typedef struct {
  Syntax *first;
  Syntax *last;
  uint32_t count;
  uint32_t depth; /* of the deepest */
} SyntaxList;

struct Syntax {
  SyntaxKind kind;
  uint32_t depth;
  Span span;
  const char *text; /* of a name, a number, or a string without its quotes */
  const Syntax *name;
  const Syntax *index; /* NULL without brackets */
  SyntaxList operands;
  Syntax *next; /* in its list */
};

typedef enum {
  DECLARE_INCLUDE, /* name is the path */
  DECLARE_CONST,   /* items are binders */
  DECLARE_STRUCT,  /* name { items } */
  DECLARE_PRED,    /* name[index](items) := left */
  DECLARE_PROC,    /* name on left { items } */
  DECLARE_LEMMA,   /* name[index]: left |= right; a bare one has no name */
  DECLARE_REFUTE,
  DECLARE_SAT, /* name[index]: left */
  DECLARE_UNSAT,
} DeclarationKind;

typedef struct Declaration {
  DeclarationKind kind;
  bool both_ways; /* `<=>` in place of `|=` */
  Span span;
  const Syntax *name;
  const Syntax *index;
  SyntaxList items;
  const Syntax *left;
  const Syntax *right;
  const struct Declaration *next;
} Declaration;

/* The first declaration, or NULL. Those with a syntax error are reported and left out. */
const Declaration *syntax_parse(Arena *arena, const Source *source, Diagnostics *diagnostics);

#endif
