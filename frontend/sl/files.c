/* Parses a file and those that it includes. Each is read once, so a cycle of includes is harmless.
 */
#include "frontend/sl/names.h"

#include <sys/stat.h>

enum { MAX_INCLUDE_DEPTH = 200 };

typedef struct {
  Loader *loader;
  Table seen; /* by device and inode, which see through links and `..` */
  uint32_t finished;
} Reading;

static void read_file(Reading *reading, const Source *source, size_t depth);

static bool first_visit(Reading *reading, const struct stat *status) {
  const uint64_t key[] = {status->st_dev, status->st_ino};
  if (table_find(&reading->seen, key, sizeof key) != NULL)
    return false;
  table_add(&reading->seen, &reading->loader->arena, key, sizeof key, 1);
  return true;
}

static const char *look_in(Loader *loader, const char *folder, size_t length, const char *name,
                           const char *suffix, struct stat *status) {
  const char *joint = length == 0 || folder[length - 1] == '/' ? "" : "/";
  if (length == 0 && strcmp(name, "-") == 0)
    joint = "./"; /* a file of that name, not standard input */
  const char *path =
      arena_format(&loader->arena, "%.*s%s%s%s", (int)length, folder, joint, name, suffix);
  return stat(path, status) == 0 ? path : NULL;
}

static const char *search(Loader *loader, const Syntax *name, const char *suffix,
                          struct stat *status) {
  if (name->text[0] == '/')
    return look_in(loader, "", 0, name->text, suffix, status);
  const char *own = name->span.source->path;
  const char *slash = strrchr(own, '/');
  const char *path = look_in(loader, own, slash == NULL ? 0 : (size_t)(slash - own) + 1, name->text,
                             suffix, status);
  for (size_t i = 0; path == NULL && i < loader->settings->include_folder_count; i++) {
    const char *folder = loader->settings->include_folders[i];
    path = look_in(loader, folder, strlen(folder), name->text, suffix, status);
  }
  return path;
}

static void include(Reading *reading, const Syntax *name, size_t depth) {
  Loader *loader = reading->loader;
  struct stat status;
  const char *path = search(loader, name, "", &status);
  if (path == NULL)
    path = search(loader, name, ".sl", &status);
  const char *problem = NULL;
  const Source *source = NULL;
  if (path == NULL)
    problem = "no such file beside this one or in an include folder (-I)";
  else if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))
    problem = "it is not an ordinary file"; /* a pipe or a device could block for ever */
  else if (!first_visit(reading, &status))
    return;
  else if (depth > MAX_INCLUDE_DEPTH)
    problem = arena_format(&loader->arena, "includes nest too deeply: the limit is %d levels",
                           MAX_INCLUDE_DEPTH);
  else
    source = source_read(loader->kept, path, &problem);
  loader->lacks_file |= source == NULL;
  if (source == NULL)
    loader_error(loader, name->span, "cannot include \"%s\": %s", name->text, problem);
  else
    read_file(reading, source, depth);
}

/* What lies between the declarations that were read may have been meant to declare something. */
static void doubt_the_rest(Loader *loader, const Source *source, const Declaration *next) {
  uint32_t start = 0;
  for (; next != NULL; start = next->span.end, next = next->next)
    names_doubt(loader, (Span){.source = source, .start = start, .end = next->span.start});
  names_doubt(loader, (Span){.source = source, .start = start, .end = (uint32_t)source->size});
}

static void read_file(Reading *reading, const Source *source, size_t depth) {
  Loader *loader = reading->loader;
  File *file = ARENA_NEW(&loader->arena, File, 1);
  *file = (File){.included = depth > 0, .claims = {.what = "claim"}};
  loader->source_bytes += source->size;
  size_t errors = loader->diagnostics->errors;
  const Declaration *next = syntax_parse(&loader->arena, source, loader->diagnostics);
  loader->errors += loader->diagnostics->errors - errors;
  if (loader->diagnostics->errors > errors)
    doubt_the_rest(loader, source, next);
  for (; next != NULL; next = next->next)
    if (next->kind == DECLARE_INCLUDE)
      include(reading, next->name, depth + 1);
    else
      VEC_PUSH(&loader->arena, &loader->entries, (Entry){next, file});
  file->number = reading->finished++;
}

void read_files(Loader *loader, const Source *source) {
  Reading reading = {.loader = loader};
  struct stat status;
  if (strcmp(source->path, "-") != 0 && stat(source->path, &status) == 0)
    first_visit(&reading, &status);
  read_file(&reading, source, 0);
}
