#!/usr/bin/env python3
"""Runs the Check programs and the command-line cases, and ends with `N passed, N failed`."""

import argparse
import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def run_one(command: list[str]) -> tuple[int, int]:
    start = time.monotonic()
    done = subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, errors="replace")
    output = done.stdout + done.stderr
    total = failed = skipped = 0
    if check := re.search(r"Checks: (\d+), Failures: (\d+), Errors: (\d+)", output):
        total, failed = int(check[1]), int(check[2]) + int(check[3])
    elif unit := re.search(r"^Ran (\d+) tests? in", output, re.M):
        summary = output[unit.end():]
        skipped = sum(map(int, re.findall(r"skipped=(\d+)", summary)))
        total = int(unit[1]) - skipped
        failed = sum(map(int, re.findall(r"(?:failures|errors)=(\d+)", summary)))
    if done.returncode != 0 or not (check or unit):
        failed = max(failed, 1)
    passed = max(total - failed, 0)
    counts = f"{passed} of {total}" + (f", {skipped} skipped" if skipped else "")
    # One write, so that the lines of two suites do not run together.
    print(f"{output if failed else ''}{'FAIL' if failed else 'ok  '} {command[-1]} "
          f"({counts}, {time.monotonic() - start:.1f} s)\n", end="", flush=True)
    return passed, failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", required=True, help="the slent to test")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("suites", nargs="*", help="Check programs")
    arguments = parser.parse_args()
    os.environ["SLENT"] = str(Path(arguments.program).resolve())
    os.environ.setdefault("CK_DEFAULT_TIMEOUT", "240")
    cases = sorted(str(path.relative_to(ROOT)) for path in ROOT.glob("tests/*/test_*.py"))
    commands = [[suite] for suite in arguments.suites]
    commands += [[sys.executable, "-m", "unittest", case] for case in cases]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        counts = list(pool.map(run_one, commands))
    passed, failed = (sum(column) for column in zip(*counts))
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
