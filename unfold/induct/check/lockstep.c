/* The cases of a conjunction of heaps, found by unfolding both sides until they show one cell:
 * (x |-> f * A) & (x |-> g * B) is f = g & x |-> f * (A & B). Each case has unfolded a call or
 * lost a cell, so what remains has a smaller rank than the conjunction. */
#include "solver/formula/substitute.h"
#include "unfold/induct/check/reader.h"

/* What remains can grow without end, as it does for trees; past these limits it stays opaque. */
enum {
  MOST_CONJUNCTIONS = 48,
  MOST_CALLS = 2,
  MOST_ATOMS = 10,
  MOST_UNFOLDINGS = 6,
  MOST_CASES = 64
};

typedef struct {
  TermVec bound;
  FormulaVec facts;
  FormulaVec sides[2];
  unsigned unfoldings;
} Pairing;

typedef struct {
  Reader *reader;
  Store *store;
  VEC(Shape) cases;
  bool stuck;
} Lockstep;

static size_t count_kind(const FormulaVec *atoms, FormulaKind kind) {
  size_t count = 0;
  for (size_t i = 0; i < atoms->count; i++)
    count += atoms->items[i]->kind == kind;
  return count;
}

/* A copy that shares nothing that will change. */
static Pairing fork_pairing(Lockstep *work, Pairing pairing) {
  pairing.bound.capacity = pairing.bound.count;
  pairing.facts.capacity = pairing.facts.count;
  for (size_t side = 0; side < 2; side++) {
    FormulaVec *atoms = &pairing.sides[side];
    atoms->items = arena_copy(work->store->arena, atoms->items, atoms->count, sizeof(Formula));
    atoms->capacity = atoms->count;
  }
  return pairing;
}

static Formula take(FormulaVec *atoms, size_t index) {
  Formula atom = atoms->items[index];
  atoms->items[index] = atoms->items[--atoms->count];
  return atom;
}

/* Equals replace equals in the atoms, so that shared addresses show. */
static void add_fact(Lockstep *work, Pairing *pairing, Formula fact) {
  VEC_PUSH(work->store->arena, &pairing->facts, fact);
  if (fact->kind != FORMULA_EQUAL || fact->terms.items[0]->kind == TERM_LINEAR ||
      fact->terms.items[1]->kind == TERM_LINEAR)
    return;
  size_t gone = fact->terms.items[1]->kind == TERM_VARIABLE;
  for (size_t side = 0; side < 2; side++)
    for (size_t i = 0; i < pairing->sides[side].count; i++)
      pairing->sides[side].items[i] =
          formula_substitute(work->store, pairing->sides[side].items[i],
                             (TermList){&fact->terms.items[gone], 1}, &fact->terms.items[1 - gone]);
}

static Pairing with_shape(Lockstep *work, Pairing pairing, size_t side, Shape shape) {
  pairing = fork_pairing(work, pairing);
  for (size_t i = 0; i < shape.bound.count; i++)
    VEC_PUSH(work->store->arena, &pairing.bound, shape.bound.items[i]);
  for (size_t i = 0; i < shape.atoms.count; i++)
    VEC_PUSH(work->store->arena, &pairing.sides[side], shape.atoms.items[i]);
  for (size_t i = 0; i < shape.facts.count; i++)
    add_fact(work, &pairing, shape.facts.items[i]);
  return pairing;
}

/* `cell` is the one that both sides lost, or emp. */
static void emit(Lockstep *work, const Pairing *pairing, Formula cell) {
  Store *store = work->store;
  Formula rest = formula_and2(store, formula_star(store, formula_list(&pairing->sides[0])),
                              formula_star(store, formula_list(&pairing->sides[1])));
  Formula body = formula_and2(store, formula_and(store, formula_list(&pairing->facts)),
                              formula_star2(store, cell, rest));
  ShapeList shapes =
      reader_shapes(work->reader, formula_exists(store, term_list(&pairing->bound), body));
  for (size_t i = 0; i < shapes.count; i++)
    VEC_PUSH(store->arena, &work->cases, shapes.items[i]);
  work->stuck |= work->cases.count > MOST_CASES;
}

static bool cancel_a_cell(Lockstep *work, Pairing *pairing) {
  for (size_t i = 0; i < pairing->sides[0].count; i++)
    for (size_t j = 0; j < pairing->sides[1].count; j++) {
      Formula first = pairing->sides[0].items[i];
      Formula second = pairing->sides[1].items[j];
      if (first->cell == NULL || second->cell == NULL ||
          *first->terms.items != *second->terms.items)
        continue;
      if (first->cell != second->cell)
        return true;
      take(&pairing->sides[0], i);
      take(&pairing->sides[1], j);
      for (size_t k = 1; k < first->terms.count; k++)
        add_fact(work, pairing,
                 formula_equal(work->store, first->terms.items[k], second->terms.items[k]));
      emit(work, pairing, first);
      return true;
    }
  return false;
}

/* Best is a call that starts where the other side has a cell. */
static size_t appeal(const Pairing *pairing, size_t side, Formula call) {
  if (call->kind != FORMULA_CALL || call->predicate->name[0] == '\0')
    return 0;
  const FormulaVec *others = &pairing->sides[1 - side];
  size_t best = count_kind(&pairing->sides[side], FORMULA_POINTS_TO) == 0;
  for (size_t i = 0; i < others->count; i++) {
    Formula other = others->items[i];
    if (other->terms.count == 0 || !formula_has_free(call, *other->terms.items))
      continue;
    size_t score = (other->cell != NULL ? 4 : 2 * (size_t)(best > 0)) +
                   (*call->terms.items == *other->terms.items);
    best = score > best ? score : best;
  }
  return best;
}

static void advance(Lockstep *work, Pairing pairing) {
  const FormulaVec *sides = pairing.sides;
  for (size_t side = 0; side < 2; side++)
    if (sides[side].count == 0 && count_kind(&sides[1 - side], FORMULA_POINTS_TO) > 0)
      return;
  if (work->stuck || work->reader->cut_short || cancel_a_cell(work, &pairing))
    return;
  size_t best[] = {0, 0, 0}; /* appeal, side, atom */
  for (size_t side = 0; side < 2; side++)
    for (size_t i = 0; i < sides[side].count; i++)
      if (appeal(&pairing, side, sides[side].items[i]) > best[0])
        memcpy(best, (size_t[]){appeal(&pairing, side, sides[side].items[i]), side, i},
               sizeof best);
  if (best[0] == 0 || pairing.unfoldings == MOST_UNFOLDINGS) {
    work->stuck |= pairing.unfoldings == 0;
    emit(work, &pairing, formula_emp());
    return;
  }
  Formula call = take(&pairing.sides[best[1]], best[2]);
  ShapeList cases = reader_shapes(work->reader, formula_unfold(work->store, call));
  pairing.unfoldings++;
  for (size_t i = 0; i < cases.count; i++)
    advance(work, with_shape(work, pairing, best[1], cases.items[i]));
}

bool reader_lockstep(Reader *reader, Formula conjunction, ShapeList *cases) {
  Lockstep work = {.reader = reader, .store = reader->context.store};
  if (conjunction->operands.count != 2 || reader->conjunctions == MOST_CONJUNCTIONS)
    return false;
  ShapeList first = reader_shapes(reader, conjunction->operands.items[0]);
  ShapeList second = reader_shapes(reader, conjunction->operands.items[1]);
  for (size_t i = 0; !work.stuck && i < first.count * second.count; i++) {
    Pairing pairing = with_shape(&work, (Pairing){0}, 0, first.items[i / second.count]);
    pairing = with_shape(&work, pairing, 1, second.items[i % second.count]);
    for (size_t side = 0; side < 2; side++)
      work.stuck |= pairing.sides[side].count > MOST_ATOMS ||
                    count_kind(&pairing.sides[side], FORMULA_CALL) > MOST_CALLS;
    advance(&work, pairing);
  }
  *cases = (ShapeList){work.cases.items, work.cases.count};
  reader->conjunctions += !work.stuck && !reader->cut_short;
  return !work.stuck;
}
