#include "unfold/unroll.h"

/* Both tables are keyed by a node and the depths as seen from it; cuts are relative likewise. */
typedef struct {
  const void *node;
  Depths depths;
  uint64_t counts_head; /* whether an abbreviation with a cell of its own takes a level here */
} Key;

typedef struct {
  Predicate predicate; /* NULL where the unfolding is `false` */
  bool cut_positive;
  bool cut_negative;
} Level;

Unroller unroller_make(Store *store) {
  return (Unroller){.store = store};
}

static Unrolling unroll_from(Unroller *unroller, Formula formula, Depths depths, bool counts_head);

static bool may_go_on(const Unroller *unroller) {
  Budget *budget = unroller->store->arena->budget;
  return budget == NULL || budget_insist(budget, 2);
}

static bool has_own_cell(Arena *arena, Table *seen, Formula formula) {
  if (formula_is_pure(formula) || table_get(seen, formula) != NULL)
    return false;
  table_put(seen, arena, formula, formula);
  bool found = formula->kind == FORMULA_POINTS_TO;
  for (size_t i = 0; i < formula->operands.count && !found; i++)
    found = has_own_cell(arena, seen, formula->operands.items[i]);
  return found;
}

static bool takes_a_level(Store *store, Predicate predicate, bool counts_head) {
  ArenaMark mark = arena_mark(&store->scratch);
  bool takes = predicate->recursive ||
               (counts_head && has_own_cell(&store->scratch, &(Table){0}, predicate->body));
  arena_release(&store->scratch, mark);
  return takes;
}

static const Level *level_of(Unroller *unroller, Predicate predicate, Depths depths,
                             bool counts_head) {
  Store *store = unroller->store;
  const Key key = {predicate, depths, counts_head};
  Level *level = table_find(&unroller->predicates, &key, sizeof key);
  if (level != NULL)
    return level;
  level = table_add(&unroller->predicates, store->arena, &key, sizeof key, sizeof *level);
  const char *name = predicate->name;
  bool as_defined = depths.positive == DEPTH_AS_DEFINED;
  if (!as_defined && takes_a_level(store, predicate, counts_head)) {
    name = arena_format(store->arena, "%s#%d", name, depths.positive);
    depths.positive--;
    counts_head = false;
  }
  /* The copy exists before its body, which calls it where the recursion stays. */
  PredicateNode *copy = predicate_new(store, name, predicate->parameters);
  copy->recursive = predicate->recursive && as_defined;
  copy->component = copy->recursive ? predicate->component : copy->id;
  copy->reaches_recursion = as_defined || depths.negative == DEPTH_AS_DEFINED;
  /* Such a copy has negative calls; its cycle hides which are cut, so take it that some are. */
  *level = (Level){.predicate = copy, .cut_negative = copy->recursive};
  Unrolling body = unroll_from(unroller, predicate->body, depths, counts_head);
  copy->body = body.formula;
  *level = (Level){body.formula->kind == FORMULA_FALSE && !copy->recursive ? NULL : copy,
                   body.cut_positive, body.cut_negative || copy->recursive};
  return level;
}

typedef struct {
  Unroller *unroller;
  Table seen[2]; /* by polarity */
  VEC(Predicate) entered;
} FlipScan;

static void note_sidedness(Unroller *unroller, Predicate predicate, bool one_sided) {
  *(bool *)table_add(&unroller->predicates, unroller->store->arena, &predicate, sizeof predicate,
                     sizeof one_sided) = one_sided;
}

static bool flips_recursion(FlipScan *scan, Formula formula, bool flipped);

static bool body_flips_recursion(FlipScan *scan, Predicate predicate) {
  const bool *one_sided = table_find(&scan->unroller->predicates, &predicate, sizeof predicate);
  if (one_sided != NULL)
    return !*one_sided;
  Arena *scratch = &scan->unroller->store->scratch;
  if (table_get(&scan->seen[false], predicate) != NULL)
    return false;
  table_put(&scan->seen[false], scratch, predicate, predicate);
  VEC_PUSH(scratch, &scan->entered, predicate);
  bool flips = flips_recursion(scan, predicate->body, false);
  if (flips)
    note_sidedness(scan->unroller, predicate, false);
  return flips;
}

/* Whether a recursive predicate is called in the other polarity, however far down. */
static bool flips_recursion(FlipScan *scan, Formula formula, bool flipped) {
  if ((formula->features & HAS_CALL) == 0 || table_get(&scan->seen[flipped], formula) != NULL)
    return false;
  if (!may_go_on(scan->unroller))
    return true;
  table_put(&scan->seen[flipped], &scan->unroller->store->scratch, formula, formula);
  if (formula->kind == FORMULA_CALL)
    return formula->predicate->reaches_recursion &&
           (flipped || body_flips_recursion(scan, formula->predicate));
  for (size_t i = 0; i < formula->operands.count; i++) {
    bool flips = formula_flips(formula, i);
    if (flips_recursion(scan, formula->operands.items[i], flipped != flips))
      return true;
  }
  return false;
}

/* A scan that finds nothing settles every predicate that it entered. */
static bool is_one_sided(Unroller *unroller, Predicate predicate) {
  ArenaMark mark = arena_mark(&unroller->store->scratch);
  FlipScan scan = {.unroller = unroller};
  bool one_sided = !body_flips_recursion(&scan, predicate);
  for (size_t i = 0; one_sided && i < scan.entered.count; i++)
    note_sidedness(unroller, scan.entered.items[i], true);
  arena_release(&unroller->store->scratch, mark);
  return one_sided;
}

static Unrolling unroll_call(Unroller *unroller, Formula call, Depths depths, bool counts_head) {
  Predicate predicate = call->predicate;
  if (!predicate->reaches_recursion)
    return (Unrolling){.formula = call};
  if (predicate->recursive && depths.positive < 0)
    return (Unrolling){.formula = formula_false(), .cut_positive = true};
  if (is_one_sided(unroller, predicate)) {
    if (depths.positive == DEPTH_AS_DEFINED)
      return (Unrolling){.formula = call};
    depths.negative = 0; /* never read, so all unfoldings share this level */
  }
  const Level *level = level_of(unroller, predicate, depths, counts_head && !predicate->recursive);
  Formula formula = level->predicate == NULL
                        ? formula_false()
                        : formula_call(unroller->store, level->predicate, call->terms.items);
  return (Unrolling){formula, level->cut_positive, level->cut_negative};
}

static Unrolling unroll_operands(Unroller *unroller, Formula formula, Depths depths,
                                 bool counts_head) {
  Unrolling result = {0};
  Formula *operands = ARENA_NEW(unroller->store->arena, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++) {
    bool flips = formula_flips(formula, i);
    Unrolling part =
        unroll_from(unroller, formula->operands.items[i],
                    flips ? (Depths){depths.negative, depths.positive} : depths, counts_head);
    operands[i] = part.formula;
    result.cut_positive |= flips ? part.cut_negative : part.cut_positive;
    result.cut_negative |= flips ? part.cut_positive : part.cut_negative;
  }
  if (!may_go_on(unroller))
    return (Unrolling){formula, true, true};
  result.formula = formula_rebuild(unroller->store, formula, formula->terms.items, operands);
  return result;
}

static Unrolling unroll_from(Unroller *unroller, Formula formula, Depths depths, bool counts_head) {
  if ((formula->features & HAS_CALL) == 0)
    return (Unrolling){.formula = formula};
  if (!may_go_on(unroller))
    return (Unrolling){formula, true, true};
  if (formula->kind == FORMULA_CALL)
    return unroll_call(unroller, formula, depths, counts_head);
  const Key key = {formula, depths, counts_head};
  const Unrolling *known = table_find(&unroller->formulas, &key, sizeof key);
  if (known != NULL)
    return *known;
  Unrolling result = unroll_operands(unroller, formula, depths, counts_head);
  if (table_find(&unroller->formulas, &key, sizeof key) == NULL)
    *(Unrolling *)table_add(&unroller->formulas, unroller->store->arena, &key, sizeof key,
                            sizeof result) = result;
  return result;
}

Unrolling unroll(Unroller *unroller, Formula formula, Depths depths) {
  return unroll_from(unroller, formula, depths, false);
}

Unrolling unroll_equally(Unroller *unroller, Formula formula, int32_t depth) {
  return unroll_from(unroller, formula, (Depths){depth, depth}, true);
}
