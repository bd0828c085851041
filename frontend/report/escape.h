/* Users' text stays text. Each writer takes any bytes: what is not UTF-8, and control characters
 * that the target cannot hold, come out as U+FFFD. */
#ifndef FRONTEND_REPORT_ESCAPE_H
#define FRONTEND_REPORT_ESCAPE_H

#include <stdio.h>

/* For a terminal, on one line: each run of line breaks and blanks becomes one space. */
void write_plain(FILE *stream, const char *text);
/* The columns that write_plain fills. */
size_t plain_width(const char *text);
void write_padded(FILE *stream, const char *text, size_t width);

/* With the quotes. */
void write_json_string(FILE *stream, const char *text);

/* For text and quoted attributes of XML and HTML. */
void write_markup(FILE *stream, const char *text);

/* For Graphviz's HTML-like labels, which also give a meaning to the backslash. */
void write_dot_label(FILE *stream, const char *text);

#endif
