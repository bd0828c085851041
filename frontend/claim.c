#include "frontend/claim.h"

TermList claim_variables(Arena *arena, const Claim *claim) {
  TermList own = claim->goal.variables;
  if (claim->constants.count == 0)
    return own;
  TermVec all = {0};
  Table listed = {0};
  for (size_t i = 0; i < own.count; i++) {
    table_put(&listed, arena, own.items[i], own.items[i]);
    VEC_PUSH(arena, &all, own.items[i]);
  }
  for (size_t i = 0; i < claim->constants.count; i++)
    if (table_get(&listed, claim->constants.items[i]) == NULL)
      VEC_PUSH(arena, &all, claim->constants.items[i]);
  return term_list(&all);
}
