#include "solver/arith/canonical.h"

typedef struct {
  Arena *arena;
  Budget *budget;
  Formula root;
  Table numbers; /* of the unknowns and formulas met so far */
  Canonical *result;
} Writer;

static void put(Writer *self, uint64_t word) {
  VEC_PUSH(self->arena, &self->result->words, word);
}

/* True the first time that a node is met. */
static bool put_node(Writer *self, const void *node) {
  uint64_t *number = table_find(&self->numbers, &node, sizeof node);
  bool is_new = number == NULL;
  if (is_new) {
    number = table_add(&self->numbers, self->arena, &node, sizeof node, sizeof *number);
    *number = table_count(&self->numbers);
  }
  put(self, *number);
  return is_new;
}

static void put_number(Writer *self, mpz_srcptr number) {
  put(self, 2 * mpz_size(number) + (mpz_sgn(number) < 0));
  for (size_t i = 0; i < mpz_size(number); i++)
    put(self, mpz_limbs_read(number)[i]);
}

static void put_term(Writer *self, Term term) {
  put(self, term->kind);
  if (term->kind != TERM_LINEAR) {
    if (put_node(self, term) && (term->kind == TERM_NIL || formula_has_free(self->root, term)))
      VEC_PUSH(self->arena, &self->result->unknowns, term);
    return;
  }
  put_number(self, term->constant);
  put(self, term->monomial_count);
  for (size_t i = 0; i < term->monomial_count; i++) {
    put_number(self, term->monomials[i].coefficient);
    put_term(self, term->monomials[i].unknown);
  }
}

static void put_formula(Writer *self, Formula formula) {
  if (!budget_spend(self->budget, 3) || !put_node(self, formula))
    return;
  put(self, formula->kind);
  put(self, formula->terms.count);
  put(self, formula->operands.count);
  for (size_t i = 0; i < formula->terms.count; i++)
    put_term(self, formula->terms.items[i]);
  for (size_t i = 0; i < formula->operands.count; i++)
    put_formula(self, formula->operands.items[i]);
}

bool canonical_make(const Context *context, Formula formula, Canonical *result) {
  *result = (Canonical){0};
  Writer self = {context->store->arena, context->budget, formula, {0}, result};
  put_formula(&self, formula);
  return !budget_exhausted(context->budget);
}
