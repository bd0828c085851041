#include "tests/support/vocabulary.h"

static Sort choose_data_sort(Vocabulary *words) {
  Case *test = words->test;
  if (words->flavour.integers)
    return words->store->integers;
  return case_chance(test, 12) ? store_add_sort(words->store, "Data") : words->address;
}

static void choose_kinds(Vocabulary *words) {
  Case *test = words->test;
  const Sort fields[] = {words->address, words->data};
  CellKind *kinds = ARENA_NEW(test->arena, CellKind, 2);
  bool wide = words->data != words->address ? !case_chance(test, 20) : case_chance(test, 30);
  size_t count = 1 + (size_t)case_chance(test, 20);
  for (size_t i = 0; i < count; i++, wide ^= !case_chance(test, 25))
    kinds[i] = store_add_kind(words->store, i == 0 ? "node" : "other", words->address, wide ? 2 : 1,
                              fields, NULL);
  words->domain = (Domain){.kinds = kinds, .kind_count = count};
}

Vocabulary vocabulary_make(Case *test, Flavour flavour) {
  Vocabulary words = {.test = test, .store = test->store, .flavour = flavour};
  bool numbered = !flavour.finite && case_chance(test, 8);
  words.address = numbered ? test->store->integers : store_add_sort(test->store, "Loc");
  words.data = choose_data_sort(&words);
  choose_kinds(&words);
  if (flavour.finite) {
    words.domain.finite_sorts =
        arena_copy(test->arena, (const Sort[]){words.address, words.data}, 2, sizeof(Sort));
    words.domain.finite_sort_count = words.data == words.address || words.data->is_integer ? 1 : 2;
  }
  return words;
}

Problem vocabulary_problem(const Vocabulary *words, Formula left, Formula right) {
  return (Problem){{left, right}, words->domain, words->flavour.integers};
}

Term new_variable(Vocabulary *words, Sort sort) {
  const char *letters = sort == words->address ? "xyzuvwabc" : "nmkijhdef";
  size_t earlier = 0;
  for (size_t i = 0; i < words->scope.count; i++)
    earlier += words->scope.items[i]->sort == sort;
  const char name[] = {letters[earlier % strlen(letters)], '\0'};
  VEC_PUSH(words->test->arena, &words->scope, term_variable(words->store, sort, name));
  return words->scope.items[words->scope.count - 1];
}

Term new_any_variable(Vocabulary *words) {
  return new_variable(words, case_chance(words->test, 40) ? words->data : words->address);
}

Formula bind_new(Vocabulary *words, size_t kept, Formula body) {
  const TermList bound = {words->scope.items + kept, words->scope.count - kept};
  words->scope.count = kept;
  return formula_exists(words->store, bound, body);
}

/* Later variables are likelier, so that a quantifier's body uses its variable. NULL if none. */
static Term random_variable(Vocabulary *words, Sort sort) {
  TermVec fitting = {0};
  for (size_t i = 0; i < words->scope.count; i++)
    if (words->scope.items[i]->sort == sort)
      VEC_PUSH(words->test->arena, &fitting, words->scope.items[i]);
  if (fitting.count == 0)
    return NULL;
  size_t choice = case_choose(words->test, fitting.count + 1);
  return fitting.items[choice < fitting.count ? choice : choice - 1];
}

static Term random_sum(Vocabulary *words) {
  Store *store = words->store;
  Term variable = random_variable(words, store->integers);
  uint32_t form = case_choose(words->test, 12);
  if (variable != NULL && form < 6)
    return variable;
  Term constant = term_small(store, (const long[]){0, 1, -1, 2}[case_choose(words->test, 4)]);
  if (variable == NULL || form < 8)
    return constant;
  if (form < 10)
    return term_add(store, variable, constant);
  Term other = random_variable(words, store->integers);
  return form == 10 ? term_add(store, variable, other)
                    : term_add(store, term_subtract(store, variable, other), constant);
}

Term random_term(Vocabulary *words, Sort sort) {
  if (sort->is_integer && words->flavour.integers &&
      (sort != words->address || case_chance(words->test, 40)))
    return random_sum(words);
  Term variable = random_variable(words, sort);
  return variable == NULL || case_chance(words->test, 15) ? term_nil(words->store, sort) : variable;
}

Formula random_comparison(Vocabulary *words) {
  Store *store = words->store;
  Sort sort = case_chance(words->test, 45) ? words->data : words->address;
  Term left = random_term(words, sort);
  Term right = random_term(words, sort);
  if (right == left)
    right = random_term(words, sort);
  bool ordered = sort->is_integer && words->flavour.integers && case_chance(words->test, 50);
  Formula atom = ordered ? formula_at_most(store, left, right) : formula_equal(store, left, right);
  return case_chance(words->test, 45) ? formula_not(store, atom) : atom;
}

Formula random_cell(Vocabulary *words, Term address) {
  CellKind kind = words->domain.kinds[case_choose(words->test, words->domain.kind_count)];
  Term fields[2];
  if (address == NULL)
    address = case_chance(words->test, 20) ? NULL : random_variable(words, words->address);
  if (address == NULL)
    address = random_term(words, words->address);
  for (size_t i = 0; i < kind->width; i++)
    fields[i] = random_term(words, kind->fields[i]);
  return formula_points_to(words->store, kind, address, fields);
}

Formula random_call(Vocabulary *words, Predicate predicate, Term first) {
  TermList parameters = predicate->parameters;
  Term *arguments = ARENA_NEW(words->test->arena, Term, parameters.count);
  for (size_t i = 0; i < parameters.count; i++)
    arguments[i] = i == 0 && first != NULL ? first : random_term(words, parameters.items[i]->sort);
  return formula_call(words->store, predicate, arguments);
}

PredicateNode *new_predicate(Vocabulary *words) {
  words->scope.count = 0;
  new_variable(words, words->address);
  if (case_chance(words->test, 70))
    new_variable(words, words->address);
  if (case_chance(words->test, words->flavour.integers ? 85 : 12))
    new_variable(words, words->data);
  const char name[] = {(char)('P' + words->predicates.count), '\0'};
  PredicateNode *predicate = predicate_new(words->store, name, term_list(&words->scope));
  VEC_PUSH(words->test->arena, &words->predicates, predicate);
  words->scope.count = 0;
  return predicate;
}

void enter_predicate(Vocabulary *words, Predicate predicate) {
  words->scope.count = 0;
  for (size_t i = 0; i < predicate->parameters.count; i++)
    VEC_PUSH(words->test->arena, &words->scope, predicate->parameters.items[i]);
}
