"""Solves one large instance on a Dask cluster: each worker evolves a population, and their best tours are recombined."""

import argparse
import json
from pathlib import Path
from typing import Any

import tourstart
from dask_cluster import ATTEMPTS, Servers, connect, on_this_worker


def evolve(file: bytes, seed: int, seconds: float) -> tourstart.Solution:
    with on_this_worker(file) as (client, path):
        return client.solve(path=path, improve="eax", seed=seed, time_limit=seconds)


def recombine(file: bytes, solutions: list[tourstart.Solution], seconds: float) -> tourstart.Solution:
    with on_this_worker(file) as (client, path):
        return client.recombine(path=path, tours=[solution.tour for solution in solutions], time_limit=seconds)


def solve(cluster: Any, file: bytes, seconds: float) -> tuple[list[tourstart.Solution], tourstart.Solution]:
    """The tour of each worker, and the one that they make together in at most a tenth of the time."""
    cluster.register_plugin(Servers())
    cluster.wait_for_workers(1)
    shared = cluster.scatter(file, broadcast=True)
    settings = {"retries": ATTEMPTS - 1, "pure": False}
    populations = [
        cluster.submit(evolve, shared, seed, seconds, workers=[worker], allow_other_workers=True, **settings)
        for seed, worker in enumerate(cluster.nthreads())
    ]
    together = cluster.submit(recombine, shared, populations, seconds / 10, **settings)
    return cluster.gather(populations), together.result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="for each population; default: 10")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="default: a local cluster")
    parser.add_argument("--output", type=Path, metavar="FILE", help="gets the tour, as a JSON reply")
    arguments = parser.parse_args()
    if not arguments.instance.is_file():
        parser.error(f"{arguments.instance} is not a file")
    with connect(arguments.scheduler) as cluster:
        alone, together = solve(cluster, arguments.instance.read_bytes(), arguments.seconds)
    mean = sum(solution.length for solution in alone) / len(alone)
    print(f"one worker, the mean of {len(alone)}: {mean:.10g}")
    print(f"the best worker: {min(solution.length for solution in alone):.10g}")
    print(f"recombined: {together.length:.10g}")
    print(f"gain over one worker: {100 * (mean - together.length) / (abs(mean) or 1):.4f} %")
    if arguments.output is not None:
        arguments.output.write_text(json.dumps({"tour": together.tour, "length": together.length}))


if __name__ == "__main__":
    main()
