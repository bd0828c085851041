#include "unfold/segments/graph.h"

HeapGraph heap_graph_make(Budget *budget, Arena *arena, const SegmentProblem *problem) {
  HeapGraph graph = {.problem = problem, .budget = budget, .arena = arena};
  graph.leader = ARENA_NEW(arena, Vertex, problem->terms.count);
  graph.classes = ARENA_NEW(arena, TermClass, problem->terms.count);
  graph.fills = ARENA_NEW(arena, Fill, problem->left.atoms.count);
  graph.next_edge = ARENA_NEW(arena, uint32_t, problem->left.atoms.count);
  for (size_t i = 0; i < problem->left.equations.count; i++)
    VEC_PUSH(arena, &graph.equations, problem->left.equations.items[i]);
  return graph;
}

Vertex forest_root(Vertex *parents, Vertex vertex) {
  while (parents[vertex] != vertex) {
    parents[vertex] = parents[parents[vertex]];
    vertex = parents[vertex];
  }
  return vertex;
}

static void merge_classes(HeapGraph *graph) {
  const TermVec *terms = &graph->problem->terms;
  for (Vertex v = 0; v < terms->count; v++) {
    graph->leader[v] = v;
    graph->classes[v] =
        (TermClass){.owner = NOWHERE, .first_edge = NOWHERE, .first_apart = NOWHERE};
  }
  for (size_t i = 0; i < graph->equations.count; i++) {
    Equation equation = graph->equations.items[i];
    if (equation.equal) {
      Vertex leader = forest_root(graph->leader, equation.first);
      graph->leader[forest_root(graph->leader, equation.second)] = leader;
    }
  }
  for (Vertex v = 0; v < terms->count; v++) {
    graph->leader[v] = forest_root(graph->leader, v);
    if (terms->items[v]->kind == TERM_NIL)
      graph->classes[graph->leader[v]].is_nil = true;
  }
}

static void add_apart(HeapGraph *graph, Vertex from, Vertex to) {
  VEC_PUSH(graph->arena, &graph->aparts, (Apart){to, graph->classes[from].first_apart});
  graph->classes[from].first_apart = (uint32_t)graph->aparts.count - 1;
}

static bool stated_apart(const HeapGraph *graph, Vertex from, Vertex to) {
  for (uint32_t i = graph->classes[from].first_apart; i != NOWHERE; i = graph->aparts.items[i].next)
    if (graph->aparts.items[i].other == to)
      return true;
  return false;
}

static bool add_edge(HeapGraph *graph, uint32_t index) {
  const HeapAtom *atom = &graph->problem->left.atoms.items[index];
  Vertex root = graph->leader[atom->root];
  TermClass *source = &graph->classes[root];
  if (atom->is_segment && root == graph->leader[atom->end]) {
    graph->fills[index] = FILL_EMPTY;
    return true;
  }
  graph->next_edge[index] = source->first_edge;
  source->first_edge = index;
  source->edge_count++;
  if (atom->is_segment && !stated_apart(graph, root, graph->leader[atom->end])) {
    graph->fills[index] = FILL_UNDECIDED;
    return true;
  }
  graph->fills[index] = FILL_NONEMPTY;
  bool vacant = !source->is_nil && source->owner == NOWHERE;
  source->owner = index;
  return vacant;
}

bool heap_graph_update(HeapGraph *graph) {
  const SegmentProblem *problem = graph->problem;
  budget_spend(graph->budget,
               1 + (problem->terms.count + graph->equations.count + problem->left.atoms.count) / 8);
  merge_classes(graph);
  graph->aparts.count = 0;
  for (size_t i = 0; i < graph->equations.count; i++) {
    Equation equation = graph->equations.items[i];
    if (equation.equal)
      continue;
    Vertex first = graph->leader[equation.first];
    Vertex second = graph->leader[equation.second];
    if (first == second)
      return false;
    add_apart(graph, first, second);
    add_apart(graph, second, first);
  }
  for (uint32_t i = 0; i < problem->left.atoms.count; i++)
    if (!add_edge(graph, i))
      return false;
  return true;
}

bool heap_graph_apart(const HeapGraph *graph, Vertex first, Vertex second) {
  const TermClass *one = &graph->classes[graph->leader[first]];
  const TermClass *other = &graph->classes[graph->leader[second]];
  return one != other &&
         (((one->is_nil || one->owner != NOWHERE) && (other->is_nil || other->owner != NOWHERE)) ||
          stated_apart(graph, graph->leader[first], graph->leader[second]));
}

/* The root of another segment is that segment's cell or its end, so the search may go on there. */
static bool reaches_outside(HeapGraph *graph, Vertex leader, uint32_t index) {
  const HeapAtom *atoms = graph->problem->left.atoms.items;
  TermClass *place = &graph->classes[leader];
  if (place->visit == graph->visit || !budget_spend(graph->budget, 1))
    return false;
  place->visit = graph->visit;
  if (place->is_nil || (place->owner != NOWHERE && place->owner != index))
    return true;
  if (atoms[index].is_segment ? leader == graph->leader[atoms[index].end]
                              : heap_graph_apart(graph, leader, atoms[index].root))
    return true;
  for (uint32_t edge = place->first_edge; edge != NOWHERE; edge = graph->next_edge[edge])
    if (edge != index && reaches_outside(graph, graph->leader[atoms[edge].end], index))
      return true;
  return false;
}

bool heap_graph_outside(HeapGraph *graph, Vertex vertex, uint32_t atom) {
  graph->visit++;
  return reaches_outside(graph, graph->leader[vertex], atom);
}
