"""The options, the exit statuses, and the files that describe the options to other programs."""

import json
import re
import shlex
import shutil
import subprocess
import unittest

from tests.cli.harness import ROOT, SLENT, SlentCase
from tests.cli.samples import LS, MIXED, SAT_THEN_UNSAT


class Usage(SlentCase):
    def setUp(self):
        super().setUp()
        self.write("a.sl", MIXED)
        self.write("q.smt2", SAT_THEN_UNSAT)

    def test_bad_usage_names_its_cause(self):
        for arguments, message in [
            ("", "no input file"),
            ("a.sl --dpeth 3", "unknown option '--dpeth'; did you mean '--depth'?"),
            ("a.sl --require", "did you mean '--require-proof'?"),
            ("a.sl -only same", "did you mean '--only'?"),
            ("a.sl -vx", "unknown option '-vx'"),
            ("a.sl --depth", "--depth needs a value"),
            ("a.sl --depth=", "--depth needs a value"),
            ("a.sl --depth -1", "from 0 to 10000"),
            ("a.sl --depth 10001", "from 0 to 10000"),
            ("a.sl --depth 4294967299", "from 0 to 10000"),
            ("a.sl --depth 3x", "not '3x'"),
            ("a.sl --timeout nan", "number of seconds"),
            ("a.sl --timeout -2", "number of seconds"),
            ("a.sl -j 0", "from 1 to"),
            ("a.sl --memory 0", "from 1 to"),
            ("a.sl --format jsno", "did you mean 'json'?"),
            ("a.sl --proof=yes", "--proof takes no value"),
            ("a.sl --only swaped", "no claim is named 'swaped'; did you mean 'swapped'?"),
            ("a.sl --only same --only other", "no claim is named 'other'"),
            ("a.sl --emit smt2", "choose with --only"),
            ("a.sl --list --format html", "--list prints text or json"),
            ("q.smt2 --list", "q.smt2 is an SMT-LIB script"),
            ("- -", "only once"),
            ("a.sl missing.sl", "missing.sl: No such file"),
            ("a.sl -o a.sl", "is an input"),
            ("a.sl -o no/folder", "cannot write no/folder"),
        ]:
            with self.subTest(arguments):
                done = self.slent(*arguments.split())
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertIn(message, done.stderr)

    def test_every_way_to_give_a_value(self):
        for arguments in ["--depth 3 --jobs 2 a.sl", "a.sl --depth=3 -j2", "--depth 5 a.sl -j 2 --depth 3"]:
            done = self.slent(*arguments.split(), "--engine=bsr", "--format=json")
            self.assertEqual(json.loads(done.stdout)["results"][3]["depth"], 3, arguments)

    def test_two_dashes_end_the_options(self):
        self.write("--help", "lemma odd_name: emp |= emp;")
        self.assertEqual(self.slent("--list", "--", "--help").stdout, "odd_name\n")

    def test_exit_statuses(self):
        for arguments, status in [
            ("--only same --only swapped", 0),
            ("", 1),
            ("--only weaker --engine bsr", 3),
            ("--only weaker --only leak --engine bsr", 1),
        ]:
            self.assertEqual(self.slent("a.sl", *arguments.split()).returncode, status, arguments)

    def test_each_kind_of_claim_can_be_contradicted(self):
        for claim in ["lemma c: emp |= false;", "refute c: emp |= emp;", "sat c: false;", "unsat c: emp;"]:
            self.assertEqual(self.slent("-", stdin=claim).returncode, 1, claim)

    def test_bounded_satisfies_a_lemma_unless_a_proof_is_required(self):
        self.write("b.sl", LS + "lemma append: ls(x, y) * ls(y, z) |= ls(x, z);")
        self.assertEqual(self.slent("b.sl", "--engine", "bsr").returncode, 0)
        done = self.slent("b.sl", "--engine", "bsr", "--require-proof")
        self.assertEqual(done.returncode, 3)
        self.assertRegex(done.stdout, "append +bounded .* no proof")

    def test_the_language_is_told_by_the_content(self):
        self.assertEqual(self.slent("-", stdin="; hello\n" + SAT_THEN_UNSAT).stdout, "sat\nunsat\n")
        self.assertEqual(self.slent(self.write("script", SAT_THEN_UNSAT)).stdout, "sat\nunsat\n")
        self.assertRegex(self.slent("-", stdin="(emp) |= emp;").stdout, "line1 +valid")

    def test_a_long_preamble_on_standard_input(self):
        self.assertEqual(self.slent("-", stdin="; ...\n" * 500_000 + SAT_THEN_UNSAT).stdout, "sat\nunsat\n")

    def test_list_and_only_leave_included_claims_out(self):
        self.write("b.sl", 'include "a.sl"; lemma own: emp |= emp;')
        self.assertEqual(self.slent("b.sl", "--list").stdout, "own\n")
        self.assertIn("is only included", self.slent("b.sl", "--only", "same").stderr)
        listed = json.loads(self.slent("a.sl", "--list", "--format", "json").stdout)["claims"]
        self.assertEqual([(c["name"], c["kind"], c["line"]) for c in listed[:2]],
                         [("same", "lemma", 2), ("swapped", "refute", 3)])

    def test_verbose_writes_to_standard_error_alone(self):
        done = self.slent("a.sl", "--only", "weaker", "--engine", "cegqi", "--depth", "2", "-v",
                          "--format", "json")
        self.assertEqual(len(json.loads(done.stdout)["results"]), 1)
        self.assertIn("[weaker] ", done.stderr)

    def test_include_looks_in_given_folders_then_beside_the_installed_program(self):
        self.write("prefix/share/slent/shipped.sl", "pred p(x) := x |-> nil;")
        self.write("mine/shipped.sl", "pred p(x) := emp;")
        self.write("b.sl", 'include "shipped.sl"; p(x) |= !emp;')
        (self.folder / "prefix/bin").mkdir()
        program = shutil.copy(SLENT, self.folder / "prefix/bin/slent")
        for options, status in [([], 0), (["-I", "mine"], 1)]:
            done = subprocess.run([program, "b.sl", *options], cwd=self.folder, capture_output=True)
            self.assertEqual(done.returncode, status, done.stderr)


class Descriptions(SlentCase):
    def options(self):
        """Each long option of --help, with its choices."""
        rows = re.findall(r"^  (?:-\w, )?(--[a-z-]+)(?: ([a-z0-9]+(?:\|[a-z]+)+))?",
                          self.slent("--help").stdout, re.M)
        self.assertGreaterEqual(len(rows), 20)
        return {flag: choices.split("|") if choices else [] for flag, choices in rows}

    def complete(self, *words):
        script = f"""source {shlex.quote(str(ROOT / "frontend/install/completion.bash"))}
            COMP_WORDS=({shlex.join([SLENT, *words])}); COMP_CWORD={len(words)}
            _slent; printf '%s\\n' "${{COMPREPLY[@]}}" """
        done = subprocess.run(["bash", "-c", script], cwd=self.folder, capture_output=True, text=True)
        return done.stdout.split()

    def test_version(self):
        self.assertRegex(self.slent("--version").stdout, r"^slent \d+\.\d+\.\d+\n$")

    def test_the_manuals_have_an_entry_for_every_option(self):
        man = (ROOT / "docs/slent.1").read_text().replace("\\-", "-")
        page = (ROOT / "docs/command-line.md").read_text()
        for entries in [re.findall(r"^\.TP\n.*?(--[a-z-]+)(.*)", man, re.M),
                        re.findall(r"^\| `(?:-\w, )?(--[a-z-]+)([^`]*)` \|", page, re.M)]:
            self.assertEqual([flag for flag, _ in entries], list(self.options()))
            for (flag, rest), choices in zip(entries, self.options().values()):
                self.assertLessEqual(set(choices), set(re.findall(r"\w+", rest)), flag)

    def test_completion_offers_every_option_and_choice(self):
        options = self.options()
        self.assertEqual(self.complete("--"), list(options))
        for flag, choices in options.items():
            if choices:
                self.assertEqual(self.complete(flag, ""), choices)
        self.assertEqual(self.complete("--format", "=", "j"), ["json", "junit"])

    def test_completion_offers_files_and_claims(self):
        self.write("a.sl", MIXED)
        self.write("a.txt", "")
        self.assertEqual(self.complete("a"), ["a.sl"])
        self.assertEqual(self.complete("a.sl", "--only", "s"), ["same", "swapped"])

    @unittest.skipUnless(shutil.which("groff"), "needs groff")
    def test_the_man_page_has_no_faults(self):
        done = subprocess.run(["groff", "-man", "-ww", "-z", ROOT / "docs/slent.1"], capture_output=True)
        self.assertEqual((done.returncode, done.stderr), (0, b""))

    @unittest.skipUnless(shutil.which("vim"), "needs vim")
    def test_vim_tells_the_tokens_apart(self):
        line = "lemma sat': x |-> 3 |- ls(nil); // emp"
        groups = {"lemma": "slentClaim", "sat'": "", "|->": "slentOperator", "3": "slentNumber",
                  "|- ": "slentEntails", "ls": "slentCall", "nil": "slentConstant", "emp": "slentComment"}
        columns = [line.index(token) + 1 for token in groups]
        subprocess.run(["vim", "-es", "-u", "NONE", "-i", "NONE", "-N", self.write("a.sl", line),
                        "-S", ROOT / "frontend/install/syntax.vim", "-c",
                        f"call writefile(map({columns}, 'synIDattr(synID(1, v:val, 0), \"name\")'), 'out')",
                        "-c", "quit"], cwd=self.folder, stdin=subprocess.DEVNULL, check=True)
        self.assertEqual((self.folder / "out").read_text().splitlines(), list(groups.values()))
