"""LKH with and without our help: mean gap and CPU time, ours included, as a Markdown table.

usage: python benches/handoff.py TSPLIB_FOLDER LKH
"""

import csv
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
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


def measure(lkh: str, path: Path, side: str, trials: int, seed: int) -> tuple[int, float]:
    began, piped = cpu_seconds(), ""
    with tempfile.TemporaryDirectory() as folder:
        par = Path(folder, "run.par")
        if side == "hand-off":
            output_of(BINARY, "lkh", path, "--out", folder)
        elif side == "pipe":
            piped = output_of(BINARY, "solve", path)
            par.write_text(f"PROBLEM_FILE = {path}\nINITIAL_TOUR_FILE = /dev/stdin\n")
        else:
            par.write_text(f"PROBLEM_FILE = {path}\n{LKH_ALONE[side]}")
        par.write_text(f"{par.read_text()}RUNS = 1\nMAX_TRIALS = {trials}\nSEED = {seed}\n")
        cost = re.findall(r"Cost.min = (\d+)", output_of(lkh, par, text=piped))[0]
    return int(cost), cpu_seconds() - began


def main(folder: Path, lkh: str) -> None:
    with (folder / "optima.csv").open() as rows:
        optima = {row["instance"]: int(row["optimum"]) for row in csv.DictReader(rows)}
    print("| LKH | trials | seeds | gap, % | on the clustered three | CPU seconds |\n| --- |" + " ---: |" * 5)
    for side, trials, seeds in ROWS:
        gaps: dict[str, float] = {}
        seconds: list[float] = []
        for name in EVEN + CLUSTERED:
            runs = [measure(lkh, folder / f"{name}.tsp", side, trials, seed) for seed in range(1, seeds + 1)]
            gaps[name] = statistics.mean(100 * (cost / optima[name] - 1) for cost, _ in runs)
            seconds.extend(used for _, used in runs)
        means = [statistics.mean(each) for each in (gaps.values(), [gaps[name] for name in CLUSTERED], seconds)]
        print(f"| {side} | {trials} | {seeds} |", *(f"{mean:.3f} |" for mean in means), flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), os.path.abspath(sys.argv[2]))
