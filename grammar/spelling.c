#include "grammar/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST_NAME = 64, MOST_EDITS = 3 };

static bool same_letter(char left, char right) {
  return tolower((unsigned char)left) == tolower((unsigned char)right);
}

/* Whether so many insertions, deletions, changes and swaps of neighbours suffice, case aside. */
static bool within(const char *left, const char *right, size_t edits) {
  for (; *left != '\0' && same_letter(*left, *right); left++)
    right++;
  if (*left == '\0' || *right == '\0')
    return strlen(left) + strlen(right) <= edits;
  if (edits == 0)
    return false;
  bool swapped = same_letter(left[0], right[1]) && same_letter(left[1], right[0]);
  return (swapped && within(left + 2, right + 2, edits - 1)) ||
         within(left + 1, right + 1, edits - 1) || within(left + 1, right, edits - 1) ||
         within(left, right + 1, edits - 1);
}

void spelling_consider(Spelling *spelling, const char *candidate) {
  size_t written = strnlen(spelling->written, LONGEST_NAME);
  size_t length = strnlen(candidate, LONGEST_NAME);
  if (written == LONGEST_NAME || length == LONGEST_NAME)
    return;
  /* A third of the name may be wrong, but not all of a one-letter name. */
  size_t longer = written > length ? written : length;
  size_t allowed = longer == 1 ? 0 : (longer + 2) / 3;
  if (allowed > MOST_EDITS)
    allowed = MOST_EDITS;
  for (size_t edits = 0; edits <= allowed; edits++) {
    if (spelling->best != NULL && edits >= spelling->distance)
      return;
    if (within(spelling->written, candidate, edits)) {
      spelling->best = candidate;
      spelling->distance = edits;
    }
  }
}
