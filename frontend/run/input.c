#include "frontend/run/input.h"

#include "frontend/smt/script.h"
#include "frontend/status.h"
#include "grammar/spelling.h"
#include "solver/base/text.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <unistd.h>

enum { READ_SIZE = 16 << 10, STANDARD_INPUT_LIMIT = SOURCE_MAX_MEGABYTES << 20 };

static bool ends_with(const char *text, const char *ending) {
  size_t size = strlen(text);
  return size >= strlen(ending) && strcmp(text + size - strlen(ending), ending) == 0;
}

static bool more_is_waiting(void) {
  return poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) > 0;
}

/* Reads no further than it takes to recognise a script, whose writer may be waiting for answers. */
static const char *read_standard_input(Input *input, Arena *arena) {
  Text text = text_make(arena);
  Truth is_script = TRUTH_UNKNOWN;
  size_t examined = 0;
  while (is_script != TRUTH_YES && text.bytes.count <= STANDARD_INPUT_LIMIT) {
    char bytes[READ_SIZE];
    ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    if (count == 0)
      break;
    if (count < 0)
      return strerror(errno);
    text_add_bytes(&text, bytes, (size_t)count);
    /* Looking anew after every read would take quadratic time on a long preamble. */
    if (is_script == TRUTH_UNKNOWN && (text.bytes.count >= 2 * examined || !more_is_waiting())) {
      examined = text.bytes.count;
      is_script = script_detect(text_string(&text), examined);
    }
  }
  const char *problem = NULL;
  if (is_script == TRUTH_YES) {
    input->kind = INPUT_STREAM;
    input->consumed = text_string(&text);
    input->consumed_size = text.bytes.count;
  } else {
    input->source = source_decode(arena, "-", text_string(&text), text.bytes.count, &problem);
  }
  return problem;
}

static bool read_input(Input *input, Arena *arena) {
  const char *problem = NULL;
  if (strcmp(input->path, "-") == 0)
    problem = read_standard_input(input, arena);
  else
    input->source = source_read(arena, input->path, &problem);
  if (input->kind == INPUT_STREAM)
    return true;
  if (input->source == NULL) {
    complain("%s: %s", input->path, problem);
    return false;
  }
  if (ends_with(input->path, ".smt2") ||
      script_detect(input->source->text, input->source->size) == TRUTH_YES)
    input->kind = INPUT_SCRIPT;
  return true;
}

/* The libraries that come with slent lie at a fixed place from the program, wherever that was
 * installed or moved to, and in examples/ while it stands in its source tree. */
static void add_shipped_folders(Arena *arena, Words *folders) {
  char path[PATH_MAX] = "";
  char *slash = readlink("/proc/self/exe", path, sizeof path - 1) > 0 ? strrchr(path, '/') : NULL;
  if (slash == NULL)
    return;
  *slash = '\0';
  bool installed = ends_with(path, "/bin");
  if (installed)
    *strrchr(path, '/') = '\0';
  VEC_PUSH(arena, folders,
           arena_format(arena, "%s/%s", path, installed ? "share/slent" : "examples"));
}

static bool load_library(Input *input, Arena *arena, const Options *options,
                         Diagnostics *diagnostics) {
  Words folders = {0};
  for (size_t i = 0; i < options->include_folders.count; i++)
    VEC_PUSH(arena, &folders, options->include_folders.items[i]);
  add_shipped_folders(arena, &folders);
  LoadSettings settings = {.depth = options_depth(options, CLAIM_LEMMA),
                           .locations = options->locations,
                           .include_folders = folders.items,
                           .include_folder_count = folders.count,
                           .chosen = options->only.items,
                           .chosen_count = options->only.count};
  if (!library_load(&input->library, arena, input->source, &settings, diagnostics))
    return false;
  input->selected = ARENA_NEW(arena, bool, input->library.claim_count);
  for (size_t i = 0; i < input->library.claim_count; i++)
    input->selected[i] = !input->library.claims[i].included && options->only.count == 0;
  return true;
}

static bool select_named(InputList inputs, Arena *arena, const char *name) {
  Spelling spelling = {.written = name};
  const Claim *included = NULL;
  bool found = false;
  for (Input *input = inputs.items; input < inputs.items + inputs.count; input++)
    for (size_t i = 0; i < input->library.claim_count; i++) {
      const Claim *claim = &input->library.claims[i];
      bool matches = strcmp(claim->name, name) == 0;
      if (claim->included)
        included = matches ? claim : included;
      else if (matches)
        found = input->selected[i] = true;
      else if (!found)
        spelling_consider(&spelling, claim->name);
    }
  if (!found && included != NULL)
    complain("--only: the claim '%s' is only included; to check it, name its file, %s", name,
             included->file);
  else if (!found)
    complain("--only: no claim is named '%s'%s", name, did_you_mean(arena, spelling.best));
  return found;
}

static bool suits_options(const Input *input, const Options *options) {
  const char *flag = options->list                   ? "--list"
                     : options->emit != EMIT_NOTHING ? "--emit"
                     : options->only.count > 0       ? "--only"
                                                     : NULL;
  if (input->kind == INPUT_LIBRARY || flag == NULL)
    return true;
  complain("%s is for the claims of .sl files, and %s is an SMT-LIB script", flag, input->path);
  return false;
}

bool inputs_load(InputList *inputs, Arena *arena, const Options *options,
                 Diagnostics *diagnostics) {
  *inputs = (InputList){ARENA_NEW(arena, Input, options->files.count), options->files.count};
  bool loaded = true;
  for (size_t i = 0; i < inputs->count; i++) {
    Input *input = &inputs->items[i];
    input->path = options->files.items[i];
    loaded &= read_input(input, arena) && suits_options(input, options) &&
              (input->kind != INPUT_LIBRARY || load_library(input, arena, options, diagnostics));
  }
  bool selected = true;
  for (size_t i = 0; loaded && i < options->only.count; i++)
    selected &= select_named(*inputs, arena, options->only.items[i]);
  return loaded && selected;
}
