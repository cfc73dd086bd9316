"""The families of instances."""

import csv
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Instance:
    path: Path
    cities: int
    # Or the best known length.
    optimum: int

    @property
    def is_directed(self) -> bool:
        return self.path.suffix == ".atsp"


@dataclass(frozen=True)
class Family:
    title: str
    # The collection whose folder has its files.
    source: str
    # Without names: all of the folder, or the paper's where optima.csv marks those.
    names: tuple[str, ...] = ()

    def members(self, folder: Path) -> list[Instance]:
        """The smallest first."""
        with open(folder / "optima.csv") as file:
            rows = {row["instance"]: row for row in csv.DictReader(file)}
        names = self.names or [name for name, row in rows.items() if row.get("in_paper") != "0"]
        ending = "atsp" if self.source == "atsp" else "tsp"
        found = [Instance(folder / f"{n}.{ending}", int(rows[n]["cities"]), int(rows[n]["optimum"])) for n in names]
        return sorted(found, key=lambda instance: instance.cities)


FAMILIES = {
    "paper": Family("the paper's 54", "tsplib"),
    "uniform": Family("uniform", "dimacs", ("E1k.0", "E3k.0", "E10k.0")),
    "clustered": Family("clustered", "dimacs", ("C1k.0", "C3k.0", "C10k.0")),
    "boards": Family("boards", "tsplib", ("pcb3038", "fl3795", "rl5915")),
    "directed": Family("directed", "atsp"),
}
