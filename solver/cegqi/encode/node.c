#include "solver/cegqi/encode/node.h"

#include "solver/cegqi/encode/cells.h"
#include "solver/cegqi/encode/produce.h"
#include "solver/cegqi/encode/room.h"

#include <assert.h>

enum { STEPS_PER_NODE = 4 };

static Node *literal_node(Problem *problem, Literal literal) {
  Node *node = ARENA_NEW(&problem->arena, Node, 1);
  *node = (Node){.literal = literal, .role = ROLE_ATOM};
  return node;
}

Node *node_operand(Problem *problem, const Node *node, size_t index, const Region *region) {
  return node_of(
      problem, closure_operand(&problem->theory, &problem->scratch, node->closure, index), region);
}

static Literal connect_children(Problem *problem, const Node *node) {
  Literal *literals = ARENA_NEW(&problem->scratch, Literal, node->child_count);
  for (size_t i = 0; i < node->child_count; i++)
    literals[i] = node->children[i]->literal;
  if (node->role == ROLE_NOT)
    return -literals[0];
  return node->role == ROLE_ALL ? sat_and(&problem->sat, literals, node->child_count)
                                : sat_or(&problem->sat, literals, node->child_count);
}

static Literal encode_connective(Problem *problem, Node *node, Role role) {
  const size_t count = node->closure.shape->operand_count;
  const Literal decisive = role == ROLE_ALL ? LITERAL_FALSE : LITERAL_TRUE;
  node->children = ARENA_NEW(&problem->arena, Node *, count);
  for (size_t i = 0; i < count && (i == 0 || node->children[i - 1]->literal != decisive); i++)
    node->children[node->child_count++] = node_operand(problem, node, i, node->region);
  node->role = role;
  return connect_children(problem, node);
}

/* Counting spares the SAT solver the many splits that differ only in which cells go where. */
static Literal encode_size(Problem *problem, const Side *side, const Region *region) {
  const bool has_most = side->most_cells < COUNT_UNBOUNDED;
  const Literal *more =
      cells_count(problem, region, has_most ? side->most_cells + 1 : side->fewest_cells);
  return sat_and2(&problem->sat,
                  side->fewest_cells == 0 ? LITERAL_TRUE : more[side->fewest_cells - 1],
                  has_most ? -more[side->most_cells] : LITERAL_TRUE);
}

static Literal encode_atom(Problem *problem, Closure closure, const Region *region) {
  Theory *theory = &problem->theory;
  Formula formula = closure.shape->formula;
  switch (formula->kind) {
  case FORMULA_TRUE:
    return LITERAL_TRUE;
  case FORMULA_FALSE:
    return LITERAL_FALSE;
  case FORMULA_EMP:
    return cells_empty(problem, region);
  case FORMULA_STAR:
    return encode_size(problem, &closure.shape->sides[true], region);
  case FORMULA_EQUAL:
    return theory_equal(theory, closure_symbol(theory, closure, formula->terms.items[0]),
                        closure_symbol(theory, closure, formula->terms.items[1]));
  case FORMULA_POINTS_TO:
    return cells_only(problem, region, closure_content(theory, &problem->pool, closure));
  default:
    return theory_integer_atom(
        theory, closure_formula(problem->context->store, &problem->scratch, closure));
  }
}

/* Sets the role, and returns the literal that defines the node, or 0 for a choice. */
static Literal encode(Problem *problem, Node *node) {
  const Shape *shape = node->closure.shape;
  node->role = ROLE_ATOM;
  if (node->region->count < shape->sides[true].fewest_cells && !region_overflows(node->region))
    return LITERAL_FALSE;
  switch (shape->formula->kind) {
  case FORMULA_NOT:
    return encode_connective(problem, node, ROLE_NOT);
  case FORMULA_AND:
  case FORMULA_CALL:
    return encode_connective(problem, node, ROLE_ALL);
  case FORMULA_OR:
    return encode_connective(problem, node, ROLE_ANY);
  case FORMULA_EXISTS:
  case FORMULA_STAR:
  case FORMULA_WAND:
    if (shape->is_presburger ||
        (shape->formula->kind == FORMULA_STAR && shape->sides[true].by_size))
      break;
    node->role = ROLE_CHOICE;
    return 0;
  default:
    break;
  }
  return encode_atom(problem, node->closure, node->region);
}

Node *node_of(Problem *problem, Closure closure, const Region *region) {
  if (shape_is_pure(closure.shape))
    region = region_empty();
  Node *node = closure_entry(&problem->nodes, &problem->arena, closure, region, sizeof *node);
  if (node->literal != 0)
    return node;
  *node = (Node){.closure = closure_copy(&problem->arena, closure), .region = region};
  if (budget_spend(problem->context->budget, STEPS_PER_NODE))
    node->literal = encode(problem, node);
  if (node->literal == 0)
    node->literal = sat_variable(&problem->sat, false);
  return node;
}

static void equate(Problem *problem, Literal left, Literal right) {
  SAT_CLAUSE(&problem->sat, -left, right);
  SAT_CLAUSE(&problem->sat, left, -right);
}

void node_open(Problem *problem, Node *node) {
  assert(node->role == ROLE_PENDING);
  Literal definition = encode(problem, node);
  if (definition != 0)
    equate(problem, node->literal, definition);
}

bool node_is_definable(const Node *node) {
  const Shape *shape = node->closure.shape;
  return shape->formula->kind == FORMULA_WAND ? shape_is_fixed(shape->operands[0])
                                              : shape->pointer_count > 0;
}

static void define_as(Problem *problem, Node *node, Role role, Literal condition, Node *rest) {
  Node *const children[] = {literal_node(problem, condition), rest};
  node->children = arena_copy(&problem->arena, children, 2, sizeof *children);
  node->child_count = 2;
  node->role = role;
  equate(problem, node->literal, connect_children(problem, node));
}

/* x |-> v * P holds when the heap has that cell, and P holds on the others. */
static void define_star(Problem *problem, Node *node) {
  Shape *star = node->closure.shape;
  Shape *rest = shape_rest(problem->shapes, star);
  const Content **cells = closure_contents(&problem->theory, &problem->pool, node->closure);
  Literal *has = ARENA_NEW(&problem->scratch, Literal, star->pointer_count);
  const Region *region = node->region;
  for (size_t i = 0; i < star->pointer_count; i++) {
    if (rest == NULL || !budget_spend(problem->context->budget, region->count))
      return;
    has[i] = cells_take(problem, &region, cells[i]);
  }
  define_as(problem, node, ROLE_ALL, sat_and(&problem->sat, has, star->pointer_count),
            node_of(problem, closure_narrow(&problem->scratch, node->closure, rest), region));
}

/* x |-> v -* P holds when that cell cannot be added, or P holds once it is. */
static void define_wand(Problem *problem, Node *node) {
  Closure left = closure_operand(&problem->theory, &problem->scratch, node->closure, 0);
  const Region *added = NULL;
  Literal fits =
      cells_add(problem, node->region, closure_contents(&problem->theory, &problem->pool, left),
                left.shape->atoms, &added);
  if (fits != 0)
    define_as(problem, node, ROLE_ANY, -fits,
              node_operand(problem, node, 1, region_union(&problem->pool, node->region, added)));
}

void node_define(Problem *problem, Node *node) {
  assert(node->role == ROLE_CHOICE && node_is_definable(node));
  if (closure_kind(node->closure) == FORMULA_WAND)
    define_wand(problem, node);
  else
    define_star(problem, node);
}

void node_demand(Problem *problem, DemandVec *demands, Demand demand) {
  SAT_CLAUSE(&problem->sat, -demand.guard,
             demand.truth ? demand.node->literal : -demand.node->literal);
  VEC_PUSH(&problem->arena, demands, demand);
}

static bool expand_exists(Problem *problem, Node *node) {
  Closure body = closure_operand(&problem->theory, &problem->scratch, node->closure, 0);
  closure_skolemise(&problem->theory, body);
  node_demand(problem, &node->demands,
              (Demand){node->literal, node_of(problem, body, node->region), true});
  return true;
}

static bool expand_star(Problem *problem, Node *node) {
  const size_t count = node->closure.shape->operand_count;
  const Region **parts = cells_split(problem, node->region, count);
  for (size_t i = 0; parts != NULL && i < count; i++) {
    node_demand(problem, &node->demands,
                (Demand){node->literal, node_operand(problem, node, i, parts[i]), true});
  }
  node->parts = parts == NULL ? NULL : arena_copy(&problem->arena, parts, count, sizeof *parts);
  return parts != NULL;
}

/* The guard is tied to the node last, so that an expansion cut short constrains nothing. */
static bool expand_wand(Problem *problem, Node *node) {
  const Literal guard = sat_variable(&problem->sat, false);
  DemandVec demands = {0};
  const Region *extension = produce_extension(problem, node->closure, guard, &demands);
  if (extension == NULL)
    return false;
  const Region *whole = region_union(&problem->pool, node->region, extension);
  VEC_PUSH(&problem->arena, &problem->heaps, whole);
  SAT_CLAUSE(&problem->sat, -guard, room_for_extension(problem, node->closure.shape, whole));
  node_demand(problem, &demands, (Demand){guard, node_operand(problem, node, 1, whole), false});
  equate(problem, guard, -node->literal);
  node->demands = demands;
  node->extension = extension;
  return true;
}

void node_expand(Problem *problem, Node *node) {
  assert(node->role == ROLE_CHOICE && !node->expanded);
  const FormulaKind kind = closure_kind(node->closure);
  node->expanded = kind == FORMULA_EXISTS ? expand_exists(problem, node)
                   : kind == FORMULA_STAR ? expand_star(problem, node)
                                          : expand_wand(problem, node);
}
