"""Solves one large instance on a Dask cluster: a first tour is cut into paths, and each worker shortens one of them.

A path keeps its cities and its two ends, so the paths still make one tour. Then one worker gets the same wall-clock
time alone, to show what the cluster has gained. That takes an instance too large for one worker's time, without rules.
"""

import argparse
import json
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

import tourstart
from dask_cluster import ATTEMPTS, Servers, connect, on_this_worker

# The share of the time that is kept for the exchanges between the paths.
MENDING = 0.04
# A shorter path is not worth a task.
FEWEST_CITIES = 100
TASK = {"retries": ATTEMPTS - 1, "pure": False}


def solve_alone(file: bytes, **options: Any) -> tourstart.Solution:
    with on_this_worker(file) as (client, path):
        return client.solve(path=path, **options)


def improve(file: bytes, tour: list[int], **options: Any) -> tourstart.Solution:
    with on_this_worker(file) as (client, path):
        return client.improve(path=path, tour=tour, **options)


def cut(tour: list[int], count: int) -> list[list[int]]:
    """So many paths of about one size."""
    return [tour[first:end] for first, end in pairwise(len(tour) * part // count for part in range(count + 1))]


def solve(cluster: Any, file: Any, seconds: float) -> tuple[tourstart.Solution, tourstart.Solution]:
    """The first tour, and the one that all workers make of it."""
    deadline = time.perf_counter() + seconds
    first = cluster.submit(solve_alone, file, **TASK).result()
    workers = list(cluster.nthreads())[: max(1, len(first.tour) // FEWEST_CITIES)]
    left = max(deadline - time.perf_counter(), 0.01)
    tasks = []
    for worker, path in zip(workers, cut(first.tour, len(workers)), strict=True):
        region = {"subset": path, "closed": False, "start": path[0], "end": path[-1]}
        where = {"workers": [worker], "allow_other_workers": True}
        tasks.append(cluster.submit(improve, file, path, search=(1 - MENDING) * left, **region, **where, **TASK))
    tour = [city for solution in cluster.gather(tasks) for city in solution.tour]
    # No path could exchange edges with another. One descent on the whole tour does that, and verifies it.
    return first, cluster.submit(improve, file, tour, improve="lk", **TASK).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="for the cluster, and again for one; default: 10")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="default: a local cluster")
    parser.add_argument("--output", type=Path, metavar="FILE", help="gets the cluster's tour, as a JSON reply")
    arguments = parser.parse_args()
    if not arguments.instance.is_file():
        parser.error(f"{arguments.instance} is not a file")
    with connect(arguments.scheduler) as cluster:
        cluster.register_plugin(Servers())
        cluster.wait_for_workers(1)
        file = cluster.scatter(arguments.instance.read_bytes(), broadcast=True)

        began = time.perf_counter()
        first, together = solve(cluster, file, arguments.seconds)
        seconds = time.perf_counter() - began
        if arguments.output is not None:
            arguments.output.write_text(json.dumps({"tour": together.tour, "length": together.length}))
        print(f"the first tour: {first.length:.10g}")
        print(f"{len(cluster.nthreads())} workers in {seconds:.2f} s: {together.length:.10g}", flush=True)
        alone = cluster.submit(solve_alone, file, search=seconds, **TASK).result().length
    print(f"one worker in {seconds:.2f} s: {alone:.10g}")
    print(f"gain over one worker: {100 * (alone - together.length) / (abs(alone) or 1):.4f} %")


if __name__ == "__main__":
    main()
