#include "grammar/diagnostics.h"
#include "grammar/spelling.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define BYTES(literal) literal, sizeof(literal) - 1

typedef struct {
  const char *bytes;
  size_t size;
  const char *expected; /* the text, or a part of the problem */
} Decoding;

static const Decoding READABLE[] = {
    {BYTES(""), ""},
    {BYTES("\xEF\xBB\xBFx;\r\ny;\rz;\n"), "x;\ny;\nz;\n"},
    {BYTES("x\xC2\xA0y\xE2\x80\xAFz\x1A"), "x y z"},
    {BYTES("\xFF\xFEx\0\xA6\x21\r\0\n\0"), "x↦\n"},
    {BYTES("\xFE\xFF\0x\x21\xA6"), "x↦"},
    {BYTES("x\0 \0\xA6\x21y\0 \0z\0;\0"), "x ↦y z;"},
    {BYTES("\0x\0 \x22\0\0y\0 \0z\0;"), "x ∀y z;"},
    {BYTES("\xFF\xFE\x35\xD8\x65\xDC"), "𝑥"},
    {BYTES("\xFF\xFE\0\0x\0\0\0y\0\0\0"), "xy"},
    {BYTES("\0\0\0x\0\0\0y"), "xy"},
    {BYTES("caf\xE9 \xACp\xA0↦"), "café ¬p ↦"},
    {BYTES("\xC0\xAF"), "À¯"}, /* an overlong '/' */
};

static const Decoding UNREADABLE[] = {
    {BYTES("\177ELF\2\1\1\0\0\0\0\0\0\0\0\0\3\0>\0"), "binary"},
    {BYTES("lemma a: emp |= emp;\0"), "binary"},
    {BYTES("\1\2\3\4\5\6"), "binary"},
    {BYTES("\xFF\xFEx\0y"), "broken UTF-16"},
    {BYTES("\xFF\xFE\x35\xD8x\0"), "broken UTF-16"},
};

START_TEST(decodes_to_clean_utf8) {
  Arena arena = arena_make(NULL);
  for (size_t i = 0; i < COUNT(READABLE); i++) {
    const char *problem = NULL;
    const Source *source =
        source_decode(&arena, "f", READABLE[i].bytes, READABLE[i].size, &problem);
    ck_assert_msg(source != NULL, "case %zu: %s", i, problem);
    ck_assert_str_eq(source->text, READABLE[i].expected);
    ck_assert_uint_eq(source->size, strlen(READABLE[i].expected));
  }
  arena_free(&arena);
}
END_TEST

START_TEST(one_odd_byte_is_seen_wherever_it_stands) {
  Arena arena = arena_make(NULL);
  char bytes[150];
  for (size_t i = 0; i < sizeof bytes; i++) {
    const char *problem = NULL;
    memset(bytes, 'x', sizeof bytes);
    bytes[i] = '\r';
    ck_assert_int_eq(source_decode(&arena, "f", bytes, sizeof bytes, &problem)->text[i], '\n');
  }
  arena_free(&arena);
}
END_TEST

START_TEST(refuses_what_is_not_text) {
  Arena arena = arena_make(NULL);
  const char *problem = NULL;
  for (size_t i = 0; i < COUNT(UNREADABLE); i++) {
    ck_assert_ptr_null(
        source_decode(&arena, "f", UNREADABLE[i].bytes, UNREADABLE[i].size, &problem));
    ck_assert_msg(strstr(problem, UNREADABLE[i].expected), "case %zu: %s", i, problem);
  }
  ck_assert_ptr_null(source_read(&arena, ".", &problem));
  ck_assert_ptr_nonnull(strstr(problem, "folder"));
  arena_free(&arena);
}
END_TEST

/* What is printed for an error at each of the byte offsets of a one-line text. */
static const char *printed(Arena *arena, const char *text, const uint32_t *starts, size_t count) {
  const Source source = {.path = "f.sl", .text = text, .size = strlen(text)};
  char *output = NULL;
  size_t size = 0;
  Diagnostics diagnostics = {.stream = open_memstream(&output, &size)};
  for (size_t i = 0; i < count; i++)
    diagnose(&diagnostics, SEVERITY_ERROR, (Span){&source, starts[i], starts[i] + 2, 1}, "bad");
  ck_assert_int_eq(fclose(diagnostics.stream), 0);
  ck_assert_uint_eq(diagnostics.errors, count);
  const char *kept = arena_string(arena, output);
  free(output);
  return kept;
}

START_TEST(caret_counts_characters_and_follows_tabs) {
  Arena arena = arena_make(NULL);
  ck_assert_str_eq(printed(&arena, "\tx ↦ yy \033", (const uint32_t[]){7}, 1),
                   "f.sl:1:6: error: bad\n\tx ↦ yy ?\n\t    ^~\n");
  arena_free(&arena);
}
END_TEST

START_TEST(long_line_is_cut_but_its_columns_are_exact) {
  enum { CHARACTERS = 5000 };
  Arena arena = arena_make(NULL);
  char *text = ARENA_NEW(&arena, char, 2 * CHARACTERS + 1);
  for (size_t i = 0; i < CHARACTERS; i++)
    strcpy(text + 2 * i, "é");
  const char *output = printed(&arena, text, (const uint32_t[]){4000, 8000, 6000}, 3);
  ck_assert_ptr_nonnull(strstr(output, "f.sl:1:2001: error: bad\n...é"));
  ck_assert_ptr_nonnull(strstr(output, "f.sl:1:4001:"));
  ck_assert_ptr_nonnull(strstr(output, "f.sl:1:3001:"));
  ck_assert_uint_lt(strlen(output), 1500);
  arena_free(&arena);
}
END_TEST

static const char *suggestion(const char *written) {
  static const char *const NAMES[] = {"x", "ls", "tree", "sorted", "sorted_list"};
  Spelling spelling = {.written = written};
  for (size_t i = 0; i < COUNT(NAMES); i++)
    spelling_consider(&spelling, NAMES[i]);
  return spelling.best == NULL ? "" : spelling.best;
}

START_TEST(suggests_only_close_names) {
  ck_assert_str_eq(suggestion("sl"), "ls");
  ck_assert_str_eq(suggestion("Tree"), "tree");
  ck_assert_str_eq(suggestion("sortedlist"), "sorted_list");
  ck_assert_str_eq(suggestion("y"), "");
  ck_assert_str_eq(suggestion("graph"), "");
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("source");
  TCase *cases = tcase_create("source");
  tcase_add_test(cases, decodes_to_clean_utf8);
  tcase_add_test(cases, one_odd_byte_is_seen_wherever_it_stands);
  tcase_add_test(cases, refuses_what_is_not_text);
  tcase_add_test(cases, caret_counts_characters_and_follows_tabs);
  tcase_add_test(cases, long_line_is_cut_but_its_columns_are_exact);
  tcase_add_test(cases, suggests_only_close_names);
  suite_add_tcase(suite, cases);
  return suite;
}
