"""Faults that the property tests found, as they were shrunk."""

from tests.cli.harness import SlentCase


class Shrunk(SlentCase):
    def test_a_conjectured_lemma_whose_right_side_has_no_atom(self):
        text = r"""
            struct node { next, value: int }
            pred P(x, y) := emp & x = y \/ P(x, x) * Q(nil, x, 0) * x |-> node(y, 0);
            pred Q(x, y, n: int) := emp & x = y
              \/ exists z, m: int. Q(z, y, n) * x |-> node(z, m) & !emp;
            lemma empty: P(x, x) |= emp;
        """
        self.assertEqual(self.verdicts(text), {"empty": "valid"})
