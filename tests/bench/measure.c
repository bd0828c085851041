/* measure SECONDS COMMAND...: runs the command, kills it at the limit, and then adds a line with
 * its wall time, processor time, peak kilobytes and exit status to standard output. A process
 * inherits its parent's peak memory, so Python cannot measure a small one by itself. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { STATUS_NOT_RUN = 127 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static double seconds_of(struct timeval time) {
  return (double)time.tv_sec + (double)time.tv_usec * 1e-6;
}

int main(int count, char **arguments) {
  const double limit = count > 2 ? strtod(arguments[1], NULL) : 0;
  if (limit <= 0) {
    fputs("usage: measure SECONDS COMMAND...\n", stderr);
    return 2;
  }
  sigset_t child_ended;
  sigset_t original;
  sigemptyset(&child_ended);
  sigaddset(&child_ended, SIGCHLD);
  sigprocmask(SIG_BLOCK, &child_ended, &original);
  const double start = now();
  const pid_t child = fork();
  if (child < 0) {
    perror("fork");
    return 2;
  }
  if (child == 0) {
    sigprocmask(SIG_SETMASK, &original, NULL);
    execvp(arguments[2], arguments + 2);
    _exit(STATUS_NOT_RUN);
  }
  const time_t whole = (time_t)limit;
  const struct timespec patience = {whole, (long)((limit - (double)whole) * 1e9)};
  if (sigtimedwait(&child_ended, NULL, &patience) < 0)
    kill(child, SIGKILL);
  int status = 0;
  struct rusage usage;
  wait4(child, &status, 0, &usage);
  printf("\n%.6f %.6f %ld %d\n", now() - start,
         seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime), usage.ru_maxrss,
         WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status));
  return 0;
}
