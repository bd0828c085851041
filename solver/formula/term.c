#include "solver/formula/term.h"

#include <assert.h>
#include <stdlib.h>

/* Keys of terms start with a negative word, and those of formulas do not. */
typedef VEC(int64_t) Key;

static Term variable_named(Store *store, Sort sort, const char *name) {
  TermNode *term = ARENA_NEW(store->arena, TermNode, 1);
  *term = (TermNode){.kind = TERM_VARIABLE, .id = store->next_id++, .sort = sort, .name = name};
  return term;
}

Term term_variable(Store *store, Sort sort, const char *name) {
  return variable_named(store, sort, arena_string(store->arena, name));
}

Term term_fresh_like(Store *store, Term variable) {
  assert(variable->kind == TERM_VARIABLE);
  return variable_named(store, variable->sort, variable->name);
}

Term term_nil(Store *store, Sort sort) {
  return term_location(store, sort, 0);
}

Term term_location(Store *store, Sort sort, uint32_t index) {
  assert(index == 0 || !sort->is_integer);
  const int64_t key[] = {-1, sort->id, index};
  Term known = store_find(store, key, sizeof key);
  if (known != NULL)
    return known;
  TermNode *term = table_add(&store->nodes, store->arena, key, sizeof key, sizeof *term);
  *term = (TermNode){.kind = index == 0 ? TERM_NIL : TERM_LOCATION,
                     .id = store->next_id++,
                     .sort = sort,
                     .location = index};
  return term;
}

/* A read-only copy whose limbs are in the arena, so that nothing needs clearing. */
static mpz_srcptr keep_number(Arena *arena, mpz_srcptr number) {
  size_t size = mpz_size(number);
  mp_limb_t *limbs = ARENA_NEW(arena, mp_limb_t, size + 1);
  memcpy(limbs, mpz_limbs_read(number), size * sizeof *limbs);
  return mpz_roinit_n(arena_allocate(arena, 1, sizeof(mpz_t)), limbs,
                      mpz_sgn(number) * (mp_size_t)size);
}

static void key_add_number(Arena *arena, Key *key, mpz_srcptr number) {
  VEC_PUSH(arena, key, mpz_sgn(number) * (int64_t)mpz_size(number));
  for (size_t i = 0; i < mpz_size(number); i++)
    VEC_PUSH(arena, key, (int64_t)mpz_limbs_read(number)[i]);
}

static Term intern_linear(Store *store, mpz_srcptr constant, const Monomial *monomials,
                          size_t count) {
  if (count == 1 && mpz_sgn(constant) == 0 && mpz_cmp_si(monomials[0].coefficient, 1) == 0)
    return monomials[0].unknown;
  Key key = {0};
  VEC_PUSH(&store->scratch, &key, -2);
  key_add_number(&store->scratch, &key, constant);
  for (size_t i = 0; i < count; i++) {
    VEC_PUSH(&store->scratch, &key, monomials[i].unknown->id);
    key_add_number(&store->scratch, &key, monomials[i].coefficient);
  }
  size_t key_size = key.count * sizeof *key.items;
  Term known = store_find(store, key.items, key_size);
  if (known != NULL)
    return known;
  Monomial *kept = ARENA_NEW(store->arena, Monomial, count);
  for (size_t i = 0; i < count; i++)
    kept[i] = (Monomial){monomials[i].unknown, keep_number(store->arena, monomials[i].coefficient)};
  TermNode *term = table_add(&store->nodes, store->arena, key.items, key_size, sizeof *term);
  *term = (TermNode){.kind = TERM_LINEAR,
                     .id = store->next_id++,
                     .sort = store->integers,
                     .constant = keep_number(store->arena, constant),
                     .monomial_count = count,
                     .monomials = kept};
  return term;
}

static int compare_ids(uint32_t left, uint32_t right) {
  return (left > right) - (left < right);
}

static int compare_monomials(const void *left, const void *right) {
  return compare_ids(((const Monomial *)left)->unknown->id, ((const Monomial *)right)->unknown->id);
}

/* Adds up the coefficients of each unknown in place, and returns how many monomials remain. */
static size_t merge_monomials(Arena *arena, Monomial *monomials, size_t count, mpz_ptr sum) {
  if (count > 1)
    qsort(monomials, count, sizeof *monomials, compare_monomials);
  size_t kept = 0;
  for (size_t i = 0; i < count;) {
    Term unknown = monomials[i].unknown;
    for (mpz_set_ui(sum, 0); i < count && monomials[i].unknown == unknown; i++)
      mpz_add(sum, sum, monomials[i].coefficient);
    if (mpz_sgn(sum) != 0)
      monomials[kept++] = (Monomial){unknown, keep_number(arena, sum)};
  }
  return kept;
}

Term term_linear(Store *store, mpz_srcptr constant, const Monomial *monomials, size_t count) {
  Arena *scratch = &store->scratch;
  ArenaMark mark = arena_mark(scratch);
  VEC(Monomial) flat = {0};
  mpz_t total;
  mpz_t work;
  mpz_init_set(total, constant);
  mpz_init(work);
  for (size_t i = 0; i < count; i++) {
    Term part = monomials[i].unknown;
    assert(part->sort->is_integer);
    if (part->kind != TERM_LINEAR) {
      VEC_PUSH(scratch, &flat, monomials[i]);
      continue;
    }
    mpz_addmul(total, monomials[i].coefficient, part->constant);
    for (size_t j = 0; j < part->monomial_count; j++) {
      mpz_mul(work, monomials[i].coefficient, part->monomials[j].coefficient);
      VEC_PUSH(scratch, &flat, (Monomial){part->monomials[j].unknown, keep_number(scratch, work)});
    }
  }
  size_t kept = merge_monomials(scratch, flat.items, flat.count, work);
  Term term = intern_linear(store, total, flat.items, kept);
  mpz_clears(total, work, NULL);
  arena_release(scratch, mark);
  return term;
}

Term term_number(Store *store, mpz_srcptr number) {
  ArenaMark mark = arena_mark(&store->scratch);
  Term term = intern_linear(store, number, NULL, 0);
  arena_release(&store->scratch, mark);
  return term;
}

Term term_small(Store *store, long number) {
  const mp_limb_t limb = number < 0 ? -(mp_limb_t)number : (mp_limb_t)number;
  mpz_t view;
  return term_number(store, mpz_roinit_n(view, &limb, number < 0 ? -1 : 1));
}

static const mp_limb_t ONE_LIMB = 1;

static Term signed_sum(Store *store, Term left, mp_size_t sign, Term right) {
  mpz_t zero;
  mpz_t one;
  mpz_t factor;
  const Monomial parts[] = {{left, mpz_roinit_n(one, &ONE_LIMB, 1)},
                            {right, mpz_roinit_n(factor, &ONE_LIMB, sign)}};
  return term_linear(store, mpz_roinit_n(zero, &ONE_LIMB, 0), parts, 2);
}

Term term_add(Store *store, Term left, Term right) {
  return signed_sum(store, left, 1, right);
}

Term term_subtract(Store *store, Term left, Term right) {
  return signed_sum(store, left, -1, right);
}

Term term_scale(Store *store, mpz_srcptr factor, Term term) {
  mpz_t zero;
  return term_linear(store, mpz_roinit_n(zero, &ONE_LIMB, 0), &(Monomial){term, factor}, 1);
}

mpz_srcptr term_coefficient(Term term, Term unknown) {
  for (size_t i = 0; i < term->monomial_count; i++)
    if (term->monomials[i].unknown == unknown)
      return term->monomials[i].coefficient;
  return NULL;
}

bool term_mentions(Term term, Term variable) {
  return term == variable || term_coefficient(term, variable) != NULL;
}

void term_collect_variables(Arena *arena, Term term, TermVec *variables) {
  if (term->kind == TERM_VARIABLE)
    VEC_PUSH(arena, variables, term);
  for (size_t i = 0; i < term->monomial_count; i++)
    term_collect_variables(arena, term->monomials[i].unknown, variables);
}

Term term_solve(Store *store, Term equation, Term variable) {
  if (equation == variable)
    return term_small(store, 0);
  mpz_srcptr coefficient = term_coefficient(equation, variable);
  if (coefficient == NULL || mpz_cmpabs_ui(coefficient, 1) != 0)
    return NULL;
  return signed_sum(store, variable, -mpz_sgn(coefficient), equation);
}

static int compare_terms(const void *left, const void *right) {
  return compare_ids((*(const Term *)left)->id, (*(const Term *)right)->id);
}

void term_set_normalise(TermVec *terms) {
  enum { FEW = 24 };
  Term *items = terms->items;
  if (terms->count > FEW)
    qsort(items, terms->count, sizeof *items, compare_terms);
  size_t kept = 0;
  for (size_t i = 0; i < terms->count; i++) {
    Term term = items[i];
    size_t place = kept;
    while (place > 0 && items[place - 1]->id > term->id)
      place--;
    if (place > 0 && items[place - 1] == term)
      continue;
    for (size_t j = kept++; j > place; j--)
      items[j] = items[j - 1];
    items[place] = term;
  }
  terms->count = kept;
}

bool term_set_contains(TermList set, Term term) {
  size_t low = 0;
  size_t high = set.count;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (set.items[middle]->id < term->id)
      low = middle + 1;
    else
      high = middle;
  }
  return low < set.count && set.items[low] == term;
}
