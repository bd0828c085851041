#include "unfold/segments/cover.h"

static void suspect_atom(Cover *cover, uint32_t atom) {
  if (cover->gap.suspect == NOWHERE && cover->graph->fills[atom] == FILL_UNDECIDED)
    cover->gap.suspect = atom;
}

static void suspect_edges(Cover *cover, Vertex vertex) {
  const HeapGraph *graph = cover->graph;
  uint32_t edge = graph->classes[graph->leader[vertex]].first_edge;
  for (; edge != NOWHERE; edge = graph->next_edge[edge])
    suspect_atom(cover, edge);
}

static void report(Cover *cover, GapKind kind, uint32_t atom, Vertex first, Vertex second) {
  if (kind > cover->gap.kind)
    cover->gap = (Gap){kind, first, second, atom, cover->gap.suspect};
}

static void fail_at(Cover *cover, Vertex vertex) {
  suspect_edges(cover, vertex);
  report(cover, GAP_PLAIN, NOWHERE, NOWHERE, NOWHERE);
}

static void use(Cover *cover, uint32_t atom) {
  cover->used[atom] = true;
  VEC_PUSH(cover->graph->arena, &cover->paths, atom);
}

static void cover_cell(Cover *cover, const HeapAtom *wanted) {
  const HeapGraph *graph = cover->graph;
  uint32_t index = graph->classes[graph->leader[wanted->root]].owner;
  const HeapAtom *given = index == NOWHERE ? NULL : &graph->problem->left.atoms.items[index];
  if (given == NULL || cover->used[index] || given->kind != wanted->kind) {
    fail_at(cover, wanted->root);
    return;
  }
  use(cover, index);
  if (given->is_segment)
    report(cover, GAP_LENGTH, index, NOWHERE, NOWHERE);
  for (size_t i = 0; !given->is_segment && i < wanted->kind->width; i++)
    if (wanted->fields[i] != NOWHERE &&
        graph->leader[wanted->fields[i]] != graph->leader[given->fields[i]])
      fail_at(cover, given->fields[i]);
}

static Vertex successor(const HeapGraph *graph, uint32_t index, const HeapAtom *wanted) {
  const HeapAtom *given = &graph->problem->left.atoms.items[index];
  return graph->leader[given->is_segment ? given->end : given->fields[wanted->link]];
}

/* An unused edge from the place, and if possible one that finishes the segment. */
static uint32_t choose_edge(const Cover *cover, Vertex place, const HeapAtom *wanted) {
  const HeapGraph *graph = cover->graph;
  uint32_t chosen = NOWHERE;
  uint32_t edge = graph->classes[place].first_edge;
  for (; edge != NOWHERE; edge = graph->next_edge[edge]) {
    const HeapAtom *given = &graph->problem->left.atoms.items[edge];
    if (cover->used[edge] || given->kind != wanted->kind ||
        (given->is_segment && given->link != wanted->link))
      continue;
    if (successor(graph, edge, wanted) == graph->leader[wanted->end])
      return edge;
    chosen = edge;
  }
  return chosen;
}

static void cover_segment(Cover *cover, const HeapAtom *wanted) {
  HeapGraph *graph = cover->graph;
  Vertex fork = NOWHERE;
  Vertex place = graph->leader[wanted->root];
  while (place != graph->leader[wanted->end]) {
    uint32_t edge = choose_edge(cover, place, wanted);
    if (fork == NOWHERE && graph->classes[place].edge_count > 1)
      fork = place;
    if (edge == NOWHERE) {
      fail_at(cover, fork == NOWHERE ? place : fork);
      return;
    }
    use(cover, edge);
    if (!heap_graph_outside(graph, wanted->end, edge)) {
      suspect_edges(cover, wanted->end);
      suspect_atom(cover, edge);
      bool is_segment = graph->problem->left.atoms.items[edge].is_segment;
      report(cover, is_segment ? GAP_DETOUR : GAP_ALIAS, edge, wanted->end, place);
    }
    place = successor(graph, edge, wanted);
  }
}

static void cover_equation(Cover *cover, Equation goal) {
  const HeapGraph *graph = cover->graph;
  if (goal.equal != (graph->leader[goal.first] == graph->leader[goal.second]))
    fail_at(cover, goal.first);
  else if (!goal.equal && !heap_graph_apart(graph, goal.first, goal.second))
    report(cover, GAP_ALIAS, NOWHERE, goal.first, goal.second);
}

Gap cover_part(Cover *cover, uint32_t part) {
  const SegmentProblem *problem = cover->graph->problem;
  cover->gap = (Gap){.suspect = NOWHERE};
  cover->paths.count = 0;
  memset(cover->used, 0, problem->left.atoms.count * sizeof *cover->used);
  for (size_t i = 0; i < problem->right.equations.count; i++)
    if (cover->parts->right_equations[i] == part)
      cover_equation(cover, problem->right.equations.items[i]);
  for (size_t i = 0; i < problem->right.atoms.count; i++) {
    const HeapAtom *wanted = &problem->right.atoms.items[i];
    if (cover->parts->right_atoms[i] != part)
      continue;
    (wanted->is_segment ? cover_segment : cover_cell)(cover, wanted);
    VEC_PUSH(cover->graph->arena, &cover->paths, NOWHERE);
  }
  for (uint32_t i = 0; problem->demand == DEMAND_HEAP && i < problem->left.atoms.count; i++)
    if (cover->parts->left_atoms[i] == part && !cover->used[i] &&
        cover->graph->fills[i] != FILL_EMPTY)
      fail_at(cover, problem->left.atoms.items[i].root);
  return cover->gap;
}
