#include "unfold/summary/summary.h"

#include "unfold/summary/view.h"
#include "unfold/summary/witness.h"

enum { MOST_NARROWINGS = 24 };

/* The most memory that one problem may take where the user sets no limit. */
static const size_t MOST_MEMORY = (size_t)2 << 30;

struct Summaries {
  Arena arena; /* holds this too */
  Context context;
  Formula formula;
  bool want_view;
  RuleSet rules;
  Fixpoint *fixpoint;
  Invariants invariants; /* its items are NULL until they are needed */
  size_t narrowings;
};

Summaries *summaries_new(const Context *context, Formula formula, bool want_view) {
  Arena arena = arena_make(context->budget);
  Summaries *summaries = ARENA_NEW(&arena, Summaries, 1);
  *summaries = (Summaries){arena, *context, formula, .want_view = want_view};
  return summaries;
}

void summaries_free(Summaries *summaries) {
  Arena arena = summaries->arena;
  if (summaries->fixpoint != NULL)
    fixpoint_free(summaries->fixpoint);
  arena_free(&arena);
}

static Finding unknown(const Summaries *summaries, const char *reason) {
  const Budget *budget = summaries->context.budget;
  return (Finding){.solution.reason = budget_exhausted(budget) ? budget_reason(budget) : reason};
}

/* Giving up leaves the other engines their chance, which running out of memory would not. */
static size_t memory_ceiling(const Budget *budget) {
  bool limited = budget->memory_limit != 0 && budget->memory_limit < MOST_MEMORY;
  return limited ? budget->memory_limit - budget->memory_limit / 8 : MOST_MEMORY;
}

static SummaryClaim claim_of(const Summaries *summaries, Arena *arena, const Call *call) {
  size_t count = 0;
  for (const Summary *summary = call->first; call->id != 0 && summary != NULL;
       summary = summary->next)
    count++;
  SummaryCase *cases = ARENA_NEW(arena, SummaryCase, count);
  const Invariant *invariants = summaries->invariants.items;
  const Summary *summary = call->first;
  for (size_t i = 0; i < count; i++, summary = summary->next)
    cases[i] = (SummaryCase){summary_shape(summary),
                             invariants == NULL ? formula_true() : invariants[summary->id].formula};
  return (SummaryClaim){call->relation, call->modes, cases, count};
}

static Finding refute(Summaries *summaries) {
  const Context *context = &summaries->context;
  Arena arena = arena_make(context->budget);
  size_t count = summaries->fixpoint->calls.count;
  SummaryClaim *claims = ARENA_NEW(&arena, SummaryClaim, count);
  for (size_t i = 0; i < count; i++)
    claims[i] = claim_of(summaries, &arena, summaries->fixpoint->calls.items[i]);
  Finding finding = {.solution.answer = ANSWER_UNSAT};
  if (!summaries_check(context, &summaries->rules, claims, count))
    finding = unknown(summaries, "the summaries were not accepted");
  else if (summaries->want_view)
    finding.proof = summaries_view(context->store, claims, count);
  arena_free(&arena);
  return finding;
}

static Finding found(const Summaries *summaries, Model *model) {
  return model == NULL ? unknown(summaries, "no model of a feasible size was found")
                       : (Finding){.solution = {ANSWER_SAT, model, NULL}};
}

/* A dead end shows an invariant to be too weak. At the query, it shows that there is no model. */
static Finding settle_arithmetic(Summaries *summaries) {
  Invariants *invariants = &summaries->invariants;
  if (invariants->items == NULL)
    *invariants = invariants_make(&summaries->context, summaries->fixpoint);
  bool going = invariants_settle(invariants);
  while (going && summaries->narrowings < MOST_NARROWINGS) {
    Witness witness = witness_build(&summaries->context, summaries->fixpoint, invariants);
    if (witness.dead_end == NULL)
      return found(summaries, witness.model);
    if (witness.dead_end->call->id == 0)
      return refute(summaries);
    going = invariants_narrow(invariants, witness.dead_end);
    summaries->narrowings += going;
  }
  return unknown(summaries, "the arithmetic invariants are too weak");
}

Finding summaries_run(Summaries *summaries) {
  const Context *context = &summaries->context;
  if (summaries->fixpoint == NULL) {
    if (!rules_read(context, &summaries->arena, summaries->formula, &summaries->rules))
      return unknown(summaries, "not a positive formula");
    summaries->fixpoint = fixpoint_new(context->budget, &summaries->arena, &summaries->rules,
                                       memory_ceiling(context->budget));
  }
  if (fixpoint_run(summaries->fixpoint) != FIXPOINT_REACHED)
    return unknown(summaries, "too many summaries");
  if (summaries->fixpoint->calls.items[0]->first == NULL)
    return refute(summaries);
  if (summaries->rules.has_arithmetic)
    return settle_arithmetic(summaries);
  return found(summaries, witness_build(context, summaries->fixpoint, NULL).model);
}

Finding summary_decide(const Context *context, Formula formula, bool want_view) {
  Summaries *summaries = summaries_new(context, formula, want_view);
  Finding finding = summaries_run(summaries);
  summaries_free(summaries);
  return finding;
}
