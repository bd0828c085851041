#include "frontend/options.h"

#include "frontend/status.h"
#include "grammar/spelling.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

typedef enum { READ_SWITCH, READ_COUNT, READ_SECONDS, READ_CHOICE, READ_WORD, READ_WORDS } Reading;

typedef struct {
  size_t offset;
  Reading reading;
  int least;
  int most;
  const char *flag;
  char letter;
  const char *argument;
  const char *help;
} Row;

#define AS_ROW(Type, field, initial, ...) {offsetof(Options, field), __VA_ARGS__},
static const Row ROWS[] = {SLENT_OPTIONS(AS_ROW)};
enum { ROW_COUNT = sizeof ROWS / sizeof *ROWS, HELP_COLUMN = 24 };

#define AS_CHECK(Type, field, initial, reading, ...)                                               \
  _Static_assert((reading) != READ_CHOICE || sizeof(Type) == sizeof(int), "a choice is an int");
SLENT_OPTIONS(AS_CHECK)

typedef struct {
  Options *options;
  Arena *arena;
  const char *const *arguments;
  size_t count;
  size_t next;
} Reader;

static bool read_count(const Row *row, const char *value, int *count) {
  char *end = NULL;
  long number = strtol(value, &end, 10);
  *count = (int)number;
  return *value >= '0' && *value <= '9' && *end == '\0' && number >= row->least &&
         number <= row->most;
}

static bool read_seconds(const char *value, double *seconds) {
  char *end = NULL;
  *seconds = strtod(value, &end);
  return end != value && *end == '\0' && isfinite(*seconds) && *seconds >= 0;
}

static const char *read_choice(Arena *arena, const Row *row, const char *value, void *field) {
  Spelling spelling = {.written = value};
  char *rest = arena_string(arena, row->argument);
  for (int choice = 0; rest != NULL; choice++) {
    const char *word = strsep(&rest, "|");
    if (strcmp(word, value) == 0) {
      memcpy(field, &choice, sizeof choice);
      return NULL;
    }
    spelling_consider(&spelling, word);
  }
  return arena_format(arena, "%s takes %s, not '%s'%s", row->flag, row->argument, value,
                      did_you_mean(arena, spelling.best));
}

static const char *set_option(const Reader *reader, const Row *row, const char *value) {
  void *field = (char *)reader->options + row->offset;
  switch (row->reading) {
  case READ_SWITCH:
    *(bool *)field = true;
    break;
  case READ_COUNT:
    if (!read_count(row, value, field))
      return arena_format(reader->arena, "%s takes a whole number from %d to %d, not '%s'",
                          row->flag, row->least, row->most, value);
    break;
  case READ_SECONDS:
    if (!read_seconds(value, field))
      return arena_format(reader->arena, "%s takes a number of seconds, not '%s'", row->flag,
                          value);
    break;
  case READ_CHOICE:
    return read_choice(reader->arena, row, value, field);
  case READ_WORD:
    *(const char **)field = value;
    break;
  case READ_WORDS:
    VEC_PUSH(reader->arena, (Words *)field, value);
    break;
  }
  return NULL;
}

/* `attached` is the value that came in the same argument, or NULL. */
static const char *read_option(Reader *reader, const Row *row, const char *attached) {
  if (row->reading == READ_SWITCH)
    return attached == NULL ? set_option(reader, row, "")
                            : arena_format(reader->arena, "%s takes no value", row->flag);
  const char *value = attached;
  if (value == NULL && reader->next < reader->count)
    value = reader->arguments[reader->next++];
  if (value == NULL || *value == '\0')
    return arena_format(reader->arena, "%s needs a value: %s", row->flag, row->argument);
  return set_option(reader, row, value);
}

static const char *unknown_option(Arena *arena, const char *flag) {
  Spelling spelling = {.written = flag};
  for (size_t i = 0; i < ROW_COUNT; i++)
    spelling_consider(&spelling, ROWS[i].flag);
  for (size_t i = 0; i < ROW_COUNT && spelling.best == NULL; i++)
    if (strlen(flag) > strlen("--") && strncmp(ROWS[i].flag, flag, strlen(flag)) == 0)
      spelling.best = ROWS[i].flag;
  return arena_format(arena, "unknown option '%s'%s", flag, did_you_mean(arena, spelling.best));
}

static const char *read_flag(Reader *reader, const char *argument) {
  char *value = arena_string(reader->arena, argument);
  const char *flag = strsep(&value, "=");
  const char *tail = argument[2] == '\0' ? NULL : argument + 2 + (argument[2] == '=');
  for (size_t i = 0; i < ROW_COUNT; i++) {
    /* `-only` is a slip, and must not pass for `-o nly`. */
    if (strcmp(ROWS[i].flag + 1, flag) == 0)
      return unknown_option(reader->arena, flag);
  }
  for (size_t i = 0; i < ROW_COUNT; i++) {
    const Row *row = &ROWS[i];
    if (strcmp(row->flag, flag) == 0)
      return read_option(reader, row, value);
    if (row->letter == argument[1] && (tail == NULL || row->reading != READ_SWITCH))
      return read_option(reader, row, tail);
  }
  return unknown_option(reader->arena, flag);
}

static const char *check_combination(const Options *options) {
  if (options->help || options->version)
    return NULL;
  if (options->files.count == 0)
    return "no input file (use - for standard input)";
  size_t standard_inputs = 0;
  for (size_t i = 0; i < options->files.count; i++)
    standard_inputs += strcmp(options->files.items[i], "-") == 0;
  if (standard_inputs > 1)
    return "standard input can be read only once";
  if (options->emit != EMIT_NOTHING && (options->list || options->format != FORMAT_TEXT))
    return "--emit goes with neither --list nor --format";
  if (options->list && options->format != FORMAT_TEXT && options->format != FORMAT_JSON)
    return "--list prints text or json";
  return NULL;
}

const char *options_parse(Options *options, Arena *arena, const char *const *arguments,
                          size_t count) {
#define AS_DEFAULT(Type, field, initial, ...)                                                      \
  .field = initial, /* NOLINT(bugprone-macro-parentheses): may be in braces */
  *options = (Options){SLENT_OPTIONS(AS_DEFAULT)};
  Reader reader = {.options = options, .arena = arena, .arguments = arguments, .count = count};
  bool only_files = false;
  while (reader.next < count) {
    const char *argument = arguments[reader.next++];
    const char *problem = NULL;
    if (only_files || argument[0] != '-' || argument[1] == '\0')
      VEC_PUSH(arena, &options->files, argument);
    else if (strcmp(argument, "--") == 0)
      only_files = true;
    else
      problem = read_flag(&reader, argument);
    if (problem != NULL)
      return problem;
  }
  return check_combination(options);
}

static void write_row(FILE *stream, const Row *row) {
  int width = fprintf(stream, "  ");
  if (row->letter != 0)
    width += fprintf(stream, "-%c, ", row->letter);
  width += fprintf(stream, "%s", row->flag);
  if (row->argument != NULL)
    width += fprintf(stream, " %s", row->argument);
  if (width >= HELP_COLUMN) {
    fputc('\n', stream);
    width = 0;
  }
  fprintf(stream, "%*s%s\n", HELP_COLUMN - width, "", row->help);
}

void options_write_help(FILE *stream) {
  fputs("Usage: slent [options] FILE...\n"
        "Proves or refutes the separation-logic claims of .sl files, and runs SMT-LIB\n"
        "scripts. The FILE - is standard input. Of several choices the first is the default.\n\n",
        stream);
  for (size_t i = 0; i < ROW_COUNT; i++)
    write_row(stream, &ROWS[i]);
  fputs("\nVerdicts: valid (for every depth), bounded (to the depth shown), invalid (with a\n"
        "countermodel), sat, unsat, unknown (with the reason).\n"
        "Exit status: 0 all as declared, 1 some claim contradicted, 2 bad usage or input,\n"
        "3 none contradicted but some undecided.\n",
        stream);
}

int options_depth(const Options *options, ClaimKind kind) {
  return options->depth == DEPTH_UNLIMITED && kind != CLAIM_QUERY ? DEFAULT_DEPTH : options->depth;
}

bool options_colour(const Options *options, FILE *stream) {
  if (options->colour != COLOUR_AUTO)
    return options->colour == COLOUR_ALWAYS;
  const char *refusal = getenv("NO_COLOR");
  const char *terminal = getenv("TERM");
  return (refusal == NULL || *refusal == '\0') &&
         (terminal == NULL || strcmp(terminal, "dumb") != 0) && isatty(fileno(stream));
}
