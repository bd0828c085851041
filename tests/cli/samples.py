"""Inputs that the tests of the command line share."""

LS = "pred ls(x, y) := emp & x = y \\/ exists z. x |-> z * ls(z, y);\n"

# One claim of each standing: as declared (twice), contradicted, undecided.
MIXED = LS + """lemma same: x |-> y |= x |-> y;
refute swapped: ls(x, y) |= ls(y, x);
lemma leak: x |-> y * y |-> z |= x |-> y;
refute weaker: ls(x, y) |= ls(x, y) * true;
"""

# Under ENDLESS_OPTIONS the middle claim takes all the time and memory that it is given.
ENDLESS = """pred t(x) := emp & x = nil \\/ exists l, r. x |-> (l, r) * t(l) * t(r);
pred u(x) := emp & x = nil \\/ exists l, r. x |-> (l, r) * u(r) * u(l) & x != l;
lemma before: x |-> y |= x |-> y;
lemma endless: t(x) |= u(x);
lemma after: emp |= true;
"""
ENDLESS_OPTIONS = ("--engine", "cegqi", "--depth", "10000")

HEAP = """(set-logic ALL)
(declare-sort L 0)
(declare-heap (L L))
(declare-const x L)
(declare-const y L)
"""
SAT_THEN_UNSAT = HEAP + """(assert (pto x y))
(check-sat)
(assert (= x (as nil L)))
(check-sat)
"""
