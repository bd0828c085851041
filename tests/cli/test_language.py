"""What the constructs of the .sl language mean, from text to verdict."""

from tests.cli.harness import SlentCase

LISTS = """
struct cell { next }
pred list[0](x) := emp & x = nil;
pred list[k+1](x) := exists y. x |-> cell(y) * list[k](y);
"""


class Meaning(SlentCase):
    def assert_as_declared(self, text, *options):
        results = self.results(text, *options)
        self.assertTrue(results)
        self.assertEqual({name: r["verdict"] for name, r in results.items() if not r["ok"]}, {})

    def test_connectives_wildcards_and_kinds(self):
        self.assert_as_declared("""
            struct node { value: int, next }
            struct unit { }
            refute pure_takes_any_heap: x = y * x |-> z |= x |-> z;
            lemma with_emp:      (emp & x = y) * x |-> z |= y |-> z;
            lemma omitted_field: x |-> node(3, y) |= x |-> node{next: y};
            lemma any_address:   x |-> y |= _ |-> y;
            refute inner_wildcard: x |-> y |= !x |-> _;
            refute other_width:  x |-> (y, y) |= x |-> _;
            lemma only_kind:     !emp & !(!emp * !emp) |= _ |-> node(_, _);
            lemma no_fields:     x |-> unit() <=> x |-> unit{};
            refute one_way_only: x |-> y <=> x |-> y * true;
            lemma modus_ponens:  x |-> y * (x |-> y -* z |-> y) |= z |-> y;
        """)

    def test_constant_is_one_value_in_claims_and_predicates(self):
        self.assert_as_declared("""
            const mark;
            pred marked(x) := x |-> mark;
            lemma same: marked(x) * marked(y) |= exists v. x |-> v * y |-> v & v = mark;
            refute shadowed: x |-> y |= exists mark. marked(x) & mark = y;
        """)

    def test_integers_are_exact(self):
        results = self.results(f"sat big: n = {2**70} & 3n - m = -1;")
        self.assertEqual(results["big"]["model"]["store"], {"n": 2**70, "m": 3 * 2**70 + 1})

    def test_wrong_program_gets_a_countermodel(self):
        results = self.results(LISTS + """
            proc rev on cell   { w := u.next; u.next := v; v := u; u := w; }
            proc wrong on cell { w := u.next; v := u; u := w; }
            lemma right[n]: list[n](u) * list[0](v) |= wp[n](rev, u = nil & list[n](v));
            lemma wrong[n]: list[n](u) * list[0](v) |= wp[n](wrong, u = nil & list[n](v));
        """, "--depth", "3")
        self.assertTrue(results["right"]["ok"])
        self.assertEqual((results["wrong"]["verdict"], results["wrong"]["depth"]), ("invalid", 2))

    def test_wp_captures_nothing(self):
        self.assert_as_declared("""
            const c;
            struct box { value: int, next }
            proc copy on box  { x := y; }
            proc mark on box  { x.next := c; }
            proc bump on box  { i := x.value; x.value := i + 2; }
            proc twice on box { dispose(x); dispose(x); }
            lemma inner_binder: y = y |= wp(copy, exists y. x != y);
            refute outer_binder: x |-> box(0, y) |= exists c. c = y & wp(mark, x |-> box(0, y));
            lemma counts[n]: x |-> box(k, y) |= wp[n](bump, x |-> box(k + 2n, y));
            unsat double_free: wp(twice, true);
        """, "--depth", "3")
