#include "solver/match/match.h"

#include "solver/match/search.h"

static const size_t LARGEST_MEMO = (size_t)96 << 20;
static const size_t MOST_GARBAGE = (size_t)64 << 20;
enum { HIGHEST_LEVEL = 24 };

struct Matcher {
  Context context;
  Profiles profiles;
  Memo memo;
  Formula given[2]; /* the latest two sides, and their prepared forms */
  Formula prepared[2];
};

Matcher *matcher_new(const Context *context) {
  Matcher *matcher = ARENA_NEW(context->store->arena, Matcher, 1);
  matcher->context = *context;
  matcher->profiles = profiles_make(context->store);
  matcher->memo.arena = arena_make(context->budget);
  return matcher;
}

void matcher_free(Matcher *matcher) {
  arena_free(&matcher->memo.arena);
}

/* A variable that the right side lacks may be bound on the left, where it can move inwards. */
static Formula bind_own_variables(Store *store, Formula left, Formula right) {
  TermVec own = {0};
  for (size_t i = 0; i < left->free.count; i++)
    if (!formula_has_free(right, left->free.items[i]))
      VEC_PUSH(store->arena, &own, left->free.items[i]);
  return formula_exists(store, term_list(&own), left);
}

void matcher_prepare(Matcher *matcher, Formula left, Formula right) {
  if (matcher->given[0] == left && matcher->given[1] == right)
    return;
  matcher->given[0] = left;
  matcher->given[1] = right;
  left = bind_own_variables(matcher->context.store, left, right);
  matcher->prepared[0] = profiles_prepare(&matcher->profiles, left);
  matcher->prepared[1] = profiles_prepare(&matcher->profiles, right);
}

/* The search builds its formulas in a fork, which goes when it ends; only the memo stays. */
static Result search_at_level(Matcher *matcher, uint16_t level, bool *outgrown) {
  Budget *budget = matcher->context.budget;
  Arena nodes = arena_make(budget);
  Arena scratch = arena_make(budget);
  Search search = {.bench = {matcher->context, &matcher->profiles, &scratch},
                   .memo = &matcher->memo,
                   .memory_ceiling = budget->memory_used + MOST_GARBAGE};
  search.bench.context.store = store_fork(matcher->context.store, &nodes);
  Sequent sequent = {0};
  sequent_add_left(&search.bench, &sequent, matcher->prepared[0]);
  sequent_add_right(&search.bench, &sequent, matcher->prepared[1]);
  Result result = search_prove(&search, &sequent, (Effort){.level = level, .patience = level});
  *outgrown = budget->memory_used > search.memory_ceiling;
  store_free(search.bench.context.store);
  arena_free(&scratch);
  arena_free(&nodes);
  return result;
}

bool matcher_prove(Matcher *matcher, Formula left, Formula right) {
  matcher_prepare(matcher, left, right);
  Result result = left == right ? PROVED : LIMITED;
  uint16_t level = 0;
  while (result == LIMITED && level <= HIGHEST_LEVEL && matcher->memo.bytes < LARGEST_MEMO &&
         budget_spend(matcher->context.budget, 1)) {
    size_t remembered = matcher->memo.bytes;
    bool outgrown = false;
    result = search_at_level(matcher, level, &outgrown);
    if (outgrown && matcher->memo.bytes == remembered)
      break;
    if (!outgrown)
      level = (uint16_t)(level + 1 + level / 4);
  }
  return result == PROVED;
}
