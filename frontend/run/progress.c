#include "frontend/run/progress.h"

#include "frontend/report/escape.h"

#include <stdlib.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"
/* A line that wrapped could not be erased. */
#define STOP_WRAPPING "\033[?7l"
#define RESUME_WRAPPING "\033[?7h"

ProgressLine progress_make(const Options *options) {
  const char *terminal = getenv("TERM");
  /* Behind a pipe there may be a pager, which owns the screen. */
  return (ProgressLine){.enabled = !options->verbose && isatty(STDERR_FILENO) &&
                                   (options->output != NULL || isatty(STDOUT_FILENO)) &&
                                   (terminal == NULL || strcmp(terminal, "dumb") != 0)};
}

void progress_draw(ProgressLine *line, const Activity *activity, size_t done, size_t total) {
  if (!line->enabled || activity->name == NULL)
    return;
  fprintf(stderr, ERASE_LINE STOP_WRAPPING "[%zu/%zu] ", done + 1, total);
  write_plain(stderr, activity->name);
  int depth = atomic_load(&activity->depth);
  if (depth >= 0)
    fprintf(stderr, ", depth %d", depth);
  fprintf(stderr, ", %.1f s" RESUME_WRAPPING, budget_now() - activity->started);
  fflush(stderr);
  line->shown = true;
}

void progress_erase(ProgressLine *line) {
  if (!line->shown)
    return;
  fputs(ERASE_LINE, stderr);
  fflush(stderr);
  line->shown = false;
}

static void note_depth(void *listener, int depth) {
  Activity *activity = listener;
  atomic_store(&activity->depth, depth);
}

Progress progress_listener(Activity *activity) {
  return (Progress){note_depth, activity};
}
