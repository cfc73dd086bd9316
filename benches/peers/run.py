#!/usr/bin/env python3
"""Builds the peers, runs them beside tourstart, and prints Markdown tables. docs/peers.md has the method.

Exit status 1 if tourstart loses the duel.
"""

import argparse
import json
import os
import sys
from pathlib import Path
from statistics import mean

import build
import instances
import solvers
from instances import Instance
from results import Results
from solvers import Solver, Tourstart

PARTS = [*instances.SETS, "duel", "starts"]
STARTS = ["graph", "raster", "savings", "first", "greedy", "farthest-insertion", "nearest-neighbor"]
MOST_OVERRUN = 0.1


def print_table(title: str, rows: list[list[str]]) -> None:
    lines = [rows[0], ["---"] + ["---:"] * (len(rows[0]) - 1), *rows[1:]]
    print(f"### {title}\n", *(f"| {' | '.join(line)} |" for line in lines), "", sep="\n", flush=True)


def summary(results: Results, solver: Solver, members: list[Instance], shortest: float = 0) -> tuple[float, float]:
    """The mean seconds and the mean gap in percent, with seed 1."""
    outcomes = [(results[solver, instance, 1], instance.optimum or shortest) for instance in members]
    return mean(o.seconds for o, _ in outcomes), mean(100 * (o.length / optimum - 1) for o, optimum in outcomes)


def cell(seconds: float, gap: float) -> str:
    return f"{gap:.2f} %, {float(f'{seconds:.2g}'):g} s"


def compare(results: Results, field: list[Solver], sets: dict[str, list[Instance]], picture: Path) -> None:
    """Gap against time for each solver on each set."""
    fit = {title: [s for s in field if all(i.cities <= s.most_cities for i in sets[title])] for title in sets}
    results.complete([(solver, instance, 1) for title in sets for solver in fit[title] for instance in sets[title]])
    panels: dict[str, dict[str, list[tuple[float, float]]]] = {title: {} for title in sets}
    cells = {}
    for title, members in sets.items():
        shortest = min(results[solver, members[0], 1].length for solver in fit[title])
        for solver in fit[title]:
            point = summary(results, solver, members, shortest)
            panels[title].setdefault(solver.family, []).append(point)
            cells[title, solver] = cell(*point)
    rows = [[f"{s.family}: {s.setting}", *(cells.get((title, s), "") for title in sets)] for s in field]
    print_table("Gap and time", [["solver", *sets], *(row for row in rows if any(row[1:]))])
    points = build.FOLDER / "points.json"
    points.write_text(json.dumps(panels))
    build.call(build.python(), build.HERE / "draw.py", picture, points)


def duel(results: Results, ours: Tourstart, members: list[Instance], seeds: range, shares: list[float]) -> bool:
    """Gives tourstart the time of chained Lin-Kernighan, and says whether it won with both numbers of kicks."""
    has_won = True
    for peer, share in zip([solvers.linkern("n/10 kicks", 0.1), solvers.linkern("n kicks", 1)], shares, strict=True):
        results.complete([(peer, instance, seed) for instance in members for seed in seeds])
        limits = {i: round(share * mean(results[peer, i, seed].seconds for seed in seeds), 4) for i in members}
        options = ("--improve", "lk", "--time-limit")
        rivals = {i: ours.solver(f"{limits[i]} s", *options, limits[i], kicks_per_city=1e6) for i in members}
        results.complete([(rivals[instance], instance, seed) for instance in members for seed in seeds])

        def gap(solver: Solver, instance: Instance) -> float:
            return 100 * (mean(results[solver, instance, seed].length for seed in seeds) / (instance.optimum or 1) - 1)

        rows = [["instance", "time limit", "chained LK", "tourstart", "most overrun"]]
        overruns = [max(results[rivals[i], i, seed].seconds for seed in seeds) / limits[i] - 1 for i in members]
        gaps = [(gap(peer, instance), gap(rivals[instance], instance)) for instance in members]
        for instance, (theirs, own), overrun in zip(members, gaps, overruns, strict=True):
            figures = [f"{limits[instance]:.2f} s", f"{theirs:.3f} %", f"{own:.3f} %", f"{100 * overrun:.1f} %"]
            rows.append([instance.path.stem, *figures])
        theirs, own = map(mean, zip(*gaps, strict=True))
        rows.append(["mean", "", f"{theirs:.3f} %", f"{own:.3f} %", ""])
        print_table(f"In {'the' if share == 1 else f'{share:g} of the'} time of {peer.setting}", rows)
        has_won &= own < theirs and max(overruns) <= MOST_OVERRUN
    return has_won


def starts(results: Results, ours: Tourstart, members: list[Instance]) -> None:
    """The same searches from each method's tour."""
    searches = ["none", "2opt", "lk"]
    table = {m: [ours.solver(f"{m} + {s}", "--method", m, "--improve", s) for s in searches] for m in STARTS}
    alone = [table["graph"][0], *(ours.from_tour_alone("graph", search) for search in searches[1:])]
    table = {"graph": table["graph"], "graph, its tour alone": alone} | table
    results.complete([(s, instance, 1) for s in {s for row in table.values() for s in row} for instance in members])
    rows = [[name, *(cell(*summary(results, solver, members)) for solver in row)] for name, row in table.items()]
    print_table("By starting method", [["start", "as built", "after `2opt`", "after `lk`"], *rows])


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    option = parser.add_argument
    option("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    option("--tsplib", type=Path, default=os.environ.get("TSPLIB_DIR"), help="the folder with NAME.tsp and optima.csv")
    option("--binary", type=Path, default=build.ROOT / "target" / "release" / "tourstart")
    option("--results", type=Path, default=build.FOLDER / "results.jsonl", help="delete it to measure afresh")
    option("--picture", type=Path, default=build.FOLDER / "peers.svg", help="an .svg or a .png to write")
    option("--jobs", type=int, default=1, help="runs at once, each on one thread")
    option("--seeds", type=int, default=5, help="seeds in the duel")
    option("--shares", type=float, nargs=2, default=[1, 1], help="our share of the peer's time at n/10 and at n kicks")
    option("--cities", type=int, default=1_000_000, help="the size of the generated instances")
    option("--first", type=int, metavar="N", help="only the first N instances of each set, for a quick look")
    option("--without", action="append", default=[], metavar="FAMILY", help="leave out a solver, such as OR-Tools")
    arguments = parser.parse_args()
    arguments.parts = arguments.parts or PARTS
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {min(unknown)}; there are {', '.join(PARTS)}")
    needs_tsplib = set(arguments.parts) - {"uniform", "clustered"}
    if needs_tsplib and not (arguments.tsplib and (arguments.tsplib / "optima.csv").exists()):
        parser.error("give --tsplib or TSPLIB_DIR: a folder with the instances and optima.csv")
    if not arguments.binary.exists():
        parser.error(f"there is no {arguments.binary}; run cargo build --release")
    return arguments


def main() -> int:
    given = parse_arguments()
    build.FOLDER.mkdir(parents=True, exist_ok=True)
    ours, results = Tourstart(given.binary.resolve()), Results(given.results, given.jobs)

    def members(name: str) -> tuple[str, list[Instance]]:
        title, found = instances.of_set(name, given.tsplib, ours.binary, given.cities)
        return title, found[: given.first]

    if sets := dict(members(name) for name in instances.SETS if name in given.parts):
        compare(results, [s for s in solvers.field(ours) if s.family not in given.without], sets, given.picture)
    if "starts" in given.parts:
        starts(results, ours, members("paper")[1])
    if "duel" in given.parts:
        ten = [instance for instance in instances.tsplib(given.tsplib) if instance.path.stem in instances.DUEL]
        if not duel(results, ours, ten[: given.first], range(1, given.seeds + 1), given.shares):
            print("tourstart lost the duel, or overran a time limit by more than a tenth", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
