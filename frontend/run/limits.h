/* What the machine can give: memory for a claim, and threads with deep stacks. */
#ifndef FRONTEND_RUN_LIMITS_H
#define FRONTEND_RUN_LIMITS_H

#include "frontend/options.h"

#include <pthread.h>

typedef struct {
  size_t claim_memory;
  size_t stack_size;
} Limits;

Limits limits_make(const Options *options);

/* Starts a thread with a stack of limits->stack_size, of which only the part in use takes memory.
 */
bool limits_start_thread(const Limits *limits, pthread_t *thread, void *(*work)(void *),
                         void *argument);

/* Halves the stack that later threads get. False if it is too small for that. */
bool limits_shrink_stack(Limits *limits);

/* Called as such a thread starts: the address below which its recursion must not go. */
uintptr_t limits_stack_floor(const Limits *limits);

#endif
