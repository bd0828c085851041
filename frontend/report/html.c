/* One page that needs nothing else: no script, no font, no image from outside. */
#include "frontend/report/columns.h"
#include "frontend/report/escape.h"
#include "frontend/report/formats.h"
#include "frontend/report/pictures.h"
#include "frontend/report/wording.h"

/* Browsers flatten elements that nest some hundreds deep. */
enum { DEEPEST_FOLD = 100, UNFOLDED_LEVELS = 3 };

static const char STYLE[] =
    ":root{color-scheme:light dark;--page:#f6f7f9;--card:#fff;--ink:#1e293b;--faint:#5b6779;\n"
    "  --rule:#dde2e9;--good:#166534;--good-back:#dcfce7;--bad:#b91c1c;--bad-back:#fee2e2;\n"
    "  --open:#854d0e;--open-back:#fef3c7}\n"
    "@media(prefers-color-scheme:dark){:root{--page:#11151c;--card:#1a202b;--ink:#e2e8f0;\n"
    "  --faint:#94a3b8;--rule:#323c4d;--good:#86efac;--good-back:#143322;--bad:#fca5a5;\n"
    "  --bad-back:#471a1a;--open:#fcd34d;--open-back:#3d2e0c}}\n"
    "body{margin:0 auto;padding:1.5rem;max-width:72rem;background:var(--page);color:var(--ink);\n"
    "  font:15px/1.5 system-ui,sans-serif}\n"
    "h1{margin:0;font-size:1.5rem;overflow-wrap:anywhere}h2{margin:1.8rem 0 "
    ".6rem;font-size:1.1rem}\n"
    "h3{margin:0;font-size:1rem;overflow-wrap:anywhere}a{color:inherit}\n"
    "pre,code,.proof{font:13px/1.55 ui-monospace,Menlo,Consolas,monospace}\n"
    "pre{margin:.6rem 0 0;white-space:pre-wrap;overflow-wrap:anywhere}\n"
    "small,.note,.rule{color:var(--faint);font-weight:400}.note{margin:.4rem 0 0}\n"
    "#summary{padding:.6rem 1rem;border-radius:8px;font-weight:600}\n"
    ".ok{color:var(--good);background:var(--good-back)}\n"
    ".contradicted{color:var(--bad);background:var(--bad-back)}\n"
    ".undecided{color:var(--open);background:var(--open-back)}\n"
    ".badge{padding:.05rem .55rem;border-radius:1rem;font-size:13px;font-weight:600}\n"
    ".card{margin:.6rem 0;padding:.8rem 1rem;background:var(--card);border:1px solid var(--rule);\n"
    "  border-radius:8px;overflow-x:auto}.card:target{outline:2px solid var(--faint)}\n"
    "table{width:100%;border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:.25rem .5rem;text-align:right;white-space:nowrap}\n"
    "tbody tr{border-top:1px solid var(--rule)}thead{color:var(--faint)}\n"
    "tr>:nth-child(-n+3){text-align:left}td.holds{color:var(--good)}\n"
    "td.fails{color:var(--bad);font-weight:600}td.unknown{color:var(--open)}\n"
    ".model{display:flex;flex-wrap:wrap;gap:0 1.5rem;align-items:center}\n"
    "figure{margin:.6rem 0 0;padding:.3rem;max-width:100%;overflow-x:auto;background:#fff;\n"
    "  border:1px solid var(--rule);border-radius:6px}svg{display:block}\n"
    ".proof{margin-top:.6rem}summary{cursor:pointer}.rule{margin-left:1em}\n"
    "details>details,details>div{margin-left:.3rem;padding-left:.9rem;\n"
    "  border-left:1px solid var(--rule)}details>div{padding-left:1.95rem}\n";

static const char *const STANDING_CLASSES[] = {[STANDING_AS_DECLARED] = "ok",
                                               [STANDING_CONTRADICTED] = "contradicted",
                                               [STANDING_UNDECIDED] = "undecided"};

static void write_element(FILE *stream, const char *opening, const char *text,
                          const char *closing) {
  fputs(opening, stream);
  write_markup(stream, text);
  fputs(closing, stream);
}

static void write_title(const Report *report, const char *opening, const char *closing) {
  Words files = report->options->files;
  write_element(report->stream, opening, files.items[0], "");
  if (files.count > 1)
    fprintf(report->stream, " and %zu more", files.count - 1);
  fputs(closing, report->stream);
}

static void write_head(const Report *report) {
  FILE *stream = report->stream;
  fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" "
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
        stream);
  write_title(report, "<title>slent: ", "</title>\n");
  fprintf(stream, "<style>\n%s</style>\n</head>\n<body>\n", STYLE);
  write_title(report, "<h1>", " <small>checked by slent " SLENT_VERSION "</small></h1>\n");
  fprintf(stream, "<p id=\"summary\" class=\"%s\">", STANDING_CLASSES[report_standing(report)]);
  write_summary(stream, report);
  fputs("</p>\n", stream);
  for (size_t i = 0; i < report->broken.count; i++)
    write_element(stream, "<p class=\"note\">The script ", report->broken.items[i],
                  " has an error.</p>\n");
}

static void write_badge(FILE *stream, const Result *result) {
  fprintf(stream, "<span class=\"badge %s\">%s</span>", STANDING_CLASSES[result->standing],
          verdict_name(result->verdict));
}

/* A cell shows a time or a word, so that the columns stay narrow; its title has both. */
static void write_depth(FILE *stream, const DepthRecord *record, ClaimKind kind) {
  if (record == NULL) {
    fputs("<td></td>", stream);
    return;
  }
  DepthRecord brief = *record;
  brief.seconds = record->result == DEPTH_HOLDS ? record->seconds : 0;
  fprintf(stream, "<td class=\"%s\" title=\"%s\">%s</td>", depth_result_name(record->result),
          phrase_depth_record(record, kind).text, phrase_depth_record(&brief, kind).text);
}

static void write_row(FILE *stream, const Columns *columns, const Result *result, size_t number) {
  fprintf(stream, "<tr><th scope=\"row\"><a href=\"#claim%zu\">", number);
  write_element(stream, "", result->name, "</a></th>");
  fprintf(stream, "<td>%s</td><td>", claim_kind_name(result->kind));
  write_badge(stream, result);
  fputs("</td>", stream);
  for (size_t i = 0; i < columns->count; i++)
    write_depth(stream, result_at_depth(result, columns->depths[i]), result->kind);
  fprintf(stream, "<td>%s</td></tr>\n", phrase_duration(result->seconds).text);
}

static void write_table(const Report *report) {
  FILE *stream = report->stream;
  Columns columns = columns_choose(report);
  fputs("<h2>Claim × depth</h2>\n<div class=\"card\"><table>\n"
        "<thead><tr><th>claim</th><th>declared</th><th>verdict</th>",
        stream);
  for (size_t i = 0; i < columns.count; i++)
    fprintf(stream, "<th>n = %d</th>", columns.depths[i]);
  fputs("<th>total</th></tr></thead>\n<tbody>\n", stream);
  for (size_t i = 0; i < report->results.count; i++)
    write_row(stream, &columns, report->results.items[i], i + 1);
  fputs("</tbody></table>\n<p class=\"note\">A time alone means that the depth has no "
        "countermodel, or for satisfiability no model.</p></div>\n",
        stream);
}

static void write_step(FILE *stream, const ProofLine *line, const char *opening,
                       const char *closing) {
  write_element(stream, opening, line->statement, "");
  write_element(stream, " <span class=\"rule\">", line->rule, "</span>");
  fputs(closing, stream);
}

static void write_folded_proof(FILE *stream, const Result *result) {
  size_t open = 0; /* folds, which is the level of the steps inside the innermost */
  fputs("<details class=\"proof\"><summary>proof</summary>\n", stream);
  for (size_t i = 0; i < result->proof.count; i++) {
    const ProofLine *line = &result->proof.items[i];
    size_t next_level = i + 1 < result->proof.count ? line[1].level : 0;
    if (next_level > line->level && line->level < DEEPEST_FOLD) {
      fputs(line->level < UNFOLDED_LEVELS ? "<details open>" : "<details>", stream);
      write_step(stream, line, "<summary>", "</summary>\n");
      open++;
    } else {
      write_step(stream, line, "<div>", "</div>\n");
    }
    for (; open > next_level; open--)
      fputs("</details>", stream);
  }
  fputs("</details>\n", stream);
}

static void write_block(FILE *stream, BlockWriter *writer, const Result *result) {
  Arena arena = arena_make(NULL);
  write_element(stream, "<pre>", block_string(&arena, writer, result), "</pre>");
  arena_free(&arena);
}

static void write_card(const Report *report, size_t index, const char *picture) {
  FILE *stream = report->stream;
  const Result *result = report->results.items[index];
  fprintf(stream, "<section class=\"card\" id=\"claim%zu\">\n", index + 1);
  write_element(stream, "<h3>", result->name, " ");
  write_badge(stream, result);
  Phrase depth = phrase_depth(result);
  fprintf(stream, " <small>%s%s", depth.text, depth.text[0] == '\0' ? "" : " · ");
  if (result->standing != STANDING_AS_DECLARED)
    write_element(stream, "", result_remark(result), " · ");
  write_markup(stream, result->file);
  fprintf(stream, ":%u</small></h3>\n", result->line);
  if (result->statement[0] != '\0')
    write_element(stream, "<pre>", result->statement, "</pre>\n");
  if (result->vacuous)
    fputs("<p class=\"note\">The left side has no model up to the depth.</p>\n", stream);
  if (result->witness != NULL) {
    fputs("<div class=\"model\">", stream);
    if (picture != NULL)
      fprintf(stream, "<figure>%s</figure>\n", picture);
    write_block(stream, write_witness, result);
    fputs("</div>\n", stream);
  }
  if (result->proof.count > 0)
    write_folded_proof(stream, result);
  if (report->options->stats)
    write_block(stream, write_stats, result);
  fputs("</section>\n", stream);
}

void html_report_write(Report *report) {
  static const struct {
    Standing standing;
    const char *heading;
  } PARTS[] = {{STANDING_CONTRADICTED, "Contradicted"},
               {STANDING_UNDECIDED, "Undecided"},
               {STANDING_AS_DECLARED, "As declared"}};
  write_head(report);
  write_table(report);
  const char **pictures = pictures_draw(report);
  for (size_t part = 0; part < sizeof PARTS / sizeof *PARTS; part++) {
    if (report->standings[PARTS[part].standing] > 0)
      fprintf(report->stream, "<h2>%s</h2>\n", PARTS[part].heading);
    for (size_t i = 0; i < report->results.count; i++)
      if (report->results.items[i]->standing == PARTS[part].standing)
        write_card(report, i, pictures[i]);
  }
  fputs("</body>\n</html>\n", report->stream);
}
