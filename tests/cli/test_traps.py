"""False claims that a slip in a prover for every depth would call valid.

The search and its checker share their reading of formulas, so most traps are aimed at that. Each is
run twice: unfolded too little for a countermodel, so that the provers have their say, and then
without the provers and deep enough to show that it is false.
"""

import unittest

from tests.cli.harness import SlentCase

SHALLOW = ("--depth", 0, "--timeout", 0.1)
DEEP = ("--depth", 18, "--engine", "bsr")

LISTS = r"""
pred ls(x, y)  := emp & x = y \/ exists z. x |-> z * ls(z, y);
pred als(x, y) := emp & x = y \/ exists z. x != y & x |-> z * als(z, y);
pred len(x, y, n: int) := emp & x = y & n = 0 \/ exists z. n > 0 & x |-> z * len(z, y, n - 1);
pred count(n: int) := emp & n = 0 \/ count(n - 1);
pred narrow() := emp \/ exists a, b. a |-> b * narrow();
"""

INTEGER_ADDRESSES = """
(declare-heap (Int Int))
(declare-const x Int) (declare-const y Int) (declare-const n Int)
(define-fun-rec block ((x Int) (n Int)) Bool
  (or (and (= n 0) (_ emp Int Int))
      (and (> n 0) (sep (pto x 0) (block (+ x 1) (- n 1))))))
"""

TWO_SORTS = """
(declare-sort A 0) (declare-sort B 0) (declare-heap (A A) (B B))
(declare-const x A) (declare-const y A) (declare-const u B)
(define-fun-rec la ((x A)) Bool
  (or (and (= x (as nil A)) (_ emp A A)) (exists ((z A)) (sep (pto x z) (la z)))))
(define-fun-rec lb ((u B)) Bool
  (or (and (= u (as nil B)) (_ emp B B)) (exists ((z B)) (sep (pto u z) (lb z)))))
"""


class TrapTest(SlentCase):
    def assert_never_valid(self, text, *options):
        """Every claim of the text is false, but for those named `true_...`."""
        shallow = self.verdicts(LISTS + text, *SHALLOW, *options)
        traps = [name for name in shallow if not name.startswith("true_")]
        self.assertEqual([name for name in traps if shallow[name] == "valid"], [])
        chosen = [word for name in traps for word in ("--only", name)]
        self.assertEqual(self.verdicts(LISTS + text, *DEEP, *options, *chosen),
                         dict.fromkeys(traps, "invalid"))

    def assert_never_unsat(self, preamble, assertions):
        script = preamble + "".join(f"(push 1) (assert {assertion}) (check-sat) (pop 1)\n"
                                    for assertion in assertions)
        self.assertNotIn("unsat", self.answers(script, *SHALLOW))
        self.assertEqual(self.answers(script, *DEEP), ["sat"] * len(assertions))

    def test_a_cycle_needs_progress(self):
        self.assert_never_valid(r"""
            pred idle(x, y) := idle(x, y) \/ idle(y, x) \/ len(x, y, 16);
            pred never(x, y) := never(x, y) \/ exists z. x |-> z * never(z, y);
            pred swap(x, y, n: int) := n = 0 & x |-> y \/ n > 0 & swap(y, x, n - 1);
            pred late(x, n: int) := emp & n = 16 \/ n < 16 & late(x, n + 1) \/ x |-> nil;
            refute symmetric:  idle(x, y) |= ls(x, y);
            refute inhabited:  idle(x, y) |= false;
            refute greatest:   len(x, y, 16) |= never(x, y);
            refute swapped:    swap(x, y, n) & n > 14 |= x |-> y;
            refute owned:      late(x, 0) |= x != nil;
            refute twice:      late(x, 0) * late(x, 0) |= false;""")

    def test_a_fault_may_lie_deep(self):
        self.assert_never_valid(r"""
            pred leaky(x, y, n: int) := emp & x = y & n = 0
              \/ (exists z. n > 0 & x |-> z * leaky(z, y, n - 1))
              \/ (exists z, w. n = 16 & x |-> z * w |-> nil * leaky(z, y, n - 1));
            refute leak:       leaky(x, y, n) |= ls(x, y);
            refute lasso:      len(x, y, n) & n > 15 |= als(x, y);
            refute shorter:    len(x, y, 16) |= exists y. len(x, y, 15);
            refute small:      count(n) |= n < 16;
            refute scaled:     count(n) & 16777216n = m |= m != 268435456;
            refute wrapped:    count(n) & n > 15 |= n + 18446744073709551616 < 100;
            refute huge:       count(n) & m = n + 79228162514264337593543950336 & n > 15
                               |= m = n;""")

    def test_an_integer_witness_must_exist(self):
        self.assert_never_valid(r"""
            refute halved:     len(x, y, n) & n > 14 |= exists k: int. len(x, y, 2k);
            refute defined:    count(n) & n > 14 |= exists k: int. n = 2k & count(n);
            refute two_values: count(n) & n > 14 |= exists k: int. k = n & k = m & count(k);
            refute one_case:   count(n) & n > 14
                               |= (exists k: int. k = n + 1 & k = m & emp) \/ n = 16;
            refute odd:        count(n) & (forall k: int. n != 2k) & n > 14 |= false;""")

    def test_a_pure_formula_takes_any_heap(self):
        self.assert_never_valid(r"""
            pred loose(n: int) := n = 0 \/ n > 0 & loose(n - 1);
            refute starred:    count(n) * n > 15 |= count(n);
            refute as_a_case:  loose(n) & n > 15 |= emp;
            refute shared:     loose(n) & n > 15 & x |-> y |= false;
            refute overlaid:   len(x, y, n) & ls(x, y) & n > 15 |= false;""")

    def test_a_negation_admits_every_other_heap(self):
        self.assert_never_valid(r"""
            refute no_cell:    count(16) * !x |-> y |= !emp;
            refute two_cells:  count(16) * !x |-> y |= !(x |-> y * true);
            refute repeated:   count(16) * !(exists a. a |-> a) |= !(exists a, b. a |-> b);
            refute other_kind: count(16) * !emp |= (exists a, b. a |-> b * true) \/ x |-> (x, x);
            refute same_place: count(16) * !(x |-> _ * true) * x |-> (y, y)
                               |= !(x |-> (y, y) * true);
            refute wide:       count(16) * !(x |-> _ * true) |= narrow() \/ x |-> (x, x);
            refute end_free:   len(x, y, 16) |= !(y |-> _ * true);""")

    def test_a_conjunction_of_heaps_is_not_a_case_of_itself(self):
        self.assert_never_valid(r"""
            pred idle(x, y) := idle(x, y) \/ ls(x, y);
            pred again(x, y) := (again(x, y) & ls(x, y)) \/ x |-> y;
            refute stuck:      count(16) * (!ls(x, y) & !als(y, x)) |= false;
            refute idling:     count(16) * (idle(x, y) & als(x, y)) |= x = y;
            refute nested:     count(16) * (again(x, y) & als(x, y)) |= false;
            refute lasso:      count(16) * (ls(x, y) & ls(x, z)) |= x = y \/ y != z;
            refute apart:      count(16) * (x |-> y * true & z |-> (y, y) * true) |= x = z;
            refute denied:     len(x, y, 16) |= !als(x, y);""")

    def test_a_wand_enlarges_the_heap(self):
        self.assert_never_valid(r"""
            refute unchanged:  count(16) |= x |-> y -* count(16);
            refute vacuous:    count(16) * (x |-> y -* false) |= false;
            refute any_value:  count(16) * (x |-> y -* ls(x, y)) * x |-> z |= ls(x, y);
            refute one_for_all: count(16) |= exists z. forall w. x |-> w -* x |-> z;""")

    def test_a_lemma_holds_only_over_its_own_kinds_of_cell(self):
        lemmas = r"""
            lemma true_filled: count(n) * !emp |= exists a, b. a |-> b * true;
            lemma true_narrow: count(n) |= !(x |-> _ * true) -* narrow();"""
        self.assertEqual(set(self.verdicts(LISTS + lemmas, "--depth", 0).values()), {"valid"})
        self.assert_never_valid(lemmas + r"""
            refute filled:     count(16) * !emp |= (exists a, b. a |-> b * true) \/ x |-> (x, x);
            refute extended:   count(16) * (emp \/ nil |-> (x, x))
                               |= !(x |-> _ * true) -* narrow();""")

    def test_a_bounded_lemma_is_not_lent(self):
        self.assert_never_valid(r"""
            lemma first:       count(n) |= n < 16;
            refute second:     count(n) * count(m) |= n + m < 31;""")

    def test_a_finite_universe_has_no_fresh_location(self):
        self.assert_never_valid(r"""
            pred roomy(x, n: int) := emp & n = 0 \/ exists z. z != x & z != nil & roomy(x, n - 1);
            refute fresh:      count(n) |= roomy(x, n);
            refute extensible: count(16) |= exists z. !(z |-> z -* false);""", "--locations", "any")

    def test_these_are_not_list_segments(self):
        self.assert_never_valid(r"""
            pred open(x, y)  := x = y \/ exists z. x != y & x |-> z * open(z, y);
            pred moved(x, y) := emp & x = y \/ exists z. x != y & x |-> z * moved(y, z);
            pred picky(x, y) := emp & x = y \/ exists z. x != y & z != y & x |-> z * picky(z, y);
            pred fwd(x, y)   := emp & x = y \/ exists z, w. x != y & x |-> (z, w) * fwd(z, y);
            pred bwd(x, y)   := emp & x = y \/ exists z, w. x != y & x |-> (w, z) * bwd(z, y);
            pred twin(x, y)  := emp & x = y \/ exists z. x != y & x |-> (z, z) * twin(z, y);
            pred tied(x, y)  := emp & x = y \/ exists z. x != y & x |-> (z, y) * tied(z, y);
            refute unguarded:  ls(x, y) |= als(x, y);
            refute any_heap:   open(x, y) & x != y |= als(x, y);
            refute crossed:    moved(x, y) |= als(x, y);
            refute guarded:    als(x, y) |= picky(x, y);
            refute link:       fwd(x, y) |= bwd(x, y);
            refute repeated:   fwd(x, y) |= twin(x, y);
            refute parameter:  fwd(x, y) |= tied(x, y);
            refute wildcard:   als(x, nil) * y |-> (z, w) & x != nil
                               |= exists v. als(x, nil) * y |-> (v, v);
            refute detour:     als(x, y) * als(y, z) |= als(x, z);""")

    def test_the_nil_of_the_integers_is_unknown(self):
        self.assert_never_unsat(INTEGER_ADDRESSES, [
            "(and (block 0 n) (> n 15))",
            "(and (block x n) (> n 15) (= (as nil Int) (+ x n)))",
            "(and (sep (block x 16) (pto y y)) (= y (+ x 16)))",
            "(and (block x 16) (not (distinct (+ x 16) (as nil Int))))"])

    def test_sorts_do_not_share_addresses_or_cells(self):
        self.assert_never_unsat(TWO_SORTS, [
            "(and (sep (la x) (lb u)) (distinct x (as nil A)) (distinct u (as nil B)))",
            "(and (sep (la x) (lb u)) (= x (as nil A)) (distinct u (as nil B)))",
            """(and (sep (la x) (not (_ emp A A))) (distinct x (as nil A))
                    (not (sep (la x) (exists ((a A) (b A)) (pto a b)) true)))"""])


if __name__ == "__main__":
    unittest.main()
