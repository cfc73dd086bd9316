"""Runs what has not been run yet, and keeps each result in a file as it comes."""

import json
import sys
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from instances import Instance
from solvers import Outcome, Solver

FORMAT = 2


class Score(NamedTuple):
    """Means over instances. There is no gap if one of them got no tour."""

    seconds: float
    gap: float | None


def key_of(solver: Solver, instance: Instance) -> str:
    return f"{solver.label} | {solver.version} | {instance.path.name}"


class Results:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.known: dict[str, Outcome] = {}
        # An interrupted run may have left half a line.
        lines = [line for line in (path.read_text() if path.exists() else "").splitlines() if line.endswith("}")]
        path.write_text("".join(f"{line}\n" for line in lines))
        for record in map(json.loads, lines):
            if record["format"] == FORMAT:
                self.known[record["run"]] = Outcome(record["length"], record["seconds"])

    def complete(self, runs: list[tuple[Solver, Instance]]) -> None:
        missing = {key_of(*run): run for run in runs if key_of(*run) not in self.known}
        for prepare in {solver.prepare for solver, _ in missing.values()}:
            prepare()
        for done, (key, (solver, instance)) in enumerate(missing.items(), 1):
            self.known[key] = outcome = solver.run(instance)
            record = {"format": FORMAT, "run": key, "length": outcome.length, "seconds": outcome.seconds}
            with open(self.path, "a") as file:
                print(json.dumps(record), file=file)
            if sys.stderr.isatty():
                print(f"{done} of {len(missing)} runs", end="\r" if done < len(missing) else "\n", file=sys.stderr)

    def score(self, solver: Solver, members: list[Instance]) -> Score:
        outcomes = [(self.known[key_of(solver, instance)], instance.optimum) for instance in members]
        gaps = [100 * (each.length / optimum - 1) for each, optimum in outcomes if each.length is not None]
        return Score(mean(each.seconds for each, _ in outcomes), mean(gaps) if len(gaps) == len(members) else None)
