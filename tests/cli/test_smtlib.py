"""What SMT-LIB scripts mean, and what they print."""

import json
import random
import re

from tests.cli.harness import SlentCase

HEAP = """(declare-sort Loc 0) (declare-heap (Loc Loc))
(declare-const p Loc) (declare-const q Loc) (declare-const r Loc)
(define-fun null () Loc (as sep.nil Loc))
"""
SEGMENT = """(define-fun-rec seg ((a Loc) (b Loc)) Bool
  (or (and sep.emp (= a b)) (exists ((c Loc)) (sep (pto a c) (seg c b)))))
"""
NUMBERS = "(declare-const i Int) (declare-const j Int)\n"


class ScriptCase(SlentCase):
    def check(self, preamble, cases, *options):
        """Each case is an answer and the formulas that must get it together."""
        queries = [f"(push 1) {' '.join(f'(assert {formula})' for formula in formulas)} "
                   "(check-sat) (pop 1)" for _, *formulas in cases]
        answers = self.answers(preamble + "\n".join(queries), *options)
        self.assertEqual(list(zip(answers, queries)),
                         [(case[0], query) for case, query in zip(cases, queries)])


class Terms(ScriptCase):
    def test_both_dialects_name_the_same_things(self):
        self.check(HEAP + "(declare-const nil Loc)", [
            ("unsat", "(distinct (as nil Loc) (as sep.nil Loc))"),
            ("unsat", "(xor sep.emp (_ emp Loc Loc))"),
            ("unsat", "(pto (as nil Loc) p)"),
            ("sat", "(pto nil p)")])

    def test_operators_with_many_arguments(self):
        self.check(HEAP + NUMBERS, [
            ("unsat", "(= p q r)", "(distinct p r)"),
            ("unsat", "(distinct p q r)", "(= p r)"),
            ("sat", "(=> false true false)"),
            ("sat", "(xor true true true)"),
            ("unsat", "(< 0 i j 2)"),
            ("unsat", "(distinct (- 10 i j) (+ (- i) (* (- 1) j 1) 10))")])

    def test_let_binds_in_parallel_and_nothing_is_captured(self):
        self.check(HEAP + """(define-fun is-p ((a Loc)) Bool (= a p))
            (define-fun other ((a Loc)) Bool (exists ((q Loc)) (distinct q a)))""", [
            ("unsat", "(let ((p q) (q p)) (pto p q))", "(not (pto q p))"),
            ("sat", "(let ((p q)) (not (is-p p)))"),
            ("sat", "(other q)")])

    def test_a_spatial_argument_is_read_where_its_parameter_stands(self):
        self.check(HEAP + "(define-fun twice ((part Bool)) Bool (sep part part))", [
            ("sat", "(twice (not sep.emp))"),
            ("unsat", "(twice (not sep.emp))", "(pto p q)"),
            ("unsat", "(twice (pto p q))")])

    def test_ite_on_terms(self):
        self.check(HEAP + NUMBERS, [
            ("unsat", "(pto (ite (= p q) null r) p)", "(= p q)"),
            ("sat", "(pto (ite (= p q) null r) p)"),
            ("unsat", "(exists ((k Int)) (< (abs k) 0))"),
            ("unsat", "(not (forall ((k Int)) (>= (ite (< k i) i k) i)))"),
            ("sat", "(let ((size (ite sep.emp 0 1))) (sep (= size 0) (= size 1)))"),
            ("unsat", "(let ((size (ite sep.emp 0 1))) (and (= size 0) (= size 1)))")])

    def test_arithmetic_agrees_with_python(self):
        generator = random.Random(1)

        def numeral(number):
            return f"(- {-number})" if number < 0 else str(number)

        def term(depth, value):
            if depth == 0:
                return generator.choice([("i", value), ("i", value), ("5", 5)])
            (left, a), (right, b) = term(depth - 1, value), term(depth - 1, value)
            k = generator.choice([-3, -2, -1, 2, 3])
            return generator.choice([
                (f"(- {left} {right})", a - b), (f"(abs {left})", abs(a)),
                (f"(* {numeral(k)} {left})", k * a), (f"(mod {left} {numeral(k)})", a % abs(k)),
                (f"(div {left} {numeral(k)})", (a - a % abs(k)) // k),
                (f"(ite (< {left} {right}) {left} {right})", min(a, b))])

        cases = []
        for _ in range(25):
            value = generator.randint(-9, 9)
            text, result = term(2, value)
            for form in ("(and (= i {}) ({} {} {}))", "(let ((i {})) ({} {} {}))",
                         "(exists ((i Int)) (and (= i {}) ({} {} {})))"):
                for answer, relation in (("sat", "="), ("unsat", "distinct")):
                    cases.append((answer, form.format(numeral(value), relation, text,
                                                      numeral(result))))
        self.check(NUMBERS, cases)

    def test_integer_addresses_have_an_unknown_nil(self):
        self.check("(declare-heap (Int Int))" + NUMBERS, [
            ("sat", "(pto 0 1)"),
            ("unsat", "(pto i j)", "(= (+ i 1) (+ 1 (as sep.nil Int)))"),
            ("unsat", "(sep (pto (+ i 1) 0) (pto j 0))", "(= (- j i) 1)")])

    def test_booleans_as_constants_parameters_and_bound_variables(self):
        self.check(HEAP + """(declare-const a Bool) (declare-const b Bool) (declare-const c Bool)
            (define-fun-rec parity ((x Loc) (odd Bool)) Bool
              (or (and sep.emp (= x null) (not odd))
                  (exists ((y Loc)) (sep (pto x y) (parity y (not odd))))))""", [
            ("unsat", "(distinct a b c)"),
            ("sat", "(distinct a b)"),
            ("unsat", "(forall ((d Bool)) (= d a))"),
            ("sat", "(pto p null)", "(parity p true)"),
            ("unsat", "(pto p null)", "(not (parity p true))")])

    def test_a_sort_of_data_may_be_finite(self):
        self.check(HEAP + "(declare-sort Key 0) (declare-const k Key)", [
            ("sat", "(forall ((other Key)) (= other k))"),
            ("unsat", "(forall ((other Loc)) (= other p))")])

    def test_locations_may_be_finite_on_request(self):
        full = "(forall ((a Loc)) (=> (distinct a null) (sep (pto a p) true)))"
        lines = self.answers(f"{HEAP} (assert {full}) (assert (distinct p null))"
                             "(check-sat) (get-model)", "--locations", "any")
        size = int(re.fullmatch(r"; cardinality of Loc is (\d+)", lines[2])[1])
        self.assertEqual("".join(lines).count("(pto "), size - 1)


class Datatypes(ScriptCase):
    RECORDS = """(declare-sort Loc 0) (define-sort Same (T) T)
        (declare-datatypes ((Node 0) (Range 0))
          (((node (range Range) (next (Same Loc)))) ((span (low Int) (high Int)))))
        (declare-heap (Loc Node)) (declare-const p Loc) (declare-const m Node)
        (declare-const n Node)"""
    VARIANTS = """(declare-sort Loc 0) (declare-datatype Colour ((red) (green) (blue)))
        (declare-datatype Item ((leaf) (link (marked Bool) (colour Colour) (next Loc))))
        (declare-heap (Loc Item)) (declare-const p Loc) (declare-const c Colour)
        (declare-const m Item) (declare-const n Item)"""

    def test_records_are_their_fields(self):
        self.check(self.RECORDS, [
            ("unsat", "(= (range m) (range n))", "(= (next m) (next n))", "(distinct m n)"),
            ("unsat", "(pto p m)", "(pto p n)", "(< (low (range m)) (low (range n)))"),
            ("unsat", "(pto p m)", "(not (exists ((k Node)) (pto p k)))"),
            ("sat", "(pto p (ite (= m n) m (node (span 1 2) p)))")])

    def test_constructors_and_booleans_in_cells(self):
        self.check(self.VARIANTS, [
            ("unsat", "(distinct c red green blue)"),
            ("unsat", "((_ is leaf) m)", "(is-leaf n)", "(distinct m n)"),
            ("unsat", "(pto p m)", "(pto p n)", "(distinct m n)"),
            ("unsat", "(pto p (link true c p))", "(pto p (link false c p))"),
            ("unsat", "(pto p m)", "(match m ((leaf false) ((link a b to) (= to p))))",
             "(not (exists ((a Bool) (b Colour)) (pto p (link a b p))))"),
            ("sat", "(pto p m)", "(not (pto p leaf))")])

    def test_values_of_datatypes_are_printed(self):
        lines = self.answers(self.VARIANTS + """(assert (pto p m)) (assert (= n leaf))
            (assert (= m (link true green (as nil Loc)))) (check-sat) (get-value (m n))
            (get-model)""")
        cell = "(link true green (as sep.nil Loc))"
        self.assertEqual(lines[1], f"((m {cell}) (n leaf))")
        self.assertRegex(lines[-3], rf"^\(pto \(as @Loc_\d+ Loc\) {re.escape(cell)}\)$")

    def test_several_pairs_share_one_heap(self):
        self.check("""(declare-sort A 0) (declare-sort B 0)
            (declare-datatypes ((Outer 0) (Inner 0)) (((outer (next A))) ((inner (next B)))))
            (declare-heap (A Outer) (B Inner)) (declare-const a A) (declare-const b B)""", [
            ("sat", "(sep (pto a (outer a)) (pto b (inner (next (inner b)))))"),
            ("unsat", "(pto b (inner b))", "(_ emp A Outer)")])


class Definitions(ScriptCase):
    def test_recursion_is_the_least_fixed_point(self):
        self.check(HEAP + SEGMENT + "(define-fun-rec never ((a Loc)) Bool (never a))", [
            ("sat", "(seg p q)", "(not (seg q p))"),
            ("unsat", "(sep (pto p q) (pto q r))", "(not (seg p r))"),
            ("unsat", "(not (=> (sep (seg p q) (seg q r)) (seg p r)))"),
            ("unsat", "(never p)")])

    def test_define_fun_rec_without_recursion_is_an_abbreviation(self):
        self.check(NUMBERS + "(define-fun-rec double ((n Int)) Int (+ n n))",
                   [("unsat", "(= (double i) 3)")])

    def test_a_bounded_result_is_unknown(self):
        lines = self.answers(HEAP + SEGMENT + """(assert (sep (seg p q) (seg q r)))
            (assert (not (seg p r))) (check-sat) (get-info :reason-unknown)""",
                             "--engine", "bsr", "--depth", "2")
        self.assertEqual(lines[0], "unknown")
        self.assertRegex(lines[1], r"^\(:reason-unknown .+\)$")

    def test_mutual_definitions_may_use_constants(self):
        self.check(HEAP + """(define-funs-rec ((even ((a Loc)) Bool) (odd ((a Loc)) Bool))
            ((or (and sep.emp (= a r)) (exists ((b Loc)) (sep (pto a b) (odd b))))
             (exists ((r Loc)) (sep (pto a r) (even r)))))""", [
            ("unsat", "(pto p r)", "(not (odd p))"),
            ("sat", "(pto p q)", "(not (odd p))"),
            ("sat", "(pto p q)", "(exists ((r Loc)) (and (= r q) (not (odd p))))")])

    def test_chains_of_definitions_and_lets_stay_small(self):
        levels = ["(define-fun t0 ((a Loc)) Bool (and sep.emp (= a null)))",
                  "(define-fun u0 ((a Loc) (b Loc)) Bool (= a b))"]
        lets = "s"
        for n in range(1, 61):
            levels.append(f"""(define-fun t{n} ((a Loc)) Bool (or (and sep.emp (= a null))
                (exists ((b Loc) (c Loc)) (sep (pto a b) (t{n - 1} b) (t{n - 1} c)))))
                (define-fun u{n} ((a Loc) (b Loc)) Bool (or (u{n - 1} a b) (u{n - 1} b a)))""")
            lets = f"(let ((s (or (and s (= p r)) (and s (= q r))))) {lets})"
        self.check(HEAP + "\n".join(levels), [
            ("sat", "(t60 p)"), ("unsat", "(u60 p q)", "(distinct p q)"),
            ("sat", f"(let ((s (= p q))) {lets})")])


class KnownFaults(ScriptCase):
    """The kinds of query that other solvers have got wrong."""

    def test_a_disjunction_under_a_star(self):
        self.check(HEAP, [("sat", "(sep (pto p q) (or (pto p r) sep.emp (pto q r)))",
                           "(not (pto p q))")])

    def test_emp_in_both_polarities(self):
        self.check(HEAP, [("unsat", "(sep (pto p q) (pto q p))", "(or (pto r r) sep.emp)",
                           "(or (not sep.emp) (not (pto q q)))")])

    def test_a_negated_wand_keeps_the_contents_of_cells(self):
        self.check(HEAP, [("unsat", "(pto p q)", "(distinct q null)",
                           "(not (wand (pto r r) (not (sep (pto r r) (pto p null)))))")])

    def test_a_wand_may_reuse_an_address_outside_its_part(self):
        self.check(HEAP, [("sat", "(sep (pto p q) (and sep.emp (not (wand (pto p r) false))))"),
                          ("unsat", "(pto p q)", "(not (wand (pto p r) false))")])

    def test_a_wand_ranges_over_unnamed_addresses(self):
        self.check(HEAP + "(define-fun some () Bool (not sep.emp))",
                   [("unsat", "sep.emp", "(wand true (not (sep some some some some some)))")])

    def test_a_wand_from_a_cell_at_nil_is_vacuous(self):
        wand = "(and sep.emp (wand (pto p q) (pto p r)) (distinct q r))"
        self.check(HEAP, [("sat", wand), ("unsat", wand, "(distinct p null)")])

    def test_a_read_sees_an_earlier_write(self):
        self.check(HEAP, [("unsat", "(pto p q)", "(distinct r null)",
                           "(sep (pto p q) (wand (pto p r) (sep (pto p null) true)))")])

    def test_spatial_operands_of_boolean_operators(self):
        self.check(HEAP, [("unsat", "(pto p q)", "(= sep.emp (sep (pto p q) true))"),
                          ("unsat", "(pto p q)", "(xor (not sep.emp) (sep (pto p q) true))"),
                          ("unsat", "(pto p q)", "(ite (sep (pto p q) true) sep.emp true)"),
                          ("sat", "(= (pto p q) (pto q p))", "(not sep.emp)")])

    def test_pop_leaves_nothing_behind(self):
        self.assertEqual(self.answers(HEAP + """(push 2) (declare-const s Loc) (assert (pto p s))
            (check-sat) (push 1) (assert sep.emp) (check-sat) (pop 2) (declare-const s Int)
            (assert sep.emp) (check-sat) (pop 1) (check-sat-assuming ((pto p p) sep.emp))
            (check-sat)"""), ["sat", "unsat", "sat", "unsat", "sat"])

    def test_the_model_of_a_negated_star_has_the_extra_cell(self):
        lines = self.answers(HEAP + """(assert (sep (pto p q) true)) (assert (not (pto p q)))
            (check-sat) (get-model)""")
        self.assertGreaterEqual(lines[-3].count("(pto "), 2)

    def test_a_model_without_spatial_atoms_has_a_heap(self):
        lines = self.answers(HEAP + "(assert (= p q r null)) (check-sat) (get-model)")
        self.assertEqual(lines, [
            "sat", "(", *(f"(define-fun {name} () Loc (as sep.nil Loc))" for name in "pqr"), ")",
            "(heap", "sep.emp", "(= (as sep.nil Loc) (as sep.nil Loc))", ")"])


class Commands(ScriptCase):
    def test_values_of_terms(self):
        lines = self.answers(f"""(declare-heap (Int Int)) (declare-const |a b| Int)
            (assert (! (pto 4 |a b|) :named owns)) (assert (= |a b| (- {2 ** 70})))
            (assert (= (as sep.nil Int) 9)) (check-sat) (define-const late Int (* 2 |a b|))
            (get-value (|a b| (mod |a b| 3) (ite sep.emp 1 2) (sep owns true) (as sep.nil Int)))
            (get-assignment)""")
        self.assertEqual(lines[1:], [
            f"((|a b| (- {2 ** 70})) ((mod |a b| 3) 2) ((ite sep.emp 1 2) 2) "
            "((sep owns true) true) ((as sep.nil Int) 9))", "((owns true))"])

    def test_information_and_options(self):
        self.assertEqual(self.answers('''(get-info :name) (get-info :whatever) (echo "a ""b""")
            (set-option :whatever 1) (set-option :produce-models true)
            (set-option :print-success true) (push 3) (get-info :assertion-stack-levels)
            (get-option :print-success) (check-sat) (exit) (check-sat)'''), [
            '(:name "slent")', "unsupported", '"a ""b"""', "unsupported", "success", "success",
            "(:assertion-stack-levels 3)", "true", "sat", "success"])

    def test_reset_and_global_declarations(self):
        self.assertEqual(self.answers(HEAP + "(assert false) (reset)" + HEAP + """(check-sat)
            (set-option :global-declarations true) (push 1) (declare-const s Loc) (pop 1)
            (assert (distinct s s)) (check-sat) (reset-assertions) (assert (pto s s))
            (get-assertions) (check-sat)"""), ["sat", "unsat", "(", "(pto s s)", ")", "sat"])

    def test_asking_for_a_model_after_unsat_does_not_fail_the_script(self):
        lines = self.answers('(assert false) (check-sat) (get-model) (echo "on")')
        self.assertRegex("\n".join(lines), r'^unsat\n\(error "1:28: there is no model.*"\)\n"on"$')

    def test_a_report_takes_the_place_of_the_responses(self):
        script = HEAP + '(echo "x") (assert (pto p null)) (check-sat) (get-model)\n(assert sep.emp)'
        results = json.loads("".join(self.answers(script + "(check-sat)", "--format", "json")))
        self.assertEqual([(result["verdict"], result["line"]) for result in results["results"]],
                         [("sat", 4), ("unsat", 5)])
        self.assertEqual(sorted(results["results"][0]["model"]["store"]), ["p", "q", "r"])
