/* What one claim may spend: time, memory, stack and steps. Every loop and recursion polls it.
 * Steps make effort repeatable where a clock would not; one step is roughly 100 ns of work. */
#ifndef SOLVER_BASE_BUDGET_H
#define SOLVER_BASE_BUDGET_H

#include <setjmp.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define STEPS_PER_MILLISECOND UINT64_C(10000)
#define STEPS_UNLIMITED (UINT64_MAX / 4)

/* The stops that end a claim. Running out of steps or stack ends only the current slice. */
typedef enum { STOP_NONE, STOP_TIME, STOP_MEMORY, STOP_INTERRUPT } Stop;

typedef struct {
  double deadline; /* on the clock of budget_now */
  size_t memory_limit;
  size_t memory_used;
  uint64_t steps;
  uint64_t step_limit;
  uint64_t next_check;
  uintptr_t stack_floor;        /* recursion ends below this address; 0 for no limit */
  const atomic_bool *interrupt; /* may be NULL */
  jmp_buf *escape;              /* where to go if the system refuses memory; NULL aborts */
  Stop stop;
} Budget;

/* The limit that a slice replaced. */
typedef struct {
  uint64_t outer_limit;
} Slice;

double budget_now(void);

/* A limit of 0 means none. */
Budget budget_make(double seconds, size_t memory_limit);

/* Lets recursion use this many bytes below the caller's frame. */
void budget_limit_stack(Budget *budget, size_t bytes);

/* Looks at the clock and every limit. True while work may go on. */
bool budget_check(Budget *budget);

/* Counts steps. True while work may go on; once false, false until the slice ends. */
static inline bool budget_spend(Budget *budget, uint64_t steps) {
  budget->steps += steps;
  return (budget->steps < budget->next_check &&
          (uintptr_t)__builtin_frame_address(0) > budget->stack_floor) ||
         budget_check(budget);
}

/* As budget_spend, for work that is of no use half done: it outlasts the slice, and running out of
 * stack ends the claim. */
bool budget_insist(Budget *budget, uint64_t steps);

/* True once budget_spend has said stop. */
static inline bool budget_exhausted(const Budget *budget) {
  return budget->stop != STOP_NONE || budget->steps >= budget->step_limit;
}

/* Allows at most `steps` more until the matching end. Slices nest. */
Slice budget_begin_slice(Budget *budget, uint64_t steps);
void budget_end_slice(Budget *budget, Slice slice);

/* Accounts for memory. Arenas do so themselves; wrappers of libraries give an estimate. */
void budget_charge(Budget *budget, size_t bytes);
void budget_refund(Budget *budget, size_t bytes);

/* Why work stopped, in words for the user. */
const char *budget_reason(const Budget *budget);

#endif
