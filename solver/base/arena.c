#include "solver/base/arena.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
#endif

enum { ALIGNMENT = 8, FIRST_CHUNK = 8 << 10, LARGEST_CHUNK = 1 << 20 };

struct ArenaChunk {
  ArenaChunk *previous;
  size_t size;
  unsigned char bytes[];
};

Arena arena_make(Budget *budget) {
  return (Arena){.budget = budget};
}

static _Noreturn void refuse(const Arena *arena) {
  if (arena->budget == NULL || arena->budget->escape == NULL)
    abort();
  arena->budget->stop = STOP_MEMORY;
  longjmp(*arena->budget->escape, 1);
}

static void free_chunks(const Arena *arena, ArenaChunk *chunk) {
  while (chunk != NULL) {
    ArenaChunk *previous = chunk->previous;
    if (arena->budget != NULL)
      budget_refund(arena->budget, chunk->size);
    free(chunk);
    chunk = previous;
  }
}

void arena_free(Arena *arena) {
  free_chunks(arena, arena->chunk);
  free_chunks(arena, arena->spare);
  *arena = arena_make(arena->budget);
}

static ArenaChunk *take_chunk(Arena *arena, size_t needed) {
  ArenaChunk *chunk = arena->spare;
  if (chunk != NULL && chunk->size >= needed) {
    arena->spare = chunk->previous;
    return chunk;
  }
  free_chunks(arena, arena->spare);
  arena->spare = NULL;
  size_t size = arena->chunk == NULL ? FIRST_CHUNK : 2 * arena->chunk->size;
  size = size > LARGEST_CHUNK ? LARGEST_CHUNK : size;
  size = size < needed ? needed : size;
  chunk = malloc(sizeof *chunk + size);
  if (chunk == NULL)
    refuse(arena);
  chunk->size = size;
  ASAN_POISON_MEMORY_REGION(chunk->bytes, size);
  if (arena->budget != NULL)
    budget_charge(arena->budget, size);
  return chunk;
}

static void *reserve(Arena *arena, size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
    refuse(arena);
  size_t padded = (bytes + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
  if (arena->chunk == NULL || arena->chunk->size - arena->used < padded) {
    ArenaChunk *chunk = take_chunk(arena, padded);
    chunk->previous = arena->chunk;
    arena->chunk = chunk;
    arena->used = 0;
  }
  void *memory = arena->chunk->bytes + arena->used;
  arena->used += padded;
  ASAN_UNPOISON_MEMORY_REGION(memory, bytes);
  return memory;
}

void *arena_allocate(Arena *arena, size_t count, size_t size) {
  return memset(reserve(arena, count, size), 0, count * size);
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
  void *copy = reserve(arena, count, size);
  return count == 0 || size == 0 ? copy : memcpy(copy, items, count * size);
}

char *arena_string(Arena *arena, const char *text) {
  return arena_copy(arena, text, strlen(text) + 1, 1);
}

char *arena_format(Arena *arena, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text = reserve(arena, size, 1);
  va_start(arguments, format);
  vsnprintf(text, size, format, arguments);
  va_end(arguments);
  return text;
}

void arena_adopt(Arena *heir, Arena *arena) {
  assert(heir->budget == arena->budget);
  if (arena->chunk == NULL)
    return;
  ArenaChunk *oldest = arena->chunk;
  while (oldest->previous != NULL)
    oldest = oldest->previous;
  oldest->previous = heir->chunk;
  heir->chunk = arena->chunk;
  heir->used = arena->used;
  arena->chunk = NULL;
  arena->used = 0;
}

ArenaMark arena_mark(const Arena *arena) {
  return (ArenaMark){arena->chunk, arena->used};
}

void arena_release(Arena *arena, ArenaMark mark) {
  while (arena->chunk != mark.chunk) {
    ArenaChunk *chunk = arena->chunk;
    arena->chunk = chunk->previous;
    chunk->previous = arena->spare;
    arena->spare = chunk;
    arena->used = arena->chunk == NULL ? 0 : arena->chunk->size;
    ASAN_POISON_MEMORY_REGION(chunk->bytes, chunk->size);
  }
  if (mark.chunk != NULL)
    ASAN_POISON_MEMORY_REGION(mark.chunk->bytes + mark.used, arena->used - mark.used);
  arena->used = mark.used;
}
