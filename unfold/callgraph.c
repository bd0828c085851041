#include "unfold/callgraph.h"

#include <assert.h>

typedef struct {
  Arena *arena;
  Table seen;
  PredicateVec *callees;
} CallScan;

static void scan_calls(CallScan *scan, Formula formula) {
  if ((formula->features & HAS_CALL) == 0)
    return;
  const void *node = formula->kind == FORMULA_CALL ? (const void *)formula->predicate : formula;
  if (table_get(&scan->seen, node) != NULL)
    return;
  table_put(&scan->seen, scan->arena, node, node);
  if (formula->kind == FORMULA_CALL)
    VEC_PUSH(scan->arena, scan->callees, formula->predicate);
  for (size_t i = 0; i < formula->operands.count; i++)
    scan_calls(scan, formula->operands.items[i]);
}

static PredicateVec direct_callees(Arena *arena, Formula formula) {
  PredicateVec callees = {0};
  scan_calls(&(CallScan){.arena = arena, .callees = &callees}, formula);
  return callees;
}

void callgraph_reachable(Arena *arena, Formula formula, PredicateVec *reached) {
  CallScan scan = {.arena = arena, .callees = reached};
  size_t next = reached->count;
  scan_calls(&scan, formula);
  for (; next < reached->count; next++)
    scan_calls(&scan, reached->items[next]->body);
}

bool callgraph_reaches_recursion(Formula formula) {
  Arena arena = arena_make(NULL);
  PredicateVec callees = direct_callees(&arena, formula);
  bool reaches = false;
  for (size_t i = 0; i < callees.count; i++)
    reaches |= callees.items[i]->reaches_recursion;
  arena_free(&arena);
  return reaches;
}

/* Tarjan's algorithm for strongly connected components. */
typedef struct {
  PredicateNode *predicate;
  size_t order; /* 0 until visited */
  size_t lowest;
} Vertex;

typedef struct {
  Arena arena;
  Table vertices;
  VEC(Vertex *) stack;
  size_t visited;
} Search;

static void close_component(Search *search, const Vertex *root) {
  size_t first = search->stack.count - 1;
  while (search->stack.items[first] != root)
    first--;
  bool cyclic = search->stack.count - first > 1;
  for (size_t i = first; i < search->stack.count; i++) {
    PredicateNode *member = search->stack.items[i]->predicate;
    member->component = root->predicate->id;
    member->recursive |= cyclic;
    member->reaches_recursion |= member->recursive;
  }
  search->stack.count = first;
}

static void visit(Search *search, Vertex *vertex) {
  vertex->order = vertex->lowest = ++search->visited;
  VEC_PUSH(&search->arena, &search->stack, vertex);
  PredicateNode *caller = vertex->predicate;
  PredicateVec callees = direct_callees(&search->arena, caller->body);
  for (size_t i = 0; i < callees.count; i++) {
    Predicate callee = callees.items[i];
    Vertex *next = table_find(&search->vertices, &callee, sizeof callee);
    if (next != NULL && next->order == 0)
      visit(search, next);
    if (next != NULL && callee->component == 0 && next->lowest < vertex->lowest)
      vertex->lowest = next->lowest;
    caller->recursive |= callee == caller;
    caller->reaches_recursion |= callee->reaches_recursion;
  }
  if (vertex->lowest == vertex->order)
    close_component(search, vertex);
}

void callgraph_analyse(PredicateNode *const *predicates, size_t count) {
  Search search = {.arena = arena_make(NULL)};
  Vertex **vertices = ARENA_NEW(&search.arena, Vertex *, count);
  for (size_t i = 0; i < count; i++) {
    assert(predicates[i]->body != NULL && predicates[i]->component == 0);
    vertices[i] = table_add(&search.vertices, &search.arena, &predicates[i], sizeof(Predicate),
                            sizeof(Vertex));
    vertices[i]->predicate = predicates[i];
  }
  for (size_t i = 0; i < count; i++)
    if (vertices[i]->order == 0)
      visit(&search, vertices[i]);
  arena_free(&search.arena);
}

typedef struct {
  Arena arena;
  Table seen[2]; /* by polarity */
  uint32_t component;
} PolarityScan;

static Predicate find_negative(PolarityScan *scan, Formula formula, bool negative) {
  if ((formula->features & HAS_CALL) == 0 || table_get(&scan->seen[negative], formula) != NULL)
    return NULL;
  table_put(&scan->seen[negative], &scan->arena, formula, formula);
  if (formula->kind == FORMULA_CALL)
    return negative && formula->predicate->component == scan->component ? formula->predicate : NULL;
  for (size_t i = 0; i < formula->operands.count; i++) {
    bool flips = formula_flips(formula, i);
    Predicate callee = find_negative(scan, formula->operands.items[i], negative != flips);
    if (callee != NULL)
      return callee;
  }
  return NULL;
}

NegativeCall callgraph_negative_call(Predicate predicate) {
  PolarityScan scan = {.arena = arena_make(NULL), .component = predicate->component};
  Predicate callee = find_negative(&scan, predicate->body, false);
  arena_free(&scan.arena);
  return (NegativeCall){callee == NULL ? NULL : predicate, callee};
}
