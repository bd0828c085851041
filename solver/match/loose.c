/* The rules for a right side whose atoms name no cells: `true`, negations, wands, conjunctions. */
#include "solver/arith/arith.h"
#include "solver/formula/substitute.h"
#include "solver/match/key.h"
#include "solver/match/search.h"

enum { MOST_GUESSES = 12, DEEPEST_PEEK = 12 };

/* The same left side, with one formula on the right and no goals. */
static Sequent aim_at(const Bench *bench, const Sequent *sequent, Formula formula) {
  Sequent next = sequent_copy(bench, sequent);
  next.right.count = next.goals.count = 0;
  sequent_add_right(bench, &next, formula);
  return next;
}

static Result prove_aimed(Search *search, const Sequent *sequent, Formula formula, Effort effort) {
  Sequent next = aim_at(&search->bench, sequent, formula);
  return search_prove(search, &next, effort);
}

static void add_guesses(const Bench *bench, const Sequent *sequent, const FormulaVec *side,
                        Sort sort, TermVec *guesses) {
  for (size_t i = 0; i < side->count; i++)
    for (size_t j = 0; j < side->items[i]->free.count; j++) {
      Term variable = side->items[i]->free.items[j];
      if (variable->sort == sort && !sequent_is_witness(sequent, variable))
        VEC_PUSH(bench->scratch, guesses, variable);
    }
}

static Result guess_witness(Search *search, const Sequent *sequent, Term witness, Effort effort) {
  const Bench *bench = &search->bench;
  Store *store = bench->context.store;
  TermVec guesses = {0};
  add_guesses(bench, sequent, &sequent->left, witness->sort, &guesses);
  add_guesses(bench, sequent, &sequent->right, witness->sort, &guesses);
  add_guesses(bench, sequent, &sequent->goals, witness->sort, &guesses);
  term_set_normalise(&guesses);
  Term plain = witness->sort->is_integer ? term_small(store, 0) : term_nil(store, witness->sort);
  Result result = FAILED;
  for (size_t i = 0; i <= guesses.count && i < MOST_GUESSES && result != PROVED; i++) {
    Sequent next = sequent_copy(bench, sequent);
    sequent_bind(bench, &next, witness, i == 0 ? plain : guesses.items[i - 1]);
    result = result_either(result, search_try(search, &next, effort));
  }
  return result;
}

static size_t count_users(FormulaList formulas, Term variable) {
  size_t users = 0;
  for (size_t i = 0; i < formulas.count; i++)
    users += formula_has_free(formulas.items[i], variable);
  return users;
}

/* An infinite sort always has a value that differs from finitely many others. */
static bool needs_only_freshness(const Bench *bench, const Sequent *sequent, Term witness) {
  if (witness->sort->is_integer || domain_may_be_finite(bench->context.domain, witness->sort))
    return false;
  for (size_t i = 0; i < sequent->goals.count; i++) {
    Formula goal = sequent->goals.items[i];
    if (formula_has_free(goal, witness) &&
        (goal->kind != FORMULA_NOT || goal->operands.items[0]->kind != FORMULA_EQUAL))
      return false;
  }
  return true;
}

/* The goals' witnesses, all integers, occur nowhere else: arithmetic decides whether they exist. */
static Result close_arithmetic(Search *search, const Sequent *sequent, Effort effort) {
  const Bench *bench = &search->bench;
  Store *store = bench->context.store;
  Formula goals = formula_and(store, formula_list(&sequent->goals));
  TermVec witnesses = {0};
  for (size_t i = 0; i < goals->free.count; i++)
    if (sequent_is_witness(sequent, goals->free.items[i]))
      VEC_PUSH(bench->scratch, &witnesses, goals->free.items[i]);
  Formula goal = arith_project(&bench->context, term_list(&witnesses), goals);
  if (goal == NULL)
    return LIMITED;
  /* Divisibilities bring quantifiers back, and opening those would come full circle. */
  Sequent next = sequent_copy(bench, sequent);
  next.goals.count = 0;
  VEC_PUSH(bench->scratch, &next.goals, goal);
  return search_prove(search, &next, effort);
}

/* Each goal here has a witness in it, and none that the spatial atoms use. */
static Result settle_goals(Search *search, const Sequent *sequent, Effort effort) {
  const Bench *bench = &search->bench;
  bool arithmetic = true;
  for (size_t i = 0; i < sequent->witnesses.count; i++) {
    Term witness = sequent->witnesses.items[i];
    if (count_users(formula_list(&sequent->goals), witness) == 0 ||
        !needs_only_freshness(bench, sequent, witness))
      continue;
    Sequent next = sequent_copy(bench, sequent);
    for (size_t j = next.goals.count; j > 0; j--)
      if (formula_has_free(next.goals.items[j - 1], witness))
        formula_vec_remove(&next.goals, j - 1);
    return search_prove(search, &next, effort);
  }
  for (size_t i = 0; i < sequent->goals.count; i++)
    arithmetic &= is_arithmetic(sequent->goals.items[i]);
  if (arithmetic)
    return close_arithmetic(search, sequent, effort);
  return guess_witness(search, sequent, sequent_witness_in(sequent, sequent->goals.items[0]),
                       effort);
}

/* A points-to under `*`, `&` and `exists`, at a known address, with the witness as a field. */
static Formula find_anchor(const Bench *bench, const Sequent *sequent, Formula whole, Formula part,
                           Term witness, unsigned depth) {
  if (depth == 0 || !formula_has_free(part, witness) || !budget_spend(bench->context.budget, 1))
    return NULL;
  if (part->kind == FORMULA_POINTS_TO) {
    Term address = part->terms.items[0];
    bool known = address->kind != TERM_VARIABLE ||
                 (formula_has_free(whole, address) && !sequent_is_witness(sequent, address));
    return known ? part : NULL;
  }
  FormulaList inner = part->kind == FORMULA_CALL ? cases_of(bench, part) : part->operands;
  if (part->kind == FORMULA_CALL
          ? inner.count > 1
          : part->kind != FORMULA_STAR && part->kind != FORMULA_AND && part->kind != FORMULA_EXISTS)
    return NULL;
  Formula anchor = NULL;
  for (size_t i = 0; i < inner.count && anchor == NULL; i++)
    anchor = find_anchor(bench, sequent, whole, inner.items[i], witness, depth - 1);
  return anchor;
}

/* Reads the witness off the left side's cell where the right side says which, and else guesses. */
static Result fix_witness(Search *search, const Sequent *sequent, Term witness, Effort effort) {
  const Bench *bench = &search->bench;
  Formula anchor = NULL;
  for (size_t i = 0; i < sequent->right.count && anchor == NULL; i++)
    anchor = find_anchor(bench, sequent, sequent->right.items[i], sequent->right.items[i], witness,
                         DEEPEST_PEEK);
  Formula cell = anchor == NULL ? NULL : sequent_cell_at(sequent, anchor->terms.items[0]);
  for (size_t i = 1; cell != NULL && cell->cell == anchor->cell && i < cell->terms.count; i++)
    if (anchor->terms.items[i] == witness) {
      Sequent next = sequent_copy(bench, sequent);
      sequent_bind(bench, &next, witness, cell->terms.items[i]);
      return search_prove(search, &next, effort);
    }
  ptrdiff_t place =
      anchor == NULL ? -1 : search_left_rooted_at(search, sequent, anchor->terms.items[0]);
  if (place >= 0)
    return search_split_left(search, sequent, (size_t)place, effort);
  return guess_witness(search, sequent, witness, effort);
}

static Term shared_witness(const Sequent *sequent, FormulaList formulas) {
  for (size_t i = 0; i < sequent->witnesses.count; i++)
    if (count_users(formulas, sequent->witnesses.items[i]) > 1)
      return sequent->witnesses.items[i];
  return NULL;
}

/* Conjuncts that share no witness are proved one by one. */
static Result prove_conjuncts(Search *search, const Sequent *sequent, Formula conjunction,
                              Effort effort) {
  Term witness = shared_witness(sequent, conjunction->operands);
  if (witness != NULL)
    return fix_witness(search, sequent, witness, effort);
  Result result = PROVED;
  for (size_t i = 0; i < conjunction->operands.count && result == PROVED; i++)
    result = prove_aimed(search, sequent, conjunction->operands.items[i], effort);
  return result;
}

/* A |= B -* C is A * B |= C. The extension may reuse owned addresses, so what is known of those
 * stays only as disequalities. */
static Result prove_wand(Search *search, const Sequent *sequent, Formula wand, Effort effort) {
  const Bench *bench = &search->bench;
  Store *store = bench->context.store;
  Sequent next = aim_at(bench, sequent, wand->operands.items[1]);
  Sequent all = sequent_copy(bench, sequent);
  sequent_give_away_left(bench, &all);
  next.owned.count = 0;
  for (size_t i = 0; i < sequent->owned.count && !search_must_stop(search); i++) {
    Term address = sequent->owned.items[i];
    sequent_assume(bench, &next, formula_distinct(store, address, term_nil(store, address->sort)));
    for (size_t j = i + 1; j < all.owned.count; j++)
      if (all.owned.items[j]->sort == address->sort)
        sequent_assume(bench, &next, formula_distinct(store, address, all.owned.items[j]));
  }
  sequent_add_left(bench, &next, wand->operands.items[0]);
  return search_prove(search, &next, effort);
}

/* Whether no heap of the left side is just this cell. */
static bool rules_out_cell(const Bench *bench, const Sequent *sequent, Formula wanted) {
  if (sequent->left.count == 0 || sequent_excludes(sequent, wanted->terms.items[0]))
    return true;
  size_t cells = 0;
  for (size_t i = 0; i < sequent->left.count; i++) {
    Formula cell = sequent->left.items[i];
    if (cell->kind != FORMULA_POINTS_TO)
      continue;
    if (++cells > 1 || cell->cell != wanted->cell)
      return true;
    for (size_t j = 0; j < cell->terms.count; j++)
      if (sequent_glance(bench, sequent,
                         formula_equal(bench->context.store, cell->terms.items[j],
                                       wanted->terms.items[j])) == TRUTH_NO)
        return true;
  }
  return false;
}

static bool has_cell(const Sequent *sequent) {
  for (size_t i = 0; i < sequent->left.count; i++)
    if (sequent->left.items[i]->kind == FORMULA_POINTS_TO)
      return true;
  return false;
}

static Result prove_negation(Search *search, const Sequent *sequent, Formula denied,
                             Effort effort) {
  const Bench *bench = &search->bench;
  Store *store = bench->context.store;
  if (denied->kind == FORMULA_EMP)
    return has_cell(sequent) ? PROVED : FAILED;
  if (denied->kind == FORMULA_POINTS_TO)
    return rules_out_cell(bench, sequent, denied) ? PROVED : FAILED;
  /* No witness is left to depend on the universal, so it may be a new variable. */
  if (denied->kind == FORMULA_EXISTS) {
    TermVec opened = {0};
    Formula body = formula_open(store, denied, bench->scratch, &opened);
    return prove_aimed(search, sequent, formula_not(store, body), effort);
  }
  if (denied->kind == FORMULA_CALL && !denied->predicate->recursive)
    return prove_aimed(search, sequent,
                       formula_not(store, formula_or(store, cases_of(bench, denied))), effort);
  return FAILED;
}

static Result prove_sole(Search *search, const Sequent *sequent, Formula atom, Effort effort) {
  if (atom->kind == FORMULA_AND)
    return prove_conjuncts(search, sequent, atom, effort);
  Term witness = sequent_witness_in(sequent, atom);
  if (witness != NULL)
    return fix_witness(search, sequent, witness, effort);
  if (atom->kind == FORMULA_WAND)
    return prove_wand(search, sequent, atom, effort);
  if (atom->kind == FORMULA_NOT)
    return prove_negation(search, sequent, atom->operands.items[0], effort);
  return FAILED;
}

/* One atom takes the whole heap, and the others hold of the empty one. */
static Result distribute(Search *search, const Sequent *sequent, Effort effort) {
  const Bench *bench = &search->bench;
  FormulaList atoms = formula_list(&sequent->right);
  Term witness = shared_witness(sequent, atoms);
  if (witness != NULL)
    return fix_witness(search, sequent, witness, effort);
  Sequent empty = sequent_copy(bench, sequent);
  sequent_give_away_left(bench, &empty);
  size_t needy = atoms.count;
  for (size_t i = 0; i < atoms.count; i++) {
    Result on_empty = prove_aimed(search, &empty, atoms.items[i], effort);
    if (on_empty != PROVED && needy < atoms.count)
      return on_empty;
    needy = on_empty == PROVED ? needy : i;
  }
  Result result = FAILED;
  for (size_t i = 0; i < atoms.count && result != PROVED; i++)
    if (needy == i || needy == atoms.count)
      result = result_either(result, prove_aimed(search, sequent, atoms.items[i], effort));
  return result;
}

static Result prove_empty(Search *search, const Sequent *sequent, Effort effort) {
  for (size_t i = 0; i < sequent->left.count && !has_cell(sequent); i++) {
    Formula atom = sequent->left.items[i];
    if (atom->kind == FORMULA_OR || (atom->kind == FORMULA_CALL && !atom->predicate->recursive))
      return search_split_left(search, sequent, i, effort);
  }
  return FAILED;
}

Result search_loose(Search *search, const Sequent *sequent, Effort effort) {
  if (sequent->goals.count > 0) {
    for (size_t i = 0; i < sequent->witnesses.count; i++) {
      Term witness = sequent->witnesses.items[i];
      if (count_users(formula_list(&sequent->right), witness) > 0 &&
          count_users(formula_list(&sequent->goals), witness) > 0)
        return fix_witness(search, sequent, witness, effort);
    }
    return settle_goals(search, sequent, effort);
  }
  if (sequent->right.count == 0)
    return prove_empty(search, sequent, effort);
  if (sequent->right.count == 1)
    return prove_sole(search, sequent, sequent->right.items[0], effort);
  return distribute(search, sequent, effort);
}
