#include "unfold/segments/search.h"

typedef struct {
  HeapGraph *graph;
  Cover cover;
  uint32_t part;
  bool refuting; /* look for any model of the part, whatever the right side says */
  Gap gap;       /* of the last model */
} Search;

static const CaseTree ABSURD = {.kind = CASE_ABSURD};

/* Terms are connected by atoms and equations, but not through nil. */
typedef struct {
  const SegmentProblem *problem;
  Vertex *parents;
  uint32_t *numbers; /* by root, plus one */
  uint32_t count;
} Linker;

static Vertex link_terms(Linker *linker, Vertex anchor, Vertex vertex) {
  const Term *terms = linker->problem->terms.items;
  if (vertex == NOWHERE || terms[vertex]->kind == TERM_NIL)
    return anchor;
  if (terms[anchor]->kind != TERM_NIL) {
    Vertex root = forest_root(linker->parents, anchor);
    linker->parents[forest_root(linker->parents, vertex)] = root;
  }
  return vertex;
}

static Vertex link_atom(Linker *linker, const HeapAtom *atom) {
  Vertex anchor = link_terms(linker, atom->root, atom->end);
  for (size_t i = 0; !atom->is_segment && i < atom->kind->width; i++)
    anchor = link_terms(linker, anchor, atom->fields[i]);
  return anchor;
}

static uint32_t *link_atoms(Linker *linker, Arena *arena, const HeapSide *side) {
  uint32_t *anchors = ARENA_NEW(arena, uint32_t, side->atoms.count);
  for (size_t i = 0; i < side->atoms.count; i++)
    anchors[i] = link_atom(linker, &side->atoms.items[i]);
  return anchors;
}

static uint32_t *link_equations(Linker *linker, Arena *arena, const HeapSide *side) {
  uint32_t *anchors = ARENA_NEW(arena, uint32_t, side->equations.count);
  for (size_t i = 0; i < side->equations.count; i++)
    anchors[i] =
        link_terms(linker, side->equations.items[i].first, side->equations.items[i].second);
  return anchors;
}

static void number_parts(Linker *linker, uint32_t *anchors, size_t count) {
  for (size_t i = 0; i < count; i++) {
    uint32_t *number = &linker->numbers[forest_root(linker->parents, anchors[i])];
    if (*number == 0)
      *number = ++linker->count;
    anchors[i] = *number - 1;
  }
}

/* Parts share no term but nil, so their models combine, and one's cases never multiply another's.
 */
static Parts find_parts(Arena *arena, const SegmentProblem *problem) {
  Linker linker = {problem, ARENA_NEW(arena, Vertex, problem->terms.count),
                   ARENA_NEW(arena, uint32_t, problem->terms.count), 0};
  for (Vertex v = 0; v < problem->terms.count; v++)
    linker.parents[v] = v;
  link_equations(&linker, arena, &problem->left);
  uint32_t *left = link_atoms(&linker, arena, &problem->left);
  uint32_t *right = link_atoms(&linker, arena, &problem->right);
  uint32_t *equations = link_equations(&linker, arena, &problem->right);
  number_parts(&linker, left, problem->left.atoms.count);
  number_parts(&linker, right, problem->right.atoms.count);
  number_parts(&linker, equations, problem->right.equations.count);
  return (Parts){left, right, equations, linker.count};
}

/* The undecided segment to split on. It is `forced` if one of its cases is absurd at once;
 * otherwise it is one that competes with most others for its root. */
static uint32_t choose_segment(const Search *search, bool *forced) {
  const HeapGraph *graph = search->graph;
  uint32_t chosen = NOWHERE;
  uint32_t best = 0;
  for (uint32_t i = 0; i < graph->problem->left.atoms.count; i++) {
    if (graph->fills[i] != FILL_UNDECIDED || search->cover.parts->left_atoms[i] != search->part)
      continue;
    const HeapAtom *atom = &graph->problem->left.atoms.items[i];
    const TermClass *root = &graph->classes[graph->leader[atom->root]];
    *forced = root->is_nil || root->owner != NOWHERE;
    if (*forced)
      return i;
    uint32_t score = 2 * root->edge_count + graph->classes[graph->leader[atom->end]].edge_count;
    if (score > best) {
      best = score;
      chosen = i;
    }
  }
  return chosen;
}

static const CaseTree *explore(Search *search);

static const CaseTree *split(Search *search, Vertex first, Vertex second) {
  EquationVec *equations = &search->graph->equations;
  CaseTree tree = {.kind = CASE_SPLIT, .first = first, .second = second};
  VEC_PUSH(search->graph->arena, equations, (Equation){first, second, false});
  tree.different = explore(search);
  if (tree.different == NULL)
    return NULL;
  equations->items[equations->count - 1].equal = true;
  tree.equal = explore(search);
  if (tree.equal == NULL)
    return NULL;
  equations->count--;
  return arena_copy(search->graph->arena, &tree, 1, sizeof tree);
}

static const CaseTree *matched(const Search *search) {
  Arena *arena = search->graph->arena;
  CaseTree leaf = {.kind = CASE_MATCH, .path_length = search->cover.paths.count};
  leaf.paths = arena_copy(arena, search->cover.paths.items, leaf.path_length, sizeof *leaf.paths);
  return arena_copy(arena, &leaf, 1, sizeof leaf);
}

/* NULL if the budget ends or there is a countermodel, whose assumptions then stay in the graph. */
static const CaseTree *explore(Search *search) {
  HeapGraph *graph = search->graph;
  if (!budget_spend(graph->budget, 1))
    return NULL;
  if (!heap_graph_update(graph))
    return &ABSURD;
  bool forced = false;
  uint32_t segment = choose_segment(search, &forced);
  if (!forced && !search->refuting) {
    search->gap = cover_part(&search->cover, search->part);
    if (search->gap.kind == GAP_NONE)
      return matched(search);
    if (search->gap.suspect != NOWHERE)
      segment = search->gap.suspect;
    else if (search->gap.kind == GAP_ALIAS)
      return split(search, search->gap.first, search->gap.second);
  }
  if (segment == NOWHERE)
    return NULL;
  const HeapAtom *atom = &graph->problem->left.atoms.items[segment];
  return split(search, atom->root, atom->end);
}

/* Looks for a model of each part on top of the assumptions so far. */
static const CaseTree *refute_some_part(Search *search) {
  search->refuting = true;
  for (search->part = 0; search->part < search->cover.parts->count; search->part++) {
    const CaseTree *tree = explore(search);
    if (tree != NULL || budget_exhausted(search->graph->budget))
      return tree;
  }
  return NULL;
}

static bool prove_parts(Search *search, SegmentProof *proof) {
  const CaseTree **trees = ARENA_NEW(search->graph->arena, const CaseTree *, proof->parts.count);
  proof->trees = trees;
  for (search->part = 0; search->part < proof->parts.count; search->part++) {
    trees[search->part] = explore(search);
    if (trees[search->part] == NULL)
      return false;
  }
  return true;
}

SegmentResult segments_search(Budget *budget, Arena *arena, const SegmentProblem *problem) {
  SegmentResult result = {.answer = ANSWER_UNSAT, .proof.parts = find_parts(arena, problem)};
  result.graph = heap_graph_make(budget, arena, problem);
  Search search = {.graph = &result.graph,
                   .cover = {.graph = &result.graph, .parts = &result.proof.parts}};
  search.cover.used = ARENA_NEW(arena, bool, problem->left.atoms.count);
  if (!heap_graph_update(&result.graph)) {
    result.proof.refutation = &ABSURD;
    return result;
  }
  if (problem->demand != DEMAND_FALSE && prove_parts(&search, &result.proof))
    return result;
  result.gap = search.gap;
  result.proof.refutation = refute_some_part(&search);
  if (budget_exhausted(budget))
    result.answer = ANSWER_UNKNOWN;
  else if (result.proof.refutation == NULL)
    result.answer = ANSWER_SAT;
  return result;
}
