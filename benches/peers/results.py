"""Runs what has not been run yet, and keeps each result in a file as it comes."""

import json
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from instances import Instance
from solvers import Outcome, Solver

FORMAT = 1
Run = tuple[Solver, Instance, int]


def key_of(run: Run) -> str:
    solver, instance, seed = run
    return f"{solver.family} | {solver.setting} | {solver.version} | {instance.path.stem} | {seed}"


class Results:
    def __init__(self, path: Path, jobs: int) -> None:
        self.path, self.jobs, self.lock = path, jobs, threading.Lock()
        self.known: dict[str, Outcome] = {}
        # An interrupted run may have left half a line.
        lines = [line for line in (path.read_text() if path.exists() else "").splitlines() if line.endswith("}")]
        path.write_text("".join(f"{line}\n" for line in lines))
        for record in map(json.loads, lines):
            if record["format"] == FORMAT:
                self.known[record["run"]] = Outcome(record["length"], record["seconds"])

    def __getitem__(self, run: Run) -> Outcome:
        return self.known[key_of(run)]

    def complete(self, runs: list[Run]) -> None:
        missing = [run for run in runs if key_of(run) not in self.known]
        for prepare in {solver.prepare for solver, _, _ in missing}:
            prepare()
        pool = ThreadPoolExecutor(self.jobs)
        try:
            # The largest first, so that the jobs end together.
            for done, _ in enumerate(pool.map(self.measure, sorted(missing, key=lambda run: -run[1].cities)), 1):
                if sys.stderr.isatty():
                    print(f"{done} of {len(missing)} runs", end="\r" if done < len(missing) else "\n", file=sys.stderr)
        finally:
            pool.shutdown(cancel_futures=True)

    def measure(self, run: Run) -> None:
        solver, instance, seed = run
        outcome = solver.run(instance, seed)
        record = {"format": FORMAT, "run": key_of(run), "length": outcome.length, "seconds": outcome.seconds}
        with self.lock, open(self.path, "a") as file:
            self.known[key_of(run)] = outcome
            print(json.dumps(record), file=file)
