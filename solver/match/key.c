#include "solver/match/key.h"

#include "solver/arith/arith.h"

#include <stdlib.h>

enum { LONGEST_KEY = 1 << 15 };
enum { WORD_END = 100, WORD_VARIABLE, WORD_WITNESS, WORD_VALUE, WORD_LINEAR, FIRST_NUMBER = 128 };

/* Variables, bound ones too, are numbered as they are met: equal keys differ by a bijection. */
typedef struct {
  const Bench *bench;
  const Sequent *sequent;
  Table numbers;
  SequentKey words;
} Encoder;

bool is_arithmetic(Formula formula) {
  return (formula->features & (HAS_HEAP | HAS_INTEGER | HAS_UNINTERPRETED)) == HAS_INTEGER;
}

static void emit(Encoder *encoder, uint32_t word) {
  VEC_PUSH(encoder->bench->scratch, &encoder->words, word);
}

/* 0 for a term that has none yet. */
static uint32_t number_of(const Encoder *encoder, Term term) {
  const uint32_t *number = table_find(&encoder->numbers, &term, sizeof term);
  return number == NULL ? 0 : *number;
}

static void encode_number(Encoder *encoder, mpz_srcptr number) {
  emit(encoder, (uint32_t)(mpz_sgn(number) + 1));
  emit(encoder, (uint32_t)mpz_size(number));
  for (size_t i = 0; i < mpz_size(number); i++) {
    uint64_t limb = mpz_limbs_read(number)[i];
    emit(encoder, (uint32_t)limb);
    emit(encoder, (uint32_t)(limb >> 32));
  }
}

static void encode_term(Encoder *encoder, Term term) {
  if (term->kind == TERM_LINEAR) {
    emit(encoder, WORD_LINEAR);
    encode_number(encoder, term->constant);
    for (size_t i = 0; i < term->monomial_count; i++) {
      encode_term(encoder, term->monomials[i].unknown);
      encode_number(encoder, term->monomials[i].coefficient);
    }
    emit(encoder, WORD_END);
  } else if (term->kind != TERM_VARIABLE) {
    emit(encoder, WORD_VALUE);
    emit(encoder, term->sort->id);
    emit(encoder, term->location);
  } else if (number_of(encoder, term) != 0) {
    emit(encoder, number_of(encoder, term));
  } else {
    uint32_t number = FIRST_NUMBER + (uint32_t)table_count(&encoder->numbers);
    *(uint32_t *)table_add(&encoder->numbers, encoder->bench->scratch, &term, sizeof term,
                           sizeof number) = number;
    emit(encoder, sequent_is_witness(encoder->sequent, term) ? WORD_WITNESS : WORD_VARIABLE);
    emit(encoder, term->sort->id);
  }
}

static uint32_t symbol_of(Formula formula) {
  return formula->cell ? formula->cell->id : formula->predicate ? formula->predicate->id : 0;
}

static void encode_formula(Encoder *encoder, Formula formula) {
  if (encoder->words.count > LONGEST_KEY)
    return;
  const Term *terms = formula->terms.items;
  bool swap =
      formula->kind == FORMULA_EQUAL && number_of(encoder, terms[0]) < number_of(encoder, terms[1]);
  emit(encoder, formula->kind);
  emit(encoder, symbol_of(formula));
  for (size_t i = 0; i < formula->terms.count; i++)
    encode_term(encoder, terms[swap ? 1 - i : i]);
  for (size_t i = 0; i < formula->operands.count; i++)
    encode_formula(encoder, formula->operands.items[i]);
  emit(encoder, WORD_END);
}

typedef struct {
  uint64_t rank;
  size_t place;
  Formula formula;
} Ranked;

static int compare_ranked(const void *left, const void *right) {
  const Ranked *first = left;
  const Ranked *second = right;
  if (first->rank != second->rank)
    return first->rank < second->rank ? -1 : 1;
  return first->place < second->place ? -1 : 1;
}

/* The order of a side means nothing, so take one that depends little on how it came about. */
static void encode_side(Encoder *encoder, const FormulaVec *side) {
  Ranked *ranked = ARENA_NEW(encoder->bench->scratch, Ranked, side->count);
  for (size_t i = 0; i < side->count; i++) {
    Formula formula = side->items[i];
    uint64_t known = 0;
    for (size_t j = 0; j < formula->free.count && j < 4; j++)
      known += hash_mix(1, number_of(encoder, formula->free.items[j]));
    ranked[i] = (Ranked){hash_mix(hash_mix(formula->kind, symbol_of(formula)), known), i, formula};
  }
  if (side->count > 1)
    qsort(ranked, side->count, sizeof *ranked, compare_ranked);
  for (size_t i = 0; i < side->count; i++)
    encode_formula(encoder, ranked[i].formula);
  emit(encoder, WORD_END);
}

/* What arithmetic facts say through forgotten variables is kept, by projecting those away. */
static void trim_facts(Encoder *encoder, Sequent *sequent) {
  const Bench *bench = encoder->bench;
  FormulaVec projected = {0};
  TermVec forgotten = {0};
  size_t kept = 0;
  for (size_t i = 0; i < sequent->facts.count; i++) {
    Formula fact = sequent->facts.items[i];
    size_t known = forgotten.count;
    if (fact->kind == FORMULA_NOT && sequent_separates(sequent, fact->operands.items[0]))
      continue;
    for (size_t j = 0; j < fact->free.count; j++)
      if (number_of(encoder, fact->free.items[j]) == 0)
        VEC_PUSH(bench->scratch, &forgotten, fact->free.items[j]);
    if (forgotten.count == known)
      sequent->facts.items[kept++] = fact;
    else if (is_arithmetic(fact))
      VEC_PUSH(bench->scratch, &projected, fact);
    else
      forgotten.count = known;
  }
  sequent->facts.count = kept;
  if (projected.count == 0)
    return;
  term_set_normalise(&forgotten);
  Formula rest = arith_project(&bench->context, term_list(&forgotten),
                               formula_and(bench->context.store, formula_list(&projected)));
  FormulaList parts = rest == NULL ? (FormulaList){0} : formula_parts(&rest, FORMULA_AND);
  for (size_t i = 0; i < parts.count; i++)
    if (parts.items[i]->kind != FORMULA_TRUE)
      VEC_PUSH(bench->scratch, &sequent->facts, parts.items[i]);
}

static void trim_terms(const Encoder *encoder, TermVec *terms) {
  size_t kept = 0;
  for (size_t i = 0; i < terms->count; i++) {
    Term term = terms->items[i];
    if (term->kind != TERM_VARIABLE || number_of(encoder, term) != 0) {
      size_t place = kept++;
      for (; place > 0 && number_of(encoder, terms->items[place - 1]) > number_of(encoder, term);
           place--)
        terms->items[place] = terms->items[place - 1];
      terms->items[place] = term;
    }
  }
  terms->count = kept;
}

SequentKey sequent_trim_and_key(const Bench *bench, Sequent *sequent) {
  Encoder encoder = {.bench = bench, .sequent = sequent};
  emit(&encoder, sequent->impossible);
  encode_side(&encoder, &sequent->right);
  encode_side(&encoder, &sequent->left);
  encode_side(&encoder, &sequent->goals);
  if (encoder.words.count <= LONGEST_KEY) {
    trim_facts(&encoder, sequent);
    trim_terms(&encoder, &sequent->owned);
    trim_terms(&encoder, &sequent->witnesses);
    encode_side(&encoder, &sequent->facts);
    for (size_t i = 0; i < sequent->owned.count; i++)
      encode_term(&encoder, sequent->owned.items[i]);
  }
  budget_spend(bench->context.budget, 4 + encoder.words.count / 3);
  return encoder.words.count <= LONGEST_KEY ? encoder.words : (SequentKey){0};
}
