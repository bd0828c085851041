#include "frontend/run/output.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

Output output_standard(void) {
  return (Output){.stream = stdout, .name = "standard output"};
}

static bool is_same_file(const struct stat *left, const struct stat *right) {
  return left->st_dev == right->st_dev && left->st_ino == right->st_ino;
}

static bool is_an_input(const Options *options, const struct stat *file) {
  struct stat input;
  for (size_t i = 0; i < options->files.count; i++)
    if (stat(options->files.items[i], &input) == 0 && is_same_file(&input, file))
      return true;
  return false;
}

/* A new file in the target's folder, for a rename does not cross file systems. -1 on failure. */
static int open_beside(const char *target, char path[static PATH_MAX]) {
  const char *slash = strrchr(target, '/');
  int folder = slash == NULL ? 0 : (int)(slash + 1 - target);
  if (snprintf(path, PATH_MAX, "%.*s.slent-XXXXXX", folder, target) < PATH_MAX)
    return mkstemp(path);
  errno = ENAMETOOLONG;
  return -1;
}

static FILE *start_gathering(Output *output, Arena *arena) {
  char path[PATH_MAX];
  /* A symbolic link stays, and the file behind it is replaced. */
  output->target = realpath(output->name, path) == NULL ? output->name : arena_string(arena, path);
  int trial = open_beside(output->target, path);
  if (trial < 0)
    return NULL;
  close(trial);
  unlink(path);
  return open_memstream(&output->gathered, &output->gathered_size);
}

bool output_open(Output *output, Arena *arena, const Options *options) {
  *output = output_standard();
  if (options->output == NULL || strcmp(options->output, "-") == 0)
    return true;
  struct stat file, standard;
  bool exists = stat(options->output, &file) == 0;
  if (exists && S_ISREG(file.st_mode) && is_an_input(options, &file)) {
    complain("%s is an input, and the report would overwrite it", options->output);
    return false;
  }
  if (exists && fstat(STDOUT_FILENO, &standard) == 0 && is_same_file(&file, &standard))
    return true;
  output->name = options->output;
  /* A device or a pipe cannot be replaced, and takes the report as it comes. */
  output->stream =
      exists && !S_ISREG(file.st_mode) ? fopen(output->name, "we") : start_gathering(output, arena);
  if (output->stream == NULL)
    complain("cannot write %s: %s", output->name, strerror(errno));
  return output->stream != NULL;
}

bool output_flush(Output *output) {
  if ((fflush(output->stream) != 0 || ferror(output->stream)) && output->failure == 0)
    output->failure = errno != 0 ? errno : EIO;
  return output->failure == 0;
}

static mode_t mode_for(const char *target) {
  struct stat file;
  if (stat(target, &file) == 0)
    return file.st_mode & ACCESSPERMS;
  mode_t mask = umask(0);
  umask(mask);
  return DEFFILEMODE & ~mask;
}

static bool write_all(int descriptor, const char *bytes, size_t size) {
  while (size > 0) {
    ssize_t written = write(descriptor, bytes, size);
    if (written < 0)
      return false;
    bytes += written;
    size -= (size_t)written;
  }
  return true;
}

/* Returns an errno, or 0. */
static int replace_target(const Output *output) {
  char path[PATH_MAX];
  int descriptor = open_beside(output->target, path);
  if (descriptor < 0)
    return errno;
  fchmod(descriptor, mode_for(output->target));
  bool replaced = write_all(descriptor, output->gathered, output->gathered_size) &&
                  fsync(descriptor) == 0 && rename(path, output->target) == 0;
  int failure = replaced ? 0 : errno;
  close(descriptor);
  if (!replaced)
    unlink(path);
  return failure;
}

Status output_close(Output *output, bool keep, Status status) {
  if (output_flush(output) && keep && output->target != NULL)
    output->failure = replace_target(output);
  if (output->stream != stdout)
    fclose(output->stream);
  free(output->gathered);
  /* A reader that has seen enough, as `head` has, wants no message. */
  if (output->failure == EPIPE)
    return STATUS_PIPE_CLOSED;
  if (output->failure != 0)
    complain("cannot write %s: %s", output->name, strerror(output->failure));
  return output->failure != 0 ? STATUS_ERROR : status;
}
