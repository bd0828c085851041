#include "solver/cegqi/encode/produce.h"

#include "solver/cegqi/encode/bound.h"
#include "solver/cegqi/encode/node.h"
#include "solver/cegqi/encode/room.h"

enum { STEPS_PER_PART = 3 };

typedef struct {
  Problem *problem;
  Closure context; /* all that will be asked of the heap */
  uint32_t bound;
  bool has_addresses;
  SymbolList addresses; /* those that the context names */
  SlotVec slots;
  DemandVec *demands;
} Producer;

/* Where a part of the formula is asked to build. Every slot that it makes implies the guard. */
typedef struct {
  Literal guard;
  Place *place;
  size_t within; /* the innermost case */
} Site;

static void produce(Producer *producer, Closure closure, bool truth, Site site);

static Closure operand(Producer *producer, Closure closure, size_t index) {
  return closure_operand(&producer->problem->theory, &producer->problem->scratch, closure, index);
}

static void add_slot(Producer *producer, Slot slot) {
  Problem *problem = producer->problem;
  if (slot.content->kind != NULL) {
    Symbol *nil = theory_nil(&problem->theory, slot.content->kind->address);
    SAT_CLAUSE(&problem->sat, -slot.present,
               -theory_equal(&problem->theory, slot_address(&slot), nil));
  }
  VEC_PUSH(&problem->scratch, &producer->slots, problem_add_slot(problem, slot));
}

static Place *add_place(Problem *problem, Site site, Closure closure) {
  Place *place = ARENA_NEW(&problem->arena, Place, 1);
  *place = (Place){.parent = site.place,
                   .active = site.guard,
                   .arguments = {closure_copy(&problem->arena, closure).arguments,
                                 closure_variables(closure).count}};
  return place;
}

static const Region *region_since(Producer *producer, size_t first) {
  const size_t count = producer->slots.count - first;
  return count == 0 ? region_empty()
                    : region_of(&producer->problem->pool, producer->slots.items + first, count);
}

static void note_built(Producer *producer, size_t first, Closure closure, Literal guard) {
  Problem *problem = producer->problem;
  Built *built = closure_entry(&problem->built, &problem->arena, closure, NULL, sizeof *built);
  if (built->region == NULL && !budget_exhausted(problem->context->budget))
    *built = (Built){guard, region_since(producer, first)};
}

const Built *produce_built(Problem *problem, Closure closure) {
  if (table_count(&problem->built) == 0)
    return NULL;
  const Built *built =
      closure_entry(&problem->built, &problem->arena, closure, NULL, sizeof *built);
  return built->region == NULL ? NULL : built;
}

/* Asks for the closure on the slots made since `first`. */
static void demand_since(Producer *producer, size_t first, Closure closure, bool truth,
                         Literal guard) {
  Problem *problem = producer->problem;
  const Region *region =
      shape_is_pure(closure.shape) ? region_empty() : region_since(producer, first);
  node_demand(problem, producer->demands,
              (Demand){guard, node_of(problem, closure, region), truth});
}

/* ---- A heap of unknown shape ---- */

/* Returns the new slot's literal, which implies `enabler`. */
static Literal add_loose_slot(Producer *producer, CellKind kind, Symbol *address, Literal enabler,
                              Place *place) {
  Problem *problem = producer->problem;
  Symbol **terms = ARENA_NEW(&problem->scratch, Symbol *, kind->width + 1);
  terms[0] = address;
  for (size_t i = 0; i < kind->width; i++)
    terms[i + 1] = theory_constant(&problem->theory, kind->fields[i],
                                   kind->field_names == NULL ? "field" : kind->field_names[i]);
  Literal present = sat_variable(&problem->sat, false);
  SAT_CLAUSE(&problem->sat, -present, enabler);
  add_slot(producer, (Slot){.present = present,
                            .content = content_of(&problem->pool, kind, terms),
                            .place = place,
                            .loose = true});
  return present;
}

/* Anonymous slots are alike, so they fill in order. Returns the literal of the last. */
static Literal add_slots_of_kind(Producer *producer, CellKind kind, uint32_t width, Site site) {
  Problem *problem = producer->problem;
  const SymbolList named = producer->addresses;
  for (size_t i = 0; i < named.count; i++)
    if (named.items[i]->sort == kind->address)
      add_loose_slot(producer, kind, named.items[i], site.guard, site.place);
  Literal last = site.guard;
  for (uint32_t i = 0; i < width && budget_spend(problem->context->budget, named.count); i++) {
    Symbol *address = theory_constant(&problem->theory, kind->address, "cell");
    last = add_loose_slot(producer, kind, address, last, site.place);
    for (size_t j = 0; j < named.count; j++)
      if (named.items[j]->sort == kind->address)
        SAT_CLAUSE(&problem->sat, -last, -theory_equal(&problem->theory, address, named.items[j]));
  }
  return last;
}

/* `full` lists the last anonymous slot of each kind, and has room for one more literal. */
static void add_overflow(Producer *producer, Literal *full, size_t count, Place *place) {
  Problem *problem = producer->problem;
  const Literal overflow = sat_variable(&problem->sat, false);
  full[count] = -overflow;
  sat_clause(&problem->sat, full, count + 1);
  SAT_CLAUSE(&problem->sat, -problem->no_overflow, -overflow);
  VEC_PUSH(&problem->arena, &problem->overflows, overflow);
  Content *content = ARENA_NEW(&problem->arena, Content, 1);
  content->terms = producer->addresses;
  add_slot(producer,
           (Slot){.present = overflow, .content = content, .place = place, .loose = true});
}

static void produce_any(Producer *producer, Closure closure, bool truth, Site site) {
  Problem *problem = producer->problem;
  const Domain *domain = problem->context->domain;
  if (!producer->has_addresses)
    producer->addresses = closure_addresses(&problem->theory, &problem->arena, producer->context);
  producer->has_addresses = true;
  const uint32_t most = closure.shape->sides[truth].most_cells;
  const uint32_t needed = most < producer->bound ? most : producer->bound;
  const size_t first = producer->slots.count;
  Literal *full = ARENA_NEW(&problem->scratch, Literal, domain->kind_count + 1);
  for (size_t i = 0; i < domain->kind_count; i++)
    full[i] = add_slots_of_kind(producer, domain->kinds[i],
                                needed < problem->width ? needed : problem->width, site);
  if (needed > problem->width && domain->kind_count > 0) {
    add_overflow(producer, full, domain->kind_count, site.place);
    problem->unbounded |= needed == COUNT_UNBOUNDED;
  }
  demand_since(producer, first, closure, truth, site.guard);
}

/* ---- Connectives ---- */

static void produce_all(Producer *producer, Closure closure, bool truth, Site site) {
  const size_t leader = shape_leading_operand(closure.shape, truth);
  const size_t first = producer->slots.count;
  produce(producer, operand(producer, closure, leader), truth, site);
  for (size_t i = 0; i < closure.shape->operand_count; i++)
    if (i != leader && budget_spend(producer->problem->context->budget, STEPS_PER_PART))
      demand_since(producer, first, operand(producer, closure, i), truth, site.guard);
}

static void produce_one(Producer *producer, Closure closure, bool truth, Site site) {
  Problem *problem = producer->problem;
  const size_t count = closure.shape->operand_count;
  const size_t first = problem->cases.count;
  Literal *chosen = ARENA_NEW(&problem->scratch, Literal, count + 1);
  for (size_t i = 0; i < count; i++) {
    chosen[i] = sat_variable(&problem->sat, false);
    if (producer->demands == &problem->demands)
      VEC_PUSH(&problem->arena, &problem->cases,
               (Case){chosen[i], site.within, first,
                      .is_new = closure.shape->operands[i]->sides[truth].most_cells > 0});
    SAT_CLAUSE(&problem->sat, -chosen[i], site.guard);
  }
  chosen[count] = -site.guard;
  sat_clause(&problem->sat, chosen, count + 1);
  sat_at_most_one(&problem->sat, chosen, count);
  for (size_t i = 0; i < count; i++)
    produce(producer, operand(producer, closure, i), truth,
            (Site){chosen[i], site.place, first + i});
}

static void produce_parts(Producer *producer, Closure star, Site site) {
  for (size_t i = 0; i < star.shape->operand_count; i++) {
    Closure part = operand(producer, star, i);
    const size_t first = producer->slots.count;
    produce(producer, part, true,
            (Site){site.guard, add_place(producer->problem, site, part), site.within});
    if (!shape_is_directed(star.shape))
      note_built(producer, first, part, site.guard);
  }
}

static void produce(Producer *producer, Closure closure, bool truth, Site site) {
  Problem *problem = producer->problem;
  if (!budget_spend(problem->context->budget, STEPS_PER_PART))
    return;
  const FormulaKind kind = closure_kind(closure);
  if (closure.shape->sides[truth].grip == GRIP_NONE) {
    produce_any(producer, closure, truth, site);
  } else if (kind == FORMULA_POINTS_TO) {
    const Content *content = closure_content(&problem->theory, &problem->pool, closure);
    /* A content of its own, so that views of two equal atoms stay two slots. */
    content = arena_copy(&problem->arena, content, 1, sizeof *content);
    add_slot(producer, (Slot){.present = site.guard, .content = content, .place = site.place});
  } else if (kind == FORMULA_AND || kind == FORMULA_OR) {
    (truth == (kind == FORMULA_AND) ? produce_all : produce_one)(producer, closure, truth, site);
  } else if (kind == FORMULA_STAR) {
    produce_parts(producer, closure, site);
  } else if (kind != FORMULA_EMP) { /* a call, a negation, or an `exists` that holds */
    Closure inner = operand(producer, closure, 0);
    const size_t first = producer->slots.count;
    closure_skolemise(&problem->theory, inner);
    produce(producer, inner, truth != (kind == FORMULA_NOT), site);
    if (kind == FORMULA_EXISTS && !shape_is_directed(closure.shape))
      note_built(producer, first, closure, site.guard);
  }
}

static const Region *finish(Producer *producer, Closure closure, Literal guard) {
  Problem *problem = producer->problem;
  produce(producer, closure, true, (Site){.guard = guard, .within = NO_CASE});
  if (budget_exhausted(problem->context->budget))
    return NULL;
  return region_of(&problem->pool, producer->slots.items, producer->slots.count);
}

const Region *produce_heap(Problem *problem, Closure closure) {
  Producer producer = {problem, closure, bound_of_heap(problem, closure.shape),
                       .demands = &problem->demands};
  const Region *heap = finish(&producer, closure, LITERAL_TRUE);
  if (heap == NULL)
    return NULL;
  VEC_PUSH(&problem->arena, &problem->heaps, heap);
  SAT_CLAUSE(&problem->sat, room_for_heap(problem, heap));
  return heap;
}

const Region *produce_extension(Problem *problem, Closure wand, Literal guard, DemandVec *demands) {
  Producer producer = {problem, wand, bound_of_extension(problem, wand.shape), .demands = demands};
  Closure left = operand(&producer, wand, 0);
  const Region *extension = finish(&producer, left, guard);
  if (extension != NULL && !shape_is_directed(left.shape))
    note_built(&producer, 0, left, guard);
  return extension;
}
