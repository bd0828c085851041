"""What a depth means, and the libraries under the bounded engine."""

import json

from tests.cli.harness import ROOT, SlentCase

LISTS = """
pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);
pred alias(x, y) := ls(x, y);
pred short(x) := emp \\/ (exists a. x |-> a) \\/ (exists a, b. x |-> a * a |-> b);
"""
ROWS = ["lseg", "tree", "tseg", "pos1_neg1", "pos1_neg2", "pos2_neg3", "pos2_neg4"]


def outcomes(result):
    return {entry["depth"]: entry["result"] for entry in result["depths"]}


class Depths(SlentCase):
    def example(self, name, *options):
        done = self.slent(ROOT / "examples" / name, "--format", "json", *options)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return {result["name"]: result for result in json.loads(done.stdout)["results"]}

    def test_the_right_side_is_as_deep_as_it_needs(self):
        claim = LISTS + "lemma append: ls(x, y) * ls(y, z) |= ls(x, z);"
        for engine in ("bsr", "cegqi"):
            self.assertEqual(self.verdicts(claim, "--engine", engine, "--depth", 3),
                             {"append": "bounded"})
        same = self.results(claim, "--rhs-depth", "same", "--depth", 3)["append"]
        self.assertEqual(same["verdict"], "invalid")
        self.assertEqual(outcomes(same), {0: "holds", 1: "fails", 2: "fails", 3: "fails"})

    def test_a_countermodel_has_least_depth_and_an_abbreviation_costs_none(self):
        claims = LISTS + "refute plain: ls(x, y) |= short(x); refute named: alias(x, y) |= short(x);"
        for engine in ("auto", "bsr", "cegqi"):
            for result in self.results(claims, "--engine", engine).values():
                self.assertEqual((result["verdict"], result["depth"]), ("invalid", 3))
                self.assertEqual(len(result["model"]["heap"]), 3)
                self.assertEqual(outcomes(result), {0: "holds", 1: "holds", 2: "holds", 3: "fails"})
        self.assertEqual(set(self.verdicts(claims, "--engine", "bsr", "--depth", 2).values()),
                         {"bounded"})

    def test_polarity_decides_which_calls_are_cut(self):
        claims = LISTS + """
        refute on_the_right: true |= !ls(x, y) \\/ short(x);
        lemma on_the_left: x |-> a * a |-> b * b |-> y & !ls(x, y) |= false;"""
        for engine in ("bsr", "cegqi"):
            results = self.results(claims, "--engine", engine, "--depth", 4)
            self.assertEqual((results["on_the_right"]["verdict"], results["on_the_right"]["depth"]),
                             ("invalid", 3))
            self.assertEqual(results["on_the_left"]["verdict"], "valid")

    def test_a_shallow_model_may_meet_a_denied_call_at_any_depth(self):
        cells = " * ".join(f"a{i} |-> a{i + 1}" for i in range(20))
        claims = LISTS + f"""
        refute long: {cells} |= !ls(a0, a20);
        lemma ends: ls(x, nil) & x != nil |= !ls(nil, x);"""
        for engine in ("auto", "bsr", "cegqi"):
            results = self.results(claims, "--engine", engine, "--depth", 2)
            self.assertEqual((results["long"]["verdict"], outcomes(results["long"])),
                             ("invalid", {0: "fails"}))
            self.assertIn(results["ends"]["verdict"], ("bounded", "valid"))

    def test_no_model_up_to_the_depth_is_not_unsat(self):
        claim = LISTS + "sat long: ls(x, y) & !short(x);"
        self.assertEqual(self.verdicts(claim, "--engine", "bsr", "--depth", 2), {"long": "unknown"})
        self.assertEqual(self.verdicts(claim, "--engine", "bsr", "--depth", 3), {"long": "sat"})

    def test_an_equivalence_needs_both_directions(self):
        claim = LISTS + "refute one_way: x |-> y <=> ls(x, y); lemma both: alias(x, y) <=> ls(x, y);"
        self.assertEqual(self.verdicts(claim), {"one_way": "invalid", "both": "valid"})

    def test_an_extension_may_reuse_an_address_of_the_frame(self):
        claims = """
        refute reuse: x |-> a |= x |-> a * (x |-> b -* false);
        lemma store: x |-> a * y |-> b |= x |-> _ * (x |-> c -* x != y & x |-> c * y |-> b);
        lemma fresh: emp |= exists z. z != x & z != nil;"""
        self.assertEqual(self.verdicts(claims, "--engine", "bsr"),
                         {"reuse": "invalid", "store": "valid", "fresh": "valid"})
        self.assertEqual(self.verdicts(claims, "--locations", "any")["fresh"], "invalid")

    def test_the_table(self):
        results = self.example("table.sl", "--engine", "bsr", "--rhs-depth", "same")
        self.assertEqual(len(results), 15)
        for name, result in results.items():
            expected = ["fails" if name == "pos2_neg4" else "holds"] + ["holds"] * 7
            self.assertEqual([outcomes(result)[n] for n in range(1, 9)], expected, name)

    def test_the_unfolding_rows_at_great_depth(self):
        only = [word for row in ROWS for word in ("--only", row)]
        results = self.example("table.sl", "--engine", "bsr", "--rhs-depth", "same", "--depth", 80,
                               *only)
        self.assertEqual({name: result["verdict"] for name, result in results.items()},
                         dict.fromkeys(ROWS, "bounded"))

    def test_the_libraries(self):
        for name in ("lists.sl", "trees.sl", "numbers.sl"):
            for claim, result in self.example(name, "--engine", "bsr").items():
                expected = ("bounded", "valid") if result["kind"] == "lemma" else ("invalid",)
                self.assertIn(result["verdict"], expected, claim)
