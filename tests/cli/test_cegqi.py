"""The engines `cegqi` and `manual`, as a user meets them."""

from tests.cli.harness import ROOT, SlentCase

HEADER = "(declare-sort L 0) (declare-heap (L L)) (declare-const x L) (declare-const y L)\n"
TABLE = (ROOT / "examples" / "table.sl").read_text(encoding="utf-8")


class Cegqi(SlentCase):
    def answer(self, assertions, *options):
        return self.answers(HEADER + assertions + "(check-sat)", "--engine", "cegqi", *options)[0]

    def test_both_engines_settle_the_table(self):
        for engine in ("cegqi", "manual"):
            results = self.results(TABLE, "--engine", engine, "--depth", 4, "--rhs-depth", "same")
            self.assertEqual(len(results), 15)
            failing = {(name, record["depth"], record["result"]) for name, result in results.items()
                       for record in result["depths"]
                       if record["depth"] > 0 and record["result"] != "holds"}
            self.assertEqual(failing, {("pos2_neg4", 1, "fails")}, engine)

    def test_each_kind_of_instance_is_shown(self):
        name = self.write("t.sl", "lemma t: x |-> a * y |-> b |= "
                                  "exists u. x |-> u * !emp;")
        lines = self.slent(name, "--engine", "cegqi", "-v").stderr.splitlines()
        self.assertTrue(lines and all(line.startswith("[t] instance of ") for line in lines), lines)
        self.assertEqual([line.split(": ")[-1] for line in lines],
                         ["split into {x |-> a} * {y |-> b}", "u := a"])
        name = self.write("w.sl", "unsat w: emp & (!emp -* false);")
        self.assertIn("extend by {", self.slent(name, "--engine", "cegqi", "-v").stderr)

    def test_one_instantiation_may_be_inconclusive(self):
        claim = "lemma either: x |-> nil \\/ y |-> nil |= exists u. u |-> nil;"
        self.assertEqual(self.verdicts(claim, "--engine", "manual"), {"either": "unknown"})
        self.assertEqual(self.verdicts(claim, "--engine", "cegqi"), {"either": "valid"})

    def test_a_universe_may_be_finite_only_on_request(self):
        full = ("(assert (distinct x (as nil L)))"
                "(assert (forall ((u L)) (=> (distinct u (as nil L)) (sep (pto u x) true))))")
        self.assertEqual(self.answer(full), "unsat")
        self.assertEqual(self.answer(full, "--locations", "any"), "sat")

    def test_a_wand_can_run_out_of_locations(self):
        no_room = "(assert (wand (not (_ emp L L)) false))"
        self.assertEqual(self.answer(no_room), "unsat")
        self.assertEqual(self.answer(no_room, "--locations", "any"), "sat")

    def test_shared_subformulas_of_both_polarities_stay_shared(self):
        steps = "(define-fun f0 () Bool (pto x y)) (define-fun g () Bool (sep (pto y x) true))"
        steps += "".join(f"(define-fun f{i + 1} () Bool (xor f{i} g))" for i in range(40))
        self.assertEqual(self.answer(steps + "(assert f40) (assert (not f0))"), "unsat")
        self.assertEqual(self.answer(steps + "(assert f39) (assert (not f0))"), "sat")

    def test_aliased_loads_and_stores_take_few_instances(self):
        steps = 8
        post = f"x{steps} |-> v{steps - 1} * true"
        for i in range(steps, 0, -1):
            post = (f"exists v{i}. x{i} |-> v{i} * (x{i} |-> v{i} -* "
                    f"x{i} |-> _ * (x{i} |-> v{i - 1} -* {post}))")
        owned = " & ".join(f"(x{i} |-> _ * true)" for i in range(1, steps + 1))
        done = self.slent(self.write("t.sl", f"lemma t: {owned} |= {post};"), "--engine", "cegqi", "-v")
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertLess(done.stderr.count("instance of"), 20 * steps)

    def test_an_overflow_hides_no_cell_under_an_alias(self):
        claim = ("struct c { f, g } proc p on c { z := z.g; z.g := z; x := z; z.g := x; }"
                 "lemma same: wp(p, true) |= wp(p, x |-> c{g: x} * true);")
        self.assertEqual(self.verdicts(claim, "--engine", "cegqi"), {"same": "valid"})

    def test_a_width_without_a_bound_proves_nothing(self):
        # Its least model has 40 cells, more than the solver tries without a bound.
        cells = "(sep " + "(not (_ emp L L)) " * 40 + ")"
        wide = (f"(assert (wand true {cells}))"
                "(assert (forall ((u L)) (wand (pto u u) (not (_ emp L L)))))")
        self.assertNotEqual(self.answer(wide, "--timeout", 0.3), "unsat")
