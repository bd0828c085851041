#include "solver/base/text.h"

#include <stdarg.h>
#include <stdio.h>

Text text_make(Arena *arena) {
  return (Text){.arena = arena};
}

/* Room for `count` bytes and a terminator. */
static char *room(Text *text, size_t count) {
  while (text->bytes.capacity <= text->bytes.count + count)
    text->bytes.items = vec_grow(text->arena, text->bytes.items, &text->bytes.capacity, 1);
  return text->bytes.items + text->bytes.count;
}

void text_add_bytes(Text *text, const char *bytes, size_t count) {
  char *end = room(text, count);
  if (count > 0)
    memcpy(end, bytes, count);
  end[count] = '\0';
  text->bytes.count += count;
}

void text_add(Text *text, const char *string) {
  text_add_bytes(text, string, strlen(string));
}

void text_add_number(Text *text, mpz_srcptr number) {
  char *end = room(text, mpz_sizeinbase(number, 10) + 1);
  text->bytes.count += strlen(mpz_get_str(end, 10, number));
}

void text_format(Text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  size_t count = (size_t)vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  char *end = room(text, count);
  va_start(arguments, format);
  vsnprintf(end, count + 1, format, arguments);
  va_end(arguments);
  text->bytes.count += count;
}

const char *text_string(const Text *text) {
  return text->bytes.items == NULL ? "" : text->bytes.items;
}
