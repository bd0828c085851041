/* Models as SVG, laid out by Graphviz's `dot` where that is installed. */
#ifndef FRONTEND_REPORT_PICTURES_H
#define FRONTEND_REPORT_PICTURES_H

#include "frontend/report/report.h"

/* An <svg> element for each result of the report, in its arena. It is NULL where there is no model,
 * where the model is too large to take in as a picture, and everywhere if `dot` fails. */
const char **pictures_draw(Report *report);

#endif
