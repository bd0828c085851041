#include "unfold/segments/certificate.h"

typedef struct {
  Budget *budget;
  Arena arena;
  const SegmentProblem *problem;
  const Parts *parts;
  uint32_t part;      /* NOWHERE within a refutation */
  EquationVec *known; /* the left side's, then those of the current case */
  uint32_t *label;    /* at a leaf: equal for terms that are known to be equal */
  bool *is_nil;       /* by label */
  uint32_t *owner;    /* by label: an atom that surely has a cell there */
} Checker;

static uint32_t label_of(uint32_t *label, Vertex vertex) {
  while (label[vertex] != vertex)
    vertex = label[vertex] = label[label[vertex]];
  return vertex;
}

static bool same(const Checker *checker, Vertex first, Vertex second) {
  return checker->label[first] == checker->label[second];
}

static bool stated_different(const Checker *checker, Vertex first, Vertex second) {
  budget_spend(checker->budget, checker->known->count / 64);
  for (size_t i = 0; i < checker->known->count; i++) {
    Equation fact = checker->known->items[i];
    if (!fact.equal && ((same(checker, fact.first, first) && same(checker, fact.second, second)) ||
                        (same(checker, fact.first, second) && same(checker, fact.second, first))))
      return true;
  }
  return false;
}

/* Labels the terms and finds the surely allocated ones. False if that shows a contradiction. */
static bool survey(Checker *checker) {
  const SegmentProblem *problem = checker->problem;
  uint32_t *label = checker->label;
  for (Vertex v = 0; v < problem->terms.count; v++) {
    label[v] = v;
    checker->is_nil[v] = false;
    checker->owner[v] = NOWHERE;
  }
  for (size_t i = 0; i < checker->known->count; i++) {
    Equation fact = checker->known->items[i];
    uint32_t target = label_of(label, fact.second);
    if (fact.equal)
      label[label_of(label, fact.first)] = target;
  }
  for (Vertex v = 0; v < problem->terms.count; v++) {
    label[v] = label_of(label, v);
    checker->is_nil[label[v]] |= problem->terms.items[v]->kind == TERM_NIL;
  }
  for (size_t i = 0; i < checker->known->count; i++) {
    Equation fact = checker->known->items[i];
    if (!fact.equal && same(checker, fact.first, fact.second))
      return false;
  }
  for (uint32_t i = 0; i < problem->left.atoms.count; i++) {
    HeapAtom atom = problem->left.atoms.items[i];
    if (atom.is_segment && !stated_different(checker, atom.root, atom.end))
      continue;
    if (checker->is_nil[label[atom.root]] || checker->owner[label[atom.root]] != NOWHERE)
      return false;
    checker->owner[label[atom.root]] = i;
  }
  return true;
}

/* Two cells lie at different addresses, and neither at nil. */
static bool different(const Checker *checker, Vertex first, Vertex second) {
  uint32_t one = checker->label[first];
  uint32_t other = checker->label[second];
  return stated_different(checker, first, second) ||
         (one != other && (checker->is_nil[one] || checker->owner[one] != NOWHERE) &&
          checker->owner[other] != NOWHERE) ||
         (checker->is_nil[other] && checker->owner[one] != NOWHERE);
}

/* No cell of the left atom lies at the vertex. That is so of nil, of another atom's cell and of a
 * segment's own end; and of the root of another segment whose end it is true of, since that root
 * is either the other's cell or its end. */
static bool avoids(const Checker *checker, uint32_t index, Vertex vertex, bool *seen) {
  const HeapSide *left = &checker->problem->left;
  HeapAtom atom = left->atoms.items[index];
  uint32_t label = checker->label[vertex];
  if (seen[label] || !budget_spend(checker->budget, 1 + left->atoms.count / 64))
    return false;
  seen[label] = true;
  if (checker->is_nil[label] ||
      (checker->owner[label] != NOWHERE && checker->owner[label] != index) ||
      (atom.is_segment ? same(checker, vertex, atom.end) : different(checker, vertex, atom.root)))
    return true;
  for (uint32_t i = 0; i < left->atoms.count; i++) {
    HeapAtom other = left->atoms.items[i];
    if (i != index && other.is_segment && same(checker, other.root, vertex) &&
        avoids(checker, index, other.end, seen))
      return true;
  }
  return false;
}

static bool is_cell(Checker *checker, HeapAtom wanted, const uint32_t *path, size_t length) {
  if (length != 1)
    return false;
  HeapAtom given = checker->problem->left.atoms.items[path[0]];
  if (given.is_segment || given.kind != wanted.kind || !same(checker, given.root, wanted.root))
    return false;
  for (size_t i = 0; i < wanted.kind->width; i++)
    if (wanted.fields[i] != NOWHERE && !same(checker, given.fields[i], wanted.fields[i]))
      return false;
  return true;
}

/* Chains of cells that follow one another, none of them at the end, make up a segment. */
static bool is_segment(Checker *checker, HeapAtom wanted, const uint32_t *path, size_t length) {
  Vertex place = wanted.root;
  for (size_t i = 0; i < length; i++) {
    HeapAtom given = checker->problem->left.atoms.items[path[i]];
    if (given.kind != wanted.kind || !same(checker, given.root, place) ||
        (given.is_segment && given.link != wanted.link))
      return false;
    ArenaMark mark = arena_mark(&checker->arena);
    bool *seen = ARENA_NEW(&checker->arena, bool, checker->problem->terms.count);
    bool clear = avoids(checker, path[i], wanted.end, seen);
    arena_release(&checker->arena, mark);
    if (!clear)
      return false;
    place = given.is_segment ? given.end : given.fields[wanted.link];
  }
  return same(checker, place, wanted.end);
}

/* Every left atom of the part lies on exactly one path, or is a segment with equal ends: empty. */
static bool paths_cover(Checker *checker, const CaseTree *leaf, bool *used) {
  const SegmentProblem *problem = checker->problem;
  size_t next = 0;
  for (size_t i = 0; i < problem->right.atoms.count; i++) {
    if (checker->parts->right_atoms[i] != checker->part)
      continue;
    size_t start = next;
    for (; next < leaf->path_length && leaf->paths[next] != NOWHERE; next++) {
      uint32_t index = leaf->paths[next];
      if (index >= problem->left.atoms.count || used[index] ||
          checker->parts->left_atoms[index] != checker->part)
        return false;
      used[index] = true;
    }
    HeapAtom wanted = problem->right.atoms.items[i];
    if (next == leaf->path_length || !(wanted.is_segment ? is_segment : is_cell)(
                                         checker, wanted, leaf->paths + start, next - start))
      return false;
    next++;
  }
  for (size_t i = 0; i < problem->left.atoms.count; i++) {
    HeapAtom atom = problem->left.atoms.items[i];
    if (checker->parts->left_atoms[i] == checker->part && !used[i] &&
        !(atom.is_segment && same(checker, atom.root, atom.end)))
      return false;
  }
  return true;
}

static bool matches(Checker *checker, const CaseTree *leaf) {
  const SegmentProblem *problem = checker->problem;
  for (size_t i = 0; i < problem->right.equations.count; i++) {
    Equation goal = problem->right.equations.items[i];
    if (checker->parts->right_equations[i] == checker->part &&
        !(goal.equal ? same : different)(checker, goal.first, goal.second))
      return false;
  }
  ArenaMark mark = arena_mark(&checker->arena);
  bool covered =
      problem->demand == DEMAND_PURE ||
      paths_cover(checker, leaf, ARENA_NEW(&checker->arena, bool, problem->left.atoms.count));
  arena_release(&checker->arena, mark);
  return covered;
}

static bool check_tree(Checker *checker, const CaseTree *tree) {
  const TermVec *terms = &checker->problem->terms;
  if (tree == NULL || !budget_spend(checker->budget, 1 + terms->count / 8))
    return false;
  if (tree->kind != CASE_SPLIT)
    return !survey(checker) ||
           (tree->kind == CASE_MATCH && checker->part != NOWHERE && matches(checker, tree));
  if (tree->first >= terms->count || tree->second >= terms->count ||
      terms->items[tree->first]->sort != terms->items[tree->second]->sort)
    return false;
  size_t place = checker->known->count;
  VEC_PUSH(&checker->arena, checker->known, (Equation){tree->first, tree->second, true});
  bool holds = check_tree(checker, tree->equal);
  checker->known->items[place].equal = false;
  holds = holds && check_tree(checker, tree->different);
  checker->known->count = place;
  return holds;
}

static bool all_below(const uint32_t *numbers, size_t count, uint32_t limit) {
  for (size_t i = 0; i < count; i++)
    if (numbers[i] >= limit)
      return false;
  return true;
}

/* In a model of the left side, each part's cells satisfy that part of the right side. */
static bool check_parts(Checker *checker, const SegmentProof *proof) {
  const SegmentProblem *problem = checker->problem;
  Parts parts = proof->parts;
  if (problem->demand == DEMAND_FALSE ||
      !all_below(parts.left_atoms, problem->left.atoms.count, parts.count) ||
      !all_below(parts.right_atoms, problem->right.atoms.count, parts.count) ||
      !all_below(parts.right_equations, problem->right.equations.count, parts.count))
    return false;
  for (checker->part = 0; checker->part < parts.count; checker->part++)
    if (!check_tree(checker, proof->trees[checker->part]))
      return false;
  return true;
}

bool segments_check(Budget *budget, const SegmentProblem *problem, const SegmentProof *proof) {
  EquationVec known = {0};
  Checker checker = {budget, arena_make(budget), problem, &proof->parts, NOWHERE, .known = &known};
  checker.label = ARENA_NEW(&checker.arena, uint32_t, problem->terms.count);
  checker.is_nil = ARENA_NEW(&checker.arena, bool, problem->terms.count);
  checker.owner = ARENA_NEW(&checker.arena, uint32_t, problem->terms.count);
  for (size_t i = 0; i < problem->left.equations.count; i++)
    VEC_PUSH(&checker.arena, &known, problem->left.equations.items[i]);
  bool holds = proof->refutation != NULL ? check_tree(&checker, proof->refutation)
                                         : check_parts(&checker, proof);
  arena_free(&checker.arena);
  return holds;
}
