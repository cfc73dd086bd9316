"""Solves one large instance on a Dask cluster: each worker evolves a population, and their best tours are recombined.

Then each worker gets the same wall-clock time alone, to show what the cluster has gained.
"""

import argparse
import json
import time
from pathlib import Path
from statistics import mean
from typing import Any

import tourstart
from dask_cluster import ATTEMPTS, Servers, connect, on_this_worker

# The most of the time that recombining may take.
RECOMBINING = 0.1
TASK = {"retries": ATTEMPTS - 1, "pure": False}


def evolve(file: bytes, seed: int, seconds: float) -> tourstart.Solution:
    with on_this_worker(file) as (client, path):
        return client.solve(path=path, improve="eax", seed=seed, time_limit=seconds)


def recombine(file: bytes, solutions: list[tourstart.Solution], seconds: float) -> tourstart.Solution:
    with on_this_worker(file) as (client, path):
        return client.recombine(path=path, tours=[solution.tour for solution in solutions], time_limit=seconds)


def evolve_on_each_worker(cluster: Any, file: Any, seconds: float) -> list[Any]:
    """A future for each worker's tour. Each has its own seed."""
    return [
        cluster.submit(evolve, file, seed, seconds, workers=[worker], allow_other_workers=True, **TASK)
        for seed, worker in enumerate(cluster.nthreads())
    ]


def solve(cluster: Any, file: Any, seconds: float) -> tourstart.Solution:
    """The tour that all workers make together."""
    parents = evolve_on_each_worker(cluster, file, (1 - RECOMBINING) * seconds)
    child: tourstart.Solution = cluster.submit(recombine, file, parents, RECOMBINING * seconds, **TASK).result()
    return child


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
        together = solve(cluster, file, arguments.seconds)
        seconds = time.perf_counter() - began
        if arguments.output is not None:
            arguments.output.write_text(json.dumps({"tour": together.tour, "length": together.length}))
        print(f"the best worker before recombining: {together.length_before:.10g}")
        print(f"recombined, after {seconds:.2f} s: {together.length:.10g}", flush=True)

        alone = [solution.length for solution in cluster.gather(evolve_on_each_worker(cluster, file, seconds))]
    print(f"one worker in {seconds:.2f} s, the mean of {len(alone)}: {mean(alone):.10g}")
    print(f"gain over one worker: {100 * (mean(alone) - together.length) / (abs(mean(alone)) or 1):.4f} %")


if __name__ == "__main__":
    main()
