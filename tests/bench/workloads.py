"""Times slent on the example libraries, and beside its peers on the table's emitted formulas."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from peers import answer_of, installed_peers, run_peer
from plot import Curves, draw
from table import DEPTHS, TABLE, expected_result, read_published
from timing import ROOT, Run, Stopwatch, argument_parser, duration, print_table

UNFOLDING_ROWS = ("lseg", "tree", "tseg", "pos1_neg1", "pos1_neg2", "pos2_neg3", "pos2_neg4")
PLOTTED_ROWS = ("lseg", "tree", "tseg", "pos1_neg2", "disp_iter", "rev_iter")
PLOTTED_DEPTHS = (1, 2, 3, 4, 6, 8, 12, 16, 32, 80)
START_UP_RUNS = 101
FROM_LIBRARY = "slent, .sl"
FROM_FORMULA = "slent, .smt2"

# A file in examples/, the claims (all, if none are named), and the options.
WORKLOADS: tuple[tuple[str, tuple[str, ...], str], ...] = (
    ("table.sl", UNFOLDING_ROWS, "--engine bsr --rhs-depth same --depth 8"),
    ("table.sl", UNFOLDING_ROWS, "--engine bsr --rhs-depth same --depth 80"),
    ("table.sl", (), "--engine bsr --rhs-depth same --depth 8"),
    ("table.sl", (), "--engine cegqi --rhs-depth same --depth 8"),
    ("lists.sl", (), "--engine bsr --depth 8"),
    ("trees.sl", (), "--engine bsr --depth 4"),
    ("trees.sl", (), "--engine bsr --depth 8"),
    ("lists.sl", (), "--engine auto"),
    ("trees.sl", (), "--engine auto"),
    ("numbers.sl", (), "--engine auto"),
)
LONGEST_WORKLOAD_SECONDS = 600


def time_libraries(settings: argparse.Namespace, stopwatch: Stopwatch) -> bool:
    """Returns whether no claim was contradicted."""
    lines = [["file", "options", "verdicts", "as declared", "whole run", "slowest claim", "peak"]]
    sound = True
    for file, claims, options in WORKLOADS:
        chosen = [word for claim in claims for word in ("--only", claim)]
        run = stopwatch.run([str(settings.slent), str(ROOT / "examples" / file), *chosen,
                             *options.split(), "--format", "json", "--timeout",
                             str(settings.timeout)], LONGEST_WORKLOAD_SECONDS)
        if run.status not in (0, 1, 3):
            raise SystemExit(f"slent {file} {options} ended with status {run.status}")
        sound &= run.status != 1
        results = json.loads(run.output)["results"]
        verdicts = Counter(result["verdict"] for result in results)
        lines.append([file + (f", {len(claims)} rows" if claims else ""), options,
                      ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()),
                      f"{sum(bool(result['ok']) for result in results)} of {len(results)}",
                      duration(run.seconds), duration(max(result["seconds"] for result in results)),
                      f"{run.megabytes:.0f} MB"])
    print_table(lines, left_columns=3)
    return sound


def time_start_up(settings: argparse.Namespace, stopwatch: Stopwatch, scratch: Path) -> None:
    path = scratch / "one-line.sl"
    path.write_text("x |-> y |= x != nil;\n", encoding="utf-8")
    runs = [stopwatch.once([str(settings.slent), str(path)], settings.timeout)
            for _ in range(START_UP_RUNS)]
    if any(run.status != 0 for run in runs):
        raise SystemExit("slent did not settle the one-line file")
    print(f"\nstart-up, on a one-line file: "
          f"{duration(statistics.median(run.seconds for run in runs))} (median of {len(runs)}), "
          f"{max(run.megabytes for run in runs):.1f} MB\n", flush=True)


def run_cell(settings: argparse.Namespace, stopwatch: Stopwatch, solver: str, row: str, depth: int,
             scratch: Path) -> tuple[Run, str]:
    """The run, and its result as a depth's: holds, fails or unknown."""
    command = [str(settings.slent), str(TABLE), "--only", row, "--rhs-depth", "same", "--depth",
               str(depth)]
    if solver == FROM_LIBRARY:
        run = stopwatch.run([*command, "--engine", "bsr"], settings.cell_timeout)
        return run, {0: "holds", 1: "fails"}.get(run.status, "unknown")
    script = subprocess.run([*command, "--emit", "smt2"], stdout=subprocess.PIPE, encoding="utf-8",
                            check=True).stdout
    if solver == FROM_FORMULA:
        path = scratch / "cell.smt2"
        path.write_text(script, encoding="utf-8")
        run = stopwatch.run([str(settings.slent), str(path)], settings.cell_timeout)
    else:
        run = run_peer(stopwatch, solver, script, scratch, settings.cell_timeout)
    return run, {"unsat": "holds", "sat": "fails"}.get(answer_of(run), "unknown")


def race_rows(settings: argparse.Namespace, stopwatch: Stopwatch, solvers: list[str],
              scratch: Path) -> tuple[Curves, set[str]]:
    """Deepens each row until the solver misses a cell that holds. Also names those that erred."""
    published = read_published()
    curves: Curves = {}
    erred = set()
    for row in published:
        for solver in solvers:
            points = curves.setdefault(row, {}).setdefault(solver, [])
            for depth in PLOTTED_DEPTHS if row in PLOTTED_ROWS else DEPTHS:
                run, result = run_cell(settings, stopwatch, solver, row, depth, scratch)
                expected = expected_result(published, row, depth)
                if result == expected:
                    points.append((depth, run.seconds))
                    continue
                if result != "unknown":
                    erred.add(solver)
                    print(f"WRONG: {solver} says that {row} {result} at depth {depth}")
                if expected == "holds":
                    break
    return curves, erred


def print_reach(curves: Curves, solvers: list[str], limit: float) -> None:
    print(f"The deepest n answered within {limit:g} s, and its whole-process time. Rows are tried "
          f"to {max(DEPTHS)}, plotted ones to {max(PLOTTED_DEPTHS)}.")
    print_table([["row", *solvers]] + [
        [row, *(f"n = {points[-1][0]}: {duration(points[-1][1])}" if points else "none"
                for points in series.values())] for row, series in curves.items()])


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--peers", help="cvc4, cvc5, both, or none; by default, those installed")
    parser.add_argument("--cell-timeout", type=float, default=3, help="seconds for each formula")
    parser.add_argument("--plot", type=Path, help="the SVG file to draw")
    settings = parser.parse_args()
    peers = installed_peers(settings.peers)
    solvers = [FROM_LIBRARY, FROM_FORMULA, *peers]
    stopwatch = Stopwatch(settings.measure, settings.repeat)
    sound = time_libraries(settings, stopwatch)
    with tempfile.TemporaryDirectory() as scratch:
        time_start_up(settings, stopwatch, Path(scratch))
        curves, erred = race_rows(settings, stopwatch, solvers, Path(scratch))
    print_reach(curves, solvers, settings.cell_timeout)
    if settings.plot is not None:
        draw({row: curves[row] for row in PLOTTED_ROWS}, settings.cell_timeout, settings.plot)
    return int(not sound or bool(erred - set(peers)))


if __name__ == "__main__":
    sys.exit(main())
