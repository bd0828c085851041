/* From an entailment to sequents, and from a lemma's domain to the goal's. */
#include "solver/formula/substitute.h"
#include "unfold/induct/check/reader.h"

enum { SPLIT_STEPS = 10 };

typedef VEC(Sequent) SequentVec;

static bool defines(Store *store, Formula fact, Term variable, TermList bound) {
  if (fact->kind != FORMULA_EQUAL || !variable->sort->is_integer ||
      !formula_has_free(fact, variable))
    return false;
  for (size_t i = 0; i < bound.count; i++)
    if (bound.items[i] != variable && formula_has_free(fact, bound.items[i]))
      return false;
  Term difference = term_subtract(store, fact->terms.items[0], fact->terms.items[1]);
  return term_solve(store, difference, variable) != NULL;
}

/* `exists k. k = t & R` is `forall k. k = t => R`, so such a k moves to the left. */
static Shape hoist_definitions(Store *store, Shape shape, TermVec *variables, FormulaVec *facts) {
  TermVec bound = {0};
  Formula *rest = arena_copy(store->arena, shape.facts.items, shape.facts.count, sizeof(Formula));
  size_t count = shape.facts.count;
  for (size_t i = 0; i < shape.bound.count; i++) {
    size_t j = 0;
    while (j < count && !defines(store, rest[j], shape.bound.items[i], shape.bound))
      j++;
    VEC_PUSH(store->arena, j < count ? variables : &bound, shape.bound.items[i]);
    if (j < count) {
      VEC_PUSH(store->arena, facts, rest[j]);
      rest[j] = rest[--count];
    }
  }
  return (Shape){term_list(&bound), {rest, count}, shape.atoms};
}

/* Each case of the left entails the right, for all values of its bound variables. */
static void add_cases(Reader *reader, Formula left, Formula right, SequentVec *sequents) {
  Store *store = reader->context.store;
  ShapeList cases = reader_shapes(reader, left);
  ShapeList goals = reader_shapes(reader, right);
  for (size_t i = 0; i < cases.count; i++) {
    Shape shape = cases.items[i];
    TermVec variables = {0};
    FormulaVec facts = {0};
    const TermList sources[] = {left->free, right->free, shape.bound};
    for (size_t j = 0; j < sizeof sources / sizeof *sources; j++)
      for (size_t k = 0; k < sources[j].count; k++)
        VEC_PUSH(store->arena, &variables, sources[j].items[k]);
    for (size_t j = 0; j < shape.facts.count; j++)
      VEC_PUSH(store->arena, &facts, shape.facts.items[j]);
    ShapeList own = goals;
    if (goals.count == 1) {
      Shape goal = hoist_definitions(store, goals.items[0], &variables, &facts);
      own.items = arena_copy(store->arena, &goal, 1, sizeof goal);
    }
    term_set_normalise(&variables);
    VEC_PUSH(store->arena, sequents,
             (Sequent){.left = {term_list(&variables), formula_list(&facts), shape.atoms},
                       .right = own});
  }
}

static bool is_spatial_negation(Formula formula) {
  return formula->kind == FORMULA_NOT && !formula_is_pure(formula);
}

/* Is it read better by taking the entailment apart than as a shape? */
static bool is_negative(Formula formula) {
  if (formula->kind == FORMULA_NOT)
    return formula->operands.items[0]->kind == FORMULA_EXISTS ||
           formula->operands.items[0]->kind == FORMULA_OR;
  size_t spatial = 0;
  for (size_t i = 0; formula->kind == FORMULA_AND && i < formula->operands.count; i++) {
    Formula operand = formula->operands.items[i];
    spatial += (size_t)!formula_is_pure(operand) + (size_t)is_negative(operand);
  }
  return formula->kind == FORMULA_WAND || spatial > 1;
}

static bool is_negated_call(Formula formula) {
  return formula->kind == FORMULA_NOT && (formula->features & HAS_CALL) != 0;
}

/* Rather than the negation of an `exists` over a heap that is described positively. */
static bool is_forall(Formula negation) {
  Formula inner = negation->operands.items[0];
  if (inner->kind != FORMULA_EXISTS)
    return false;
  FormulaList parts = formula_parts(inner->operands.items, FORMULA_AND);
  bool negates = false;
  for (size_t i = 0; i < parts.count; i++)
    negates |= is_spatial_negation(parts.items[i]);
  return negates;
}

static bool is_pure(Formula formula) {
  return formula_is_pure(formula);
}

/* Negates the parts that pass the test and hands them to the other side of the entailment. */
static Formula move_across(Store *store, FormulaList parts, bool (*test)(Formula), FormulaVec *kept,
                           FormulaVec *moved) {
  for (size_t i = 0; i < parts.count; i++) {
    bool moves = test(parts.items[i]);
    VEC_PUSH(store->arena, moves ? moved : kept,
             moves ? formula_not(store, parts.items[i]) : parts.items[i]);
  }
  return kept->count == 1 ? kept->items[0] : NULL;
}

/* !(A & B), !(A \/ B) and !!A by De Morgan's laws; anything else as it is. */
static Formula negation_of(Store *store, Formula formula) {
  if (formula->kind != FORMULA_AND && formula->kind != FORMULA_OR)
    return formula_not(store, formula);
  FormulaVec parts = {0};
  for (size_t i = 0; i < formula->operands.count; i++)
    VEC_PUSH(store->arena, &parts, formula_not(store, formula->operands.items[i]));
  return (formula->kind == FORMULA_AND ? formula_or : formula_and)(store, formula_list(&parts));
}

static void split(Reader *reader, Formula left, Formula right, SequentVec *sequents);

/* The right is a conjunction, a wand (the adjoint of `*`), a `forall`, or a negated disjunction. */
static void split_negative(Reader *reader, Formula left, Formula right, SequentVec *sequents) {
  Store *store = reader->context.store;
  Formula first = right->operands.items[0];
  if (right->kind == FORMULA_AND) {
    for (size_t i = 0; i < right->operands.count; i++)
      split(reader, left, right->operands.items[i], sequents);
  } else if (right->kind == FORMULA_WAND) {
    split(reader, formula_star2(store, left, first), right->operands.items[1], sequents);
  } else {
    TermVec opened = {0};
    if (first->kind == FORMULA_EXISTS)
      first = formula_open(store, first, store->arena, &opened);
    split(reader, left, negation_of(store, first), sequents);
  }
}

static void split(Reader *reader, Formula left, Formula right, SequentVec *sequents) {
  Store *store = reader->context.store;
  if (!budget_spend(reader->context.budget, SPLIT_STEPS)) {
    reader->cut_short = true;
    return;
  }
  FormulaVec kept = {0};
  FormulaVec moved = {0};
  Formula rest = move_across(store, formula_parts(&right, FORMULA_OR), is_pure, &kept, &moved);
  if (rest != NULL && is_negated_call(rest) && !is_forall(rest)) {
    VEC_PUSH(store->arena, &moved, left);
    VEC_PUSH(store->arena, &moved, formula_not(store, rest));
    left = formula_and(store, formula_list(&moved));
    right = formula_false();
    rest = NULL;
  }
  if (is_negative(right)) {
    split_negative(reader, left, right, sequents);
  } else if (rest != NULL && is_negative(rest)) {
    VEC_PUSH(store->arena, &moved, left);
    split_negative(reader, formula_and(store, formula_list(&moved)), rest, sequents);
  } else {
    kept.count = moved.count = 0;
    move_across(store, formula_parts(&left, FORMULA_AND), is_spatial_negation, &kept, &moved);
    VEC_PUSH(store->arena, &moved, right);
    add_cases(reader, formula_and(store, formula_list(&kept)),
              formula_or(store, formula_list(&moved)), sequents);
  }
}

const SequentList *reader_sequents(Reader *reader, Entailment entailment) {
  SequentList *known = table_find(&reader->entailments, &entailment, sizeof entailment);
  if (known != NULL)
    return known;
  SequentVec sequents = {0};
  reader->cut_short = false;
  split(reader, entailment.left, entailment.right, &sequents);
  if (reader->cut_short)
    return NULL;
  known = table_add(&reader->entailments, reader->context.store->arena, &entailment,
                    sizeof entailment, sizeof *known);
  *known = (SequentList){sequents.items, sequents.count};
  return known;
}

static Formula shape_body(Store *store, Shape shape, bool spelt_out) {
  Formula *atoms = arena_copy(store->arena, shape.atoms.items, shape.atoms.count, sizeof(Formula));
  for (size_t i = 0; spelt_out && i < shape.atoms.count; i++)
    if (atoms[i]->kind == FORMULA_CALL && atoms[i]->predicate->name[0] == '\0')
      atoms[i] = formula_unfold(store, atoms[i]);
  return formula_and2(store, formula_and(store, shape.facts),
                      formula_star(store, (FormulaList){atoms, shape.atoms.count}));
}

Formula shape_formula(Store *store, Shape shape) {
  return formula_exists(store, shape.bound, shape_body(store, shape, true));
}

/* To forget what lies outside only makes the sequents stronger. */
const SequentList *reader_restate(Reader *reader, const Sequent *sequent) {
  Store *store = reader->context.store;
  const SequentList *known = table_get(&reader->restatements, sequent);
  if (known != NULL)
    return known;
  Entailment entailment = {shape_body(store, sequent->left, false), formula_false()};
  for (size_t i = 0; i < sequent->right.count; i++)
    entailment.right =
        formula_or2(store, entailment.right, shape_formula(store, sequent->right.items[i]));
  known = reader_sequents(reader, entailment);
  table_put(&reader->restatements, store->arena, sequent, known);
  return known;
}

typedef struct {
  Arena arena;
  Budget *budget;
  Table seen;
} Walk;

static bool first_visit(Walk *walk, Formula formula) {
  if (table_get(&walk->seen, formula) != NULL)
    return false;
  table_put(&walk->seen, &walk->arena, formula, formula);
  return true;
}

/* Without a wand, a formula's truth on a heap does not depend on what other heaps there are. */
static bool lacks_wands(Walk *walk, Formula formula) {
  if (!budget_spend(walk->budget, 1) || (formula->features & HAS_WAND) != 0)
    return false;
  if ((formula->features & HAS_CALL) == 0 || !first_visit(walk, formula))
    return true;
  for (size_t i = 0; i < formula->operands.count; i++)
    if (!lacks_wands(walk, formula->operands.items[i]))
      return false;
  return formula->kind != FORMULA_CALL || lacks_wands(walk, formula->predicate->body);
}

static bool has_kind(const Domain *domain, CellKind kind) {
  for (size_t i = 0; i < domain->kind_count; i++)
    if (domain->kinds[i] == kind)
      return true;
  return false;
}

/* Do all its models hold only the domain's kinds? One failure fails the whole walk, so a formula
 * met again may be assumed to pass: that is induction on the least fixed point. */
static bool is_confined(Walk *walk, Formula formula, const Domain *domain) {
  if (!budget_spend(walk->budget, 1))
    return false;
  if (!first_visit(walk, formula) || formula->kind == FORMULA_EMP || formula->kind == FORMULA_FALSE)
    return true;
  if (formula->kind == FORMULA_POINTS_TO)
    return has_kind(domain, formula->cell);
  if (formula->kind == FORMULA_CALL)
    return is_confined(walk, formula->predicate->body, domain);
  if (formula_is_pure(formula) || formula->kind == FORMULA_NOT || formula->kind == FORMULA_WAND)
    return false;
  for (size_t i = 0; i < formula->operands.count; i++) {
    Formula operand = formula->operands.items[i];
    if ((formula->kind != FORMULA_AND || !formula_is_pure(operand)) &&
        !is_confined(walk, operand, domain))
      return false;
  }
  return true;
}

static bool kinds_within(const Domain *inner, const Domain *outer) {
  for (size_t i = 0; i < inner->kind_count; i++)
    if (!has_kind(outer, inner->kinds[i]))
      return false;
  return true;
}

bool lemma_carries_over(const Context *context, const Lemma *lemma) {
  const Domain *domain = context->domain;
  for (size_t i = 0; i < domain->finite_sort_count; i++)
    if (!domain_may_be_finite(lemma->domain, domain->finite_sorts[i]))
      return false;
  bool fewer_heaps = kinds_within(domain, lemma->domain);
  if (fewer_heaps && kinds_within(lemma->domain, domain))
    return true;
  Walk walk = {.arena = arena_make(context->budget), .budget = context->budget};
  bool carries =
      lacks_wands(&walk, lemma->entailment.left) && lacks_wands(&walk, lemma->entailment.right);
  walk.seen = (Table){0};
  carries = carries && (fewer_heaps || is_confined(&walk, lemma->entailment.left, lemma->domain));
  arena_free(&walk.arena);
  return carries;
}
