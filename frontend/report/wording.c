#include "frontend/report/wording.h"

#include "frontend/report/escape.h"

#include <inttypes.h>
#include <stdlib.h>

enum { CELLS_SHOWN = 1000, VARIABLES_SHOWN = 1000, DEEPEST_INDENT = 40 };

#define LEAST_SECONDS_SHOWN 5e-6

Phrase phrase_duration(double seconds) {
  Phrase phrase;
  double amount = seconds < 0.9995 ? seconds * 1000 : seconds;
  int decimals = amount < 0.995 ? 2 : amount < 9.95 || seconds >= 0.9995 ? 1 : 0;
  snprintf(phrase.text, sizeof phrase.text, "%.*f %s", decimals, amount,
           seconds < 0.9995 ? "ms" : "s");
  return phrase;
}

Phrase phrase_depth(const Result *result) {
  Phrase phrase = {""};
  if (result->verdict == VERDICT_VALID || result->verdict == VERDICT_UNSAT)
    return (Phrase){"all depths"};
  if (result->depth >= 0)
    snprintf(phrase.text, sizeof phrase.text, "depth %d", result->depth);
  return phrase;
}

Phrase phrase_depth_record(const DepthRecord *record, ClaimKind kind) {
  static const char *const OF_MODELS[] = {
      [DEPTH_UNKNOWN] = "unknown", [DEPTH_HOLDS] = "none", [DEPTH_FAILS] = "model"};
  Phrase phrase = {""};
  if (record == NULL)
    return phrase;
  if (record->seconds > 0 && record->result == DEPTH_HOLDS)
    return phrase_duration(record->seconds);

  snprintf(phrase.text, sizeof phrase.text, record->seconds > 0 ? "%s %.16s" : "%s",
           claim_is_entailment(kind) ? depth_result_name(record->result)
                                     : OF_MODELS[record->result],
           phrase_duration(record->seconds).text);
  return phrase;
}

const char *colour_of(const Report *report, Standing standing) {
  static const char *const COLOURS[] = {[STANDING_AS_DECLARED] = "\033[32m",
                                        [STANDING_CONTRADICTED] = "\033[1;31m",
                                        [STANDING_UNDECIDED] = "\033[33m"};
  return report->colour ? COLOURS[standing] : "";
}

const char *colour_reset(const Report *report) {
  return report->colour ? "\033[0m" : "";
}

const char *result_remark(const Result *result) {
  static const char *const DECLARED[] = {[CLAIM_LEMMA] = "declared true",
                                         [CLAIM_REFUTE] = "declared false",
                                         [CLAIM_SAT] = "declared satisfiable",
                                         [CLAIM_UNSAT] = "declared unsatisfiable",
                                         [CLAIM_QUERY] = NULL};
  return result->standing == STANDING_CONTRADICTED ? DECLARED[result->kind] : result->reason;
}

static void write_verdict_counts(FILE *stream, const Report *report) {
  static const Verdict ORDER[] = {VERDICT_VALID, VERDICT_BOUNDED, VERDICT_INVALID,
                                  VERDICT_SAT,   VERDICT_UNSAT,   VERDICT_UNKNOWN};
  const char *separator = ": ";
  for (size_t i = 0; i < sizeof ORDER / sizeof *ORDER; i++) {
    size_t count = 0;
    for (size_t j = 0; j < report->results.count; j++)
      count += report->results.items[j]->verdict == ORDER[i];
    if (count > 0) {
      fprintf(stream, "%s%zu %s", separator, count, verdict_name(ORDER[i]));
      separator = ", ";
    }
  }
}

void write_summary(FILE *stream, const Report *report) {
  size_t count = report->results.count;
  bool claims = report->library_count > 0;
  fprintf(stream, "%zu %s", count,
          claims ? (count == 1 ? "claim" : "claims") : (count == 1 ? "query" : "queries"));
  write_verdict_counts(stream, report);
  if (report->standings[STANDING_CONTRADICTED] > 0)
    fprintf(stream, "; %zu contradicted", report->standings[STANDING_CONTRADICTED]);
  if (report->standings[STANDING_UNDECIDED] > 0)
    fprintf(stream, "; %zu undecided", report->standings[STANDING_UNDECIDED]);
  if (report->broken.count > 0)
    fprintf(stream, "; errors in %zu script%s", report->broken.count,
            report->broken.count == 1 ? "" : "s");
  if (report->interrupted)
    fprintf(stream, report->pending > 0 ? "; interrupted, with %zu not run" : "; interrupted",
            report->pending);
  else if (claims && count > 0 && report->standings[STANDING_AS_DECLARED] == count)
    fputs("; all as declared", stream);
  fprintf(stream, " (%s)", phrase_duration(budget_now() - report->started).text);
}

/* The first variable that holds a location lends it its name, and needs no equation. */
static bool names_its_value(WitnessBinding binding) {
  return binding.value->label == binding.name;
}

static void write_distinct_names(FILE *stream, const Witness *witness, size_t count) {
  fputs(count > 1 ? "distinct(" : "", stream);
  for (size_t i = 0; i < witness->store.count && i < VARIABLES_SHOWN; i++)
    if (names_its_value(witness->store.items[i])) {
      write_plain(stream, witness->store.items[i].name);
      fputs(count > 1 ? ", " : " != ", stream);
    }
  fputs(count > 1 ? "nil)" : "nil", stream);
}

static void write_store(FILE *stream, const char *margin, const Witness *witness) {
  const char *separator = "";
  size_t names = 0;
  fprintf(stream, "%sstore:    ", margin);
  for (size_t i = 0; i < witness->store.count && i < VARIABLES_SHOWN; i++) {
    WitnessBinding binding = witness->store.items[i];
    if (names_its_value(binding)) {
      names++;
      continue;
    }
    fputs(separator, stream);
    write_plain(stream, binding.name);
    fputs(" = ", stream);
    write_plain(stream, binding.value->label);
    separator = ", ";
  }
  if (witness->integer_nil != NULL) {
    fprintf(stream, "%snil = %s", separator, witness->integer_nil->text);
    separator = ", ";
  }
  if (names > 0) {
    fputs(separator, stream);
    write_distinct_names(stream, witness, names);
  }
  fputc('\n', stream);
  if (witness->store.count > VARIABLES_SHOWN)
    fprintf(stream, "%s          and %zu more variables, which --format json lists\n", margin,
            witness->store.count - VARIABLES_SHOWN);
}

static void write_heap(FILE *stream, const char *margin, const Witness *witness) {
  if (witness->heap.count == 0)
    fprintf(stream, "%sheap:     emp\n", margin);
  for (size_t i = 0; i < witness->heap.count && i < CELLS_SHOWN; i++) {
    fprintf(stream, "%s%s", margin, i == 0 ? "heap:     " : "        * ");
    write_plain(stream, witness->heap.items[i]->text);
    fputc('\n', stream);
  }
  if (witness->heap.count > CELLS_SHOWN)
    fprintf(stream, "%s          and %zu more cells, which --format json lists\n", margin,
            witness->heap.count - CELLS_SHOWN);
}

static void write_universe(FILE *stream, const char *margin, const WitnessUniverse *universe) {
  fprintf(stream, "%suniverse: ", margin);
  write_plain(stream, universe->sort);
  for (size_t i = 0; i < universe->values.count; i++) {
    fputs(i == 0 ? " = {" : ", ", stream);
    write_plain(stream, universe->values.items[i]->label);
  }
  fputs("}\n", stream);
}

void write_witness(FILE *stream, const char *margin, const Result *result) {
  const Witness *witness = result->witness;
  if (witness->store.count > 0 || witness->integer_nil != NULL)
    write_store(stream, margin, witness);
  write_heap(stream, margin, witness);
  for (size_t i = 0; i < witness->universes.count; i++)
    write_universe(stream, margin, &witness->universes.items[i]);
  if (witness->explanation != NULL) {
    fprintf(stream, "%swhy:      ", margin);
    write_plain(stream, witness->explanation);
    fputc('\n', stream);
  }
}

void write_depth_runs(FILE *stream, const char *margin, const Result *result) {
  const DepthRecord *depths = result->depths;
  fprintf(stream, "%sdepths:   ", margin);
  for (size_t first = 0, last = 0; first < result->depth_count; first = ++last) {
    while (last + 1 < result->depth_count && depths[last + 1].result == depths[first].result)
      last++;
    fprintf(stream, "%s%s at %d", first > 0 ? ", " : "",
            phrase_depth_record(&(DepthRecord){.result = depths[first].result}, result->kind).text,
            depths[first].depth);
    if (last > first)
      fprintf(stream, " to %d", depths[last].depth);
  }
  fputc('\n', stream);
}

void write_proof(FILE *stream, const char *margin, const Result *result) {
  for (size_t i = 0; i < result->proof.count; i++) {
    const ProofLine *line = &result->proof.items[i];
    fputs(margin, stream);
    for (size_t level = 0; level < line->level && level < DEEPEST_INDENT; level++)
      fputs("  ", stream);
    if (line->level > DEEPEST_INDENT)
      fprintf(stream, "(level %zu) ", line->level);
    write_plain(stream, line->statement);
    if (line->rule[0] != '\0') {
      fputs("   [", stream);
      write_plain(stream, line->rule);
      fputc(']', stream);
    }
    fputc('\n', stream);
  }
}

void write_stats(FILE *stream, const char *margin, const Result *result) {
  const Stats *stats = &result->stats;
  double rest = result->seconds;
  fprintf(stream, "%stime:     ", margin);
  for (Phase phase = 0; phase < PHASE_COUNT; phase++)
    if (stats->phase_seconds[phase] >= LEAST_SECONDS_SHOWN) {
      fprintf(stream, "%s %s, ", phase_name(phase),
              phrase_duration(stats->phase_seconds[phase]).text);
      rest -= stats->phase_seconds[phase];
    }
  fprintf(stream, "other %s; %" PRIu64 " steps", phrase_duration(rest > 0 ? rest : 0).text,
          stats->steps);
  if (stats->lemma_seconds >= LEAST_SECONDS_SHOWN)
    fprintf(stream, "; earlier lemmas %s", phrase_duration(stats->lemma_seconds).text);
  fputc('\n', stream);
}

const char *block_string(Arena *arena, BlockWriter *writer, const Result *result) {
  char *bytes = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&bytes, &size);
  if (stream == NULL)
    return "(out of memory)";
  writer(stream, "", result);
  fclose(stream);
  const char *text = bytes == NULL ? "(out of memory)" : arena_string(arena, bytes);
  free(bytes);
  return text;
}
