"""The benchmark scripts count what they say that they count."""

import shutil
import subprocess
import sys
import unittest

from tests.cli.harness import ROOT, SLENT, SlentCase

HEAP = "(set-logic QF_BSL) (declare-sort L 0) (declare-heap (L L)) (declare-const p L)\n"
UNSAT = HEAP + "(check-sat) (assert (or (pto (as nil L) p) (and (pto p p) (_ emp L L))))(check-sat)"


class Bench(SlentCase):
    def bench(self, script, *arguments):
        command = [sys.executable, "-B", ROOT / "tests/bench" / script, "--slent", SLENT]
        done = subprocess.run([*command, "--repeat", "1", *arguments], cwd=self.folder,
                              capture_output=True, text=True, timeout=240)
        self.assertEqual(done.stderr, "")
        return done

    def test_answers_are_graded_by_status_comment_and_correction(self):
        self.write("set/a/right.smt2", "(set-info :status sat)(set-info :status unsat)" + UNSAT)
        self.write("set/a/expected.smt2", "; EXPECT: sat\n; EXPECT: unsat\n" + UNSAT)
        self.write("set/a/corrected.smt2", "(set-info :status sat)" + UNSAT)
        self.write("set/a/mislabelled.smt2", "(set-info :status sat)" + UNSAT)
        self.write("set/a/broken.smt2", "(set-info :status sat) (check-sat) (assert")
        self.write("set/corrections.tsv", "file\tstatus\treason\ncorrected.smt2\tunsat\tnil\n")
        done = self.bench("folders.py", "--peers", "none", "set/a")
        self.assertRegex(done.stdout, r"right +wrong +unknown +error .*\nslent +3 +1 +0 +1 ")
        self.assertIn("slent, WRONG, said unsat: mislabelled.smt2\n", done.stdout)
        self.assertEqual(done.returncode, 1)

    @unittest.skipUnless(shutil.which("cvc5"), "needs cvc5")
    def test_a_peer_gets_the_last_query_in_its_own_dialect(self):
        self.write("set/one.smt2", "(set-info :status unsat)" + UNSAT)
        self.write("set/two.smt2",
                   "; EXPECT: sat\n" + HEAP + "(push 1)(assert false)(pop 1)(check-sat)")
        done = self.bench("folders.py", "--peers", "cvc5", "set")
        self.assertRegex(done.stdout, r"\nslent +2 +0 .*\ncvc5 +2 +0 ")
        self.assertEqual(done.returncode, 0)

    def test_the_table_counts_the_cells_that_it_shows(self):
        done = self.bench("table.py", "--timeout", "0.02")
        self.assertRegex(done.stdout, r"\npaper, solve +69 of 75\n")
        for engine in ("bsr", "cegqi", "manual"):
            rows = [line for line in done.stdout.splitlines()
                    if line.startswith(" ") and line.split()[0] == engine]
            settled = sum(row.count("holds") + row.count("fails") for row in rows)
            self.assertEqual(len(rows), 15)
            self.assertRegex(done.stdout, rf"\n{engine} +{settled} of 75 +0 ")
