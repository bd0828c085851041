#include "grammar/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_BYTES ((size_t)SOURCE_MAX_MEGABYTES << 20U)

enum { SAMPLE_BYTES = 4096, BYTE_ORDER_MARK = 0xFEFF, DOS_END_OF_FILE = 0x1A };

/* Not a character: what a broken UTF-16 or UTF-32 sequence decodes to. */
enum { BROKEN = 0x110000 };

typedef struct {
  const unsigned char *bytes;
  size_t size;
  size_t position;
  size_t unit; /* 1, 2 or 4 bytes */
  bool big_endian;
  bool not_utf8;
} Decoder;

static bool starts_with(const Decoder *decoder, const char *mark, size_t size) {
  return decoder->size >= size && memcmp(decoder->bytes, mark, size) == 0;
}

/* Both languages are mostly ASCII, so the zero bytes of wide text show its width and byte order. */
static void detect_encoding(Decoder *decoder) {
  size_t sample = decoder->size < SAMPLE_BYTES ? decoder->size : SAMPLE_BYTES;
  size_t zeros[4] = {0};
  for (size_t i = 0; i < sample; i++)
    zeros[i % 4] += decoder->bytes[i] == 0;
  size_t even = zeros[0] + zeros[2];
  size_t odd = zeros[1] + zeros[3];
  size_t words = sample / 4;
  bool marked_big = starts_with(decoder, "\xFE\xFF", 2);
  bool marked_little = starts_with(decoder, "\xFF\xFE", 2);
  if (words > 0 && decoder->size % 4 == 0 && (zeros[0] == words || zeros[3] == words) &&
      even + odd > 2 * words + words / 2) {
    decoder->unit = 4;
    decoder->big_endian = zeros[0] > zeros[3];
  } else if (marked_big || marked_little) {
    decoder->unit = 2;
    decoder->big_endian = marked_big;
  } else if (8 * (even + odd) > sample && (even > 4 * odd || odd > 4 * even)) {
    decoder->unit = 2;
    decoder->big_endian = even > odd;
  }
}

static uint32_t next_unit(Decoder *decoder) {
  if (decoder->size - decoder->position < decoder->unit) {
    decoder->position = decoder->size;
    return BROKEN;
  }
  const unsigned char *bytes = decoder->bytes + decoder->position;
  uint32_t value = 0;
  for (size_t i = 0; i < decoder->unit; i++)
    value = value << 8U | bytes[decoder->big_endian ? i : decoder->unit - 1 - i];
  decoder->position += decoder->unit;
  return value;
}

static bool is_surrogate(uint32_t code) {
  return code >= 0xD800 && code < 0xE000;
}

static uint32_t next_wide(Decoder *decoder) {
  uint32_t high = next_unit(decoder);
  if (!is_surrogate(high))
    return high < BROKEN ? high : BROKEN;
  uint32_t low = next_unit(decoder);
  if (decoder->unit != 2 || high >= 0xDC00 || low < 0xDC00 || low >= 0xE000)
    return BROKEN;
  return 0x10000 + ((high - 0xD800) << 10U) + (low - 0xDC00);
}

/* The length of the well-formed UTF-8 sequence at `bytes`, or 0. */
static size_t read_utf8(const unsigned char *bytes, size_t available, uint32_t *code) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  *code = bytes[0];
  if (*code < 0x80)
    return 1;
  size_t length = 2 + (size_t)(*code >= 0xE0) + (size_t)(*code >= 0xF0);
  if (*code < 0xC0 || *code >= 0xF8 || length > available)
    return 0;
  uint32_t value = *code & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if (source_starts_character((char)bytes[i]))
      return 0;
    value = value << 6U | (bytes[i] & 0x3FU);
  }
  if (value < least[length] || value >= BROKEN || is_surrogate(value))
    return 0;
  *code = value;
  return length;
}

uint32_t source_character(const char *text, size_t *length) {
  uint32_t code = 0;
  size_t read = read_utf8((const unsigned char *)text, 4, &code);
  *length = read == 0 ? 1 : read;
  return code;
}

static uint32_t next_character(Decoder *decoder) {
  if (decoder->unit > 1)
    return next_wide(decoder);
  uint32_t code = 0;
  size_t length =
      read_utf8(decoder->bytes + decoder->position, decoder->size - decoder->position, &code);
  decoder->not_utf8 |= length == 0;
  decoder->position += length == 0 ? 1 : length;
  return code;
}

static size_t write_utf8(char *out, uint32_t code) {
  if (code < 0x80) {
    *out = (char)code;
    return 1;
  }
  size_t length = 2 + (size_t)(code >= 0x800) + (size_t)(code >= 0x10000);
  for (size_t i = length - 1; i > 0; i--, code >>= 6U)
    out[i] = (char)(0x80U | (code & 0x3FU));
  out[0] = (char)((0xF00U >> length) | code);
  return length;
}

static bool is_wide_space(uint32_t code) {
  return code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x205F ||
         code == 0x3000;
}

static bool is_odd_control(uint32_t code) {
  return code < ' ' && (code < '\t' || code > '\r');
}

/* Returns the problem, or NULL. */
static const char *transcode(Decoder *decoder, char *out, size_t *size) {
  size_t controls = 0;
  uint32_t previous = 0;
  while (decoder->position < decoder->size) {
    uint32_t code = next_character(decoder);
    bool dropped = code == BYTE_ORDER_MARK || (code == '\n' && previous == '\r') ||
                   (code == DOS_END_OF_FILE && decoder->position == decoder->size);
    previous = code;
    if (code == 0)
      return "this is a binary file, not text: it holds a NUL byte";
    if (code == BROKEN)
      return "this is a binary file, or broken UTF-16 or UTF-32; save it as UTF-8";
    if (dropped)
      continue;
    controls += is_odd_control(code);
    if (code == '\r')
      code = '\n';
    *size += write_utf8(out + *size, is_wide_space(code) ? ' ' : code);
  }
  return controls > 2 && controls > *size / 32
             ? "this is a binary file, or text in an unknown encoding; save it as UTF-8"
             : NULL;
}

static bool is_plain_byte(unsigned char byte) {
  return ((unsigned char)(byte - ' ') < 0x60) | ((unsigned char)(byte - '\t') < 2);
}

/* Most files are ASCII with tabs and LF, and need no decoding. Blocks let the compiler vectorise.
 */
static bool is_plain(const unsigned char *bytes, size_t size) {
  enum { BLOCK = 64 };
  unsigned char plain = 1;
  for (; size >= BLOCK && plain; bytes += BLOCK, size -= BLOCK)
    for (size_t i = 0; i < BLOCK; i++)
      plain &= (unsigned char)is_plain_byte(bytes[i]);
  for (size_t i = 0; i < size && plain; i++)
    plain = is_plain_byte(bytes[i]);
  return plain;
}

/* Fills in the text, or returns the problem. */
static const char *decode(Arena *arena, Source *source, const unsigned char *bytes, size_t size) {
  if (size > MAX_BYTES)
    return arena_format(arena, "the file is too large: the limit is %d MB", SOURCE_MAX_MEGABYTES);
  if (is_plain(bytes, size)) {
    char *copy = ARENA_NEW(arena, char, size + 1);
    source->text = size == 0 ? copy : memcpy(copy, bytes, size);
    source->size = size;
    return NULL;
  }
  Decoder decoder = {.bytes = bytes, .size = size, .unit = 1};
  detect_encoding(&decoder);
  size_t room = size + 1;
  for (size_t i = 0; i < size; i++)
    room += decoder.unit > 1 || bytes[i] >= 0x80;
  char *text = ARENA_NEW(arena, char, room);
  const char *problem = transcode(&decoder, text, &source->size);
  source->text = text;
  source->not_utf8 = decoder.not_utf8;
  return problem;
}

const Source *source_decode(Arena *arena, const char *path, const char *bytes, size_t size,
                            const char **problem) {
  Source *source = ARENA_NEW(arena, Source, 1);
  source->path = arena_string(arena, path);
  const char *fault = decode(arena, source, (const unsigned char *)bytes, size);
  if (fault == NULL)
    return source;
  *problem = fault;
  return NULL;
}

/* Reads to the end, or just past the limit, into memory from malloc. Returns errno, or 0. */
static int read_all(int descriptor, char **bytes, size_t *size) {
  size_t capacity = 0;
  while (*size <= MAX_BYTES) {
    if (*size == capacity) {
      capacity = 2 * capacity + SAMPLE_BYTES;
      char *grown = realloc(*bytes, capacity);
      if (grown == NULL)
        return ENOMEM;
      *bytes = grown;
    }
    ssize_t count = read(descriptor, *bytes + *size, capacity - *size);
    if (count <= 0)
      return count == 0 ? 0 : errno;
    *size += (size_t)count;
  }
  return 0;
}

const Source *source_read(Arena *arena, const char *path, const char **problem) {
  bool standard = strcmp(path, "-") == 0;
  int descriptor = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
  char *bytes = NULL;
  size_t size = 0;
  int error = descriptor < 0 ? errno : read_all(descriptor, &bytes, &size);
  if (descriptor >= 0 && !standard)
    close(descriptor);
  const Source *source = NULL;
  if (error == 0)
    source = source_decode(arena, path, bytes, size, problem);
  else
    *problem = error == EISDIR ? "this is a folder (a directory), not a file" : strerror(error);
  free(bytes);
  return source;
}
