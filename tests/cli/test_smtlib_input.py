"""SMT-LIB on a pipe, in odd encodings, and with errors."""

import select
import subprocess
import unittest

from tests.cli.harness import SLENT, SlentCase

HEAP = "(declare-sort Loc 0) (declare-heap (Loc Loc)) (declare-const p Loc) (declare-const i Int)\n"
LOOP = "(define-fun-rec f ((a Loc)) Bool {})"
PATIENCE_SECONDS = 60


class Errors(SlentCase):
    def error(self, script):
        done = self.slent(self.write("case.smt2", script + "\n(check-sat)"))
        self.assertEqual(done.returncode, 2, done.stdout + done.stderr)
        self.assertRegex(done.stdout, r'\A\(error "\d+:\d+: ([^"\n]|"")*"\)\n\Z')
        return done.stdout

    def test_each_names_its_cause_and_place(self):
        """The place is that of the text after the ^."""
        for command, cause in [
                ("(declare-const s (^Set Int))", "sets"),
                ("(declare-const s (_ ^BitVec 8))", "bit-vectors"),
                ("(declare-const s ^Real)", "reals"),
                ("(assert (= i ^1.5))", "reals"),
                ("(assert (= ^#xff #xff))", "bit-vectors"),
                ("(assert (= i (^select i i)))", "arrays"),
                ("(declare-fun ^f (Int) Int)", "functions with arguments"),
                ("(assert (= 4 ^(* i i)))", "product of two variables"),
                ("(assert (= 4 ^(div 8 i)))", "by a variable"),
                ("(assert (= 4 ^(mod i 0)))", "by zero"),
                ("(declare-datatype L ((end) (more (rest ^L))))", "recursive datatypes"),
                ("(declare-datatypes (^(B 1)) ((par (T) ((box (in T))))))", "parametric"),
                ("(declare-datatype M ((no) (yes (it Int)))) (declare-const m M) "
                 "(assert (= 1 ^(it m)))", "use match"),
                ("(define-fun-rec f ((n Int)) ^Int (f n))", "only if their sort is Bool"),
                (LOOP.format("(not ^(f a))"), "negative recursion"),
                (LOOP.format("(=> ^(f a) sep.emp)"), "negative recursion"),
                (LOOP.format("(wand ^(f a) sep.emp)"), "negative recursion"),
                (LOOP.format("(= ^(f a) true)"), "negative recursion"),
                (LOOP.format("(xor false ^(f a))"), "negative recursion"),
                (LOOP.format("(ite ^(f a) true sep.emp)"), "negative recursion"),
                ("(assert (= p ^i))", "sort Loc"),
                ("(assert ^(pto p i))", "(Loc Int)"),
                ("(assert (= i ^(as nil Int)))", "has no nil"),
                ("(assert (= p ^nil))", "(as nil Sort)"),
                ("(assert ^(not true true))", "takes 1 argument"),
                ("(assert (exists ((a Int) (^a Int)) true))", "bound twice"),
                ("(assert (exists ((a Int)) (! (= a 1) :named ^n)))", "closed"),
                ("(declare-const ^p Loc)", "already declared"),
                ("(push 1) (declare-const s Loc) (pop 1) (assert (= p ^s))", "not declared"),
                ("(reset) (assert ^sep.emp)", "declare-heap"),
                ("^(pop 1)", "only 0 pushed"),
                ("(^asert true)", "'asert'"),
                ('(assert ^|"é"|)', '""é""'),
                ("(declare-const |↦é| Int) (assert ^j)", "not declared"),
                ("(assert true)^)", "closes nothing"),
                ("^(assert (and true", "missing"),
                ("(assert ^|open", "no closing"),
                ("(assert (= i ^1x))", "digit")]:
            with self.subTest(command):
                line = self.error(HEAP + command.replace("^", ""))
                self.assertIn(f'"2:{command.index("^") + 1}: ', line)
                self.assertIn(cause, line)

    def test_nesting_has_a_limit_well_above_real_use(self):
        self.assertIn("nested more than", self.error("(assert " + "(" * 2_000_000))
        deep = "(assert " + "(let ((i (+ i 1))) " * 20_000 + "(= i i)" + ")" * 20_001
        self.assertEqual(self.answers(HEAP + deep + "(check-sat)"), ["sat"])

    def test_a_long_chain_of_definitions_is_not_read_again_at_each_link(self):
        chain = "".join(f"(define-fun f{n + 1} ((a Int)) Bool (f{n} (+ a 1)))" for n in range(5000))
        self.assertEqual(self.answers(f"""{HEAP} (define-fun f0 ((a Int)) Bool (= a 0)) {chain}
            (assert (f5000 (abs i))) (check-sat)"""), ["unsat"])


class Encodings(SlentCase):
    def test_files_and_streams_read_alike(self):
        script = "; é\n" + HEAP + "(declare-const |é| Loc)\n(assert (pto p |é|)) (check-sat)"
        for data in (script.encode("utf-8-sig"), script.encode("utf-16"),
                     script.encode("utf-16-be"), script.encode("latin-1"),
                     script.replace("\n", "\r\n").encode(), script.replace("\n", "\r").encode(),
                     script.replace(" ", "\u00a0").encode()):
            for arguments in (["-"], [self.write("case.smt2", data)], [self.write("case", data)]):
                done = subprocess.run([SLENT, *arguments], cwd=self.folder, input=data,
                                      capture_output=True, timeout=PATIENCE_SECONDS)
                self.assertEqual((done.stdout, done.returncode), (b"sat\n", 0), (data, arguments))


class Pipe(SlentCase):
    def setUp(self):
        super().setUp()
        self.process = subprocess.Popen([SLENT, "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        bufsize=0)
        self.addCleanup(self.process.communicate)
        self.addCleanup(self.process.kill)

    def ask(self, commands):
        """Sends no newline, and leaves the pipe open."""
        self.process.stdin.write(commands.encode())
        self.assertTrue(select.select([self.process.stdout], [], [], PATIENCE_SECONDS)[0])
        return self.process.stdout.readline().decode().rstrip("\n")

    def test_each_command_is_answered_as_it_arrives(self):
        self.assertEqual(self.ask('(echo "a ) in a string")'), '"a ) in a string"')
        self.assertEqual(self.ask(HEAP + "(assert (pto p p)) (check-sat) (assert (= i"), "sat")
        self.assertEqual(self.ask(" 7)) (check-sat)"), "sat")
        self.assertEqual(self.ask("(get-value (i))"), "((i 7))")
        self.assertEqual(self.ask("(assert sep.emp) (check-sat)"), "unsat")
        self.process.stdin.write(b"(exit)")
        self.assertEqual(self.process.wait(PATIENCE_SECONDS), 0)

    def test_no_answer_ignores_a_rejected_assertion(self):
        self.assertIn("non-linear", self.ask(HEAP + "(push 1) (assert (< (* i i) 0))"))
        self.assertIn("no answer, because of the error at 2:21", self.ask("(check-sat)"))
        self.assertIn("no answer", self.ask("(push 1) (pop 1) (check-sat)"))
        self.assertEqual(self.ask("(pop 1) (check-sat)"), "sat")
        self.assertIn("not declared", self.ask("(check-sat-assuming (j))"))
        self.assertEqual(self.ask("(check-sat)"), "sat")
        self.assertIn("character", self.ask("(push 1) (assert {false})"))
        self.assertIn("no answer", self.ask("(check-sat)"))
        self.process.stdin.write(b"(exit)")
        self.assertEqual(self.process.wait(PATIENCE_SECONDS), 2)

    def test_no_answer_follows_a_rejected_pop_until_a_reset(self):
        self.assertIn("cannot pop", self.ask("(assert false) (push 1) (pop 2)"))
        self.assertIn("no answer", self.ask("(pop 1) (check-sat)"))
        self.assertEqual(self.ask("(reset) (check-sat)"), "sat")


class LongSessions(SlentCase):
    @staticmethod
    def litter(size):
        """A level that takes about a kilobyte for each unit of size, and leaves nothing behind."""
        return "(push)(assert (or " + " ".join(f"(= i {k})" for k in range(size)) + "))(pop)"

    def test_what_stands_outlasts_the_freeing_of_popped_levels(self):
        script = "(set-option :print-success false)(set-option :random-seed 7)" + HEAP + """
            (define-fun-rec ls ((a Loc)) Bool
              (or (and sep.emp (= a p)) (exists ((b Loc)) (sep (pto a b) (ls b)))))
            (declare-const q Loc) (assert (! (ls q) :named listed)) (push 3) (assert (= i 4)) (pop)
            (assert (= i 5)) (push) (declare-const r Loc) (assert (and (= r q) (distinct r p) sep.emp))
            (check-sat) @ (check-sat) (get-assertions) (pop) (check-sat) (get-value (i listed))
            (get-option :random-seed) (get-info :assertion-stack-levels) (assert r) @ (check-sat)
            (pop) (check-sat-assuming ((= i 6))) (get-value ((! (+ i 1) :named j))) @
            (check-sat-assuming ((= j i))) (assert r)"""
        plain = self.slent("-", stdin=script.replace("@", "\n")).stdout
        self.assertEqual([line for line in plain.splitlines() if line.endswith("sat")],
                         ["unsat", "unsat", "sat", "sat", "unsat"])
        self.assertEqual(self.slent("-", stdin=script.replace("@", self.litter(30000) + "\n")).stdout, plain)

    @unittest.skipIf("sanitize" in SLENT, "the sanitizers keep freed memory")
    def test_popped_levels_do_not_pile_up(self):
        with subprocess.Popen([SLENT, "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
            process.stdin.write(HEAP + ("(push)(assert (and" + " true" * 20000 + "))(pop)") * 150 + "(check-sat)\n")
            process.stdin.flush()
            self.assertEqual(process.stdout.readline(), "sat\n")
            with open(f"/proc/{process.pid}/status") as status:
                peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
        self.assertLess(peak, 30 << 10)

    def test_an_assertion_that_expands_past_the_timeout_is_not_ignored(self):
        doubling = "".join(f"(define-fun f{k + 1} ((a Bool)) Bool (and (f{k} (sep a (pto p p))) (f{k} (wand a (pto p p)))))"
                           for k in range(11))
        script = HEAP + "(define-fun f0 ((a Bool)) Bool a)" + doubling + """
            (push) (assert (and false (f11 sep.emp))) (push) (pop) (check-sat) (get-info :reason-unknown)
            (check-sat) (pop) (assert false) (check-sat)"""
        self.assertEqual(self.answers(script).count("unsat"), 3)
        self.assertEqual(self.answers(script, "--timeout", "0.0001")[:3], ["unknown", "(:reason-unknown timeout)", "unknown"])
