#include "unfold/induct/check/aliasing.h"

#include "solver/formula/substitute.h"

typedef enum { MARK_EQUAL, MARK_DISTINCT, MARK_OWNED, MARK_UNALLOCATED, MARK_FALSE } MarkKind;

/* About the terms at two places; or, if owned, a term and the atom that allocates it. */
typedef struct {
  MarkKind kind;
  size_t first;
  size_t second;
} Mark;
typedef VEC(Mark) MarkVec;

typedef struct {
  MarkVec empty;
  MarkVec filled;
  bool settled;
} Choice;

struct Aliasing {
  const Context *context;
  Arena *arena;
  Table places;
  TermVec terms;
  MarkVec known;
  size_t given; /* how many of the known marks came before propagation */
  Choice *choices;
  size_t atom_count;
  const bool *marked; /* these atoms count as one owner, with atom_count itself */
  bool absurd;
};

static size_t place_of(Aliasing *aliasing, Term term) {
  size_t *place = table_find(&aliasing->places, &term, sizeof(Term));
  if (place == NULL) {
    place = table_add(&aliasing->places, aliasing->arena, &term, sizeof(Term), sizeof *place);
    *place = aliasing->terms.count;
    VEC_PUSH(aliasing->arena, &aliasing->terms, term);
  }
  return *place;
}

static void mark_fact(Aliasing *aliasing, MarkVec *marks, Formula fact) {
  Formula atom = fact->kind == FORMULA_NOT ? fact->operands.items[0] : fact;
  if (fact->kind == FORMULA_FALSE)
    VEC_PUSH(aliasing->arena, marks, (Mark){.kind = MARK_FALSE});
  if (atom->kind == FORMULA_EQUAL)
    VEC_PUSH(aliasing->arena, marks,
             (Mark){atom == fact ? MARK_EQUAL : MARK_DISTINCT,
                    place_of(aliasing, atom->terms.items[0]),
                    place_of(aliasing, atom->terms.items[1])});
}

static void mark_term(Aliasing *aliasing, MarkVec *marks, MarkKind kind, Term term, size_t owner) {
  VEC_PUSH(aliasing->arena, marks, (Mark){kind, place_of(aliasing, term), owner});
}

static void mark_profile(Aliasing *aliasing, MarkVec *marks, const Profile *profile, Formula call,
                         size_t owner) {
  Store *store = aliasing->context->store;
  TermList parameters = call->predicate->parameters;
  if (!profile->possible) {
    mark_fact(aliasing, marks, formula_false());
    return;
  }
  for (size_t i = 0; i < profile->facts.count; i++)
    mark_fact(aliasing, marks,
              formula_substitute(store, profile->facts.items[i], parameters, call->terms.items));
  for (size_t i = 0; i < profile->allocated.count; i++)
    mark_term(aliasing, marks, MARK_OWNED,
              term_substitute(store, profile->allocated.items[i], parameters, call->terms.items),
              owner);
}

static size_t find(size_t *parents, size_t place) {
  while (parents[place] != place)
    place = parents[place] = parents[parents[place]];
  return place;
}

static bool mark_clashes(const Aliasing *aliasing, Mark mark, size_t *parents, size_t *owners) {
  if (mark.kind == MARK_FALSE)
    return true;
  size_t class = find(parents, mark.first);
  if (mark.kind == MARK_DISTINCT)
    return class == find(parents, mark.second);
  if (mark.kind == MARK_EQUAL)
    return false;
  size_t owner = mark.second;
  if (mark.kind == MARK_UNALLOCATED)
    owner = SIZE_MAX - 1;
  else if (owner < aliasing->atom_count && aliasing->marked != NULL && aliasing->marked[owner])
    owner = aliasing->atom_count;
  bool taken = owners[class] != SIZE_MAX && owners[class] != owner;
  owners[class] = owner;
  return taken;
}

/* Separate atoms allocate different addresses, and none allocates nil or what is outside. */
static bool clashes(const Aliasing *aliasing, const MarkVec *extra) {
  Arena *scratch = &aliasing->context->store->scratch;
  ArenaMark start = arena_mark(scratch);
  size_t count = aliasing->terms.count;
  size_t *parents = ARENA_NEW(scratch, size_t, count);
  size_t *owners = ARENA_NEW(scratch, size_t, count);
  for (size_t i = 0; i < count; i++) {
    parents[i] = i;
    owners[i] = SIZE_MAX;
  }
  size_t known = aliasing->known.count;
  size_t total = known + extra->count;
  for (size_t i = 0; i < total; i++) {
    Mark mark = i < known ? aliasing->known.items[i] : extra->items[i - known];
    if (mark.kind == MARK_EQUAL) {
      size_t class = find(parents, mark.first);
      parents[class] = find(parents, mark.second);
    }
  }
  for (size_t i = 0; i < count; i++)
    if (aliasing->terms.items[i]->kind == TERM_NIL)
      owners[find(parents, i)] = SIZE_MAX - 1;
  bool clash = false;
  for (size_t i = 0; i < total && !clash; i++)
    clash = mark_clashes(aliasing, i < known ? aliasing->known.items[i] : extra->items[i - known],
                         parents, owners);
  arena_release(scratch, start);
  return clash;
}

static void assume(Aliasing *aliasing, const MarkVec *marks) {
  for (size_t i = 0; i < marks->count; i++)
    VEC_PUSH(aliasing->arena, &aliasing->known, marks->items[i]);
}

/* True if it reaches a clash. */
static bool propagate(Aliasing *aliasing, Choice *choices) {
  const MarkVec nothing = {0};
  for (bool changed = true; changed;) {
    if (clashes(aliasing, &nothing))
      return true;
    changed = false;
    for (size_t i = 0; i < aliasing->atom_count; i++) {
      Choice *choice = &choices[i];
      if (choice->settled)
        continue;
      if (!budget_spend(aliasing->context->budget, 1 + aliasing->terms.count / 8))
        return false;
      bool filled = clashes(aliasing, &choice->empty);
      if (filled || clashes(aliasing, &choice->filled)) {
        assume(aliasing, filled ? &choice->filled : &choice->empty);
        changed = choice->settled = true;
      }
    }
  }
  return false;
}

Aliasing *aliasing_new(const Context *context, Arena *arena, const Table *invariants, Shape heap,
                       TermList outside) {
  Aliasing *aliasing = ARENA_NEW(arena, Aliasing, 1);
  *aliasing = (Aliasing){.context = context,
                         .arena = arena,
                         .choices = ARENA_NEW(arena, Choice, heap.atoms.count),
                         .atom_count = heap.atoms.count};
  for (size_t i = 0; i < heap.facts.count; i++)
    mark_fact(aliasing, &aliasing->known, heap.facts.items[i]);
  for (size_t i = 0; i < outside.count; i++)
    mark_term(aliasing, &aliasing->known, MARK_UNALLOCATED, outside.items[i], 0);
  for (size_t i = 0; i < heap.atoms.count; i++) {
    Formula atom = heap.atoms.items[i];
    Choice *choice = &aliasing->choices[i];
    const Invariant *invariant =
        atom->kind == FORMULA_CALL ? table_get(invariants, atom->predicate) : NULL;
    if (atom->kind == FORMULA_POINTS_TO) {
      mark_fact(aliasing, &choice->empty, formula_false());
      mark_term(aliasing, &choice->filled, MARK_OWNED, atom->terms.items[0], i);
    } else if (invariant != NULL) {
      mark_profile(aliasing, &choice->empty, &invariant->empty, atom, i);
      mark_profile(aliasing, &choice->filled, &invariant->filled, atom, i);
    }
  }
  aliasing->given = aliasing->known.count;
  aliasing->absurd = propagate(aliasing, aliasing->choices);
  return aliasing;
}

bool aliasing_refutes(Aliasing *aliasing, Supposition supposition) {
  if (aliasing->absurd)
    return true;
  size_t known = aliasing->known.count;
  size_t count = aliasing->atom_count;
  if (supposition.fact != NULL)
    mark_fact(aliasing, &aliasing->known, supposition.fact);
  if (supposition.unallocated != NULL)
    mark_term(aliasing, &aliasing->known, MARK_UNALLOCATED, supposition.unallocated, 0);
  if (supposition.allocated != NULL) {
    mark_term(aliasing, &aliasing->known, MARK_OWNED, supposition.allocated, count);
    aliasing->marked = supposition.marked;
  }
  for (size_t i = 0; i < count; i++) {
    bool marked = supposition.marked != NULL && supposition.marked[i];
    if (marked ? supposition.marked_filled : supposition.others_empty)
      assume(aliasing, marked ? &aliasing->choices[i].filled : &aliasing->choices[i].empty);
  }
  const MarkVec nothing = {0};
  bool refuted =
      clashes(aliasing, &nothing) ||
      propagate(aliasing, arena_copy(aliasing->arena, aliasing->choices, count, sizeof(Choice)));
  aliasing->known.count = known;
  aliasing->marked = NULL;
  return refuted;
}

void aliasing_equalities(const Aliasing *aliasing, FormulaVec *facts) {
  for (size_t i = aliasing->given; i < aliasing->known.count; i++) {
    Mark mark = aliasing->known.items[i];
    if (mark.kind == MARK_EQUAL)
      VEC_PUSH(aliasing->arena, facts,
               formula_equal(aliasing->context->store, aliasing->terms.items[mark.first],
                             aliasing->terms.items[mark.second]));
  }
}
