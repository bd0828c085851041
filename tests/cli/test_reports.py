"""The formats of the report."""

import json
import os
import re
import shutil
import subprocess
import unittest
import xml.etree.ElementTree as ElementTree
from html.parser import HTMLParser

from tests.cli.harness import SlentCase
from tests.cli.samples import HEAP, LS, MIXED, SAT_THEN_UNSAT

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_dot = unittest.skipUnless(shutil.which("dot"), "needs Graphviz")


def masked(text):
    return re.sub(r" *\d+(\.\d+)? m?s\b", " T", text)


class Page(HTMLParser):
    """The tags and the text of an HTML page, which must be well nested."""

    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.text, self.open = [], [], "", []
        self.feed(source)
        assert not self.open, self.open

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes
        if tag != "meta":
            self.open.append(tag)

    def handle_endtag(self, tag):
        if tag != "meta":
            assert self.open.pop() == tag, tag

    def handle_data(self, data):
        self.text += data


class Text(SlentCase):
    def test_the_whole_report(self):
        done = self.slent(self.write("a.sl", MIXED), "--engine", "bsr", "--depth", "3")
        self.assertEqual(masked(done.stdout), """\
same     valid    all depths T
swapped  invalid  depth 1 T  as declared
    countermodel
      store:    distinct(x, y, nil)
      heap:     x |-> y
      why:      the right side needs x = y or a cell at y
leak     invalid  depth 0 T  FAILED: declared true
    a.sl:4: x |-> y * y |-> z |= x |-> y
    countermodel
      store:    distinct(x, y, z, nil)
      heap:     x |-> y
              * y |-> z
      why:      the cell y |-> z is left over
weaker   bounded  depth 3 T  no countermodel up to this depth

4 claims: 1 valid, 1 bounded, 2 invalid; 1 contradicted; 1 undecided ( T)
""")
        self.assertEqual(done.stderr, "")

    def test_equal_unfolding_reports_every_depth(self):
        self.write("a.sl", LS + "lemma short: x |-> y * y |-> z |= ls(x, z);")
        done = self.slent("a.sl", "--rhs-depth", "same", "--depth", "4")
        self.assertIn("\n    depths:   fails at 0 to 1, holds at 2 to 4\n", done.stdout)
        self.assertEqual(done.returncode, 0)

    def test_columns_count_characters(self):
        done = self.slent("-", stdin="lemma αβγ: emp |= emp; lemma abcd: emp |= emp; lemma 補題: emp |= emp;")
        self.assertEqual([line.split("valid")[0] for line in done.stdout.splitlines()[:3]],
                         ["αβγ   ", "abcd  ", "補題  "])

    def test_an_expected_model_is_shown_on_request(self):
        self.write("a.sl", "sat alias: x |-> y & x = y & z = nil;")
        self.assertNotIn("heap:", self.slent("a.sl").stdout)
        for option in ["--models", "--only=alias"]:
            report = self.slent("a.sl", option).stdout
            self.assertIn("store:    y = x, z = nil, x != nil\n      heap:     x |-> x\n", report)

    def test_several_files_get_headings(self):
        done = self.slent(self.write("a.sl", "emp |= emp;"), self.write("b.sl", "\nemp |= emp;"))
        self.assertRegex(done.stdout, r"^a.sl:\nline1 .*\n\nb.sl:\nline2 .*\n\n2 claims")

    def test_an_empty_file_has_no_claims(self):
        done = self.slent(self.write("a.sl", ""))
        self.assertEqual((done.returncode, masked(done.stdout)), (0, "0 claims ( T)\n"))

    def test_a_left_side_without_models_is_warned_of_unless_that_is_the_point(self):
        done = self.slent(self.write("a.sl", """lemma vacuous: x |-> a * x |-> b |= emp;
            lemma meant: x |-> a * x |-> b |= false;
            unsat clash: x |-> a * x |-> b;"""))
        self.assertEqual(re.findall(r"^(\S+) warning: the left side of '(\w+)'", done.stderr, re.M),
                         [("a.sl:1:16:", "vacuous")])
        self.assertEqual(done.returncode, 0)

    def test_proofs_and_stats(self):
        self.write("a.sl", LS + "lemma append: ls(x, y) * ls(y, z) |= ls(x, z);")
        lines = self.slent("a.sl", "--proof", "--stats").stdout.splitlines()
        self.assertRegex(lines[1], r"^    \S.*\|=.*   \[.+\]$")
        self.assertRegex(lines[2], r"^      \S")
        self.assertRegex(lines[-3], r"^    time: .*induction .* \d+ steps")

    def test_extras_follow_a_script_as_comments(self):
        lines = self.answers(SAT_THEN_UNSAT, "--stats", "--proof", "--models")
        self.assertEqual(lines[:2], ["sat", "unsat"])
        self.assertEqual({line[0] for line in lines[2:]}, {";"})

    def test_table(self):
        self.write("a.sl", MIXED)
        rows = masked(self.slent("a.sl", "--format", "table", "--engine=bsr", "--depth=2").stdout)
        rows = [row.split() for row in rows.splitlines()]
        self.assertEqual(rows[0], "claim n=0 n=1 n=2 total verdict".split())
        self.assertEqual(rows[2], "swapped T fails T T invalid".split())
        self.assertEqual(rows[4][:6], "weaker T T T T bounded".split())
        deep = self.slent("a.sl", "--format", "table", "--engine=bsr", "--depth=20").stdout
        self.assertEqual(re.findall(r"n=(\d+)", deep), "0 1 2 3 4 8 16 20".split())


class Explanations(SlentCase):
    def test_each_simple_reason(self):
        cases = {
            "x |-> y * y |-> nil |= x |-> y": "the cell y |-> nil is left over",
            "x |-> y * y |-> nil |= emp": "the cells x |-> y * y |-> nil are left over",
            "x |-> y & x != y & y != nil |= x |-> y * y |-> x": "the cell y |-> x is missing",
            "emp & x != nil |= x |-> node{value: 3}": "the cell x |-> node{value: 3, next: _} is missing",
            "x |-> y |= x |-> y & x = y": "x = y fails",
            "x |-> node(n, nil) & n = 4 |= x |-> node(n + 1, nil)":
                "the cell x |-> node{value: 4, next: nil} would have to be x |-> node{value: 5, next: nil}",
            "x |-> y & x != y |= ls(y, x)": "the right side needs x = y or a cell at y",
            # The bound y is not the claim's, so `y = nil` is no reason.
            "x |-> y * y |-> nil |= exists y. x |-> y * true & y = nil":
                "the cell x |-> y would have to be x |-> nil",
            "x |-> y |= false": None,
        }
        text = LS + "struct node { value: int, next }\n"
        text += "".join(f"refute c{i}: {claim};\n" for i, claim in enumerate(cases))
        found = [result.get("explanation") for result in self.results(text).values()]
        self.assertEqual(dict(zip(cases, found)), cases)


class Json(SlentCase):
    def test_a_result_in_full(self):
        result = self.results(LS + "refute r: ls(x, y) & y = nil |= emp;")["r"]
        self.assertGreaterEqual(result.pop("seconds"), 0)
        self.assertEqual([(d["depth"], d["result"]) for d in result.pop("depths")],
                         [(0, "holds"), (1, "fails")])
        self.assertEqual(result, {
            "name": "r", "file": "case.sl", "line": 2, "kind": "refute",
            "statement": "ls(x, y) & y = nil |= emp", "verdict": "invalid", "ok": True, "depth": 1,
            "model": {"store": {"x": "@1", "y": "nil"},
                      "heap": [{"address": "@1", "struct": "", "fields": ["nil"]}]},
            "explanation": "the cell x |-> nil is left over"})

    def test_integers_are_exact_and_constants_are_in_the_store(self):
        model = self.results(f"const c; struct box {{ n: int }} sat s: x |-> box(0 - {2**70});")["s"]["model"]
        self.assertEqual(model["heap"], [{"address": "@1", "struct": "box", "fields": [-2**70]}])
        self.assertEqual(set(model["store"]), {"x", "c"})

    def test_proofs_and_stats_come_on_request(self):
        self.assertFalse({"proof", "stats"} & set(self.results("lemma l: emp |= emp;")["l"]))
        result = self.results("lemma l: emp |= emp;", "--proof", "--stats")["l"]
        self.assertEqual((result["proof"][0]["level"], result["proof"][0]["statement"]), (0, "emp |= emp"))
        self.assertIn("match", result["stats"]["seconds"])

    def test_a_script_prints_the_report_alone(self):
        script = SAT_THEN_UNSAT.replace("(check-sat)", '(check-sat) (get-model) (echo "hi")', 1)
        results = list(self.results(script, name="q.smt2").values())
        self.assertEqual([(r["verdict"], r["line"], r["kind"]) for r in results],
                         [("sat", 7, "query"), ("unsat", 9, "query")])

    def test_sorts_share_one_numbering_and_booleans_are_booleans(self):
        script = HEAP + """(declare-sort M 0) (declare-const m M) (declare-const p Bool) (declare-const q Bool)
            (assert (and p (not q) (pto x x) (= x y) (distinct m (as nil M)))) (check-sat)"""
        (result,) = self.results(script, name="q.smt2").values()
        self.assertEqual(result["model"]["store"], {"x": "@1", "y": "@1", "m": "@2", "p": True, "q": False})

    def test_a_finite_universe_is_shown(self):
        claim = "sat s: x != nil & forall y. y = x \\/ y = nil;"
        (values,) = self.results(claim, "--locations", "any")["s"]["model"]["universe"].values()
        self.assertEqual(values, ["nil", "@1"])
        self.assertRegex(self.slent("case.sl", "--locations=any", "--models").stdout,
                         r"universe: \w+ = \{nil, x\}")

    def test_a_broken_script_still_gets_a_valid_report(self):
        self.write("q.smt2", HEAP + "(check-sat) (assert z)")
        done = self.slent("q.smt2", "--format", "json")
        report = json.loads(done.stdout)
        self.assertEqual((done.returncode, report["errors"], len(report["results"])), (2, ["q.smt2"], 1))
        self.assertIn("(error ", done.stderr)
        suites = ElementTree.fromstring(self.slent("q.smt2", "--format", "junit").stdout)
        self.assertEqual((suites.get("tests"), suites.get("errors")), ("2", "1"))


class Markup(SlentCase):
    NAME = "<script>alert('\"&amp;]]></svg>--></b>"
    FILE = "<img src=x onerror=\"go()\">'\\&\x01\x1b[31m\udcff.smt2"
    SHOWN_FILE = FILE.replace("\udcff", "\ufffd")

    def hostile(self, report, **settings):
        self.write(self.FILE, f"""(declare-sort L 0)
            (declare-datatype C ((|c{self.NAME}| (|f{self.NAME}| L)))) (declare-heap (L C))
            (declare-const |{self.NAME}| L) (declare-const || L)
            (assert (pto |{self.NAME}| (|c{self.NAME}| ||))) (check-sat)""")
        done = self.slent(self.FILE, "--format", report, **settings)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def page(self, **settings):
        return self.slent(self.write("a.sl", MIXED), "--format", "html", **settings).stdout

    def test_junit(self):
        done = self.slent(self.write("a.sl", MIXED), self.write("b.sl", "emp |= emp;"),
                          "--format", "junit", "--engine", "bsr")
        root = ElementTree.fromstring(done.stdout)
        self.assertEqual([[node.get(key) for key in ("name", "tests", "failures", "errors")]
                          for node in (root, *root)],
                         [["slent", "5", "1", "1"], ["a.sl", "4", "1", "1"], ["b.sl", "1", "0", "0"]])
        self.assertIn("y |-> z is left over", root.find(".//testcase[@name='leak']/failure").text)
        self.assertEqual(root.find(".//testcase[@name='weaker']/error").get("type"), "bounded")

    def test_hostile_names_in_json(self):
        (result,) = json.loads(self.hostile("json"))["results"]
        self.assertEqual(result["file"], self.SHOWN_FILE)
        self.assertEqual(list(result["model"]["store"]), [self.NAME, ""])

    def test_hostile_names_in_junit(self):
        case = ElementTree.fromstring(self.hostile("junit")).find(".//testcase")
        self.assertEqual(case.get("file"), re.sub("[\x01\x1b]", "\ufffd", self.SHOWN_FILE))
        self.assertIn(f"{self.NAME} |-> c{self.NAME}", case.find("system-out").text)

    def test_hostile_names_in_html(self):
        page = Page(self.hostile("html"))
        self.assertFalse({"script", "img", "b"} & set(page.tags))
        self.assertIn(f"{self.NAME} |-> c{self.NAME}", page.text)
        self.assertEqual("svg" in page.tags, shutil.which("dot") is not None)

    def test_hostile_names_on_a_terminal(self):
        name = self.write("\x1b[2J.sl", "emp |= false;")
        self.assertNotIn("\x1b", self.slent(name).stdout)

    @needs_dot
    def test_hostile_names_in_dot(self):
        drawn = subprocess.run(["dot", "-Tsvg"], input=self.hostile("dot"), capture_output=True, text=True)
        self.assertEqual((drawn.returncode, drawn.stderr), (0, ""))
        texts = [node.text.strip() for node in ElementTree.fromstring(drawn.stdout).iterfind(".//{*}text")]
        self.assertLessEqual({self.NAME, "c" + self.NAME, "f" + self.NAME}, set(texts))

    @needs_dot
    def test_dot_draws_each_model(self):
        graphs = self.slent(self.write("a.sl", MIXED), "--format", "dot").stdout
        layout = subprocess.run(["dot", "-Tplain"], input=graphs, capture_output=True, text=True, check=True)
        self.assertEqual([(graph.count("\nnode "), graph.count("\nedge "))
                          for graph in layout.stdout.split("stop\n")[:-1]], [(2, 1), (3, 2)])

    def test_html_falls_back_to_text_where_dot_is_absent_or_broken(self):
        self.write("broken/dot", "#!/bin/sh\necho '<svg></svg>'; exit 1\n")
        (self.folder / "broken/dot").chmod(0o755)
        for path in ["absent", "broken"]:
            page = Page(self.page(env={"PATH": str(self.folder / path)}))
            self.assertNotIn("svg", page.tags)
            self.assertIn("the cell y |-> z is left over", page.text)

    @unittest.skipUnless(CHROMIUM, "needs Chromium")
    def test_html_in_a_browser(self):
        source = self.page()
        self.write("a.html", source)
        flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
            --disable-component-update --disable-sync --dump-dom --enable-logging=stderr""".split()
        flags += ["--no-sandbox"] * (os.geteuid() == 0) + [f"--user-data-dir={self.folder / 'profile'}"]
        shown = subprocess.run([CHROMIUM, *flags, (self.folder / "a.html").as_uri()],
                               capture_output=True, text=True, timeout=120)
        self.assertNotIn("CONSOLE", shown.stderr)
        page = Page(shown.stdout)
        self.assertEqual(page.tags, Page(source).tags, "the browser had to repair the page")
        self.assertIn("4 claims: ", page.text)
        self.assertEqual((page.tags.count("tr"), page.tags.count("section")), (5, 4))
        self.assertEqual(page.tags.count("svg"), 2 if shutil.which("dot") else 0)
        self.assertEqual(page.attributes.count(("class", "proof")), 2)
        targets = {"#" + value for key, value in page.attributes if key == "id"}
        self.assertLessEqual({value for key, value in page.attributes if key in ("href", "src")}, targets)


class LargeModels(SlentCase):
    def test_text_is_cut_short_and_the_other_formats_are_whole(self):
        self.write("a.sl", "lemma a: " + " * ".join(f"x{i} |-> y" for i in range(1500)) + " & x7 = z |= emp;")
        text = self.slent("a.sl").stdout
        self.assertIn("and 502 more variables", text)
        self.assertIn("and 500 more cells", text)
        model = json.loads(self.slent("a.sl", "--format=json").stdout)["results"][0]["model"]
        self.assertEqual((len(model["store"]), len(model["heap"])), (1502, 1500))
        dot = self.slent("a.sl", "--format=dot").stdout
        self.assertEqual((dot.count("<table"), dot.count("x7 = z")), (1500, 1))

    def test_only_json_lists_the_constants_that_a_claim_does_not_use(self):
        text = "const idle, used, k: int; pred p(x) := x |-> used; lemma a: p(x) & x = used |= emp;"
        self.assertEqual(self.results(text)["a"]["model"]["store"], {"x": "@1", "used": "@1", "idle": "nil", "k": 0})
        self.assertRegex(self.slent("case.sl").stdout, "store: +used = x, x != nil\n")
