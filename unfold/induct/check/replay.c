/* Replays one theorem's steps. Each rule keeps this true: a countermodel of its conclusion is one
 * of some branch, on the same heap, or gives one of a theorem that it uses, on a part of the heap.
 */
#include "solver/formula/substitute.h"
#include "unfold/induct/check/checker.h"

/* The work of one step that shows a shape on some of the premise's atoms. */
typedef struct {
  Checker *checker;
  const Premise *premise;
  bool *taken; /* no atom serves twice */
  FormulaVec obligations;
} Showing;

static bool show_atom(Showing *showing, Formula goal, const Reason *reason);

static bool oblige_equal(Showing *showing, Formula goal, Formula given) {
  Checker *checker = showing->checker;
  if (!require(checker,
               goal->kind == given->kind && goal->cell == given->cell &&
                   goal->predicate == given->predicate,
               "atoms that do not match"))
    return false;
  for (size_t i = 0; i < goal->terms.count; i++)
    VEC_PUSH(&checker->arena, &showing->obligations,
             formula_equal(checker->context->store, goal->terms.items[i], given->terms.items[i]));
  return true;
}

static bool show_shape(Showing *showing, Shape shape, TermList outer, const Term *outer_values,
                       const Reason *reason) {
  Checker *checker = showing->checker;
  if (!require(checker, premise_covers(showing->premise, reason->values), "a value out of scope") ||
      !shape_instantiate(checker, &shape, outer, outer_values, reason->values) ||
      !require(checker, reason->part_count == shape.atoms.count, "an atom without a reason"))
    return false;
  for (size_t i = 0; i < shape.facts.count; i++)
    VEC_PUSH(&checker->arena, &showing->obligations, shape.facts.items[i]);
  for (size_t i = 0; i < shape.atoms.count; i++)
    if (!show_atom(showing, shape.atoms.items[i], &reason->parts[i]))
      return false;
  return true;
}

static bool is_measured(const Proved *theorem, size_t atom) {
  return theorem->measured == EVERY_ATOM || (size_t)theorem->measured == atom;
}

static Descent descent_of(const Premise *premise, const Proved *used, const Reason *reason,
                          const bool *footprint) {
  if (aliasing_refutes(premise->aliasing, (Supposition){.marked = footprint, .others_empty = true}))
    return DESCENT_HEAP;
  for (size_t i = 0; i < reason->part_count; i++)
    if (is_measured(used, i) && used->statement->left.atoms.items[i]->kind == FORMULA_CALL &&
        (reason->parts[i].kind != REASON_ATOMS ||
         !premise->ranked.items[reason->parts[i].atoms[0]]))
      return DESCENT_UNKNOWN;
  return premise->descended ? DESCENT_RANK : DESCENT_NONE;
}

/* Shows the left of a theorem, and records the use. NULL on a fault. */
static const Sequent *show_premises(Showing *showing, size_t index, const Reason *reason) {
  Checker *checker = showing->checker;
  const Premise *premise = showing->premise;
  if (!require(checker, index < checker->certificate->theorem_count, "no such theorem"))
    return NULL;
  const Proved *theorem = &checker->certificate->theorems[index];
  const Sequent *used = theorem->statement;
  bool *footprint = arena_copy(&checker->arena, showing->taken, premise->atoms.count, sizeof(bool));
  if (!show_shape(showing, used->left, (TermList){0}, NULL, reason))
    return NULL;
  for (size_t i = 0; i < premise->atoms.count; i++)
    footprint[i] = showing->taken[i] && !footprint[i];
  for (size_t i = 0; i < used->outside.count; i++) {
    Term address = term_substitute(checker->context->store, used->outside.items[i],
                                   used->left.bound, reason->values.items);
    if (!require(checker,
                 aliasing_refutes(premise->aliasing,
                                  (Supposition){.allocated = address, .marked = footprint}),
                 "an address that must lie outside may not"))
      return NULL;
  }
  VEC_PUSH(&checker->arena, &checker->uses,
           (Use){checker->current, index, descent_of(premise, theorem, reason, footprint)});
  return used;
}

static bool show_by_atoms(Showing *showing, Formula goal, const Reason *reason) {
  const FormulaVec *atoms = &showing->premise->atoms;
  for (size_t i = 0; i < reason->atom_count; i++) {
    size_t atom = reason->atoms[i];
    if (!require(showing->checker, atom < atoms->count && !showing->taken[atom],
                 "an atom is used twice, or is not there"))
      return false;
    showing->taken[atom] = true;
  }
  return goal->kind == FORMULA_TRUE ||
         (require(showing->checker, reason->atom_count == 1, "atoms that do not match") &&
          oblige_equal(showing, goal, atoms->items[reason->atoms[0]]));
}

static bool show_atom(Showing *showing, Formula goal, const Reason *reason) {
  Checker *checker = showing->checker;
  if (reason->kind == REASON_ATOMS)
    return show_by_atoms(showing, goal, reason);
  if (reason->kind == REASON_CASE) {
    const ShapeList *cases =
        goal->kind == FORMULA_CALL ? reader_cases(checker->reader, goal->predicate) : NULL;
    return require(checker, cases != NULL && reason->index < cases->count, "no such case") &&
           show_shape(showing, cases->items[reason->index], goal->predicate->parameters,
                      goal->terms.items, reason);
  }
  const Sequent *used = show_premises(showing, reason->index, reason);
  if (used == NULL || !require(checker,
                               used->right.count == 1 && used->right.items[0].bound.count == 0 &&
                                   used->right.items[0].atoms.count == 1,
                               "a theorem that concludes more than one atom"))
    return false;
  return oblige_equal(showing, goal,
                      formula_substitute(checker->context->store,
                                         used->right.items[0].atoms.items[0], used->left.bound,
                                         reason->values.items));
}

static bool is_fact_in_scope(Checker *checker, const Premise *premise, Formula fact) {
  return require(checker,
                 fact != NULL && formula_is_pure(fact) && premise_covers(premise, fact->free),
                 "a fact that is not pure, or out of scope");
}

static bool begin_showing(Checker *checker, Premise *premise, const Step *step, Showing *showing) {
  *showing =
      (Showing){checker, premise, ARENA_NEW(&checker->arena, bool, premise->atoms.count), {0}};
  for (size_t i = 0; i < step->chosen.count; i++)
    if (!require(checker, step->chosen.items[i]->sort->is_integer, "a chosen location"))
      return false;
  if (step->fact != NULL)
    VEC_PUSH(&checker->arena, &showing->obligations, step->fact);
  return premise_declare(checker, premise, step->chosen) &&
         (step->fact == NULL || is_fact_in_scope(checker, premise, step->fact));
}

static bool discharge(Showing *showing, const Step *step) {
  return require(showing->checker,
                 premise_entails(showing->checker, showing->premise, step->chosen,
                                 formula_list(&showing->obligations)),
                 "a pure obligation does not follow");
}

static bool replay(Checker *checker, Premise *premise, const Step *step);

static bool replay_close(Checker *checker, Premise *premise, const Step *step) {
  ShapeList right = checker->certificate->theorems[checker->current].statement->right;
  Showing showing;
  if (!require(checker, step->index < right.count, "no such case") ||
      !begin_showing(checker, premise, step, &showing) ||
      !show_shape(&showing, right.items[step->index], (TermList){0}, NULL, &step->reason))
    return false;
  for (size_t i = 0; i < premise->atoms.count; i++)
    if (!require(checker, showing.taken[i], "an atom is left over"))
      return false;
  return discharge(&showing, step);
}

static bool replay_split(Checker *checker, const Premise *premise, const Step *step) {
  bool sound = is_fact_in_scope(checker, premise, step->fact) &&
               require(checker, step->branch_count == 2, "a case is missing");
  for (size_t i = 0; sound && i < 2; i++) {
    Premise next = premise_copy(checker, premise, NULL);
    VEC_PUSH(&checker->arena, &next.facts,
             i == 0 ? step->fact : formula_not(checker->context->store, step->fact));
    sound = replay(checker, &next, step->branches[i].step);
  }
  return sound;
}

/* A predicate is the disjunction of its cases, and the calls in a case have smaller ranks. */
static bool replay_unfold(Checker *checker, const Premise *premise, const Step *step) {
  Formula call = step->index < premise->atoms.count ? premise->atoms.items[step->index] : NULL;
  const ShapeList *cases = call != NULL && call->kind == FORMULA_CALL
                               ? reader_cases(checker->reader, call->predicate)
                               : NULL;
  if (!require(checker, cases != NULL, "nothing to unfold") ||
      !require(checker, step->branch_count == cases->count, "a case is missing"))
    return false;
  bool ranked = premise->ranked.items[step->index];
  bool *dropped = ARENA_NEW(&checker->arena, bool, premise->atoms.count);
  dropped[step->index] = true;
  for (size_t i = 0; i < cases->count; i++) {
    const Branch *branch = &step->branches[i];
    Premise next = premise_copy(checker, premise, dropped);
    Shape shape = cases->items[i];
    next.descended |= ranked;
    if (!premise_declare(checker, &next, branch->fresh) ||
        !shape_instantiate(checker, &shape, call->predicate->parameters, call->terms.items,
                           branch->fresh))
      return false;
    premise_assume(checker, &next, shape, ranked);
    if (!replay(checker, &next, branch->step))
      return false;
  }
  return true;
}

/* The frame rule. A conclusion whose heap is just `true` is pure, so the atoms may stay. */
static bool replay_apply(Checker *checker, Premise *premise, const Step *step) {
  Showing showing;
  if (!begin_showing(checker, premise, step, &showing))
    return false;
  const Sequent *used = show_premises(&showing, step->index, &step->reason);
  if (used == NULL || !discharge(&showing, step) ||
      !require(checker, step->branch_count == used->right.count, "a case is missing"))
    return false;
  premise_assume(checker, premise, (Shape){.facts = formula_list(&showing.obligations)}, false);
  for (size_t i = 0; i < used->right.count; i++) {
    const Branch *branch = &step->branches[i];
    Shape shape = used->right.items[i];
    bool pure = shape.atoms.count == 1 && shape.atoms.items[0]->kind == FORMULA_TRUE;
    Premise next = premise_copy(checker, premise, pure ? NULL : showing.taken);
    if (pure)
      shape.atoms.count = 0;
    if (!premise_declare(checker, &next, branch->fresh) ||
        !shape_instantiate(checker, &shape, used->left.bound, step->reason.values.items,
                           branch->fresh))
      return false;
    premise_assume(checker, &next, shape, false);
    if (!replay(checker, &next, branch->step))
      return false;
  }
  return true;
}

/* It proves the whole theorem, and so any branch of it. */
static bool replay_restate(Checker *checker, const Step *step) {
  const Certificate *certificate = checker->certificate;
  const SequentList *sequents =
      reader_restate(checker->reader, certificate->theorems[checker->current].statement);
  bool sound = sequents != NULL && sequents->count == step->theorem_count;
  for (size_t i = 0; sound && i < sequents->count; i++) {
    size_t used = step->theorems[i];
    sound = used < certificate->theorem_count &&
            certificate->theorems[used].statement == &sequents->items[i];
    VEC_PUSH(&checker->arena, &checker->uses, (Use){checker->current, used, DESCENT_ABSENT});
  }
  return require(checker, sound, "a case is missing");
}

static bool replay(Checker *checker, Premise *premise, const Step *step) {
  if (!require(checker, budget_spend(checker->context->budget, 10 * (1 + premise->atoms.count)),
               "out of budget") ||
      !require(checker, step != NULL, "a case is missing"))
    return false;
  if (checker->observer.see != NULL)
    checker->observer.see(
        checker->observer.listener, step,
        (Shape){.facts = formula_list(&premise->facts), .atoms = formula_list(&premise->atoms)});
  premise_settle(checker, premise);
  switch (step->kind) {
  case STEP_ABSURD:
    return require(checker, premise_is_absurd(checker, premise), "a left side that is not absurd");
  case STEP_CLOSE:
    return replay_close(checker, premise, step);
  case STEP_SPLIT:
    return replay_split(checker, premise, step);
  case STEP_UNFOLD:
    return replay_unfold(checker, premise, step);
  case STEP_APPLY:
    return replay_apply(checker, premise, step);
  case STEP_RESTATE:
    return replay_restate(checker, step);
  }
  return require(checker, false, "no such rule");
}

bool check_proof(Checker *checker, const Proved *theorem) {
  Premise premise = {.outside = theorem->statement->outside};
  if (!premise_declare(checker, &premise, theorem->statement->left.bound))
    return false;
  premise_assume(checker, &premise, theorem->statement->left, false);
  for (size_t i = 0; i < premise.ranked.count; i++)
    premise.ranked.items[i] = is_measured(theorem, i);
  return replay(checker, &premise, theorem->proof);
}
