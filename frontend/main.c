#include "frontend/run/output.h"
#include "frontend/run/session.h"

#include <malloc.h>
#include <signal.h>
#include <unistd.h>

/* Claims take and free arenas in quick succession. Left alone, glibc would give the pages back to
 * the system each time, and grow a thread's heap by one system call for every few of them. */
static void tune_allocator(const Options *options) {
#ifdef __GLIBC__
  mallopt(M_TOP_PAD, 8 << 20);
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  if (options->jobs == 1)
    mallopt(M_ARENA_MAX, 1);
#else
  (void)options;
#endif
}

static Status describe_program(const Options *options) {
  Output output = output_standard();
  if (options->help)
    options_write_help(output.stream);
  else
    fputs("slent " SLENT_VERSION "\n", output.stream);
  return output_close(&output, true, STATUS_AS_DECLARED);
}

int main(int count, char **arguments) {
  /* A write that fails is reported where it happens. */
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  setvbuf(stderr, NULL, _IOLBF, 0);
  Arena arena = arena_make(NULL);
  Options options;
  const char *problem = options_parse(&options, &arena, (const char *const *)arguments + 1,
                                      count > 0 ? (size_t)count - 1 : 0);
  Ending ending = {.status = STATUS_ERROR};
  if (problem != NULL) {
    complain("%s\nUsage: slent [options] FILE...  (slent --help lists the options)", problem);
  } else if (options.help || options.version) {
    ending.status = describe_program(&options);
  } else {
    tune_allocator(&options);
    ending = session_run(&options);
  }
  if (ending.abandoned)
    _exit((int)ending.status);
  arena_free(&arena);
  return (int)ending.status;
}
