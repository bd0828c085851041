/* JUnit XML, as CI servers read it: a suite for each file and a case for each claim. A claim that
 * is contradicted is a failure, and one left undecided is an error. */
#include "frontend/report/escape.h"
#include "frontend/report/formats.h"
#include "frontend/report/wording.h"

typedef struct {
  size_t tests;
  size_t standings[STANDING_COUNT];
  double seconds;
} Tally;

static Tally tally_of(const Report *report, size_t first, size_t end) {
  Tally tally = {.tests = end - first};
  for (size_t i = first; i < end; i++) {
    tally.standings[report->results.items[i]->standing]++;
    tally.seconds += report->results.items[i]->seconds;
  }
  return tally;
}

static void write_attribute(FILE *stream, const char *key, const char *value) {
  fprintf(stream, " %s=\"", key);
  write_markup(stream, value);
  fputc('"', stream);
}

static void open_group(FILE *stream, const char *opening, const char *name, Tally tally) {
  fputs(opening, stream);
  write_attribute(stream, "name", name);
  fprintf(stream, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.6f\">\n", tally.tests,
          tally.standings[STANDING_CONTRADICTED], tally.standings[STANDING_UNDECIDED],
          tally.seconds);
}

static void write_evidence(Report *report, const Result *result) {
  Arena arena = arena_make(NULL);
  const char *depth = phrase_depth(result).text[0] == '\0' ? "" : ", ";
  write_markup(report->stream,
               arena_format(&arena, "%s:%u: %s\n%s%s%s\n", result->file, result->line,
                            result->statement, verdict_name(result->verdict), depth,
                            phrase_depth(result).text));
  if (result->witness != NULL)
    write_markup(report->stream, block_string(&arena, write_witness, result));
  if (result->proof.count > 0)
    write_markup(report->stream, block_string(&arena, write_proof, result));
  if (report->options->stats)
    write_markup(report->stream, block_string(&arena, write_stats, result));
  arena_free(&arena);
}

static void write_case(Report *report, const Result *result) {
  static const char *const ELEMENTS[] = {[STANDING_AS_DECLARED] = "system-out",
                                         [STANDING_CONTRADICTED] = "failure",
                                         [STANDING_UNDECIDED] = "error"};
  FILE *stream = report->stream;
  fputs("    <testcase", stream);
  write_attribute(stream, "name", result->name);
  write_attribute(stream, "classname", result->file);
  write_attribute(stream, "file", result->file);
  fprintf(stream, " line=\"%u\" time=\"%.6f\">\n      <%s", result->line, result->seconds,
          ELEMENTS[result->standing]);
  if (result->standing != STANDING_AS_DECLARED) {
    const char *verdict = verdict_name(result->verdict);
    write_attribute(stream, "type", verdict);
    write_attribute(stream, "message",
                    arena_format(&report->arena, "%s: %s", verdict, result_remark(result)));
  }
  fputc('>', stream);
  write_evidence(report, result);
  fprintf(stream, "</%s>\n    </testcase>\n", ELEMENTS[result->standing]);
}

/* What went wrong outside any claim must not pass for success. */
static void write_mishap(FILE *stream, const char *suite, const char *name, const char *message) {
  open_group(stream, "  <testsuite", suite, (Tally){1, .standings[STANDING_UNDECIDED] = 1});
  fputs("    <testcase", stream);
  write_attribute(stream, "name", name);
  write_attribute(stream, "classname", suite);
  fprintf(stream, " time=\"0\"><error message=\"%s\"/></testcase>\n  </testsuite>\n", message);
}

void junit_report_write(Report *report) {
  FILE *stream = report->stream;
  const Result **results = report->results.items;
  Tally total = tally_of(report, 0, report->results.count);
  total.tests += report->broken.count + report->interrupted;
  total.standings[STANDING_UNDECIDED] += report->broken.count + report->interrupted;
  fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n", stream);
  open_group(stream, "<testsuites", "slent", total);
  for (size_t first = 0, end = 0; first < report->results.count; first = end) {
    while (end < report->results.count && strcmp(results[end]->file, results[first]->file) == 0)
      end++;
    open_group(stream, "  <testsuite", results[first]->file, tally_of(report, first, end));
    for (size_t i = first; i < end; i++)
      write_case(report, results[i]);
    fputs("  </testsuite>\n", stream);
  }
  for (size_t i = 0; i < report->broken.count; i++)
    write_mishap(stream, report->broken.items[i], "script", "the script has an error");
  if (report->interrupted)
    write_mishap(stream, "slent", "run", "interrupted");
  fputs("</testsuites>\n", stream);
}
