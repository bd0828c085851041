#include "solver/cegqi/cegqi.h"

#include "solver/cegqi/open.h"
#include "solver/cegqi/root.h"
#include "solver/eval/evaluate.h"
#include "solver/normal/normal.h"

enum { WIDEST_WITHOUT_BOUND = 32, MOST_DOUBTS = 16 };

static const char TOO_WIDE[] = "no small model, and no bound on the size of one is known";
static const char UNDECIDED[] = "a candidate model could be neither confirmed nor excluded";

struct Cegqi {
  Arena arena;
  Context context;
  Formula formula;
  Formula miniscoped;
  Shapes shapes;
  RootOptions options;
  Root root;
  bool has_root;
  bool opened;
  unsigned doubts; /* candidates that were set aside undecided, so that nothing is refuted */
  Solution solution;
  bool finished;
};

Cegqi *cegqi_new(const Context *context, Formula formula, Trace trace) {
  Arena arena = arena_make(context->budget);
  Cegqi *cegqi = ARENA_NEW(&arena, Cegqi, 1);
  cegqi->arena = arena;
  cegqi->context = *context;
  cegqi->formula = formula;
  cegqi->shapes = (Shapes){.context = &cegqi->context, .arena = &cegqi->arena};
  cegqi->options = (RootOptions){.width = FIRST_WIDTH, .trace = trace};
  return cegqi;
}

static void drop_root(Cegqi *cegqi) {
  if (cegqi->has_root)
    root_free(&cegqi->root);
  cegqi->has_root = false;
  cegqi->doubts = 0;
}

void cegqi_free(Cegqi *cegqi) {
  drop_root(cegqi);
  Arena arena = cegqi->arena;
  arena_free(&arena);
}

/* False if the budget ends first. */
static bool prepare_root(Cegqi *cegqi) {
  if (cegqi->has_root)
    return true;
  if (cegqi->miniscoped == NULL) {
    Formula formula = miniscope(cegqi->context.store, cegqi->formula);
    if (budget_exhausted(cegqi->context.budget))
      return false;
    cegqi->miniscoped = formula;
  }
  Shape *shape = shape_of(&cegqi->shapes, cegqi->miniscoped);
  if (shape == NULL)
    return false;
  cegqi->has_root = true;
  if (!root_init(&cegqi->root, &cegqi->shapes, shape, cegqi->options))
    drop_root(cegqi);
  return cegqi->has_root;
}

static void finish(Cegqi *cegqi, Solution solution) {
  cegqi->solution = solution;
  cegqi->finished = true;
  drop_root(cegqi);
}

/* Where no width is known to suffice, or only the large one of a universal formula, a refutation
 * must hold with overflows, in which a cell at a Skolem constant could hide. True if the formula
 * has changed. */
static bool open_formula(Cegqi *cegqi) {
  const bool is_universal = cegqi->root.closure.shape->sides[true].universal;
  if (cegqi->opened || (cegqi->root.loop.has_bound && !is_universal))
    return false;
  Formula opened = open_existentials(&cegqi->shapes, cegqi->miniscoped);
  if (budget_exhausted(cegqi->context.budget))
    return false;
  cegqi->opened = true;
  const bool changed = opened != cegqi->miniscoped;
  cegqi->miniscoped = opened;
  return changed;
}

static void widen(Cegqi *cegqi) {
  if (open_formula(cegqi)) {
    drop_root(cegqi);
    return;
  }
  if (cegqi->options.width >= WIDEST_WITHOUT_BOUND && !cegqi->root.loop.has_bound)
    finish(cegqi, (Solution){.reason = TOO_WIDE});
  cegqi->options.width *= 2;
  drop_root(cegqi);
}

/* The evaluator may know what the search does not. If not, look for models that need no answer. */
static void resolve_doubt(Cegqi *cegqi) {
  Model *model = root_model(&cegqi->root, cegqi->formula->free);
  const Literal doubted = cegqi->root.loop.doubted;
  if (evaluate(&cegqi->context, model, cegqi->formula) == TRUTH_YES)
    finish(cegqi, (Solution){.answer = ANSWER_SAT, .model = model});
  else if (budget_exhausted(cegqi->context.budget))
    return;
  else if (doubted == 0 || ++cegqi->doubts > MOST_DOUBTS)
    finish(cegqi, (Solution){.reason = UNDECIDED});
  else
    SAT_CLAUSE(&cegqi->root.problem.sat, -doubted);
}

static void advance(Cegqi *cegqi) {
  switch (loop_run(&cegqi->root.loop)) {
  case OUTCOME_MODEL:
    finish(cegqi, (Solution){.answer = ANSWER_SAT,
                             .model = root_smallest_model(&cegqi->root, cegqi->formula->free)});
    break;
  case OUTCOME_REFUTED:
    finish(cegqi, cegqi->doubts == 0 ? (Solution){.answer = ANSWER_UNSAT}
                                     : (Solution){.reason = UNDECIDED});
    break;
  case OUTCOME_TOO_NARROW:
    widen(cegqi);
    break;
  case OUTCOME_STUCK:
    resolve_doubt(cegqi);
    break;
  case OUTCOME_PAUSED:
    if (!budget_exhausted(cegqi->context.budget))
      finish(cegqi, (Solution){.reason = "the arithmetic could not be decided"});
    break;
  }
}

Solution cegqi_run(Cegqi *cegqi) {
  while (!cegqi->finished && budget_spend(cegqi->context.budget, 1) && prepare_root(cegqi))
    advance(cegqi);
  return cegqi->finished ? cegqi->solution
                         : (Solution){.reason = budget_reason(cegqi->context.budget)};
}
