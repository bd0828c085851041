"""Runs slent and its peers side by side on folders of SMT-LIB problems."""

import argparse
import csv
import re
import shlex
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from peers import ANSWERS, answer_of, commands, installed_peers, run_peer
from timing import Run, Stopwatch, argument_parser, duration, print_table

# The speed-up is taken over the problems that cost the faster peer this many seconds.
COMPARED_SECONDS = (0.1, 3.0)
MOST_PEER_MISSES_SHOWN = 10


@dataclass(frozen=True)
class Problem:
    path: Path
    expected: str | None
    runs: dict[str, Run]

    def grade(self, solver: str) -> str:
        answer = answer_of(self.runs[solver])
        if answer not in ANSWERS:
            return "unknown" if answer in ("unknown", "timeout") else "error"
        if self.expected is None:
            return "unlabelled"
        return "right" if answer == self.expected else "wrong"

    def solved_by(self, solver: str) -> bool:
        return self.grade(solver) in ("right", "unlabelled")


def correction(path: Path) -> str | None:
    """From a corrections.tsv beside the file or in a folder above it."""
    for folder in path.resolve().parents:
        table = folder / "corrections.tsv"
        if table.is_file():
            with table.open(encoding="utf-8") as lines:
                for row in csv.DictReader(lines, delimiter="\t"):
                    if path.resolve().match(row["file"]):
                        return row["status"]
    return None


def label(script: str) -> str | None:
    """The answer that the script gives for its last query."""
    labels = [command[3] for command in commands(script) if command[1:3] == ["set-info", ":status"]]
    labels = labels or re.findall(r"^;\s*EXPECT:\s*(sat|unsat|unknown)\s*$", script, re.MULTILINE)
    return labels[-1] if labels and labels[-1] in ANSWERS else None


def run_problem(path: Path, settings: argparse.Namespace, peers: list[str],
                scratch: Path) -> Problem:
    stopwatch = Stopwatch(settings.measure, settings.repeat)
    script = path.read_text(encoding="utf-8-sig", errors="replace")
    options = shlex.split(settings.options)
    command = [str(settings.slent), "--timeout", str(settings.timeout), *options, str(path)]
    # The limit is on the whole process, as it is for the peers.
    runs = {"slent": stopwatch.run(command, settings.timeout)}
    finite = re.search(r"--locations[ =]any", " ".join(options)) is not None
    for peer in peers:
        runs[peer] = run_peer(stopwatch, peer, script, scratch, settings.timeout, finite)
    return Problem(path, correction(path) or label(script), runs)


def print_summary(problems: list[Problem], solvers: list[str]) -> None:
    grades = ["right", "wrong", "unknown", "error"]
    if any(problem.expected is None for problem in problems):
        grades.append("unlabelled")
    rows = [["", *grades, "total", "mean", "processor", "peak"]]
    for solver in solvers:
        runs = [problem.runs[solver] for problem in problems]
        total = sum(run.seconds for run in runs)
        counts = [sum(problem.grade(solver) == grade for problem in problems) for grade in grades]
        rows.append([solver, *map(str, counts), duration(total), duration(total / len(runs)),
                     duration(sum(run.processor_seconds for run in runs)),
                     f"{max(run.megabytes for run in runs):.0f} MB"])
    print_table(rows)


def print_misses(problems: list[Problem], solver: str) -> None:
    misses: dict[str, list[str]] = {}
    for problem in problems:
        if not problem.solved_by(solver):
            answer = answer_of(problem.runs[solver])
            kind = f"WRONG, said {answer}" if answer in ANSWERS else answer
            misses.setdefault(kind, []).append(problem.path.name)
    for kind, names in sorted(misses.items()):
        shown = names if solver == "slent" else names[:MOST_PEER_MISSES_SHOWN]
        rest = f" and {len(names) - len(shown)} more" if len(shown) < len(names) else ""
        print(f"{solver}, {kind}: {' '.join(shown)}{rest}")


def print_speed_up(problems: list[Problem], peers: list[str]) -> None:
    least, most = COMPARED_SECONDS
    ratios = []
    unsolved = 0
    for problem in problems:
        times = [problem.runs[peer].seconds for peer in peers if problem.solved_by(peer)]
        if times and least <= min(times) <= most:
            if problem.solved_by("slent"):
                ratios.append(min(times) / problem.runs["slent"].seconds)
            else:
                unsolved += 1
    if ratios:
        print(f"speed-up over the faster peer: {statistics.geometric_mean(ratios):.1f}x (geometric "
              f"mean over the {len(ratios)} files that take it {least:g} to {most:g} s)")
    if unsolved:
        print(f"left out of the speed-up: {unsolved} such files that slent did not solve")


def run_folder(name: str, paths: list[Path], settings: argparse.Namespace,
               peers: list[str]) -> list[Problem]:
    print(f"{name}: {len(paths)} files, {settings.timeout:g} s each", flush=True)
    problems = []
    with tempfile.TemporaryDirectory() as scratch:
        for path in paths:
            problems.append(run_problem(path, settings, peers, Path(scratch)))
            if settings.verbose:
                results = [f"{solver} {answer_of(run)} {duration(run.seconds)}"
                           for solver, run in problems[-1].runs.items()]
                print(f"  {path.name} ({problems[-1].expected}): {', '.join(results)}", flush=True)
    print_summary(problems, ["slent", *peers])
    for solver in ["slent", *peers]:
        print_misses(problems, solver)
    solved = [problem for problem in problems if problem.solved_by("slent")]
    slowest = sorted(solved, key=lambda problem: -problem.runs["slent"].seconds)[:3]
    if slowest:
        print("slent's slowest:", ", ".join(
            f"{problem.path.name} {duration(problem.runs['slent'].seconds)}"
            for problem in slowest))
    print_speed_up(problems, peers)
    print(flush=True)
    return problems


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="folders, or .smt2 files")
    parser.add_argument("--peers", help="cvc4, cvc5, both, or none; by default, those installed")
    parser.add_argument("--options", default="", help="more options for slent")
    parser.add_argument("--verbose", action="store_true", help="a line for each file")
    settings = parser.parse_args()
    peers = installed_peers(settings.peers)
    groups = {str(path): sorted(path.glob("*.smt2")) or sorted(path.rglob("*.smt2"))
              for path in settings.paths if not path.is_file()}
    for name, paths in groups.items():
        if not paths:
            parser.error(f"{name} is not a folder with .smt2 files")
    if files := [path for path in settings.paths if path.is_file()]:
        groups["named files"] = files
    problems = [problem for name, paths in groups.items()
                for problem in run_folder(name, paths, settings, peers)]
    if len(groups) > 1:
        print(f"all: {len(problems)} files")
        print_summary(problems, ["slent", *peers])
        print_speed_up(problems, peers)
    return int(any(problem.grade("slent") in ("wrong", "error") for problem in problems))


if __name__ == "__main__":
    sys.exit(main())
