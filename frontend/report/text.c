/* One aligned line a claim, written as it finishes, with the evidence under it. */
#include "frontend/report/escape.h"
#include "frontend/report/formats.h"
#include "frontend/report/wording.h"

#define MARGIN "    "

void text_write_file_heading(const Report *report, size_t index, const Result *result) {
  if (report->options->files.count == 1 ||
      (index > 0 && strcmp(report->results.items[index - 1]->file, result->file) == 0))
    return;
  fputs(index > 0 ? "\n" : "", report->stream);
  write_plain(report->stream, result->file);
  fputs(":\n", report->stream);
}

static void write_line(const Report *report, const Result *result) {
  FILE *stream = report->stream;
  const char *colour = colour_of(report, result->standing);
  write_padded(stream, result->name, report->name_width);
  fprintf(stream, "  %s%-7s%s  %-10s  %7s", colour, verdict_name(result->verdict),
          colour_reset(report), phrase_depth(result).text, phrase_duration(result->seconds).text);
  if (result->standing != STANDING_AS_DECLARED) {
    fprintf(stream, "  %s%s", colour, result->standing == STANDING_CONTRADICTED ? "FAILED: " : "");
    write_plain(stream, result_remark(result));
    if (result->verdict == VERDICT_UNKNOWN && result->depth >= 0 &&
        claim_is_entailment(result->kind))
      fprintf(stream, "; holds to depth %d", result->depth);
    fputs(colour_reset(report), stream);
  } else if (result->kind == CLAIM_REFUTE) {
    fputs("  as declared", stream);
  }
  fputc('\n', stream);
}

/* In the form that editors jump to. */
static void write_place(FILE *stream, const Result *result) {
  fputs(MARGIN, stream);
  write_plain(stream, result->file);
  fprintf(stream, ":%u: ", result->line);
  write_plain(stream, result->statement);
  fputc('\n', stream);
}

/* Under --rhs-depth same the verdict is that of the last depth, and says nothing of the others. */
static bool depths_disagree(const Report *report, const Result *result) {
  for (size_t i = 1; report->options->rhs_depth == RHS_DEPTH_SAME && i < result->depth_count; i++)
    if (result->depths[i].result != result->depths[0].result)
      return true;
  return false;
}

void text_write_evidence(const Report *report, const char *margin, const Result *result) {
  if (result->witness != NULL) {
    Phrase deeper;
    snprintf(deeper.text, sizeof deeper.text, "%s  ", margin);
    fprintf(report->stream, "%s%s\n", margin,
            result->verdict == VERDICT_INVALID ? "countermodel" : "model");
    write_witness(report->stream, deeper.text, result);
  }
  write_proof(report->stream, margin, result);
  if (report->options->stats)
    write_stats(report->stream, margin, result);
}

/* The script has printed its answers. What else was asked for follows them as comments. */
static void write_query_comments(const Report *report, const Result *result) {
  if (result->witness == NULL && result->proof.count == 0 && !report->options->stats)
    return;
  fputs("; ", report->stream);
  write_plain(report->stream, result->name);
  fprintf(report->stream, ": %s in %s\n", verdict_name(result->verdict),
          phrase_duration(result->seconds).text);
  text_write_evidence(report, ";   ", result);
}

void text_report_add(Report *report, const Result *result) {
  if (result->kind == CLAIM_QUERY) {
    write_query_comments(report, result);
    return;
  }
  text_write_file_heading(report, report->results.count, result);
  write_line(report, result);
  if (result->standing == STANDING_CONTRADICTED)
    write_place(report->stream, result);
  if (depths_disagree(report, result))
    write_depth_runs(report->stream, MARGIN, result);
  text_write_evidence(report, MARGIN, result);
}

void text_report_finish(Report *report) {
  if (report->library_count == 0 && report->options->format == FORMAT_TEXT)
    return;
  fprintf(report->stream, "%s%s", report->results.count > 0 ? "\n" : "",
          colour_of(report, report_standing(report)));
  write_summary(report->stream, report);
  fprintf(report->stream, "%s\n", colour_reset(report));
}
