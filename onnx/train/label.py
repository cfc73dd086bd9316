"""Gives each instance in a folder a solver-labelled tour, NAME.opt.tour, with LKH from the package elkai."""

import argparse
import multiprocessing
import re
from pathlib import Path

from elkai import _elkai
from tqdm import tqdm

# LKH's default ascent takes most of its time, and gains next to nothing over this short one.
PARAMETERS = """PROBLEM_FILE = :stdin:
RUNS = 1
MAX_TRIALS = {trials}
CANDIDATE_SET_TYPE = DELAUNAY
INITIAL_PERIOD = 100
PRECISION = 10
"""
TRIALS = 10


def tour_of(instance: Path) -> Path:
    return instance.with_suffix(".opt.tour")


def label(instance: Path) -> None:
    # elkai's public classes take neither parameters nor fixed edges.
    text = re.sub(r"(?m)^(NAME|COMMENT).*\n", "", instance.read_text())
    cities = _elkai.solve_problem(PARAMETERS.format(trials=TRIALS), text)
    lines = ["TYPE : TOUR", "COMMENT : solver-labelled", "TOUR_SECTION", *map(str, cities), "-1", "EOF", ""]
    draft = instance.with_suffix(".part")
    draft.write_text("\n".join(lines))
    draft.replace(tour_of(instance))


def label_folder(folder: Path, jobs: int) -> None:
    """Skips instances that have a tour, so that an interrupted run goes on where it was."""
    waiting = [path for path in sorted(folder.glob("*.tsp")) if not tour_of(path).exists()]
    with multiprocessing.Pool(jobs, maxtasksperchild=200) as pool:
        for _ in tqdm(pool.imap_unordered(label, waiting), f"label {folder.name}", len(waiting), disable=None):
            pass


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    arguments = parser.parse_args()
    for each in arguments.folders:
        label_folder(each, arguments.jobs)
