/* The .sl language. Actions only build the tree. */
%require "3.6"
%expect 0
%define api.pure full
%define api.prefix {sl_}
%define api.token.prefix {TOKEN_}
%define api.location.type {Span}
%define parse.error custom
%define parse.lac full
%locations
%param {Reader *reader} {void *scanner}

%code requires {
#include "grammar/sl/reader.h"
}

%code provides {
int sl_next_token(SL_STYPE *value, SL_LTYPE *span, Reader *reader, void *scanner);
}

%code {
#include <string.h>

#undef yylex
#define yylex sl_next_token

/* No level of nesting keeps more than eight symbols on the stack. */
#define YYMAXDEPTH (8 * SYNTAX_MAX_DEPTH + 100)

#define YYLLOC_DEFAULT(span, parts, count)                                                         \
  do {                                                                                             \
    (span) = YYRHSLOC(parts, (count) > 0);                                                         \
    (span).end = YYRHSLOC(parts, count).end;                                                       \
  } while (0)

#define NONE ((SyntaxList){0})
#define ONE(item) syntax_append(NONE, item)
#define TWO(left, right) syntax_append(ONE(left), right)

/* With custom syntax errors, Bison calls this only when its stack is full. */
static void sl_error(const Span *span, Reader *reader, void *scanner, const char *message) {
  (void)scanner;
  (void)message;
  reader_too_deep(reader, *span);
}
}

%union {
  Syntax *node;
  SyntaxList list;
  Declaration declaration;
  DeclarationKind kind;
}

%token <node> NAME "a name" NUMBER "a number" STRING "a file name in quotes" CONSTANT WILDCARD
%token <node> INCLUDE CONST STRUCT PRED PROC LEMMA REFUTE SAT UNSAT EXISTS FORALL
%token <node> ON "'on'" DISPOSE ASSERT
%token DISTINCT AT_MOST AT_LEAST POINTS_TO OR WAND IMPLIES
%token ENTAILS "'|='" EQUIVALENT "'<=>'" DEFINE "':='"

%type <node> name label index binder field formula primary command
%type <list> binders parameters members formulas arguments fields some_fields commands
%type <declaration> declaration entailment
%type <kind> entailment_kind model_kind

%precedence QUANTIFIER
%right WAND IMPLIES
%left OR
%left '&'
%left '*'
%precedence '!'
%left '=' DISTINCT '<' AT_MOST '>' AT_LEAST POINTS_TO
%left '+' '-'
%precedence NEGATIVE

%%

file:
  %empty
| file declaration  { reader_declare(reader, @2, $2); }
| file ';'
| file error ';'    { yyerrok; }
| file STRUCT name '{' error block_end  { yyerrok; }
| file PROC name ON name '{' commands error '}'  { yyerrok; }
;

block_end: '}' | ';' ;

declaration:
  INCLUDE STRING ';'  { $$ = (Declaration){.kind = DECLARE_INCLUDE, .name = $2}; }
| CONST binders ';'   { $$ = (Declaration){.kind = DECLARE_CONST, .items = $2}; }
| STRUCT name '{' members '}'
    { $$ = (Declaration){.kind = DECLARE_STRUCT, .name = $2, .items = $4}; }
| PRED name index parameters DEFINE formula ';'
    { $$ = (Declaration){.kind = DECLARE_PRED, .name = $2, .index = $3, .items = $4, .left = $6}; }
| PROC name ON name '{' commands '}'
    { $$ = (Declaration){.kind = DECLARE_PROC, .name = $2, .left = $4, .items = $6}; }
| entailment_kind label index ':' entailment ';'
    { $$ = $5; $$.kind = $1; $$.name = $2; $$.index = $3; }
| model_kind label index ':' formula ';'
    { $$ = (Declaration){.kind = $1, .name = $2, .index = $3, .left = $5}; }
| entailment ';'
;

entailment_kind: LEMMA { $$ = DECLARE_LEMMA; } | REFUTE { $$ = DECLARE_REFUTE; } ;
model_kind:      SAT   { $$ = DECLARE_SAT; }   | UNSAT  { $$ = DECLARE_UNSAT; } ;

entailment:
  formula ENTAILS formula  { $$ = (Declaration){.kind = DECLARE_LEMMA, .left = $1, .right = $3}; }
| formula EQUIVALENT formula
    { $$ = (Declaration){.kind = DECLARE_LEMMA, .left = $1, .right = $3, .both_ways = true}; }
;

/* The words that start a declaration or a command are names everywhere else. */
name:
  NAME | INCLUDE | CONST | STRUCT | PRED | PROC | LEMMA | REFUTE | SAT | UNSAT
| ON | DISPOSE | ASSERT
;

/* A claim's name never occurs in a formula, so any word will do. */
label: name | CONSTANT | EXISTS | FORALL ;

index:
  %empty           { $$ = NULL; }
| '[' formula ']'  { $$ = $2; }
;

binder:
  name           { $$ = reader_named(reader, SYNTAX_LABEL, @$, $1, NULL, NONE); }
| name ':' name  { $$ = reader_named(reader, SYNTAX_LABEL, @$, $1, NULL, ONE($3)); }
;

binders:
  binder              { $$ = ONE($1); }
| binders ',' binder  { $$ = syntax_append($1, $3); }
;

parameters:
  %empty           { $$ = NONE; }
| '(' ')'          { $$ = NONE; }
| '(' binders ')'  { $$ = $2; }
;

members:
  %empty  { $$ = NONE; }
| binders
| binders ','
;

formula:
  primary
| NUMBER
| NUMBER name                { $$ = reader_node(reader, SYNTAX_MULTIPLE, @$, TWO($1, $2)); }
| NUMBER '(' formula ')'     { $$ = reader_node(reader, SYNTAX_MULTIPLE, @$, TWO($1, $3)); }
| '-' formula %prec NEGATIVE { $$ = reader_node(reader, SYNTAX_MINUS, @$, ONE($2)); }
| formula '+' formula        { $$ = reader_chain(reader, SYNTAX_SUM, @$, $1, $3); }
| formula '-' formula
    { $$ = reader_chain(reader, SYNTAX_SUM, @$, $1, reader_node(reader, SYNTAX_MINUS, @3, ONE($3))); }
| formula '=' formula        { $$ = reader_node(reader, SYNTAX_EQUAL, @$, TWO($1, $3)); }
| formula DISTINCT formula   { $$ = reader_node(reader, SYNTAX_DISTINCT, @$, TWO($1, $3)); }
| formula '<' formula        { $$ = reader_node(reader, SYNTAX_LESS, @$, TWO($1, $3)); }
| formula AT_MOST formula    { $$ = reader_node(reader, SYNTAX_AT_MOST, @$, TWO($1, $3)); }
| formula '>' formula        { $$ = reader_node(reader, SYNTAX_GREATER, @$, TWO($1, $3)); }
| formula AT_LEAST formula   { $$ = reader_node(reader, SYNTAX_AT_LEAST, @$, TWO($1, $3)); }
| formula POINTS_TO formula  { $$ = reader_node(reader, SYNTAX_POINTS_TO, @$, TWO($1, $3)); }
| '!' formula                { $$ = reader_node(reader, SYNTAX_NOT, @$, ONE($2)); }
| formula '*' formula        { $$ = reader_chain(reader, SYNTAX_STAR, @$, $1, $3); }
| formula '&' formula        { $$ = reader_chain(reader, SYNTAX_AND, @$, $1, $3); }
| formula OR formula         { $$ = reader_chain(reader, SYNTAX_OR, @$, $1, $3); }
| formula WAND formula       { $$ = reader_node(reader, SYNTAX_WAND, @$, TWO($1, $3)); }
| formula IMPLIES formula    { $$ = reader_node(reader, SYNTAX_IMPLIES, @$, TWO($1, $3)); }
| EXISTS binders '.' formula %prec QUANTIFIER
    { $$ = reader_node(reader, SYNTAX_EXISTS, @$, syntax_append($2, $4)); }
| FORALL binders '.' formula %prec QUANTIFIER
    { $$ = reader_node(reader, SYNTAX_FORALL, @$, syntax_append($2, $4)); }
;

primary:
  name | CONSTANT | WILDCARD
| '(' formulas ')'     { $$ = reader_group(reader, @$, $2); }
| name arguments       { $$ = reader_named(reader, SYNTAX_APPLY, @$, $1, NULL, $2); }
| name '[' formula ']' { $$ = reader_named(reader, SYNTAX_APPLY, @$, $1, $3, NONE); }
| name '[' formula ']' arguments  { $$ = reader_named(reader, SYNTAX_APPLY, @$, $1, $3, $5); }
| name '{' fields '}'  { $$ = reader_named(reader, SYNTAX_RECORD, @$, $1, NULL, $3); }
;

arguments:
  '(' ')'           { $$ = NONE; }
| '(' formulas ')'  { $$ = $2; }
;

formulas:
  formula               { $$ = ONE($1); }
| formulas ',' formula  { $$ = syntax_append($1, $3); }
;

fields:
  %empty  { $$ = NONE; }
| some_fields
| some_fields ','
;

some_fields:
  field                  { $$ = ONE($1); }
| some_fields ',' field  { $$ = syntax_append($1, $3); }
;

field: name ':' formula  { $$ = reader_named(reader, SYNTAX_LABEL, @$, $1, NULL, ONE($3)); } ;

commands:
  %empty                { $$ = NONE; }
| commands command ';'  { $$ = syntax_append($1, $2); }
| commands error ';'    { yyerrok; }
;

command:
  name DEFINE formula           { $$ = reader_node(reader, SYNTAX_ASSIGN, @$, TWO($1, $3)); }
| name DEFINE name '.' name     { $$ = reader_named(reader, SYNTAX_LOAD, @$, $5, NULL, TWO($1, $3)); }
| name '.' name DEFINE formula  { $$ = reader_named(reader, SYNTAX_STORE, @$, $3, NULL, TWO($1, $5)); }
| DISPOSE '(' formula ')'       { $$ = reader_node(reader, SYNTAX_DISPOSE, @$, ONE($3)); }
| ASSERT '(' name '.' name '=' formula ')'
    { $$ = reader_named(reader, SYNTAX_ASSERT, @$, $5, NULL, TWO($3, $7)); }
;

%%

/* The words for a set of tokens, which stand in for all of them if its witness is expected. */
static const char *describe(yysymbol_kind_t token, const bool *expected) {
  switch (token) {
  case YYSYMBOL_NAME:
    if (expected[YYSYMBOL_YYEOF])
      return "a definition or a claim";
    return expected[YYSYMBOL_NUMBER] ? "a formula or a term" : expected[YYSYMBOL_OR] ? NULL : "a name";
  case YYSYMBOL_OR:
    return "an operator";
  case YYSYMBOL_ON:
    return expected[YYSYMBOL_NAME] ? NULL : "'on'";
  default:
    break;
  }
  /* The rest are worth naming only if they do not start or continue a formula. */
  const char *name = yysymbol_name(token);
  if (token == YYSYMBOL_STRING)
    return name;
  bool in_formula = expected[YYSYMBOL_NUMBER] || expected[YYSYMBOL_OR];
  if (name[0] != '\'' || expected[YYSYMBOL_YYEOF] ||
      (in_formula && name[2] == '\'' && strchr("!&*=<>+-([{", name[1]) != NULL))
    return NULL;
  return name;
}

static int yyreport_syntax_error(const yypcontext_t *context, Reader *reader, void *scanner) {
  (void)scanner;
  yysymbol_kind_t tokens[YYNTOKENS];
  int count = yypcontext_expected_tokens(context, tokens, YYNTOKENS);
  bool expected[YYNTOKENS] = {false};
  for (int i = 0; i < count; i++)
    expected[tokens[i]] = true;
  const char *wanted[YYNTOKENS];
  size_t kept = 0;
  for (int i = 0; i < count; i++)
    if ((wanted[kept] = describe(tokens[i], expected)) != NULL)
      kept++;
  if (!reader->stopped && !reader->skipping)
    reader_unexpected(reader, wanted, kept);
  return 0;
}
