"""How each solver is run and timed."""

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


@dataclass(frozen=True)
class Outcome:
    length: float
    seconds: float


@dataclass(frozen=True)
class Solver:
    family: str
    setting: str
    run: Callable[[Instance, int], Outcome]
    # Builds what it needs, before any clock runs.
    prepare: Callable[[], object] = lambda: None
    # A set with a larger instance is skipped.
    most_cities: float = float("inf")
    # Results are kept for as long as this stays the same.
    version: str = ""


def timed(*command: object) -> tuple[str, float]:
    """The output of a whole process, and its seconds."""
    words = [str(word) for word in command]
    began = time.perf_counter()
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - began
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(words)} failed: {done.stderr.strip()[-300:]}")
    return done.stdout, seconds


class Tourstart:
    def __init__(self, binary: Path) -> None:
        self.binary = binary
        self.version = hashlib.sha256(binary.read_bytes()).hexdigest()[:12]

    def call(self, *arguments: object) -> Outcome:
        output, seconds = timed(self.binary, *arguments, "--threads", 1, "--format", "json")
        return Outcome(json.loads(output)["length"], seconds)

    def solver(self, setting: str, *options: object, kicks_per_city: float = 0, most: float = float("inf")) -> Solver:
        def run(instance: Instance, seed: int) -> Outcome:
            kicks = int(kicks_per_city * instance.cities)
            return self.call("solve", instance.path, *options, "--kicks", kicks, "--seed", seed)

        return Solver("tourstart", setting, run, most_cities=most, version=self.version)

    def from_tour_alone(self, method: str, search: str) -> Solver:
        """Two processes, so that the search gets the method's tour and nothing else."""

        def run(instance: Instance, seed: int) -> Outcome:
            with tempfile.TemporaryDirectory() as folder:
                tour = Path(folder, "start.tour")
                _, seconds = timed(self.binary, "solve", instance.path, "--method", method, "--threads", 1, "-o", tour)
                outcome = self.call("improve", instance.path, tour, "--improve", search, "--seed", seed)
            return Outcome(outcome.length, seconds + outcome.seconds)

        return Solver("tourstart", f"{method}, tour alone, {search}", run, version=self.version)


def linkern(setting: str, kicks_per_city: float, most: float = float("inf")) -> Solver:
    def run(instance: Instance, seed: int) -> Outcome:
        neighbours = build.FOLDER / f"{instance.path.stem}.neighbours"
        output, _ = timed(build.linkern(), instance.path, int(kicks_per_city * instance.cities), seed, neighbours)
        length, seconds = map(float, output.split()[-2:])
        return Outcome(length, seconds)

    return Solver("chained LK", setting, run, build.linkern, most)


def lkh(family: str, trials: int, most: float, *settings: str) -> Solver:
    def run(instance: Instance, seed: int) -> Outcome:
        # LKH's costs times its precision must fit 32 bits, which the default of 100 breaks on the widest instances.
        precision = 10 if (instance.optimum or 0) > 1e7 else 100
        lines = [f"PROBLEM_FILE = {instance.path}", "RUNS = 1", f"MAX_TRIALS = {trials}", f"SEED = {seed}", *settings]
        with tempfile.NamedTemporaryFile("w", suffix=".par") as parameters:
            print(*lines, f"PRECISION = {precision}", sep="\n", file=parameters, flush=True)
            output, seconds = timed(build.lkh(), parameters.name)
        return Outcome(float(re.findall(r"Cost\.min = (\d+)", output)[-1]), seconds)

    return Solver(family, "1 trial" if trials == 1 else f"{trials} trials", run, build.lkh, most)


def on_matrix(family: str, seconds: float, most: float) -> Solver:
    def run(instance: Instance, _seed: int) -> Outcome:
        output, took = timed(build.python(), build.HERE / "matrix_peer.py", family.lower(), instance.path, seconds)
        return Outcome(float(output), took)

    return Solver(family, f"limit {seconds:g} s", run, build.python, most)


def field(ours: Tourstart) -> list[Solver]:
    """Every solver of the comparison, with the sizes above which it takes too long."""
    tuned = ("CANDIDATE_SET_TYPE = DELAUNAY", "INITIAL_PERIOD = 100")
    return [
        ours.solver("savings", "--method", "savings"),
        ours.solver("savings, lk", "--method", "savings", "--improve", "lk"),
        ours.solver("graph", "--method", "graph"),
        ours.solver("graph, lk", "--method", "graph", "--improve", "lk"),
        ours.solver("graph, lk, n/10 kicks", "--method", "graph", "--improve", "lk", kicks_per_city=0.1, most=1e5),
        ours.solver("graph, lk, n kicks", "--method", "graph", "--improve", "lk", kicks_per_city=1, most=1e5),
        ours.solver("graph, lk, 10n kicks", "--method", "graph", "--improve", "lk", kicks_per_city=10, most=6_000),
        linkern("no kicks", 0),
        linkern("n/10 kicks", 0.1, 1e5),
        linkern("n kicks", 1, 6_000),
        lkh("LKH", 1, 2_000),
        lkh("LKH tuned", 1, 1e5, *tuned),
        lkh("LKH tuned", 30, 2_000, *tuned),
        on_matrix("fast-tsp", 0.1, 2_000),
        on_matrix("fast-tsp", 1, 6_000),
        on_matrix("OR-Tools", 1, 2_000),
    ]
