"""Draws time against depth with gnuplot."""

import shutil
import subprocess
from pathlib import Path

# Panel, then series, then (depth, seconds).
Curves = dict[str, dict[str, list[tuple[int, float]]]]

COLOURS = ("#0072b2", "#56b4e9", "#d55e00", "#e69f00")
MARKS = (7, 6, 5, 9)
COLUMNS = 3


def plot_script(curves: Curves, limit: float) -> str:
    rows = -(-len(curves) // COLUMNS)
    lines = [f'set terminal svg size 900,{280 * rows + 30} font "sans,12" noenhanced '
             'background "white"',
             f'set multiplot layout {rows},{COLUMNS} title "Whole-process time against depth; '
             f'a line ends at its last answer within {limit:g} s"',
             "set logscale xy", "set xrange [0.9:90]", f"set yrange [0.0003:{max(limit, 3) * 1.5}]",
             "set xtics (1, 2, 4, 8, 16, 32, 80)", "unset mytics", 'set grid lc "#dddddd" lt 1',
             'set ytics ("1 ms" 0.001, "10 ms" 0.01, "0.1 s" 0.1, "1 s" 1, "10 s" 10)',
             'set xlabel "depth"', 'set key top right font ",10" samplen 2']
    for panel, series in curves.items():
        drawn = [(index, name, points) for index, (name, points) in enumerate(series.items())
                 if points]
        if not drawn:
            continue
        lines.append(f'set title "{panel}"')
        lines.append("plot " + ", ".join(
            f'"-" title "{name}" with linespoints lc "{COLOURS[index]}" lw 2 pt {MARKS[index]} '
            "ps 0.6" for index, name, _ in drawn))
        for _, _, points in drawn:
            lines += [*(f"{depth} {seconds}" for depth, seconds in points), "e"]
        lines.append("unset key")
    return "\n".join([*lines, "unset multiplot", ""])


def draw(curves: Curves, limit: float, path: Path) -> None:
    if shutil.which("gnuplot") is None:
        print(f"{path} was not redrawn: install gnuplot (Debian's gnuplot-nox)")
        return
    done = subprocess.run(["gnuplot"], input=plot_script(curves, limit), encoding="utf-8",
                          stdout=subprocess.PIPE, check=True)
    path.write_text(done.stdout, encoding="utf-8")
    print(f"redrew {path}")
