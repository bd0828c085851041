#include "solver/match/profile.h"

Profiles profiles_make(Store *store) {
  return (Profiles){.sharer = sharer_make(store)};
}

const Profile *profile_of(const Profiles *profiles, Predicate predicate) {
  static const Profile BLANK = {0};
  const Profile *profile = table_find(&profiles->profiles, &predicate, sizeof predicate);
  return profile != NULL ? profile : &BLANK;
}

/* Shared formulas are shallow; this bounds the walks over those that could not be shared. */
enum { TALLEST_WALKED = 10, LARGEST_WALKED = 1 << 16 };
/* Abbreviations that double would fill a sequent before anything could cancel. */
enum { MOST_EAGER_CALLS = 1024 };

/* Appends the atoms of one kind that a formula asserts of parts of its heap. */
static void collect_atoms(Arena *arena, Formula formula, FormulaKind kind, FormulaVec *atoms) {
  if (formula->kind == kind)
    VEC_PUSH(arena, atoms, formula);
  if (formula->kind == FORMULA_NOT || formula->kind == FORMULA_WAND || formula_is_pure(formula) ||
      formula->height > TALLEST_WALKED || formula->tree_size > LARGEST_WALKED)
    return;
  for (size_t i = 0; i < formula->operands.count; i++)
    collect_atoms(arena, formula->operands.items[i], kind, atoms);
}

static void add_roots(const Profiles *profiles, Arena *arena, Formula formula, TermVec *roots) {
  if (formula->tree_size > LARGEST_WALKED || !arena_spend(arena, formula->tree_size / 32))
    return;
  FormulaVec atoms = {0};
  collect_atoms(arena, formula, FORMULA_POINTS_TO, &atoms);
  for (size_t i = 0; i < atoms.count; i++)
    VEC_PUSH(arena, roots, atoms.items[i]->terms.items[0]);
  if (atoms.count > 0)
    return;
  collect_atoms(arena, formula, FORMULA_CALL, &atoms);
  for (size_t i = 0; i < atoms.count; i++) {
    const Profile *profile = profile_of(profiles, atoms.items[i]->predicate);
    for (size_t j = 0; j < profile->roots.count; j++)
      VEC_PUSH(arena, roots, atoms.items[i]->terms.items[profile->roots.items[j]]);
  }
}

TermList roots_of(const Profiles *profiles, Arena *arena, Formula formula) {
  if (formula->kind == FORMULA_POINTS_TO)
    return (TermList){formula->terms.items, 1};
  if (formula->kind == FORMULA_CALL) {
    const Profile *profile = profile_of(profiles, formula->predicate);
    if (profile->roots.count == 1)
      return (TermList){&formula->terms.items[profile->roots.items[0]], 1};
  }
  TermVec roots = {0};
  FormulaList cases = formula_parts(&formula, FORMULA_OR);
  for (size_t i = 0; i < cases.count; i++)
    add_roots(profiles, arena, cases.items[i], &roots);
  term_set_normalise(&roots);
  return term_list(&roots);
}

static void describe(Profiles *profiles, Predicate predicate, Profile *profile) {
  Store *store = profiles->sharer.store;
  ArenaMark mark = arena_mark(&store->scratch);
  Formula body = profile->body;
  TermList roots = roots_of(profiles, &store->scratch, body);
  for (size_t i = 0; i < predicate->parameters.count; i++)
    if (term_set_contains(roots, predicate->parameters.items[i]))
      VEC_PUSH(store->arena, &profile->roots, i);
  FormulaVec calls = {0};
  FormulaVec cells = {0};
  collect_atoms(&store->scratch, body, FORMULA_CALL, &calls);
  collect_atoms(&store->scratch, body, FORMULA_POINTS_TO, &cells);
  bool grows = calls.count > 0 && cells.count > 0 && body->kind != FORMULA_AND;
  for (size_t i = 0; i < calls.count; i++) {
    const Profile *callee = profile_of(profiles, calls.items[i]->predicate);
    profile->growth += 1 + (callee->eager ? callee->growth : 0);
  }
  profile->eager = !predicate->recursive && body->kind != FORMULA_OR && !grows &&
                   profile->growth <= MOST_EAGER_CALLS;
  profile->linear = calls.count == 0 ||
                    (calls.count == 1 && profile_of(profiles, calls.items[0]->predicate)->linear);
  arena_release(&store->scratch, mark);
}

static void prepare_calls(Profiles *profiles, Formula formula) {
  Arena *arena = profiles->sharer.store->arena;
  const void *node = formula->kind == FORMULA_CALL ? (const void *)formula->predicate : formula;
  if ((formula->features & HAS_CALL) == 0 || table_find(&profiles->profiles, &node, sizeof node) ||
      !arena_spend(arena, 1))
    return;
  Profile *profile = table_add(&profiles->profiles, arena, &node, sizeof node, sizeof *profile);
  for (size_t i = 0; i < formula->operands.count; i++)
    prepare_calls(profiles, formula->operands.items[i]);
  if (formula->kind == FORMULA_CALL) {
    profile->body = share_body(&profiles->sharer, formula->predicate);
    prepare_calls(profiles, profile->body);
    describe(profiles, formula->predicate, profile);
  }
}

Formula profiles_prepare(Profiles *profiles, Formula formula) {
  formula = share(&profiles->sharer, miniscope(profiles->sharer.store, formula));
  prepare_calls(profiles, formula);
  return formula;
}
