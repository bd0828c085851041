#include "frontend/run/session.h"

#include "frontend/run/inspect.h"
#include "frontend/run/runner.h"

#include <math.h>
#include <signal.h>

enum { TICK_NANOSECONDS = 100 * 1000 * 1000, WAKE_SIGNAL = SIGUSR1 };

/* How long interrupted work gets to stop. Work that waits for input never does. */
#define GRACE_SECONDS 0.5

typedef struct {
  Runner runner;
  Budget unlimited; /* gives the arena a way out when the system refuses it memory */
  Arena arena;
  InputList inputs;
  pthread_t supervisor;
  atomic_bool loaded;
  atomic_bool finished;
  bool failed; /* there is nothing to write */
  int signal;  /* that interrupted the run, or 0 */
} Session;

static bool load(Session *session) {
  jmp_buf escape;
  session->unlimited.escape = &escape;
  session->unlimited.stack_floor = limits_stack_floor(&session->runner.limits);
  if (setjmp(escape) == 0)
    atomic_store(&session->loaded,
                 inputs_load(&session->inputs, &session->arena, session->runner.options,
                             &session->runner.diagnostics));
  else
    complain("out of memory while reading the input");
  session->unlimited.escape = NULL;
  return atomic_load(&session->loaded);
}

static bool writes_report(const Options *options) {
  return !options->list && options->emit == EMIT_NOTHING;
}

static void *work(void *argument) {
  Session *session = argument;
  Runner *runner = &session->runner;
  if (!load(session)) {
    session->failed = true;
  } else if (writes_report(runner->options)) {
    runner_run(runner, &session->arena, session->inputs);
  } else if (runner->options->list) {
    inspect_list(runner->output.stream, runner->options, session->inputs);
  } else {
    Bench bench = runner_bench(runner);
    session->failed = !inspect_emit(runner->output.stream, &bench, session->inputs);
  }
  atomic_store(&session->finished, true);
  pthread_kill(session->supervisor, WAKE_SIGNAL);
  return NULL;
}

/* A signal that the parent chose to ignore, as a shell does for a background job, stays so. */
static sigset_t block_signals(void) {
  static const int STOPS[] = {SIGINT, SIGTERM};
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, WAKE_SIGNAL);
  for (size_t i = 0; i < sizeof STOPS / sizeof *STOPS; i++) {
    struct sigaction action;
    if (sigaction(STOPS[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
      sigaddset(&signals, STOPS[i]);
  }
  pthread_sigmask(SIG_BLOCK, &signals, NULL);
  return signals;
}

/* False if the work was interrupted and has not stopped. */
static bool supervise(Session *session, const sigset_t *signals) {
  double patience = HUGE_VAL;
  while (!atomic_load(&session->finished) && budget_now() < patience) {
    bool ticks = session->runner.progress.enabled || session->signal != 0;
    int signal = ticks
                     ? sigtimedwait(signals, NULL, &(struct timespec){.tv_nsec = TICK_NANOSECONDS})
                     : sigwaitinfo(signals, NULL);
    if (signal < 0) {
      runner_show_progress(&session->runner);
    } else if (signal != WAKE_SIGNAL && session->signal == 0) {
      session->signal = signal;
      atomic_store(&session->runner.interrupt, true);
      patience = budget_now() + GRACE_SECONDS;
    }
  }
  return atomic_load(&session->finished);
}

static Status signal_status(int signal) {
  return signal == SIGINT ? STATUS_INTERRUPTED : STATUS_TERMINATED;
}

static Status conclude(Session *session) {
  Runner *runner = &session->runner;
  progress_erase(&runner->progress);
  runner->report.interrupted = session->signal != 0;
  if (!session->failed && writes_report(runner->options))
    report_finish(&runner->report);
  Status status = session->signal != 0 ? signal_status(session->signal)
                  : session->failed    ? STATUS_ERROR
                                       : report_status(&runner->report);
  return output_close(&runner->output, !session->failed, status);
}

/* The lock is kept, so that the work which goes on can add nothing to the report. */
static Status abandon(Session *session) {
  Runner *runner = &session->runner;
  if (!atomic_load(&session->loaded) || !writes_report(runner->options) ||
      pthread_mutex_trylock(&runner->lock) != 0 || ftrylockfile(runner->output.stream) != 0)
    return signal_status(session->signal);
  runner_report_unfinished(runner);
  return conclude(session);
}

static Ending start_and_supervise(Session *session) {
  sigset_t signals = block_signals();
  pthread_t thread;
  while (!limits_start_thread(&session->runner.limits, &thread, work, session))
    if (!limits_shrink_stack(&session->runner.limits)) {
      complain("cannot start a thread");
      return (Ending){.status = output_close(&session->runner.output, false, STATUS_ERROR)};
    }
  if (!supervise(session, &signals))
    return (Ending){.status = abandon(session), .abandoned = true};
  pthread_join(thread, NULL);
  /* Nothing is left to rescue, so from here a signal may end the program as usual. */
  sigdelset(&signals, WAKE_SIGNAL);
  if (session->signal == 0 && session->runner.output.target == NULL)
    pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
  return (Ending){.status = conclude(session)};
}

Ending session_run(const Options *options) {
  /* On the heap, because abandoned work goes on using it. */
  Arena home = arena_make(NULL);
  Session *session = ARENA_NEW(&home, Session, 1);
  session->unlimited = budget_make(0, 0);
  session->arena = arena_make(&session->unlimited);
  session->supervisor = pthread_self();
  Runner *runner = &session->runner;
  *runner = (Runner){.options = options,
                     .limits = limits_make(options),
                     .diagnostics = {.stream = stderr, .colour = options_colour(options, stderr)},
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .progress = progress_make(options)};
  Ending ending = {.status = STATUS_ERROR};
  if (output_open(&runner->output, &home, options)) {
    runner->report = report_make(options, runner->output.stream);
    ending = start_and_supervise(session);
  }
  if (!ending.abandoned) {
    runner_free(runner);
    arena_free(&session->arena);
    arena_free(&home);
  }
  return ending;
}
