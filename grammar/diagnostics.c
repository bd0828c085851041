#include "grammar/diagnostics.h"

#include "solver/base/text.h"

#include <stdlib.h>

/* How much of a long line is shown on each side of the caret, and of a long message, in bytes. */
enum { CONTEXT_BYTES = 120, MESSAGE_BYTES = 1000 };

static const char *const SEVERITY_NAMES[] = {"error", "warning", "note"};
static const char *const SEVERITY_COLOURS[] = {"\033[1;31m", "\033[1;35m", "\033[1;36m"};

static size_t count_characters(const char *text, size_t start, size_t end) {
  size_t count = 0;
  for (size_t i = start; i < end; i++)
    count += source_starts_character(text[i]);
  return count;
}

size_t span_column(Span span) {
  const char *text = span.source->text;
  const char *newline = memrchr(text, '\n', span.start);
  return 1 + count_characters(text, newline == NULL ? 0 : (size_t)(newline - text) + 1, span.start);
}

static size_t find_column(Diagnostics *diagnostics, Span span) {
  Span last = diagnostics->last;
  size_t column = diagnostics->last_column;
  /* The source may be a new one at an old address, so only a long line trusts the last place. */
  if (last.source != span.source || last.line != span.line || last.start > span.source->size ||
      column < MESSAGE_BYTES)
    column = span_column(span);
  else if (last.start <= span.start)
    column += count_characters(span.source->text, last.start, span.start);
  else
    column -= count_characters(span.source->text, span.start, last.start);
  diagnostics->last = span;
  diagnostics->last_column = column;
  return column;
}

/* Input must not steer the terminal. */
static void add_printable(Text *out, const char *bytes, size_t count) {
  for (size_t i = 0; i < count; i++) {
    bool control = ((unsigned char)bytes[i] < ' ' && bytes[i] != '\t') || bytes[i] == '\x7F';
    text_add_bytes(out, control ? "?" : bytes + i, 1);
  }
}

static void add_excerpt(Text *out, Span span, const char *colour, const char *plain) {
  const char *text = span.source->text;
  size_t start = span.start;
  while (start > 0 && text[start - 1] != '\n' &&
         (span.start - start < CONTEXT_BYTES || !source_starts_character(text[start])))
    start--;
  size_t end = span.start;
  while (text[end] != '\0' && text[end] != '\n' &&
         (end - span.start < CONTEXT_BYTES || !source_starts_character(text[end])))
    end++;
  bool cut_before = start > 0 && text[start - 1] != '\n';
  text_add(out, cut_before ? "..." : "");
  add_printable(out, text + start, end - start);
  text_add(out, text[end] != '\0' && text[end] != '\n' ? "...\n" : "\n");
  text_add(out, cut_before ? "   " : "");
  for (size_t i = start; i < span.start; i++)
    if (source_starts_character(text[i]))
      text_add(out, text[i] == '\t' ? "\t" : " ");
  text_format(out, "%s^", colour);
  for (size_t i = (size_t)span.start + 1; i < span.end && i < end; i++)
    if (source_starts_character(text[i]))
      text_add(out, "~");
  text_format(out, "%s\n", plain);
}

static void add_message(Text *out, const char *message) {
  size_t length = strlen(message);
  size_t shown = length < MESSAGE_BYTES ? length : MESSAGE_BYTES;
  while (shown > 0 && !source_starts_character(message[shown]))
    shown--;
  add_printable(out, message, shown);
  text_add(out, shown < length ? "...\n" : "\n");
}

void diagnose_list(Diagnostics *diagnostics, Severity severity, Span span, const char *format,
                   va_list arguments) {
  diagnostics->errors += severity == SEVERITY_ERROR;
  diagnostics->warnings += severity == SEVERITY_WARNING;
  char *message = NULL;
  if (diagnostics->stream == NULL || vasprintf(&message, format, arguments) < 0)
    return;
  const char *colour = diagnostics->colour ? SEVERITY_COLOURS[severity] : "";
  const char *plain = diagnostics->colour ? "\033[0m" : "";
  const char *path = span.source == NULL ? "slent" : span.source->path;
  bool placed = span.source != NULL && span.line > 0 && span.start <= span.source->size;
  Arena arena = arena_make(NULL);
  Text out = text_make(&arena);
  add_printable(&out, path, strlen(path));
  if (placed)
    text_format(&out, ":%u:%zu", span.line, find_column(diagnostics, span));
  text_format(&out, ": %s%s:%s ", colour, SEVERITY_NAMES[severity], plain);
  add_message(&out, message);
  if (placed)
    add_excerpt(&out, span, colour, plain);
  /* One write, so that messages do not interleave. A failure has nowhere to be reported. */
  (void)fputs(text_string(&out), diagnostics->stream);
  arena_free(&arena);
  free(message);
}

void diagnose(Diagnostics *diagnostics, Severity severity, Span span, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  diagnose_list(diagnostics, severity, span, format, arguments);
  va_end(arguments);
}
