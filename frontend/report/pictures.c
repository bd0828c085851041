#include "frontend/report/pictures.h"

#include "frontend/report/formats.h"
#include "solver/base/text.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_VALUES = 200, MOST_PICTURES = 500, PATIENCE_SECONDS = 20, READ_SIZE = 16 << 10 };

/* Without a shell, and with none of this program's signal settings. */
static bool start_dot(pid_t *child, int input, int output) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  sigset_t none, ignored;
  sigemptyset(&none);
  sigemptyset(&ignored);
  sigaddset(&ignored, SIGPIPE);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setsigdefault(&attributes, &ignored);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
  char *const arguments[] = {"dot", "-Tsvg", NULL};
  bool started = posix_spawnp(child, arguments[0], &actions, &attributes, arguments, environ) == 0;
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return started;
}

/* False if the end does not come in time. */
static bool read_to_end(int descriptor, Text *text) {
  double deadline = budget_now() + PATIENCE_SECONDS;
  for (;;) {
    char bytes[READ_SIZE];
    int milliseconds = (int)((deadline - budget_now()) * 1000);
    if (milliseconds <= 0 || poll(&(struct pollfd){descriptor, POLLIN, 0}, 1, milliseconds) <= 0)
      return false;
    ssize_t count = read(descriptor, bytes, sizeof bytes);
    if (count <= 0)
      return count == 0;
    text_add_bytes(text, bytes, (size_t)count);
  }
}

/* The graphs come from a file, so that neither program can block the other. */
static bool run_dot(FILE *graphs, Text *drawings) {
  int ends[2];
  if (fflush(graphs) != 0 || lseek(fileno(graphs), 0, SEEK_SET) != 0 || pipe2(ends, O_CLOEXEC) != 0)
    return false;
  pid_t child = 0;
  bool started = start_dot(&child, fileno(graphs), ends[1]);
  close(ends[1]);
  bool complete = started && read_to_end(ends[0], drawings);
  close(ends[0]);
  if (started && !complete)
    kill(child, SIGKILL);
  int status = 0;
  if (started)
    waitpid(child, &status, 0);
  return complete && status == 0;
}

/* The next <svg> element, without the XML prologue that stands before it. */
static const char *next_drawing(Arena *arena, const char **rest) {
  const char *start = strstr(*rest, "<svg");
  const char *end = start == NULL ? NULL : strstr(start, "</svg>");
  if (end == NULL)
    return NULL;
  *rest = end + strlen("</svg>");
  return arena_format(arena, "%.*s", (int)(*rest - start), start);
}

const char **pictures_draw(Report *report) {
  const char **pictures = ARENA_NEW(&report->arena, const char *, report->results.count);
  size_t drawn[MOST_PICTURES];
  size_t count = 0;
  for (size_t i = 0; i < report->results.count && count < MOST_PICTURES; i++) {
    const Witness *witness = report->results.items[i]->witness;
    if (witness != NULL && witness->values.count <= MOST_VALUES)
      drawn[count++] = i;
  }
  FILE *graphs = count == 0 ? NULL : tmpfile();
  if (graphs == NULL)
    return pictures;
  for (size_t i = 0; i < count; i++)
    dot_write_graph(graphs, report->results.items[drawn[i]], i + 1, false);
  Text drawings = text_make(&report->arena);
  const char *rest = run_dot(graphs, &drawings) ? text_string(&drawings) : "";
  fclose(graphs);
  for (size_t i = 0; i < count; i++)
    pictures[drawn[i]] = next_drawing(&report->arena, &rest);
  return pictures;
}
