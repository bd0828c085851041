/* SMT-LIB 2.6, one command to a parse. The rule that accepts a command needs no lookahead, so it
 * is answered before more input comes. What each form means is the frontend's business. */
%require "3.6"
%expect 0
%define api.pure full
%define api.prefix {smt_yy}
%define api.token.prefix {SMT_TOKEN_}
%define api.value.type {uint32_t}
%define parse.error custom
%param {void *scanner}
%parse-param {SmtReader *reader}

%code requires {
#include "grammar/smt/state.h"
}

%code {
#define YYMAXDEPTH (2 * SMT_DEEPEST_NESTING + 16)
int smt_yylex(SMT_YYSTYPE *value, void *scanner);

static void smt_yyerror(void *scanner, SmtReader *reader, const char *message) {
  smt_reader_fail(reader, SMT_READ_BROKEN, reader->token, message);
}
}

/* The scanner has put each atom, and the start of each list, among the pending expressions. The
 * value of `items` is their number. */
%token OPEN CLOSE SYMBOL KEYWORD NUMERAL DECIMAL BITS STRING

%%

command:
  %empty { smt_reader_finish(reader); }
| list   { smt_reader_accept(reader); YYACCEPT; }
| atom   { smt_reader_fail(reader, SMT_READ_FAULTY, reader->token,
                           "expected '(' to start a command");
           YYACCEPT; }
| CLOSE  { smt_reader_fail(reader, SMT_READ_FAULTY, reader->token, "this ')' closes nothing");
           YYACCEPT; }
;

list: OPEN items CLOSE { smt_reader_close(reader, $2); };

items:
  %empty         { $$ = 0; }
| items SYMBOL   { $$ = $1 + 1; }
| items list     { $$ = $1 + 1; }
| items KEYWORD  { $$ = $1 + 1; }
| items constant { $$ = $1 + 1; }
;

atom: SYMBOL | KEYWORD | constant;
constant: NUMERAL | DECIMAL | BITS | STRING;

%%

/* Inside a list, every token but the end of the input has its place. */
static int yyreport_syntax_error(const yypcontext_t *context, void *scanner, SmtReader *reader) {
  smt_reader_fail(reader, SMT_READ_BROKEN, reader->command,
                  "the input ends inside this command: a ')' is missing");
  return 0;
}
