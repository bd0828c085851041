#include "unfold/segments/problem.h"

#include "solver/formula/substitute.h"

/* Abbreviations can double a formula at each level. */
enum { MOST_PIECES = 100000 };

/* A symbolic heap taken apart. */
typedef struct {
  FormulaVec literals;
  FormulaVec atoms; /* points-to atoms and calls of recursive predicates */
  TermVec bound;
} Pieces;

/* Where a segment predicate keeps its ends. `end` is NOWHERE if every segment ends at nil. */
typedef struct {
  CellKind kind; /* NULL if the predicate is no segment */
  uint32_t link;
  uint32_t root;
  uint32_t end;
} SegmentShape;

typedef struct {
  const Context *context;
  Arena *arena;
  SegmentProblem *problem;
  Table vertices;
  Table shapes;
  size_t pieces_seen;
} Reader;

static bool is_plain(Term term) {
  return term->kind == TERM_VARIABLE || term->kind == TERM_NIL;
}

static bool all_plain(TermList terms) {
  for (size_t i = 0; i < terms.count; i++)
    if (!is_plain(terms.items[i]))
      return false;
  return true;
}

static Formula without_negation(Formula literal) {
  return literal->kind == FORMULA_NOT ? literal->operands.items[0] : literal;
}

static bool take_pure(Reader *reader, Formula formula, Pieces *pieces) {
  FormulaList parts = formula_parts(&formula, FORMULA_AND);
  for (size_t i = 0; formula != formula_true() && i < parts.count; i++) {
    Formula atom = without_negation(parts.items[i]);
    if (atom->kind != FORMULA_EQUAL || !all_plain(atom->terms))
      return false;
    VEC_PUSH(reader->arena, &pieces->literals, parts.items[i]);
  }
  return true;
}

/* A pure operand of `*` would admit any heap, so pure formulas are taken only beside one spatial
 * conjunct. */
static bool take_heap(Reader *reader, Formula formula, Pieces *pieces) {
  Store *store = reader->context->store;
  if (!budget_spend(reader->context->budget, 2) || ++reader->pieces_seen > MOST_PIECES)
    return false;
  size_t spatial = 0;
  switch (formula->kind) {
  case FORMULA_EMP:
    return true;
  case FORMULA_CALL:
  case FORMULA_POINTS_TO:
    if (formula->kind == FORMULA_CALL && !formula->predicate->recursive)
      return take_heap(reader, formula_unfold(store, formula), pieces);
    VEC_PUSH(reader->arena, &pieces->atoms, formula);
    return all_plain(formula->terms);
  case FORMULA_EXISTS:
    return take_heap(reader, formula_open(store, formula, reader->arena, &pieces->bound), pieces);
  case FORMULA_AND:
  case FORMULA_STAR:
    for (size_t i = 0; i < formula->operands.count; i++) {
      Formula operand = formula->operands.items[i];
      bool is_guard = formula->kind == FORMULA_AND && formula_is_pure(operand);
      spatial += !is_guard;
      if (!(is_guard ? take_pure : take_heap)(reader, operand, pieces))
        return false;
    }
    return formula->kind == FORMULA_STAR || spatial == 1;
  default:
    return false;
  }
}

static size_t occurrences(TermList terms, Term term) {
  size_t count = 0;
  for (size_t i = 0; i < terms.count; i++)
    count += terms.items[i] == term;
  return count;
}

/* The cell's fields are different existentials, and one of them is `next`. */
static bool find_link(Predicate predicate, Formula cell, Term next, uint32_t *link) {
  TermList fields = {cell->terms.items + 1, cell->cell->width};
  for (uint32_t i = 0; i < fields.count; i++) {
    Term field = fields.items[i];
    if (field->kind != TERM_VARIABLE || occurrences(predicate->parameters, field) > 0 ||
        occurrences(fields, field) > 1)
      return false;
    if (field == next)
      *link = i;
  }
  return occurrences(fields, next) == 1;
}

/* The step must say root != end, unless the end is nil, and may repeat that root != nil. */
static bool guards_fit(Store *store, const Pieces *step, Term root, Term end) {
  bool guarded = end->kind == TERM_NIL;
  for (size_t i = 0; i < step->literals.count; i++) {
    Formula literal = step->literals.items[i];
    if (literal == formula_distinct(store, root, end))
      guarded = true;
    else if (literal != formula_distinct(store, root, term_nil(store, root->sort)))
      return false;
  }
  return guarded;
}

/* P(x, y) := emp & x = y \/ exists u, ... x != y & x |-> (.., u, ..) * P(u, y); or y is nil. */
static SegmentShape shape_of_cases(Store *store, Predicate predicate, const Pieces *base,
                                   const Pieces *step) {
  const SegmentShape none = {0};
  if (base->atoms.count != 0 || base->literals.count != 1 || step->atoms.count != 2)
    return none;
  bool call_first = step->atoms.items[0]->kind == FORMULA_CALL;
  Formula cell = step->atoms.items[call_first];
  Formula call = step->atoms.items[!call_first];
  if (cell->kind != FORMULA_POINTS_TO || call->predicate != predicate)
    return none;
  TermList parameters = predicate->parameters;
  Term root = cell->terms.items[0];
  SegmentShape shape = {.kind = cell->cell, .root = parameters.items[0] != root, .end = NOWHERE};
  if (occurrences(parameters, root) != 1)
    return none;
  if (parameters.count == 2)
    shape.end = 1 - shape.root;
  Term end = shape.end == NOWHERE ? term_nil(store, root->sort) : parameters.items[shape.end];
  bool fits = end->sort == root->sort &&
              (shape.end == NOWHERE || call->terms.items[shape.end] == end) &&
              base->literals.items[0] == formula_equal(store, root, end) &&
              guards_fit(store, step, root, end) &&
              find_link(predicate, cell, call->terms.items[shape.root], &shape.link);
  return fits ? shape : none;
}

static SegmentShape recognise(Reader *reader, Predicate predicate) {
  Store *store = reader->context->store;
  Formula body = predicate->body;
  TermVec hoisted = {0};
  if (body->kind == FORMULA_EXISTS)
    body = formula_open(store, body, reader->arena, &hoisted);
  Pieces cases[2] = {0};
  size_t arity = predicate->parameters.count;
  if (arity < 1 || arity > 2 || body->kind != FORMULA_OR || body->operands.count != 2 ||
      !take_heap(reader, body->operands.items[0], &cases[0]) ||
      !take_heap(reader, body->operands.items[1], &cases[1]))
    return (SegmentShape){0};
  bool step_first = cases[0].atoms.count > 0;
  return shape_of_cases(store, predicate, &cases[step_first], &cases[!step_first]);
}

static SegmentShape shape_of(Reader *reader, Predicate predicate) {
  SegmentShape *shape = table_find(&reader->shapes, &predicate->id, sizeof predicate->id);
  if (shape == NULL) {
    shape = table_add(&reader->shapes, reader->arena, &predicate->id, sizeof predicate->id,
                      sizeof *shape);
    *shape = recognise(reader, predicate);
  }
  return *shape;
}

static Vertex vertex_of(Reader *reader, Term term) {
  Vertex *vertex = table_find(&reader->vertices, &term->id, sizeof term->id);
  if (vertex == NULL) {
    vertex =
        table_add(&reader->vertices, reader->arena, &term->id, sizeof term->id, sizeof *vertex);
    *vertex = (Vertex)reader->problem->terms.count;
    VEC_PUSH(reader->arena, &reader->problem->terms, term);
  }
  return *vertex;
}

static bool add_atom(Reader *reader, Formula source, HeapSide *side) {
  const Term *terms = source->terms.items;
  HeapAtom atom = {.source = source, .kind = source->cell, .end = NOWHERE};
  if (source->kind == FORMULA_CALL) {
    SegmentShape shape = shape_of(reader, source->predicate);
    if (shape.kind == NULL)
      return false;
    Term nil = term_nil(reader->context->store, shape.kind->address);
    atom.kind = shape.kind;
    atom.is_segment = true;
    atom.link = shape.link;
    atom.root = vertex_of(reader, terms[shape.root]);
    atom.end = vertex_of(reader, shape.end == NOWHERE ? nil : terms[shape.end]);
  } else {
    Vertex *fields = ARENA_NEW(reader->arena, Vertex, atom.kind->width);
    atom.root = vertex_of(reader, terms[0]);
    for (size_t i = 0; i < atom.kind->width; i++)
      fields[i] = vertex_of(reader, terms[i + 1]);
    atom.fields = fields;
  }
  VEC_PUSH(reader->arena, &side->atoms, atom);
  return true;
}

static bool add_side(Reader *reader, const Pieces *pieces, HeapSide *side) {
  for (size_t i = 0; i < pieces->literals.count; i++) {
    Formula literal = pieces->literals.items[i];
    const Term *terms = without_negation(literal)->terms.items;
    Vertex first = vertex_of(reader, terms[0]);
    Vertex second = vertex_of(reader, terms[1]);
    VEC_PUSH(reader->arena, &side->equations,
             (Equation){first, second, literal->kind == FORMULA_EQUAL});
  }
  for (size_t i = 0; i < pieces->atoms.count; i++)
    if (!add_atom(reader, pieces->atoms.items[i], side))
      return false;
  return true;
}

/* An existential on the right is allowed only as a field that nothing else mentions. */
static bool add_wildcards(Reader *reader, const Pieces *right) {
  for (size_t i = 0; i < right->literals.count; i++)
    for (size_t j = 0; j < right->bound.count; j++)
      if (formula_has_free(right->literals.items[i], right->bound.items[j]))
        return false;
  for (size_t i = 0; i < right->bound.count; i++) {
    Term variable = right->bound.items[i];
    size_t count = 0;
    if (!budget_spend(reader->context->budget, 1 + right->atoms.count / 8))
      return false;
    for (size_t j = 0; j < right->atoms.count; j++) {
      Formula atom = right->atoms.items[j];
      size_t here = occurrences(atom->terms, variable);
      count += here;
      if (count > 1 || (here > 0 && atom->kind == FORMULA_CALL) || atom->terms.items[0] == variable)
        return false;
    }
    *(Vertex *)table_add(&reader->vertices, reader->arena, &variable->id, sizeof variable->id,
                         sizeof(Vertex)) = NOWHERE;
  }
  return true;
}

static bool all_segments(Reader *reader, const Pieces *pieces) {
  for (size_t i = 0; i < pieces->atoms.count; i++) {
    Predicate predicate = pieces->atoms.items[i]->predicate;
    if (predicate != NULL && shape_of(reader, predicate).kind == NULL)
      return false;
  }
  return true;
}

/* A model binds these even where no atom mentions them. */
static void add_remaining_terms(Reader *reader, Entailment goal) {
  const Domain *domain = reader->context->domain;
  for (size_t i = 0; i < goal.left->free.count; i++)
    vertex_of(reader, goal.left->free.items[i]);
  for (size_t i = 0; i < goal.right->free.count; i++)
    vertex_of(reader, goal.right->free.items[i]);
  for (size_t i = 0; i < domain->kind_count; i++)
    vertex_of(reader, term_nil(reader->context->store, domain->kinds[i]->address));
}

bool segments_read(const Context *context, Arena *arena, Entailment goal, SegmentProblem *problem) {
  Reader reader = {.context = context, .arena = arena, .problem = problem};
  Pieces left = {0};
  Pieces right = {0};
  *problem = (SegmentProblem){.demand = formula_is_pure(goal.right) ? DEMAND_PURE : DEMAND_HEAP};
  if (goal.right == formula_false())
    problem->demand = DEMAND_FALSE;
  else if (!(problem->demand == DEMAND_PURE ? take_pure : take_heap)(&reader, goal.right, &right))
    return false;
  if (!take_heap(&reader, goal.left, &left) || !all_segments(&reader, &left) ||
      !all_segments(&reader, &right) || !add_wildcards(&reader, &right) ||
      !add_side(&reader, &left, &problem->left) || !add_side(&reader, &right, &problem->right))
    return false;
  add_remaining_terms(&reader, goal);
  return true;
}
