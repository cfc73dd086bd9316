"""The sets of instances."""

import csv
import math
import subprocess
from dataclasses import dataclass
from pathlib import Path

import build

DUEL = ["pr2392", "pcb3038", "fl3795", "fnl4461", "rl5915", "pla7397", "rl11849", "usa13509", "brd14051", "d18512"]
SETS = ["paper", "medium", "large", "uniform", "clustered"]

# The side of the square that `tourstart generate` fills.
SIDE = 1_000_000


@dataclass(frozen=True)
class Instance:
    path: Path
    cities: int
    # The optimum or an estimate of it. Without one, the shortest tour found stands in.
    optimum: float | None
    in_paper: bool = False


def tsplib(folder: Path) -> list[Instance]:
    with open(folder / "optima.csv") as file:
        return [
            Instance(folder / f"{row['instance']}.tsp", int(row["cities"]), int(row["optimum"]), row["in_paper"] == "1")
            for row in csv.DictReader(file)
        ]


def generated(binary: Path, kind: str, cities: int) -> Instance:
    path = build.FOLDER / f"{kind}-{cities}.tsp"
    if not path.exists():
        command = [str(binary), "generate", "--kind", kind, "--cities", str(cities)]
        partial = path.with_suffix(".partial")
        partial.write_bytes(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        partial.replace(path)
    # The limit of the optimum on many uniform points.
    return Instance(path, cities, 0.7124 * math.sqrt(cities) * SIDE if kind == "uniform" else None)


def of_set(name: str, folder: Path, binary: Path, cities: int) -> tuple[str, list[Instance]]:
    """The set's title and members. `cities` is the size of a generated one."""
    if name in ("uniform", "clustered"):
        return f"{cities:,} {name} points", [generated(binary, name, cities)]
    if name == "paper":
        return "The paper's 54", [instance for instance in tsplib(folder) if instance.in_paper]
    low, high = (2_000, 6_000) if name == "medium" else (6_001, 85_900)
    return f"TSPLIB, {low:,} to {high:,} cities", [each for each in tsplib(folder) if low <= each.cities <= high]
