"""Prints Table 1 of the paper: slent's verdicts and times beside the published times."""

import argparse
import csv
import json
import sys
from dataclasses import dataclass
from pathlib import Path

from timing import ROOT, Run, Stopwatch, argument_parser, duration, print_table

TABLE = ROOT / "examples/table.sl"
DEPTHS = (1, 2, 3, 4, 8)
ENGINES = ("bsr", "cegqi", "manual")
DOES_NOT_HOLD = "-"

# Row, then method, then depth.
Published = dict[str, dict[str, dict[int, str]]]


@dataclass(frozen=True)
class Cell:
    result: str = "unknown"
    seconds: float = 0

    def __str__(self) -> str:
        if self.result == "unknown":
            return self.result
        return f"{self.result} {duration(self.seconds)}"


@dataclass(frozen=True)
class Column:
    """One engine's run over the whole table."""
    run: Run
    cells: dict[tuple[str, int], Cell]

    def cell(self, row: str, depth: int) -> Cell:
        return self.cells.get((row, depth), Cell())


def read_published() -> Published:
    published: Published = {}
    with Path(__file__).with_name("published.tsv").open(encoding="utf-8") as lines:
        for entry in csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t"):
            times = {depth: entry[str(depth)] for depth in DEPTHS}
            published.setdefault(entry["row"], {})[entry["method"]] = times
    return published


def expected_result(published: Published, row: str, depth: int) -> str:
    return "fails" if published[row]["solve"].get(depth) == DOES_NOT_HOLD else "holds"


def run_engine(settings: argparse.Namespace, engine: str, row_count: int) -> Column:
    command = [str(settings.slent), str(TABLE), "--format", "json", "--rhs-depth", "same",
               "--depth", str(max(DEPTHS)), "--engine", engine, "--timeout", str(settings.timeout)]
    limit = 2 * (settings.timeout + 1) * row_count
    run = Stopwatch(settings.measure, settings.repeat).run(command, limit)
    if run.status not in (0, 1, 3):
        raise SystemExit(f"{' '.join(command)} ended with status {run.status}")
    return Column(run, {(result["name"], record["depth"]): Cell(record["result"], record["seconds"])
                        for result in json.loads(run.output)["results"]
                        for record in result["depths"]})


def print_cells(published: Published, columns: dict[str, Column]) -> None:
    lines = [["row", "method", *(f"n = {depth}" for depth in DEPTHS)]]
    for row, methods in published.items():
        for method, engines in (("solve", ("bsr", "cegqi")), ("manual", ("manual",))):
            times = [time if time == DOES_NOT_HOLD else f"{time} s"
                     for time in methods[method].values()]
            lines.append([row if method == "solve" else "", f"paper, {method}", *times])
            lines += [["", engine, *(str(columns[engine].cell(row, depth)) for depth in DEPTHS)]
                      for engine in engines]
    print_table(lines, left_columns=2)


def print_counts(published: Published, columns: dict[str, Column]) -> int:
    """Returns the number of wrong cells."""
    places = [(row, depth) for row in published for depth in DEPTHS]
    lines = [["", "settled", "wrong", "whole run", "peak"]]
    for method in ("solve", "manual"):
        settled = sum(published[row][method][depth][0] not in ">-" for row, depth in places)
        lines.append([f"paper, {method}", f"{settled} of {len(places)}", "", "", ""])
    all_wrong = 0
    for engine, column in columns.items():
        results = [(column.cell(*place).result, expected_result(published, *place))
                   for place in places]
        settled = sum(result == expected for result, expected in results)
        wrong = sum(result not in (expected, "unknown") for result, expected in results)
        all_wrong += wrong
        lines.append([engine, f"{settled} of {len(places)}", str(wrong),
                      duration(column.run.seconds), f"{column.run.megabytes:.0f} MB"])
    print_table(lines)
    return all_wrong


def main() -> int:
    settings = argument_parser(__doc__).parse_args()
    published = read_published()
    columns = {engine: run_engine(settings, engine, len(published)) for engine in ENGINES}
    print_cells(published, columns)
    print(f"\nslent had {settings.timeout:g} s for each row; the paper, 300 s for each cell.")
    return int(print_counts(published, columns) > 0)


if __name__ == "__main__":
    sys.exit(main())
