#include "unfold/induct/logic/state.h"

/* Owners besides the atoms' indexes. */
enum { OWNER_NONE = -1, OWNER_NOBODY = -2, OWNER_MERGED = -3 };

typedef struct {
  Theory *theory;
  const State *state;
  Picture picture;
} Propagation;

static int32_t owner_name(const Picture *picture, int32_t owner) {
  return owner >= 0 && picture->merged != NULL && picture->merged[owner] ? OWNER_MERGED : owner;
}

static bool rivals(const Picture *picture, int32_t first, int32_t second) {
  return first != OWNER_NONE && second != OWNER_NONE &&
         owner_name(picture, first) != owner_name(picture, second);
}

static bool plainly_distinct(const Picture *picture, Var first, Var second) {
  const Var *class_of = picture->class_of;
  first = class_of[first];
  second = class_of[second];
  if (first == second)
    return false;
  if (rivals(picture, picture->owner[first], picture->owner[second]))
    return true;
  for (size_t i = 0; i < picture->distinct.count; i++) {
    Var one = class_of[picture->distinct.items[i].first];
    Var other = class_of[picture->distinct.items[i].second];
    if ((one == first && other == second) || (one == second && other == first))
      return true;
  }
  return false;
}

static void merge(Propagation *work, Var first, Var second) {
  Picture *picture = &work->picture;
  Var kept = picture->class_of[first];
  Var gone = picture->class_of[second];
  if (kept == gone)
    return;
  if (gone < kept) {
    gone = kept;
    kept = picture->class_of[second];
  }
  work->theory->context.budget->steps += (work->state->var_count + picture->distinct.count) / 64;
  picture->clash |= plainly_distinct(picture, kept, gone);
  if (picture->owner[kept] == OWNER_NONE)
    picture->owner[kept] = picture->owner[gone];
  for (size_t i = gone; i < work->state->var_count; i++)
    if (picture->class_of[i] == gone)
      picture->class_of[i] = kept;
}

static void separate(Propagation *work, Var first, Var second) {
  work->picture.clash |= work->picture.class_of[first] == work->picture.class_of[second];
  VEC_PUSH(&work->theory->scratch, &work->picture.distinct, (Pair){first, second});
}

static void own(Picture *picture, Var var, int32_t owner) {
  int32_t *known = &picture->owner[picture->class_of[var]];
  picture->clash |= rivals(picture, *known, owner);
  *known = owner;
}

static Var argument(Atom atom, Var parameter) {
  return parameter == NIL ? NIL : atom.args[parameter - 1];
}

static bool is_possible(const Picture *picture, Atom atom, int32_t index, const Outline *outline) {
  bool possible = outline->possible;
  for (size_t i = 0; possible && i < outline->allocated.count; i++) {
    Var class = picture->class_of[argument(atom, outline->allocated.items[i])];
    possible = !rivals(picture, picture->owner[class], index);
  }
  for (size_t i = 0; possible && i < outline->distinct.count; i++)
    possible = picture->class_of[argument(atom, outline->distinct.items[i].first)] !=
               picture->class_of[argument(atom, outline->distinct.items[i].second)];
  for (size_t i = 0; possible && i < outline->equal.count; i++)
    possible = !plainly_distinct(picture, argument(atom, outline->equal.items[i].first),
                                 argument(atom, outline->equal.items[i].second));
  return possible;
}

static void settle(Propagation *work, size_t index, AtomExtent extent) {
  Picture *picture = &work->picture;
  if (picture->extents[index] != EXTENT_OPEN) {
    picture->clash |= picture->extents[index] != extent;
    return;
  }
  Atom atom = work->state->atoms.items[index].atom;
  const Outline *outline = extent == EXTENT_EMPTY ? &atom.symbol->empty : &atom.symbol->filled;
  picture->extents[index] = extent;
  picture->clash |= !outline->possible;
  for (size_t i = 0; i < outline->allocated.count; i++)
    own(picture, argument(atom, outline->allocated.items[i]), (int32_t)index);
  for (size_t i = 0; i < outline->equal.count; i++)
    merge(work, argument(atom, outline->equal.items[i].first),
          argument(atom, outline->equal.items[i].second));
  for (size_t i = 0; i < outline->distinct.count; i++)
    separate(work, argument(atom, outline->distinct.items[i].first),
             argument(atom, outline->distinct.items[i].second));
}

static void propagate(Propagation *work) {
  Picture *picture = &work->picture;
  size_t count = work->state->atoms.count;
  for (bool changed = true; changed && !picture->clash;) {
    changed = false;
    if (!budget_spend(work->theory->context.budget,
                      1 + count / 3 + count * picture->distinct.count / 48))
      return;
    for (size_t i = 0; i < count && !picture->clash; i++) {
      Atom atom = work->state->atoms.items[i].atom;
      if (picture->extents[i] != EXTENT_OPEN)
        continue;
      bool filled = !is_possible(picture, atom, (int32_t)i, &atom.symbol->empty);
      if (filled || !is_possible(picture, atom, (int32_t)i, &atom.symbol->filled)) {
        settle(work, i, filled ? EXTENT_FILLED : EXTENT_EMPTY);
        changed = true;
      }
    }
  }
}

bool state_refutes(Theory *theory, const State *state, Query query) {
  if (state->absurd ||
      (query.equal && plainly_distinct(&state->picture, query.equal->first, query.equal->second)))
    return true;
  Arena *scratch = &theory->scratch;
  ArenaMark mark = arena_mark(scratch);
  Propagation work = {theory, state, state->picture};
  theory->context.budget->steps += (state->var_count + state->atoms.count) / 32;
  Picture *picture = &work.picture;
  picture->class_of = arena_copy(scratch, picture->class_of, state->var_count, sizeof(Var));
  picture->owner = arena_copy(scratch, picture->owner, state->var_count, sizeof(int32_t));
  picture->extents = arena_copy(scratch, picture->extents, state->atoms.count, sizeof(AtomExtent));
  picture->distinct.capacity = picture->distinct.count;
  if (query.equal != NULL)
    merge(&work, query.equal->first, query.equal->second);
  if (query.distinct != NULL)
    separate(&work, query.distinct->first, query.distinct->second);
  if (query.unallocated != NULL)
    own(picture, *query.unallocated, OWNER_NOBODY);
  if (query.allocated != NULL) {
    picture->merged = query.marked;
    own(picture, *query.allocated, OWNER_MERGED);
  }
  for (size_t i = 0; i < state->atoms.count; i++) {
    bool marked = query.marked != NULL && query.marked[i];
    if (marked ? query.marked_filled : query.others_empty)
      settle(&work, i, marked ? EXTENT_FILLED : EXTENT_EMPTY);
  }
  propagate(&work);
  arena_release(scratch, mark);
  return picture->clash;
}

/* Equalities carry over from the parent; all else is found again, for the atoms have changed. */
static void draw_picture(Theory *theory, State *state, const State *parent, const Body *body,
                         const Var *map) {
  Arena *scratch = &theory->scratch;
  Propagation work = {theory, state, {0}};
  Picture *picture = &work.picture;
  picture->class_of = ARENA_NEW(scratch, Var, state->var_count);
  picture->owner = ARENA_NEW(scratch, int32_t, state->var_count);
  picture->extents = ARENA_NEW(scratch, AtomExtent, state->atoms.count);
  for (Var var = 0; var < state->var_count; var++) {
    picture->class_of[var] = var != NIL && var < parent->var_count ? state_class(parent, var) : var;
    picture->owner[var] = var == NIL ? OWNER_NOBODY : OWNER_NONE;
  }
  for (size_t i = 0; i < body->equal.count; i++)
    merge(&work, map[body->equal.items[i].first], map[body->equal.items[i].second]);
  for (size_t i = 0; i < state->distinct.count; i++)
    separate(&work, state->distinct.items[i].first, state->distinct.items[i].second);
  for (size_t i = 0; i < state->outside.count; i++)
    own(picture, state->outside.items[i], OWNER_NOBODY);
  propagate(&work);
  state->picture = *picture;
  state->absurd |= picture->clash;
}

static void add_atom(Theory *theory, State *state, Held held, const Var *map) {
  Atom atom = held.atom;
  Linear linear = {.arena = &theory->scratch};
  Var *args = ARENA_NEW(linear.arena, Var, 1 + atom_arity(atom));
  for (size_t i = 0; i < atom_arity(atom); i++)
    args[1 + i] = map[atom.args[i]];
  held.atom.args = args + 1;
  VEC_PUSH(linear.arena, &state->atoms, held);
  for (size_t i = 0; i < atom.symbol->always.count; i++)
    system_add(&linear, &state->system,
               constraint_rename(&linear, atom.symbol->always.items[i], args));
}

const State *state_change(Theory *theory, const State *state, Change change) {
  Linear linear = {.arena = &theory->scratch};
  const Body *body = change.body;
  int origin = change.unfolded != NULL ? change.unfolded->origin : NO_ORIGIN;
  State *next = ARENA_NEW(linear.arena, State, 1);
  Term *like = ARENA_NEW(linear.arena, Term, state->var_count + body->own.count);
  *next = (State){.var_count = state->var_count + body->own.count,
                  .like = like,
                  .distinct = {state->distinct.items, state->distinct.count, state->distinct.count},
                  .outside = state->outside,
                  .system = system_fork(&state->system),
                  .descended = state->descended || origin != NO_ORIGIN,
                  .moved = state->moved || change.dropped != NULL,
                  .absurd = state->absurd};
  Var *map = ARENA_NEW(linear.arena, Var, body_end(body));
  for (Var var = 1; var < body_end(body); var++)
    map[var] =
        var < body->first ? change.outer[var - 1] : (Var)state->var_count + var - body->first;
  for (size_t i = 1; i < next->var_count; i++)
    like[i] = i < state->var_count ? state->like[i] : body->own.items[i - state->var_count];
  for (size_t i = 0; i < state->atoms.count; i++)
    if (change.dropped == NULL || !change.dropped[i])
      VEC_PUSH(linear.arena, &next->atoms, state->atoms.items[i]);
  for (size_t i = 0; i < body->constraints.count; i++)
    system_add(&linear, &next->system, constraint_rename(&linear, body->constraints.items[i], map));
  for (size_t i = 0; !change.keep_heap && i < body->atoms.count; i++)
    add_atom(theory, next,
             (Held){body->atoms.items[i], change.initial ? (int)i : origin, !change.initial}, map);
  for (size_t i = 0; i < body->distinct.count; i++)
    VEC_PUSH(linear.arena, &next->distinct,
             (Pair){map[body->distinct.items[i].first], map[body->distinct.items[i].second]});
  draw_picture(theory, next, state, body, map);
  if (!next->absurd && next->system.rest.items != state->system.rest.items)
    next->absurd = !system_admits(&linear, &next->system, NULL, 0);
  budget_spend(theory->context.budget, 5 + next->var_count / 8 + next->atoms.count / 2);
  return next;
}

const State *state_initial(Theory *theory, const Theorem *theorem) {
  const State nothing = {.var_count = 1, .outside = theorem->outside};
  return state_change(theory, &nothing, (Change){.body = &theorem->left, .initial = true});
}

const State *state_unfold(Theory *theory, const State *state, size_t atom, size_t rule) {
  Held held = state->atoms.items[atom];
  bool *dropped = ARENA_NEW(&theory->scratch, bool, state->atoms.count);
  dropped[atom] = true;
  return state_change(theory, state,
                      (Change){.dropped = dropped,
                               .body = &held.atom.symbol->rules.items[rule],
                               .outer = held.atom.args,
                               .unfolded = &held});
}

const State *state_assume(Theory *theory, const State *state, Guard guard, bool holds) {
  Linear linear = {.arena = &theory->scratch};
  Body body = {.first = (Var)state->var_count};
  Var *identity = ARENA_NEW(linear.arena, Var, state->var_count);
  for (Var var = 0; var < state->var_count; var++)
    identity[var] = var;
  if (guard.numeric)
    VEC_PUSH(linear.arena, &body.constraints,
             holds ? guard.constraint : constraint_negate(&linear, guard.constraint));
  else
    VEC_PUSH(linear.arena, holds ? &body.distinct : &body.equal, guard.pair);
  return state_change(theory, state, (Change){.body = &body, .outer = identity + 1});
}
