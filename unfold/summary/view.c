#include "unfold/summary/view.h"

#include "solver/formula/render.h"

enum { MOST_SHOWN_CLAIMS = 32, MOST_SHOWN_CASES = 8 };

static void add_conjunct(Text *text, const char *left, const char *relation, const char *right) {
  text_format(text, "%s%s%s%s", text->bytes.count > 0 ? " & " : "", left, relation, right);
}

static const char *name_at(Namer *namer, TermList parameters, size_t slot) {
  return slot == SLOT_NIL ? "nil" : namer_spell(namer, parameters.items[slot - 1]);
}

static const char *show_case(Namer *namer, TermList parameters, const SummaryCase *shown) {
  Text text = text_make(namer->arena);
  const uint16_t *words = shown->shape.words;
  for (size_t slot = 1; slot <= parameters.count; slot++) {
    const char *name = name_at(namer, parameters, slot);
    size_t equal = words[slot - 1] >> SHAPE_SHIFT;
    if (equal != slot)
      add_conjunct(&text, name, " = ", name_at(namer, parameters, equal));
    else if (words[slot - 1] & SHAPE_ALLOCATED)
      add_conjunct(&text, "allocated(", name, ")");
    else if (words[slot - 1] & SHAPE_NOT_NIL)
      add_conjunct(&text, name, " != ", "nil");
  }
  for (size_t i = parameters.count; i < shown->shape.length; i += 2)
    add_conjunct(&text, name_at(namer, parameters, words[i]),
                 " != ", name_at(namer, parameters, words[i + 1]));
  bool loose = shown->invariant->kind == FORMULA_OR || (shown->invariant->kind == FORMULA_EXISTS);
  if (shown->invariant != formula_true() || text.bytes.count == 0)
    add_conjunct(&text, loose ? "(" : "", render_formula(namer, shown->invariant),
                 loose ? ")" : "");
  return text_string(&text);
}

static ProofView show_claim(Store *store, const SummaryClaim *claim) {
  Namer namer = namer_make(store->arena);
  Predicate predicate = claim->relation->predicate;
  TermList parameters = predicate->parameters;
  Text text = text_make(store->arena);
  text_add(&text, render_formula(&namer, formula_call(store, predicate, parameters.items)));
  for (size_t i = 0; i < parameters.count; i++)
    if (claim->modes[i] != MODE_ANY)
      add_conjunct(&text, namer_spell(&namer, parameters.items[i]),
                   claim->modes[i] == MODE_NIL ? " = " : " != ", "nil");
  size_t shown = 0;
  for (size_t i = 0; i < claim->case_count; i++)
    if (claim->cases[i].invariant != formula_false() && ++shown <= MOST_SHOWN_CASES)
      text_format(&text, "%s%s", shown == 1 ? " |= " : " \\/ ",
                  show_case(&namer, parameters, &claim->cases[i]));
  text_add(&text, shown == 0 ? " |= false" : shown > MOST_SHOWN_CASES ? " \\/ ..." : "");
  return (ProofView){text_string(&text), "closed under the definition", NULL, 0};
}

const ProofView *summaries_view(Store *store, const SummaryClaim *claims, size_t count) {
  Arena *arena = store->arena;
  VEC(ProofView) premises = {0};
  size_t total = 0;
  for (size_t i = 1; i < count; i++)
    if (claims[i].relation->predicate != NULL && ++total <= MOST_SHOWN_CLAIMS)
      VEC_PUSH(arena, &premises, show_claim(store, &claims[i]));
  if (total > MOST_SHOWN_CLAIMS)
    VEC_PUSH(arena, &premises,
             (ProofView){arena_format(arena, "%zu more summaries", total - MOST_SHOWN_CLAIMS),
                         "closed under the definitions", NULL, 0});
  Namer namer = namer_make(arena);
  ProofView view = {
      arena_format(arena, "%s |= false", render_formula(&namer, claims[0].relation->formula)),
      total == 0 ? "the formula contradicts itself" : "no choice of summaries is consistent",
      premises.items, premises.count};
  return arena_copy(arena, &view, 1, sizeof view);
}
