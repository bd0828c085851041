/* What the matcher knows of a predicate before it looks inside. It guides the search; only the
 * body, which is equivalent to the predicate's own, bears on soundness. */
#ifndef SOLVER_MATCH_PROFILE_H
#define SOLVER_MATCH_PROFILE_H

#include "solver/normal/normal.h"

typedef struct {
  Formula body;      /* NULL until it is prepared */
  VEC(size_t) roots; /* the parameters at which some case starts */
  bool eager;        /* unfolding it involves no choice and no growth */
  size_t growth;     /* how many calls an eager unfolding passes through */
  bool linear;       /* it has one shape for each size, as a list does */
} Profile;

typedef struct {
  Sharer sharer;
  Table profiles;
} Profiles;

Profiles profiles_make(Store *store);

/* The formula in shared form, with a profile for every predicate that it reaches. */
Formula profiles_prepare(Profiles *profiles, Formula formula);
/* A blank one for a predicate that is not reached yet, or was not when the budget ended. */
const Profile *profile_of(const Profiles *profiles, Predicate predicate);

/* The addresses at which a formula starts: those of its own cells, or else its calls' roots. */
TermList roots_of(const Profiles *profiles, Arena *arena, Formula formula);

#endif
