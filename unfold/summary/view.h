/* Checked summaries as a proof that a person can read. */
#ifndef UNFOLD_SUMMARY_VIEW_H
#define UNFOLD_SUMMARY_VIEW_H

#include "unfold/proof.h"
#include "unfold/summary/certificate.h"

/* The first claim is the query's. The view lives in the store's arena. */
const ProofView *summaries_view(Store *store, const SummaryClaim *claims, size_t count);

#endif
