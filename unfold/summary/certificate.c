#include "unfold/summary/certificate.h"

#include "solver/arith/arith.h"
#include "solver/formula/substitute.h"

/* What is known after some premises. Each list extends that of the frame before. */
typedef struct Note {
  const struct Note *previous;
  Slot first;
  Slot second;
} Note;

typedef struct Choice {
  const struct Choice *previous;
  Premise premise;
  Formula invariant;
} Choice;

typedef struct {
  Slot *label;           /* equal for equal slots; SLOT_NIL for nil */
  const Note *different; /* pairs of slots */
  const Note *cells;     /* `first` is the address of a cell of its own */
  const Choice *choices;
} Frame;

typedef struct {
  const Context *context;
  const RuleSet *rules;
  Arena arena;
  Table *claims; /* by relation, under their modes */
  const SummaryClaim *claim;
  const Rule *rule;
} Checker;

static void note(Checker *checker, const Note **list, Slot first, Slot second) {
  *list = arena_copy(&checker->arena, &(Note){*list, first, second}, 1, sizeof(Note));
}

static void equate(const Checker *checker, Frame *frame, Slot first, Slot second) {
  Slot kept =
      frame->label[first] < frame->label[second] ? frame->label[first] : frame->label[second];
  Slot lost = frame->label[first] + frame->label[second] - kept;
  for (Slot slot = 0; kept != lost && slot < checker->rule->variables.count; slot++)
    if (frame->label[slot] == lost)
      frame->label[slot] = kept;
}

static bool is_allocated(const Frame *frame, Slot slot) {
  for (const Note *cell = frame->cells; cell != NULL; cell = cell->previous)
    if (frame->label[cell->first] == frame->label[slot])
      return true;
  return false;
}

static bool differ(const Frame *frame, Slot first, Slot second) {
  Slot one = frame->label[first];
  Slot other = frame->label[second];
  for (const Note *pair = frame->different; pair != NULL; pair = pair->previous)
    if ((frame->label[pair->first] == one && frame->label[pair->second] == other) ||
        (frame->label[pair->first] == other && frame->label[pair->second] == one))
      return true;
  return one != other && (one == SLOT_NIL || is_allocated(frame, first)) &&
         (other == SLOT_NIL || is_allocated(frame, second));
}

static bool is_contradictory(Checker *checker, const Frame *frame) {
  for (const Note *pair = frame->different; pair != NULL; pair = pair->previous)
    if (frame->label[pair->first] == frame->label[pair->second])
      return true;
  bool *taken = ARENA_NEW(&checker->arena, bool, checker->rule->variables.count);
  taken[SLOT_NIL] = true;
  for (const Note *cell = frame->cells; cell != NULL; cell = cell->previous) {
    if (taken[frame->label[cell->first]])
      return true;
    taken[frame->label[cell->first]] = true;
  }
  return false;
}

static Slot argument_at(Premise premise, size_t place) {
  return place == SLOT_NIL ? SLOT_NIL : premise.arguments[place - 1];
}

/* The premise's heap is separate from the rest, so its cells are new ones. */
static void assume_case(Checker *checker, Frame *frame, Premise premise, const SummaryCase *given) {
  size_t arity = premise.relation->parameters.count;
  const uint16_t *words = given->shape.words;
  for (size_t i = 0; i < arity; i++) {
    equate(checker, frame, premise.arguments[i], argument_at(premise, words[i] >> SHAPE_SHIFT));
    if (words[i] & SHAPE_NOT_NIL)
      note(checker, &frame->different, premise.arguments[i], SLOT_NIL);
    if (words[i] & SHAPE_ALLOCATED)
      note(checker, &frame->cells, premise.arguments[i], SLOT_NIL);
  }
  for (size_t i = arity; i < given->shape.length; i += 2)
    note(checker, &frame->different, argument_at(premise, words[i]),
         argument_at(premise, words[i + 1]));
  Choice choice = {frame->choices, premise, given->invariant};
  frame->choices = arena_copy(&checker->arena, &choice, 1, sizeof choice);
}

static bool implies_shape(const Frame *frame, size_t arity, Shape shape) {
  for (Slot slot = 1; slot <= arity; slot++) {
    unsigned word = shape.words[slot - 1];
    if (frame->label[slot] != frame->label[word >> SHAPE_SHIFT] ||
        ((word & SHAPE_NOT_NIL) && !differ(frame, slot, SLOT_NIL)) ||
        ((word & SHAPE_ALLOCATED) && !is_allocated(frame, slot)))
      return false;
    for (Slot other = 1; (word & SHAPE_ALLOCATED) && other < slot; other++)
      if ((shape.words[other - 1] & SHAPE_ALLOCATED) && frame->label[other] == frame->label[slot])
        return false;
  }
  for (size_t i = arity; i < shape.length; i += 2)
    if (!differ(frame, shape.words[i], shape.words[i + 1]))
      return false;
  return true;
}

static Term term_at(const Checker *checker, Slot slot, Sort sort) {
  return slot == SLOT_NIL ? term_nil(checker->context->store, sort)
                          : checker->rule->variables.items[slot];
}

/* What the frame says of integer addresses. */
static void add_address_facts(Checker *checker, const Frame *frame, FormulaVec *facts) {
  Store *store = checker->context->store;
  for (Slot slot = 1; slot < checker->rule->variables.count; slot++) {
    Term term = checker->rule->variables.items[slot];
    for (Slot other = 0; term->sort->is_integer && other < slot; other++) {
      Term second = term_at(checker, other, term->sort);
      if (!second->sort->is_integer || !budget_spend(checker->context->budget, 1))
        continue;
      if (frame->label[slot] == frame->label[other])
        VEC_PUSH(&checker->arena, facts, formula_equal(store, term, second));
      else if (differ(frame, slot, other))
        VEC_PUSH(&checker->arena, facts, formula_distinct(store, term, second));
    }
  }
}

static bool implies_invariant(Checker *checker, const Frame *frame, Formula invariant) {
  FormulaVec facts = {0};
  for (size_t i = 0; i < checker->rule->arithmetic.count; i++)
    VEC_PUSH(&checker->arena, &facts, checker->rule->arithmetic.items[i]);
  for (const Choice *choice = frame->choices; choice != NULL; choice = choice->previous) {
    TermList parameters = choice->premise.relation->parameters;
    Term *arguments = ARENA_NEW(&checker->arena, Term, parameters.count);
    for (size_t i = 0; i < parameters.count; i++)
      arguments[i] = term_at(checker, choice->premise.arguments[i], parameters.items[i]->sort);
    VEC_PUSH(&checker->arena, &facts,
             formula_substitute(checker->context->store, choice->invariant, parameters, arguments));
  }
  if (checker->rules->integer_addresses)
    add_address_facts(checker, frame, &facts);
  return arith_entails(checker->context, formula_list(&facts), invariant) == TRUTH_YES;
}

static bool is_covered(Checker *checker, const Frame *frame) {
  const SummaryClaim *claim = checker->claim;
  size_t arity = claim->relation->parameters.count;
  FormulaVec invariants = {0};
  for (size_t i = 0; i < claim->case_count; i++) {
    if (!budget_spend(checker->context->budget, 1))
      return false;
    if (!implies_shape(frame, arity, claim->cases[i].shape))
      continue;
    if (claim->cases[i].invariant == formula_true())
      return true;
    VEC_PUSH(&checker->arena, &invariants, claim->cases[i].invariant);
  }
  return checker->rules->has_arithmetic &&
         implies_invariant(checker, frame,
                           formula_or(checker->context->store, formula_list(&invariants)));
}

static const SummaryClaim *claim_for(Checker *checker, const Frame *frame, Premise premise) {
  size_t arity = premise.relation->parameters.count;
  uint8_t *modes = ARENA_NEW(&checker->arena, uint8_t, arity);
  for (size_t i = 0; i < arity; i++)
    if (frame->label[premise.arguments[i]] == SLOT_NIL)
      modes[i] = MODE_NIL;
    else if (differ(frame, premise.arguments[i], SLOT_NIL))
      modes[i] = MODE_NOT_NIL;
  const SummaryClaim **claim = table_find(&checker->claims[premise.relation->id], modes, arity);
  return claim == NULL ? NULL : *claim;
}

/* Whichever cases the remaining premises fall under, the conclusion falls under one of the claim.
 */
static bool is_closed(Checker *checker, const Frame *frame, size_t position) {
  size_t slots = checker->rule->variables.count;
  if (!budget_spend(checker->context->budget, 1 + slots / 8))
    return false;
  if (is_contradictory(checker, frame))
    return true;
  if (position == checker->rule->premises.count)
    return is_covered(checker, frame);
  Premise premise = checker->rule->premises.items[position];
  const SummaryClaim *callee = claim_for(checker, frame, premise);
  bool closed = callee != NULL;
  for (size_t i = 0; closed && i < callee->case_count; i++) {
    ArenaMark mark = arena_mark(&checker->arena);
    Frame next = *frame;
    next.label = arena_copy(&checker->arena, frame->label, slots, sizeof(Slot));
    assume_case(checker, &next, premise, &callee->cases[i]);
    closed = is_closed(checker, &next, position + 1);
    arena_release(&checker->arena, mark);
  }
  return closed;
}

static bool rule_keeps_claim(Checker *checker) {
  const Rule *rule = checker->rule;
  ArenaMark mark = arena_mark(&checker->arena);
  Frame frame = {.label = ARENA_NEW(&checker->arena, Slot, rule->variables.count)};
  for (Slot slot = 0; slot < rule->variables.count; slot++)
    frame.label[slot] = slot;
  for (Slot slot = 1; slot <= rule->head->parameters.count; slot++)
    if (checker->claim->modes[slot - 1] == MODE_NIL)
      equate(checker, &frame, slot, SLOT_NIL);
    else if (checker->claim->modes[slot - 1] == MODE_NOT_NIL)
      note(checker, &frame.different, slot, SLOT_NIL);
  for (size_t i = 0; i < rule->facts.count; i++) {
    SlotFact fact = rule->facts.items[i];
    if (fact.equal)
      equate(checker, &frame, fact.first, fact.second);
    else
      note(checker, &frame.different, fact.first, fact.second);
  }
  for (size_t i = 0; i < rule->cells.count; i++)
    note(checker, &frame.cells, rule->cells.items[i].slots[0], SLOT_NIL);
  bool closed = is_closed(checker, &frame, 0);
  arena_release(&checker->arena, mark);
  return closed;
}

/* A case speaks of the parameters alone. */
static bool is_well_formed(TermList parameters, const SummaryCase *given) {
  Shape shape = given->shape;
  if (shape.length < parameters.count || (shape.length - parameters.count) % 2 != 0)
    return false;
  for (size_t i = 0; i < shape.length; i++)
    if ((size_t)(shape.words[i] >> (i < parameters.count ? SHAPE_SHIFT : 0)) > parameters.count)
      return false;
  size_t mentioned = 0;
  for (size_t i = 0; i < parameters.count; i++)
    mentioned += formula_has_free(given->invariant, parameters.items[i]);
  return mentioned == given->invariant->free.count;
}

static bool index_claim(Checker *checker, const SummaryClaim *claim) {
  TermList parameters = claim->relation->parameters;
  Table *table = &checker->claims[claim->relation->id];
  for (size_t i = 0; i < claim->case_count; i++)
    if (!is_well_formed(parameters, &claim->cases[i]))
      return false;
  if (table_find(table, claim->modes, parameters.count) != NULL)
    return false;
  *(const SummaryClaim **)table_add(table, &checker->arena, claim->modes, parameters.count,
                                    sizeof claim) = claim;
  return budget_spend(checker->context->budget, 2);
}

bool summaries_check(const Context *context, const RuleSet *rules, const SummaryClaim *claims,
                     size_t count) {
  Checker checker = {.context = context, .rules = rules, .arena = arena_make(context->budget)};
  checker.claims = ARENA_NEW(&checker.arena, Table, rules->relations.count);
  bool sound = count > 0 && claims[0].relation->id == 0 && claims[0].case_count == 0;
  for (size_t i = 0; sound && i < count; i++)
    sound = index_claim(&checker, &claims[i]);
  for (size_t i = 0; sound && i < count; i++) {
    checker.claim = &claims[i];
    for (size_t j = 0; sound && j < claims[i].relation->rules.count; j++) {
      checker.rule = claims[i].relation->rules.items[j];
      sound = rule_keeps_claim(&checker);
    }
  }
  arena_free(&checker.arena);
  return sound;
}
