"""Wands where locations may run out, against an evaluator that only counts.

SLENT_CASES and SLENT_SEED choose a longer run."""

import functools
import itertools
import os
import random
from typing import Any

from tests.cli.harness import SlentCase

Formula = tuple[Any, ...]
MOST_SPARES = 9
CONNECTIVES = ("&", "\\/", "*", "*", "-*", "-*", "-*", "!", "!", "!")


def at_least(cells: int) -> Formula:
    some = ("!", ("emp",))
    return some if cells == 1 else ("*", some, at_least(cells - 1))


def draw(rng: random.Random, depth: int) -> Formula:
    if depth == 0 or rng.random() < 0.1:
        return rng.choice([("emp",), ("true",), ("false",), ("false",), ("|->", "x"), ("|->", "nil"),
                           ("x = nil",), at_least(1), at_least(1), at_least(2), at_least(3)])
    kind = rng.choice(CONNECTIVES)
    return (kind, *(draw(rng, depth - 1) for _ in range(1 if kind == "!" else 2)))


def show(formula: Formula) -> str:
    kind, *parts = formula
    if kind == "|->":
        return f"x |-> {parts[0]}"
    if kind == "!":
        return f"!({show(parts[0])})"
    return "(" + f" {kind} ".join(map(show, parts)) + ")" if parts else kind


def contents(x_is_nil: bool, spares: int) -> list[str]:
    """What x may point to; the empty string if it is not allocated."""
    return [""] if x_is_nil else ["", "x", "nil"] + ["spare"] * (spares > 0)


def has_model(whole: Formula, x_is_nil: bool, spares: int) -> bool:
    """The universe is nil, x and the spares. A heap is the cell at x, and a count of the others."""

    @functools.cache
    def holds(formula: Formula, cell: str, others: int) -> bool:
        kind, *parts = formula
        if kind == "*":
            return any(holds(parts[0], left, count) and holds(parts[1], right, others - count)
                       for left, right in ((cell, ""), ("", cell)) for count in range(others + 1))
        if kind == "-*":
            return all(holds(parts[1], cell or added, others + count)
                       for added in ([""] if cell else contents(x_is_nil, spares))
                       for count in range(spares - others + 1) if holds(parts[0], added, count))
        if kind == "|->":
            return cell == parts[0] and others == 0
        if parts:
            values = [holds(part, cell, others) for part in parts]
            return {"!": not values[0], "&": all(values), "\\/": any(values)}[kind]
        return {"emp": not cell and others == 0, "true": True, "false": False,
                "x = nil": x_is_nil}[kind]

    return any(holds(whole, cell, others)
               for cell in contents(x_is_nil, spares) for others in range(spares + 1))


class FiniteWands(SlentCase):
    def decide(self, claims):
        return self.verdicts(claims, "--engine", "cegqi", "--locations", "any")

    def test_random_formulas_are_decided_as_counting_decides_them(self):
        rng = random.Random(int(os.environ.get("SLENT_SEED", 1)))
        formulas = [("&", draw(rng, 3), ("&", ("-*", draw(rng, 2), draw(rng, 3)),
                                         ("!", ("-*", draw(rng, 2), draw(rng, 3)))))
                    for _ in range(int(os.environ.get("SLENT_CASES", 100)))]
        verdicts = self.decide("".join(f"sat f{i}: {show(formula)} & (x |-> x \\/ x = x * !emp \\/ emp);\n"
                                       for i, formula in enumerate(formulas)))
        self.assertEqual(set(verdicts.values()), {"sat", "unsat"})
        for i, formula in enumerate(formulas):
            # A `sat` has passed the evaluator, and its model may be larger than these.
            if verdicts[f"f{i}"] == "unsat":
                for universe in itertools.product((False, True), range(MOST_SPARES + 1)):
                    self.assertFalse(has_model(formula, *universe), (show(formula), universe))

    def test_a_wand_counts_the_unused_locations(self):
        claims = {"(ge[12] & (!emp -* false))": "sat",
                  "(ge[3] -* false) & !(ge[4] -* false)": "unsat",
                  "(ge[4] -* false) & !(ge[3] -* false) & ge[5]": "sat",
                  "emp & (ge[2] -* false) & a != b & a != nil & b != nil": "unsat",
                  "emp & (!emp -* (!emp -* false)) & !(ge[2] -* false)": "unsat",
                  "((u |-> y * !emp) -* ge[4]) * (((u |-> y * !emp) -* ge[4]) -* v |-> z) & !(v |-> z)": "unsat",
                  # Only a universe of nil and x leaves the cell no third value.
                  "emp & x != nil & (!emp & (x |-> x -* false) -* (x |-> x \\/ x |-> nil) * true)": "sat",
                  "exists u. u |-> u * ge[2] & (ge[2] -* false) & !(ge[3] -* false)": "unsat"}
        text = "pred ge[0] := true; pred ge[k+1] := !emp * ge[k];"
        text += "".join(f"sat f{i}: {claim};" for i, claim in enumerate(claims))
        self.assertEqual(dict(zip(claims, self.decide(text).values())), claims)
