/* One ground problem: a SAT instance that over-approximates a formula, and grows by instances.
 *
 * Every clause is true under the intended reading of its variables in every model of the formula,
 * once Skolem constants, slots and splits are chosen to suit that model. So a refutation that uses
 * no assumption refutes the formula. */
#ifndef SOLVER_CEGQI_ENCODE_PROBLEM_H
#define SOLVER_CEGQI_ENCODE_PROBLEM_H

#include "solver/cegqi/ground/closure.h"

typedef struct Node Node;

/* Where the guard is true, the node has this truth value. */
typedef struct {
  Literal guard;
  Node *node;
  bool truth;
} Demand;
typedef VEC(Demand) DemandVec;

typedef enum {
  ROLE_PENDING, /* the budget ended before it was encoded */
  ROLE_ATOM,    /* its literal is exact */
  ROLE_NOT,
  ROLE_ALL,
  ROLE_ANY,
  ROLE_CHOICE, /* `*`, `exists` or `-*`: one truth value has a witness, and the other instances */
} Role;

/* The statement that a closure holds on a region. */
struct Node {
  Closure closure; /* has no shape if the node is only a literal */
  const Region *region;
  Literal literal;
  Role role;
  Node **children;
  size_t child_count;
  bool expanded; /* a choice has Skolem witnesses, and demands of them */
  DemandVec demands;
  const Region **parts;    /* the witness of a `*` that holds */
  const Region *extension; /* the witness of a failing wand */
  SymbolVec strangers;     /* constants that differ from all that the node can see */
  uint32_t misfits;        /* instances that matched a cell only through an alias */
  uint32_t borrowings;     /* instances of a wand by slots that stand elsewhere in a heap */
  uint32_t visited;        /* the last round that did so */
  uint32_t taught;
};

#define NO_CASE SIZE_MAX

/* A case of a disjunction that builds the top heap. Siblings are adjacent, and follow their parent.
 */
typedef struct {
  Literal chosen;
  size_t parent; /* the case that it lies within, or NO_CASE */
  size_t first;  /* its first sibling */
  bool is_new;   /* it has cells, and no candidate has taken it */
  bool barred;   /* steering towards it has failed */
} Case;

/* A sort that may be finite. */
typedef struct {
  Sort sort;
  Literal finite;
  SymbolVec elements;   /* a small universe has no other values; a counted one has its spares */
  uint32_t most_spares; /* of a finite one; their very number if it is surely finite */
  LiteralVec spares;    /* literal k says that there are more than k */
} Universe;

typedef struct {
  const Context *context;
  Shapes *shapes;
  Arena arena;
  Arena scratch; /* lasts for one round */
  Sat sat;
  Theory theory;
  RegionPool pool;
  Table nodes;
  Table slots;
  Table facts;
  Table built;
  uint32_t slot_count;
  uint32_t place_mark;
  uint32_t round;

  DemandVec demands;         /* at the top */
  VEC(const Region *) heaps; /* made from nothing, so their addresses are kept apart lazily */
  size_t checked_heap_count; /* those that the candidate knows */
  uint32_t width;            /* anonymous slots of each kind in a heap of unknown shape */
  VEC(Case) cases;
  LiteralVec overflows; /* each says that such a heap has more cells than slots */
  Literal no_overflow;  /* an assumption */
  bool unbounded;       /* no width is known to suffice */
  VEC(Universe) universes;
  bool counts_spares;    /* see room.h; nothing else then treats a sort as finite */
  Literal small;         /* an assumption, or true */
  size_t confined_count; /* the symbols that `small` speaks of */
  SymbolVec stand_ins;
  Term probe; /* an integer variable that is in no formula */
} Problem;

/* The problem must not move afterwards. */
void problem_init(Problem *problem, const Context *context, Shapes *shapes, uint32_t width);
void problem_free(Problem *problem);

const Slot *problem_add_slot(Problem *problem, Slot slot);
/* The same cell under another literal; NULL if that is false. */
const Slot *problem_view(Problem *problem, const Slot *slot, Literal present);

/* The literal that says that the sort is finite, and has the values of the symbols alone. */
Literal problem_finite(const Problem *problem, Sort sort);
/* Makes `small` say of every symbol so far that it is an element of its universe. */
void problem_confine(Problem *problem);

/* True if the candidate gives the cells of each heap distinct addresses. Otherwise excludes it. */
bool problem_check_heaps(Problem *problem);

#endif
