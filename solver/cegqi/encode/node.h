/* Nodes: "this closure holds on this region" as a literal. Boolean structure and atoms are encoded
 * at once and exactly; a choice stays a bare variable until a candidate leans on it. */
#ifndef SOLVER_CEGQI_ENCODE_NODE_H
#define SOLVER_CEGQI_ENCODE_NODE_H

#include "solver/cegqi/encode/problem.h"

/* The closure binds all its variables. */
Node *node_of(Problem *problem, Closure closure, const Region *region);
Node *node_operand(Problem *problem, const Node *node, size_t index, const Region *region);

/* The truth value of a choice that a witness shows. */
static inline bool node_witnessed_truth(const Node *node) {
  return closure_kind(node->closure) != FORMULA_WAND;
}

/* The rest leave the node as it is if the budget ends. */

/* Encodes a pending node. */
void node_open(Problem *problem, Node *node);

/* Can a choice be encoded exactly? A `*` can if it has points-to operands, whose cells are known,
 * and so can a wand whose left side fixes its heap. */
bool node_is_definable(const Node *node);
void node_define(Problem *problem, Node *node);

/* Gives a choice its Skolem witnesses: constants, a split or an extension. */
void node_expand(Problem *problem, Node *node);

void node_demand(Problem *problem, DemandVec *demands, Demand demand);

#endif
