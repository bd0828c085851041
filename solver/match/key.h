/* Names a sequent up to the renaming of its variables, so that it is settled only once. */
#ifndef SOLVER_MATCH_KEY_H
#define SOLVER_MATCH_KEY_H

#include "solver/match/sequent.h"

/* It holds no id of a term or formula, and so outlives the store that the sequent was built in. */
typedef VEC(uint32_t) SequentKey;

/* Drops the facts, owned addresses and witnesses that nothing else mentions, which is sound, and
 * gives the key of what remains. The key is empty if the sequent is too large to be worth one. */
SequentKey sequent_trim_and_key(const Bench *bench, Sequent *sequent);

/* Is the formula pure and about integers alone? */
bool is_arithmetic(Formula formula);

#endif
