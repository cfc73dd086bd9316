"""Draws gap against time, one panel a set.

usage: draw.py PICTURE POINTS.json      The points are {title: {family: [[seconds, gap], ...]}}.
"""

import json
import math
import sys
from importlib import import_module
from pathlib import Path

STYLES = {
    "tourstart": ("#d55e00", "o"),
    "chained LK": ("#0072b2", "s"),
    "LKH": ("#009e73", "^"),
    "LKH tuned": ("#56b4e9", "v"),
    "fast-tsp": ("#cc79a7", "D"),
    "OR-Tools": ("#666666", "P"),
}


def best_for_their_time(points: list[list[float]]) -> list[list[float]]:
    return [point for point in sorted(points) if not any(s < point[0] and gap < point[1] for s, gap in points)]


def main(picture: str, points: str) -> None:
    panels: dict[str, dict[str, list[list[float]]]] = json.loads(Path(points).read_text())
    plot = import_module("matplotlib.pyplot")
    plot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "peers", "font.family": "sans-serif"})
    columns = min(3, len(panels) + 1)
    rows = math.ceil((len(panels) + 1) / columns)
    figure, grid = plot.subplots(rows, columns, figsize=(3.8 * columns, 3.2 * rows), layout="constrained")
    marks = {}
    for axes, (title, families) in zip(grid.flat, panels.items(), strict=False):
        for family, results in families.items():
            colour, marker = STYLES[family]
            axes.plot(*zip(*best_for_their_time(results), strict=True), color=colour)
            marks[family] = axes.scatter(*zip(*results, strict=True), color=colour, marker=marker, zorder=3)
        axes.set(title=title, xlabel="seconds an instance", ylabel="gap, %", xscale="log")
        axes.set_yscale("symlog", linthresh=0.1, linscale=0.4)
        gaps = [0, 0.1, 0.3, 1, 3, 10, 30]
        axes.set_yticks(gaps, [f"{gap:g}" for gap in gaps])
        axes.set_ylim(-0.02, 60)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        times = [seconds for results in families.values() for seconds, _ in results]
        axes.set_xlim(10 ** math.floor(math.log10(min(times) / 1.1)), 10 ** math.ceil(math.log10(max(times) * 1.1)))
        axes.grid(color="#e4e4e4")
    for axes in grid.flat[len(panels) :]:
        axes.axis("off")
    grid.flat[len(panels)].legend(marks.values(), marks.keys(), loc="center", frameon=False)
    figure.savefig(picture, dpi=110, metadata={"Date": None} if picture.endswith(".svg") else None)


if __name__ == "__main__":
    main(*sys.argv[1:])
