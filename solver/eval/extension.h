/* The heaps that a wand must be tried on. */
#ifndef SOLVER_EVAL_EXTENSION_H
#define SOLVER_EVAL_EXTENSION_H

#include "solver/eval/evaluator.h"

typedef struct {
  const Rule *rule;         /* of kind RULE_EXTEND */
  const Value *frame;       /* only arithmetic integers may be open */
  const AddressSet *target; /* the heap to extend; NULL for any subheap, so any cell may give way */
  /* Runs in the extended world. False once it needs no more. */
  bool (*visit)(void *listener, const AddressSet *extension);
  void *listener;
} ExtensionTask;

/* Visits extensions, which need not satisfy the left side. True if they cover every case: if some
 * extension makes the rule hold, one of these does. */
bool extensions_list(Evaluator *evaluator, const ExtensionTask *task);

/* For the two ways of listing them: an extension being built. */
typedef struct {
  Evaluator *evaluator;
  const ExtensionTask *task;
  Arena *arena;
  Arena inner; /* for the extended worlds */
  ValueVec scope;
  size_t first_added;
  size_t tries; /* that are left once it is incomplete */
  size_t steps;
  bool incomplete;
  bool satisfied; /* the visitor needs no more */
  bool stopped;
} Extender;

bool extender_goes_on(Extender *extender);
void extender_use_try(Extender *extender);
bool extender_is_free(const Extender *extender, Value address);
/* Every value of the sort, up to symmetry; or a sample, which makes the listing incomplete. */
ValueList extender_choices(Extender *extender, Sort sort);
/* The fields must last until the cell is taken back. */
void extender_add(Extender *extender, CellKind kind, Value address, const Value *fields);
void extender_take_back(Extender *extender);
void extender_visit(Extender *extender);

/* Binds what the rule's equations determine. False if a comparison fails. */
bool extender_propagate(Extender *extender, const Rule *rule, Value *frame);

/* Builds the models of the left side from its points-to atoms. */
void extend_by_shape(Extender *extender);
/* Lists heaps of every sort that the two sides can tell apart, whatever their shape. */
void extend_by_size(Extender *extender);

#endif
