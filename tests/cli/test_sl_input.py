"""Includes, odd encodings, and the limits on .sl input."""

import os

from tests.cli.harness import SlentCase

LS = "pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);\n"
CLEAN = "// größe\n" + LS + "lemma one: x ↦ y ⊨ ls(x, y);\nrefute two: ls(x, y) |= emp;\n"


class Input(SlentCase):
    def listed(self, name, *options):
        done = self.slent(name, "--list", *options)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout.split()

    def refusal(self, content, *options):
        done = self.slent(self.write("bad.sl", content), "--list", *options)
        self.assertEqual((done.returncode, done.stdout), (2, ""), done.stderr[:1000])
        return done.stderr


class Includes(Input):
    def test_include_is_relative_read_once_and_not_reported(self):
        self.write("lib/ls.sl", LS + "lemma same: ls(x, y) |= ls(x, y);")
        self.write("lib/more.sl", 'include "ls.sl"; include "../main.sl";')
        (self.folder / "link.sl").symlink_to("lib/ls.sl")
        self.write("main.sl", 'include "lib/more.sl"; include "link.sl"; include "main.sl";\n'
                              "lemma same: ls(x, x) |= true; sat own: emp;")
        self.assertEqual(self.listed("main.sl"), ["same", "own"])

    def test_own_folder_comes_before_include_folders(self):
        self.write("first/a.sl", "pred from_first := emp;")
        self.write("second/a.sl", "wrong")
        self.write("second/b.sl", "wrong")
        self.write("src/b.sl", "pred from_own := emp;")
        self.write("src/main.sl", 'include "a"; include "b.sl"; sat s: from_first * from_own;')
        self.assertEqual(self.listed("src/main.sl", "-I", "first", "-I", "second"), ["s"])

    def test_constant_does_not_change_an_included_file(self):
        self.write("lib.sl", LS + "ls(x, y) |= true; struct c { f } proc p on c { x := x.f; }")
        self.write("main.sl", 'const x: int; include "lib.sl"; sat s: x > 0;')
        self.assertEqual(self.listed("main.sl"), ["s"])

    def test_error_names_the_included_file(self):
        self.write("lib/a.sl", "\npred p(x) := q(x);")
        self.assertIn("lib/a.sl:2:14: error:", self.refusal('include "lib/a.sl";'))

    def test_only_text_files_can_be_included(self):
        self.write("folder/binary", bytes(range(256)))
        os.mkfifo(self.folder / "pipe")
        causes = {"folder": "is a folder", "folder/binary": "is a binary", "pipe": "ordinary file",
                  "absent.sl": "no such file"}
        for name, cause in causes.items():
            self.assertRegex(self.refusal(f'include "{name}";'), f"bad.sl:1:9: error: .*{cause}")


class Encodings(Input):
    def outline(self, content):
        return [(name, r["line"], r["verdict"]) for name, r in self.results(content).items()]

    def test_odd_forms_give_the_clean_result(self):
        expected = self.outline(CLEAN)
        self.assertEqual([line for _, line, _ in expected], [3, 4])
        forms = [CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")]
        forms += [CLEAN.replace(*change) for change in
                  (("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u00a0"))]
        forms += [CLEAN.rstrip(), CLEAN.replace("↦", "|->").replace("⊨", "|=").encode("latin-1")]
        for form in forms:
            self.assertEqual(self.outline(form), expected, form)

    def test_other_encoding_is_named_as_the_cause(self):
        self.assertIn("not valid UTF-8", self.refusal("sat a: emp ∧ emp;".encode("shift-jis")))

    def test_empty_file_has_no_claims(self):
        self.assertEqual(self.slent(self.write("empty.sl", "")).returncode, 0)


class Limits(Input):
    def test_deep_nesting_is_refused_once(self):
        for opening in ("(", "!", "emp -* ", "exists x. "):
            messages = self.refusal("sat a: " + opening * 2_000_000 + "emp;")
            self.assertEqual(messages.count("error"), 1)
            self.assertIn("nested too deeply", messages)
            self.assertLess(len(messages), 1000)

    def test_nesting_below_the_limit_is_read(self):
        text = "sat a: " + "!(emp & " * 1600 + "emp" + ")" * 1600 + ";"
        self.assertEqual(self.listed(self.write("deep.sl", text)), ["a"])

    def test_long_flat_chain_is_read(self):
        chain = " * ".join(f"x{i} |-> x{i + 1}" for i in range(20_000))
        self.assertEqual(self.listed(self.write("flat.sl", f"sat a: {chain};")), ["a"])

    def test_huge_file_is_refused(self):
        with open(self.folder / "huge.sl", "wb") as file:
            file.write(b"// sparse\n")
            file.truncate(65 << 20)
        done = self.slent("huge.sl")
        self.assertEqual(done.returncode, 2)
        self.assertIn("the limit is 64 MB", done.stderr)

    GROWING = ("struct s { f } proc p on s { x := x.f; }\nlemma small: emp |= emp;\n"
               "lemma large[n]: x |-> s(x) & y = x |= wp[n](p, x = y);\nlemma last: emp |= true;")

    def test_index_past_a_limit_is_refused_unless_passed_over(self):
        text = self.GROWING.replace("wp[n]", "wp[2n]")
        self.assertRegex(self.refusal(text, "--depth", 10000), "bad.sl:3:39: error: .*at the index 10002")
        self.assertEqual(self.listed("bad.sl", "--depth", 10000, "--only", "small"), ["small"])

    def test_indexed_claim_is_expanded_within_its_own_limits(self):
        for limit, reason in [("--timeout=0.1", "out of time"), ("--memory=2", "out of memory")]:
            small, large, last = self.results(self.GROWING, "--depth", 10000, limit, "-j2").values()
            self.assertEqual([small["verdict"], large["reason"], last["verdict"]], ["valid", reason, "valid"])
            self.assertEqual([depth["depth"] for depth in large["depths"] if depth["result"] == "holds"],
                             list(range(1, large["depth"] + 1)))

    def test_faults_at_a_high_index_come_before_any_verdict(self):
        for text, message in [
                ("pred f[k](x) := emp;\nsat a[n]: f[500-n](x);", "2:11: error: .* no case for the index -1"),
                ("pred f[k](x) := emp;\npred f[k+500](x) := !f[k+500](x); sat a[n]: f[n](x);",
                 "2:22: error: negative recursion")]:
            self.assertRegex(self.refusal(text, "--depth", 1000), "bad.sl:" + message)
            self.assertEqual(self.listed("bad.sl", "--depth", 499), ["a"])

    def test_threads_build_the_same_late_members(self):
        text = ("pred f[0](x) := emp & x = nil; pred f[k+1](x) := exists y. x |-> y * f[k](y);\n"
                "pred g[k](x) := f[k](x); pred g[k+30](x) := emp & x = nil \\/ exists y. x |-> y * g[k+30](y);\n"
                "pred g[40](x) := emp;\n" + "f[n](x) |= g[n](x);".join(f"lemma a{i}[n]: " for i in range(9))
                + "f[n](x) |= f[n](x);")
        results = self.results(text, "--depth", 50, "-j4").values()
        self.assertEqual([(result["verdict"], result["depth"]) for result in results],
                         [("invalid", 40)] * 8 + [("bounded", 50)])

    def test_syntax_and_name_errors_come_in_one_run(self):
        text = (LS + "pred lost(x) := x |-> ;\nconst c c;\nperd word := emp;\nstruct s { f g }\n"
                "pred p(x) := lost(x) * word * x |-> s(c, c);\nlemma a: lss(x, y) |= ls(x);\n")
        places = [line.split(": error")[0] for line in self.refusal(text).splitlines() if ": error" in line]
        self.assertEqual([place.split(":")[1] for place in places], ["2", "3", "4", "5", "7", "7"])
        self.assertEqual(self.refusal('inclde "lists.sl";\nsat a: ls(x, y);').count("error"), 1)

    def test_every_error_of_a_long_file_is_reported(self):
        text = "".join(f"pred p{i}(x) := q{i}(x);\n" for i in range(3000))
        self.assertEqual(self.refusal(text).count("unknown predicate"), 3000)
