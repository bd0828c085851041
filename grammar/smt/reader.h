/* Reads an SMT-LIB script one command at a time, and never waits for input beyond that command. */
#ifndef GRAMMAR_SMT_READER_H
#define GRAMMAR_SMT_READER_H

#include "grammar/smt/expression.h"

enum { SMT_DEEPEST_NESTING = 100000, SMT_LONGEST_TOKEN = 4 << 20, SMT_NO_DESCRIPTOR = -1 };

typedef struct SmtReader SmtReader;

typedef enum {
  SMT_READ_COMMAND,
  SMT_READ_END,
  SMT_READ_FAULTY, /* a command was skipped, and the next can be read */
  SMT_READ_BROKEN, /* nothing more can be read */
} SmtReadStatus;

typedef struct {
  SmtReadStatus status;
  const SmtExpression *command;
  const char *problem; /* if faulty or broken */
  SmtPlace place;      /* of the problem */
} SmtReading;

/* Reads the bytes, and then the descriptor unless it is SMT_NO_DESCRIPTOR. The trees live in the
 * arena; if it has a budget, reading breaks off when that is spent. */
SmtReader *smt_reader_new(Arena *arena, const char *bytes, size_t size, int descriptor);
void smt_reader_free(SmtReader *reader);
SmtReading smt_read(SmtReader *reader);

/* For when the caller has put an empty arena in place of the reader's, and is about to free the
 * old one: a reader that goes on from the same place, and knows no words. */
SmtReader *smt_reader_move(const SmtReader *reader);
/* Copies trees into the reader's arena and words. */
const SmtExpression *smt_reader_copy(SmtReader *reader, const SmtExpression *items, size_t count);

#endif
