/* Summaries as a proof of unsatisfiability, and their checker. The checker shares no code with the
 * search. */
#ifndef UNFOLD_SUMMARY_CERTIFICATE_H
#define UNFOLD_SUMMARY_CERTIFICATE_H

#include "unfold/summary/rules.h"

/* What a caller knows of one argument. */
typedef enum { MODE_ANY, MODE_NIL, MODE_NOT_NIL } Mode;

/* A shape has one word for each parameter: the slot that it equals, above two flags. Pairs of
 * slots that differ follow. Parameters that carry SHAPE_ALLOCATED lie at different cells of the
 * heap. */
enum { SHAPE_NOT_NIL = 1, SHAPE_ALLOCATED = 2, SHAPE_SHIFT = 2 };
typedef struct {
  const uint16_t *words;
  size_t length;
} Shape;

typedef struct {
  Shape shape;
  Formula invariant; /* over the integer parameters */
} SummaryCase;

/* Every model of the relation whose arguments fit the modes falls under one of the cases. */
typedef struct {
  const Relation *relation;
  const uint8_t *modes;
  const SummaryCase *cases;
  size_t case_count;
} SummaryClaim;

/* True if the claims are closed under the rules, and so hold by induction on derivations, and the
 * first of them gives the query no case. False also if the budget ends. */
bool summaries_check(const Context *context, const RuleSet *rules, const SummaryClaim *claims,
                     size_t count);

#endif
