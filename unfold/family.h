/* Families of predicates: which case of the definition gives the member at an index. */
#ifndef UNFOLD_FAMILY_H
#define UNFOLD_FAMILY_H

#include "solver/base/table.h"
#include "solver/base/vec.h"

enum { FAMILY_MAX_INDEX = 100000 };

/* `[3]` covers the index 3 alone; `[k+3]`, which is open, every index from 3 up. */
typedef struct {
  size_t base;
  bool open;
} Pattern;

/* A zeroed one has no cases. A case's definition is the caller's business, and is not NULL. */
typedef struct {
  Table cases;
  VEC(size_t) open_bases;
} Family;

/* Adds a case and returns NULL; or returns the definition that already has this pattern. */
const void *family_add_case(Family *family, Arena *arena, Pattern pattern, const void *definition);

/* The narrowest case that covers the index, so the order of cases means nothing. NULL if none. */
const void *family_case(const Family *family, size_t index);

#endif
