#include "frontend/report/escape.h"

#include <stdbool.h>
#include <stdint.h>

enum { REPLACEMENT = 0xFFFD };

typedef struct {
  uint32_t code;
  const char *bytes;
  size_t size;
} Character;

static Character replacement(void) {
  return (Character){REPLACEMENT, "\xEF\xBF\xBD", 3};
}

/* Takes at least one byte of a string that is not empty. */
static Character next_character(const char **text) {
  static const uint32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
  const char *start = (*text)++;
  uint32_t code = (unsigned char)*start;
  if (code < 0x80)
    return (Character){code, start, 1};
  size_t size = code >= 0xF0 ? 4 : code >= 0xE0 ? 3 : 2;
  if (code < 0xC0 || code > 0xF4)
    return replacement();
  code &= 0x7FU >> size;
  for (size_t i = 1; i < size; i++) {
    if (((unsigned char)start[i] & 0xC0) != 0x80)
      return replacement();
    code = code << 6 | ((unsigned char)start[i] & 0x3FU);
  }
  *text = start + size;
  bool valid = code >= LEAST[size] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  return valid ? (Character){code, start, size} : replacement();
}

static bool is_blank(uint32_t code) {
  return code == ' ' || code == '\t' || code == '\n' || code == '\r';
}

static bool is_control(uint32_t code) {
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0xFFFE || code == 0xFFFF;
}

static Character next_printable(const char **text) {
  Character character = next_character(text);
  if (!is_blank(character.code))
    return is_control(character.code) ? replacement() : character;
  while (is_blank((unsigned char)**text))
    ++*text;
  return (Character){' ', " ", 1};
}

static void write_character(FILE *stream, Character character) {
  for (size_t i = 0; i < character.size; i++)
    putc(character.bytes[i], stream);
}

void write_plain(FILE *stream, const char *text) {
  while (*text != '\0')
    write_character(stream, next_printable(&text));
}

/* The common cases, without a locale: combining marks, and the East Asian scripts. */
static size_t character_width(uint32_t code) {
  static const uint32_t WIDE[][2] = {{0x1100, 0x115F},  {0x2E80, 0xA4CF}, {0xAC00, 0xD7A3},
                                     {0xF900, 0xFAFF},  {0xFF01, 0xFF60}, {0x1F300, 0x1FAFF},
                                     {0x20000, 0x3FFFD}};
  for (size_t i = 0; i < sizeof WIDE / sizeof *WIDE; i++)
    if (code >= WIDE[i][0] && code <= WIDE[i][1])
      return 2;
  return code >= 0x300 && code <= 0x36F ? 0 : 1;
}

size_t plain_width(const char *text) {
  size_t width = 0;
  while (*text != '\0')
    width += character_width(next_printable(&text).code);
  return width;
}

void write_padded(FILE *stream, const char *text, size_t width) {
  write_plain(stream, text);
  for (size_t filled = plain_width(text); filled < width; filled++)
    putc(' ', stream);
}

void write_json_string(FILE *stream, const char *text) {
  putc('"', stream);
  while (*text != '\0') {
    Character character = next_character(&text);
    if (character.code == '"' || character.code == '\\')
      fprintf(stream, "\\%c", (char)character.code);
    else if (is_control(character.code) || character.code == 0x2028 || character.code == 0x2029)
      fprintf(stream, "\\u%04x", character.code);
    else
      write_character(stream, character);
  }
  putc('"', stream);
}

static void write_markup_character(FILE *stream, Character character) {
  static const char *const ENTITIES[] = {
      ['"'] = "&quot;", ['&'] = "&amp;", ['\''] = "&#39;", ['<'] = "&lt;", ['>'] = "&gt;"};
  if (character.code < sizeof ENTITIES / sizeof *ENTITIES && ENTITIES[character.code] != NULL)
    fputs(ENTITIES[character.code], stream);
  else if (is_control(character.code) && !is_blank(character.code))
    write_character(stream, replacement());
  else
    write_character(stream, character);
}

void write_markup(FILE *stream, const char *text) {
  while (*text != '\0')
    write_markup_character(stream, next_character(&text));
}

void write_dot_label(FILE *stream, const char *text) {
  while (*text != '\0') {
    Character character = next_printable(&text);
    if (character.code == '\\')
      putc('\\', stream);
    write_markup_character(stream, character);
  }
}
