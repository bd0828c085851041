/* Integers that bound data, as in a sorted list, are not fixed by any model. So it tries handing
 * each of the conclusion's over from the left, and joining the rest of the left's end to end; and
 * then weakens each of these equations to a bound if it can. */
#include "unfold/induct/guess/guess.h"

enum { MOST_LOOSE = 4, MOST_TRIALS = 40 };

typedef struct {
  Prover *prover;
  Theorem *theorem;
  VarVec given[2]; /* the loose integers of the left's first atom, and of the others */
  VarVec wanted;
  bool *used;
  size_t trials;
} Linking;

static bool is_in_equation(const Theorem *theorem, Var var) {
  for (size_t i = 0; i < theorem->left.constraints.count; i++)
    if (theorem->left.constraints.items[i].relation == RELATION_ZERO &&
        constraint_coefficient(theorem->left.constraints.items[i], var) != 0)
      return true;
  return false;
}

static void collect_loose(Linking *linking, Atom atom, VarVec *loose) {
  Theory *theory = &linking->prover->theory;
  for (size_t i = 0; i < atom_arity(atom); i++)
    if (is_numeric(theory, atom.symbol->parameters.items[i]) &&
        !is_in_equation(linking->theorem, atom.args[i]))
      VEC_PUSH(&theory->scratch, loose, atom.args[i]);
}

static void equate(Linking *linking, Var first, Var second) {
  Linear linear = {.arena = &linking->prover->theory.scratch};
  VEC_PUSH(linear.arena, &linking->theorem->left.constraints,
           constraint_between(&linear, RELATION_ZERO, first, second, 0));
}

static bool join_the_rest(Linking *linking) {
  size_t next = 0;
  for (size_t i = 0; i < linking->given[0].count; i++) {
    while (next < linking->given[1].count && linking->used[linking->given[1].items[next]])
      next++;
    if (!linking->used[linking->given[0].items[i]] && next < linking->given[1].count)
      equate(linking, linking->given[0].items[i], linking->given[1].items[next++]);
  }
  linking->trials++;
  return seems_true(linking->prover, linking->theorem);
}

/* Each is first offered the integers in its own place. */
static bool hand_over(Linking *linking, size_t next) {
  if (next == linking->wanted.count)
    return join_the_rest(linking);
  ConstraintVec *constraints = &linking->theorem->left.constraints;
  size_t count = constraints->count;
  for (size_t i = 0; i < 2 * (size_t)MOST_LOOSE && linking->trials < MOST_TRIALS; i++) {
    const VarVec *given = &linking->given[i % 2];
    if (i / 2 >= given->count)
      continue;
    Var source = given->items[(next + i / 2) % given->count];
    if (linking->used[source])
      continue;
    linking->used[source] = true;
    equate(linking, linking->wanted.items[next], source);
    if (hand_over(linking, next + 1))
      return true;
    constraints->count = count;
    linking->used[source] = false;
  }
  return false;
}

static void weaken(Linking *linking, size_t index) {
  Linear linear = {.arena = &linking->prover->theory.scratch};
  Constraint *slot = &linking->theorem->left.constraints.items[index];
  const Constraint equation = *slot;
  for (int64_t sign = 1; sign >= -1; sign -= 2) {
    *slot = constraint_bound(&linear, equation, sign, 0);
    if (seems_true(linking->prover, linking->theorem))
      return;
  }
  *slot = equation;
}

bool link_integers(Prover *prover, Theorem *theorem) {
  Linking linking = {.prover = prover,
                     .theorem = theorem,
                     .used = ARENA_NEW(&prover->theory.scratch, bool, body_end(&theorem->left))};
  const Body *right = &theorem->right.items[0];
  if (theorem->left.atoms.count > 2 || right->atoms.count != 1)
    return false;
  for (size_t i = 0; i < theorem->left.atoms.count; i++)
    collect_loose(&linking, theorem->left.atoms.items[i], &linking.given[i > 0]);
  collect_loose(&linking, right->atoms.items[0], &linking.wanted);
  size_t first = theorem->left.constraints.count;
  if (linking.given[0].count == 0 || linking.wanted.count > MOST_LOOSE || !hand_over(&linking, 0))
    return false;
  for (size_t i = first; i < theorem->left.constraints.count; i++)
    weaken(&linking, i);
  return true;
}
