/* Gathers results in order, and writes them in the chosen format. */
#ifndef FRONTEND_REPORT_REPORT_H
#define FRONTEND_REPORT_REPORT_H

#include "frontend/options.h"
#include "frontend/result.h"
#include "frontend/status.h"

typedef VEC(const Result *) ResultVec;

typedef struct {
  const Options *options;
  FILE *stream;
  bool colour;
  Arena arena;
  double started;
  size_t name_width;    /* of the widest name to come */
  size_t library_count; /* .sl files on the command line */
  size_t pending;       /* claims and scripts not yet run */
  bool interrupted;
  ResultVec results;
  Words broken; /* the scripts that had an error */
  size_t standings[STANDING_COUNT];
} Report;

Report report_make(const Options *options, FILE *stream);
void report_free(Report *report);

/* Whether the format shows this result's model, if it has one. */
bool report_shows_model(const Options *options, const Result *result);

/* Announces a claim, so that lines written before its own line up with it. */
void report_expect(Report *report, const char *name);
/* The text format writes a result at once; the others wait for the finish. */
void report_add(Report *report, const Result *result);
void report_add_broken(Report *report, const char *path);
void report_finish(Report *report);

/* The worst of all, for the colour of the summary. */
Standing report_standing(const Report *report);
Status report_status(const Report *report);

#endif
