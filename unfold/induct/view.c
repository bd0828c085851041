#include "unfold/induct/view.h"

#include "solver/formula/render.h"
#include "solver/formula/substitute.h"

typedef struct {
  const Transcript *transcript;
  const Certificate *certificate;
  size_t root_count;
  const char **names; /* of the theorems */
  size_t current;
  Namer namer;
} Viewer;

static void see(void *listener, const Step *step, Shape left) {
  Transcript *transcript = listener;
  Arena *arena = transcript->store->arena;
  left.facts.items = arena_copy(arena, left.facts.items, left.facts.count, sizeof(Formula));
  left.atoms.items = arena_copy(arena, left.atoms.items, left.atoms.count, sizeof(Formula));
  table_put(&transcript->lefts, arena, step, arena_copy(arena, &left, 1, sizeof left));
}

Observer transcript_observer(Transcript *transcript) {
  return (Observer){see, transcript};
}

/* The reader's predicates have no name, and are shown as what they stand for. */
static Formula spelt_out(Store *store, Formula atom) {
  bool nameless = atom->kind == FORMULA_CALL && atom->predicate->name[0] == '\0';
  return nameless ? formula_unfold(store, atom) : atom;
}

static const char *entailment_text(Viewer *viewer, Formula left, Formula right) {
  const char *first = render_formula(&viewer->namer, left);
  return arena_format(viewer->namer.arena, "%s |= %s", first,
                      render_formula(&viewer->namer, right));
}

static const char *sequent_text(Viewer *viewer, Shape left) {
  Store *store = viewer->transcript->store;
  const Sequent *sequent = viewer->certificate->theorems[viewer->current].statement;
  Formula right = formula_false();
  for (size_t i = 0; i < sequent->right.count; i++)
    right = formula_or2(store, right, shape_formula(store, sequent->right.items[i]));
  left.bound.count = 0;
  Text text = text_make(store->arena);
  text_add(&text, entailment_text(viewer, shape_formula(store, left), right));
  for (size_t i = 0; i < sequent->outside.count; i++)
    text_format(&text, "%s%s", i == 0 ? ", if the heap lacks " : " and ",
                render_term(&viewer->namer, sequent->outside.items[i]));
  return text_string(&text);
}

static const char *use_text(const Viewer *viewer, size_t theorem) {
  return theorem == viewer->current ? "the induction hypothesis" : viewer->names[theorem];
}

/* Appends each theorem that the reason's parts use, once. */
static void list_uses(const Viewer *viewer, const Reason *reason, bool *listed, Text *text) {
  for (size_t i = 0; i < reason->part_count; i++) {
    const Reason *part = &reason->parts[i];
    if (part->kind == REASON_THEOREM && !listed[part->index]) {
      listed[part->index] = true;
      text_format(text, ", by %s", use_text(viewer, part->index));
    }
    list_uses(viewer, part, listed, text);
  }
}

static const char *rule_text(Viewer *viewer, const Step *step, const Shape *left) {
  Store *store = viewer->transcript->store;
  Text text = text_make(store->arena);
  switch (step->kind) {
  case STEP_ABSURD:
    return "the left side has no model";
  case STEP_SPLIT:
    text_format(&text, "cases on %s", render_formula(&viewer->namer, step->fact));
    break;
  case STEP_UNFOLD:
    text_format(&text, "unfold %s",
                render_formula(&viewer->namer, spelt_out(store, left->atoms.items[step->index])));
    break;
  case STEP_APPLY:
    text_format(&text, "apply %s", use_text(viewer, step->index));
    break;
  case STEP_RESTATE:
    text_add(&text, "take the right side apart");
    for (size_t i = 0; i < step->theorem_count; i++)
      text_format(&text, ", by %s", use_text(viewer, step->theorems[i]));
    break;
  case STEP_CLOSE:
    text_add(&text, "match");
    break;
  }
  list_uses(viewer, &step->reason,
            ARENA_NEW(store->arena, bool, viewer->certificate->theorem_count), &text);
  return text_string(&text);
}

/* It recurses no deeper than the checker did. */
static ProofView view_step(Viewer *viewer, const Step *step) {
  const Shape *left = table_get(&viewer->transcript->lefts, step);
  ProofView *premises = ARENA_NEW(viewer->namer.arena, ProofView, step->branch_count);
  ProofView view = {.statement = sequent_text(viewer, *left),
                    .premises = premises,
                    .premise_count = step->branch_count};
  view.rule = rule_text(viewer, step, left);
  for (size_t i = 0; i < step->branch_count; i++)
    premises[i] = view_step(viewer, step->branches[i].step);
  return view;
}

static void name_theorems(Viewer *viewer, Arena *arena) {
  size_t helpers = 0;
  for (size_t i = 0; i < viewer->certificate->theorem_count; i++) {
    const Lemma *lemma = viewer->certificate->theorems[i].lemma;
    if (lemma != NULL && lemma->name[0] == '\0')
      viewer->names[i] = arena_format(arena, "the meaning of %s",
                                      render_formula(&viewer->namer, lemma->entailment.right));
    else if (lemma != NULL)
      viewer->names[i] = arena_format(arena, "lemma %s", lemma->name);
    else if (i >= viewer->root_count)
      viewer->names[i] = arena_format(arena, "helper %zu", ++helpers);
    else
      viewer->names[i] =
          viewer->root_count == 1 ? "the claim" : arena_format(arena, "part %zu", i + 1);
  }
}

const ProofView *view_proof(const Transcript *transcript, Entailment goal,
                            const Certificate *certificate, size_t root_count) {
  Arena *arena = transcript->store->arena;
  Viewer viewer = {.transcript = transcript,
                   .certificate = certificate,
                   .root_count = root_count,
                   .namer = namer_make(arena),
                   .names = ARENA_NEW(arena, const char *, certificate->theorem_count)};
  name_theorems(&viewer, arena);
  VEC(ProofView) parts = {0};
  for (; viewer.current < certificate->theorem_count; viewer.current++) {
    const Step *proof = certificate->theorems[viewer.current].proof;
    if (proof == NULL)
      continue;
    viewer.namer = namer_make(arena);
    ProofView part = view_step(&viewer, proof);
    if (viewer.current > 0 || root_count > 1)
      part.statement = arena_format(arena, "%s: %s", viewer.names[viewer.current], part.statement);
    VEC_PUSH(arena, &parts, part);
  }
  if (parts.count == 1)
    return parts.items;
  viewer.namer = namer_make(arena);
  const ProofView top = {entailment_text(&viewer, goal.left, goal.right),
                         parts.count == 0 ? "the left side has no model" : "by induction",
                         parts.items, parts.count};
  return arena_copy(arena, &top, 1, sizeof top);
}
