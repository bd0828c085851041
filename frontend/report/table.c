/* Claim × depth, with the time that each depth took. */
#include "frontend/report/columns.h"
#include "frontend/report/escape.h"
#include "frontend/report/formats.h"
#include "frontend/report/wording.h"

enum { CELL_WIDTH = 7 };

typedef struct {
  Report *report;
  Columns columns;
  int widths[COLUMN_LIMIT];
  size_t name_width;
} Grid;

static Phrase cell_of(const Grid *grid, const Result *result, size_t column) {
  return phrase_depth_record(result_at_depth(result, grid->columns.depths[column]), result->kind);
}

static Grid grid_make(Report *report) {
  Grid grid = {.report = report, .columns = columns_choose(report), .name_width = strlen("claim")};
  if (report->name_width > grid.name_width)
    grid.name_width = report->name_width;
  for (size_t column = 0; column < grid.columns.count; column++) {
    grid.widths[column] = CELL_WIDTH;
    for (size_t i = 0; i < report->results.count; i++) {
      Phrase cell = cell_of(&grid, report->results.items[i], column);
      if ((int)strlen(cell.text) > grid.widths[column])
        grid.widths[column] = (int)strlen(cell.text);
    }
  }
  return grid;
}

static void write_heading(const Grid *grid) {
  FILE *stream = grid->report->stream;
  write_padded(stream, "claim", grid->name_width);
  for (size_t column = 0; column < grid->columns.count; column++) {
    Phrase heading;
    snprintf(heading.text, sizeof heading.text, "n=%d", grid->columns.depths[column]);
    fprintf(stream, "  %*s", grid->widths[column], heading.text);
  }
  fprintf(stream, "  %*s  verdict\n", CELL_WIDTH, "total");
}

static void write_row(const Grid *grid, const Result *result) {
  const Report *report = grid->report;
  FILE *stream = report->stream;
  write_padded(stream, result->name, grid->name_width);
  for (size_t column = 0; column < grid->columns.count; column++)
    fprintf(stream, "  %*s", grid->widths[column], cell_of(grid, result, column).text);
  fprintf(stream, "  %*s  %s%s", CELL_WIDTH, phrase_duration(result->seconds).text,
          colour_of(report, result->standing), verdict_name(result->verdict));
  if (result->standing != STANDING_AS_DECLARED) {
    fputs(result->standing == STANDING_CONTRADICTED ? "  FAILED: " : "  ", stream);
    write_plain(stream, result_remark(result));
  }
  fprintf(stream, "%s\n", colour_reset(report));
  text_write_evidence(report, "    ", result);
}

void table_report_write(Report *report) {
  Grid grid = grid_make(report);
  write_heading(&grid);
  for (size_t i = 0; i < report->results.count; i++) {
    text_write_file_heading(report, i, report->results.items[i]);
    write_row(&grid, report->results.items[i]);
  }
  text_report_finish(report);
}
