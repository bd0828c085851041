"""Lemmas that need induction come out valid, and their false neighbours do not."""

from tests.cli.harness import ROOT, SlentCase

LISTS = r"""
pred ls(x, y)  := emp & x = y \/ exists z. x |-> z * ls(z, y);
pred als(x, y) := emp & x = y \/ exists z. x != y & x |-> z * als(z, y);
pred rls(x, y) := emp & x = y \/ exists z. rls(x, z) * z |-> y;
pred list(x)   := emp & x = nil \/ exists z. x |-> z * list(z);
pred even(x, y) := emp & x = y \/ exists z. x |-> z * odd(z, y);
pred odd(x, y)  := exists z. x |-> z * even(z, y);
pred len(x, y, n: int) := emp & x = y & n = 0 \/ exists z. x |-> z * len(z, y, n - 1);
"""


def chain(predicate, count):
    return " * ".join(f"{predicate}(x{i}, x{i + 1})" for i in range(count))


class Induction(SlentCase):
    def expect(self, text, *options):
        """Every lemma is valid, and every refute invalid."""
        for name, result in self.results(text, *options).items():
            wanted = "valid" if result["kind"] == "lemma" else "invalid"
            self.assertEqual(result["verdict"], wanted, name)

    def test_the_example_libraries_are_proved(self):
        for name in ("lists", "trees", "numbers", "search_trees"):
            with self.subTest(name):
                self.expect((ROOT / "examples" / f"{name}.sl").read_text())

    def test_rules_that_allocate_nothing(self):
        self.expect(LISTS + r"""
            pred halves(x, y) := emp & x = y \/ x |-> y \/ exists z. halves(x, z) * halves(z, y);
            pred idle(x, y) := idle(x, y) \/ ls(x, y);
            lemma halves: halves(x, y) <=> ls(x, y);
            lemma idle: idle(x, y) <=> rls(x, y);
            refute not_empty: idle(x, y) |= emp;
        """)

    def test_disjunctions_and_existentials(self):
        self.expect(LISTS + r"""
            lemma either: ls(x, y) * rls(y, z) |= even(x, z) \/ odd(x, z);
            lemma ends: odd(x, y) * odd(y, z) * odd(z, w) |= exists a, b. x |-> a * odd(a, b) * b |-> w;
            lemma lasso: ls(x, y) |= als(x, y) * ls(y, y);
            lemma one_is_empty: ls(x, y) * rls(x, z) |= x = y \/ x = z;
            refute wrong_ends: odd(x, y) * odd(y, z) |= exists a. even(x, a) * a |-> z;
        """)

    def test_long_chains(self):
        self.expect(LISTS + rf"""
            pred either(x, y) := even(x, y) \/ odd(x, y);
            lemma reversed: {chain("rls", 40)} |= ls(x0, x40);
            lemma parity: {chain("odd", 25)} |= odd(x0, x25);
            lemma abbreviated: {chain("either", 20)} |= rls(x0, x20);
            lemma disjunctive: {chain("ls", 12)} |= even(x0, x12) \/ odd(x0, x12);
        """)

    def test_wands_and_conjunctions(self):
        self.expect(LISTS + r"""
            pred hole(x, y) := list(y) -* list(x);
            lemma make: ls(x, y) |= hole(x, y);
            lemma fill: hole(x, y) * y |-> z * ls(z, nil) |= list(x);
            lemma compose: hole(x, y) * hole(y, z) |= hole(x, z);
            lemma two: ls(x, y) * rls(u, v) |= hole(x, y) * hole(u, v);
            lemma last: list(x) & x != nil
                |= exists y. y |-> nil * (forall z. y |-> z * list(z) -* list(x));
            lemma both: als(x, y) * y |-> nil |= (ls(x, y) & rls(x, y)) * list(y);
            lemma first: (even(x, y) & als(x, y)) * ls(y, z) |= ls(x, z);
            refute open_end: ls(x, y) |= ls(y, z) -* list(x) & z = z;
        """)

    def test_two_descriptions_of_one_heap(self):
        self.expect(LISTS + r"""
            lemma one_length: len(x, nil, n) & len(x, nil, m) |= n = m;
            lemma one_parity: even(x, y) |= !odd(x, y);
            lemma no_lasso: list(x) |= !(exists y. ls(x, y) * y |-> y);
            lemma one_end: ls(x, y) & als(x, z) |= y = z;
            refute one_start: ls(x, x) & ls(y, y) |= x = y;
        """)

    def test_absent_cells(self):
        self.expect(LISTS + r"""
            lemma acyclic: als(x, y) <=> ls(x, y) & !(y |-> _ * true);
            lemma no_loop: list(x) |= !(exists a. a |-> a * true);
            refute maybe_lasso: ls(x, y) |= !(y |-> _ * true);
        """)

    def test_large_numerals(self):
        self.expect(LISTS + rf"""
            lemma thirds: len(x, y, 3000) |= exists a, b. len(x, a, 10) * len(a, b, 990) * len(b, y, 2000);
            lemma last_two: len(x, y, n) & n > 1000 |= exists a, b. len(x, a, n - 2) * a |-> b * b |-> y;
            lemma huge: len(x, y, {2**70}) |= exists z. len(x, z, {2**70 - 1}) * z |-> y;
            lemma twice: len(x, y, 2n) |= even(x, y);
            lemma stride: len(x, y, 1001) |= odd(x, y);
        """)

    def test_lemmas_with_side_conditions(self):
        self.expect(r"""
            struct skip { low, high }
            pred low(x, y) := emp & x = y \/ exists z. x != y & x |-> skip(z, nil) * low(z, y);
            pred high(x, y) := emp & x = y
                \/ exists a, z. x != y & x |-> skip(a, z) * low(a, z) * high(z, y);
            lemma joined: high(a, b) * b |-> skip(c, e) * low(c, d) * low(d, e) * high(e, f) * high(f, nil)
                |= high(a, nil);
            refute open_ended: high(a, b) * high(b, c) |= high(a, c);

            struct item { value: int, next }
            pred sorted(x, y, lo: int, hi: int) := emp & x = y & lo <= hi
                \/ exists z, d: int. lo <= d & x |-> item(d, z) * sorted(z, y, d, hi);
            lemma four: sorted(a, b, 0, 10) * sorted(b, c, 10, k) * sorted(c, d, k + 5, 900)
                * sorted(d, e, 1000, m) |= sorted(a, e, -1, m + 1);

            pred range(x, y, a: int, b: int) := emp & x = y & a = b
                \/ exists z. x |-> item(a, z) * range(z, y, a + 1, b);
            lemma middle: range(x, y, 0, 1000)
                |= exists z, w. range(x, z, 0, 500) * z |-> item(500, w) * range(w, y, 501, 1000);
            lemma rejoin: range(x, z, 0, 500) * z |-> item(500, w) * range(w, y, 501, k) |= range(x, y, 0, k);

            pred exact(x, y, lo: int, hi: int) := lo = hi & x |-> item(lo, y)
                \/ exists z, d: int. lo <= d & x |-> item(lo, z) * exact(z, y, d, hi);
            lemma pivot: exact(x, y, lo, hi) & lo <= k & k < hi
                |= exists z, a: int, b: int. exact(x, z, lo, a) * exact(z, y, b, hi) & a <= k & k < b;
        """)

    def test_finite_universes(self):
        self.expect(LISTS + "lemma turn: rls(x, y) * ls(y, z) |= ls(x, z);", "--locations", "any")
        fresh = r"""
            pred ls(x, y) := emp & x = y \/ exists z. x |-> z * ls(z, y);
            lemma fresh: ls(x, y) |= exists z. z != x & z != nil & ls(x, y);
        """
        self.assertEqual(self.verdicts(fresh, "--locations", "any"), {"fresh": "invalid"})

    def test_integers_as_addresses(self):
        script = """
            (declare-heap (Int Int))
            (define-fun-rec ls ((x Int) (y Int)) Bool
              (or (and (= x y) sep.emp) (exists ((z Int)) (and (distinct x y) (sep (pto x z) (ls z y))))))
            (define-fun-rec block ((x Int) (y Int)) Bool
              (or (and (= x y) sep.emp) (exists ((v Int)) (sep (pto x v) (block (+ x 1) y)))))
            (declare-const a Int) (declare-const b Int) (declare-const c Int)
            (push 1)
            (assert (sep (ls a b) (ls b c) (pto c a)))
            (assert (not (sep (ls a c) (pto c a))))
            (check-sat)
            (pop 1)
            (assert (block a c))
            (assert (and (<= a b) (<= b c)))
            (assert (not (sep (block a b) (block b c))))
            (check-sat)
        """
        self.assertEqual(self.answers(script, "--timeout", "30"), ["unsat", "unsat"])
