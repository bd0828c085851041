/* Decodes, parses and elaborates an SMT-LIB script, whose queries all stay undecided. */
#include "frontend/smt/script.h"
#include "tests/fuzz/target.h"

static const Outcome *leave_undecided(void *runner, const Store *store, const Claim *query) {
  static const Outcome UNDECIDED = {.verdict = VERDICT_UNKNOWN, .depth = -1, .reason = "not tried"};
  (void)runner;
  (void)store;
  check_goal(&query->goal);
  return &UNDECIDED;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Arena arena = arena_make(NULL);
  const char *problem = NULL;
  script_detect((const char *)data, size);
  const Source *source = source_decode(&arena, "fuzz.smt2", (const char *)data, size, &problem);
  FILE *sink = open_sink();
  if (source != NULL)
    script_run_source(&(ScriptHost){.decide = leave_undecided, .responses = sink, .errors = sink},
                      source);
  (void)fclose(sink);
  arena_free(&arena);
  return 0;
}
