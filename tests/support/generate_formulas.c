#include "tests/support/vocabulary.h"

#include "unfold/callgraph.h"

/* Where a subformula stands. */
typedef struct {
  bool negative;
  bool under_wand;
  size_t callable;      /* the first so many predicates may be called here */
  size_t fully_defined; /* and so many of them negatively */
} Position;

static Formula random_formula(Vocabulary *words, size_t size, Position position);

static Formula random_atom(Vocabulary *words, Position position) {
  size_t callable = position.negative ? position.fully_defined : position.callable;
  uint32_t form = case_choose(words->test, callable > 0 ? 18 : 12);
  if (form >= 12)
    return random_call(words, words->predicates.items[case_choose(words->test, callable)], NULL);
  if (form < 2)
    return formula_emp();
  if (form == 2)
    return formula_true();
  if (form < 6)
    return random_comparison(words);
  Formula cell = random_cell(words, NULL);
  return form == 11 ? formula_star2(words->store, cell, formula_true()) : cell;
}

static Position flipped(Position position) {
  position.negative = !position.negative;
  return position;
}

static Formula random_quantifier(Vocabulary *words, size_t size, Position position) {
  Store *store = words->store;
  size_t kept = words->scope.count;
  if (kept > 0 && case_chance(words->test, 8))
    VEC_PUSH(words->test->arena, &words->scope, words->scope.items[0]);
  else
    new_any_variable(words);
  bool universal = case_chance(words->test, 50);
  Formula body = random_formula(words, size, position);
  if (!universal)
    return bind_new(words, kept, body);
  return formula_not(store, bind_new(words, kept, formula_not(store, body)));
}

static Formula random_wand(Vocabulary *words, size_t size, Position position) {
  position.under_wand = true;
  bool cell = case_chance(words->test, 40);
  size_t left_size = cell ? 0 : case_choose(words->test, size);
  Formula left =
      cell ? random_cell(words, NULL) : random_formula(words, left_size, flipped(position));
  return formula_wand(words->store, left, random_formula(words, size - 1 - left_size, position));
}

/* With so many connectives. */
static Formula random_formula(Vocabulary *words, size_t size, Position position) {
  if (size == 0)
    return random_atom(words, position);
  bool quantifies =
      words->flavour.undecidable || (!position.under_wand && case_chance(words->test, 15));
  uint32_t form = case_choose(words->test, quantifies ? 14 : 11);
  if (form >= 11)
    return random_quantifier(words, size - 1, position);
  if (form >= 9)
    return random_wand(words, size, position);
  if (form >= 7)
    return formula_not(words->store, random_formula(words, size - 1, flipped(position)));
  size_t left_size = case_choose(words->test, size);
  Formula left = random_formula(words, left_size, position);
  Formula right = random_formula(words, size - 1 - left_size, position);
  return (form < 3   ? formula_star2
          : form < 5 ? formula_and2
                     : formula_or2)(words->store, left, right);
}

/* One group of predicates that call each other, and negatively only those of earlier groups. */
static void define_group(Vocabulary *words) {
  size_t first = words->predicates.count;
  for (size_t count = 1 + (size_t)case_chance(words->test, 30); count > 0; count--)
    new_predicate(words);
  Position position = {.callable = words->predicates.count, .fully_defined = first};
  for (size_t i = first; i < words->predicates.count; i++) {
    PredicateNode *predicate = words->predicates.items[i];
    enter_predicate(words, predicate);
    Formula base = random_formula(words, case_choose(words->test, 2), position);
    new_any_variable(words);
    Formula step = random_formula(words, case_choose(words->test, 4), position);
    predicate->body =
        formula_or2(words->store, base, bind_new(words, predicate->parameters.count, step));
  }
  callgraph_analyse(words->predicates.items + first, words->predicates.count - first);
  words->scope.count = 0;
}

Problem generate_formulas(Case *test, Flavour flavour) {
  Vocabulary words = vocabulary_make(test, flavour);
  while (flavour.undecidable && words.predicates.count < 3 && case_chance(test, 35))
    define_group(&words);
  new_variable(&words, words.address);
  for (size_t more = case_choose(test, 3); more > 0; more--)
    new_any_variable(&words);
  Position position = {.callable = words.predicates.count, .fully_defined = words.predicates.count};
  Formula left = random_formula(&words, case_choose(test, 5), position);
  size_t kept = words.scope.count;
  for (size_t more = case_choose(test, 3); more > 0; more--)
    new_any_variable(&words);
  Formula right = random_formula(&words, case_choose(test, 6), position);
  right = bind_new(&words, kept, right);
  Problem problem = vocabulary_problem(&words, left, right);
  if (case_chance(test, 15)) {
    /* Two sides that nearly agree have their countermodels far from the empty heap. */
    problem.entailment.right = problem.entailment.left = formula_star2(test->store, left, right);
    problem = generate_mutant(test, problem);
  }
  return problem;
}
