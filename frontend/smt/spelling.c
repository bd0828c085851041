#include "frontend/smt/spelling.h"

#include "grammar/smt/expression.h"

#include <ctype.h>

/* The words of SMT-LIB and of cvc5's theories. Bars would not make them usable as names. */
static bool is_reserved(Arena *arena, const char *name) {
  static const char WORDS[] =
      " _ BINARY DECIMAL HEXADECIMAL NUMERAL STRING as exists forall let match par lambda is update"
      " assert echo exit pop push reset include simplify const char true false not and or xor ite"
      " distinct abs div mod divisible iand to_int to_real is_int exp sqrt sin cos tan cot sec csc"
      " arcsin arccos arctan arccot arcsec arccsc select store eqrange concat extract repeat int2bv"
      " zero_extend sign_extend rotate_left rotate_right fp to_fp to_fp_unsigned NaN RNA RNE RTN"
      " RTP RTZ bag tuple mkTuple union intersection setminus subset member singleton insert card"
      " complement choose join product transpose tclosure emptyset univset sep pto wand emp nil ";
  return strncmp(name, "bv", 2) == 0 || strncmp(name, "round", strlen("round")) == 0 ||
         strstr(WORDS, arena_format(arena, " %s ", name)) != NULL;
}

/* Dots and at-signs mark solvers' own names, and a symbol cannot hold a bar or a backslash. */
static const char *tamed(Arena *arena, const char *wish) {
  char *name = arena_string(arena, wish[0] == '\0' ? "x" : wish);
  for (char *at = name; *at != '\0'; at++)
    if ((unsigned char)*at < 0x80 && !isalnum((unsigned char)*at) && *at != '\'')
      *at = '_';
  return is_reserved(arena, name) ? arena_format(arena, "%s_", name) : name;
}

const char *speller_fresh(Speller *speller, const char *wish) {
  const char *stem = tamed(speller->arena, wish);
  const char *name = stem;
  size_t *repeats = table_find(&speller->taken, stem, strlen(stem));
  while (repeats != NULL && table_find(&speller->taken, name, strlen(name)) != NULL)
    name = arena_format(speller->arena, "%s_%zu", stem, ++*repeats);
  table_add(&speller->taken, speller->arena, name, strlen(name), sizeof *repeats);
  Text symbol = text_make(speller->arena);
  smt_write_symbol(&symbol, name);
  return text_string(&symbol);
}

const char *speller_symbol(Speller *speller, const void *thing, const char *wish) {
  const char *symbol = table_get(&speller->by_thing, thing);
  if (symbol == NULL) {
    symbol = speller_fresh(speller, wish);
    table_put(&speller->by_thing, speller->arena, thing, symbol);
  }
  return symbol;
}
