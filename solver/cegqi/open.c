#include "solver/cegqi/open.h"

#include "solver/formula/substitute.h"

enum { MOST_VISITS = 2048, STEPS_PER_VISIT = 8 };

typedef struct {
  Shapes *shapes;
  Store *store;
  TermVec opened;
  uint32_t visits;
} Opener;

/* An `exists` commutes with `&`, `\/` and each existential choice, as no sort is empty, and with
 * a wand that has at most one extension. Nothing is remembered, since two occurrences of one
 * subformula may need different witnesses. */
static Formula open_within(Opener *opener, Formula formula, bool truth) {
  const Shape *shape = shape_of(opener->shapes, formula);
  if (shape == NULL || shape->sides[truth].witnesses == 0 || ++opener->visits > MOST_VISITS ||
      !budget_spend(opener->shapes->context->budget, STEPS_PER_VISIT))
    return formula;
  const FormulaKind kind = formula->kind;
  const bool is_choice = kind == FORMULA_EXISTS || kind == FORMULA_STAR || kind == FORMULA_WAND;
  const bool is_forced = kind == FORMULA_WAND && shape_is_fixed(shape->operands[0]);
  if (is_choice && !is_forced && truth == (kind == FORMULA_WAND))
    return formula;
  if (kind == FORMULA_CALL)
    return open_within(opener, formula_unfold(opener->store, formula), truth);
  Arena *arena = opener->shapes->arena;
  if (kind == FORMULA_EXISTS)
    return open_within(opener, formula_open(opener->store, formula, arena, &opener->opened), truth);
  Formula *operands = ARENA_NEW(arena, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++) {
    const bool flips = formula_flips(formula, i);
    operands[i] = open_within(opener, formula->operands.items[i], truth != flips);
  }
  return formula_rebuild(opener->store, formula, formula->terms.items, operands);
}

Formula open_existentials(Shapes *shapes, Formula formula) {
  Opener opener = {.shapes = shapes, .store = shapes->context->store};
  Formula result = open_within(&opener, formula, true);
  return opener.opened.count == 0 ? formula : result;
}
