"""Runs one process and measures it."""

import argparse
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# A run shorter than this is repeated, and the median counts.
SHORT_SECONDS = 0.1


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float
    processor_seconds: float
    megabytes: float
    status: int  # the exit status, or minus the signal

    @property
    def killed(self) -> bool:
        return self.status == -signal.SIGKILL


@dataclass(frozen=True)
class Stopwatch:
    program: Path  # built from measure.c
    repeats: int

    def once(self, command: list[str], limit: float) -> Run:
        done = subprocess.run([str(self.program), str(limit), *command], stdin=subprocess.DEVNULL,
                              capture_output=True, encoding="utf-8", errors="replace", check=True)
        output, _, figures = done.stdout.rstrip("\n").rpartition("\n")
        seconds, processor_seconds, kilobytes, status = figures.split()
        return Run(output, float(seconds), float(processor_seconds), int(kilobytes) / 1024,
                   int(status))

    def run(self, command: list[str], limit: float) -> Run:
        runs = [self.once(command, limit)]
        if runs[0].seconds < SHORT_SECONDS:
            runs += [self.once(command, limit) for _ in range(self.repeats - 1)]
        return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    """With the options that all the benchmarks share."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--slent", type=Path, default=ROOT / "slent")
    parser.add_argument("--measure", type=Path, default=ROOT / "build/release/tests/bench/measure")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for each problem")
    parser.add_argument("--repeat", type=int, default=3, help="runs of each short problem")
    return parser


def duration(seconds: float) -> str:
    if seconds < 0.001:
        return f"{seconds * 1000:.2f} ms"
    if seconds < 1:
        return f"{seconds * 1000:.{1 if seconds < 0.1 else 0}f} ms"
    return f"{seconds:.2f} s"


def print_table(rows: list[list[str]], left_columns: int = 1) -> None:
    """The first columns are aligned to the left, and the rest to the right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        cells = [cell.ljust(width) if index < left_columns else cell.rjust(width)
                 for index, (cell, width) in enumerate(zip(row, widths))]
        print("  ".join(cells).rstrip(), flush=True)
