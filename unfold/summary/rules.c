#include "unfold/summary/rules.h"

#include "solver/formula/substitute.h"
#include "unfold/callgraph.h"

typedef struct {
  const Context *context;
  Arena *arena;
  RuleSet *set;
  Table relations;
  Table slots; /* of the variables in scope */
  Rule *rule;
} Reader;

static const Relation *relation_for(Reader *reader, Predicate predicate, Formula formula,
                                    bool negated) {
  const uint32_t key[] = {predicate != NULL ? predicate->id : formula->id, negated};
  Relation *relation = table_find(&reader->relations, key, sizeof key);
  if (relation != NULL)
    return relation;
  relation = table_add(&reader->relations, reader->arena, key, sizeof key, sizeof *relation);
  *relation = (Relation){(uint32_t)reader->set->relations.count, predicate, formula, negated,
                         .parameters = predicate != NULL ? predicate->parameters : formula->free};
  relation->reaches_recursion =
      predicate != NULL ? predicate->reaches_recursion : callgraph_reaches_recursion(formula);
  VEC_PUSH(reader->arena, &reader->set->relations, relation);
  return relation;
}

static Slot *scope_entry(Reader *reader, Term variable) {
  Slot *slot = table_find(&reader->slots, &variable->id, sizeof variable->id);
  return slot != NULL ? slot
                      : table_add(&reader->slots, reader->arena, &variable->id, sizeof variable->id,
                                  sizeof *slot);
}

static Slot add_slot(Reader *reader, Term variable) {
  VEC_PUSH(reader->arena, &reader->rule->variables, variable);
  return (Slot)reader->rule->variables.count - 1;
}

static void add_move(Reader *reader, MoveKind kind, size_t index) {
  VEC_PUSH(reader->arena, &reader->rule->moves, (Move){kind, (uint32_t)index});
}

static const Term *slot_variables(Reader *reader, TermList variables) {
  Term *renamed = ARENA_NEW(reader->arena, Term, variables.count);
  for (size_t i = 0; i < variables.count; i++)
    renamed[i] = reader->rule->variables.items[*scope_entry(reader, variables.items[i])];
  return renamed;
}

static void add_arithmetic(Reader *reader, Formula fact) {
  VEC_PUSH(reader->arena, &reader->rule->arithmetic, fact);
  reader->set->has_arithmetic = true;
}

/* An integer term that is no variable gets a slot that equals it. */
static Slot slot_of(Reader *reader, Term term) {
  Store *store = reader->context->store;
  if (term->kind == TERM_VARIABLE)
    return *scope_entry(reader, term);
  if (!term->sort->is_integer)
    return SLOT_NIL;
  TermVec variables = {0};
  term_collect_variables(reader->arena, term, &variables);
  term_set_normalise(&variables);
  Term renamed = term_substitute(store, term, term_list(&variables),
                                 slot_variables(reader, term_list(&variables)));
  Term variable = term_variable(store, term->sort, "t");
  Slot slot = add_slot(reader, variable);
  add_arithmetic(reader, formula_equal(store, variable, renamed));
  if (term->kind == TERM_NIL && reader->set->integer_addresses)
    VEC_PUSH(reader->arena, &reader->rule->facts, (SlotFact){slot, SLOT_NIL, true});
  return slot;
}

static const Slot *slots_of(Reader *reader, TermList terms) {
  Slot *slots = ARENA_NEW(reader->arena, Slot, terms.count);
  for (size_t i = 0; i < terms.count; i++)
    slots[i] = slot_of(reader, terms.items[i]);
  return slots;
}

static void add_premise(Reader *reader, const Relation *relation, TermList arguments, bool shown) {
  const Slot *slots = slots_of(reader, arguments);
  if (shown)
    add_move(reader, MOVE_PREMISE, reader->rule->premises.count);
  VEC_PUSH(reader->arena, &reader->rule->premises, (Premise){relation, slots});
}

/* True if every node passes; each is tried once. */
static bool all_nodes(Reader *reader, Formula formula, bool (*test)(Formula), Table *seen) {
  if (!budget_spend(reader->context->budget, 1) || !test(formula))
    return false;
  if (formula->operands.count == 0 || table_get(seen, formula) != NULL)
    return true;
  table_put(seen, reader->arena, formula, formula);
  for (size_t i = 0; i < formula->operands.count; i++)
    if (!all_nodes(reader, formula->operands.items[i], test, seen))
      return false;
  return true;
}

static bool has_integer_terms(Formula formula) {
  for (size_t i = 0; i < formula->terms.count; i++)
    if (!formula->terms.items[i]->sort->is_integer)
      return false;
  return true;
}

static bool is_arithmetic(Reader *reader, Formula formula) {
  return formula_is_pure(formula) && (formula->features & HAS_INTEGER) != 0 &&
         all_nodes(reader, formula, has_integer_terms, &(Table){0});
}

static bool is_no_heap_atom(Formula formula) {
  return formula->kind != FORMULA_EMP && formula->kind != FORMULA_POINTS_TO;
}

/* As pure as a formula without calls, once its predicates are looked into. */
static bool ignores_heap(Reader *reader, Formula formula) {
  Table seen = {0};
  PredicateVec reached = {0};
  if (!all_nodes(reader, formula, is_no_heap_atom, &seen))
    return false;
  callgraph_reachable(reader->arena, formula, &reached);
  for (size_t i = 0; i < reached.count; i++)
    if (!all_nodes(reader, reached.items[i]->body, is_no_heap_atom, &seen))
      return false;
  return true;
}

/* `&` is `*` for satisfiability, provided that at most one operand says anything of the heap. */
static bool choose_carrier(Reader *reader, FormulaList operands) {
  size_t spatial = 0;
  for (size_t i = 0; i < operands.count; i++)
    spatial += !formula_is_pure(operands.items[i]);
  if (spatial < 2)
    return true;
  size_t carrier = operands.count;
  for (size_t i = 0; i < operands.count; i++) {
    if (formula_is_pure(operands.items[i]) || ignores_heap(reader, operands.items[i]))
      continue;
    if (carrier < operands.count)
      return false;
    carrier = i;
  }
  add_move(reader, MOVE_NUMBER, carrier);
  return true;
}

static bool take(Reader *reader, Formula formula, bool negated);

static bool take_exists(Reader *reader, Formula formula) {
  Slot *outer = ARENA_NEW(reader->arena, Slot, formula->terms.count);
  for (size_t i = 0; i < formula->terms.count; i++) {
    Slot *slot = scope_entry(reader, formula->terms.items[i]);
    outer[i] = *slot;
    *slot = add_slot(reader, term_fresh_like(reader->context->store, formula->terms.items[i]));
    if (!formula_is_pure(formula))
      add_move(reader, MOVE_WITNESS, *slot);
  }
  bool taken = take(reader, formula->operands.items[0], false);
  for (size_t i = 0; i < formula->terms.count; i++)
    *scope_entry(reader, formula->terms.items[i]) = outer[i];
  return taken;
}

static void take_equation(Reader *reader, Formula equation, bool negated) {
  Slot slots[2];
  for (size_t i = 0; i < 2; i++) {
    Term term = equation->terms.items[i];
    if (term->kind == TERM_LINEAR)
      return;
    slots[i] = term->kind == TERM_NIL ? SLOT_NIL : slot_of(reader, term);
  }
  VEC_PUSH(reader->arena, &reader->rule->facts, (SlotFact){slots[0], slots[1], !negated});
}

static void take_arithmetic(Reader *reader, Formula formula, bool negated) {
  Store *store = reader->context->store;
  Formula fact =
      formula_substitute(store, formula, formula->free, slot_variables(reader, formula->free));
  add_arithmetic(reader, negated ? formula_not(store, fact) : fact);
  if (formula->kind == FORMULA_EQUAL && reader->set->integer_addresses)
    take_equation(reader, formula, negated);
}

static bool take_other(Reader *reader, Formula formula, bool negated) {
  switch (formula->kind) {
  case FORMULA_TRUE:
  case FORMULA_FALSE:
    if (negated == (formula->kind == FORMULA_TRUE))
      VEC_PUSH(reader->arena, &reader->rule->facts, (SlotFact){SLOT_NIL, SLOT_NIL, false});
    return true;
  case FORMULA_EMP:
    return true;
  case FORMULA_EQUAL:
    take_equation(reader, formula, negated);
    return true;
  case FORMULA_POINTS_TO:
    add_move(reader, MOVE_CELL, reader->rule->cells.count);
    RuleCell cell = {formula->cell, slots_of(reader, formula->terms)};
    VEC_PUSH(reader->arena, &reader->rule->cells, cell);
    return true;
  case FORMULA_CALL:
    add_premise(reader, relation_for(reader, formula->predicate, formula->predicate->body, false),
                formula->terms, true);
    return true;
  case FORMULA_AND:
  case FORMULA_OR:
    add_premise(reader, relation_for(reader, NULL, formula, negated), formula->free,
                !formula_is_pure(formula));
    return true;
  case FORMULA_EXISTS:
    return !negated && take_exists(reader, formula);
  default:
    return false;
  }
}

/* Adds the formula, or the negation of a pure one, to the rule. */
static bool take(Reader *reader, Formula formula, bool negated) {
  if (!budget_spend(reader->context->budget, 2))
    return false;
  for (size_t i = 0; i < formula->terms.count; i++)
    if (formula->terms.items[i]->kind == TERM_LOCATION)
      return false;
  if (formula->kind == FORMULA_NOT)
    return formula_is_pure(formula) && take(reader, formula->operands.items[0], !negated);
  if (formula->kind == FORMULA_STAR || formula->kind == (negated ? FORMULA_OR : FORMULA_AND)) {
    bool taken = formula->kind != FORMULA_AND || choose_carrier(reader, formula->operands);
    for (size_t i = 0; taken && i < formula->operands.count; i++)
      taken = take(reader, formula->operands.items[i], negated);
    return taken;
  }
  if (!is_arithmetic(reader, formula))
    return take_other(reader, formula, negated);
  take_arithmetic(reader, formula, negated);
  return true;
}

/* Few unknown arguments first, and among those the relations that can be settled at once. */
static size_t premise_cost(Premise premise, const bool *known) {
  size_t unknown = 0;
  for (size_t i = 0; i < premise.relation->parameters.count; i++)
    unknown += !known[premise.arguments[i]];
  return 2 * unknown + premise.relation->reaches_recursion;
}

static bool order_premises(Reader *reader, Rule *rule) {
  size_t count = rule->premises.count;
  bool *known = ARENA_NEW(reader->arena, bool, rule->variables.count);
  uint32_t *places = ARENA_NEW(reader->arena, uint32_t, count); /* plus one */
  Premise *ordered = ARENA_NEW(reader->arena, Premise, count);
  memset(known, true, rule->head->parameters.count + 1);
  for (size_t i = 0; i < rule->facts.count; i++)
    known[rule->facts.items[i].first] = known[rule->facts.items[i].second] = true;
  for (size_t i = 0; i < rule->cells.count; i++)
    known[rule->cells.items[i].slots[0]] = true;
  for (uint32_t place = 0; place < count; place++) {
    if (!budget_spend(reader->context->budget, 1 + count / 16))
      return false;
    size_t best = 0;
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
      size_t cost = places[i] != 0 ? SIZE_MAX : premise_cost(rule->premises.items[i], known);
      best = cost < least ? i : best;
      least = cost < least ? cost : least;
    }
    places[best] = place + 1;
    ordered[place] = rule->premises.items[best];
    for (size_t i = 0; i < ordered[place].relation->parameters.count; i++)
      known[ordered[place].arguments[i]] = true;
  }
  rule->premises.items = ordered;
  rule->premises.capacity = count;
  for (size_t i = 0; i < rule->moves.count; i++)
    if (rule->moves.items[i].kind == MOVE_PREMISE)
      rule->moves.items[i].index = places[rule->moves.items[i].index] - 1;
  return true;
}

static bool read_relation(Reader *reader, Relation *relation) {
  bool is_query = relation->id == 0;
  Formula formula = relation->formula;
  TermList in_scope = is_query ? formula->free : relation->parameters;
  FormulaList cases = is_query
                          ? (FormulaList){&formula, 1}
                          : formula_parts(&formula, relation->negated ? FORMULA_AND : FORMULA_OR);
  for (size_t i = 0; i < cases.count; i++) {
    Rule *rule = reader->rule = ARENA_NEW(reader->arena, Rule, 1);
    *rule = (Rule){.id = (uint32_t)reader->set->rule_count++, .head = relation};
    VEC_PUSH(reader->arena, &relation->rules, rule);
    add_slot(reader, NULL);
    for (size_t j = 0; j < in_scope.count; j++)
      *scope_entry(reader, in_scope.items[j]) = add_slot(reader, in_scope.items[j]);
    if (cases.count > 1 && !formula_is_pure(formula))
      add_move(reader, MOVE_NUMBER, i);
    if (!take(reader, cases.items[i], relation->negated) || !order_premises(reader, rule))
      return false;
  }
  return relation->parameters.count <= MOST_PARAMETERS;
}

bool rules_read(const Context *context, Arena *arena, Formula formula, RuleSet *rules) {
  Reader reader = {.context = context, .arena = arena, .set = rules};
  *rules = (RuleSet){0};
  for (size_t i = 0; i < context->domain->kind_count; i++)
    rules->integer_addresses |= context->domain->kinds[i]->address->is_integer;
  rules->has_arithmetic = rules->integer_addresses;
  Relation *query = ARENA_NEW(arena, Relation, 1);
  *query = (Relation){.formula = formula, .reaches_recursion = true};
  VEC_PUSH(arena, &rules->relations, query);
  for (size_t i = 0; i < rules->relations.count; i++)
    if (!read_relation(&reader, rules->relations.items[i]))
      return false;
  return !budget_exhausted(context->budget);
}
