/* Models as Graphviz graphs of boxes and arrows. Users' text appears only inside labels. */
#include "frontend/report/escape.h"
#include "frontend/report/formats.h"

#define INK "#334155"
#define FAINT "#64748b"

/* All the variables that hold the value, or its number if none does. */
static void write_holders(FILE *stream, const WitnessValue *value) {
  const char *separator = "";
  if (value->is_literal || value->label == value->text) {
    fputs(value->text, stream);
    separator = " = ";
  }
  for (size_t i = 0; i < value->holders.count; i++) {
    fputs(separator, stream);
    write_dot_label(stream, value->holders.items[i]);
    separator = " = ";
  }
}

static bool has_node(const WitnessValue *value) {
  return value->cell != NULL || (!value->is_literal && !value->is_nil);
}

static void write_field(FILE *stream, const WitnessCell *cell, size_t index) {
  const WitnessValue *value = cell->fields[index];
  fputs("<tr>", stream);
  if (cell->field_names != NULL) {
    fputs("<td align=\"left\"><font color=\"" FAINT "\">", stream);
    write_dot_label(stream, cell->field_names[index]);
    fputs(" </font></td>", stream);
  }
  fprintf(stream, "<td port=\"f%zu\" width=\"34\">%s</td></tr>", index,
          value->is_literal || value->is_nil ? value->text : "&#8226;");
}

static void write_cell(FILE *stream, const WitnessCell *cell) {
  fprintf(stream,
          "  v%zu [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"5\" "
          "color=\"%s\"><tr><td port=\"top\" colspan=\"%d\" bgcolor=\"%s\"><b>",
          cell->address->index, cell->blamed ? "#b91c1c" : INK, cell->field_names == NULL ? 1 : 2,
          cell->blamed ? "#fee2e2" : "#dbeafe");
  write_holders(stream, cell->address);
  fputs(" </b>", stream);
  if (cell->kind[0] != '\0') {
    fputs("<font color=\"" FAINT "\"> ", stream);
    write_dot_label(stream, cell->kind);
    fputs("</font>", stream);
  }
  fputs("</td></tr>", stream);
  for (size_t i = 0; i < cell->width; i++)
    write_field(stream, cell, i);
  fputs("</table>>];\n", stream);
}

static void write_arrows(FILE *stream, const WitnessCell *cell) {
  for (size_t i = 0; i < cell->width; i++) {
    const WitnessValue *target = cell->fields[i];
    const char *port = target->cell == NULL ? "" : target->cell == cell ? ":top:e" : ":top";
    if (has_node(target))
      fprintf(stream, "  v%zu:f%zu:e -> v%zu%s;\n", cell->address->index, i, target->index, port);
  }
}

static void write_unallocated(FILE *stream, const WitnessValue *value) {
  fprintf(stream,
          "  v%zu [shape=box, style=\"rounded,dashed\", color=\"" FAINT "\", height=0.35, label=< ",
          value->index);
  write_holders(stream, value);
  fputs(" >];\n", stream);
}

/* The variables that hold nil or a number, which have no box to stand in. */
static void write_other_variables(FILE *stream, const Witness *witness) {
  size_t count = 0;
  for (size_t i = 0; i < witness->store.count; i++) {
    WitnessBinding binding = witness->store.items[i];
    if (has_node(binding.value))
      continue;
    fputs(count++ == 0 ? "  store [label=<" : "", stream);
    write_dot_label(stream, binding.name);
    fprintf(stream, " = %s<br align=\"left\"/>", binding.value->text);
  }
  fputs(count > 0 ? ">];\n" : "", stream);
}

static void write_title(FILE *stream, const Result *result) {
  fputs("  labelloc=t;\n  label=<<b>", stream);
  write_dot_label(stream, result->name);
  fprintf(stream, ": %s</b>", verdict_name(result->verdict));
  if (result->witness->explanation != NULL) {
    fputs("<br/>", stream);
    write_dot_label(stream, result->witness->explanation);
  }
  fputs(">;\n", stream);
}

void dot_write_graph(FILE *stream, const Result *result, size_t number, bool titled) {
  const Witness *witness = result->witness;
  fprintf(stream,
          "digraph model%zu {\n"
          "  graph [id=model%zu, rankdir=LR, ranksep=0.4, pad=0.1, fontname=Helvetica];\n"
          "  node [shape=plain, fontname=Helvetica, fontsize=12];\n"
          "  edge [color=\"" INK "\", arrowsize=0.7];\n",
          number, number);
  if (titled)
    write_title(stream, result);
  if (witness->heap.count == 0)
    fputs("  emp [label=<<i>empty heap</i>>];\n", stream);
  for (size_t i = 0; i < witness->heap.count; i++)
    write_cell(stream, witness->heap.items[i]);
  for (size_t i = 0; i < witness->values.count; i++)
    if (has_node(witness->values.items[i]) && witness->values.items[i]->cell == NULL)
      write_unallocated(stream, witness->values.items[i]);
  write_other_variables(stream, witness);
  for (size_t i = 0; i < witness->heap.count; i++)
    write_arrows(stream, witness->heap.items[i]);
  fputs("}\n", stream);
}

void dot_report_write(Report *report) {
  size_t count = 0;
  for (size_t i = 0; i < report->results.count; i++)
    if (report->results.items[i]->witness != NULL)
      dot_write_graph(report->stream, report->results.items[i], ++count, true);
  if (count == 0)
    fputs("digraph none {\n  label=\"no models\";\n}\n", report->stream);
}
