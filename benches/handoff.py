"""LKH with and without our help: mean gap and CPU time, ours included, as a Markdown table."""

import argparse
import csv
import os
import re
import resource
import statistics
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

BINARY = os.environ.get("TOURSTART", "target/release/tourstart")
EVEN = ["pr1002", "pcb1173", "vm1748", "u2152", "pr2392", "pcb3038", "fnl4461"]
CLUSTERED = ["rl1323", "d1655", "rl1889"]
LKH_ALONE = {
    "default": "",
    "POPMUSIC": "CANDIDATE_SET_TYPE = POPMUSIC\nINITIAL_PERIOD = 100\n",
    "tuned": "CANDIDATE_SET_TYPE = DELAUNAY\nINITIAL_PERIOD = 100\n",
}
# Each row's side, trials and seeds. The slow sides get few seeds.
ROWS = [
    ("default", 1, 1),
    ("pipe", 1, 1),
    ("POPMUSIC", 1, 1),
    ("tuned", 1, 5),
    ("hand-off", 1, 5),
    ("tuned", 100, 7),
    ("hand-off", 100, 7),
]


def output_of(*command: str | Path, text: str = "") -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def optimum_of(path: Path) -> int:
    with (path.parent / "optima.csv").open() as rows:
        found = [int(row["optimum"]) for row in csv.DictReader(rows) if row["instance"] == path.stem]
    if not found:
        raise SystemExit(f"{path.parent / 'optima.csv'} has no {path.stem}")
    return found[0]


def measure(lkh: str, path: Path, side: str, trials: int, seed: int) -> tuple[float, float]:
    """The gap in percent, and the seconds."""
    optimum, began, piped = optimum_of(path), cpu_seconds(), ""
    with tempfile.TemporaryDirectory() as folder:
        par = Path(folder, "run.par")
        if side == "hand-off":
            output_of(BINARY, "lkh", path, "--out", folder, "--threads", "1")
        elif side == "pipe":
            piped = output_of(BINARY, "solve", path, "--threads", "1")
            par.write_text(f"PROBLEM_FILE = {path}\nINITIAL_TOUR_FILE = /dev/stdin\n")
        else:
            # LKH's costs times its precision must fit 32 bits.
            par.write_text(f"PROBLEM_FILE = {path}\nPRECISION = {10 if optimum > 1e7 else 100}\n{LKH_ALONE[side]}")
        par.write_text(f"{par.read_text()}RUNS = 1\nMAX_TRIALS = {trials}\nSEED = {seed}\n")
        cost = re.findall(r"Cost.min = (\d+)", output_of(lkh, par, text=piped))[0]
    return 100 * (int(cost) / optimum - 1), cpu_seconds() - began


def over_seeds(lkh: str, path: Path, side: str, trials: int, seeds: int) -> tuple[float, float]:
    gaps, seconds = zip(*(measure(lkh, path, side, trials, seed) for seed in range(1, seeds + 1)), strict=True)
    return statistics.mean(gaps), statistics.mean(seconds)


def print_row(label: str, figures: Iterable[float]) -> None:
    print(f"| {label} |", *(f"{figure:.3f} |" for figure in figures), flush=True)


def every_side(lkh: str, folder: Path) -> None:
    print("| LKH | trials | seeds | gap, % | on the clustered three | CPU seconds |\n| --- |" + " ---: |" * 5)
    for side, trials, seeds in ROWS:
        runs = [over_seeds(lkh, folder / f"{name}.tsp", side, trials, seeds) for name in EVEN + CLUSTERED]
        gaps, seconds = zip(*runs, strict=True)
        print_row(f"{side} | {trials} | {seeds}", map(statistics.mean, (gaps, gaps[len(EVEN) :], seconds)))


def against_popmusic(lkh: str, files: list[Path], trials: int, seeds: int) -> None:
    print("| instance | hand-off, % | CPU seconds | POPMUSIC, % | CPU seconds |\n| --- |" + " ---: |" * 4)
    rows = []
    for path in files:
        rows.append([each for side in ("hand-off", "POPMUSIC") for each in over_seeds(lkh, path, side, trials, seeds)])
        print_row(path.stem, rows[-1])
    print_row("mean", map(statistics.mean, zip(*rows, strict=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    option = parser.add_argument
    option("folder", type=Path, help="TSPLIB, with optima.csv")
    option("lkh", type=os.path.abspath, help="the program")
    option(
        "--files", type=Path, nargs="+", help="set the hand-off against POPMUSIC on these, each beside an optima.csv"
    )
    option("--trials", type=int, default=1000, help="with --files; default: 1000")
    option("--seeds", type=int, default=1, help="with --files; default: 1")
    given = parser.parse_args()
    if given.files:
        # A file is taken as it is named, or else from the folder.
        files = [(file if file.exists() else given.folder / file).absolute() for file in given.files]
        against_popmusic(given.lkh, files, given.trials, given.seeds)
    else:
        every_side(given.lkh, given.folder.resolve())


if __name__ == "__main__":
    main()
