/* Each kind of bad or doubtful input gets one message, with its place and its cause. */
#include "tests/support/loaded.h"
#include "tests/support/suite.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The inputs follow on line 2. */
static const char PRELUDE[] = "const c0; struct node { value: int, next } "
                              "pred list(x) := emp & x = nil \\/ exists y. x |-> y * list(y); "
                              "pred f[0](x) := emp; pred f[k+1](x) := f[k](x); "
                              "proc step on node { n := x.value; x := x.next; }\n";

typedef struct {
  const char *input;
  int column;
  const char *cause;
} Message;

static const Message ERRORS[] = {
    {"lemma a: emp |= ;", 17, "expected a formula or a term, but found ';'"},
    {"lemma a: x ↦ y ⊨ emp", 21, "expected an operator or ';', but the file ends"},
    {"lemma a: emp;", 13, "'|=' or '<=>'"},
    {"lema a: emp |= emp;", 6, "did you mean 'lemma'?"},
    {"sat a: $ $ / ? \"open;", 8, "unexpected character '$'"},
    {"x | y |= emp;", 3, "'or' is written"},
    {"emp |= emp; /* open", 13, "never closed"},
    {"include \"a.sl;", 9, "never closed"},
    {"n = 0x10 |= emp;", 5, "decimal digits"},
    {"include \"absent.sl\";", 9, "cannot include \"absent.sl\": no such file"},
    {"lsit(x) |= emp;", 1, "unknown predicate 'lsit'; did you mean 'list'?"},
    {"x |-> nod(1, y) |= emp;", 7, "did you mean 'node'?"},
    {"x |-> node{nxt: y} |= emp;", 12, "has no field 'nxt'; did you mean 'next'?"},
    {"emp |= wp(stpe, emp);", 11, "did you mean 'step'?"},
    {"emq |= emp;", 1, "did you mean 'emp'?"},
    {"node(1, y) |= emp;", 1, "'node' is a struct, but a predicate is expected"},
    {"list(x, y) |= emp;", 1, "takes 1 argument, but is given 2"},
    {"x |-> node(1) |= emp;", 7, "has 2 fields, but is given 1"},
    {"pred p(x) := x |-> y;", 20, "unbound variable 'y'"},
    {"pred p(x) := (exists y. x |-> y) * y |-> x;", 36, "unbound variable 'y'"},
    {"pred p(head) := haed |-> nil;", 17, "did you mean 'head'?"},
    {"pred p(x) := !p(x);", 15, "negative recursion"},
    {"pred p(x) := !!p(x);", 16, "negative recursion"},
    {"pred p(x) := p(x) -* emp;", 14, "negative recursion"},
    {"pred p(x) := q(x) => emp; pred q(x) := false * p(x);", 14, "'p' calls 'q'"},
    {"pred g[k](x) := !g[k](x); g[1](x) |= g[2](x);", 18, "negative recursion: 'g[1]'"},
    {"pred list(x) := emp;", 6, "duplicate predicate 'list'"},
    {"pred f(x) := emp;", 6, "duplicate predicate 'f'"},
    {"pred f[j+1](x) := emp;", 6, "duplicate case"},
    {"sat a: emp; unsat a: false;", 19, "duplicate claim 'a'"},
    {"const c0;", 7, "duplicate constant"},
    {"struct node { a }", 8, "duplicate struct"},
    {"struct s { a, a }", 15, "duplicate field"},
    {"proc step on node { }", 6, "duplicate proc"},
    {"pred p(x, x) := emp;", 11, "duplicate variable"},
    {"x |-> node{next: y, next: z} |= emp;", 21, "duplicate field"},
    {"const m: nat;", 10, "unknown sort 'nat'"},
    {"x |-> y & y < 3 |= emp;", 11, "'y' is a location, but an integer is expected"},
    {"a = b & a > 0 |= list(b);", 23, "'b' is an integer, but a location is expected"},
    {"sat a: exists n. n = 1;", 18, "declare it as 'n: int'"},
    {"sat a: x |-> 3;", 14, "declare a struct with an int field"},
    {"sat a: n * m = k;", 8, "no product of two variables"},
    {"sat a: k = 2 * n;", 16, "'*' never multiplies"},
    {"sat a: x |-> node(n * m, y);", 19, "no product of two variables"},
    {"sat a: 0 < n < 3;", 8, "comparisons do not chain"},
    {"sat a: x = _;", 12, "'_' may stand only"},
    {"sat a: f(x);", 8, "needs an index"},
    {"sat a: list[1](x);", 13, "takes no index"},
    {"sat a: f[n](x);", 10, "'n' cannot be used in an index"},
    {"sat a[n]: f[n-2](x);", 11, "no case for the index -1"},
    {"pred g[k+1](x) := g[k](x); sat a: g[2](x);", 19, "no case for the index 0"},
    {"pred g[k](x) := g[2k](x); sat a: g[1](x);", 17, "must come down to a base case"},
    {"sat a: f[18446744073709551617](x);", 8, "out of range"},
    {"pred g[2k](x) := emp;", 8, "[0], [k] or [k+1]"},
    {"pred f[7](x: int) := emp;", 6, "differ in number or sort"},
    {"sat a[1]: emp;", 7, "the index of a claim is a name"},
    {"proc p on node { x := y.prev; }", 25, "has no field 'prev'"},
    {"proc p on node { c0 := x; } sat a: wp(p, emp);", 18, "is a constant, and cannot be assigned"},
    {"proc p on cell { }", 11, "unknown struct 'cell'"},
    {"sat a: wp(step);", 8, "takes 2 arguments"},
    {"sat a: wp[-1](step, emp);", 8, "negative"},
    {"sat a: wp[99999](step, emp);", 8, "too many commands"},
};

static const Message WARNINGS[] = {
    {"sat a: x = y * x |-> z;", 8, "write (emp & x = y)"},
    {"sat a: emp * exists y. x != y;", 14, "write (emp & (exists y. x != y))"},
    {"pred p(x) := x = nil \\/ x |-> x;", 14, "pure case of a predicate"},
    {"pred p(x) := exists y. x |-> y \\/ x = y;", 35, "pure case of a predicate"},
    {"list(x) |= x |-> y;", 18, "'y' occurs only on the right of '|='"},
    {"x |-> y <=> list(x);", 7, "'y' occurs only on the left of '<=>'"},
};

static const char *const CLEAN[] = {
    "",
    "sat a: x |-> y * true; pred any(x) := true;",
    "list(x) |= exists y. x |-> y & y != c0;",
    "x |-> node(1, y) |= wp(step, n = 1);",
    "pred p(x) := !list(x) * (list(x) -* p(x)) * forall y. p(y);",
    "pred g[0](x) := emp; pred g[k+1](x) := !g[k](x); sat a: g[5](x);",
    "pred p(x) := wp(step, list(x));",
    "pred wp(a, b) := a |-> b; wp(x, y) |= wp(step, emp);",
    "struct sat { on, int: int, assert } proc on on sat { assert := dispose.on; }",
    "lemma |-> on |= emp;",
};

static size_t occurrences(const char *text, const char *part) {
  size_t count = 0;
  for (; (text = strstr(text, part)) != NULL; text++)
    count++;
  return count;
}

static Loaded load_after_prelude(Arena *arena, const char *input) {
  return load_text(arena, arena_format(arena, "%s%s", PRELUDE, input), (LoadSettings){.depth = 3});
}

static void check_messages(const Message *messages, size_t count, const char *severity) {
  Arena arena = arena_make(NULL);
  for (const Message *message = messages; message < messages + count; message++) {
    Loaded loaded = load_after_prelude(&arena, message->input);
    const char *place = arena_format(&arena, "t.sl:2:%d: %s: ", message->column, severity);
    ck_assert_msg(strstr(loaded.messages, place) == loaded.messages &&
                      strstr(loaded.messages, message->cause) != NULL &&
                      occurrences(loaded.messages, arena_format(&arena, ": %s: ", severity)) == 1,
                  "%s\ngave\n%s", message->input, loaded.messages);
    ck_assert(loaded.ok == (strcmp(severity, "warning") == 0));
  }
  arena_free(&arena);
}

START_TEST(errors_name_their_place_and_cause) {
  check_messages(ERRORS, COUNT(ERRORS), "error");
}
END_TEST

START_TEST(warnings_name_their_place_and_cause) {
  check_messages(WARNINGS, COUNT(WARNINGS), "warning");
}
END_TEST

START_TEST(clean_input_gets_no_message) {
  Arena arena = arena_make(NULL);
  for (size_t i = 0; i < COUNT(CLEAN); i++)
    ck_assert_str_eq(load_after_prelude(&arena, CLEAN[i]).messages, "");
  arena_free(&arena);
}
END_TEST

START_TEST(error_in_a_proc_points_at_its_use_too) {
  Arena arena = arena_make(NULL);
  const char *messages = load_after_prelude(&arena, "list(x) * list(n) |= wp(step, emp);").messages;
  ck_assert_ptr_nonnull(strstr(messages, "error: 'n' is a location, but an integer is expected"));
  ck_assert_ptr_nonnull(strstr(messages, "t.sl:2:25: note: 'step' is used here"));
  messages = load_after_prelude(&arena, "pred p(y) := wp(step, emp);").messages;
  ck_assert_ptr_nonnull(strstr(messages, "unbound variable 'x' in the definition of 'p'"));
  arena_free(&arena);
}
END_TEST

Suite *test_suite(void) {
  Suite *suite = suite_create("sl messages");
  TCase *cases = tcase_create("sl messages");
  tcase_add_test(cases, errors_name_their_place_and_cause);
  tcase_add_test(cases, warnings_name_their_place_and_cause);
  tcase_add_test(cases, clean_input_gets_no_message);
  tcase_add_test(cases, error_in_a_proc_points_at_its_use_too);
  suite_add_tcase(suite, cases);
  return suite;
}
