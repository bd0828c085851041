#include "frontend/smt/script.h"

#include "frontend/smt/commands.h"
#include "grammar/smt/reader.h"

#include <ctype.h>
#include <unistd.h>

/* Expanding a command may take a fixed allowance of memory, and some more for each byte of its
 * tree. A step is a term visited. */
enum { READING_MEMORY = 1 << 30, EXPANSION_MEMORY = 256 << 20, EXPANSION_PER_BYTE = 8 };
enum { COMMAND_STEPS = 200 * 1000 * 1000 };
/* A script starts afresh when its memory is this much more than twice what it last needed. */
enum { GARBAGE_ALLOWED = 8 << 20 };
enum { LONGEST_COMMAND_NAME = 32, LARGEST_WIDE_STREAM = 256 << 20 };

static const SmtCommand *find_command(const char *name) {
  for (const SmtCommand *command = smt_commands(); command->name != NULL; command++)
    if (command->name[0] == name[0] && strcmp(command->name, name) == 0)
      return command;
  return NULL;
}

/* Passes over comments and blanks. Byte-order marks, wide spaces and the NULs of UTF-16 count as
 * blanks, so that undecoded text can be told too. */
static size_t skip_blanks(const char *text, size_t size, size_t at) {
  for (bool in_comment = false; at < size; at++) {
    unsigned char byte = (unsigned char)text[at];
    in_comment = byte == ';' || (in_comment && byte != '\n' && byte != '\r');
    if (!in_comment && byte > ' ' && byte < 0x80)
      break;
  }
  return at;
}

Truth script_detect(const char *text, size_t size) {
  size_t at = skip_blanks(text, size, 0);
  if (at < size && text[at] != '(')
    return TRUTH_NO;
  char name[LONGEST_COMMAND_NAME + 1] = {0};
  size_t length = 0;
  for (at = skip_blanks(text, size, at + 1); at < size; at++) {
    if (text[at] == '\0')
      continue;
    if (length == LONGEST_COMMAND_NAME || (!isalnum((unsigned char)text[at]) && text[at] != '-'))
      return find_command(name) != NULL ? TRUTH_YES : TRUTH_NO;
    name[length++] = text[at];
  }
  return TRUTH_UNKNOWN;
}

static void write_line(SmtScript *script, FILE *stream, const char *line) {
  if (stream != NULL && (fprintf(stream, "%s\n", line) < 0 || fflush(stream) != 0))
    script->finished = true; /* nobody is listening; the host sees the stream's error */
}

void smt_report_error(SmtScript *script, SmtPlace place, const char *message) {
  Arena *arena = script->scope.arena;
  Text line = text_make(arena);
  text_add(&line, "(error ");
  smt_write_string(&line, arena_format(arena, "%u:%u: %s", place.line, place.column, message));
  text_add(&line, ")");
  write_line(script, script->host->errors, text_string(&line));
  script->answered = true;
}

static void reject(SmtScript *script, SmtEffect effect, SmtPlace place, const char *message) {
  smt_report_error(script, place, message);
  script->failed = true;
  if (effect == EFFECT_NONE)
    return;
  script->finished |= !script->continues_after_error;
  if (script->rejected.line == 0)
    script->rejected = place;
  for (size_t i = 0; effect == EFFECT_LEVELS && i < script->levels.count; i++)
    script->levels.items[i].rejected = place;
}

static void dispatch(SmtScript *script, const SmtCommand *command, const SmtExpression *text) {
  SmtScope *scope = &script->scope;
  if (command == NULL) {
    smt_expect_list(scope, text, 1, SIZE_MAX, "a command");
    smt_fail(scope, text->items, "the command '%s' is not supported",
             smt_expect_symbol(scope, text->items, "the name of a command")->text);
  }
  if (text->count - 1 < command->least || text->count - 1 > command->most)
    smt_fail(scope, text, "expected (%s%s)", command->name, command->form);
  if (command->effect >= EFFECT_ASSERTS)
    script->found = NULL;
  if (command->effect == EFFECT_DECLARES)
    smt_keep_model(script);
  if (command->run != NULL)
    command->run(script, text);
  else
    command->declare(scope, text);
}

static bool attempt(SmtScript *script, const SmtCommand *command, const SmtExpression *text) {
  if (setjmp(script->scope.escape) != 0)
    return false;
  dispatch(script, command, text);
  return true;
}

static const SmtCommand *command_of(const SmtExpression *text) {
  const bool has_name = text->count > 0 && text->items[0].kind == SMT_SYMBOL;
  return has_name ? find_command(text->items[0].word->text) : NULL;
}

static bool builds_state(const SmtCommand *command) {
  return command != NULL &&
         (command->effect == EFFECT_DECLARES || command->effect == EFFECT_ASSERTS);
}

static void remember(SmtScript *script, const SmtCommand *command, const SmtExpression *text,
                     SmtMark before) {
  if (builds_state(command))
    VEC_PUSH(script->scope.arena, &script->history, text);
  else if (command->run == smt_set_option)
    VEC_PUSH(script->scope.arena, &script->settings, text);
  /* Even a query declares a name, if it has `:named`. */
  script->beyond_history |=
      script->options.global_declarations ||
      (!builds_state(command) && script->scope.functions.count > before.functions);
}

/* An assertion that takes too long is no error: the queries that depend on it are `unknown`. */
static bool attempt_in_time(SmtScript *script, const SmtCommand *command,
                            const SmtExpression *text) {
  SmtScope *scope = &script->scope;
  Budget *budget = scope->arena->budget;
  const SmtMark mark = smt_scope_mark(scope);
  const double started = budget_now();
  if (script->host->timeout > 0 && command != NULL && strcmp(command->name, "assert") == 0)
    budget->deadline = started + script->host->timeout;
  const bool done = attempt(script, command, text);
  if (builds_state(command))
    script->seconds_spent += budget_now() - started;
  if (done) {
    remember(script, command, text, mark);
    return true;
  }
  smt_scope_recover(scope);
  smt_scope_forget(scope, mark);
  script->starved |= budget->stop == STOP_TIME;
  return budget->stop == STOP_TIME;
}

static void execute(SmtScript *script, const SmtExpression *text) {
  SmtScope *scope = &script->scope;
  const SmtCommand *command = command_of(text);
  script->response = text_make(scope->arena);
  script->answered = false;
  if (!attempt_in_time(script, command, text)) {
    /* A command that is not known may have been meant as any. */
    reject(script, command != NULL ? command->effect : EFFECT_LEVELS, scope->error_place,
           scope->error);
  } else if (script->response.bytes.count > 0 && text_string(&script->response)[0] != '\0') {
    write_line(script, script->host->responses, text_string(&script->response));
  } else if (script->options.print_success && !script->answered) {
    write_line(script, script->host->responses, "success");
  }
}

static void renew(Budget *budget, size_t allowance) {
  size_t used = budget->memory_used;
  *budget = budget_make(0, used + allowance);
  budget->memory_used = used;
  budget->step_limit = COMMAND_STEPS;
}

/* Silently. It worked before, with the limits of one command, so it needs none now. */
static void repeat(SmtScript *script, SmtReader *reader, const SmtExpression *old) {
  const SmtExpression *text = smt_reader_copy(reader, old, 1);
  const SmtCommand *command = command_of(text);
  script->response = text_make(script->scope.arena);
  if (attempt(script, command, text)) {
    remember(script, command, text, smt_scope_mark(&script->scope));
  } else {
    reject(script, EFFECT_LEVELS, script->scope.error_place, script->scope.error);
    script->finished = true;
  }
}

static void repeat_history(SmtScript *script, SmtReader *reader, const SmtScript *old) {
  size_t next = 0;
  for (size_t i = 0; i <= old->levels.count; i++) {
    size_t end = i < old->levels.count ? old->levels.items[i].history_count : old->history.count;
    for (; next < end && !script->finished; next++)
      repeat(script, reader, old->history.items[next]);
    if (i == old->levels.count)
      return;
    SmtLevel level = old->levels.items[i];
    level.declarations = smt_scope_mark(&script->scope);
    VEC_PUSH(script->scope.arena, &script->levels, level);
  }
}

/* Formulas and words are shared between levels, so a `pop` can free none. Instead the commands that
 * still stand are run again in a new arena. Returns the reader that takes over. */
static SmtReader *start_afresh(SmtScript *script, const SmtReader *old_reader) {
  Arena *arena = script->scope.arena;
  Arena old_arena = *arena;
  const SmtScript old = *script;
  store_free(old.scope.store);
  *arena = arena_make(arena->budget);
  renew(arena->budget, SIZE_MAX / 2);
  arena->budget->step_limit = STEPS_UNLIMITED;
  SmtReader *reader = smt_reader_move(old_reader);
  *script = (SmtScript){.host = old.host,
                        .path = old.path,
                        .continues_after_error = old.continues_after_error,
                        .level_count = old.level_count,
                        .starved = old.starved,
                        .rejected = old.rejected,
                        .query_count = old.query_count,
                        .failed = old.failed};
  if (old.reason_unknown != NULL)
    script->reason_unknown = arena_string(arena, old.reason_unknown);
  smt_scope_init(&script->scope, store_new(arena));
  for (size_t i = 0; i < old.settings.count; i++)
    repeat(script, reader, old.settings.items[i]);
  repeat_history(script, reader, &old);
  arena_free(&old_arena);
  return reader;
}

static bool run(const ScriptHost *host, const Source *start, int descriptor, bool is_stream) {
  Budget budget = budget_make(0, 0);
  Arena arena = arena_make(&budget);
  SmtScript script = {.host = host, .path = start->path, .continues_after_error = is_stream};
  smt_scope_init(&script.scope, store_new(&arena));
  SmtReader *reader = smt_reader_new(&arena, start->text, start->size, descriptor);
  size_t needed = 0;
  while (!script.finished) {
    const size_t used = budget.memory_used;
    const size_t standing = script.history.count;
    renew(&budget, READING_MEMORY);
    SmtReading reading = smt_read(reader);
    const size_t tree_size = budget.memory_used > used ? budget.memory_used - used : 0;
    renew(&budget, EXPANSION_MEMORY + EXPANSION_PER_BYTE * tree_size);
    if (reading.status == SMT_READ_COMMAND)
      execute(&script, reading.command);
    else if (reading.status != SMT_READ_END)
      reject(&script, reading.command != NULL ? EFFECT_ASSERTS : EFFECT_LEVELS, reading.place,
             reading.problem);
    script.finished |= reading.status == SMT_READ_END || reading.status == SMT_READ_BROKEN;
    if (!script.finished && !script.beyond_history && script.history.count < standing &&
        budget.memory_used > 2 * needed + GARBAGE_ALLOWED) {
      reader = start_afresh(&script, reader);
      needed = budget.memory_used;
    }
  }
  smt_reader_free(reader);
  store_free(script.scope.store);
  arena_free(&arena);
  return !script.failed;
}

bool script_run_source(const ScriptHost *host, const Source *source) {
  return run(host, source, SMT_NO_DESCRIPTOR, false);
}

static bool read_more(Text *bytes, int descriptor) {
  char block[4096];
  ssize_t count = read(descriptor, block, sizeof block);
  if (count > 0)
    text_add_bytes(bytes, block, (size_t)count);
  return count > 0;
}

/* UTF-16 comes from files, not from verifiers, so it is read to its end and decoded whole. */
static bool run_wide_stream(const ScriptHost *host, Text *bytes, int descriptor) {
  while (bytes->bytes.count <= LARGEST_WIDE_STREAM && read_more(bytes, descriptor))
    continue;
  const char *problem = "the input is too large";
  const Source *source =
      bytes->bytes.count > LARGEST_WIDE_STREAM
          ? NULL
          : source_decode(bytes->arena, "-", bytes->bytes.items, bytes->bytes.count, &problem);
  if (source != NULL)
    return run(host, source, SMT_NO_DESCRIPTOR, true);
  smt_report_error(&(SmtScript){.host = host, .scope.arena = bytes->arena}, (SmtPlace){1, 1},
                   problem);
  return false;
}

bool script_run_stream(const ScriptHost *host, int descriptor, const char *consumed, size_t size) {
  Arena arena = arena_make(NULL);
  Text bytes = text_make(&arena);
  if (size > 0)
    text_add_bytes(&bytes, consumed, size);
  while (bytes.bytes.count < 2 && read_more(&bytes, descriptor))
    continue;
  const Source start = {.path = "-", .text = text_string(&bytes), .size = bytes.bytes.count};
  const bool is_wide = start.size >= 2 && ((unsigned char)start.text[0] >= 0xfe ||
                                           start.text[0] == '\0' || start.text[1] == '\0');
  bool succeeded =
      is_wide ? run_wide_stream(host, &bytes, descriptor) : run(host, &start, descriptor, true);
  arena_free(&arena);
  return succeeded;
}
