"""Limits, threads, signals, terminals, and output that cannot be written."""

import json
import os
import pty
import resource
import signal
import subprocess
import unittest

from tests.cli.harness import ROOT, SLENT, SlentCase
from tests.cli.samples import ENDLESS, ENDLESS_OPTIONS, HEAP, LS, MIXED, SAT_THEN_UNSAT


def summary(results):
    return [(result["name"], result["verdict"], result.get("reason")) for result in results]


class Running(SlentCase):
    def start(self, *arguments, limits=(), **settings):
        def prepare():
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            for limit, value in limits:
                resource.setrlimit(limit, (value, value))

        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        process = subprocess.Popen([SLENT, *arguments], cwd=self.folder, text=True,
                                   preexec_fn=prepare, **{**pipes, **settings})
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process


class Limits(Running):
    def check_middle_claim_ends(self, reason, *options):
        results = self.results(ENDLESS, *ENDLESS_OPTIONS, *options)
        self.assertEqual(summary(results.values()),
                         [("before", "valid", None), ("endless", "unknown", reason), ("after", "valid", None)])
        return results["endless"]

    def test_time(self):
        result = self.check_middle_claim_ends("out of time", "--timeout", "0.2")
        holding = [depth["depth"] for depth in result["depths"] if depth["result"] == "holds"]
        self.assertEqual(result["depth"], max(holding))

    def test_memory(self):
        self.check_middle_claim_ends("out of memory", "--memory", "1")

    @unittest.skipIf("sanitize" in SLENT, "the sanitizers need much address space")
    def test_little_address_space(self):
        process = self.start(self.write("a.sl", MIXED), "-j2", limits=[(resource.RLIMIT_AS, 80 << 20)])
        self.assertIn("4 claims: ", process.communicate()[0])
        self.assertEqual(process.returncode, 1)


class Threads(Running):
    def report(self, *arguments):
        results = json.loads(self.slent(*arguments, "--format", "json").stdout)["results"]
        return [(r["file"], r["name"], r["verdict"], r["depth"], r.get("model")) for r in results]

    def test_results_are_those_of_one_thread(self):
        files = [ROOT / "examples/defs.sl", self.write("q.smt2", SAT_THEN_UNSAT), self.write("a.sl", MIXED)] * 3
        alone = self.report(*files)
        self.assertEqual(len(alone), 3 * (6 + 2 + 4))
        self.assertEqual(self.report(*files, "-j", "5"), alone)

    def test_a_quick_claim_waits_for_a_slow_one_before_it(self):
        results = self.results(ENDLESS, *ENDLESS_OPTIONS, "--timeout", "0.05", "-j3")
        self.assertEqual(list(results), ["before", "endless", "after"])

    def test_scripts_answer_in_order(self):
        files = [self.write(f"{i}.smt2", f'{HEAP}(echo "{i}")' + "(check-sat)" * (20 - i)) for i in range(20)]
        files.insert(5, self.write("broken.smt2", "(assert z)"))
        alone, together = self.slent(*files), self.slent(*files, "-j4")
        self.assertEqual(alone.stdout.count("sat\n"), 210)
        self.assertEqual((together.returncode, together.stdout), (2, alone.stdout))


class Lemmas(Running):
    """`special` cannot be proved without the invariant that `general` states."""

    GENERAL = LS + """pred up(x, a: int) := emp & x = nil & a != 7 \\/ exists z. x |-> z * up(z, a + 5);
        lemma general: ls(x, nil) & m = 5k |= up(x, m);"""
    SPECIAL = "lemma special: ls(x, nil) |= up(x, 0);"

    def test_an_earlier_lemma_serves_however_the_claim_is_run(self):
        self.write("general.sl", self.GENERAL)
        self.write("whole.sl", self.GENERAL + self.SPECIAL)
        self.write("including.sl", 'include "general.sl";' + self.SPECIAL)
        for arguments in ["whole.sl -j2", "whole.sl --only special", "including.sl"]:
            report = self.slent(*arguments.split(), "--proof", "--depth", "2").stdout
            self.assertRegex(report, "(?s)special +valid .* lemma general", arguments)


class Signals(Running):
    def test_the_text_so_far(self):
        process = self.start(self.write("a.sl", ENDLESS), *ENDLESS_OPTIONS)
        self.assertRegex(process.stdout.readline(), "before +valid")
        process.send_signal(signal.SIGINT)
        self.assertRegex(process.stdout.read(), r"interrupted, with [12] not run")
        self.assertEqual(process.wait(), 130)

    def test_a_file_gets_a_whole_report_of_the_work_so_far(self):
        self.write("a.sl", ENDLESS)
        process = self.start("a.sl", *ENDLESS_OPTIONS, "--format=json", "-o", "out", "-v")
        self.assertTrue(any(line.startswith("[endless]") for line in process.stderr))
        self.assertEqual(os.listdir(self.folder), ["a.sl"])
        process.terminate()
        process.stderr.read()
        self.assertEqual(process.wait(), 143)
        report = json.loads((self.folder / "out").read_text())
        self.assertTrue(report["interrupted"])
        self.assertEqual(summary(report["results"]),
                         [("before", "valid", None), ("endless", "unknown", "interrupted")])

    def test_a_page_keeps_the_pictures_drawn_so_far(self):
        self.write("bin/dot", "#!/bin/sh\necho '<svg>first</svg><svg>half'; echo > drawing; exec sleep 100\n")
        (self.folder / "bin/dot").chmod(0o755)
        os.mkfifo(self.folder / "drawing")
        self.write("a.sl", "lemma large: x |-> y * y |-> z |= emp; lemma small: x |-> x |= emp;")
        process = self.start("a.sl", "--format=html", env={**os.environ, "PATH": "bin:" + os.environ["PATH"]})
        (self.folder / "drawing").read_text()
        process.send_signal(signal.SIGINT)
        self.assertRegex(process.stdout.read(), r"(?s)x \|-&gt; x.*<svg>first</svg>.*</html>")
        self.assertEqual(process.wait(), 1)

    def test_a_script_that_waits_for_input_is_interrupted_too(self):
        process = self.start("-", "--format", "json")
        process.stdin.write(HEAP + "(check-sat) (get-value (z))\n")
        process.stdin.flush()
        self.assertIn("(error ", process.stderr.readline())
        process.send_signal(signal.SIGINT)
        self.assertEqual([r["verdict"] for r in json.loads(process.stdout.read())["results"]], ["sat"])
        self.assertEqual(process.wait(), 130)


class Terminal(Running):
    def watch(self, *arguments, until=None, env=(), piped=False):
        """What a terminal shows. The run is interrupted once that includes `until`."""
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        process = self.start(*arguments, stdout=subprocess.PIPE if piped else terminal, stderr=terminal,
                             env={**os.environ, "TERM": "xterm", "NO_COLOR": "", **dict(env)})
        os.close(terminal)
        shown = b""
        try:
            while piece := os.read(screen, 4096):
                shown += piece
                if until is not None and until in shown:
                    process.send_signal(signal.SIGINT)
                    until = None
        except OSError:
            pass  # how Linux says that the program has gone
        return shown.decode()

    def test_colour(self):
        self.write("a.sl", MIXED)
        self.assertIn("\x1b[1;31minvalid", self.watch("a.sl"))
        self.assertNotRegex(self.watch("a.sl", env={"NO_COLOR": "1"}), "\x1b\\[[0-9;]*m")
        self.assertNotIn("\x1b", self.watch("a.sl", env={"TERM": "dumb"}))
        self.assertIn("\x1b[32mvalid", self.slent("a.sl", "--color=always").stdout)

    def test_progress_is_shown_and_erased(self):
        shown = self.watch(self.write("a.sl", ENDLESS), *ENDLESS_OPTIONS, until=b"endless, depth")
        self.assertRegex(shown, r"\[2/3\] endless, depth \d+")
        self.assertIn("\r\x1b[Kendless  ", shown)

    def test_a_pipe_turns_both_off(self):
        self.write("a.sl", ENDLESS)
        self.assertEqual(self.watch("a.sl", *ENDLESS_OPTIONS, "--timeout=0.25", piped=True), "")


class Output(Running):
    def setUp(self):
        super().setUp()
        self.write("a.sl", MIXED)
        self.write("out", "old")

    def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(self):
        (self.folder / "out").chmod(0o640)
        (self.folder / "link").symlink_to("out")
        done = self.slent("a.sl", "-o", "link")
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertIn("4 claims: ", (self.folder / "out").read_text())
        self.assertEqual((self.folder / "out").stat().st_mode & 0o777, 0o640)
        self.assertEqual(sorted(os.listdir(self.folder)), ["a.sl", "link", "out"])

    def test_bad_input_leaves_the_file_alone(self):
        self.assertEqual(self.slent("-", "-o", "out", stdin="lemma;").returncode, 2)
        self.assertEqual((self.folder / "out").read_text(), "old")

    def test_a_report_that_does_not_fit_leaves_the_file_alone(self):
        process = self.start("a.sl", "-o", "out", limits=[(resource.RLIMIT_FSIZE, 100)])
        self.assertIn("cannot write out: File too large", process.communicate()[1])
        self.assertEqual((process.returncode, (self.folder / "out").read_text()), (2, "old"))
        self.assertEqual(sorted(os.listdir(self.folder)), ["a.sl", "out"])

    def test_a_full_disk(self):
        self.write("q.smt2", SAT_THEN_UNSAT)
        for arguments in ["a.sl", "a.sl --format json", "a.sl --list", "q.smt2", "--help", "a.sl -o /dev/full"]:
            with self.subTest(arguments), open("/dev/full", "w") as full:
                process = self.start(*arguments.split(), stdout=full)
                self.assertRegex(process.communicate()[1], "^slent: error: cannot write .*No space left.*\n$")
                self.assertEqual(process.returncode, 2)

    def test_a_closed_pipe_ends_the_work_quietly(self):
        self.write("endless.sl", ENDLESS)
        self.write("q.smt2", SAT_THEN_UNSAT)
        for name in ["endless.sl", "q.smt2"]:
            reading, writing = os.pipe()
            os.close(reading)
            process = self.start(name, *ENDLESS_OPTIONS, "--timeout", "0", stdout=writing)
            os.close(writing)
            self.assertEqual((process.communicate(timeout=60)[1], process.returncode), ("", 141))
