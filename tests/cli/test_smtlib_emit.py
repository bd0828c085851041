"""`--emit smt2`: the script has the claim's answer, and cvc5 reads it."""

import shutil
import subprocess
import unittest

from tests.cli.harness import ROOT, SlentCase

TABLE = ROOT / "examples/table.sl"
LIBRARY = """
struct select { store: int, sep }
struct leaf { value }
pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);
pred rls(x, y) := emp & x = y \\/ exists z. rls(x, z) * z |-> y;
pred loops() := emp \\/ exists z. z |-> z * loops();
pred chain[0](x) := emp;
pred chain[k+1](x) := exists y. x |-> y * chain[k](y);
lemma append: ls(x, y) * ls(y, z) |= ls(x, z);
refute swapped: ls(x, y) |= ls(y, x);
lemma both: ls(x, y) <=> rls(x, y);
refute backwards: x |-> y <=> ls(x, y);
lemma negated: !ls(x, y) |= !(x |-> y);
lemma unbounded: !(exists a, b. a != b & (a |-> b * true)) |= loops();
sat inhabited: ls(x, y) & x != y;
unsat clash: ls(x, nil) * x |-> y;
lemma names: let |-> select(2exp - 3, α') * α' |-> leaf(abs) & exp > 1
  |= exists as: int. (let |-> select(as, α') & as > 0) * true;
refute kinds: x |-> leaf(y) |= x |-> y;
lemma inner: x |-> y |= (forall a. !(a |-> a) \\/ a = x) * (emp & exists b. b != x);
refute second[n]: chain[n](x) |= !(chain[2](x));
"""
ANSWERS = {"append": "unsat", "swapped": "sat", "both": "unsat", "backwards": "sat",
           "negated": "unsat", "inhabited": "sat", "clash": "unsat", "names": "unsat",
           "kinds": "sat", "inner": "unsat", "second": "sat"}


class Emit(SlentCase):
    def emit(self, file, claim, depth, *options):
        done = self.slent(file, "--emit", "smt2", "--only", claim, "--depth", depth, *options)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def scripts(self):
        library = self.write("library.sl", LIBRARY)
        return {claim: self.emit(library, claim, 3) for claim in ANSWERS}

    def test_slent_reads_back_the_same_answer(self):
        scripts = self.scripts()
        self.assertEqual({claim: self.answers(scripts[claim])[0] for claim in ANSWERS}, ANSWERS)
        self.assertNotIn("define-funs-rec", "".join(scripts.values()))

    def test_equal_depths_refute_what_the_full_reading_accepts(self):
        script = self.emit(self.write("library.sl", LIBRARY), "append", 2, "--rhs-depth", "same")
        self.assertEqual(self.answers(script), ["sat"])

    def test_the_right_side_stays_recursive_where_no_depth_is_enough(self):
        script = self.emit(self.write("library.sl", LIBRARY), "unbounded", 1, "--timeout", "0.5")
        self.assertIn("(define-funs-rec", script)
        self.assertEqual(self.answers(script.replace("(check-sat)", '(echo "read")')), ['"read"'])

    def test_deep_trees_stay_small(self):
        script = self.emit(TABLE, "tseg", 40, "--rhs-depth", "same")
        self.assertLess(len(script), 100_000)
        self.assertEqual(self.answers(script), ["unsat"])

    def test_a_small_formula_has_one_prefix_of_universals(self):
        for row in ("tseg", "zrev_iter"):
            script = self.emit(TABLE, row, 2, "--rhs-depth", "same")
            self.assertEqual((script.count("(assert (forall "), script.count("exists")), (1, 0))
            self.assertEqual(self.answers(script), ["unsat"])

    @unittest.skipUnless(shutil.which("cvc5"), "needs cvc5")
    def test_cvc5_accepts_the_scripts(self):
        for script in [*self.scripts().values(), self.emit(TABLE, "tseg", 10)]:
            done = subprocess.run(["cvc5", "--lang=smt2"], capture_output=True, text=True,
                                  input=script.replace("(check-sat)", '(echo "read")'), timeout=60)
            self.assertEqual((done.stdout, done.returncode), ('"read"\n', 0), script)
