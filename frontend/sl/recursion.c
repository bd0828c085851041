/* Negative recursion is judged on the text: simplification must not make a definition legal. */
#include "frontend/sl/members.h"
#include "unfold/callgraph.h"

static bool has_negative_call(const MemberVec *members) {
  for (size_t i = 0; i < members->count; i++)
    for (size_t j = 0; j < members->items[i]->calls.count; j++)
      if (members->items[i]->calls.items[j].negative)
        return true;
  return false;
}

/* For each member, an analysed predicate that does nothing but make its calls. */
static PredicateNode *const *skeletons(Store *store, const MemberVec *members) {
  PredicateNode **nodes = ARENA_NEW(store->arena, PredicateNode *, members->count);
  for (size_t i = 0; i < members->count; i++)
    nodes[i] = predicate_new(store, "", (TermList){0});
  for (size_t i = 0; i < members->count; i++) {
    const Member *member = members->items[i];
    Formula *calls = ARENA_NEW(store->arena, Formula, member->calls.count);
    for (size_t j = 0; j < member->calls.count; j++)
      calls[j] = formula_call(store, nodes[member->calls.items[j].callee->number], NULL);
    nodes[i]->body = formula_or(store, (FormulaList){calls, member->calls.count});
  }
  callgraph_analyse(nodes, members->count);
  return nodes;
}

static void report(Loader *loader, const Member *caller, const CallSite *call) {
  const char *name = member_name(&loader->arena, caller);
  const char *cycle = call->callee == caller
                          ? "itself"
                          : arena_format(&loader->arena, "'%s', which leads back to it,",
                                         member_name(&loader->arena, call->callee));
  loader_error(loader, call->syntax->span,
               "negative recursion: '%s' calls %s under a negation or on the left of '-*' or '=>', "
               "so it may have no least fixed point",
               name, cycle);
}

void check_recursion(Loader *loader, const MemberVec *members) {
  if (!has_negative_call(members))
    return;
  Store *store = store_new(&loader->arena);
  PredicateNode *const *nodes = skeletons(store, members);
  store_free(store);
  Table reported = {0};
  for (size_t i = 0; i < members->count; i++)
    for (size_t j = 0; j < members->items[i]->calls.count; j++) {
      const CallSite *call = &members->items[i]->calls.items[j];
      if (!call->negative || nodes[call->callee->number]->component != nodes[i]->component ||
          table_get(&reported, call->syntax) != NULL)
        continue;
      table_put(&reported, &loader->arena, call->syntax, call);
      report(loader, members->items[i], call);
    }
}
