/* Symbols for an emitted script: each thing gets one of its own, which no solver reserves. */
#ifndef FRONTEND_SMT_SPELLING_H
#define FRONTEND_SMT_SPELLING_H

#include "solver/base/table.h"

/* Zeroed but for its arena, it is empty. */
typedef struct {
  Arena *arena;
  Table by_thing;
  Table taken;
} Speller;

/* The thing's symbol, quoted where need be: at first sight, a new one that resembles `wish`. */
const char *speller_symbol(Speller *speller, const void *thing, const char *wish);
const char *speller_fresh(Speller *speller, const char *wish);

#endif
