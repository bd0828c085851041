/* Decodes, parses and elaborates a .sl file. */
#include "frontend/sl/library.h"
#include "tests/fuzz/target.h"
#include "unfold/statements.h"

/* Includes stay among the examples: no quoted text may name another folder. */
static bool may_leave_folder(const char *text) {
  for (; (text = strchr(text, '"')) != NULL; text++)
    if (text[1 + strcspn(text + 1, "/\"\n")] == '/')
      return true;
  return false;
}

static void check_all_listed(TermList variables, Formula formula) {
  size_t listed = 0;
  for (size_t i = 0; i < variables.count; i++)
    listed += formula_has_free(formula, variables.items[i]);
  assert(listed == formula->free.count);
}

static void check_last_statement(const Store *parent, const Goal *goal) {
  Budget budget = budget_make(0, 64 << 20);
  Arena arena = arena_make(&budget);
  const Context context = {.store = store_fork(parent, &arena), .budget = &budget};
  Statements statements = statements_make(&context, goal);
  const Statement *last = statements_at(&statements, goal_last_index(goal));
  if (last != NULL)
    check_goal(&(Goal){.statements = last, .statement_count = 1});
  store_free(context.store);
  arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Arena arena = arena_make(NULL);
  const char *problem = NULL;
  const Source *source =
      source_decode(&arena, "examples/fuzz.sl", (const char *)data, size, &problem);
  assert((source == NULL) == (problem != NULL));
  Diagnostics diagnostics = {.stream = open_sink()};
  Library library = {0};
  if (source != NULL && !may_leave_folder(source->text)) {
    bool loaded = library_load(&library, &arena, source, &(LoadSettings){.depth = 5}, &diagnostics);
    assert(loaded == (diagnostics.errors == 0));
  }
  for (size_t i = 0; i < library.claim_count; i++) {
    const Goal *goal = &library.claims[i].goal;
    check_goal(goal);
    check_last_statement(library.store, goal);
    if (library.claims[i].included)
      continue;
    check_all_listed(goal->variables, goal->statements[0].parts[0].left);
    check_all_listed(goal->variables, goal->statements[0].parts[0].right);
  }
  (void)fclose(diagnostics.stream);
  arena_free(&arena);
  return 0;
}
