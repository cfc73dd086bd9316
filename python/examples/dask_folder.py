"""Solves a folder of instances on a Dask cluster, with one server for each worker. Prints one JSON line a file."""

import argparse
import json
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import distributed
import tourstart

ATTEMPTS = 3


class Servers(distributed.WorkerPlugin):
    """Keeps a server on each worker, also on those that join later, and replaces one that has died."""

    name = "tourstart"

    def setup(self, worker: distributed.Worker) -> None:
        self.lock = threading.Lock()
        self.flags = ["--threads", str(worker.state.nthreads)]
        self.client = tourstart.Client(flags=self.flags)

    def teardown(self, worker: distributed.Worker) -> None:
        self.client.close()

    def living(self) -> tourstart.Client:
        with self.lock:
            if not self.client.alive:
                self.client = tourstart.Client(flags=self.flags)
            return self.client


def solve(name: str, text: str, options: dict[str, Any]) -> dict[str, Any]:
    """Runs on a worker. A `ServerError` escapes, so that Dask tries again; a bad file would only fail again."""
    servers: Any = distributed.get_worker().plugins[Servers.name]
    try:
        solution = servers.living().solve(tsplib=text, **options)
    except tourstart.RequestError as error:
        return {"file": name, "error": str(error)}
    return {"file": name, "length": solution.length, "tour": solution.tour}


def solve_folder(cluster: Any, folder: Path, **options: Any) -> Iterator[dict[str, Any]]:
    """The results, as they come. The files travel as text, so the workers need no shared disk."""
    cluster.register_plugin(Servers())
    names = {}
    for path in sorted(folder.glob("*.tsp")):
        text = path.read_text(encoding="utf-8", errors="replace")
        names[cluster.submit(solve, path.name, text, options, retries=ATTEMPTS - 1, pure=False)] = path.name
    for future in distributed.as_completed(names):
        error = future.exception()
        yield future.result() if error is None else {"file": names[future], "error": str(error)}


def connect(scheduler: str | None = None) -> Any:
    """A scheduler's cluster, or two workers on this machine that listen on loopback only."""
    if scheduler is not None:
        return distributed.Client(scheduler)
    # Without a dashboard the scheduler still serves a few HTTP routes, by default on every interface.
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return distributed.Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=quiet
    )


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
