"""Times the reading of a large TSPLIB file beside PyPI's tsplib95, and awkward geometry beside random points.

usage: python benches/reading.py parse|geometry [--binary PATH] [--cities N] [--method NAME]
"""

import argparse
import importlib
import math
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

Point = tuple[float, float]


def write(path: Path, points: list[Point]) -> None:
    head = f"NAME : bench\nTYPE : TSP\nDIMENSION : {len(points)}\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
    path.write_text(head + "".join(f"{k} {x} {y}\n" for k, (x, y) in enumerate(points, 1)) + "EOF\n")


def cpu_seconds(*command: str | Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def anywhere(side: float, decimals: int) -> Point:
    return round(random.uniform(0, side), decimals), round(random.uniform(0, side), decimals)


def parse(binary: str, folder: Path, cities: int) -> bool:
    """Ours is a whole run of `length`, which also reads and measures a tour. Theirs is the call to `load` alone."""
    tsplib95 = importlib.import_module("tsplib95")
    instance, tour = folder / "a.tsp", folder / "a.tour"
    write(instance, [anywhere(1e6, 2) for _ in range(cities)])
    tour.write_text("".join(f"{k + 1}\n" for k in range(cities)))
    ours = cpu_seconds(binary, "length", instance, tour)
    began = time.process_time()
    problem = tsplib95.load(instance)
    theirs = time.process_time() - began
    print(f"{len(problem.node_coords)} cities: tourstart {ours:.2f} s, tsplib95 {theirs:.2f} s")
    print(f"ratio {ours / theirs:.3f}")
    return ours < theirs / 10


def geometry(binary: str, folder: Path, cities: int, method: str) -> bool:
    side = math.isqrt(cities)
    few = [anywhere(1e6, 0) for _ in range(20)]
    shapes: dict[str, Callable[[int], Point]] = {
        "random": lambda _: anywhere(1e6, 0),
        "one point": lambda _: (5, 5),
        "20 points": lambda _: random.choice(few),
        "half on one point": lambda k: anywhere(1e6, 0) if k % 2 else (5, 5),
        "level line": lambda k: (10 * k, 7),
        "slanted line": lambda k: (3 * k, 4 * k),
        "full grid": lambda k: (10 * (k % side), 10 * (k // side)),
        "coordinates of 1e9": lambda _: anywhere(1e9, 0),
        "unit square": lambda _: anywhere(1, 9),
    }
    seconds = {}
    for name, place in shapes.items():
        points = [place(k) for k in range(cities)]
        random.shuffle(points)
        write(folder / "a.tsp", points)
        seconds[name] = cpu_seconds(binary, "solve", folder / "a.tsp", "--method", method, "--threads", "1")
        print(f"{name:20} {seconds[name]:7.2f} s {seconds[name] / seconds['random']:5.1f} times random")
    return max(seconds.values()) < 3 * seconds["random"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["parse", "geometry"])
    parser.add_argument("--binary", default="target/release/tourstart")
    parser.add_argument("--cities", type=int)
    parser.add_argument("--method", default="savings")
    arguments = parser.parse_args()
    random.seed(1)
    with tempfile.TemporaryDirectory() as folder:
        if arguments.what == "parse":
            holds = parse(arguments.binary, Path(folder), arguments.cities or 1_000_000)
        else:
            holds = geometry(arguments.binary, Path(folder), arguments.cities or 50_000, arguments.method)
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
