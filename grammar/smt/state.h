/* What the reader shares with its scanner and parser. */
#ifndef GRAMMAR_SMT_STATE_H
#define GRAMMAR_SMT_STATE_H

#include "grammar/smt/reader.h"

typedef struct {
  SmtWord *word; /* NULL for a free slot */
  uint32_t hash;
  uint32_t length;
} SmtWordSlot;

struct SmtReader {
  Arena *arena;
  void *scanner;
  const char *unread;
  size_t unread_size;
  int descriptor;
  size_t token_size; /* bytes fetched since the last token ended */
  SmtPlace token;
  SmtPlace next;
  SmtPlace command; /* the opening parenthesis of the one being read */
  uint32_t depth;
  SmtWordSlot *slots; /* open addressing; a power of two many, at most half full */
  size_t slot_count;
  size_t word_count;
  VEC(SmtExpression) pending; /* the lists that are open, each followed by its items */
  SmtReading reading;
};

/* Keeps a command's first problem, and the worst status. */
void smt_reader_fail(SmtReader *reader, SmtReadStatus status, SmtPlace place, const char *problem);

/* For the scanner. Fetching gives 0 at the end; advancing passes over a token of any characters. */
size_t smt_reader_fetch(SmtReader *reader, char *buffer, size_t size);
void smt_reader_advance(SmtReader *reader, const char *text, size_t length);
void smt_reader_atom(SmtReader *reader, SmtExpressionKind kind, const char *text, size_t length);
/* The same for a token between bars or quotes, which are still on it. */
void smt_reader_quoted(SmtReader *reader, SmtExpressionKind kind, const char *text, size_t length);
/* False past a limit. */
bool smt_reader_open(SmtReader *reader);

/* For the parser. Closing moves the last `count` pending expressions into the list before them. */
void smt_reader_close(SmtReader *reader, uint32_t count);
void smt_reader_accept(SmtReader *reader);
void smt_reader_finish(SmtReader *reader);

#endif
