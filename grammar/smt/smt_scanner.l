/* The lexicon of SMT-LIB 2.6. Symbols may also hold primes and non-ASCII letters. The scanner is
 * interactive: it does not look past a closing parenthesis. */
%option reentrant bison-bridge prefix="smt_yy" extra-type="SmtReader *"
%option interactive 8bit align nometa-ecs nodefault noyywrap nounput noinput

%top{
#include "grammar/smt/smt_parser.h"
#define YYSTYPE SMT_YYSTYPE
}

%{
#define YY_READ_BUF_SIZE SMT_LONGEST_TOKEN
#define YY_INPUT(buffer, result, size) ((result) = smt_reader_fetch(yyextra, buffer, size))
#define YY_USER_ACTION                                                                             \
  yyextra->token = yyextra->next;                                                                  \
  yyextra->next.column += yyleng;                                                                  \
  yyextra->token_size = 0;
#define ADVANCE() smt_reader_advance(yyextra, yytext, yyleng)
#define ATOM(maker, kind)                                                                          \
  maker(yyextra, SMT_##kind, yytext, yyleng);                                                      \
  return SMT_TOKEN_##kind
#define FAIL(status, problem) smt_reader_fail(yyextra, status, yyextra->token, problem)
%}

TAIL    [\x80-\xbf]
WIDE    [\xc3-\xdf]{TAIL}|[\xe1\xe4-\xec]{TAIL}{2}|\xe2[\x82-\xbf]{TAIL}|\xe3[\x81-\xbf]{TAIL}
SPACE   \xc2\xa0|\xe2\x80[\x80-\x8b\xaf]|\xe2\x81[\x9f\xa0]|\xe3\x80\x80
FIRST   [a-zA-Z~!@$%^&*_+=<>.?/-]
REST    {FIRST}|[0-9']

%%

"("                     { return smt_reader_open(yyextra) ? SMT_TOKEN_OPEN
                                                          : SMT_TOKEN_SMT_YYerror; }
")"                     { yyextra->depth -= yyextra->depth > 0; return SMT_TOKEN_CLOSE; }
[ \t\f\v]+              { }
\r\n?|\n                { yyextra->next = (SmtPlace){yyextra->token.line + 1, 1}; }
{SPACE}                 { ADVANCE(); }
\xef\xbb\xbf            { yyextra->next = yyextra->token; }
;[^\r\n]*               { }

{FIRST}{REST}*          { ATOM(smt_reader_atom, SYMBOL); }
({FIRST}|{WIDE})({REST}|{WIDE})* { ADVANCE(); ATOM(smt_reader_atom, SYMBOL); }
:{REST}+                { ATOM(smt_reader_atom, KEYWORD); }
[0-9]+                  { ATOM(smt_reader_atom, NUMERAL); }
[0-9]+"."[0-9]+         { ATOM(smt_reader_atom, DECIMAL); }
#x[0-9a-fA-F]+|#b[01]+  { ATOM(smt_reader_atom, BITS); }
\|[^|]*\|               { ATOM(smt_reader_quoted, SYMBOL); }
\"([^"]|\"\")*\"        { ATOM(smt_reader_quoted, STRING); }

[0-9]+{REST}+           { FAIL(SMT_READ_FAULTY, "a symbol cannot start with a digit"); }
\|[^|]*                 { FAIL(SMT_READ_BROKEN, "this quoted symbol has no closing '|'"); }
\"([^"]|\"\")*          { FAIL(SMT_READ_BROKEN, "this string has no closing quote"); }
\0                      { FAIL(SMT_READ_BROKEN, "a NUL byte: the input is not text");
                          return SMT_TOKEN_SMT_YYerror; }
[\xc0-\xff]{TAIL}*|.    { ADVANCE();
                          FAIL(SMT_READ_FAULTY, "this character may stand only in a string, a "
                                                "comment or a |quoted| symbol"); }
