"""pymoo and OR-Tools at equal total time, from tourstart's tours and from their own. Prints a table of gaps.

Needs `pip install './python[examples]'`, and the binary on PATH or in TOURSTART.
"""

import argparse
import os
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import tourstart
from numpy.typing import NDArray
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.termination.max_time import TimeBasedTermination

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python/examples"))
from ortools_warm_start import route
from pymoo_population import POPULATION, evolve

# TSPLIB's published optima. All five are EUC_2D.
OPTIMA = {"kroA100": 21282, "ch150": 6528, "a280": 2579, "pcb442": 50778, "pr1002": 259045}
SEEDS = (1, 2, 3)
ONE_THREAD = ["--threads", "1"]

# Takes a way to ask for the seconds that it has left, and returns tours.
Side = Callable[[Callable[[], float]], list[list[int]]]


class Contest:
    """One instance. Each side's clock starts with the distance matrix at hand and no server running."""

    def __init__(self, path: Path, optimum: int, seconds: float) -> None:
        self.path, self.optimum, self.seconds = path, optimum, seconds
        rows = [line.split() for line in path.read_text().split("NODE_COORD_SECTION")[1].splitlines()]
        cities = np.array([row[1:] for row in rows if len(row) == 3], dtype=float)
        self.distances: NDArray[np.int64] = (np.linalg.norm(cities[:, None] - cities, axis=2) + 0.5).astype(np.int64)
        self.longest = 0.0

    def gap(self, tour: list[int]) -> float:
        if sorted(tour) != list(range(len(self.distances))):
            raise ValueError(f"{self.path.name}: not a tour")
        return 100 * (int(self.distances[tour, np.roll(tour, -1)].sum()) / self.optimum - 1)

    def run(self, side: Side) -> list[float]:
        """The gaps of the tours that `side` returns."""
        began = time.perf_counter()
        tours = side(lambda: max(0.001, began + self.seconds - time.perf_counter()))
        self.longest = max(self.longest, time.perf_counter() - began)
        return [self.gap(tour) for tour in tours]

    def pymoo_own(self, seed: int, left: Callable[[], float]) -> list[list[int]]:
        return [evolve(self.distances, PermutationRandomSampling(), TimeBasedTermination(left()), seed)]

    def pymoo_ours(self, seed: int, left: Callable[[], float]) -> list[list[int]]:
        with tourstart.Client(flags=ONE_THREAD) as client:
            tours = client.sample(path=self.path, count=POPULATION, seed=seed, time_limit=left() / 2).tours
        return [min(tours, key=self.gap), evolve(self.distances, np.array(tours), TimeBasedTermination(left()), seed)]

    def ortools_own(self, strategy: str, left: Callable[[], float]) -> list[list[int]]:
        return [route(self.distances, strategy, left())]

    def ortools_ours(self, left: Callable[[], float]) -> list[list[int]]:
        with tourstart.Client(flags=ONE_THREAD) as client:
            tour = client.solve(path=self.path, time_limit=left() / 2).tour
        return [tour, route(self.distances, tour, left())]

    def row(self) -> list[str]:
        cells = []
        for side in (self.pymoo_own, self.pymoo_ours):
            runs = [self.run(partial(side, seed)) for seed in SEEDS]
            cells += [f"{statistics.mean(column):.1f}" for column in zip(*runs)]
        own: list[Side] = [partial(self.ortools_own, strategy) for strategy in ("AUTOMATIC", "SAVINGS")]
        for start in (*own, self.ortools_ours):
            try:
                cells += [f"{gap:.1f}" for gap in self.run(start)]
            except TimeoutError:
                cells += ["no tour"] * (1 if start in own else 2)
        return [*cells, f"{self.longest:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tsplib", nargs="?", default=os.environ.get("TSPLIB_DIR"), help="default: TSPLIB_DIR")
    parser.add_argument("--seconds", type=float, default=3.0, help="for each of the 45 runs")
    arguments = parser.parse_args()
    if arguments.tsplib is None:
        parser.error("give the TSPLIB folder, or set TSPLIB_DIR")
    heads = ["instance", "pymoo, random", "best sampled", "pymoo, sampled"]
    heads += ["OR-Tools, default", "OR-Tools, savings", "our tour", "OR-Tools, our tour", "longest run, s"]
    print("|", " | ".join(heads), "|\n|" + " --- |" * len(heads))
    for name, optimum in OPTIMA.items():
        contest = Contest(Path(arguments.tsplib, f"{name}.tsp"), optimum, arguments.seconds)
        print("|", " | ".join([name, *contest.row()]), "|", flush=True)


if __name__ == "__main__":
    main()
