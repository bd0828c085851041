#include "solver/eval/derivation.h"
#include "tests/support/posed.h"
#include "tests/support/suite.h"

static const char DEFINITIONS[] = "pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);"
                                  "pred spin(x) := spin(x);"
                                  "pred cell(x) := x |-> nil;"
                                  "pred off(x) := emp & x = nil;"
                                  "pred some(x) := x != nil;";

/* x is @1 and y is nil. A heap is its addresses and targets, in pairs of digits. The derivation's
 * values are nil, @1 and @2, and its numbers are digits too. */
static const struct {
  const char *formula;
  const char *heap;
  const char *numbers;
  bool accepted;
} DERIVATIONS[] = {
    {"ls(x, y)", "1220", "01201000", true},
    {"ls(x, y)", "2012", "01201000", false},  /* the cells in another order */
    {"ls(x, y)", "1220", "01101000", false},  /* a wrong witness */
    {"ls(x, y)", "1220", "01701000", false},  /* no such value */
    {"ls(x, y)", "1220", "012010", false},    /* cut short */
    {"ls(x, y)", "1220", "02201000", false},  /* no such case */
    {"ls(x, y)", "12", "01200", false},       /* an equation fails */
    {"ls(x, y)", "1020", "01000", false},     /* a cell is left over */
    {"ls(x, y)", "12", "01201000", false},    /* a cell is missing */
    {"spin(x)", "", "12", false},             /* an instance that rests on itself */
    {"off(y) * off(y)", "", "12", true},      /* a known instance */
    {"off(y) * off(x)", "", "12", false},     /* known of other arguments */
    {"off(y) * some(y)", "", "12", false},    /* known of another predicate */
    {"cell(x) * cell(x)", "10", "12", false}, /* a cell shared through a known instance */
    {"cell(x) & some(x)", "10", "000", true}, /* a conjunct that ignores the heap */
    {"cell(x) & off(y)", "10", "000", false}, /* and one that does not */
    {"cell(x) & off(y)", "10", "100", false},
    {"off(y) * (cell(x) & off(y))", "10", "1120", false},
    {"cell(x) & (exists z. z != x & z != y)", "10", "0", true},
    {"cell(x) & (forall z. z = x \\/ z = y)", "10", "0", false},
    {"!cell(x)", "", "0", false},
};

static Term location(Posed *posed, char digit) {
  Sort sort = posed->problem.entailment.left->free.items[0]->sort;
  return term_location(posed->context.store, sort, (uint32_t)(digit - '0'));
}

START_TEST(only_sound_derivations_are_accepted) {
  Arena arena = arena_make(NULL);
  Posed posed;
  posed_open(&posed, DEFINITIONS, arena_format(&arena, "sat it: %s", DERIVATIONS[_i].formula));
  Formula formula = posed.problem.entailment.left;
  Model *model = model_new(&arena);
  for (size_t i = 0; i < formula->free.count; i++)
    model_bind(model, formula->free.items[i],
               location(&posed, strcmp(formula->free.items[i]->name, "x") == 0 ? '1' : '0'));
  for (const char *cell = DERIVATIONS[_i].heap; *cell != '\0'; cell += 2)
    model_add_cell(model, posed.problem.domain.kinds[0], location(&posed, cell[0]),
                   (const Term[]){location(&posed, cell[1])});
  Derivation *derivation = derivation_new(&arena);
  for (const char *digit = "012"; *digit != '\0'; digit++)
    derivation_add_value(derivation, location(&posed, *digit));
  for (const char *digit = DERIVATIONS[_i].numbers; *digit != '\0'; digit++)
    derivation_write(derivation, (uint32_t)(*digit - '0'));
  model->derivation = derivation;
  ck_assert_int_eq(derivation_confirms(&posed.context, model, formula),
                   DERIVATIONS[_i].accepted ? TRUTH_YES : TRUTH_UNKNOWN);
  posed_close(&posed);
  arena_free(&arena);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("derivation");
  TCase *cases = tcase_create("derivation");
  tcase_add_loop_test(cases, only_sound_derivations_are_accepted, 0,
                      sizeof DERIVATIONS / sizeof *DERIVATIONS);
  suite_add_tcase(suite, cases);
  return suite;
}
