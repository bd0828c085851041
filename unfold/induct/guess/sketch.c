#include "unfold/induct/guess/guess.h"

#include <assert.h>

Var sketch_variable(Theory *theory, Sketch *sketch, Term like, bool existential) {
  VEC_PUSH(&theory->scratch, &sketch->like, like);
  VEC_PUSH(&theory->scratch, &sketch->existential, existential);
  return (Var)sketch->like.count - 1;
}

Sketch sketch_make(Theory *theory, const Term *like, size_t count) {
  Sketch sketch = {0};
  sketch_variable(theory, &sketch, NULL, false);
  for (size_t i = 1; i < count; i++)
    sketch_variable(theory, &sketch, like[i], false);
  return sketch;
}

Sketch sketch_of(Theory *theory, const Theorem *theorem) {
  assert(theorem->right.count == 1);
  Sketch sketch = sketch_make(theory, NULL, 1);
  sketch.left = theorem->left;
  sketch.right = theorem->right.items[0];
  sketch.outside = theorem->outside;
  for (size_t i = 0; i < sketch.left.own.count; i++)
    sketch_variable(theory, &sketch, sketch.left.own.items[i], false);
  for (size_t i = 0; i < sketch.right.own.count; i++)
    sketch_variable(theory, &sketch, sketch.right.own.items[i], true);
  return sketch;
}

static void loosen_body(Theory *theory, Sketch *sketch, Body *body) {
  AtomVec atoms = {0};
  for (size_t i = 0; i < body->atoms.count; i++) {
    Atom atom = body->atoms.items[i];
    Var *args = arena_copy(&theory->scratch, atom.args, atom_arity(atom), sizeof *args);
    for (size_t j = 0; j < atom_arity(atom); j++)
      if (is_numeric(theory, atom.symbol->parameters.items[j]))
        args[j] = sketch_variable(theory, sketch, atom.symbol->parameters.items[j], false);
    VEC_PUSH(&theory->scratch, &atoms, (Atom){atom.symbol, args});
  }
  body->atoms = atoms;
  body->constraints = (ConstraintVec){0};
}

void sketch_loosen(Theory *theory, Sketch *sketch) {
  loosen_body(theory, sketch, &sketch->left);
  loosen_body(theory, sketch, &sketch->right);
}

/* One pass numbers the universal variables, and another the existential ones. */
typedef struct {
  Arena *arena;
  const Sketch *sketch;
  Var *map;
  bool existential;
  Body *owner;
} Numbering;

static void number(Numbering *numbering, Var var) {
  if (var == NIL || numbering->map[var] != NIL ||
      numbering->sketch->existential.items[var] != numbering->existential)
    return;
  numbering->map[var] = (Var)body_end(numbering->owner);
  VEC_PUSH(numbering->arena, &numbering->owner->own, numbering->sketch->like.items[var]);
}

static void number_pairs(Numbering *numbering, const PairVec *pairs) {
  for (size_t i = 0; i < pairs->count; i++) {
    number(numbering, pairs->items[i].first);
    number(numbering, pairs->items[i].second);
  }
}

static void number_all(Numbering *numbering) {
  const Body *bodies[] = {&numbering->sketch->left, &numbering->sketch->right};
  for (size_t side = 0; side < 2; side++)
    for (size_t i = 0; i < bodies[side]->atoms.count; i++)
      for (size_t j = 0; j < atom_arity(bodies[side]->atoms.items[i]); j++)
        number(numbering, bodies[side]->atoms.items[i].args[j]);
  for (size_t side = 0; side < 2; side++) {
    number_pairs(numbering, &bodies[side]->equal);
    number_pairs(numbering, &bodies[side]->distinct);
    for (size_t i = 0; i < bodies[side]->constraints.count; i++)
      for (size_t j = 0; j < bodies[side]->constraints.items[i].count; j++)
        number(numbering, bodies[side]->constraints.items[i].summands[j].var);
  }
  for (size_t i = 0; i < numbering->sketch->outside.count; i++)
    number(numbering, numbering->sketch->outside.items[i]);
}

static PairVec renamed_pairs(Arena *arena, const PairVec *pairs, const Var *map) {
  PairVec renamed = {0};
  for (size_t i = 0; i < pairs->count; i++)
    VEC_PUSH(arena, &renamed, (Pair){map[pairs->items[i].first], map[pairs->items[i].second]});
  return renamed;
}

static void rename_into(Arena *arena, Body *body, const Body *source, const Var *map) {
  for (size_t i = 0; i < source->atoms.count; i++) {
    Atom atom = source->atoms.items[i];
    Var *args = ARENA_NEW(arena, Var, atom_arity(atom));
    for (size_t j = 0; j < atom_arity(atom); j++)
      args[j] = map[atom.args[j]];
    VEC_PUSH(arena, &body->atoms, (Atom){atom.symbol, args});
  }
  body->equal = renamed_pairs(arena, &source->equal, map);
  body->distinct = renamed_pairs(arena, &source->distinct, map);
  for (size_t i = 0; i < source->constraints.count; i++)
    VEC_PUSH(arena, &body->constraints,
             constraint_rename(&(Linear){.arena = arena}, source->constraints.items[i], map));
}

Theorem *sketch_theorem(Theory *theory, Arena *arena, const Sketch *sketch) {
  Theorem *theorem = ARENA_NEW(arena, Theorem, 1);
  Body *right = ARENA_NEW(arena, Body, 1);
  *theorem = (Theorem){.left = {.first = 1}, .right = {right, 1, 1}, .anchor = ANY_ANCHOR};
  Numbering numbering = {arena, sketch, ARENA_NEW(&theory->scratch, Var, sketch->like.count), false,
                         &theorem->left};
  number_all(&numbering);
  right->first = (Var)body_end(&theorem->left);
  numbering.existential = true;
  numbering.owner = right;
  number_all(&numbering);
  rename_into(arena, &theorem->left, &sketch->left, numbering.map);
  rename_into(arena, right, &sketch->right, numbering.map);
  for (size_t i = 0; i < sketch->outside.count; i++)
    VEC_PUSH(arena, &theorem->outside, numbering.map[sketch->outside.items[i]]);
  budget_spend(theory->context.budget, 10 + sketch->like.count / 2);
  return theorem;
}

static void key_pairs(Arena *arena, Key *key, const PairVec *pairs) {
  VEC_PUSH(arena, key, pairs->count);
  for (size_t i = 0; i < pairs->count; i++)
    VEC_PUSH(arena, key, (uint64_t)pairs->items[i].first << 32 | pairs->items[i].second);
}

static void key_body(Arena *arena, Key *key, const Body *body) {
  VEC_PUSH(arena, key, (uint64_t)body->own.count << 32 | body->atoms.count);
  for (size_t i = 0; i < body->atoms.count; i++) {
    Atom atom = body->atoms.items[i];
    VEC_PUSH(arena, key, atom.symbol->id);
    for (size_t j = 0; j < atom_arity(atom); j++)
      VEC_PUSH(arena, key, atom.args[j]);
  }
  key_pairs(arena, key, &body->equal);
  key_pairs(arena, key, &body->distinct);
  VEC_PUSH(arena, key, body->constraints.count);
  for (size_t i = 0; i < body->constraints.count; i++) {
    Constraint constraint = body->constraints.items[i];
    VEC_PUSH(arena, key, constraint.count << 2 | constraint.relation);
    VEC_PUSH(arena, key, (uint64_t)constraint.constant);
    VEC_PUSH(arena, key, (uint64_t)(constraint.constant >> 64));
    for (size_t j = 0; j < constraint.count; j++)
      VEC_PUSH(arena, key,
               (uint64_t)constraint.summands[j].coefficient << 32 | constraint.summands[j].var);
  }
}

Key theorem_key(Theory *theory, const Theorem *theorem) {
  Key key = {0};
  VEC_PUSH(&theory->scratch, &key, theorem->outside.count << 1 | theorem->general);
  for (size_t i = 0; i < theorem->outside.count; i++)
    VEC_PUSH(&theory->scratch, &key, theorem->outside.items[i]);
  key_body(&theory->scratch, &key, &theorem->left);
  for (size_t i = 0; i < theorem->right.count; i++)
    key_body(&theory->scratch, &key, &theorem->right.items[i]);
  return key;
}
