/* Invariants hold of the least fixed point if each case preserves them, given those of its calls.
 */
#include "unfold/induct/check/checker.h"

static bool profile_holds(Checker *checker, const Premise *premise, const Profile *profile,
                          Supposition given) {
  if (aliasing_refutes(premise->aliasing, given))
    return true;
  bool holds = profile->possible;
  for (size_t i = 0; holds && i < profile->facts.count; i++) {
    Supposition denial = given;
    denial.fact = formula_not(checker->context->store, profile->facts.items[i]);
    holds = aliasing_refutes(premise->aliasing, denial);
  }
  for (size_t i = 0; holds && i < profile->allocated.count; i++) {
    Supposition denial = given;
    denial.unallocated = profile->allocated.items[i];
    holds = aliasing_refutes(premise->aliasing, denial);
  }
  return holds || premise_is_absurd(checker, premise);
}

/* The heap is empty if all its atoms are, and filled if one is. */
static bool case_preserves(Checker *checker, const Invariant *invariant, Shape shape) {
  Premise premise = {0};
  premise_assume(checker, &premise, shape, false);
  premise_settle(checker, &premise);
  bool holds =
      premise_entails(checker, &premise, (TermList){0}, invariant->always) &&
      profile_holds(checker, &premise, &invariant->empty, (Supposition){.others_empty = true});
  bool *marked = ARENA_NEW(&checker->arena, bool, shape.atoms.count);
  for (size_t i = 0; holds && i < shape.atoms.count; i++) {
    marked[i] = true;
    holds = profile_holds(checker, &premise, &invariant->filled,
                          (Supposition){.marked = marked, .marked_filled = true});
    marked[i] = false;
  }
  return holds;
}

static bool is_over_parameters(Checker *checker, const Invariant *invariant) {
  Premise parameters = {0};
  bool closed = premise_declare(checker, &parameters, invariant->predicate->parameters) &&
                invariant->empty.allocated.count == 0 &&
                premise_covers(&parameters, invariant->filled.allocated);
  const FormulaList lists[] = {invariant->always, invariant->empty.facts, invariant->filled.facts};
  for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
    for (size_t j = 0; closed && j < lists[i].count; j++)
      closed = formula_is_pure(lists[i].items[j]) &&
               premise_covers(&parameters, lists[i].items[j]->free);
  return closed;
}

bool check_invariants(Checker *checker) {
  const Certificate *certificate = checker->certificate;
  for (size_t i = 0; i < certificate->invariant_count; i++) {
    const Invariant *invariant = &certificate->invariants[i];
    if (!require(checker, is_over_parameters(checker, invariant), "a malformed invariant"))
      return false;
    table_put(&checker->invariants, &checker->arena, invariant->predicate, invariant);
  }
  for (size_t i = 0; i < certificate->invariant_count; i++) {
    const Invariant *invariant = &certificate->invariants[i];
    const ShapeList *cases = reader_cases(checker->reader, invariant->predicate);
    bool holds = cases != NULL;
    for (size_t j = 0; holds && j < cases->count; j++)
      holds = case_preserves(checker, invariant, cases->items[j]);
    if (!require(checker, holds, "an invariant is not preserved"))
      return false;
  }
  return true;
}
