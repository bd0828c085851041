#include "frontend/run/runner.h"

#include "frontend/smt/script.h"

#include <stdlib.h>
#include <unistd.h>

/* A script at work. The trial holds the outcome of its last query. */
typedef struct {
  Worker *worker;
  Task *task;
  Trial trial;
  bool direct; /* it started in its turn, and writes straight to the output */
} ScriptRun;

Bench runner_bench(Runner *runner) {
  return (Bench){.options = runner->options,
                 .limits = &runner->limits,
                 .interrupt = &runner->interrupt,
                 .stack_floor = limits_stack_floor(&runner->limits),
                 .results = arena_make(NULL)};
}

static void decide_in_view(Runner *runner, Task *task, Trial *trial, const char *name) {
  trial->settings.progress = progress_listener(&task->activity);
  pthread_mutex_lock(&runner->lock);
  task->activity.name = name;
  task->activity.started = trial->started;
  atomic_store(&task->activity.depth, -1);
  pthread_mutex_unlock(&runner->lock);

  trial_decide(trial);
  const Result *result = trial_result(trial);

  pthread_mutex_lock(&runner->lock);
  VEC_PUSH(&trial->bench->results, &task->results, result);
  task->activity.name = NULL;
  if (task == &runner->tasks.items[runner->delivered])
    progress_erase(&runner->progress);
  pthread_mutex_unlock(&runner->lock);
}

static void run_claim(Worker *worker, Task *task, bool may_guess) {
  const Library *library = &task->input->library;
  Loan *loan = &task->loan;
  Trial trial;
  trial_begin(&trial, &worker->bench, library->store, &library->claims[loan->borrower]);
  *loan = (Loan){loan->shelf, loan->borrower, &trial, .may_guess = may_guess};
  trial.settings.lemmas = shelf_source(loan);
  decide_in_view(worker->runner, task, &trial, trial.claim->name);
  shelf_record(loan->shelf, loan->borrower, trial.outcome.verdict, false);
  loan->trial = NULL;
  trial_end(&trial);
}

static const Outcome *decide_query(void *argument, const Store *store, const Claim *query) {
  ScriptRun *run = argument;
  Runner *runner = run->worker->runner;
  trial_end(&run->trial);
  if (atomic_load(&runner->interrupt) || (run->direct && !output_flush(&runner->output)))
    return NULL;
  trial_begin(&run->trial, &run->worker->bench, store, query);
  decide_in_view(runner, run->task, &run->trial, run->task->input->path);
  return &run->trial.outcome;
}

static FILE *backlog_open(Backlog *backlog) {
  backlog->stream = open_memstream(&backlog->bytes, &backlog->size);
  return backlog->stream;
}

static void backlog_deliver(Backlog *backlog, FILE *stream) {
  if (backlog->stream == NULL)
    return;
  fclose(backlog->stream);
  fwrite(backlog->bytes, 1, backlog->size, stream);
  free(backlog->bytes);
  *backlog = (Backlog){0};
}

static void run_script(Worker *worker, Task *task, bool in_turn) {
  Runner *runner = worker->runner;
  ScriptRun run = {.worker = worker, .task = task, .direct = in_turn};
  ScriptHost host = {.decide = decide_query,
                     .runner = &run,
                     .locations = runner->options->locations,
                     .timeout = runner->options->timeout};
  if (runner->options->format == FORMAT_TEXT)
    host.errors = host.responses = in_turn ? runner->output.stream : backlog_open(&task->responses);
  else
    host.errors = in_turn ? stderr : backlog_open(&task->errors);
  const Input *input = task->input;
  if (host.errors == NULL) {
    complain("%s: out of memory", input->path);
    task->broken = true;
  } else if (input->kind == INPUT_STREAM) {
    task->broken = !script_run_stream(&host, STDIN_FILENO, input->consumed, input->consumed_size);
  } else {
    task->broken = !script_run_source(&host, input->source);
  }
  trial_end(&run.trial);
}

static const Result *last_result(const Task *task) {
  return task->results.items[task->results.count - 1];
}

/* With all earlier claims settled, repeats one that guessed wrongly which lemmas it would have.
 * Lemmas have no bearing on a model. */
static void settle_claim(Worker *worker, Task *task) {
  Verdict verdict = last_result(task)->verdict;
  if (verdict != VERDICT_INVALID && verdict != VERDICT_SAT &&
      !shelf_confirms(&task->loan, &worker->bench) && !atomic_load(&worker->runner->interrupt))
    run_claim(worker, task, false);
  shelf_record(task->loan.shelf, task->loan.borrower, last_result(task)->verdict, true);
}

static void report_claim(Runner *runner, const Task *task) {
  const Result *result = last_result(task);
  if (result->vacuous)
    diagnose(&runner->diagnostics, SEVERITY_WARNING,
             task->input->library.places[task->loan.borrower],
             "the left side of '%s' has no model up to depth %d, so the claim holds vacuously",
             result->name, options_depth(runner->options, result->kind));
  report_add(&runner->report, result);
}

static void report_script(Runner *runner, Task *task) {
  backlog_deliver(&task->responses, runner->output.stream);
  backlog_deliver(&task->errors, stderr);
  for (size_t i = 0; i < task->results.count; i++)
    report_add(&runner->report, task->results.items[i]);
  if (task->broken)
    report_add_broken(&runner->report, task->input->path);
}

/* Holds the lock on entry and on return. One worker delivers at a time. */
static void deliver_finished(Worker *worker) {
  Runner *runner = worker->runner;
  if (runner->delivering)
    return;
  runner->delivering = true;
  while (runner->delivered < runner->started && runner->tasks.items[runner->delivered].finished) {
    Task *task = &runner->tasks.items[runner->delivered];
    if (task->input->kind == INPUT_LIBRARY) {
      pthread_mutex_unlock(&runner->lock);
      settle_claim(worker, task);
      pthread_mutex_lock(&runner->lock);
      report_claim(runner, task);
    } else {
      report_script(runner, task);
    }
    runner->delivered++;
    runner->report.pending--;
    if (!output_flush(&runner->output))
      atomic_store(&runner->interrupt, true);
  }
  runner->delivering = false;
}

static void *work(void *argument) {
  Worker *worker = argument;
  Runner *runner = worker->runner;
  worker->bench = runner_bench(runner);
  pthread_mutex_lock(&runner->lock);
  while (runner->started < runner->tasks.count && !atomic_load(&runner->interrupt)) {
    bool in_turn = runner->started == runner->delivered;
    Task *task = &runner->tasks.items[runner->started++];
    pthread_mutex_unlock(&runner->lock);
    if (task->input->kind == INPUT_LIBRARY)
      run_claim(worker, task, true);
    else
      run_script(worker, task, in_turn);
    pthread_mutex_lock(&runner->lock);
    task->finished = true;
    deliver_finished(worker);
  }
  pthread_mutex_unlock(&runner->lock);
  return NULL;
}

static void plan_library(Runner *runner, Arena *arena, const Input *input) {
  Shelf *shelf = shelf_new(arena, input);
  VEC_PUSH(arena, &runner->shelves, shelf);
  runner->report.library_count++;
  for (size_t i = 0; i < input->library.claim_count; i++)
    if (input->selected[i]) {
      VEC_PUSH(arena, &runner->tasks, (Task){input, .loan = {.shelf = shelf, .borrower = i}});
      report_expect(&runner->report, input->library.claims[i].name);
    }
}

static void plan(Runner *runner, Arena *arena, InputList inputs) {
  for (const Input *input = inputs.items; input < inputs.items + inputs.count; input++)
    if (input->kind == INPUT_LIBRARY)
      plan_library(runner, arena, input);
    else
      VEC_PUSH(arena, &runner->tasks, (Task){.input = input});
  runner->report.pending = runner->tasks.count;
  runner->workers = ARENA_NEW(arena, Worker, (size_t)runner->options->jobs);
}

/* The answers to a stream must not be held back, so it has to start in its turn. */
static size_t workers_wanted(const Runner *runner, InputList inputs) {
  for (size_t i = 0; i < inputs.count; i++)
    if (inputs.items[i].kind == INPUT_STREAM)
      return 1;
  size_t jobs = (size_t)runner->options->jobs;
  return jobs < runner->tasks.count ? jobs : runner->tasks.count;
}

void runner_run(Runner *runner, Arena *arena, InputList inputs) {
  pthread_mutex_lock(&runner->lock);
  plan(runner, arena, inputs);
  pthread_mutex_unlock(&runner->lock);
  Worker *workers = runner->workers;
  size_t count = 1;
  workers[0].runner = runner;
  /* If the system refuses a thread, fewer do the work. */
  for (size_t wanted = workers_wanted(runner, inputs); count < wanted; count++) {
    workers[count].runner = runner;
    if (!limits_start_thread(&runner->limits, &workers[count].thread, work, &workers[count]))
      break;
  }
  work(&workers[0]);
  for (size_t i = 1; i < count; i++)
    pthread_join(workers[i].thread, NULL);
  runner->worker_count = count;
}

void runner_free(Runner *runner) {
  for (size_t i = 0; i < runner->worker_count; i++)
    arena_free(&runner->workers[i].bench.results);
  for (size_t i = 0; i < runner->shelves.count; i++)
    shelf_free(runner->shelves.items[i]);
  report_free(&runner->report);
}

void runner_show_progress(Runner *runner) {
  if (pthread_mutex_trylock(&runner->lock) != 0)
    return;
  if (runner->delivered < runner->started)
    progress_draw(&runner->progress, &runner->tasks.items[runner->delivered].activity,
                  runner->delivered, runner->tasks.count);
  pthread_mutex_unlock(&runner->lock);
}

void runner_report_unfinished(Runner *runner) {
  progress_erase(&runner->progress);
  for (size_t i = runner->delivered; i < runner->started; i++) {
    const Task *task = &runner->tasks.items[i];
    size_t count = task->results.count;
    size_t first = task->input->kind == INPUT_LIBRARY && count > 0 ? count - 1 : 0;
    for (size_t j = first; j < count; j++)
      report_add(&runner->report, task->results.items[j]);
    runner->report.pending -= count > 0;
  }
}
