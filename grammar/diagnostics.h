/* The one routine that prints errors and warnings: `file:line:column: error: ...`, the source line
 * and a caret. Columns count characters. */
#ifndef GRAMMAR_DIAGNOSTICS_H
#define GRAMMAR_DIAGNOSTICS_H

#include "grammar/source.h"

#include <stdio.h>

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE } Severity;

typedef struct {
  FILE *stream; /* NULL only counts */
  bool colour;
  size_t errors;
  size_t warnings;
} Diagnostics;

void diagnose(Diagnostics *diagnostics, Severity severity, Span span, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
