"""What the Dask examples share: a cluster with one server for each worker."""

import contextlib
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cloudpickle
import distributed
import tourstart

ATTEMPTS = 3

# The workers do not have this file, so its code travels with the tasks.
cloudpickle.register_pickle_by_value(sys.modules[__name__])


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


@contextlib.contextmanager
def on_this_worker(file: bytes) -> Iterator[tuple[tourstart.Client, Path]]:
    """The worker's client, and a copy of a file. Files travel as they are, so the workers need no shared disk."""
    servers: Any = distributed.get_worker().plugins[Servers.name]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance")
        path.write_bytes(file)
        yield servers.living(), path


def connect(scheduler: str | None = None) -> Any:
    """A scheduler's cluster, or two workers on this machine that listen on loopback only."""
    if scheduler is not None:
        return distributed.Client(scheduler)
    # Without a dashboard the scheduler still serves a few HTTP routes, by default on every interface.
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return distributed.Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=quiet
    )
