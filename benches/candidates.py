"""The share of optimal edges that are in neither end's best candidates, pooled over instances.

usage: python benches/candidates.py FOLDER [OPTION OF serve...]

With an optima.csv in the folder it takes the paper's 54 instances, and otherwise all that have a NAME.opt.tour.
"""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

BINARY = os.environ.get("TOURSTART", "target/release/tourstart")
PER_CITY = [3, 5, 50]


def tours(folder: Path) -> list[Path]:
    if not (folder / "optima.csv").exists():
        return sorted(folder.glob("*.opt.tour"))
    with (folder / "optima.csv").open() as rows:
        return [folder / f"{row['instance']}.opt.tour" for row in csv.DictReader(rows) if row["in_paper"] == "1"]


def main(folder: Path, options: list[str]) -> None:
    missed, total = dict.fromkeys(PER_CITY, 0), 0
    with subprocess.Popen(
        [BINARY, "serve", *options], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as server:
        assert server.stdin and server.stdout
        for path in tours(folder):
            cities = [int(word) - 1 for word in path.read_text().split("TOUR_SECTION")[1].split() if word.isdigit()]
            optimal = {(min(edge), max(edge)) for edge in zip(cities, cities[1:] + cities[:1], strict=True)}
            total += len(optimal)
            for count in PER_CITY:
                instance = str(path).removesuffix(".opt.tour") + ".tsp"
                request = {"op": "edges", "path": instance, "method": "graph", "per_city": count}
                print(json.dumps(request), file=server.stdin, flush=True)
                missed[count] += len(optimal - {(a, b) for a, b, _ in json.loads(server.stdout.readline())["edges"]})
    for count, number in missed.items():
        print(f"best {count}: {number} of {total} optimal edges missed, {100 * number / total:.3f} %")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
