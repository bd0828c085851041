#include "frontend/run/inspect.h"

#include "frontend/report/formats.h"
#include "frontend/status.h"

typedef struct {
  const Claim *claim;
  const Store *store;
} Chosen;
typedef VEC(Chosen) ChosenVec;

static ChosenVec chosen_claims(Arena *arena, InputList inputs) {
  ChosenVec chosen = {0};
  for (const Input *input = inputs.items; input < inputs.items + inputs.count; input++)
    for (size_t i = 0; i < input->library.claim_count; i++)
      if (input->selected[i])
        VEC_PUSH(arena, &chosen, (Chosen){&input->library.claims[i], input->library.store});
  return chosen;
}

/* Each name once, for --only chooses a name in every file that has it. */
static void list_names(FILE *stream, Arena *arena, ChosenVec chosen) {
  Table seen = {0};
  for (size_t i = 0; i < chosen.count; i++) {
    const char *name = chosen.items[i].claim->name;
    if (table_find(&seen, name, strlen(name)) == NULL) {
      table_add(&seen, arena, name, strlen(name), 1);
      fprintf(stream, "%s\n", name);
    }
  }
}

static void list_as_json(FILE *stream, ChosenVec chosen) {
  fprintf(stream, "{\"version\": %d, \"claims\": [", JSON_VERSION);
  for (size_t i = 0; i < chosen.count; i++) {
    const Claim *claim = chosen.items[i].claim;
    fputs(i > 0 ? ",\n  {" : "\n  {", stream);
    json_write_identity(stream, &(Result){claim->name, claim->file, claim->line, claim->kind,
                                          .statement = claim->statement});
    fputc('}', stream);
  }
  fputs("]}\n", stream);
}

void inspect_list(FILE *stream, const Options *options, InputList inputs) {
  Arena arena = arena_make(NULL);
  ChosenVec chosen = chosen_claims(&arena, inputs);
  if (options->format == FORMAT_JSON)
    list_as_json(stream, chosen);
  else
    list_names(stream, &arena, chosen);
  arena_free(&arena);
}

static bool emit_claim(FILE *stream, Bench *bench, Chosen chosen) {
  Trial trial;
  trial_begin(&trial, bench, chosen.store, chosen.claim);
  const char *problem = trial_emit(&trial, stream);
  if (problem != NULL)
    complain("cannot emit '%s': %s", chosen.claim->name, problem);
  trial_end(&trial);
  return problem == NULL;
}

bool inspect_emit(FILE *stream, Bench *bench, InputList inputs) {
  Arena arena = arena_make(NULL);
  ChosenVec chosen = chosen_claims(&arena, inputs);
  if (chosen.count != 1)
    complain("--emit prints one claim, and there are %zu%s", chosen.count,
             chosen.count > 1 ? "; choose with --only NAME" : "");
  bool emitted = chosen.count == 1 && emit_claim(stream, bench, chosen.items[0]);
  arena_free(&arena);
  return emitted;
}
