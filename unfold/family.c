#include "unfold/family.h"

#include <assert.h>

static size_t key_of(Pattern pattern) {
  return 2 * pattern.base + pattern.open;
}

static const void *find_case(const Family *family, Pattern pattern) {
  size_t key = key_of(pattern);
  const void *const *slot = table_find(&family->cases, &key, sizeof key);
  return slot == NULL ? NULL : *slot;
}

const void *family_add_case(Family *family, Arena *arena, Pattern pattern, const void *definition) {
  assert(definition != NULL && pattern.base <= FAMILY_MAX_INDEX);
  const void *earlier = find_case(family, pattern);
  if (earlier != NULL)
    return earlier;
  size_t key = key_of(pattern);
  *(const void **)table_add(&family->cases, arena, &key, sizeof key, sizeof definition) =
      definition;
  if (pattern.open)
    VEC_PUSH(arena, &family->open_bases, pattern.base);
  return NULL;
}

const void *family_case(const Family *family, size_t index) {
  const void *exact = find_case(family, (Pattern){.base = index});
  if (exact != NULL)
    return exact;
  Pattern best = {.base = 0, .open = true};
  for (size_t i = 0; i < family->open_bases.count; i++)
    if (family->open_bases.items[i] <= index && family->open_bases.items[i] > best.base)
      best.base = family->open_bases.items[i];
  return find_case(family, best);
}
