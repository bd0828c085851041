#include "solver/cegqi/refine/steer.h"

enum { MOST_ATTEMPTS = 3 };

/* For each disjunction, at its first case: the case under which most new ones can be taken. */
static const size_t *best_cases(Problem *problem, size_t *gains) {
  const Case *cases = problem->cases.items;
  size_t *best = ARENA_NEW(&problem->scratch, size_t, problem->cases.count);
  for (size_t i = problem->cases.count; i-- > 0;) {
    gains[i] = cases[i].barred ? 0 : gains[i] + cases[i].is_new;
    size_t *leader = &best[cases[i].first];
    if (*leader == 0 || gains[i] >= gains[*leader])
      *leader = i;
    if (i == cases[i].first && cases[i].parent != NO_CASE)
      gains[cases[i].parent] += gains[*leader];
  }
  return best;
}

static const bool *add_hints(Problem *problem, LiteralVec *assumptions) {
  const size_t count = problem->cases.count;
  size_t *gains = ARENA_NEW(&problem->scratch, size_t, count);
  const size_t *best = best_cases(problem, gains);
  bool *hinted = ARENA_NEW(&problem->scratch, bool, count);
  for (size_t i = 0; i < count; i++) {
    const Case *item = &problem->cases.items[i];
    hinted[i] =
        best[item->first] == i && gains[i] > 0 && (item->parent == NO_CASE || hinted[item->parent]);
    if (hinted[i])
      VEC_PUSH(&problem->scratch, assumptions, item->chosen);
  }
  budget_spend(problem->context->budget, count / 8);
  return hinted;
}

/* Gives up on the last hint that the refutation used. False if it used none. */
static bool bar_failed_hint(Problem *problem, const bool *hinted) {
  for (size_t i = problem->cases.count; i-- > 0;)
    if (hinted[i] && sat_failed(&problem->sat, problem->cases.items[i].chosen)) {
      problem->cases.items[i].barred = true;
      return true;
    }
  return false;
}

Answer steer_solve(Problem *problem, LiteralVec assumptions) {
  const size_t required = assumptions.count;
  for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const bool *hinted = add_hints(problem, &assumptions);
    Answer answer = sat_solve(&problem->sat, assumptions.items, assumptions.count);
    if (answer != ANSWER_UNSAT || !bar_failed_hint(problem, hinted))
      return answer;
    assumptions.count = required;
  }
  return sat_solve(&problem->sat, assumptions.items, required);
}

void steer_note(Problem *problem) {
  for (size_t i = 0; i < problem->cases.count; i++)
    if (sat_value(&problem->sat, problem->cases.items[i].chosen))
      problem->cases.items[i].is_new = false;
}
