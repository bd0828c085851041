#include "grammar/sl/reader.h"

#include "grammar/spelling.h"
#include "solver/base/text.h"

enum { LONGEST_QUOTED = 60 };

Span reader_advance(Reader *reader, size_t length) {
  Span span = {reader->source, reader->offset, reader->offset + (uint32_t)length, reader->line};
  for (; reader->offset < span.end; reader->offset++)
    reader->line += reader->source->text[reader->offset] == '\n';
  return span;
}

SyntaxList syntax_append(SyntaxList list, Syntax *item) {
  if (list.last == NULL)
    list.first = item;
  else
    list.last->next = item;
  return (SyntaxList){list.first, item, list.count + 1,
                      item->depth > list.depth ? item->depth : list.depth};
}

static Syntax *rise_above(Reader *reader, Syntax *node, uint32_t depth) {
  if (depth >= node->depth)
    node->depth = depth + 1;
  if (node->depth > SYNTAX_MAX_DEPTH)
    reader_too_deep(reader, node->span);
  return node;
}

Syntax *reader_leaf(Reader *reader, SyntaxKind kind, Span span) {
  Syntax *leaf = ARENA_NEW(reader->arena, Syntax, 1);
  size_t quote = kind == SYNTAX_STRING;
  size_t length = span.end - span.start - 2 * quote;
  char *text = ARENA_NEW(reader->arena, char, length + 1);
  memcpy(text, span.source->text + span.start + quote, length);
  *leaf = (Syntax){.kind = kind, .span = span, .text = text};
  return leaf;
}

Syntax *reader_node(Reader *reader, SyntaxKind kind, Span span, SyntaxList operands) {
  return reader_named(reader, kind, span, NULL, NULL, operands);
}

Syntax *reader_named(Reader *reader, SyntaxKind kind, Span span, const Syntax *name,
                     const Syntax *index, SyntaxList operands) {
  Syntax *node = ARENA_NEW(reader->arena, Syntax, 1);
  *node = (Syntax){.kind = kind, .span = span, .name = name, .index = index, .operands = operands};
  if (index != NULL)
    rise_above(reader, node, index->depth);
  return rise_above(reader, node, operands.depth);
}

Syntax *reader_chain(Reader *reader, SyntaxKind kind, Span span, Syntax *left, Syntax *right) {
  if (left->kind != kind)
    left = reader_node(reader, kind, span, syntax_append((SyntaxList){0}, left));
  left->span = span;
  left->operands = syntax_append(left->operands, right);
  return rise_above(reader, left, right->depth);
}

Syntax *reader_group(Reader *reader, Span span, SyntaxList operands) {
  if (operands.count != 1)
    return reader_node(reader, SYNTAX_TUPLE, span, operands);
  operands.first->span = span;
  return rise_above(reader, operands.first, operands.depth);
}

void reader_declare(Reader *reader, Span span, Declaration declaration) {
  Declaration *kept = arena_copy(reader->arena, &declaration, 1, sizeof declaration);
  kept->span = span;
  if (reader->last == NULL)
    reader->first = kept;
  else
    reader->last->next = kept;
  reader->last = kept;
}

void reader_error(Reader *reader, Span span, const char *format, ...) {
  if (reader->stopped || reader->skipping)
    return;
  reader->skipping = strchr(";}", span.source->text[span.start]) == NULL;
  va_list arguments;
  va_start(arguments, format);
  diagnose_list(reader->diagnostics, SEVERITY_ERROR, span, format, arguments);
  va_end(arguments);
  if (reader->errors++ == 0 && reader->source->not_utf8)
    diagnose(reader->diagnostics, SEVERITY_NOTE, (Span){.source = reader->source},
             "the file is not valid UTF-8, and was read as Latin-1; if it has another encoding, "
             "save it as UTF-8");
}

void reader_too_deep(Reader *reader, Span span) {
  reader->skipping = false;
  reader_error(reader, span, "nested too deeply: the limit is %d levels", SYNTAX_MAX_DEPTH);
  reader->stopped = true;
}

static const char *character_advice(uint32_t code) {
  switch (code) {
  case '|':
    return "; 'or' is written '\\/' or '||'";
  case '^':
    return "; 'and' is written '&'";
  case '/':
  case '%':
    return "; terms are linear, without division";
  case 0x2192: /* a rightwards arrow */
    return "; points-to is written '|->', and implication '=>'";
  case 0x2018: /* curly quotes */
  case 0x2019:
  case 0x201C:
  case 0x201D:
    return "; use a straight quote";
  case 0xFFFD:
    return "; text was lost when the file's encoding was changed";
  default:
    return "";
  }
}

void reader_bad_character(Reader *reader, Span span) {
  const char *text = span.source->text + span.start;
  size_t length = 0;
  uint32_t code = source_character(text, &length);
  if (code > ' ' && code < 0x7F)
    reader_error(reader, span, "unexpected character '%c'%s", *text, character_advice(code));
  else if (code < 0xA0)
    reader_error(reader, span, "unexpected control character U+%04X", code);
  else
    reader_error(reader, span, "unexpected character '%.*s' (U+%04X)%s", (int)length, text, code,
                 character_advice(code));
}

static const char *token_text(Reader *reader, Span span) {
  size_t length = span.end - span.start;
  const char *text = span.source->text + span.start;
  size_t shown = length < LONGEST_QUOTED ? length : LONGEST_QUOTED;
  while (!source_starts_character(text[shown]))
    shown--;
  return arena_format(reader->arena, "%.*s%s", (int)shown, text, shown < length ? "..." : "");
}

/* A misspelt keyword scans as a name, so the parser stumbles only over the name after it. */
static const char *intended_keyword(Reader *reader) {
  static const char *const KEYWORDS[] = {"include", "const",  "struct", "pred",  "proc", "lemma",
                                         "refute",  "exists", "forall", "unsat", "sat"};
  if (reader->previous.line != reader->token.line)
    return NULL;
  Spelling spelling = {.written = token_text(reader, reader->previous)};
  for (size_t i = 0; i < sizeof KEYWORDS / sizeof *KEYWORDS; i++) {
    if (strcmp(spelling.written, KEYWORDS[i]) == 0)
      return NULL;
    spelling_consider(&spelling, KEYWORDS[i]);
  }
  return spelling.best;
}

void reader_unexpected(Reader *reader, const char *const *wanted, size_t count) {
  Text list = text_make(reader->arena);
  bool wants_end = false;
  for (size_t i = 0; i < count; i++) {
    text_format(&list, "%s%s", i == 0 ? "" : i + 1 < count ? ", " : " or ", wanted[i]);
    wants_end |= strcmp(wanted[i], "';'") == 0;
  }
  Span after = reader->previous;
  after.start = after.end;
  if (reader->token.start == reader->source->size) {
    reader_error(reader, after, "expected %s, but the file ends", text_string(&list));
    return;
  }
  reader_error(reader, reader->token, "expected %s, but found '%s'", text_string(&list),
               token_text(reader, reader->token));
  const char *keyword = intended_keyword(reader);
  if (keyword != NULL)
    diagnose(reader->diagnostics, SEVERITY_NOTE, reader->previous, "did you mean '%s'?", keyword);
  else if (wants_end && after.line < reader->token.line)
    diagnose(reader->diagnostics, SEVERITY_NOTE, after, "a ';' may be missing here");
}
