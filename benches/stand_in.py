"""Sets the shipped models beside another, such as the stand-in without a network, and prints a Markdown table.

Each kind of generated instance is a row, with tours of a larger population as its reference. So is each folder given,
with its Euclidean instances of 100 to 10,000 cities and no fixed edges. Their gaps go by its optima.csv (instance,
cities, optimum). They are few, and any change tips some decision, so each is the mean over four mirror images. A
folder of directed instances has those of at least 40 cities, as they are.
"""

import argparse
import csv
import itertools
import json
import os
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BINARY = os.environ.get("TOURSTART", "target/release/tourstart")
PLANAR = ["uniform", "clustered", "grid", "board", "nested", "chip", "repeated"]
DIRECTED = ["roads", "jobs", "streets", "slope", "crane", "traffic", "random"]
# Training uses seeds below this.
SEED = 5_000_000
REFERENCE_POPULATION = 40


@dataclass(frozen=True)
class Case:
    images: list[Path]
    tour: list[int]
    length: float


class Server:
    def __init__(self, *options: str) -> None:
        command = [BINARY, "serve", "--engine", "embedded", "--threads", "1", *options]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, op: str, path: Path, **fields: object) -> Any:
        assert self.process.stdin and self.process.stdout
        print(json.dumps({"op": op, "path": str(path), **fields}), file=self.process.stdin, flush=True)
        reply = json.loads(self.process.stdout.readline())
        if not reply["ok"]:
            raise SystemExit(reply["error"]["message"])
        return reply


def searched(path: Path, server: Server) -> Case:
    reply = server.ask("solve", path, population=REFERENCE_POPULATION, seed=1)
    return Case([path], reply["tour"], reply["length"])


def measure(server: Server, case: Case, path: Path) -> list[float]:
    """The default's gap and microseconds a city, and the percentage of edges not offered."""
    best, reply = case.tour, server.ask("solve", path)
    figures = [100 * (reply["length"] / case.length - 1), 1e6 * reply["seconds"] / len(best)]
    offered = {frozenset(edge[:2]) for edge in server.ask("edges", path, per_city=5)["edges"]}
    legs = zip(best, best[1:] + best[:1], strict=True)
    return [*figures, 100 * sum(frozenset(leg) not in offered for leg in legs) / len(best)]


def averaged(server: Server, case: Case) -> list[float]:
    figures = [measure(server, case, path) for path in case.images]
    return [statistics.mean(column) for column in zip(*figures, strict=True)]


def ratio_of_means(pairs: list[tuple[float, float]]) -> str:
    """With its standard error. It is left blank where the second mean leaves nothing to divide by."""
    first, second = (statistics.mean(side) for side in zip(*pairs, strict=True))
    if second <= 0 or len(pairs) < 2:
        return ""
    ratio = first / second
    error = statistics.stdev(own - ratio * other for own, other in pairs) / len(pairs) ** 0.5 / second
    return f"{ratio:.2f} ± {error:.2f}"


def print_row(name: str, servers: list[Server], cases: list[Case]) -> None:
    runs = [[averaged(server, case) for server in servers] for case in cases]
    means = [[statistics.mean(run[side][k] for run in runs) for k in range(3)] for side in range(2)]
    cells = [f"{side[0]:.3f} %, {side[1]:.0f} µs" for side in means]
    cells.append(ratio_of_means([(own[0], other[0]) for own, other in runs]))
    print(f"| {name} | {' | '.join(cells)} | {means[0][2]:.2f} % | {means[1][2]:.2f} % |", flush=True)


def generated(kind: str, count: int, folder: Path, server: Server) -> list[Case]:
    cities = "100-300" if kind in DIRECTED else "300-1200"
    options = ["--kind", kind, "--cities", cities, "--count", str(count), "--seed", str(SEED), "--out", str(folder)]
    subprocess.run([BINARY, "generate", *options], check=True)
    return [searched(path, server) for path in sorted(folder.glob(f"{kind}-*.tsp"))]


def mirrored(path: Path, folder: Path) -> list[Path]:
    head, title, body = path.read_text().partition("NODE_COORD_SECTION")
    rows = [(row[0], float(row[1]), float(row[2])) for row in map(str.split, body.splitlines()) if len(row) == 3]
    images = [folder / f"{path.stem}-{number}.tsp" for number in range(4)]
    for image, (across, up) in zip(images, itertools.product((1, -1), repeat=2), strict=True):
        image.write_text("\n".join([head + title, *(f"{city} {across * x} {up * y}" for city, x, y in rows)]))
    return images


def solved(folder: Path, scratch: Path, server: Server) -> list[Case]:
    rows = csv.DictReader((folder / "optima.csv").read_text().splitlines())
    sizes, optima = {}, {}
    for row in rows:
        sizes[row["instance"]], optima[row["instance"]] = int(row["cities"]), float(row["optimum"])
    directed = sorted(path for path in folder.glob("*.atsp") if sizes.get(path.stem, 0) >= 40)
    paths = sorted(path for path in folder.glob("*.tsp") if 100 <= sizes.get(path.stem, 0) <= 10_000)
    plain = [path for path in paths if "EUC_2D" in path.read_text() and "FIXED_EDGES" not in path.read_text()]
    images = {path: [path] for path in directed} | {path: mirrored(path, scratch) for path in plain}
    return [Case(own, searched(path, server).tour, optima[path.stem]) for path, own in images.items()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("folders", type=Path, nargs="*")
    parser.add_argument("--count", type=int, default=20, help="instances of each kind")
    parser.add_argument("--kinds", nargs="*", default=PLANAR + DIRECTED, help="the generated kinds; all by default")
    arguments = parser.parse_args()
    servers = [Server(), Server("--model", arguments.model)]
    print("| instances | default | stand-in | ratio | not offered | stand-in |")
    print("| --- |" + " ---: |" * 5)
    with tempfile.TemporaryDirectory() as folder:
        for kind in arguments.kinds:
            print_row(kind, servers, generated(kind, arguments.count, Path(folder), servers[0]))
        for real in arguments.folders:
            print_row(real.name, servers, solved(real, Path(folder), servers[0]))


if __name__ == "__main__":
    main()
