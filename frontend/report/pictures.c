#include "frontend/report/pictures.h"

#include "frontend/report/formats.h"
#include "solver/base/text.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_VALUES = 200, MOST_PICTURES = 500, READ_SIZE = 16 << 10, TICK_MILLISECONDS = 50 };
enum { SECONDS_FOR_ALL = 20, SECONDS_FOR_ONE = 5, SECONDS_IF_INTERRUPTED = 1 };

typedef struct {
  size_t result;
  size_t size;
} Subject;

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

/* False if the end does not come in time, or one of the signals, which are blocked, comes first. */
static bool read_to_end(int descriptor, Text *text, double seconds, const sigset_t *signals) {
  double deadline = budget_now() + seconds;
  double last_heard = budget_now();
  while (budget_now() < deadline && budget_now() < last_heard + SECONDS_FOR_ONE) {
    if (sigtimedwait(signals, NULL, &(struct timespec){0}) > 0)
      deadline = budget_now(); /* after one last look */
    if (poll(&(struct pollfd){descriptor, POLLIN, 0}, 1, TICK_MILLISECONDS) <= 0)
      continue;
    char bytes[READ_SIZE];
    ssize_t count = read(descriptor, bytes, sizeof bytes);
    if (count <= 0)
      return count == 0;
    text_add_bytes(text, bytes, (size_t)count);
    last_heard = budget_now();
  }
  return false;
}

/* The graphs come from a file, so that neither program can block the other. False if `dot` failed;
 * if it was only stopped, the drawings so far are good. */
static bool run_dot(FILE *graphs, Text *drawings, double seconds, const sigset_t *signals) {
  int ends[2];
  if (fflush(graphs) != 0 || lseek(fileno(graphs), 0, SEEK_SET) != 0 || pipe2(ends, O_CLOEXEC) != 0)
    return false;
  pid_t child = 0;
  bool started = start_dot(&child, fileno(graphs), ends[1]);
  close(ends[1]);
  bool complete = started && read_to_end(ends[0], drawings, seconds, signals);
  close(ends[0]);
  if (started && !complete)
    kill(child, SIGKILL);
  int status = 0;
  if (started)
    waitpid(child, &status, 0);
  return started && (status == 0 || WIFSIGNALED(status));
}

/* Ctrl-C ends the drawing, and the page is still written. */
static const char *lay_out(Report *report, FILE *graphs) {
  sigset_t signals, before;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, &before);
  Text drawings = text_make(&report->arena);
  bool drawn = run_dot(graphs, &drawings,
                       report->interrupted ? SECONDS_IF_INTERRUPTED : SECONDS_FOR_ALL, &signals);
  /* From a terminal the signal reaches `dot` too, whose end may have been seen first. */
  sigtimedwait(&signals, NULL, &(struct timespec){0});
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return drawn ? text_string(&drawings) : "";
}

static Subject subject_of(const Witness *witness, size_t result) {
  Subject subject = {result, witness->values.count};
  for (size_t i = 0; i < witness->heap.count; i++)
    subject.size += witness->heap.items[i]->width;
  return subject;
}

/* Small ones first, so that a tangle that `dot` cannot lay out costs them nothing. */
static int compare_subjects(const void *left, const void *right) {
  const Subject *first = left, *second = right;
  if (first->size != second->size)
    return first->size < second->size ? -1 : 1;
  return (first->result > second->result) - (first->result < second->result);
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
  Subject drawn[MOST_PICTURES];
  size_t count = 0;
  for (size_t i = 0; i < report->results.count && count < MOST_PICTURES; i++) {
    const Witness *witness = report->results.items[i]->witness;
    if (witness != NULL && witness->values.count <= MOST_VALUES)
      drawn[count++] = subject_of(witness, i);
  }
  FILE *graphs = count == 0 ? NULL : tmpfile();
  if (graphs == NULL)
    return pictures;
  qsort(drawn, count, sizeof *drawn, compare_subjects);
  for (size_t i = 0; i < count; i++)
    dot_write_graph(graphs, report->results.items[drawn[i].result], i + 1, false);
  const char *rest = lay_out(report, graphs);
  fclose(graphs);
  for (size_t i = 0; i < count; i++)
    pictures[drawn[i].result] = next_drawing(&report->arena, &rest);
  return pictures;
}
