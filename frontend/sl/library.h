/* From a .sl file, and those that it includes, to claims. */
#ifndef FRONTEND_SL_LIBRARY_H
#define FRONTEND_SL_LIBRARY_H

#include "frontend/claim.h"
#include "grammar/diagnostics.h"

typedef struct {
  int depth; /* indexed claims have a statement for each n up to this */
  Locations locations;
  const char *const *include_folders; /* searched in order, after the including file's own */
  size_t include_folder_count;
  /* The names of the claims that will be checked, or none for all. An indexed claim that will not
   * be, as an included one will not, gets only its first statement. */
  const char *const *chosen;
  size_t chosen_count;
} LoadSettings;

typedef struct {
  Store *store;
  const Claim *claims; /* in order of reading; included ones stand where their `include` does */
  const Span *places;  /* of each claim, for warnings that come from deciding it */
  size_t claim_count;
} Library;

/* False if it reported errors. All is in the arena, and the store needs no store_free. */
bool library_load(Library *library, Arena *arena, const Source *source,
                  const LoadSettings *settings, Diagnostics *diagnostics);

#endif
