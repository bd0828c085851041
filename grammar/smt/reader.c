#include "grammar/smt/state.h"

#include "grammar/smt/smt_scanner.h"
#include "grammar/source.h"
#include "solver/base/table.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum { FIRST_SLOT_COUNT = 128 };

SmtReader *smt_reader_new(Arena *arena, const char *bytes, size_t size, int descriptor) {
  SmtReader *reader = ARENA_NEW(arena, SmtReader, 1);
  *reader = (SmtReader){.arena = arena,
                        .unread = bytes,
                        .unread_size = size,
                        .descriptor = descriptor,
                        .next = {1, 1},
                        .slots = ARENA_NEW(arena, SmtWordSlot, FIRST_SLOT_COUNT),
                        .slot_count = FIRST_SLOT_COUNT};
  if (smt_yylex_init_extra(reader, &reader->scanner) != 0)
    smt_reader_fail(reader, SMT_READ_BROKEN, reader->next, "out of memory");
  return reader;
}

void smt_reader_free(SmtReader *reader) {
  if (reader->scanner != NULL)
    smt_yylex_destroy(reader->scanner);
}

SmtReading smt_read(SmtReader *reader) {
  if (reader->reading.status != SMT_READ_BROKEN) {
    reader->reading = (SmtReading){.status = SMT_READ_COMMAND};
    reader->pending.count = 0;
    smt_yyparse(reader->scanner, reader);
  }
  return reader->reading;
}

void smt_reader_fail(SmtReader *reader, SmtReadStatus status, SmtPlace place, const char *problem) {
  if (reader->reading.problem == NULL)
    reader->reading = (SmtReading){.problem = problem, .place = place};
  if (status > reader->reading.status)
    reader->reading.status = status;
}

static size_t fetch_from_descriptor(SmtReader *reader, char *buffer, size_t size) {
  while (reader->descriptor != SMT_NO_DESCRIPTOR) {
    ssize_t count = read(reader->descriptor, buffer, size);
    if (count > 0)
      return (size_t)count;
    if (count < 0 && errno == EAGAIN &&
        poll(&(struct pollfd){.fd = reader->descriptor, .events = POLLIN}, 1, -1) >= 0)
      continue;
    if (count < 0)
      smt_reader_fail(reader, SMT_READ_BROKEN, reader->next,
                      arena_format(reader->arena, "cannot read the input: %s", strerror(errno)));
    reader->descriptor = SMT_NO_DESCRIPTOR;
  }
  return 0;
}

static bool within_memory(SmtReader *reader) {
  if (reader->arena->budget == NULL || !budget_exhausted(reader->arena->budget))
    return true;
  smt_reader_fail(reader, SMT_READ_BROKEN, reader->command, "this command is too large");
  return false;
}

size_t smt_reader_fetch(SmtReader *reader, char *buffer, size_t size) {
  if (reader->token_size > SMT_LONGEST_TOKEN)
    smt_reader_fail(reader, SMT_READ_BROKEN, reader->next,
                    arena_format(reader->arena, "a token or a comment is longer than %d MB",
                                 SMT_LONGEST_TOKEN >> 20));
  if (reader->reading.status == SMT_READ_BROKEN || !within_memory(reader))
    return 0;
  if (reader->unread_size == 0) {
    size = fetch_from_descriptor(reader, buffer, size);
  } else {
    size = size < reader->unread_size ? size : reader->unread_size;
    memcpy(buffer, reader->unread, size);
    reader->unread += size;
    reader->unread_size -= size;
  }
  reader->token_size += size;
  return size;
}

void smt_reader_advance(SmtReader *reader, const char *text, size_t length) {
  SmtPlace place = reader->token;
  for (size_t i = 0; i < length; i++) {
    if (text[i] == '\n')
      place = (SmtPlace){place.line + 1, 1};
    else if (((unsigned char)text[i] & 0xc0) != 0x80)
      place.column++;
  }
  reader->next = place;
}

static void grow_slots(SmtReader *reader) {
  size_t count = 4 * reader->slot_count;
  SmtWordSlot *slots = ARENA_NEW(reader->arena, SmtWordSlot, count);
  for (size_t i = 0; i < reader->slot_count; i++) {
    if (reader->slots[i].word == NULL)
      continue;
    size_t place = reader->slots[i].hash & (count - 1);
    while (slots[place].word != NULL)
      place = (place + 1) & (count - 1);
    slots[place] = reader->slots[i];
  }
  reader->slots = slots;
  reader->slot_count = count;
}

/* Most of the reader's time goes here, which is why this is not a general Table. */
static SmtWord *intern(SmtReader *reader, const char *text, size_t length) {
  uint64_t sum = length;
  for (size_t i = 0; i < length; i++)
    sum = sum * 131 + (unsigned char)text[i];
  const uint32_t hash = (uint32_t)hash_mix(0, sum);
  const size_t mask = reader->slot_count - 1;
  size_t place = hash & mask;
  for (; reader->slots[place].word != NULL; place = (place + 1) & mask) {
    const SmtWordSlot *slot = &reader->slots[place];
    if (slot->hash == hash && slot->length == length && memcmp(slot->word->text, text, length) == 0)
      return slot->word;
  }
  SmtWord *word = arena_allocate(reader->arena, 1, sizeof *word + length + 1);
  memcpy(word->text, text, length);
  reader->slots[place] = (SmtWordSlot){word, hash, (uint32_t)length};
  if (2 * ++reader->word_count > reader->slot_count)
    grow_slots(reader);
  return word;
}

SmtReader *smt_reader_move(const SmtReader *reader) {
  SmtReader *moved = arena_copy(reader->arena, reader, 1, sizeof *reader);
  moved->slots = ARENA_NEW(reader->arena, SmtWordSlot, FIRST_SLOT_COUNT);
  moved->slot_count = FIRST_SLOT_COUNT;
  moved->word_count = 0;
  memset(&moved->pending, 0, sizeof moved->pending);
  smt_yyset_extra(moved, moved->scanner);
  return moved;
}

const SmtExpression *smt_reader_copy(SmtReader *reader, const SmtExpression *items, size_t count) {
  SmtExpression *copy = arena_copy(reader->arena, items, count, sizeof *items);
  for (size_t i = 0; i < count; i++)
    if (items[i].kind == SMT_LIST)
      copy[i].items = smt_reader_copy(reader, items[i].items, items[i].count);
    else
      copy[i].word = intern(reader, items[i].word->text, strlen(items[i].word->text));
  return copy;
}

void smt_reader_atom(SmtReader *reader, SmtExpressionKind kind, const char *text, size_t length) {
  SmtWord *word = intern(reader, text, length);
  VEC_PUSH(reader->arena, &reader->pending,
           (SmtExpression){.kind = kind, .place = reader->token, .word = word});
}

static bool needs_decoding(const char *text, size_t length) {
  for (size_t i = 0; i < length; i++)
    if (text[i] == '\0' || text[i] == '\r' || (unsigned char)text[i] >= 0x80)
      return true;
  return false;
}

/* A stream comes undecoded, and this is the one token that may hold any byte. */
void smt_reader_quoted(SmtReader *reader, SmtExpressionKind kind, const char *text, size_t length) {
  smt_reader_advance(reader, text, length);
  if (needs_decoding(text, length)) {
    const char *problem = "a NUL byte: the input is not text";
    const Source *decoded = memchr(text, '\0', length) != NULL
                                ? NULL
                                : source_decode(reader->arena, "-", text, length, &problem);
    if (decoded == NULL) {
      smt_reader_fail(reader, SMT_READ_FAULTY, reader->token, problem);
      smt_reader_atom(reader, kind, "", 0);
      return;
    }
    text = decoded->text;
    length = decoded->size;
  }
  smt_reader_atom(reader, kind, text + 1, length - 2);
}

bool smt_reader_open(SmtReader *reader) {
  if (reader->depth == 0)
    reader->command = reader->token;
  VEC_PUSH(reader->arena, &reader->pending,
           (SmtExpression){.kind = SMT_LIST, .place = reader->token});
  if (++reader->depth <= SMT_DEEPEST_NESTING)
    return true;
  smt_reader_fail(
      reader, SMT_READ_BROKEN, reader->token,
      arena_format(reader->arena, "parentheses are nested more than %d deep", SMT_DEEPEST_NESTING));
  return false;
}

void smt_reader_close(SmtReader *reader, uint32_t count) {
  reader->pending.count -= count;
  SmtExpression *list = &reader->pending.items[reader->pending.count - 1];
  list->count = count;
  list->items = arena_copy(reader->arena, list + 1, count, sizeof *list);
}

void smt_reader_accept(SmtReader *reader) {
  reader->reading.command =
      arena_copy(reader->arena, reader->pending.items, 1, sizeof(SmtExpression));
}

void smt_reader_finish(SmtReader *reader) {
  if (reader->reading.problem == NULL)
    reader->reading.status = SMT_READ_END;
}
