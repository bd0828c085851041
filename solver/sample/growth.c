#include "solver/sample/growth.h"

static uint32_t room_of(const Plan *plan) {
  return plan->most > plan->least ? plan->most - plan->least : 0;
}

/* Gives what is spare to the parts in turn, each as much as it has room for. */
static void pour(const Plan *plan, uint32_t spare, size_t start, size_t stride, uint32_t *shares) {
  for (size_t i = 0; spare > 0 && i < plan->count; i++) {
    size_t place = (start + i * stride) % plan->count;
    uint32_t most = plan->parts[place]->most;
    uint32_t room = most > shares[place] ? most - shares[place] : 0;
    uint32_t poured = room < spare ? room : spare;
    shares[place] += poured;
    spare -= poured;
  }
}

static size_t random_growing_part(const Plan *plan, Random *random) {
  size_t chosen = 0;
  for (size_t i = 0, seen = 0; i < plan->count; i++)
    if (room_of(plan->parts[i]) > 0 && (++seen == 1 || random_below(random, seen) == 0))
      chosen = i;
  return chosen;
}

void growth_divide(const Plan *plan, uint32_t size, Style style, Random *random, uint32_t *shares) {
  uint32_t spare = size > plan->least ? size - plan->least : 0;
  uint64_t total_room = 0;
  for (size_t i = 0; i < plan->count; i++) {
    shares[i] = plan->parts[i]->least;
    total_room += room_of(plan->parts[i]);
  }
  if (spare == 0 || total_room == 0)
    return;
  for (size_t i = 0; style <= STYLE_UNEVEN && total_room > 0; i++) {
    uint64_t room = room_of(plan->parts[i]);
    uint64_t share = (spare * room + random_below(random, total_room)) / total_room;
    if (style == STYLE_UNEVEN)
      share = random_below(random, 2 * share + 1);
    share = share < room ? share : room;
    share = share < spare ? share : spare;
    shares[i] += (uint32_t)share;
    spare -= (uint32_t)share;
    total_room -= room;
  }
  if (style == STYLE_LAST)
    pour(plan, spare, plan->count - 1, plan->count - 1, shares);
  else
    pour(plan, spare, style == STYLE_FIRST ? 0 : random_growing_part(plan, random), 1, shares);
}

static uint32_t distance(const Plan *plan, uint32_t size) {
  return size < plan->least ? plan->least - size : size > plan->most ? size - plan->most : 0;
}

size_t growth_choose(const Plan *plan, uint32_t size, Style style, Random *random) {
  if (plan->count > 1 && plan->parts[1]->liberty && random_below(random, 2) == 0)
    return 0;
  size_t chosen = 0;
  uint32_t nearest = UINT32_MAX;
  for (size_t i = 0, ties = 0; i < plan->count; i++) {
    uint32_t own = distance(plan->parts[i], size);
    if (own < nearest)
      ties = 0;
    if (own <= nearest && (++ties == 1 || style == STYLE_LAST ||
                           (style != STYLE_FIRST && random_below(random, ties) == 0))) {
      nearest = own;
      chosen = i;
    }
  }
  return chosen;
}
