"""Subtle points of meaning. Each expected answer was worked out by hand."""

from tests.cli.harness import SlentCase

DEFINITIONS = r"""
struct box { v: int }
struct cell { next }
struct node { v: int, next }
pred least[0] := true;
pred least[k+1] := !emp * least[k];
pred taken(x) := x |-> x -* false;
pred has(x, y) := x |-> y * true;
"""

EXPECTED = {"lemma": "valid", "refute": "invalid", "sat": "sat", "unsat": "unsat"}


class SemanticsCase(SlentCase):
    def check(self, claims: str, *options: str) -> None:
        for engine in ("auto", "cegqi"):
            results = self.results(DEFINITIONS + claims, "--engine", engine, *options)
            self.assertTrue(results)
            for name, result in results.items():
                with self.subTest(engine=engine, claim=name):
                    self.assertEqual(result["verdict"], EXPECTED[result["kind"]])

    def check_script(self, declarations: str, *cases: tuple[str, str]) -> None:
        queries = "".join(f"(check-sat-assuming ({formula}))" for formula, _ in cases)
        answers = self.answers(declarations + queries)
        self.assertEqual(list(zip((formula for formula, _ in cases), answers)), list(cases))


class Logic(SemanticsCase):
    def test_models_larger_than_the_first_width(self):
        self.check(r"""
            sat twenty: least[20] & !least[21];
            unsat any_extension: true -* !least[10];
            lemma nested: least[2] -* least[3] -* least[8] <=> least[3];
            refute nested_more: least[2] -* least[3] -* least[8] |= least[4];
            unsat few_targets: least[4] & (forall x, y, z. !(x |-> z * y |-> z * true))
              & (forall x, y. has(x, y) => y = a \/ y = b \/ y = c);
            sat pieces: a != b & ((forall x, y. has(x, y) => y = a) & least[3])
              * ((forall x, y. has(x, y) => y = b) & least[3]);
            lemma fresh: true |= exists a, b, c, d.
              !(a |-> a * b |-> b * c |-> c * d |-> d -* false);
        """)

    def test_no_finite_heap_is_an_injection_that_misses_a_cell(self):
        verdicts = self.verdicts(DEFINITIONS + r"""
            unsat pigeons: taken(c) & c != nil
              & (forall x, y. has(x, y) => y != c & y != nil & taken(y))
              & (forall x, y, z. !(x |-> z * y |-> z * true));
        """, "--timeout", "0.2")
        self.assertIn(verdicts["pigeons"], ("unsat", "unknown"))

    def test_quantifiers_that_cannot_move(self):
        self.check(r"""
            refute star: forall x. (x |-> nil \/ emp & x != y) * true
              |= (forall x. x |-> nil \/ emp & x != y) * true;
            refute wand: x |-> _ -* (exists v. has(x, v)) |= exists v. x |-> _ -* has(x, v);
        """)

    def test_extensions_that_hold_any_integer(self):
        self.check(r"""
            sat all: emp & x != nil & (x |-> box{} -* exists m: int. x |-> box(m + 1));
            refute far: emp & k > 5
              |= (exists n: int. x |-> box(n) & n > k) -* !x |-> box(2k + 100);
        """)

    def test_witnesses_that_are_quotients(self):
        self.check(r"""
            lemma parity: x |-> box(n) |= exists m: int. x |-> box(2m) \/ x |-> box(2m + 1);
            refute thirds: x |-> box(n) |= exists m: int. x |-> box(3m) \/ x |-> box(1 - 3m);
        """)

    def test_finite_universes(self):
        self.check(r"""
            sat full: (!emp -* false) & least[3];
            unsat only_nil: (forall x. x = nil) & !emp;
            refute no_room: least[3] -* least[5] |= least[2];
            unsat room: emp & (least[2] -* false) & a != b & a != nil & b != nil;
        """, "--locations", "any")

    def test_a_claim_has_its_own_kinds_of_cell(self):
        self.check(r"""
            lemma plain: !emp |= _ |-> _ * true;
            refute mixed: !emp & (x |-> cell(y) \/ true) |= _ |-> _ * true;
        """)

    def test_wildcards_and_constants(self):
        self.check(r"""
            const c;
            pred is_c(x) := emp & x = c;
            pred shadows(c) := is_c(c);
            lemma negated: !x |-> node{next: y} <=> forall n: int. !x |-> node(n, y);
            refute two: true |= x |-> (_, _) => exists a. x |-> (a, a);
            refute parameter: emp |= shadows(x);
            lemma bound: emp & x = c |= forall c. is_c(x);
        """)

    def test_programs_with_aliases(self):
        self.check(r"""
            proc both on cell { x.next := a; y.next := b; r := x.next; }
            proc twice on cell { dispose(x); dispose(y); }
            proc swap on cell { t := x; x := y; y := t; }
            lemma last_write: wp(both, r = a)
              <=> (x |-> cell{} * true) & (y |-> cell{} * true) & (x != y \/ a = b);
            unsat double_free: x = y & wp(twice, true);
            lemma capture: wp(swap, exists y. x != y & y = a) <=> y != a;
        """)

    def test_programs_that_follow_pointers_in_an_open_heap(self):
        self.check(r"""
            proc cut on cell { y := x.next; y.next := nil; }
            proc walk on cell { x.next := y; y := y.next; z := x.next; y.next := y; }
            proc peek on cell { a := x.next; x.next := y; b := x.next; b.next := a; }
            lemma is_cut: wp(cut, true) |= wp(cut, y |-> cell(nil) * true);
            lemma weaken: wp(walk, y |-> cell{} * true) |= wp(walk, true);
            refute changed: wp(peek, true) |= wp(peek, a = b);
        """)


class Scripts(SemanticsCase):
    def test_names_mean_what_they_meant_where_they_were_written(self):
        self.check_script(
            """(declare-const a Int) (declare-const b Int)
               (define-fun above ((n Int)) Bool (exists ((b Int)) (and (= b a) (> n b))))""",
            ("(and (= a 0) (not (let ((a 5)) (above a))))", "unsat"),
            ("(and (> b a) (not (above b)))", "unsat"),
            ("(and (< a b) (let ((a b) (b a)) (< a b)))", "unsat"))

    def test_division_is_euclidean_under_quantifiers(self):
        self.check_script(
            "",
            ("(forall ((n Int)) (<= 0 (mod n (- 3)) 2))", "sat"),
            ("(exists ((n Int)) (and (= n (- 7)) (distinct (div n (- 2)) 4)))", "unsat"),
            ("(not (forall ((n Int)) (>= (ite (< n 0) (- n) n) (div n 2))))", "unsat"))

    def test_only_sorts_of_locations_are_infinite(self):
        self.check_script(
            """(declare-sort A 0) (declare-sort V 0) (declare-heap (A V))
               (declare-const a A) (declare-const v V) (declare-const w V)
               (define-fun only_v () Bool (and sep.emp (distinct a (as nil A))
                 (wand (and (wand (pto a v) false) (not (sep (not sep.emp) (not sep.emp))))
                       (pto a v))))""",
            ("(forall ((p V) (q V)) (= p q))", "sat"),
            ("(forall ((p A) (q A)) (= p q))", "unsat"),
            ("only_v", "sat"),
            ("(and only_v (distinct v w))", "unsat"))

    def test_integer_addresses(self):
        self.check_script(
            "(declare-heap (Int Int))",
            ("(pto 0 0)", "sat"),
            ("(and (sep (pto 0 0) (pto 1 1)) (<= 0 (as sep.nil Int) 1))", "unsat"),
            ("(and (pto 18446744073709551617 0) (not (pto 1 0)))", "sat"),
            ("(forall ((a Int)) (=> (<= 0 a 3) (wand (pto a 0) false)))", "sat"))
