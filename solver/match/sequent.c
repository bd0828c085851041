#include "solver/match/sequent.h"

#include "solver/formula/substitute.h"

static FormulaVec copy_formulas(Arena *arena, const FormulaVec *vec) {
  return (FormulaVec){arena_copy(arena, vec->items, vec->count, sizeof(Formula)), vec->count,
                      vec->count};
}

static TermVec copy_terms(Arena *arena, const TermVec *vec) {
  return (TermVec){arena_copy(arena, vec->items, vec->count, sizeof(Term)), vec->count, vec->count};
}

Sequent sequent_copy(const Bench *bench, const Sequent *sequent) {
  Arena *arena = bench->scratch;
  Sequent copy = *sequent;
  copy.left = copy_formulas(arena, &sequent->left);
  copy.facts = copy_formulas(arena, &sequent->facts);
  copy.owned = copy_terms(arena, &sequent->owned);
  copy.right = copy_formulas(arena, &sequent->right);
  copy.goals = copy_formulas(arena, &sequent->goals);
  copy.witnesses = copy_terms(arena, &sequent->witnesses);
  copy.pending = copy_formulas(arena, &sequent->pending);
  return copy;
}

/* Pays for a pass over so many formulas. */
static bool may_scan(const Bench *bench, size_t count) {
  return budget_spend(bench->context.budget, count / 32);
}

static bool has_formula(const FormulaVec *vec, Formula formula) {
  for (size_t i = 0; i < vec->count; i++)
    if (vec->items[i] == formula)
      return true;
  return false;
}

static bool has_term(const TermVec *vec, Term term) {
  for (size_t i = 0; i < vec->count; i++)
    if (vec->items[i] == term)
      return true;
  return false;
}

static void add_once(const Bench *bench, FormulaVec *vec, Formula formula) {
  if (!has_formula(vec, formula))
    VEC_PUSH(bench->scratch, vec, formula);
}

bool sequent_is_witness(const Sequent *sequent, Term term) {
  return has_term(&sequent->witnesses, term);
}

Term sequent_witness_in(const Sequent *sequent, Formula formula) {
  for (size_t i = 0; i < sequent->witnesses.count; i++)
    if (formula_has_free(formula, sequent->witnesses.items[i]))
      return sequent->witnesses.items[i];
  return NULL;
}

static size_t place_of_cell(const Sequent *sequent, Term address) {
  size_t place = 0;
  while (place < sequent->left.count && (sequent->left.items[place]->kind != FORMULA_POINTS_TO ||
                                         sequent->left.items[place]->terms.items[0] != address))
    place++;
  return place;
}

Formula sequent_cell_at(const Sequent *sequent, Term address) {
  size_t place = place_of_cell(sequent, address);
  return place < sequent->left.count ? sequent->left.items[place] : NULL;
}

bool sequent_excludes(const Sequent *sequent, Term address) {
  return address->kind == TERM_NIL || has_term(&sequent->owned, address);
}

/* Allocated addresses differ from each other and from nil. */
static bool is_taken(const Sequent *sequent, Term address) {
  return sequent_excludes(sequent, address) || sequent_cell_at(sequent, address) != NULL;
}

bool sequent_separates(const Sequent *sequent, Formula formula) {
  return formula->kind == FORMULA_EQUAL && is_taken(sequent, formula->terms.items[0]) &&
         is_taken(sequent, formula->terms.items[1]);
}

static Truth opposite(Truth truth) {
  return truth == TRUTH_UNKNOWN ? truth : truth == TRUTH_YES ? TRUTH_NO : TRUTH_YES;
}

static Truth glance_at_operands(const Bench *bench, const Sequent *sequent, Formula formula) {
  Truth decisive = formula->kind == FORMULA_OR ? TRUTH_YES : TRUTH_NO;
  Truth truth = opposite(decisive);
  for (size_t i = 0; i < formula->operands.count; i++) {
    Truth part = sequent_glance(bench, sequent, formula->operands.items[i]);
    if (part == decisive)
      return decisive;
    truth = part == TRUTH_UNKNOWN ? TRUTH_UNKNOWN : truth;
  }
  return truth;
}

Truth sequent_glance(const Bench *bench, const Sequent *sequent, Formula formula) {
  if (formula->kind == FORMULA_TRUE || formula->kind == FORMULA_FALSE)
    return formula->kind == FORMULA_TRUE ? TRUTH_YES : TRUTH_NO;
  if (formula->kind == FORMULA_NOT)
    return opposite(sequent_glance(bench, sequent, formula->operands.items[0]));
  if (!may_scan(bench, sequent->facts.count + sequent->left.count + sequent->owned.count))
    return TRUTH_UNKNOWN;
  for (size_t i = 0; i < sequent->facts.count; i++) {
    Formula fact = sequent->facts.items[i];
    if (fact == formula || (fact->kind == FORMULA_NOT && fact->operands.items[0] == formula))
      return fact == formula ? TRUTH_YES : TRUTH_NO;
  }
  if (sequent_separates(sequent, formula))
    return TRUTH_NO;
  if ((formula->kind == FORMULA_AND || formula->kind == FORMULA_OR) &&
      budget_spend(bench->context.budget, 1))
    return glance_at_operands(bench, sequent, formula);
  return TRUTH_UNKNOWN;
}

static Formula unfold(const Bench *bench, Formula call) {
  Formula body = profile_of(bench->profiles, call->predicate)->body;
  body = body != NULL ? body : call->predicate->body;
  budget_spend(bench->context.budget, 8 + 4 * (uint64_t)body->height + call->terms.count);
  return formula_substitute(bench->context.store, body, call->predicate->parameters,
                            call->terms.items);
}

static unsigned weight(Formula formula) {
  return ((formula->features & HAS_CALL) != 0 ? 1U << 16 : 0) + formula->height;
}

FormulaList cases_of(const Bench *bench, Formula formula) {
  enum { MOST_SORTED = 256 };
  if (formula->kind == FORMULA_CALL)
    formula = unfold(bench, formula);
  FormulaList given = formula_parts(&formula, FORMULA_OR);
  Formula *cases = ARENA_NEW(bench->scratch, Formula, given.count);
  for (size_t i = 0; i < given.count; i++) {
    size_t place = i;
    for (; place > 0 && i < MOST_SORTED && weight(cases[place - 1]) > weight(given.items[i]);
         place--)
      cases[place] = cases[place - 1];
    cases[place] = given.items[i];
  }
  return (FormulaList){cases, given.count};
}

static bool is_eager(const Bench *bench, Formula formula) {
  return formula->kind == FORMULA_CALL && profile_of(bench->profiles, formula->predicate)->eager &&
         budget_spend(bench->context.budget, 1);
}

/* De Morgan's laws, on the outermost negation; any other formula comes back as it is. */
static Formula push_negation(const Bench *bench, Formula formula) {
  Store *store = bench->context.store;
  if (formula->kind != FORMULA_NOT)
    return formula;
  Formula operand = formula->operands.items[0];
  if ((operand->kind != FORMULA_AND && operand->kind != FORMULA_OR) ||
      !budget_spend(bench->context.budget, 4 * operand->operands.count))
    return formula;
  return formula_de_morgan(store, operand);
}

/* The left side's existentials are universals of the sequent. */
static Formula open_on_left(const Bench *bench, Formula exists) {
  TermVec opened = {0};
  budget_spend(bench->context.budget, 8 + exists->terms.count);
  return formula_open(bench->context.store, exists, bench->scratch, &opened);
}

void sequent_assume(const Bench *bench, Sequent *sequent, Formula fact) {
  fact = push_negation(bench, fact);
  Truth truth = sequent_glance(bench, sequent, fact);
  sequent->absurd |= truth == TRUTH_NO;
  if (truth != TRUTH_UNKNOWN || !budget_spend(bench->context.budget, 1))
    return;
  if (fact->kind == FORMULA_EXISTS && (fact->features & HAS_INTEGER) == 0)
    sequent_assume(bench, sequent, open_on_left(bench, fact));
  else if (fact->kind == FORMULA_AND)
    for (size_t i = 0; i < fact->operands.count; i++)
      sequent_assume(bench, sequent, fact->operands.items[i]);
  else
    VEC_PUSH(bench->scratch, fact->kind == FORMULA_EQUAL ? &sequent->pending : &sequent->facts,
             fact);
}

static bool says_little(Formula formula) {
  return formula->kind == FORMULA_NOT || formula->kind == FORMULA_WAND ||
         formula_parts(&formula, FORMULA_STAR).items[0]->kind == FORMULA_TRUE;
}

/* Of several spatial conjuncts one is kept, which only weakens the left side. */
static void add_left_conjunction(const Bench *bench, Sequent *sequent, Formula conjunction) {
  Formula kept = NULL;
  for (size_t i = 0; i < conjunction->operands.count; i++) {
    Formula conjunct = conjunction->operands.items[i];
    if (formula_is_pure(conjunct))
      sequent_assume(bench, sequent, conjunct);
    else if (kept == NULL || (says_little(kept) && !says_little(conjunct)))
      kept = conjunct;
  }
  sequent_add_left(bench, sequent, kept);
}

/* Once the budget has ended, the left side gets `true` instead and the right side `false`. */
void sequent_add_left(const Bench *bench, Sequent *sequent, Formula formula) {
  if (!budget_spend(bench->context.budget, 1 + (sequent->left.count + sequent->owned.count) / 32)) {
    VEC_PUSH(bench->scratch, &sequent->left, formula_true());
  } else if (formula_is_pure(formula)) {
    sequent_assume(bench, sequent, formula);
    add_once(bench, &sequent->left, formula_true());
  } else if (formula->kind == FORMULA_STAR) {
    for (size_t i = 0; i < formula->operands.count; i++)
      sequent_add_left(bench, sequent, formula->operands.items[i]);
  } else if (formula->kind == FORMULA_AND) {
    add_left_conjunction(bench, sequent, formula);
  } else if (formula->kind == FORMULA_EXISTS) {
    sequent_add_left(bench, sequent, open_on_left(bench, formula));
  } else if (is_eager(bench, formula)) {
    sequent_add_left(bench, sequent, unfold(bench, formula));
  } else if (formula->kind != FORMULA_EMP) {
    if (formula->kind == FORMULA_POINTS_TO)
      sequent->absurd |= is_taken(sequent, formula->terms.items[0]);
    VEC_PUSH(bench->scratch, &sequent->left, formula);
  }
}

static Formula open_on_right(const Bench *bench, Sequent *sequent, Formula exists) {
  budget_spend(bench->context.budget, 8 + exists->terms.count);
  return formula_open(bench->context.store, exists, bench->scratch, &sequent->witnesses);
}

void sequent_require(const Bench *bench, Sequent *sequent, Formula goal) {
  goal = push_negation(bench, goal);
  if (!budget_spend(bench->context.budget, 1 + sequent->goals.count / 32))
    sequent->impossible = true;
  else if (goal->kind == FORMULA_EXISTS)
    sequent_require(bench, sequent, open_on_right(bench, sequent, goal));
  else if (goal->kind == FORMULA_AND)
    for (size_t i = 0; i < goal->operands.count; i++)
      sequent_require(bench, sequent, goal->operands.items[i]);
  else if (goal->kind != FORMULA_TRUE)
    add_once(bench, &sequent->goals, goal);
}

static void add_right_conjunction(const Bench *bench, Sequent *sequent, Formula conjunction) {
  FormulaVec spatial = {0};
  for (size_t i = 0; i < conjunction->operands.count; i++) {
    Formula conjunct = conjunction->operands.items[i];
    if (formula_is_pure(conjunct))
      sequent_require(bench, sequent, conjunct);
    else
      VEC_PUSH(bench->scratch, &spatial, conjunct);
  }
  if (spatial.count == 1)
    sequent_add_right(bench, sequent, spatial.items[0]);
  else
    VEC_PUSH(bench->scratch, &sequent->right,
             formula_and(bench->context.store, formula_list(&spatial)));
}

void sequent_add_right(const Bench *bench, Sequent *sequent, Formula formula) {
  formula = push_negation(bench, formula);
  if (!budget_spend(bench->context.budget, 1 + sequent->right.count / 32)) {
    sequent->impossible = true;
  } else if (formula_is_pure(formula)) {
    sequent_require(bench, sequent, formula);
    add_once(bench, &sequent->right, formula_true());
  } else if (formula->kind == FORMULA_STAR) {
    for (size_t i = 0; i < formula->operands.count; i++)
      sequent_add_right(bench, sequent, formula->operands.items[i]);
  } else if (formula->kind == FORMULA_AND) {
    add_right_conjunction(bench, sequent, formula);
  } else if (formula->kind == FORMULA_EXISTS) {
    sequent_add_right(bench, sequent, open_on_right(bench, sequent, formula));
  } else if (is_eager(bench, formula)) {
    sequent_add_right(bench, sequent, unfold(bench, formula));
  } else if (formula->kind != FORMULA_EMP) {
    VEC_PUSH(bench->scratch, &sequent->right, formula);
  }
}

/* Takes out the formulas that mention the variable, and gives them back with it replaced. They
 * must be added anew, because replacing may simplify them. */
static FormulaVec extract(const Bench *bench, FormulaVec *vec, Term variable, Term value) {
  FormulaVec changed = {0};
  size_t kept = 0;
  for (size_t i = 0; i < vec->count; i++) {
    Formula formula = vec->items[i];
    if (formula_has_free(formula, variable))
      VEC_PUSH(bench->scratch, &changed,
               formula_substitute(bench->context.store, formula, (TermList){&variable, 1}, &value));
    else
      vec->items[kept++] = formula;
  }
  budget_spend(bench->context.budget, 4 * changed.count + vec->count / 8);
  vec->count = kept;
  return changed;
}

typedef void Adder(const Bench *bench, Sequent *sequent, Formula formula);

static void add_each(const Bench *bench, Sequent *sequent, Adder *add, FormulaVec formulas) {
  for (size_t i = 0; i < formulas.count; i++)
    add(bench, sequent, formulas.items[i]);
}

static void replace_on_right(const Bench *bench, Sequent *sequent, Term variable, Term value) {
  FormulaVec right = extract(bench, &sequent->right, variable, value);
  FormulaVec goals = extract(bench, &sequent->goals, variable, value);
  add_each(bench, sequent, sequent_add_right, right);
  add_each(bench, sequent, sequent_require, goals);
}

void sequent_bind(const Bench *bench, Sequent *sequent, Term witness, Term value) {
  size_t kept = 0;
  for (size_t i = 0; i < sequent->witnesses.count; i++)
    if (sequent->witnesses.items[i] != witness)
      sequent->witnesses.items[kept++] = sequent->witnesses.items[i];
  sequent->witnesses.count = kept;
  replace_on_right(bench, sequent, witness, value);
}

static void replace_everywhere(const Bench *bench, Sequent *sequent, Term variable, Term value) {
  FormulaVec left = extract(bench, &sequent->left, variable, value);
  FormulaVec facts = extract(bench, &sequent->facts, variable, value);
  FormulaVec pending = extract(bench, &sequent->pending, variable, value);
  TermVec moved = {0};
  size_t kept = 0;
  for (size_t i = 0; i < sequent->owned.count; i++) {
    Term address = sequent->owned.items[i];
    if (term_mentions(address, variable))
      VEC_PUSH(bench->scratch, &moved,
               term_substitute(bench->context.store, address, (TermList){&variable, 1}, &value));
    else
      sequent->owned.items[kept++] = address;
  }
  sequent->owned.count = kept;
  for (size_t i = 0; i < moved.count && may_scan(bench, sequent->left.count + kept + i); i++) {
    sequent->absurd |= is_taken(sequent, moved.items[i]);
    VEC_PUSH(bench->scratch, &sequent->owned, moved.items[i]);
  }
  add_each(bench, sequent, sequent_add_left, left);
  add_each(bench, sequent, sequent_assume, facts);
  add_each(bench, sequent, sequent_assume, pending);
  replace_on_right(bench, sequent, variable, value);
}

static void apply_equation(const Bench *bench, Sequent *sequent, Formula equation) {
  for (size_t i = equation->free.count; i > 0; i--) {
    Term value = formula_solve(bench->context.store, equation, equation->free.items[i - 1]);
    if (value != NULL) {
      replace_everywhere(bench, sequent, equation->free.items[i - 1], value);
      return;
    }
  }
  VEC_PUSH(bench->scratch, &sequent->facts, equation);
}

static bool bind_by_equation(const Bench *bench, Sequent *sequent, Formula goal) {
  for (size_t i = goal->free.count; goal->kind == FORMULA_EQUAL && i > 0; i--) {
    Term variable = goal->free.items[i - 1];
    Term value = sequent_is_witness(sequent, variable)
                     ? formula_solve(bench->context.store, goal, variable)
                     : NULL;
    if (value != NULL) {
      sequent_bind(bench, sequent, variable, value);
      return true;
    }
  }
  return false;
}

/* True if it bound a witness, after which the goals need another look. */
static bool review_goals(const Bench *bench, Sequent *sequent) {
  for (size_t i = sequent->goals.count; i > 0; i--) {
    Formula goal = sequent->goals.items[i - 1];
    Truth truth = sequent_glance(bench, sequent, goal);
    sequent->impossible |= truth == TRUTH_NO;
    if (truth == TRUTH_YES)
      formula_vec_remove(&sequent->goals, i - 1);
    else if (truth == TRUTH_UNKNOWN && may_scan(bench, sequent->witnesses.count) &&
             bind_by_equation(bench, sequent, goal))
      return true;
  }
  return false;
}

/* A heap has one cell at an address, so two points-to atoms there cancel if their fields agree. */
static bool cancel_cells(const Bench *bench, Sequent *sequent) {
  bool cancelled = false;
  for (size_t i = sequent->right.count; i > 0 && !sequent->impossible; i--) {
    Formula wanted = sequent->right.items[i - 1];
    if (wanted->kind != FORMULA_POINTS_TO ||
        !may_scan(bench, sequent->left.count + sequent->owned.count))
      continue;
    Term address = wanted->terms.items[0];
    size_t place = place_of_cell(sequent, address);
    Formula cell = place < sequent->left.count ? sequent->left.items[place] : NULL;
    sequent->impossible =
        cell == NULL ? sequent_excludes(sequent, address) : cell->cell != wanted->cell;
    if (cell == NULL || sequent->impossible)
      continue;
    formula_vec_remove(&sequent->left, place);
    formula_vec_remove(&sequent->right, i - 1);
    VEC_PUSH(bench->scratch, &sequent->owned, address);
    for (size_t j = 1; j < cell->terms.count; j++)
      sequent_require(
          bench, sequent,
          formula_equal(bench->context.store, cell->terms.items[j], wanted->terms.items[j]));
    cancelled = true;
  }
  return cancelled;
}

bool sequent_settle(const Bench *bench, Sequent *sequent) {
  while (sequent->pending.count > 0 && !sequent->absurd && budget_spend(bench->context.budget, 1))
    apply_equation(bench, sequent, sequent->pending.items[--sequent->pending.count]);
  bool cancelled = false;
  while (!sequent->absurd && !sequent->impossible &&
         budget_spend(bench->context.budget, 1 + sequent->right.count * sequent->left.count / 64)) {
    if (review_goals(bench, sequent))
      continue;
    if (!cancel_cells(bench, sequent))
      break;
    cancelled = true;
  }
  return cancelled;
}

void sequent_give_away_left(const Bench *bench, Sequent *sequent) {
  for (size_t i = 0; i < sequent->left.count; i++)
    if (sequent->left.items[i]->kind == FORMULA_POINTS_TO)
      VEC_PUSH(bench->scratch, &sequent->owned, sequent->left.items[i]->terms.items[0]);
  sequent->left.count = 0;
}
