/* The tokens of the .sl language. The text is valid UTF-8, with LF and plain spaces only. */
%option reentrant bison-bridge bison-locations prefix="sl_" extra-type="Reader *"
%option 8bit noyywrap nounput noinput nodefault never-interactive warn

%top{
#include "grammar/sl/parser.h"
#define YYSTYPE SL_STYPE
#define YYLTYPE SL_LTYPE
}

%{
#define YY_DECL static int scan(YYSTYPE *yylval_param, YYLTYPE *yylloc_param, yyscan_t yyscanner)
#define YY_USER_ACTION *yylloc = reader_advance(yyextra, (size_t)yyleng);
#define YY_FATAL_ERROR(message) abort() /* only if memory runs out */
#define LEAF(kind, token) return yylval->node = reader_leaf(yyextra, kind, *yylloc), token
#define REFUSE(...) return reader_error(yyextra, *yylloc, __VA_ARGS__), TOKEN_SL_error
%}

tail     [\x80-\xBF]
/* Every character outside ASCII is a letter, but for the blocks of signs and punctuation. */
letter2  \xC2[\xAA\xB2\xB3\xB5\xB9\xBA]|\xC3[\x80-\x96\x98-\xB6\xB8-\xBF]|[\xC4-\xDF]{tail}
script   \xE2\x81[\xB0-\xB9\xBF]|\xE2\x82[\x80-\x9C]|\xE2[\x84\x85\xB0-\xB7]{tail}
letter3  [\xE0\xE1\xE4-\xED]{tail}{2}|{script}|\xE3[\x81-\xBF]{tail}|\xEF[\xA4-\xB7]{tail}
letter4  \xF0[\x90-\x9E\xA0-\xBF]{tail}{2}
letter   [A-Za-z_]|{letter2}|{letter3}|{letter4}
prime    '|"′"|"″"
minus    "-"|"−"
star     "*"|"∗"
comment  "/*"([^*]|"*"+[^*/])*"*"*

%%

[ \t\n\v\f]+          ;
("//"|"#").*          ;
{comment}"*/"         ;
{comment}             { yylloc->end = yylloc->start + 2;
                        yyextra->skipping = false;
                        reader_error(yyextra, *yylloc, "this comment is never closed; expected '*/'");
                        yyextra->stopped = true; }

"include"             LEAF(SYNTAX_NAME, TOKEN_INCLUDE);
"const"               LEAF(SYNTAX_NAME, TOKEN_CONST);
"struct"              LEAF(SYNTAX_NAME, TOKEN_STRUCT);
"pred"                LEAF(SYNTAX_NAME, TOKEN_PRED);
"proc"                LEAF(SYNTAX_NAME, TOKEN_PROC);
"lemma"               LEAF(SYNTAX_NAME, TOKEN_LEMMA);
"refute"              LEAF(SYNTAX_NAME, TOKEN_REFUTE);
"sat"                 LEAF(SYNTAX_NAME, TOKEN_SAT);
"unsat"               LEAF(SYNTAX_NAME, TOKEN_UNSAT);
"on"                  LEAF(SYNTAX_NAME, TOKEN_ON);
"dispose"             LEAF(SYNTAX_NAME, TOKEN_DISPOSE);
"assert"              LEAF(SYNTAX_NAME, TOKEN_ASSERT);
"exists"|"∃"          LEAF(SYNTAX_NAME, TOKEN_EXISTS);
"forall"|"∀"          LEAF(SYNTAX_NAME, TOKEN_FORALL);
"emp"                 LEAF(SYNTAX_EMP, TOKEN_CONSTANT);
"true"                LEAF(SYNTAX_TRUE, TOKEN_CONSTANT);
"false"               LEAF(SYNTAX_FALSE, TOKEN_CONSTANT);
"nil"|"null"          LEAF(SYNTAX_NIL, TOKEN_CONSTANT);
"_"                   LEAF(SYNTAX_WILDCARD, TOKEN_WILDCARD);
{letter}({letter}|[0-9]|{prime})*  LEAF(SYNTAX_NAME, TOKEN_NAME);

[0-9]+                LEAF(SYNTAX_NUMBER, TOKEN_NUMBER);
  /* These would otherwise be read as multiples of variables such as `x10` and `_000`. */
0[xX][0-9A-Fa-f]+|0[bB][01]+|[0-9]+[_.][0-9]+  REFUSE("a number is written in decimal digits alone");
\"[^"\n]*\"           LEAF(SYNTAX_STRING, TOKEN_STRING);
\"[^"\n;]*            REFUSE("this string is never closed; expected '\"'");

"="|"=="              return '=';
"!="|"≠"              return TOKEN_DISTINCT;
"<="|"≤"              return TOKEN_AT_MOST;
">="|"≥"              return TOKEN_AT_LEAST;
"|->"|"->"|"↦"        return TOKEN_POINTS_TO;
"!"|"~"|"¬"           return '!';
{star}                return '*';
"&"|"&&"|"/\\"|"∧"    return '&';
"\\/"|"||"|"∨"        return TOKEN_OR;
{minus}{star}         return TOKEN_WAND;
"=>"|"⇒"              return TOKEN_IMPLIES;
"|="|"|-"|"⊨"|"⊢"     return TOKEN_ENTAILS;
"<=>"|"⇔"             return TOKEN_EQUIVALENT;
":="                  return TOKEN_DEFINE;
{minus}               return '-';
[+<>(){}\[\],.:;]     return yytext[0];

[\xC0-\xFF]{tail}*|.  { reader_bad_character(yyextra, *yylloc); return TOKEN_SL_error; }

%%

int sl_next_token(YYSTYPE *value, YYLTYPE *span, Reader *reader, void *scanner) {
  int token = reader->stopped ? TOKEN_YYEOF : scan(value, span, scanner);
  if (token == TOKEN_YYEOF)
    *span = reader_advance(reader, 0);
  if (token == ';' || token == '}')
    reader->skipping = false;
  reader->previous = reader->token;
  reader->token = *span;
  return token;
}

const Declaration *syntax_parse(Arena *arena, const Source *source, Diagnostics *diagnostics) {
  Reader reader = {.arena = arena, .source = source, .diagnostics = diagnostics, .line = 1};
  reader.token = (Span){.source = source, .line = 1};
  yyscan_t scanner = NULL;
  if (yylex_init_extra(&reader, &scanner) != 0)
    abort();
  yy_scan_bytes(source->text, (int)source->size, scanner);
  sl_parse(&reader, scanner);
  yylex_destroy(scanner);
  return reader.stopped ? NULL : reader.first;
}
