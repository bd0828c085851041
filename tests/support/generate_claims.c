#include "tests/support/vocabulary.h"

#include "solver/formula/substitute.h"
#include "unfold/callgraph.h"

static Predicate random_predicate(Vocabulary *words) {
  return words->predicates.items[case_choose(words->test, words->predicates.count)];
}

/* What makes a symbolic heap no longer one, or not a precise one. */
static Formula add_oddity(Vocabulary *words, Formula heap) {
  Store *store = words->store;
  switch (case_choose(words->test, 6)) {
  case 0:
    return formula_star2(store, heap, formula_true());
  case 1:
    return formula_star2(store, heap, random_comparison(words));
  case 2:
    return formula_star2(store, heap, formula_not(store, random_cell(words, NULL)));
  case 3:
    return formula_and2(store, heap, formula_not(store, formula_emp()));
  case 4:
    return formula_and2(store, heap, random_call(words, random_predicate(words), NULL));
  default:
    return formula_wand(store, random_cell(words, NULL), heap);
  }
}

static Formula add_conditions(Vocabulary *words, Formula heap, uint32_t percent) {
  if (case_chance(words->test, 7))
    heap = add_oddity(words, heap);
  for (size_t i = 0; i < 2 && case_chance(words->test, percent); i++)
    heap = formula_and2(words->store, heap, random_comparison(words));
  return heap;
}

static Formula random_heap(Vocabulary *words, size_t atoms) {
  Formula heap = formula_emp();
  for (; atoms > 0; atoms--)
    heap = formula_star2(words->store, heap,
                         case_chance(words->test, 35)
                             ? random_cell(words, NULL)
                             : random_call(words, random_predicate(words), NULL));
  return add_conditions(words, heap, 30);
}

/* A cell at the root that leads to a call, which passes the other parameters on. */
static Formula typical_step(Vocabulary *words, Predicate owner) {
  Store *store = words->store;
  Case *test = words->test;
  CellKind kind = words->domain.kinds[case_choose(test, words->domain.kind_count)];
  Term fields[2];
  Formula heap = formula_emp();
  for (size_t i = 0; i < kind->width; i++) {
    bool links = i == 0 || case_chance(test, 60);
    fields[i] = links ? new_variable(words, kind->fields[i]) : random_term(words, kind->fields[i]);
    if (!links || kind->fields[i] != words->address || (i > 0 && case_chance(test, 30)))
      continue;
    Predicate callee = case_chance(test, 30) ? random_predicate(words) : owner;
    Term arguments[3] = {fields[i]};
    for (size_t j = 1; j < callee->parameters.count; j++) {
      Sort sort = callee->parameters.items[j]->sort;
      bool passed = j < owner->parameters.count && owner->parameters.items[j]->sort == sort &&
                    !case_chance(test, 20);
      arguments[j] = passed ? owner->parameters.items[j] : random_term(words, sort);
      if (sort->is_integer && words->flavour.integers && sort != words->address &&
          case_chance(test, 60))
        arguments[j] = term_subtract(store, arguments[j], term_small(store, 1));
    }
    heap = formula_star2(store, heap, formula_call(store, callee, arguments));
  }
  heap = formula_star2(store, heap,
                       formula_points_to(store, kind, owner->parameters.items[0], fields));
  return add_conditions(words, heap, 25);
}

static Formula typical_base(Vocabulary *words, Predicate owner) {
  Store *store = words->store;
  const Term *parameters = owner->parameters.items;
  Term last = parameters[owner->parameters.count - 1];
  bool segment = owner->parameters.count > 1 && parameters[1]->sort == words->address;
  Term end = segment ? parameters[1] : term_nil(store, words->address);
  Formula base = case_chance(words->test, 25)
                     ? random_cell(words, parameters[0])
                     : formula_and2(store, formula_emp(), formula_equal(store, parameters[0], end));
  if (last->sort != words->address && words->flavour.integers && !case_chance(words->test, 25))
    base = formula_and2(store, base, formula_equal(store, last, term_small(store, 0)));
  return add_conditions(words, base, 12);
}

static void define(Vocabulary *words, PredicateNode *predicate) {
  Case *test = words->test;
  size_t kept = predicate->parameters.count;
  enter_predicate(words, predicate);
  predicate->body = formula_false();
  for (size_t i = 0, rules = 2 + (size_t)case_chance(test, 25); i < rules; i++) {
    Formula rule = NULL;
    if (case_chance(test, 25)) {
      for (size_t more = case_choose(test, 3); more > 0; more--)
        new_any_variable(words);
      rule = random_heap(words, case_choose(test, 3) + (i > 0));
    } else {
      rule = i == 0 ? typical_base(words, predicate) : typical_step(words, predicate);
    }
    predicate->body = formula_or2(words->store, predicate->body, bind_new(words, kept, rule));
  }
  words->scope.count = 0;
}

/* One case of the predicate implies the call; with a call or two unfolded further, it still does.
 */
static Formula some_unfolding(Vocabulary *words, Formula formula, size_t depth) {
  Case *test = words->test;
  if (formula->kind == FORMULA_CALL && depth > 0) {
    Formula body = formula_unfold(words->store, formula);
    FormulaList cases = formula_parts(&body, FORMULA_OR);
    return some_unfolding(words, cases.items[cases.count - 1 - case_choose(test, cases.count)],
                          case_choose(test, depth));
  }
  if (formula->kind == FORMULA_EXISTS)
    return some_unfolding(words, formula_open(words->store, formula, test->arena, &words->scope),
                          depth);
  if (formula->kind != FORMULA_STAR && formula->kind != FORMULA_AND)
    return formula;
  Formula *parts = ARENA_NEW(test->arena, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++)
    parts[i] = some_unfolding(words, formula->operands.items[i], depth);
  return formula_rebuild(words->store, formula, NULL, parts);
}

/* P(x, y) * Q(y, z) |= R(x, z), as far as the parameters allow. */
static Entailment composition(Vocabulary *words) {
  Store *store = words->store;
  const Term points[] = {words->scope.items[0], new_variable(words, words->address),
                         new_variable(words, words->address)};
  Predicate predicate = random_predicate(words);
  Formula calls[3];
  Term total = term_small(store, 0);
  for (size_t i = 0; i < 3; i++) {
    predicate = case_chance(words->test, 20) ? random_predicate(words) : predicate;
    Term arguments[3] = {points[i % 2]};
    for (size_t j = 1; j < predicate->parameters.count; j++) {
      Sort sort = predicate->parameters.items[j]->sort;
      bool counter = sort != words->address && words->flavour.integers;
      arguments[j] = counter ? (i == 2 ? total : new_variable(words, sort))
                     : j == 1 && sort == words->address ? points[1 + (i > 0)]
                                                        : random_term(words, sort);
      total = counter ? term_add(store, total, arguments[j]) : total;
    }
    calls[i] = formula_call(store, predicate, arguments);
  }
  return (Entailment){formula_star2(store, calls[0], calls[1]), calls[2]};
}

static Formula random_right_side(Vocabulary *words) {
  Formula right = formula_false();
  for (size_t cases = 1 + (size_t)case_chance(words->test, 25); cases > 0; cases--) {
    size_t kept = words->scope.count;
    for (size_t more = case_choose(words->test, 3); more > 0; more--)
      new_any_variable(words);
    Formula heap = random_heap(words, case_choose(words->test, 3));
    if (case_chance(words->test, 20))
      heap = formula_star2(words->store, heap, formula_true());
    right = formula_or2(words->store, right, bind_new(words, kept, heap));
  }
  return case_chance(words->test, 6) ? formula_not(words->store, right) : right;
}

static Entailment random_claim(Vocabulary *words) {
  uint32_t form = case_choose(words->test, 8);
  if (form == 7)
    return composition(words);
  for (size_t more = case_choose(words->test, 3); more > 0; more--)
    new_any_variable(words);
  Formula heap = random_heap(words, 1 + case_choose(words->test, form == 0 ? 3 : 2));
  if (form == 0)
    return (Entailment){heap, formula_false()};
  if (form < 3)
    return (Entailment){heap, random_right_side(words)};
  if (form < 5)
    return (Entailment){heap, heap};
  Formula unfolded = some_unfolding(words, heap, 2);
  return (Entailment){unfolded, heap};
}

Problem generate_definitions(Case *test, Flavour flavour) {
  Vocabulary words = vocabulary_make(test, flavour);
  for (size_t count = 1 + case_choose(test, 3); count > 0; count--)
    new_predicate(&words);
  for (size_t i = 0; i < words.predicates.count; i++)
    define(&words, words.predicates.items[i]);
  callgraph_analyse(words.predicates.items, words.predicates.count);
  new_variable(&words, words.address);
  Entailment claim = random_claim(&words);
  Problem problem = vocabulary_problem(&words, claim.left, claim.right);
  return claim.left == claim.right || case_chance(test, 25) ? generate_mutant(test, problem)
                                                            : problem;
}

/* Existentials move out of positive connectives, and are appended to the scope. */
static Formula flatten(Vocabulary *words, Formula formula, int depth, bool positive) {
  enum { MOST_VARIABLES = 24 };
  Store *store = words->store;
  if (formula->kind == FORMULA_CALL)
    return depth < 0 || words->scope.count > MOST_VARIABLES
               ? formula_false()
               : flatten(words, formula_unfold(store, formula), depth - 1, positive);
  if (formula->kind == FORMULA_EXISTS && positive)
    return flatten(words, formula_open(store, formula, store->arena, &words->scope), depth, true);
  positive &= formula->kind != FORMULA_NOT && formula->kind != FORMULA_WAND;
  Formula *parts = ARENA_NEW(store->arena, Formula, formula->operands.count);
  for (size_t i = 0; i < formula->operands.count; i++)
    parts[i] = flatten(words, formula->operands.items[i], depth, positive);
  return formula_rebuild(store, formula, formula->terms.items, parts);
}

Problem generate_flat(Case *test, Flavour flavour) {
  Problem problem = generate_definitions(test, flavour);
  Entailment *claim = &problem.entailment;
  Vocabulary words = {.test = test, .store = test->store};
  int depth = 1 + (int)case_choose(test, 2);
  bool reflexive = case_chance(test, 40);
  Formula right =
      flatten(&words, reflexive ? claim->left : claim->right, depth + case_chance(test, 30), true);
  claim->right = bind_new(&words, 0, right);
  claim->left = flatten(&words, claim->left, depth, true);
  return reflexive || case_chance(test, 30) ? generate_mutant(test, problem) : problem;
}

static Predicate define_segment(Vocabulary *words, CellKind kind) {
  Store *store = words->store;
  const Term ends[] = {new_variable(words, words->address), new_variable(words, words->address)};
  PredicateNode *segment = predicate_new(store, "als", (TermList){ends, 2});
  const Term rest[] = {new_variable(words, words->address), ends[1]};
  Formula step = formula_star2(store, formula_points_to(store, kind, ends[0], rest),
                               formula_call(store, segment, rest));
  Formula same = formula_equal(store, ends[0], ends[1]);
  segment->body =
      formula_or2(store, formula_and2(store, formula_emp(), same),
                  bind_new(words, 2, formula_and2(store, formula_not(store, same), step)));
  callgraph_analyse(&segment, 1);
  words->scope.count = 0;
  return segment;
}

Problem generate_segments(Case *test) {
  Store *store = test->store;
  Vocabulary words = {.test = test, .store = store, .address = store_add_sort(store, "Loc")};
  CellKind kind = store_add_kind(store, "node", words.address, 1, &words.address, NULL);
  words.data = words.address;
  words.domain = (Domain){arena_copy(test->arena, &kind, 1, sizeof kind), .kind_count = 1};
  Predicate segment = define_segment(&words, kind);
  Entailment claim = {formula_emp(), formula_emp()};
  Term edge[2] = {NULL, new_variable(&words, words.address)};
  Term start = edge[1];
  for (size_t edges = 1 + case_choose(test, 5); edges > 0; edges--) {
    edge[0] = edge[1];
    edge[1] = case_chance(test, 30) ? random_term(&words, words.address)
                                    : new_variable(&words, words.address);
    Formula atom = case_chance(test, 40) ? formula_points_to(store, kind, edge[0], &edge[1])
                                         : formula_call(store, segment, edge);
    claim.left = formula_star2(store, claim.left, atom);
    if (edges > 1 && case_chance(test, 45))
      continue;
    if (start != edge[0] || case_chance(test, 25))
      atom = formula_call(store, segment, (const Term[]){start, edge[1]});
    claim.right = formula_star2(store, claim.right, atom);
    start = edge[1] = case_chance(test, 25) ? new_variable(&words, words.address) : edge[1];
  }
  for (size_t i = case_choose(test, 4); i > 0; i--)
    claim.left = formula_and2(store, claim.left, random_comparison(&words));
  Problem problem = vocabulary_problem(&words, claim.left, claim.right);
  return case_chance(test, 25) ? generate_mutant(test, problem) : problem;
}
