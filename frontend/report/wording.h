/* The phrases and blocks of text that several formats share. All are free of control characters
 * but the line breaks between a block's lines. */
#ifndef FRONTEND_REPORT_WORDING_H
#define FRONTEND_REPORT_WORDING_H

#include "frontend/report/report.h"

typedef struct {
  char text[32];
} Phrase;

/* "0.24 ms", "31 ms", "2.5 s" */
Phrase phrase_duration(double seconds);
/* "depth 3", "all depths", or "" if nothing is known. */
Phrase phrase_depth(const Result *result);

/* A cell of the claim × depth table: the time alone where the claim holds. "" for NULL. */
Phrase phrase_depth_record(const DepthRecord *record, ClaimKind kind);

/* What a terminal needs to show text in the colour of a standing; "" without colour. */
const char *colour_of(const Report *report, Standing standing);
const char *colour_reset(const Report *report);

/* Why a result is not as declared: "declared a lemma", "out of time". NULL if it is. */
const char *result_remark(const Result *result);

/* One line, without its end: "28 claims: 19 valid, 9 invalid; all as declared (12 ms)". */
void write_summary(FILE *stream, const Report *report);

/* Blocks, each line of which starts with the margin. */
typedef void BlockWriter(FILE *stream, const char *margin, const Result *result);
BlockWriter write_witness, write_depth_runs, write_proof, write_stats;

/* A block as a string in the arena, for the formats that must escape it. */
const char *block_string(Arena *arena, BlockWriter *writer, const Result *result);

#endif
