#include "solver/cegqi/refine/refine.h"

#include "solver/cegqi/encode/cells.h"
#include "solver/cegqi/encode/node.h"
#include "solver/cegqi/encode/produce.h"
#include "solver/cegqi/encode/room.h"
#include "solver/cegqi/refine/alias.h"
#include "solver/cegqi/refine/search.h"
#include "solver/cegqi/refine/split.h"

/* After this many instances that rest on aliases, and one more for each slot, a `*` of several
 * cells is encoded for all aliases at once. */
enum { MOST_MISFITS = 4 };
/* Each may make new heaps to borrow from, so without a limit the rounds need not end. */
enum { MOST_BORROWINGS = 4 };

typedef struct {
  Problem *problem;
  Narrator *narrator;
  Search search;
  Review review;
} Refiner;

static void justify(Refiner *refiner, Node *node);
static void teach(Refiner *refiner, Node *node, bool truth);

static const Region *cells_of(Refiner *refiner, const Node *node) {
  return region_present(&refiner->search.pool, &refiner->problem->sat, node->region);
}

static Truth real_truth(Refiner *refiner, const Node *node) {
  if (node->closure.shape == NULL)
    return sat_value(&refiner->problem->sat, node->literal) ? TRUTH_YES : TRUTH_NO;
  return search_holds(&refiner->search, node->closure, cells_of(refiner, node));
}

/* True if the clause is new. */
static bool learn(Refiner *refiner, const Literal *clause, size_t count) {
  const bool is_new = sat_lemma(&refiner->problem->sat, clause, count);
  refiner->review.progressed |= is_new;
  return is_new;
}

/* ---- Strangers: what an instance puts for a value that the node cannot see ---- */

/* An infinite sort has a value apart from any finite number of others, and from any heap. */
static Symbol *add_stranger(Problem *problem, Node *node, Sort sort) {
  Theory *theory = &problem->theory;
  SymbolList locals = closure_locals(theory, &problem->scratch, node->closure, node->region, sort);
  Symbol *stranger = theory_constant(theory, sort, "fresh");
  const Literal finite = problem_finite(problem, sort);
  for (size_t i = 0; i < locals.count; i++)
    SAT_CLAUSE(&problem->sat, finite, -theory_equal(theory, stranger, locals.items[i]));
  for (size_t i = 0; i < node->strangers.count; i++)
    if (node->strangers.items[i]->sort == sort)
      SAT_CLAUSE(&problem->sat, finite, -theory_equal(theory, stranger, node->strangers.items[i]));
  for (size_t i = 0; i < node->region->count; i++)
    if (node->region->slots[i]->content->kind == NULL)
      SAT_CLAUSE(&problem->sat, finite,
                 -cells_overflow_at(problem, node->region->slots[i]->content, stranger));
  /* One that was cut short may equal what it should not, so it is not used again. */
  if (!budget_exhausted(problem->context->budget))
    VEC_PUSH(&problem->arena, &node->strangers, stranger);
  return stranger;
}

/* Replaces the k-th stand-in of a sort by the node's k-th stranger of it. `met` lists them. */
static Symbol *settle(Problem *problem, Node *node, SymbolVec *met, Symbol *symbol) {
  if (!symbol->stand_in)
    return symbol;
  size_t position = 0;
  size_t rank = 0;
  for (; position < met->count && met->items[position] != symbol; position++)
    rank += met->items[position]->sort == symbol->sort;
  if (position == met->count)
    VEC_PUSH(&problem->scratch, met, symbol);
  for (size_t i = 0; i < node->strangers.count; i++)
    if (node->strangers.items[i]->sort == symbol->sort && rank-- == 0)
      return node->strangers.items[i];
  return add_stranger(problem, node, symbol->sort);
}

/* ---- Instances ---- */

/* P(t) implies exists x. P(x). */
static void teach_binding(Refiner *refiner, Node *node, const Finding *finding) {
  Problem *problem = refiner->problem;
  Closure body = closure_copy(&problem->scratch, finding->body);
  alias_bind_fields(problem, node, body, cells_of(refiner, node));
  SymbolVec met = {0};
  for (size_t i = 0; i < closure_variables(body).count; i++)
    body.arguments[i] = settle(problem, node, &met, body.arguments[i]);
  Node *instance = node_of(problem, body, node->region);
  if (learn(refiner, (const Literal[]){node->literal, -instance->literal}, 2))
    narrate_binding(refiner->narrator, node->closure, body);
  teach(refiner, instance, true);
}

/* A `*` holds if each operand holds on its part of the slots, and the other slots are absent. */
static void teach_split(Refiner *refiner, Node *node, const Finding *finding) {
  Problem *problem = refiner->problem;
  const size_t count = node->closure.shape->operand_count;
  const Region **parts = alias_split(problem, node, finding->parts);
  if (parts == NULL)
    parts = split_generalise(problem, node, finding->parts);
  Node **instances = ARENA_NEW(&problem->scratch, Node *, count);
  Literal *clause = ARENA_NEW(&problem->scratch, Literal, count + 2);
  for (size_t i = 0; i < count; i++) {
    instances[i] = node_operand(problem, node, i, parts[i]);
    clause[i] = -instances[i]->literal;
  }
  clause[count] = -cells_empty(problem, parts[count]);
  clause[count + 1] = node->literal;
  if (learn(refiner, clause, count + 2))
    narrate_split(refiner->narrator, node->closure, finding->parts);
  for (size_t i = 0; i < count; i++)
    teach(refiner, instances[i], true);
}

/* The same for the split that built the heap, where all operands but one built a part of it. This
 * one instance serves for heaps of any size, which those read off candidates may not. */
static void teach_built_split(Refiner *refiner, Node *node) {
  Problem *problem = refiner->problem;
  const size_t count = node->closure.shape->operand_count;
  Literal *clause = ARENA_NEW(&problem->scratch, Literal, count + 1);
  const Region **parts = ARENA_NEW(&problem->scratch, const Region *, count);
  const Region *rest = node->region;
  size_t open = count;
  for (size_t i = 0; i < count; i++) {
    const Built *built = produce_built(
        problem, closure_operand(&problem->theory, &problem->scratch, node->closure, i));
    if (built != NULL && region_overlap(rest, built->region) == built->region->count &&
        (open < count || i + 1 < count)) {
      parts[i] = built->region;
      clause[i] = -built->guard;
      rest = region_minus(&problem->pool, rest, built->region);
    } else if (open < count) {
      return;
    } else {
      open = i;
    }
  }
  parts[open] = rest;
  Node *instance = node_operand(problem, node, open, rest);
  clause[open] = -instance->literal;
  clause[count] = node->literal;
  if (learn(refiner, clause, count + 1))
    narrate_split(refiner->narrator, node->closure, parts);
  if (real_truth(refiner, instance) == TRUTH_YES)
    teach(refiner, instance, true);
}

/* P -* Q gives Q on the heap with any extension that fits and satisfies P. */
static void teach_extension(Refiner *refiner, Node *node, const Finding *finding) {
  Problem *problem = refiner->problem;
  const size_t count = finding->extension->count;
  const Content **cells = ARENA_NEW(&problem->scratch, const Content *, count);
  SymbolVec met = {0};
  for (size_t i = 0; i < count; i++) {
    const Content *cell = finding->extension->slots[i]->content;
    Symbol **terms = ARENA_NEW(&problem->scratch, Symbol *, cell->terms.count);
    for (size_t j = 0; j < cell->terms.count; j++)
      terms[j] = settle(problem, node, &met, cell->terms.items[j]);
    cells[i] = content_of(&problem->pool, cell->kind, terms);
  }
  const Region *added = NULL;
  const Literal fits = cells_add(problem, node->region, cells, count, &added);
  if (fits == 0)
    return;
  Node *left = node_operand(problem, node, 0, added);
  const Region *whole = region_union(&problem->pool, node->region, added);
  Node *right = node_operand(problem, node, 1, whole);
  const Literal room = room_for_extension(problem, node->closure.shape, whole);
  const Literal clause[] = {-node->literal, -fits, -room, -left->literal, right->literal};
  if (learn(refiner, clause, sizeof clause / sizeof *clause))
    narrate_extension(refiner->narrator, node->closure, added);
  teach(refiner, left, true);
  teach(refiner, right, false);
}

static bool operand_is(Refiner *refiner, const Node *node, size_t index, const Region *region,
                       Truth truth) {
  Problem *problem = refiner->problem;
  return search_holds(&refiner->search,
                      closure_operand(&problem->theory, &problem->scratch, node->closure, index),
                      region_present(&refiner->search.pool, &problem->sat, region)) == truth;
}

/* Slots of one heap fit beside each other, and take no more room than all of it. The extension's
 * guard says that they satisfy the wand's left side; it is 0 if nothing does. */
static bool borrow_extension(Refiner *refiner, Node *node, const Region *heap, Built extension) {
  Problem *problem = refiner->problem;
  const Region *whole = region_union(&problem->pool, node->region, extension.region);
  const bool is_built = extension.guard != 0 && sat_value(&problem->sat, extension.guard);
  if ((!is_built && !operand_is(refiner, node, 0, extension.region, TRUTH_YES)) ||
      !operand_is(refiner, node, 1, whole, TRUTH_NO))
    return false;
  const Literal room = room_for_extension(problem, node->closure.shape, heap);
  if (!sat_value(&problem->sat, room))
    return false;
  Node *left = is_built ? NULL : node_operand(problem, node, 0, extension.region);
  Node *right = node_operand(problem, node, 1, whole);
  const Literal premise = is_built ? extension.guard : left->literal;
  node->borrowings++;
  if (learn(refiner, (const Literal[]){-node->literal, -room, -premise, right->literal}, 4))
    narrate_extension(refiner->narrator, node->closure,
                      region_present(&refiner->search.pool, &problem->sat, extension.region));
  if (!is_built)
    teach(refiner, left, true);
  teach(refiner, right, false);
  return true;
}

/* In a heap that includes the wand's region, tries as the extension the slots that were built for
 * its left side, and all the other slots. Such an instance serves whatever cells they hold. */
static bool teach_borrowed_extension(Refiner *refiner, Node *node) {
  Problem *problem = refiner->problem;
  const Built *built = produce_built(
      problem, closure_operand(&problem->theory, &problem->scratch, node->closure, 0));
  for (size_t i = 0; node->borrowings < MOST_BORROWINGS && i < problem->checked_heap_count; i++) {
    const Region *heap = problem->heaps.items[i];
    if (!budget_spend(problem->context->budget, 1 + heap->count / 8) || heap == node->region ||
        region_overlap(heap, node->region) < node->region->count)
      continue;
    const Region *others = region_minus(&problem->pool, heap, node->region);
    if ((built != NULL && region_overlap(others, built->region) == built->region->count &&
         borrow_extension(refiner, node, heap, *built)) ||
        borrow_extension(refiner, node, heap, (Built){.region = others}))
      return true;
  }
  return false;
}

/* An instance that names a slot is short, but serves only while the cell stays in that slot. */
static bool wants_definition(Refiner *refiner, Node *node, const Finding *finding) {
  if (!node_is_definable(node) || closure_kind(node->closure) == FORMULA_WAND)
    return node_is_definable(node);
  const Content **cells =
      closure_contents(&refiner->problem->theory, &refiner->search.pool, node->closure);
  bool misfit = false;
  for (size_t i = 0; i < node->closure.shape->pointer_count; i++) {
    const Slot *slot = finding->parts[i]->slots[0];
    if (slot->loose)
      return true;
    misfit |= slot->content->kind == NULL || slot_address(slot) != cells[i]->terms.items[0];
  }
  node->misfits += misfit && node->closure.shape->pointer_count > 1;
  return node->misfits > MOST_MISFITS + node->region->count;
}

static void define(Refiner *refiner, Node *node) {
  narrate_footprint(refiner->narrator, node->closure);
  node_define(refiner->problem, node);
  refiner->review.progressed = true;
}

static void teach_children(Refiner *refiner, const Node *node, bool truth) {
  if (node->role == ROLE_NOT) {
    teach(refiner, node->children[0], !truth);
    return;
  }
  const bool needs_all = truth == (node->role == ROLE_ALL);
  for (size_t i = 0; i < node->child_count; i++) {
    if (!needs_all && real_truth(refiner, node->children[i]) != (truth ? TRUTH_YES : TRUTH_NO))
      continue;
    teach(refiner, node->children[i], truth);
    if (!needs_all)
      return;
  }
}

static void teach_witness(Refiner *refiner, Node *node) {
  const bool truth = node_witnessed_truth(node);
  const Finding *finding = search_find(&refiner->search, node->closure, cells_of(refiner, node));
  if (finding->truth != (truth ? TRUTH_YES : TRUTH_NO))
    return;
  if (closure_kind(node->closure) == FORMULA_STAR && !shape_is_directed(node->closure.shape))
    teach_built_split(refiner, node);
  if (wants_definition(refiner, node, finding)) {
    define(refiner, node);
    if (node->role != ROLE_CHOICE)
      teach_children(refiner, node, truth);
  } else if (closure_kind(node->closure) == FORMULA_EXISTS) {
    teach_binding(refiner, node, finding);
  } else if (closure_kind(node->closure) == FORMULA_STAR) {
    teach_split(refiner, node, finding);
  } else if (!teach_borrowed_extension(refiner, node)) {
    teach_extension(refiner, node, finding);
  }
}

static void ask_for_witness(Refiner *refiner, Node *node) {
  if (node_is_definable(node))
    define(refiner, node);
  else
    node_expand(refiner->problem, node);
  refiner->review.flawed = refiner->review.progressed = true;
}

static bool open_if_pending(Refiner *refiner, Node *node) {
  if (node->role != ROLE_PENDING)
    return false;
  node_open(refiner->problem, node);
  refiner->review.flawed = refiner->review.progressed = true;
  return true;
}

/* The node has this truth value in the candidate. Adds what makes the SAT solver see so. */
static void teach(Refiner *refiner, Node *node, bool truth) {
  Problem *problem = refiner->problem;
  const bool assigned = sat_assigned(&problem->sat, node->literal);
  if (node->role == ROLE_ATOM || node->taught == problem->round ||
      (assigned && sat_value(&problem->sat, node->literal) == truth) ||
      !budget_spend(problem->context->budget, 1))
    return;
  node->taught = problem->round;
  open_if_pending(refiner, node);
  const Built *built = truth && !shape_is_directed(node->closure.shape)
                           ? produce_built(problem, node->closure)
                           : NULL;
  if (built != NULL && built->region == node->region)
    learn(refiner, (const Literal[]){-built->guard, node->literal}, 2);
  if (node->role != ROLE_CHOICE) {
    teach_children(refiner, node, truth);
  } else if (truth == node_witnessed_truth(node)) {
    teach_witness(refiner, node);
  } else if (!node->expanded) {
    ask_for_witness(refiner, node);
    if (node->role != ROLE_CHOICE)
      teach_children(refiner, node, truth);
  } else if (assigned) {
    justify(refiner, node); /* its witness is wrong somewhere */
  }
}

/* ---- What the candidate leans on ---- */

static void justify_demands(Refiner *refiner, DemandVec demands) {
  for (size_t i = 0; i < demands.count; i++)
    if (sat_value(&refiner->problem->sat, demands.items[i].guard))
      justify(refiner, demands.items[i].node);
}

static void justify_children(Refiner *refiner, const Node *node, bool value) {
  const bool needs_all = node->role == ROLE_NOT || value == (node->role == ROLE_ALL);
  Node *reason = NULL;
  for (size_t i = 0; i < node->child_count; i++) {
    Node *child = node->children[i];
    if (needs_all)
      justify(refiner, child);
    else if (sat_value(&refiner->problem->sat, child->literal) == value &&
             (reason == NULL || child->role == ROLE_ATOM ||
              (reason->role != ROLE_ATOM && shape_is_pure(child->closure.shape))))
      reason = child;
  }
  if (reason != NULL)
    justify(refiner, reason);
}

/* The candidate says that there is no witness. */
static void justify_absence(Refiner *refiner, Node *node, bool value) {
  Truth truth = real_truth(refiner, node);
  if (truth == (value ? TRUTH_YES : TRUTH_NO))
    return;
  refiner->review.flawed = true;
  if (truth == TRUTH_UNKNOWN)
    refiner->review.doubted = value ? node->literal : -node->literal;
  else
    teach(refiner, node, !value);
}

/* Checks that the node has the value that the SAT solver gave it. A node that changed in this round
 * may be misjudged, but then the round has found a flaw already. */
static void justify(Refiner *refiner, Node *node) {
  Problem *problem = refiner->problem;
  if (node->role == ROLE_ATOM || node->visited == problem->round ||
      !sat_assigned(&problem->sat, node->literal) || !budget_spend(problem->context->budget, 1))
    return;
  node->visited = problem->round;
  if (open_if_pending(refiner, node))
    return;
  const bool value = sat_value(&problem->sat, node->literal);
  if (node->role != ROLE_CHOICE)
    justify_children(refiner, node, value);
  else if (value != node_witnessed_truth(node))
    justify_absence(refiner, node, value);
  else if (node->expanded)
    justify_demands(refiner, node->demands);
  else
    ask_for_witness(refiner, node);
}

Review refine(Problem *problem, Narrator *narrator) {
  problem->round++;
  Refiner refiner = {problem, narrator, .search = search_make(problem)};
  justify_demands(&refiner, problem->demands);
  refiner.review.flawed |= budget_exhausted(problem->context->budget);
  return refiner.review;
}
