#include "solver/match/search.h"

#include "solver/arith/arith.h"
#include "solver/match/divide.h"
#include "solver/match/key.h"

enum { IDLE_ALLOWED = 3, FREE_LISTS = 3, MOST_PAIRS = 1 << 24 };

typedef struct {
  Result result;
  Effort effort; /* of the attempt that ended LIMITED */
  bool tried;
  bool active;
} MemoEntry;

bool search_must_stop(const Search *search) {
  Budget *budget = search->bench.context.budget;
  return !budget_spend(budget, 1) || budget->memory_used > search->memory_ceiling;
}

static bool has_cases(Formula atom) {
  return atom->kind == FORMULA_CALL || atom->kind == FORMULA_OR;
}

static bool can_split(Formula atom) {
  return has_cases(atom) && (atom->predicate == NULL || !atom->predicate->recursive);
}

static TermList roots(const Search *search, Formula atom) {
  return roots_of(search->bench.profiles, search->bench.scratch, atom);
}

ptrdiff_t search_left_rooted_at(const Search *search, const Sequent *sequent, Term root) {
  for (size_t i = 0; i < sequent->left.count; i++)
    if (can_split(sequent->left.items[i]) &&
        term_set_contains(roots(search, sequent->left.items[i]), root))
      return (ptrdiff_t)i;
  return -1;
}

ptrdiff_t search_left_related_to(const Sequent *sequent, Formula formula) {
  for (size_t i = 0; i < sequent->left.count; i++)
    for (size_t j = 0; can_split(sequent->left.items[i]) && j < sequent->left.items[i]->free.count;
         j++)
      if (formula_has_free(formula, sequent->left.items[i]->free.items[j]))
        return (ptrdiff_t)i;
  return -1;
}

static Result prove_branch(Search *search, const Sequent *sequent, size_t place, Formula branch,
                           Effort effort) {
  const Bench *bench = &search->bench;
  ArenaMark mark = arena_mark(bench->scratch);
  Sequent next = sequent_copy(bench, sequent);
  formula_vec_remove(&next.left, place);
  sequent_add_left(bench, &next, branch);
  Result result = search_prove(search, &next, effort);
  arena_release(bench->scratch, mark);
  return result;
}

/* Every model of the left side is a model of one of the atom's cases. */
Result search_split_left(Search *search, const Sequent *sequent, size_t place, Effort effort) {
  FormulaList cases = cases_of(&search->bench, sequent->left.items[place]);
  Result result = PROVED;
  for (size_t i = 0; i < cases.count && result == PROVED; i++)
    result = prove_branch(search, sequent, place, cases.items[i], effort);
  return result;
}

/* The excluded middle. */
static Result split_on_guard(Search *search, const Sequent *sequent, Formula guard, Effort effort) {
  const Bench *bench = &search->bench;
  Result result = PROVED;
  for (int side = 0; side < 2 && result == PROVED; side++) {
    Sequent next = sequent_copy(bench, sequent);
    sequent_assume(bench, &next, side == 0 ? guard : formula_not(bench->context.store, guard));
    result = search_prove(search, &next, effort);
  }
  return result;
}

/* No one choice on the right suits every model, so look at the left side's cases one by one. That
 * is free for a few lists, whose cases are few. */
static Result speculate(Search *search, const Sequent *sequent, Formula guard, Result so_far,
                        Effort effort) {
  if (so_far == PROVED || search_must_stop(search))
    return so_far;
  ptrdiff_t place = guard == NULL ? -1 : search_left_related_to(sequent, guard);
  if (guard != NULL && place < 0)
    return split_on_guard(search, sequent, guard, effort);
  size_t cost = 0;
  for (size_t i = 0; i < sequent->left.count; i++) {
    Formula atom = sequent->left.items[i];
    if (!can_split(atom))
      continue;
    bool linear = atom->predicate && profile_of(search->bench.profiles, atom->predicate)->linear;
    cost += linear ? 1 : FREE_LISTS + 1;
    place = place < 0 ? (ptrdiff_t)i : place;
  }
  if (place < 0)
    return so_far;
  if (cost > FREE_LISTS && effort.patience-- == 0)
    return LIMITED;
  return search_split_left(search, sequent, (size_t)place, effort);
}

static Formula first_closed_goal(const Sequent *sequent, size_t *place) {
  for (*place = 0; *place < sequent->goals.count; ++*place)
    if (sequent_witness_in(sequent, sequent->goals.items[*place]) == NULL)
      return sequent->goals.items[*place];
  return NULL;
}

static Effort afresh(Effort effort) {
  return (Effort){.level = effort.level, .patience = effort.level};
}

/* Each case implies the call or disjunction. *guard gets a literal that some case hinged on. */
static Result choose_case(Search *search, const Sequent *sequent, size_t place, Formula *guard,
                          Effort effort) {
  const Bench *bench = &search->bench;
  FormulaList cases = cases_of(bench, sequent->right.items[place]);
  Result result = FAILED;
  for (size_t i = 0; i < cases.count && result != PROVED && !search_must_stop(search); i++) {
    ArenaMark mark = arena_mark(bench->scratch);
    Sequent next = sequent_copy(bench, sequent);
    formula_vec_remove(&next.right, place);
    sequent_add_right(bench, &next, cases.items[i]);
    Effort next_effort = effort;
    if (sequent_settle(bench, &next))
      next_effort = afresh(effort);
    else if ((cases.items[i]->features & HAS_CALL) != 0)
      next_effort.idle++;
    size_t unused = 0;
    Formula goal = next.impossible ? NULL : first_closed_goal(&next, &unused);
    if (*guard == NULL && goal != NULL && goal->height <= 1 && goal->operands.count <= 1)
      *guard = goal;
    bool too_idle = !next.impossible && next_effort.idle > IDLE_ALLOWED + effort.level;
    result = result_either(result, too_idle ? LIMITED : search_try(search, &next, next_effort));
    arena_release(bench->scratch, mark);
  }
  return result;
}

static Result try_root(Search *search, const Sequent *sequent, Term witness, Term root,
                       Effort effort) {
  const Bench *bench = &search->bench;
  if (root->sort != witness->sort)
    return FAILED;
  ArenaMark mark = arena_mark(bench->scratch);
  Sequent next = sequent_copy(bench, sequent);
  sequent_bind(bench, &next, witness, root);
  Result result = search_try(search, &next, effort);
  arena_release(bench->scratch, mark);
  return result;
}

/* An atom that starts at a witness may start wherever one on the left does. */
static Result choose_root(Search *search, const Sequent *sequent, Formula atom, Effort effort) {
  TermList starts = roots(search, atom);
  Result result = FAILED;
  if (starts.count == 0 || !sequent_is_witness(sequent, starts.items[0]))
    return result;
  for (size_t i = 0; i < sequent->left.count && result != PROVED; i++) {
    Formula candidate = sequent->left.items[i];
    TermList offered = roots(search, candidate);
    bool fits = candidate->kind == FORMULA_POINTS_TO || candidate->kind == FORMULA_CALL;
    if (fits && offered.count > 0)
      result = result_either(result,
                             try_root(search, sequent, starts.items[0], offered.items[0], effort));
  }
  return result;
}

/* How ready an atom on the right is to be worked on, most ready first. */
typedef enum {
  READY_EMPTY,     /* it starts where the left side can have no cell */
  READY_EXPOSED,   /* it starts at a cell of the left side */
  READY_HIDDEN,    /* it starts where a call on the left does */
  READY_STRANDED,  /* it starts at a known place, where nothing on the left does */
  READY_FREE_CELL, /* a cell whose address is a witness */
  READY_ROOTLESS,
  READY_LOOSE,
} Readiness;

typedef struct {
  Readiness readiness;
  size_t place;
  ptrdiff_t hidden_in;
} Pick;

static Pick assess(const Search *search, const Sequent *sequent, size_t place) {
  Formula atom = sequent->right.items[place];
  if (atom->kind != FORMULA_POINTS_TO && !has_cases(atom))
    return (Pick){READY_LOOSE, place, -1};
  Pick best = {atom->kind == FORMULA_POINTS_TO ? READY_FREE_CELL : READY_ROOTLESS, place, -1};
  TermList starts = roots(search, atom);
  for (size_t i = 0; i < starts.count; i++) {
    Term root = starts.items[i];
    if (sequent_is_witness(sequent, root))
      continue;
    Pick pick = {READY_STRANDED, place, search_left_rooted_at(search, sequent, root)};
    if (sequent_excludes(sequent, root) && starts.count == 1)
      pick.readiness = READY_EMPTY;
    else if (sequent_cell_at(sequent, root) != NULL)
      pick.readiness = READY_EXPOSED;
    else if (pick.hidden_in >= 0)
      pick.readiness = READY_HIDDEN;
    best = pick.readiness < best.readiness ? pick : best;
  }
  return best;
}

static Pick pick_right(const Search *search, const Sequent *sequent) {
  Pick best = {READY_LOOSE, 0, -1};
  for (size_t i = 0; i < sequent->right.count && best.readiness != READY_EMPTY; i++) {
    Pick pick = assess(search, sequent, i);
    best = pick.readiness < best.readiness ? pick : best;
  }
  return best;
}

static Result work_on(Search *search, const Sequent *sequent, Pick pick, Effort effort) {
  if (pick.readiness == READY_HIDDEN)
    return search_split_left(search, sequent, (size_t)pick.hidden_in, effort);
  if (pick.readiness == READY_LOOSE)
    return speculate(search, sequent, NULL, search_loose(search, sequent, effort), effort);
  Formula atom = sequent->right.items[pick.place];
  Formula guard = NULL;
  Result result = FAILED;
  if (pick.readiness >= READY_FREE_CELL)
    result = choose_root(search, sequent, atom, effort);
  if (result != PROVED && has_cases(atom))
    result = result_either(result, choose_case(search, sequent, pick.place, &guard, effort));
  return speculate(search, sequent, guard, result, effort);
}

/* The frame rule. */
static bool cancel_equal_atoms(Sequent *sequent) {
  bool cancelled = false;
  for (size_t i = sequent->right.count; i > 0; i--) {
    Formula atom = sequent->right.items[i - 1];
    for (size_t j = 0; atom->kind != FORMULA_TRUE && j < sequent->left.count; j++)
      if (sequent->left.items[j] == atom) {
        formula_vec_remove(&sequent->left, j);
        formula_vec_remove(&sequent->right, i - 1);
        cancelled = true;
        break;
      }
  }
  return cancelled;
}

/* Shortcuts that are seldom wrong: to go on after one has failed costs patience. */
static bool try_shortcut(Search *search, const Sequent *sequent, Effort effort, Result *result) {
  Sequent halves[2] = {sequent_copy(&search->bench, sequent)};
  if (cancel_equal_atoms(&halves[0])) {
    *result = search_prove(search, &halves[0], effort);
    return true;
  }
  if (!sequent_divide(&search->bench, sequent, halves))
    return false;
  *result = search_prove(search, &halves[0], effort);
  if (*result == PROVED)
    *result = search_prove(search, &halves[1], effort);
  return true;
}

static FormulaList arithmetic_facts(const Search *search, const Sequent *sequent) {
  FormulaVec facts = {0};
  for (size_t i = 0; i < sequent->facts.count; i++)
    if (is_arithmetic(sequent->facts.items[i]))
      VEC_PUSH(search->bench.scratch, &facts, sequent->facts.items[i]);
  return formula_list(&facts);
}

static bool asks_only_for_goal(const Sequent *sequent) {
  return sequent->goals.count == 1 && sequent->right.count == 1 &&
         sequent->right.items[0]->kind == FORMULA_TRUE;
}

static Result prove_pure_goal(Search *search, const Sequent *sequent, Effort effort) {
  Formula goal = sequent->goals.items[0];
  FormulaList facts = arithmetic_facts(search, sequent);
  if (is_arithmetic(goal) && arith_entails(&search->bench.context, facts, goal) == TRUTH_YES)
    return PROVED;
  ptrdiff_t place = search_left_related_to(sequent, goal);
  for (size_t i = 0; place < 0 && is_arithmetic(goal) && i < facts.count &&
                     budget_spend(search->bench.context.budget, sequent->left.count / 8);
       i++)
    place = search_left_related_to(sequent, facts.items[i]);
  return place < 0 ? FAILED : search_split_left(search, sequent, (size_t)place, effort);
}

/* A goal without witnesses is a conjunct of its own. */
static Result separate_goal(Search *search, Sequent *sequent, size_t place, Effort effort) {
  const Bench *bench = &search->bench;
  Sequent pure = sequent_copy(bench, sequent);
  pure.right.count = pure.goals.count = 0;
  VEC_PUSH(bench->scratch, &pure.right, formula_true());
  VEC_PUSH(bench->scratch, &pure.goals, sequent->goals.items[place]);
  Result result = search_prove(search, &pure, effort);
  formula_vec_remove(&sequent->goals, place);
  return result == PROVED ? search_prove(search, sequent, effort) : result;
}

/* A call on the left that starts at a taken address has few cases left. */
static ptrdiff_t clashing_call(const Search *search, const Sequent *sequent) {
  for (size_t i = 0; i < sequent->left.count; i++) {
    if (!can_split(sequent->left.items[i]))
      continue;
    TermList starts = roots(search, sequent->left.items[i]);
    if (starts.count == 1 && (sequent_excludes(sequent, starts.items[0]) ||
                              sequent_cell_at(sequent, starts.items[0]) != NULL))
      return (ptrdiff_t)i;
  }
  return -1;
}

static Result apply_rules(Search *search, Sequent *sequent, Effort effort) {
  ptrdiff_t clash = clashing_call(search, sequent);
  if (clash >= 0)
    return search_split_left(search, sequent, (size_t)clash, effort);
  if (sequent->impossible)
    return speculate(search, sequent, NULL, FAILED, effort);
  size_t place = 0;
  if (first_closed_goal(sequent, &place) != NULL)
    return asks_only_for_goal(sequent) ? prove_pure_goal(search, sequent, effort)
                                       : separate_goal(search, sequent, place, effort);
  Pick pick = pick_right(search, sequent);
  Result result = FAILED;
  if (pick.readiness != READY_EMPTY && try_shortcut(search, sequent, effort, &result)) {
    if (result == PROVED)
      return result;
    if (effort.patience-- == 0)
      return speculate(search, sequent, NULL, LIMITED, (Effort){effort.level, 0, effort.idle});
  }
  return work_on(search, sequent, pick, effort);
}

static bool facts_clash(Search *search, const Sequent *sequent) {
  FormulaList facts = arithmetic_facts(search, sequent);
  return facts.count > 0 && arith_check(&search->bench.context, facts, NULL) == ANSWER_UNSAT;
}

/* Cheap attempts come first, so that a costly one is not wasted on a wrong alternative. */
static Result attempt(Search *search, Sequent *sequent, Effort effort, const MemoEntry *entry) {
  if (!entry->tried && facts_clash(search, sequent))
    return PROVED;
  if (!entry->tried && effort.level > 0) {
    Sequent copy = sequent_copy(&search->bench, sequent);
    Result result = apply_rules(search, &copy, (Effort){.idle = effort.idle});
    if (result != LIMITED)
      return result;
  }
  return apply_rules(search, sequent, effort);
}

static MemoEntry *entry_for(Search *search, Sequent *sequent) {
  Memo *memo = search->memo;
  SequentKey key = sequent_trim_and_key(&search->bench, sequent);
  size_t size = key.count * sizeof *key.items;
  if (size == 0)
    return ARENA_NEW(search->bench.scratch, MemoEntry, 1);
  MemoEntry *entry = table_find(&memo->entries, key.items, size);
  if (entry != NULL)
    return entry;
  memo->bytes += size + 100;
  return table_add(&memo->entries, &memo->arena, key.items, size, sizeof *entry);
}

static bool covers(Effort spent, Effort offered) {
  return spent.level >= offered.level && spent.patience >= offered.patience &&
         spent.idle <= offered.idle;
}

/* Where `true` takes whatever is left, a cell matters only by its address. */
static void absorb_cells(const Bench *bench, Sequent *sequent) {
  for (size_t i = sequent->left.count; i > 0; i--)
    if (sequent->left.items[i - 1]->kind == FORMULA_POINTS_TO) {
      VEC_PUSH(bench->scratch, &sequent->owned, sequent->left.items[i - 1]->terms.items[0]);
      formula_vec_remove(&sequent->left, i - 1);
    }
}

/* The rules compare atoms and witnesses pair by pair, and cannot stop halfway. */
static size_t count_pairs(const Sequent *sequent) {
  return (sequent->left.count + sequent->owned.count + sequent->witnesses.count) *
         (sequent->right.count + sequent->goals.count);
}

Result search_prove(Search *search, Sequent *sequent, Effort effort) {
  const Bench *bench = &search->bench;
  if (sequent_settle(bench, sequent))
    effort = afresh(effort);
  if (sequent->absurd)
    return PROVED;
  if (search_must_stop(search))
    return LIMITED;
  if (sequent->impossible)
    sequent->right.count = sequent->goals.count = 0;
  bool absorbs = sequent->right.count == 1 && sequent->right.items[0]->kind == FORMULA_TRUE;
  if (!sequent->impossible && sequent->goals.count == 0 &&
      (absorbs || sequent->left.count + sequent->right.count == 0))
    return PROVED;
  if (absorbs || sequent->impossible)
    absorb_cells(bench, sequent);
  if (count_pairs(sequent) > MOST_PAIRS)
    return FAILED;
  if (!budget_spend(bench->context.budget, count_pairs(sequent) / 64))
    return LIMITED;
  MemoEntry *entry = entry_for(search, sequent);
  /* Meeting a sequent within its own search proves nothing. */
  if (entry->active)
    return FAILED;
  if (entry->tried && (entry->result != LIMITED || covers(entry->effort, effort)))
    return entry->result;
  entry->active = true;
  Result result = attempt(search, sequent, effort, entry);
  entry->active = false;
  if (result != PROVED && search_must_stop(search))
    return LIMITED;
  *entry = (MemoEntry){.result = result, .effort = effort, .tried = true};
  return result;
}

static bool lacks_room_for_cells(const Sequent *sequent) {
  size_t wanted = 0;
  for (size_t i = 0; i < sequent->right.count; i++)
    if (sequent->right.items[i]->kind != FORMULA_POINTS_TO)
      return false;
  for (size_t i = 0; i < sequent->left.count; i++)
    wanted += sequent->left.items[i]->kind == FORMULA_POINTS_TO;
  return wanted > sequent->right.count;
}

Result search_try(Search *search, Sequent *sequent, Effort effort) {
  if (sequent_settle(&search->bench, sequent))
    effort = afresh(effort);
  if (sequent->impossible || lacks_room_for_cells(sequent))
    return FAILED;
  return search_prove(search, sequent, effort);
}
