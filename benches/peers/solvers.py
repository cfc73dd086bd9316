"""How each solver is run and timed. Time limits are in milliseconds a city, so that one setting suits every size."""

import hashlib
import json
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import build
from instances import Instance

# A smaller instance gets the time of so many cities, as its own would hardly start a process.
FEWEST_CITIES = 200


@dataclass(frozen=True)
class Outcome:
    # None if it found no tour in its time.
    length: float | None
    seconds: float


@dataclass(frozen=True)
class Solver:
    name: str
    setting: str
    run: Callable[[Instance], Outcome]
    # Builds what it needs, before any clock runs.
    prepare: Callable[[], object] = lambda: None
    takes: Callable[[Instance], bool] = lambda _: True
    # Whether it takes more than about a millisecond a city.
    is_long: bool = False
    # Results are kept for as long as this stays the same.
    version: str = ""

    @property
    def label(self) -> str:
        return f"{self.name}, {self.setting}"


def timed(*command: object, check: bool = True) -> tuple[str, float]:
    """The output of a whole process, and its seconds."""
    words = [str(word) for word in command]
    began = time.perf_counter()
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - began
    if check and done.returncode != 0:
        raise RuntimeError(f"{' '.join(words)} failed: {done.stderr.strip()[-300:]}")
    return done.stdout, seconds


def seconds_for(instance: Instance, limit: float) -> float:
    return limit * max(instance.cities, FEWEST_CITIES) / 1000


class Tourstart:
    def __init__(self, binary: Path) -> None:
        self.binary = binary
        self.version = hashlib.sha256(binary.read_bytes()).hexdigest()[:12]

    def call(self, *arguments: object) -> Outcome:
        output, seconds = timed(self.binary, *arguments, "--seed", 1, "--threads", 1, "--format", "json")
        return Outcome(json.loads(output)["length"], seconds)

    def solver(self, name: str, setting: str, *options: object) -> Solver:
        return Solver(name, setting, lambda instance: self.call("solve", instance.path, *options), version=self.version)

    def eax(self, limit: float) -> Solver:
        def run(instance: Instance) -> Outcome:
            return self.call("solve", instance.path, "--improve", "eax", "--time-limit", seconds_for(instance, limit))

        return Solver("tourstart", f"`eax`, {limit:g} ms a city", run, is_long=limit > 1, version=self.version)

    def from_tour_alone(self, method: str, search: str) -> Solver:
        """Two processes, so that the search gets the method's tour and nothing else."""

        def run(instance: Instance) -> Outcome:
            with tempfile.TemporaryDirectory() as folder:
                tour = Path(folder, "start.tour")
                _, seconds = timed(self.binary, "solve", instance.path, "--method", method, "--threads", 1, "-o", tour)
                outcome = self.call("improve", instance.path, tour, "--improve", search)
            return Outcome(outcome.length, seconds + outcome.seconds)

        return Solver(method, f"tour alone, {search}", run, version=self.version)


def linkern(setting: str, kicks_per_city: float) -> Solver:
    def run(instance: Instance) -> Outcome:
        neighbours = build.FOLDER / f"{instance.path.stem}.neighbours"
        output, _ = timed(build.linkern(), instance.path, int(kicks_per_city * instance.cities), 1, neighbours)
        length, seconds = map(float, output.split()[-2:])
        return Outcome(length, seconds)

    return Solver(
        "linkern", setting, run, build.linkern, lambda instance: not instance.is_directed, kicks_per_city >= 1
    )


def lkh(limit: float | None) -> Solver:
    """Without a limit it runs one trial, which is the least time in which it gives a tour."""

    def run(instance: Instance) -> Outcome:
        lines = [f"PROBLEM_FILE = {instance.path}", "RUNS = 1", "SEED = 1"]
        if limit is None:
            lines.append("MAX_TRIALS = 1")
        else:
            # On some directed instances its preprocessing outlasts any of the limits, so there it comes on top.
            keyword = "TIME_LIMIT" if instance.is_directed else "TOTAL_TIME_LIMIT"
            lines += ["MAX_TRIALS = 1000000", f"{keyword} = {seconds_for(instance, limit)}"]
        # LKH's costs times its precision must fit 32 bits, which the default of 100 breaks on the widest instances.
        lines.append(f"PRECISION = {10 if instance.optimum > 1e7 else 100}")
        if not instance.is_directed:
            lines += ["CANDIDATE_SET_TYPE = POPMUSIC", "INITIAL_PERIOD = 100"]
        with tempfile.NamedTemporaryFile("w", suffix=".par") as parameters:
            print(*lines, sep="\n", file=parameters, flush=True)
            # If its time ends before its first trial, it may fail, or print a cost that no tour has.
            output, seconds = timed(build.lkh(), parameters.name, check=limit is None)
        costs = [int(cost) for cost in re.findall(r"Cost\.min = (\d+)", output)]
        return Outcome(costs[-1] if costs and 0 < costs[-1] < 2**62 else None, seconds)

    setting = "one trial" if limit is None else f"{limit:g} ms a city"
    return Solver("LKH", setting, run, build.lkh, is_long=(limit or 0) > 1)


def or_tools(limit: float | None) -> Solver:
    def run(instance: Instance) -> Outcome:
        given = [] if limit is None else [seconds_for(instance, limit)]
        output, seconds = timed(build.python(), build.HERE / "or_tools.py", instance.path, *given)
        return Outcome(float(output) if output.strip() else None, seconds)

    setting = "one descent" if limit is None else f"guided, {limit:g} ms a city"
    return Solver("OR-Tools", setting, run, build.python, lambda instance: instance.is_directed)


def field(ours: Tourstart, limits: list[float], lkh_limits: list[float]) -> list[Solver]:
    """Every solver of the comparison, in the order of the table."""
    return [
        ours.solver("tourstart", "construction"),
        ours.solver("tourstart", "`lk`", "--improve", "lk"),
        ours.solver("tourstart's savings", "alone", "--method", "savings"),
        ours.solver("tourstart's savings", "`lk`", "--method", "savings", "--improve", "lk"),
        *map(ours.eax, limits),
        *map(lkh, [None, *lkh_limits]),
        linkern("no kicks", 0),
        linkern("n/10 kicks", 0.1),
        linkern("n kicks", 1),
        or_tools(None),
        or_tools(max(lkh_limits)),
    ]
