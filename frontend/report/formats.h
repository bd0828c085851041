/* The writers of the formats, one file each. */
#ifndef FRONTEND_REPORT_FORMATS_H
#define FRONTEND_REPORT_FORMATS_H

#include "frontend/report/report.h"

enum { JSON_VERSION = 1 };

/* Called before the result joins the report's list. */
void text_report_add(Report *report, const Result *result);
void text_report_finish(Report *report);
void table_report_write(Report *report);
void json_report_write(Report *report);
void junit_report_write(Report *report);
void html_report_write(Report *report);
void dot_report_write(Report *report);

/* Names the file before its first result, if there are several files. */
void text_write_file_heading(const Report *report, size_t index, const Result *result);

/* The model, the proof and the times, as far as they were asked for. */
void text_write_evidence(const Report *report, const char *margin, const Result *result);

/* The members that say which claim a result is about. */
void json_write_identity(FILE *stream, const Result *result);

/* One graph of a result's witness. */
void dot_write_graph(FILE *stream, const Result *result, size_t number, bool titled);

#endif
