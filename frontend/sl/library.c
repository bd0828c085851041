#include "frontend/sl/members.h"
#include "frontend/sl/names.h"

/* What loading may spend beyond a share for each byte of input. */
enum { SPARE_MEGABYTES = 1024, MEMORY_PER_BYTE = 200, SPARE_STEPS = 20000000, STEPS_PER_BYTE = 20 };

void loader_error(Loader *loader, Span span, const char *format, ...) {
  if (loader->overgrown)
    return;
  loader->errors++;
  if (names_in_doubt(loader, span))
    return;
  va_list arguments;
  va_start(arguments, format);
  diagnose_list(loader->diagnostics, SEVERITY_ERROR, span, format, arguments);
  va_end(arguments);
}

bool loader_spend(Loader *loader, Span span, uint64_t steps) {
  if (!budget_spend(loader->budget, steps)) {
    loader_error(loader, span,
                 "this expands beyond the limit on size; use smaller indices or a lower --depth");
    loader->overgrown = true;
  }
  return !loader->overgrown;
}

static void run_passes(Loader *loader, const Source *source, Library *library) {
  read_files(loader, source);
  /* Each use of what a lost file declares would be another error. */
  if (loader->lacks_file)
    return;
  loader->budget->memory_limit = loader->budget->memory_used + ((size_t)SPARE_MEGABYTES << 20U) +
                                 MEMORY_PER_BYTE * loader->source_bytes;
  budget_begin_slice(loader->budget, SPARE_STEPS + (uint64_t)STEPS_PER_BYTE * loader->source_bytes);
  declare_all(loader);
  resolve_all(loader);
  if (loader->errors == 0)
    spread_needs(loader);
  if (loader->errors == 0)
    find_members(loader);
  if (loader->errors == 0)
    build_library(loader, library);
}

bool library_load(Library *library, Arena *arena, const Source *source,
                  const LoadSettings *settings, Diagnostics *diagnostics) {
  /* Loading counts its memory apart, and the arena's own budget is charged at the end. */
  Budget *outer = arena->budget;
  Budget budget = budget_make(0, 0);
  if (outer != NULL) {
    budget.escape = outer->escape;
    budget.memory_used = outer->memory_used;
  }
  size_t before = budget.memory_used;
  arena->budget = &budget;
  Loader loader = {.kept = arena,
                   .arena = arena_make(&budget),
                   .budget = &budget,
                   .store = store_new(arena),
                   .settings = settings,
                   .diagnostics = diagnostics,
                   .constants = {.what = "constant"},
                   .records = {.what = "struct"},
                   .predicates = {.what = "predicate"},
                   .procs = {.what = "proc"}};
  loader.locations = store_add_sort(loader.store, "Loc");
  *library = (Library){.store = loader.store};
  run_passes(&loader, source, library);
  store_free(loader.store);
  if (loader.keeps_templates)
    arena_adopt(arena, &loader.arena);
  arena_free(&loader.arena);
  arena->budget = loader.store->scratch.budget = outer;
  if (outer != NULL)
    budget_charge(outer, budget.memory_used - before);
  return loader.errors == 0;
}
