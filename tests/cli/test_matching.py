"""Claims whose shape, not whose logic, is hard for unfolding and matching."""

import unittest

from tests.cli.harness import SlentCase

HEAP = "(declare-sort L 0) (declare-heap (L L)) (declare-const x L) (declare-const y L)\n"


def layers(atom: str, sort: str, connectives: list[str], width: int = 40) -> str:
    """Each formula of a layer joins all but one of the layer below: a small graph, a huge tree."""
    lines = [f"(declare-const n{i} {sort}) (define-fun f0_{i} () Bool {atom.format(f'n{i}')})"
             for i in range(width)]
    for layer, connective in enumerate(connectives, 1):
        for i in range(width):
            below = " ".join(f"f{layer - 1}_{j}" for j in range(width) if j != i)
            lines.append(f"(define-fun f{layer}_{i} () Bool ({connective} {below}))")
    return HEAP + "\n".join(lines)


class MatchingTest(SlentCase):
    def test_a_side_may_be_part_of_the_bodies_that_it_calls(self):
        text = """pred P() := emp \\/ P() * Q();
                  pred Q() := emp \\/ P() * Q();
                  lemma both: emp |= P() * Q();"""
        self.assertEqual(self.verdicts(text, "--engine", "bsr"), {"both": "valid"})

    def test_shared_spatial_formulas_are_not_walked_as_trees(self):
        script = layers("(pto {} x)", "L", ["sep", "and"] * 6)
        script += "(assert f12_0) (assert (not f12_1)) (check-sat)"
        self.assertEqual(self.answers(script), ["unsat"])

    def test_shared_pure_formulas_are_not_walked_as_trees(self):
        for atom, sort in ("(= {} x)", "L"), ("(<= {} 0)", "Int"):
            script = layers(atom, sort, ["or", "and"] * 3)
            script += """(assert (or (pto x x) (and (pto x y) f6_0)))
                         (assert (not (sep (pto x x) true))) (assert (= x y)) (check-sat)"""
            self.assertEqual(self.answers(script), ["unsat"])

    def test_abbreviations_that_double_cancel_before_they_are_unfolded(self):
        text = """pred s[0]() := exists x. x |-> nil;
                  pred s[k+1]() := s[k]() * s[k]();
                  lemma framed: s[100]() * x |-> y |= s[100]() * true;"""
        self.assertEqual(self.verdicts(text), {"framed": "valid"})

    def test_a_tree_next_to_true_is_matched_branch_by_branch(self):
        text = """pred tree(x) := emp & x = nil \\/ exists l, r. x |-> (l, r) * tree(l) * tree(r);
                  lemma part: tree(x) * y |-> (x, x) |= tree(x) * true;"""
        self.assertEqual(self.verdicts(text, "--engine", "bsr", "--depth", 30), {"part": "bounded"})

    def test_a_long_chain_of_abbreviations_is_scanned_once(self):
        text = """pred ls(x) := emp & x = nil \\/ exists y. x |-> y * ls(y);
                  pred c[0](x) := ls(x);
                  pred c[k+1](x) := exists y. x |-> y * c[k](y);
                  lemma starts: c[20000](x) |= x != nil;"""
        self.assertEqual(self.verdicts(text, "--engine", "bsr", "--depth", 0), {"starts": "bounded"})


if __name__ == "__main__":
    unittest.main()
