/* Spreads each kind and constant from those that mention it to all their callers. One search for
 * each costs time in proportion to the lists that result. */
#include "frontend/sl/loader.h"

#include <stdlib.h>

static uint32_t id_of(const Mention *mention) {
  return mention->kind != NULL ? mention->kind->id : mention->constant->term->id;
}

static int compare_mentions(const void *left, const void *right) {
  return (id_of(left) > id_of(right)) - (id_of(left) < id_of(right));
}

typedef VEC(Needs *) NeedsVec;

static void reach(Loader *loader, const Mention *mention, Needs *needs, NeedsVec *pending) {
  if (needs->last_reached == id_of(mention))
    return;
  needs->last_reached = id_of(mention);
  if (mention->kind != NULL)
    VEC_PUSH(&loader->arena, &needs->kinds, mention->kind);
  else
    VEC_PUSH(&loader->arena, &needs->constants, mention->constant);
  VEC_PUSH(&loader->arena, pending, needs);
}

void spread_needs(Loader *loader) {
  if (loader->mentions.count > 1)
    qsort(loader->mentions.items, loader->mentions.count, sizeof(Mention), compare_mentions);
  NeedsVec pending = {0};
  for (size_t i = 0; i < loader->mentions.count; i++) {
    const Mention *mention = &loader->mentions.items[i];
    reach(loader, mention, mention->needs, &pending);
    while (pending.count > 0) {
      const Needs *callee = pending.items[--pending.count];
      if (!loader_spend(loader, loader->entries.items[0].declaration->span,
                        1 + callee->callers.count / 8))
        return;
      for (size_t j = 0; j < callee->callers.count; j++)
        reach(loader, mention, callee->callers.items[j], &pending);
    }
  }
}
