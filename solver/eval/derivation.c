#include "solver/eval/derivation.h"

#include "solver/eval/evaluate.h"

enum { FIRST_BLOCK = 256, LARGEST_BLOCK = 1 << 18, LONGEST_NUMBER = 5 };

/* Numbers are written seven bits to the byte, and none straddles two blocks. */
typedef struct Block {
  struct Block *next;
  size_t used;
  size_t size;
  uint8_t bytes[];
} Block;

struct Derivation {
  Arena *arena;
  Block *first;
  Block *last;
  TermVec values;
};

static Block *block_new(Arena *arena, size_t size) {
  Block *block = arena_allocate(arena, 1, sizeof *block + size);
  block->size = size;
  return block;
}

Derivation *derivation_new(Arena *arena) {
  Derivation *derivation = ARENA_NEW(arena, Derivation, 1);
  derivation->arena = arena;
  derivation->first = derivation->last = block_new(arena, FIRST_BLOCK);
  return derivation;
}

void derivation_write(Derivation *derivation, uint32_t number) {
  Block *block = derivation->last;
  if (block->size - block->used < LONGEST_NUMBER) {
    size_t size = block->size < LARGEST_BLOCK ? 2 * block->size : block->size;
    block = derivation->last = block->next = block_new(derivation->arena, size);
  }
  for (; number >= 0x80; number >>= 7)
    block->bytes[block->used++] = (uint8_t)(number | 0x80);
  block->bytes[block->used++] = (uint8_t)number;
}

uint32_t derivation_add_value(Derivation *derivation, Term value) {
  VEC_PUSH(derivation->arena, &derivation->values, value);
  return (uint32_t)derivation->values.count - 1;
}

Term derivation_value(const Derivation *derivation, uint32_t place) {
  return derivation->values.items[place];
}

/* A remembered instance. It may be used only once it is done, so nothing rests on itself. */
typedef struct {
  Predicate predicate;
  const Term *arguments;
  size_t cells_before;
  size_t exact_before;
  bool done;
  bool exact; /* holds on the empty heap, but perhaps on no other */
} Known;

typedef struct {
  Predicate predicate; /* NULL stands below the calls of known instance `known` */
  uint32_t known;
  bool any_heap;
} Deferred;

typedef struct {
  const Context *context;
  const Model *model;
  Arena arena;
  const Block *block;
  size_t offset;
  Term *values;      /* of the variables, by id */
  TermVec shadowed;  /* the values that binders replaced */
  TermVec arguments; /* of the deferred calls, and of the one in hand */
  VEC(Deferred) deferred;
  VEC(Known) known;
  size_t cells_used;
  size_t exact_atoms; /* how often the walk has relied on the heap being just so */
  mpz_t sum;
} Walk;

/* Past the end it gives a number that is valid nowhere. */
static uint32_t read_number(Walk *walk) {
  while (walk->offset == walk->block->used) {
    if (walk->block->next == NULL)
      return UINT32_MAX;
    walk->block = walk->block->next;
    walk->offset = 0;
  }
  uint32_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    uint8_t byte = walk->block->bytes[walk->offset++];
    number |= (uint32_t)(byte & 0x7f) << shift;
    if (byte < 0x80)
      return number;
  }
}

static Term value_of(Walk *walk, Term term);

static Term value_of_sum(Walk *walk, Term term) {
  mpz_set(walk->sum, term->constant);
  for (size_t i = 0; i < term->monomial_count; i++) {
    Term value = value_of(walk, term->monomials[i].unknown);
    if (value == NULL)
      return NULL;
    mpz_addmul(walk->sum, term->monomials[i].coefficient, value->constant);
  }
  return term_number(walk->context->store, walk->sum);
}

/* NULL only where the model leaves out the integers' nil. */
static inline Term value_of(Walk *walk, Term term) {
  if (term->kind == TERM_VARIABLE)
    return walk->values[term->id];
  if (term_is_value(term))
    return term;
  return term->kind == TERM_LINEAR ? value_of_sum(walk, term)
                                   : model_value(walk->context->store, walk->model, term);
}

static void bind(Walk *walk, Term variable, Term value) {
  VEC_PUSH(&walk->arena, &walk->shadowed, walk->values[variable->id]);
  walk->values[variable->id] = value;
}

static void unbind(Walk *walk, TermList variables) {
  for (size_t i = variables.count; i-- > 0;)
    walk->values[variables.items[i]->id] = walk->shadowed.items[--walk->shadowed.count];
}

static Truth ask_evaluator(Walk *walk, Formula pure) {
  Store *store = walk->context->store;
  Term nil = term_nil(store, store->integers);
  ArenaMark mark = arena_mark(&walk->arena);
  Model *model = model_new(&walk->arena);
  for (size_t i = 0; i < pure->free.count; i++)
    model_bind(model, pure->free.items[i], value_of(walk, pure->free.items[i]));
  if (value_of(walk, nil) != NULL)
    model_bind(model, nil, value_of(walk, nil));
  Truth truth = evaluate(walk->context, model, pure);
  arena_release(&walk->arena, mark);
  return truth;
}

static bool has_truth(Walk *walk, Formula pure, bool wanted) {
  if (!budget_spend(walk->context->budget, pure->operands.count > 0))
    return false;
  if (pure->kind == FORMULA_TRUE || pure->kind == FORMULA_FALSE)
    return wanted == (pure->kind == FORMULA_TRUE);
  if (pure->kind == FORMULA_NOT)
    return has_truth(walk, pure->operands.items[0], !wanted);
  if (pure->kind == FORMULA_EXISTS)
    return ask_evaluator(walk, pure) == (wanted ? TRUTH_YES : TRUTH_NO);
  if (pure->kind == FORMULA_AND || pure->kind == FORMULA_OR) {
    bool needs_all = wanted == (pure->kind == FORMULA_AND);
    for (size_t i = 0; i < pure->operands.count; i++)
      if (has_truth(walk, pure->operands.items[i], wanted) != needs_all)
        return !needs_all;
    return needs_all;
  }
  Term left = value_of(walk, pure->terms.items[0]);
  Term right = value_of(walk, pure->terms.items[1]);
  return left != NULL && right != NULL &&
         wanted == (pure->kind == FORMULA_EQUAL ? left == right
                                                : mpz_cmp(left->constant, right->constant) <= 0);
}

static bool holds(Walk *walk, Formula formula, bool any_heap);

/* Each cell serves one atom, and cells lie at different addresses: that is what `*` asks. */
static bool takes_next_cell(Walk *walk, Formula atom) {
  if (walk->cells_used == walk->model->cells.count)
    return false;
  Cell cell = walk->model->cells.items[walk->cells_used++];
  if (cell.kind != atom->cell || cell.address != value_of(walk, atom->terms.items[0]))
    return false;
  for (size_t i = 0; i < cell.kind->width; i++)
    if (cell.fields[i] != value_of(walk, atom->terms.items[i + 1]))
      return false;
  return true;
}

static bool exists_holds(Walk *walk, Formula formula, bool any_heap) {
  const TermVec *values = &walk->model->derivation->values;
  for (size_t i = 0; i < formula->terms.count; i++) {
    Term variable = formula->terms.items[i];
    uint32_t place = read_number(walk);
    if (place >= values->count || values->items[place]->sort != variable->sort ||
        !term_is_value(values->items[place]))
      return false;
    bind(walk, variable, values->items[place]);
  }
  if (!holds(walk, formula->operands.items[0], any_heap))
    return false;
  unbind(walk, formula->terms);
  return true;
}

static bool operands_hold(Walk *walk, Formula formula, bool any_heap) {
  FormulaList operands = formula->operands;
  size_t spatial = 0;
  for (size_t i = 0; formula->kind == FORMULA_AND && i < operands.count; i++)
    spatial += !formula_is_pure(operands.items[i]);
  uint32_t carrier = spatial > 1 ? read_number(walk) : 0;
  for (size_t i = 0; i < operands.count; i++)
    if (!holds(walk, operands.items[i], any_heap || (spatial > 1 && i != carrier)))
      return false;
  return true;
}

static bool is_known(Walk *walk, uint32_t place, Predicate predicate, const Term *arguments,
                     bool any_heap) {
  if (place >= walk->known.count)
    return false;
  const Known *known = &walk->known.items[place];
  if (!known->done || known->predicate != predicate || (known->exact && any_heap))
    return false;
  walk->exact_atoms += known->exact;
  for (size_t i = 0; i < predicate->parameters.count; i++)
    if (known->arguments[i] != arguments[i])
      return false;
  return true;
}

static bool finish_known(Walk *walk, uint32_t place) {
  Known *known = &walk->known.items[place];
  known->exact = walk->exact_atoms != known->exact_before;
  known->done = walk->cells_used == known->cells_before;
  return known->done;
}

/* Takes its arguments from the top of their stack. */
static bool instance_holds(Walk *walk, Predicate predicate, bool any_heap) {
  TermList parameters = predicate->parameters;
  walk->arguments.count -= parameters.count;
  const Term *arguments = walk->arguments.items + walk->arguments.count;
  uint32_t mark = read_number(walk);
  if (mark >= MARK_KNOWN)
    return is_known(walk, mark - MARK_KNOWN, predicate, arguments, any_heap);
  uint32_t place = (uint32_t)walk->known.count;
  if (mark == MARK_REMEMBER) {
    const Term *copy = arena_copy(&walk->arena, arguments, parameters.count, sizeof(Term));
    VEC_PUSH(&walk->arena, &walk->known,
             (Known){predicate, copy, walk->cells_used, walk->exact_atoms, false, false});
    if (predicate->reaches_recursion)
      VEC_PUSH(&walk->arena, &walk->deferred, (Deferred){.known = place});
  }
  for (size_t i = 0; i < parameters.count; i++)
    bind(walk, parameters.items[i], arguments[i]);
  size_t waiting = walk->deferred.count;
  if (!holds(walk, predicate->body, any_heap))
    return false;
  unbind(walk, parameters);
  return predicate->reaches_recursion ||
         (waiting == walk->deferred.count && (mark == MARK_EXPAND || finish_known(walk, place)));
}

static bool call_holds(Walk *walk, Formula call, bool any_heap) {
  for (size_t i = 0; i < call->terms.count; i++) {
    Term value = value_of(walk, call->terms.items[i]);
    if (value == NULL)
      return false;
    VEC_PUSH(&walk->arena, &walk->arguments, value);
  }
  if (!call->predicate->reaches_recursion)
    return instance_holds(walk, call->predicate, any_heap);
  VEC_PUSH(&walk->arena, &walk->deferred, (Deferred){call->predicate, 0, any_heap});
  return true;
}

/* On the cells that it and its deferred calls take; or, with `any_heap`, on every heap. */
static bool holds(Walk *walk, Formula formula, bool any_heap) {
  if (formula_is_pure(formula))
    return has_truth(walk, formula, true);
  if (!budget_spend(walk->context->budget, formula->operands.count > 0))
    return false;
  uint32_t choice = 0;
  switch (formula->kind) {
  case FORMULA_EMP:
  case FORMULA_POINTS_TO:
    walk->exact_atoms++;
    return !any_heap && (formula->kind == FORMULA_EMP || takes_next_cell(walk, formula));
  case FORMULA_CALL:
    return call_holds(walk, formula, any_heap);
  case FORMULA_AND:
  case FORMULA_STAR:
    return operands_hold(walk, formula, any_heap);
  case FORMULA_OR:
    choice = read_number(walk);
    return choice < formula->operands.count &&
           holds(walk, formula->operands.items[choice], any_heap);
  case FORMULA_EXISTS:
    return exists_holds(walk, formula, any_heap);
  default:
    return false;
  }
}

static bool walk_all(Walk *walk, Formula formula) {
  for (size_t i = 0; i < formula->free.count; i++) {
    Term variable = formula->free.items[i];
    walk->values[variable->id] = model_value(walk->context->store, walk->model, variable);
    if (walk->values[variable->id] == NULL)
      return false;
  }
  bool sound = holds(walk, formula, false);
  while (sound && walk->deferred.count > 0) {
    Deferred next = walk->deferred.items[--walk->deferred.count];
    sound = next.predicate == NULL ? finish_known(walk, next.known)
                                   : instance_holds(walk, next.predicate, next.any_heap);
  }
  return sound && walk->cells_used == walk->model->cells.count;
}

Truth derivation_confirms(const Context *context, const Model *model, Formula formula) {
  if (model->derivation == NULL || model->extents.count > 0)
    return TRUTH_UNKNOWN;
  Walk walk = {context, model, arena_make(context->budget), .block = model->derivation->first};
  walk.values = ARENA_NEW(&walk.arena, Term, context->store->next_id);
  VEC_PUSH(&walk.arena, &walk.arguments, NULL); /* so that even an empty list of them has a place */
  mpz_init(walk.sum);
  bool confirmed = walk_all(&walk, formula);
  mpz_clear(walk.sum);
  arena_free(&walk.arena);
  return confirmed ? TRUTH_YES : TRUTH_UNKNOWN;
}
