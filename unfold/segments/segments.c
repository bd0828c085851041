#include "unfold/segments/segments.h"

#include "solver/formula/render.h"
#include "unfold/segments/search.h"

/* A view shows this many splits, and sums up the cases below them. */
enum { MOST_SHOWN_SPLITS = 24 };

typedef struct {
  Store *store;
  const HeapGraph *graph;
  Term *values; /* by leader */
  uint32_t last_value;
} Builder;

static Term fresh_value(Builder *builder, Sort sort) {
  builder->last_value++;
  return sort->is_integer ? term_small(builder->store, builder->last_value)
                          : term_location(builder->store, sort, builder->last_value);
}

static Term value_of(Builder *builder, Vertex vertex) {
  Vertex leader = builder->graph->leader[vertex];
  Sort sort = builder->graph->problem->terms.items[vertex]->sort;
  if (builder->values[leader] == NULL && builder->graph->classes[leader].is_nil)
    builder->values[leader] =
        sort->is_integer ? term_small(builder->store, 0) : term_nil(builder->store, sort);
  if (builder->values[leader] == NULL)
    builder->values[leader] = fresh_value(builder, sort);
  return builder->values[leader];
}

/* A segment's other fields lead nowhere, so that no other segment can follow them. */
static void add_cell(Builder *builder, Model *model, const HeapAtom *atom, Term address,
                     Term next) {
  Term *fields = ARENA_NEW(builder->graph->arena, Term, atom->kind->width);
  for (size_t i = 0; i < atom->kind->width; i++)
    if (atom->is_segment)
      fields[i] = i == atom->link ? next : fresh_value(builder, atom->kind->fields[i]);
    else
      fields[i] = value_of(builder, atom->fields[i]);
  model_add_cell(model, atom->kind, address, fields);
}

static void add_cells(Builder *builder, Model *model, uint32_t index, Gap gap) {
  const HeapAtom *atom = &builder->graph->problem->left.atoms.items[index];
  Term address = value_of(builder, atom->root);
  if ((gap.kind == GAP_DETOUR || gap.kind == GAP_LENGTH) && gap.atom == index) {
    Term middle = gap.kind == GAP_DETOUR ? value_of(builder, gap.first)
                                         : fresh_value(builder, atom->kind->address);
    add_cell(builder, model, atom, address, middle);
    address = middle;
  }
  add_cell(builder, model, atom, address, atom->is_segment ? value_of(builder, atom->end) : NULL);
}

static Model *build_model(Store *store, const SegmentResult *result, Entailment goal) {
  const HeapGraph *graph = &result->graph;
  const SegmentProblem *problem = graph->problem;
  Builder builder = {store, graph, ARENA_NEW(graph->arena, Term, problem->terms.count), 0};
  Model *model = model_new(store->arena);
  for (Vertex v = 0; v < problem->terms.count; v++) {
    Term term = problem->terms.items[v];
    if (formula_has_free(goal.left, term) || formula_has_free(goal.right, term) ||
        (term->kind == TERM_NIL && term->sort->is_integer))
      model_bind(model, term, value_of(&builder, v));
  }
  for (uint32_t i = 0; i < problem->left.atoms.count; i++)
    if (graph->fills[i] == FILL_NONEMPTY)
      add_cells(&builder, model, i, result->gap);
  return model;
}

typedef struct {
  Namer namer;
  const SegmentProblem *problem;
  const Parts *parts;
  uint32_t part;
  size_t splits_shown;
} Viewer;

static size_t count_cases(const CaseTree *tree) {
  return tree->kind == CASE_SPLIT ? count_cases(tree->equal) + count_cases(tree->different) : 1;
}

static ProofView view_match(Viewer *viewer, const CaseTree *leaf, const char *statement) {
  const SegmentProblem *problem = viewer->problem;
  VEC(ProofView) premises = {0};
  const uint32_t *path = leaf->paths;
  for (size_t i = 0; i < problem->right.atoms.count; i++) {
    if (viewer->parts->right_atoms[i] != viewer->part)
      continue;
    Text text = text_make(viewer->namer.arena);
    size_t length = 0;
    for (; path[length] != NOWHERE; length++)
      text_format(&text, "%s%s", length > 0 ? " * " : "",
                  render_formula(&viewer->namer, problem->left.atoms.items[path[length]].source));
    text_format(&text, "%s |= %s", length == 0 ? "emp" : "",
                render_formula(&viewer->namer, problem->right.atoms.items[i].source));
    const char *rule = length == 0   ? "equal ends"
                       : length == 1 ? "match"
                                     : "a path that avoids its end";
    VEC_PUSH(viewer->namer.arena, &premises, (ProofView){text_string(&text), rule, NULL, 0});
    path += length + 1;
  }
  return (ProofView){statement, premises.count > 0 ? "match" : "equalities and separation",
                     premises.items, premises.count};
}

static ProofView view_tree(Viewer *viewer, const CaseTree *tree, const char *statement) {
  Arena *arena = viewer->namer.arena;
  if (tree->kind == CASE_ABSURD)
    return (ProofView){statement, "the left side is contradictory", NULL, 0};
  if (tree->kind == CASE_MATCH)
    return view_match(viewer, tree, statement);
  if (viewer->splits_shown++ >= MOST_SHOWN_SPLITS)
    return (ProofView){statement, arena_format(arena, "%zu further cases", count_cases(tree)), NULL,
                       0};
  const char *first = render_term(&viewer->namer, viewer->problem->terms.items[tree->first]);
  const char *second = render_term(&viewer->namer, viewer->problem->terms.items[tree->second]);
  ProofView *cases = ARENA_NEW(arena, ProofView, 2);
  cases[0] = view_tree(viewer, tree->equal, arena_format(arena, "if %s = %s", first, second));
  cases[1] = view_tree(viewer, tree->different, arena_format(arena, "if %s != %s", first, second));
  return (ProofView){statement, "cases", cases, 2};
}

static const ProofView *view_proof(Arena *arena, const SegmentProblem *problem,
                                   const SegmentProof *proof, Entailment goal) {
  Viewer viewer = {.namer = namer_make(arena), .problem = problem, .parts = &proof->parts};
  const char *left = render_formula(&viewer.namer, goal.left);
  const char *right = render_formula(&viewer.namer, goal.right);
  size_t count = proof->refutation != NULL ? 1 : proof->parts.count;
  ProofView *parts = ARENA_NEW(arena, ProofView, count);
  if (proof->refutation != NULL)
    parts[0] = view_tree(&viewer, proof->refutation, "the left side has no model");
  for (; proof->refutation == NULL && viewer.part < count; viewer.part++)
    parts[viewer.part] =
        view_tree(&viewer, proof->trees[viewer.part],
                  count == 1 ? "in every model"
                             : arena_format(arena, "independent part %u", viewer.part + 1));
  ProofView view = {arena_format(arena, "%s |= %s", left, right), "list segments", parts, count};
  return arena_copy(arena, &view, 1, sizeof view);
}

static Finding decide_in(const Context *context, Arena *arena, Entailment goal, bool want_view) {
  Finding finding = {.solution.reason = "not an entailment between list segments"};
  SegmentProblem problem;
  if (!segments_read(context, arena, goal, &problem))
    return finding;
  SegmentResult result = segments_search(context->budget, arena, &problem);
  if (result.answer == ANSWER_SAT)
    return (Finding){{ANSWER_SAT, build_model(context->store, &result, goal), NULL}, NULL};
  finding.solution.reason = "the proof about list segments was not accepted";
  if (result.answer == ANSWER_UNKNOWN || !segments_check(context->budget, &problem, &result.proof))
    return finding;
  return (Finding){{.answer = ANSWER_UNSAT},
                   want_view ? view_proof(context->store->arena, &problem, &result.proof, goal)
                             : NULL};
}

Finding segments_decide(const Context *context, Entailment goal, bool want_view) {
  Arena arena = arena_make(context->budget);
  Finding finding = decide_in(context, &arena, goal, want_view);
  arena_free(&arena);
  if (finding.solution.answer == ANSWER_UNKNOWN && budget_exhausted(context->budget))
    finding.solution.reason = budget_reason(context->budget);
  return finding;
}
