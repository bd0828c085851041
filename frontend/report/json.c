/* The format that programs read; docs/command-line.md describes it. One line a result. */
#include "frontend/report/escape.h"
#include "frontend/report/formats.h"

#include <inttypes.h>

static const char *comma(size_t index) {
  return index > 0 ? ", " : "";
}

static void write_member(FILE *stream, const char *key, const char *text) {
  fprintf(stream, ", \"%s\": ", key);
  write_json_string(stream, text);
}

static void write_value(FILE *stream, const WitnessValue *value) {
  fprintf(stream, value->is_literal ? "%s" : "\"%s\"", value->text);
}

static void write_values(FILE *stream, const WitnessValue *const *values, size_t count) {
  fputc('[', stream);
  for (size_t i = 0; i < count; i++) {
    fputs(comma(i), stream);
    write_value(stream, values[i]);
  }
  fputc(']', stream);
}

static void write_cell(FILE *stream, const WitnessCell *cell) {
  fputs("{\"address\": ", stream);
  write_value(stream, cell->address);
  write_member(stream, "struct", cell->kind);
  fputs(", \"fields\": ", stream);
  write_values(stream, cell->fields, cell->width);
  fputc('}', stream);
}

static void write_universes(FILE *stream, const Witness *witness) {
  fputs(", \"universe\": {", stream);
  for (size_t i = 0; i < witness->universes.count; i++) {
    const WitnessUniverse *universe = &witness->universes.items[i];
    fputs(comma(i), stream);
    write_json_string(stream, universe->sort);
    fputs(": ", stream);
    write_values(stream, universe->values.items, universe->values.count);
  }
  fputc('}', stream);
}

/* A constant that the claim does not mention, even through its predicates, may have any value. */
static void write_store(FILE *stream, const Witness *witness, TermList constants) {
  Arena arena = arena_make(NULL);
  Table bound = {0};
  size_t count = 0;
  for (size_t i = 0; i < witness->store.count; i++) {
    WitnessBinding binding = witness->store.items[i];
    fputs(comma(count++), stream);
    write_json_string(stream, binding.name);
    fputs(": ", stream);
    write_value(stream, binding.value);
    if (constants.count > 0)
      table_add(&bound, &arena, binding.name, strlen(binding.name), 1);
  }
  for (size_t i = 0; i < constants.count; i++) {
    Term constant = constants.items[i];
    if (table_find(&bound, constant->name, strlen(constant->name)) != NULL)
      continue;
    fputs(comma(count++), stream);
    write_json_string(stream, constant->name);
    fputs(constant->sort->is_integer ? ": 0" : ": \"nil\"", stream);
  }
  arena_free(&arena);
}

static void write_model(FILE *stream, const Witness *witness, TermList constants) {
  fputs(", \"model\": {\"store\": {", stream);
  write_store(stream, witness, constants);
  fputs("}, \"heap\": [", stream);
  for (size_t i = 0; i < witness->heap.count; i++) {
    fputs(comma(i), stream);
    write_cell(stream, witness->heap.items[i]);
  }
  fputc(']', stream);
  if (witness->integer_nil != NULL)
    fprintf(stream, ", \"nil\": %s", witness->integer_nil->text);
  if (witness->universes.count > 0)
    write_universes(stream, witness);
  fputc('}', stream);
  if (witness->explanation != NULL)
    write_member(stream, "explanation", witness->explanation);
}

static void write_depths(FILE *stream, const Result *result) {
  fputs(", \"depths\": [", stream);
  for (size_t i = 0; i < result->depth_count; i++) {
    DepthRecord record = result->depths[i];
    fprintf(stream, "%s{\"depth\": %d, \"result\": \"%s\", \"seconds\": %.6f}", comma(i),
            record.depth, depth_result_name(record.result), record.seconds);
  }
  fputc(']', stream);
}

/* A flat list, because JSON readers limit nesting and proofs can be deep. */
static void write_proof_lines(FILE *stream, const Result *result) {
  fputs(", \"proof\": [", stream);
  for (size_t i = 0; i < result->proof.count; i++) {
    const ProofLine *line = &result->proof.items[i];
    fprintf(stream, "%s{\"level\": %zu", comma(i), line->level);
    write_member(stream, "statement", line->statement);
    write_member(stream, "rule", line->rule);
    fputc('}', stream);
  }
  fputc(']', stream);
}

static void write_stats_object(FILE *stream, const Stats *stats) {
  fprintf(stream, ", \"stats\": {\"steps\": %" PRIu64 ", \"lemma_seconds\": %.6f, \"seconds\": {",
          stats->steps, stats->lemma_seconds);
  for (Phase phase = 0; phase < PHASE_COUNT; phase++)
    fprintf(stream, "%s\"%s\": %.6f", comma(phase), phase_name(phase), stats->phase_seconds[phase]);
  fputs("}}", stream);
}

void json_write_identity(FILE *stream, const Result *result) {
  fputs("\"name\": ", stream);
  write_json_string(stream, result->name);
  write_member(stream, "file", result->file);
  fprintf(stream, ", \"line\": %u", result->line);
  write_member(stream, "kind", claim_kind_name(result->kind));
  if (result->statement[0] != '\0')
    write_member(stream, "statement", result->statement);
}

static void write_result(FILE *stream, const Result *result, bool with_stats) {
  fputc('{', stream);
  json_write_identity(stream, result);
  write_member(stream, "verdict", verdict_name(result->verdict));
  fprintf(stream, ", \"ok\": %s, \"depth\": %d, \"seconds\": %.6f",
          result->standing == STANDING_AS_DECLARED ? "true" : "false", result->depth,
          result->seconds);
  if (result->reason != NULL)
    write_member(stream, "reason", result->reason);
  if (result->vacuous)
    fputs(", \"vacuous\": true", stream);
  write_depths(stream, result);
  if (result->witness != NULL)
    write_model(stream, result->witness, result->constants);
  if (result->proof.count > 0)
    write_proof_lines(stream, result);
  if (with_stats)
    write_stats_object(stream, &result->stats);
  fputc('}', stream);
}

void json_report_write(Report *report) {
  FILE *stream = report->stream;
  fprintf(stream, "{\"version\": %d, ", JSON_VERSION);
  if (report->interrupted)
    fputs("\"interrupted\": true, ", stream);
  for (size_t i = 0; i < report->broken.count; i++) {
    fputs(i == 0 ? "\"errors\": [" : ", ", stream);
    write_json_string(stream, report->broken.items[i]);
    fputs(i + 1 == report->broken.count ? "], " : "", stream);
  }
  fputs("\"results\": [", stream);
  for (size_t i = 0; i < report->results.count; i++) {
    fputs(i > 0 ? ",\n  " : "\n  ", stream);
    write_result(stream, report->results.items[i], report->options->stats);
  }
  fputs("\n]}\n", stream);
}
