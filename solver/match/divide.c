#include "solver/match/divide.h"

typedef enum { HALF_NONE, HALF_FIRST, HALF_SECOND } Half;

typedef struct {
  const Bench *bench;
  const Sequent *whole;
  Half *left;
  Half *right;
  Half *goals;
  Table reached; /* term to the half that reached it first */
  TermVec queue;
} Division;

static bool left_starts_at(const Division *division, size_t place, Term term) {
  const Bench *bench = division->bench;
  TermList roots = roots_of(bench->profiles, bench->scratch, division->whole->left.items[place]);
  return term_set_contains(roots, term);
}

/* A call on the right that starts where something on the left does. */
static bool is_anchored(const Division *division, Formula atom) {
  if (atom->kind != FORMULA_CALL && atom->kind != FORMULA_POINTS_TO)
    return false;
  TermList roots = roots_of(division->bench->profiles, division->bench->scratch, atom);
  for (size_t i = 0; i < roots.count; i++)
    for (size_t j = 0; j < division->whole->left.count; j++)
      if (left_starts_at(division, j, roots.items[i]))
        return true;
  return false;
}

static bool join_users(const FormulaVec *side, Half *halves, Term witness) {
  bool used = false;
  bool grew = false;
  for (size_t i = 0; i < side->count; i++)
    used |= halves[i] == HALF_FIRST && formula_has_free(side->items[i], witness);
  for (size_t i = 0; used && i < side->count; i++)
    if (halves[i] != HALF_FIRST && formula_has_free(side->items[i], witness)) {
      halves[i] = HALF_FIRST;
      grew = true;
    }
  return grew;
}

/* Puts the seed in the first half, with all that shares a witness with it. Gives the number of
 * atoms there, which is all of them if the budget ends. */
static size_t gather_group(Division *division, size_t seed) {
  const Sequent *whole = division->whole;
  FormulaVec all = {0};
  for (size_t i = 0; i < whole->right.count + whole->goals.count; i++) {
    VEC_PUSH(division->bench->scratch, &all,
             i < whole->right.count ? whole->right.items[i]
                                    : whole->goals.items[i - whole->right.count]);
    division->right[i] = i == seed ? HALF_FIRST : HALF_SECOND;
  }
  for (bool grew = true; grew;) {
    grew = false;
    if (!budget_spend(division->bench->context.budget, whole->witnesses.count * all.count / 16))
      return whole->right.count;
    for (size_t i = 0; i < whole->witnesses.count; i++)
      grew |= join_users(&all, division->right, whole->witnesses.items[i]);
  }
  size_t size = 0;
  for (size_t i = 0; i < whole->right.count; i++)
    size += division->right[i] == HALF_FIRST;
  return size;
}

static void reach(Division *division, TermList terms, Half half) {
  for (size_t i = 0; i < terms.count; i++) {
    Term term = terms.items[i];
    if (term->kind == TERM_NIL || table_find(&division->reached, &term, sizeof term) != NULL)
      continue;
    Arena *scratch = division->bench->scratch;
    *(Half *)table_add(&division->reached, scratch, &term, sizeof term, sizeof half) = half;
    VEC_PUSH(scratch, &division->queue, term);
  }
}

/* Each atom on the left goes to the half whose roots are nearest to it. */
static void share_out_left(Division *division) {
  const Bench *bench = division->bench;
  const Sequent *whole = division->whole;
  for (size_t i = 0; i < whole->right.count; i++)
    reach(division, roots_of(bench->profiles, bench->scratch, whole->right.items[i]),
          division->right[i]);
  for (size_t next = 0; next < division->queue.count; next++) {
    Term term = division->queue.items[next];
    Half half = *(Half *)table_find(&division->reached, &term, sizeof term);
    for (size_t i = 0; i < whole->left.count; i++)
      if (division->left[i] == HALF_NONE && left_starts_at(division, i, term)) {
        division->left[i] = half;
        reach(division, whole->left.items[i]->terms, half);
      }
    if (!budget_spend(bench->context.budget, 1 + whole->left.count / 2))
      return;
  }
}

static void keep_half(FormulaVec *side, const Half *halves, bool first) {
  size_t kept = 0;
  for (size_t i = 0; i < side->count; i++)
    if ((halves[i] == HALF_FIRST) == first)
      side->items[kept++] = side->items[i];
  side->count = kept;
}

static Sequent take_half(const Division *division, bool first) {
  const Bench *bench = division->bench;
  Sequent half = sequent_copy(bench, division->whole);
  FormulaVec own = sequent_copy(bench, division->whole).left;
  keep_half(&half.left, division->left, !first);
  sequent_give_away_left(bench, &half);
  keep_half(&own, division->left, first);
  half.left = own;
  keep_half(&half.right, division->right, first);
  keep_half(&half.goals, division->goals, first);
  return half;
}

bool sequent_divide(const Bench *bench, const Sequent *whole, Sequent halves[2]) {
  if (whole->right.count < 2)
    return false;
  Division division = {.bench = bench, .whole = whole};
  division.left = ARENA_NEW(bench->scratch, Half, whole->left.count);
  division.right = ARENA_NEW(bench->scratch, Half, whole->right.count + whole->goals.count);
  division.goals = division.right + whole->right.count;
  /* A wand or a negation leaves no way to tell how far the other atoms reach. */
  size_t loose = 0;
  for (size_t i = 0; i < whole->right.count; i++) {
    FormulaKind kind = whole->right.items[i]->kind;
    if (kind != FORMULA_CALL && kind != FORMULA_POINTS_TO && kind != FORMULA_TRUE)
      return false;
    loose += kind == FORMULA_TRUE;
  }
  size_t seed = 0;
  while (seed < whole->right.count && !is_anchored(&division, whole->right.items[seed]))
    seed++;
  if (seed == whole->right.count || gather_group(&division, seed) + loose >= whole->right.count)
    return false;
  share_out_left(&division);
  halves[0] = take_half(&division, true);
  halves[1] = take_half(&division, false);
  /* `true` is `true * true`, so both halves may have it. */
  if (loose > 0)
    sequent_add_right(bench, &halves[0], formula_true());
  return true;
}
