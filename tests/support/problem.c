#include "tests/support/problem.h"

#include "solver/formula/render.h"
#include "tests/support/naive.h"
#include "unfold/callgraph.h"

Formula problem_counter(Store *store, Entailment entailment) {
  return formula_and2(store, entailment.left, formula_not(store, entailment.right));
}

TermList problem_variables(Store *store, const Problem *problem) {
  TermVec variables = {0};
  const Formula sides[] = {problem->entailment.left, problem->entailment.right};
  for (size_t i = 0; i < 2; i++)
    for (size_t j = 0; j < sides[i]->free.count; j++)
      VEC_PUSH(store->arena, &variables, sides[i]->free.items[j]);
  term_set_normalise(&variables);
  return term_list(&variables);
}

static void describe_domain(Case *test, const Domain *domain) {
  for (size_t i = 0; i < domain->kind_count; i++) {
    CellKind kind = domain->kinds[i];
    bool named = kind->name[0] != '\0';
    case_describe(test, named ? "struct %s {" : "// tuples %s{", kind->name);
    for (size_t j = 0; j < kind->width; j++)
      case_describe(test, "%s f%zu%s", j > 0 ? "," : "", j,
                    kind->fields[j]->is_integer ? ": int" : "");
    case_describe(test, " } // at %s:", kind->address->name);
    for (size_t j = 0; j < kind->width; j++)
      case_describe(test, " %s", kind->fields[j]->name);
    case_describe(test, "\n");
  }
  for (size_t i = 0; i < domain->finite_sort_count; i++)
    case_describe(test, "// --locations any: %s\n", domain->finite_sorts[i]->name);
}

static void describe_predicate(Case *test, Predicate predicate) {
  Namer namer = namer_make(test->arena);
  case_describe(test, "pred %s(", predicate->name);
  for (size_t i = 0; i < predicate->parameters.count; i++) {
    Term parameter = predicate->parameters.items[i];
    case_describe(test, "%s%s%s", i > 0 ? ", " : "", namer_spell(&namer, parameter),
                  parameter->sort->is_integer ? ": int" : "");
  }
  case_describe(test, ") := %s;\n", render_formula(&namer, predicate->body));
}

void problem_describe(Case *test, const Problem *problem) {
  describe_domain(test, &problem->domain);
  PredicateVec predicates = {0};
  const Entailment claim = problem->entailment;
  const Formula sides[] = {claim.left, claim.right};
  const FormulaNode both = {FORMULA_AND, .features = HAS_CALL, .operands = {sides, 2}};
  callgraph_reachable(test->arena, &both, &predicates);
  for (size_t i = 0; i < predicates.count; i++)
    describe_predicate(test, predicates.items[i]);
  Namer namer = namer_make(test->arena);
  const char *left = render_formula(&namer, claim.left);
  case_describe(test, "%s |= %s;\n", left, render_formula(&namer, claim.right));
}

const char *problem_show_model(Arena *arena, const Model *model) {
  Namer namer = namer_make(arena);
  Text text = text_make(arena);
  for (size_t i = 0; i < model->bindings.count; i++)
    text_format(&text, "%s = %s, ", render_term(&namer, model->bindings.items[i].variable),
                render_term(&namer, model->bindings.items[i].value));
  for (size_t i = 0; i < model->extents.count; i++)
    text_format(&text, "|%s| = %u, ", model->extents.items[i].sort->name,
                model->extents.items[i].size);
  text_add(&text, "emp");
  for (size_t i = 0; i < model->cells.count; i++) {
    const Cell *cell = &model->cells.items[i];
    text_format(&text, " * %s |-> %s(", render_term(&namer, cell->address), cell->kind->name);
    for (size_t j = 0; j < cell->kind->width; j++)
      text_format(&text, "%s%s", j > 0 ? ", " : "", render_term(&namer, cell->fields[j]));
    text_add(&text, ")");
  }
  return text_string(&text);
}

Truth problem_naive(const Problem *problem, const Model *model, Formula formula, Truth expected) {
  NaiveLimits limits = {&problem->domain, problem->arithmetic ? 4 : 0, 20000};
  Truth truth = naive_evaluate(model, formula, limits);
  if (truth == expected || truth == TRUTH_UNKNOWN || !problem->arithmetic)
    return truth;
  return naive_evaluate(model, formula, (NaiveLimits){&problem->domain, 40, 50 * limits.steps});
}
