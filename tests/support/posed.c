#include "tests/support/posed.h"

#include "solver/arith/arith.h"
#include "solver/eval/evaluate.h"
#include "tests/support/loaded.h"
#include "tests/support/oracle.h"

void posed_open(Posed *posed, const char *definitions, const char *claim) {
  *posed = (Posed){.budget = budget_make(0, 0)};
  budget_limit_stack(&posed->budget, (size_t)2 << 20);
  posed->arena = arena_make(&posed->budget);
  const char *text = arena_format(&posed->arena, "%s\n%s;", definitions, claim);
  Loaded loaded = load_text(&posed->arena, text, (LoadSettings){.depth = 1});
  ck_assert_msg(loaded.ok, "%s", loaded.messages);
  const Goal *goal = &loaded.library.claims[loaded.library.claim_count - 1].goal;
  posed->problem = (Problem){goal->statements[0].parts[0], goal->domain, strstr(text, ": int")};
  posed->context = (Context){store_fork(loaded.library.store, &posed->arena), &posed->budget,
                             &posed->problem.domain, arith_new(&posed->budget)};
}

void posed_close(Posed *posed) {
  arith_free(posed->context.arith);
  store_free(posed->context.store);
  arena_free(&posed->arena);
}

static Truth judge_model(Posed *posed, const Model *model) {
  if (!model_is_well_formed(&posed->context, model))
    return TRUTH_NO;
  return evaluate(&posed->context, model,
                  problem_counter(posed->context.store, posed->problem.entailment));
}

bool posed_is_refuted_by(Posed *posed, const Model *model) {
  return judge_model(posed, model) == TRUTH_YES;
}

void posed_judge(Posed *posed, Case *test, Solution solution) {
  enum { EFFORT = 600, DEPTH = 3 };
  Store *own = test->store;
  if (solution.answer == ANSWER_UNKNOWN) {
    case_mark(test, MARK_UNDECIDED);
  } else if (solution.answer == ANSWER_SAT) {
    Slice slice = budget_begin_slice(&posed->budget, 20 * STEPS_PER_MILLISECOND);
    Truth truth = judge_model(posed, solution.model);
    budget_end_slice(&posed->budget, slice);
    if (truth == TRUTH_NO)
      case_fail(test, "not a model: %s", problem_show_model(test->arena, solution.model));
    if (truth == TRUTH_YES)
      case_mark(test, MARK_REFUTED);
  } else {
    test->store = posed->context.store;
    Oracle oracle = oracle_make(test, &posed->problem, EFFORT);
    oracle.holds[RHS_DEPTH_FULL][ORACLE_EVERY_DEPTH] = "the decision procedure";
    oracle_ask_decide(&oracle, ENGINE_BSR, RHS_DEPTH_FULL, DEPTH);
    oracle_check_claims(&oracle);
    case_mark(test, MARK_PROVED);
    test->store = own;
  }
}
