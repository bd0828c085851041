#include "solver/base/budget.h"

#include <assert.h>
#include <math.h>
#include <time.h>

enum { STEPS_BETWEEN_CHECKS = 256 };

double budget_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

Budget budget_make(double seconds, size_t memory_limit) {
  return (Budget){.deadline = seconds > 0 ? budget_now() + seconds : HUGE_VAL,
                  .memory_limit = memory_limit > 0 ? memory_limit : SIZE_MAX,
                  .step_limit = STEPS_UNLIMITED};
}

void budget_limit_stack(Budget *budget, size_t bytes) {
  uintptr_t here = (uintptr_t)__builtin_frame_address(0);
  budget->stack_floor = here > bytes ? here - bytes : 0;
}

bool budget_check(Budget *budget) {
  if (budget->stop == STOP_NONE && budget->interrupt != NULL && atomic_load(budget->interrupt))
    budget->stop = STOP_INTERRUPT;
  if (budget->stop == STOP_NONE && budget_now() >= budget->deadline)
    budget->stop = STOP_TIME;
  if ((uintptr_t)__builtin_frame_address(0) <= budget->stack_floor)
    budget->step_limit = 0;
  if (budget_exhausted(budget)) {
    budget->next_check = 0;
    return false;
  }
  uint64_t next = budget->steps + STEPS_BETWEEN_CHECKS;
  budget->next_check = next < budget->step_limit ? next : budget->step_limit;
  return true;
}

bool budget_insist(Budget *budget, uint64_t steps) {
  if (budget->stop == STOP_NONE && (uintptr_t)__builtin_frame_address(0) <= budget->stack_floor)
    budget->stop = STOP_MEMORY;
  return budget_spend(budget, steps) || budget->stop == STOP_NONE;
}

Slice budget_begin_slice(Budget *budget, uint64_t steps) {
  Slice slice = {budget->step_limit};
  if (steps < STEPS_UNLIMITED && budget->steps + steps < budget->step_limit)
    budget->step_limit = budget->steps + steps;
  budget->next_check = 0;
  return slice;
}

void budget_end_slice(Budget *budget, Slice slice) {
  budget->step_limit = slice.outer_limit;
  budget->next_check = 0;
}

void budget_charge(Budget *budget, size_t bytes) {
  budget->memory_used += bytes;
  if (budget->memory_used > budget->memory_limit && budget->stop == STOP_NONE) {
    budget->stop = STOP_MEMORY;
    budget->next_check = 0;
  }
}

void budget_refund(Budget *budget, size_t bytes) {
  assert(bytes <= budget->memory_used);
  budget->memory_used -= bytes;
}

const char *budget_reason(const Budget *budget) {
  switch (budget->stop) {
  case STOP_TIME:
    return "out of time";
  case STOP_MEMORY:
    return "out of memory";
  case STOP_INTERRUPT:
    return "interrupted";
  case STOP_NONE:
    break;
  }
  return "effort limit reached";
}
