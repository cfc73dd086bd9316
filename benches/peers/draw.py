"""Draws gap against time, one panel a family.

usage: draw.py PICTURE POINTS.json      The points are {title: {solver: [[seconds, gap], ...]}}.
"""

import json
import math
import sys
from importlib import import_module
from pathlib import Path

STYLES = {
    "tourstart": ("#d55e00", "o"),
    "tourstart's savings": ("#e69f00", "D"),
    "LKH": ("#009e73", "^"),
    "linkern": ("#0072b2", "s"),
    "OR-Tools": ("#666666", "P"),
}
# The axis is linear up to the first gap above 0, so that an optimum has a place on it.
GAPS = [0, 0.01, 0.1, 1, 10]


def best_for_their_time(points: list[list[float]]) -> list[list[float]]:
    return [point for point in sorted(points) if not any(s < point[0] and gap <= point[1] for s, gap in points)]


def main(picture: str, points: str) -> None:
    panels: dict[str, dict[str, list[list[float]]]] = json.loads(Path(points).read_text())
    plot = import_module("matplotlib.pyplot")
    plot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "peers", "font.family": "sans-serif"})
    rows = math.ceil(len(panels) / 2)
    figure, grid = plot.subplots(rows, 2, figsize=(9.6, 3.4 * rows + 0.4), layout="constrained")
    highest = max(gap for solvers in panels.values() for results in solvers.values() for _, gap in results)
    marks = {}
    for axes, (title, solvers) in zip(grid.flat, panels.items(), strict=False):
        for solver, results in solvers.items():
            colour, marker = STYLES[solver]
            axes.plot(*zip(*best_for_their_time(results), strict=True), color=colour)
            marks[solver] = axes.scatter(*zip(*results, strict=True), color=colour, marker=marker, zorder=3)
        axes.set(title=title, xlabel="seconds an instance", ylabel="above the optimum, %", xscale="log")
        axes.set_yscale("symlog", linthresh=GAPS[1], linscale=0.4)
        axes.set_yticks(GAPS, [f"{gap:g}" for gap in GAPS])
        axes.set_ylim(-GAPS[1] / 3, 2 * max(highest, GAPS[-1]))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        times = [seconds for results in solvers.values() for seconds, _ in results]
        axes.set_xlim(10 ** math.floor(math.log10(min(times) / 1.1)), 10 ** math.ceil(math.log10(max(times) * 1.1)))
        axes.grid(color="#e4e4e4")
    for axes in grid.flat[len(panels) :]:
        axes.axis("off")
    figure.legend(marks.values(), marks.keys(), loc="outside upper center", ncols=len(marks), frameon=False)
    figure.savefig(picture, dpi=110, metadata={"Date": None} if picture.endswith(".svg") else None)


if __name__ == "__main__":
    main(*sys.argv[1:])
