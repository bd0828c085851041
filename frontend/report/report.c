#include "frontend/report/report.h"

#include "frontend/report/escape.h"
#include "frontend/report/formats.h"

/* One very long name should not push every line off the screen. */
enum { WIDEST_NAME_COLUMN = 48 };

Report report_make(const Options *options, FILE *stream) {
  return (Report){.options = options,
                  .stream = stream,
                  .colour = options_colour(options, stream),
                  .arena = arena_make(NULL),
                  .started = budget_now()};
}

void report_free(Report *report) {
  arena_free(&report->arena);
}

bool report_shows_model(const Options *options, const Result *result) {
  if (options->format != FORMAT_TEXT)
    return options->format != FORMAT_TABLE || options->models;
  return options->models || options->only.count > 0 || result->verdict == VERDICT_INVALID ||
         result->standing == STANDING_CONTRADICTED;
}

void report_expect(Report *report, const char *name) {
  size_t width = plain_width(name);
  if (width > report->name_width && width <= WIDEST_NAME_COLUMN)
    report->name_width = width;
}

void report_add(Report *report, const Result *result) {
  if (report->options->format == FORMAT_TEXT)
    text_report_add(report, result);
  report_expect(report, result->name);
  VEC_PUSH(&report->arena, &report->results, result);
  report->standings[result->standing]++;
}

void report_add_broken(Report *report, const char *path) {
  VEC_PUSH(&report->arena, &report->broken, path);
}

void report_finish(Report *report) {
  static void (*const WRITERS[])(Report *) = {
      [FORMAT_TEXT] = text_report_finish, [FORMAT_TABLE] = table_report_write,
      [FORMAT_JSON] = json_report_write,  [FORMAT_JUNIT] = junit_report_write,
      [FORMAT_HTML] = html_report_write,  [FORMAT_DOT] = dot_report_write};
  WRITERS[report->options->format](report);
}

Standing report_standing(const Report *report) {
  if (report->standings[STANDING_CONTRADICTED] > 0 || report->broken.count > 0)
    return STANDING_CONTRADICTED;
  return report->standings[STANDING_UNDECIDED] > 0 || report->interrupted ? STANDING_UNDECIDED
                                                                          : STANDING_AS_DECLARED;
}

Status report_status(const Report *report) {
  if (report->broken.count > 0)
    return STATUS_ERROR;
  if (report->standings[STANDING_CONTRADICTED] > 0)
    return STATUS_CONTRADICTED;
  /* A script declares nothing, so `unknown` is as good an answer to it as any. */
  for (size_t i = 0; i < report->results.count; i++)
    if (report->results.items[i]->standing == STANDING_UNDECIDED &&
        report->results.items[i]->kind != CLAIM_QUERY)
      return STATUS_UNDECIDED;
  return STATUS_AS_DECLARED;
}
