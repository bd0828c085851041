"""List segments and satisfiability, decided for every depth."""

from tests.cli.harness import SlentCase

SEGMENT = "pred seg(x, y) := emp & x = y \\/ exists z. x != y & x |-> z * seg(z, y);\n"
LENGTH = "pred len(x, n: int) := emp & x = nil & n = 0 \\/ exists z. x |-> z * len(z, n - 1);\n"
INTEGER_LISTS = """
(declare-heap (Int Int))
(define-fun-rec ls ((x Int) (y Int)) Bool
  (or (and (= x y) sep.emp)
      (exists ((z Int)) (and (distinct x y) (sep (pto x z) (ls z y))))))
(define-fun-rec len ((x Int) (n Int)) Bool
  (or (and (= x (as sep.nil Int)) (= n 0) sep.emp)
      (exists ((z Int)) (sep (pto x z) (len z (- n 1))))))
(define-fun-rec block ((x Int) (n Int)) Bool
  (or (and (= n 0) sep.emp) (sep (pto x 0) (block (+ x 1) (- n 1)))))
(declare-const a Int) (declare-const b Int) (declare-const c Int)
"""


def queries(*formulas):
    return "".join(f"(push 1) (assert {formula}) (check-sat) (pop 1)\n" for formula in formulas)


class Segments(SlentCase):
    def test_a_chain_of_forty_segments(self):
        chain = " * ".join(f"seg(x{i}, x{i + 1})" for i in range(40))
        claims = f"""lemma closed: {chain} & x40 = nil |= seg(x0, nil);
                     refute open: {chain} |= seg(x0, x40);"""
        self.assertEqual(self.verdicts(SEGMENT + claims), {"closed": "valid", "open": "invalid"})

    def test_the_proof_shows_the_path(self):
        self.write("join.sl", SEGMENT + "lemma join: seg(x, y) * seg(y, nil) |= seg(x, nil);")
        self.assertIn("a path that avoids its end", self.slent("join.sl", "--proof").stdout)

    def test_integer_addresses(self):
        script = INTEGER_LISTS + queries(
            "(and (sep (ls a b) (ls b c)) (not (ls a c)))",
            "(and (sep (ls a b) (ls b c) (pto c c)) (not (sep (ls a c) (pto c c))))")
        self.assertEqual(self.answers(script), ["sat", "unsat"])


class Satisfiability(SlentCase):
    def test_models_far_beyond_the_depth(self):
        results = self.results(LENGTH + """sat long: len(x, 5000);
                                           unsat odd: len(x, n) * len(y, n) & 2n = 2k + 1;
                                           unsat shared: len(x, n) * len(x, m) & n > m;""")
        self.assertEqual({name: result["verdict"] for name, result in results.items()},
                         {"long": "sat", "odd": "unsat", "shared": "unsat"})
        self.assertEqual(len(results["long"]["model"]["heap"]), 5000)

    def test_the_proof_shows_the_summaries(self):
        self.write("negative.sl", LENGTH + "unsat negative: len(x, n) & n < 0;")
        self.assertIn("allocated(x)", self.slent("negative.sl", "--proof").stdout)

    def test_unsat_carries_over_to_finite_universes(self):
        claims = LENGTH + "unsat shared: len(x, 2) * len(x, 1); sat apart: len(x, 20) * len(y, 1);"
        self.assertEqual(self.verdicts(claims, "--locations", "any"),
                         {"shared": "unsat", "apart": "sat"})

    def test_integer_addresses(self):
        script = INTEGER_LISTS + queries(
            "(and (sep (len a 300) (len b 200)) (= b (+ a 1)))",
            "(and (sep (len a 3) (len b c)) (= (+ a 1) (+ b 1)))",
            "(and (sep (ls a b) (ls a c)) (< a b) (< a c))",
            "(and (block a b) (< b 0))",
            "(and (block a 400) (> a 7))")
        self.assertEqual(self.answers(script, "--timeout", 20),
                         ["sat", "unsat", "unsat", "unsat", "sat"])
