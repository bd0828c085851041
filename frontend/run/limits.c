#include "frontend/run/limits.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#define MEGABYTE ((size_t)1 << 20)
#define FULL_STACK (512 * MEGABYTE)
#define LEAST_STACK (2 * MEGABYTE)

static size_t least(size_t left, size_t right) {
  return left < right ? left : right;
}

static size_t resource_limit(int resource) {
  struct rlimit limit;
  return getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY ? SIZE_MAX
                                                                             : limit.rlim_cur;
}

/* A container may allow far less than the machine has. */
static size_t container_memory(void) {
  char line[32] = "";
  FILE *file = fopen("/sys/fs/cgroup/memory.max", "re");
  if (file == NULL)
    return SIZE_MAX;
  size_t bytes = fgets(line, sizeof line, file) == NULL ? 0 : strtoul(line, NULL, 10);
  fclose(file);
  return bytes == 0 ? SIZE_MAX : bytes;
}

static size_t default_claim_memory(void) {
  long pages = sysconf(_SC_PHYS_PAGES);
  size_t physical = pages <= 0 ? SIZE_MAX : (size_t)pages * (size_t)sysconf(_SC_PAGESIZE);
  return least(physical / 4, container_memory() / 2);
}

Limits limits_make(const Options *options) {
  size_t address_space = least(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA));
  size_t share = address_space / (size_t)options->jobs;
  size_t wanted = options->memory > 0 ? (size_t)options->memory * MEGABYTE : default_claim_memory();
  size_t stack_size = least(FULL_STACK, share / 4 / MEGABYTE * MEGABYTE);
  /* The libraries abort when the system refuses them memory, so a claim must stop before that. */
  return (Limits){.claim_memory = least(wanted, share / 3),
                  .stack_size = stack_size < LEAST_STACK ? LEAST_STACK : stack_size};
}

bool limits_start_thread(const Limits *limits, pthread_t *thread, void *(*work)(void *),
                         void *argument) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0)
    return false;
  bool started = pthread_attr_setstacksize(&attributes, limits->stack_size) == 0 &&
                 pthread_create(thread, &attributes, work, argument) == 0;
  pthread_attr_destroy(&attributes);
  return started;
}

bool limits_shrink_stack(Limits *limits) {
  limits->stack_size /= 2;
  return limits->stack_size >= LEAST_STACK;
}

/* A quarter is kept for the recursion that does not poll: in libraries, and over one formula. */
uintptr_t limits_stack_floor(const Limits *limits) {
  Budget budget = {0};
  budget_limit_stack(&budget, limits->stack_size / 4 * 3);
  return budget.stack_floor;
}
