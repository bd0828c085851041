#include "unfold/induct/guess/guess.h"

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
  Sketch sketch = sketch_make(theory, NULL, 1);
  sketch.left = theorem->left;
  sketch.outside = theorem->outside;
  sketch.nothing = true;
  Var *identity = ARENA_NEW(&theory->scratch, Var, sketch.left.own.count);
  for (size_t i = 0; i < sketch.left.own.count; i++)
    identity[i] = sketch_variable(theory, &sketch, sketch.left.own.items[i], false);
  for (size_t i = 0; i < theorem->right.count; i++)
    sketch_add_shape(theory, &sketch, &theorem->right.items[i], identity);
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

static void number_atoms(Numbering *numbering, const Body *body) {
  for (size_t i = 0; i < body->atoms.count; i++)
    for (size_t j = 0; j < atom_arity(body->atoms.items[i]); j++)
      number(numbering, body->atoms.items[i].args[j]);
}

static void number_body(Numbering *numbering, const Body *body) {
  number_atoms(numbering, body);
  number_pairs(numbering, &body->equal);
  number_pairs(numbering, &body->distinct);
  for (size_t i = 0; i < body->constraints.count; i++)
    for (size_t j = 0; j < body->constraints.items[i].count; j++)
      number(numbering, body->constraints.items[i].summands[j].var);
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
  body->partial = source->partial;
  body->equal = renamed_pairs(arena, &source->equal, map);
  body->distinct = renamed_pairs(arena, &source->distinct, map);
  for (size_t i = 0; i < source->constraints.count; i++)
    VEC_PUSH(arena, &body->constraints,
             constraint_rename(&(Linear){.arena = arena}, source->constraints.items[i], map));
}

void sketch_add_shape(Theory *theory, Sketch *sketch, const Body *shape, const Var *outer) {
  Var *map = ARENA_NEW(&theory->scratch, Var, body_end(shape));
  for (Var var = 1; var < body_end(shape); var++)
    map[var] = var < shape->first
                   ? outer[var - 1]
                   : sketch_variable(theory, sketch, shape->own.items[var - shape->first], true);
  Body renamed = {0};
  rename_into(&theory->scratch, &renamed, shape, map);
  if (sketch->nothing)
    sketch->right = renamed;
  else
    VEC_PUSH(&theory->scratch, &sketch->others, renamed);
  sketch->nothing = false;
}

static const Body *shape_at(const Sketch *sketch, size_t index) {
  return index == 0 ? &sketch->right : &sketch->others.items[index - 1];
}

Theorem *sketch_theorem(Theory *theory, Arena *arena, const Sketch *sketch) {
  size_t count = sketch->nothing ? 0 : 1 + sketch->others.count;
  Theorem *theorem = ARENA_NEW(arena, Theorem, 1);
  Body *right = ARENA_NEW(arena, Body, count);
  *theorem = (Theorem){.left = {.first = 1}, .right = {right, count, count}, .anchor = ANY_ANCHOR};
  Var *map = ARENA_NEW(&theory->scratch, Var, sketch->like.count);
  Numbering numbering = {arena, sketch, map, false, &theorem->left};
  number_atoms(&numbering, &sketch->left);
  for (size_t i = 0; i < count; i++)
    number_body(&numbering, shape_at(sketch, i));
  number_body(&numbering, &sketch->left);
  for (size_t i = 0; i < sketch->outside.count; i++) {
    number(&numbering, sketch->outside.items[i]);
    VEC_PUSH(arena, &theorem->outside, map[sketch->outside.items[i]]);
  }
  rename_into(arena, &theorem->left, &sketch->left, map);
  Var *sources = ARENA_NEW(arena, Var, theorem->left.own.count);
  theorem->sources = sources;
  for (Var var = 1; var < sketch->like.count; var++)
    if (map[var] != NIL)
      sources[map[var] - 1] = var;
  for (size_t i = 0; i < count; i++) {
    right[i].first = (Var)body_end(&theorem->left);
    numbering = (Numbering){arena, sketch, map, true, &right[i]};
    number_body(&numbering, shape_at(sketch, i));
    rename_into(arena, &right[i], shape_at(sketch, i), map);
  }
  budget_spend(theory->context.budget, 10 + sketch->like.count / 2);
  return theorem;
}

Theorem *theorem_copy(Theory *theory, Arena *arena, const Theorem *theorem) {
  Sketch sketch = sketch_of(theory, theorem);
  Theorem *copy = sketch_theorem(theory, arena, &sketch);
  copy->general = theorem->general;
  copy->anchor = theorem->anchor;
  return copy;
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
