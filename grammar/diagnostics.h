/* The one routine that prints errors and warnings: `file:line:column: error: ...`, the source line
 * and a caret. Columns count characters. */
#ifndef GRAMMAR_DIAGNOSTICS_H
#define GRAMMAR_DIAGNOSTICS_H

#include "grammar/source.h"

#include <stdarg.h>
#include <stdio.h>

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE } Severity;

typedef struct {
  FILE *stream; /* NULL only counts */
  bool colour;
  size_t errors;
  size_t warnings;
  Span last; /* with its column, so that many messages on one long line do not each count it */
  size_t last_column;
} Diagnostics;

/* A span without a source prints `slent: error: ...`, and one with line 0 `file: error: ...`. */
void diagnose(Diagnostics *diagnostics, Severity severity, Span span, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

void diagnose_list(Diagnostics *diagnostics, Severity severity, Span span, const char *format,
                   va_list arguments) __attribute__((format(printf, 4, 0)));

/* The column where a span starts, from 1. */
size_t span_column(Span span);

#endif
