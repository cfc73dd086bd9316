"""Solves a folder of instances on a Dask cluster, with one server for each worker. Prints one JSON line a file."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import distributed
import tourstart
from dask_cluster import ATTEMPTS, Servers, connect, on_this_worker


def solve(name: str, file: bytes, options: dict[str, Any]) -> dict[str, Any]:
    """Runs on a worker. A `ServerError` escapes, so that Dask tries again; a bad file would only fail again."""
    with on_this_worker(file) as (client, path):
        try:
            solution = client.solve(path=path, **options)
        except tourstart.RequestError as error:
            return {"file": name, "error": str(error).removeprefix(f"{path}: ")}
    return {"file": name, "length": solution.length, "tour": solution.tour}


def solve_folder(cluster: Any, folder: Path, **options: Any) -> Iterator[dict[str, Any]]:
    """The results, as they come."""
    cluster.register_plugin(Servers())
    names = {}
    for path in sorted(folder.glob("*.tsp")):
        future = cluster.submit(solve, path.name, path.read_bytes(), options, retries=ATTEMPTS - 1, pure=False)
        names[future] = path.name
    for future in distributed.as_completed(names):
        error = future.exception()
        yield future.result() if error is None else {"file": names[future], "error": str(error)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the .tsp files")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="default: a local cluster")
    arguments = parser.parse_args()
    if not any(arguments.folder.glob("*.tsp")):
        parser.error(f"{arguments.folder} has no .tsp files")
    failed = False
    with connect(arguments.scheduler) as cluster:
        for result in solve_folder(cluster, arguments.folder):
            print(json.dumps(result), flush=True)
            failed |= "error" in result
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
