#include "frontend/report/escape.h"
#include "tests/support/suite.h"

#include <stdlib.h>

#define BAD "\xEF\xBF\xBD"

static const struct {
  void (*write)(FILE *, const char *);
  const char *text;
  const char *written;
} CASES[] = {
    {write_plain, "a \r\n\t b", "a b"},
    {write_plain, "\033[2J\xC2\x9B", BAD "[2J" BAD},
    {write_json_string, "\"\\\n\x7F↦𝔸", "\"\\\"\\\\\\u000a\\u007f↦𝔸\""},
    {write_json_string, "\xE2\x80\xA8", "\"\\u2028\""},
    {write_markup, "<a b='\"'>&\n", "&lt;a b=&#39;&quot;&#39;&gt;&amp;\n"},
    {write_markup, "\x01\xEF\xBF\xBF", BAD BAD},
    {write_dot_label, "\\N<", "\\\\N&lt;"},
    /* Not UTF-8: a stray byte, a cut sequence, an overlong `<`, a surrogate, and past the end. */
    {write_markup, "\x80z", BAD "z"},
    {write_markup, "\xE2<", BAD "&lt;"},
    {write_markup, "\xF0\x9F", BAD BAD},
    {write_markup, "\xC0\xBC", BAD},
    {write_markup, "\xED\xA0\x80", BAD},
    {write_markup, "\xF4\x90\x80\x80", BAD},
};

START_TEST(any_bytes_come_out_as_text) {
  char *written = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&written, &size);
  CASES[_i].write(stream, CASES[_i].text);
  fclose(stream);
  ck_assert_str_eq(written, CASES[_i].written);
  free(written);
}
END_TEST

START_TEST(width_counts_columns) {
  ck_assert_uint_eq(plain_width("x′α"), 3);
  ck_assert_uint_eq(plain_width("e\xCC\x81"), 1);
  ck_assert_uint_eq(plain_width("補題"), 4);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("escape");
  TCase *cases = tcase_create("escape");
  tcase_add_loop_test(cases, any_bytes_come_out_as_text, 0, sizeof CASES / sizeof *CASES);
  tcase_add_test(cases, width_counts_columns);
  suite_add_tcase(suite, cases);
  return suite;
}
