"""Gives each instance in a folder a solver-labelled tour, NAME.opt.tour, by tourstart's own population search."""

import argparse
from multiprocessing.pool import ThreadPool
from pathlib import Path

from tqdm import tqdm

from product import Product, add_flag

POPULATION = 12


def tour_of(instance: Path) -> Path:
    return instance.with_suffix(".opt.tour")


def label_folder(product: Product, folder: Path, population: int = POPULATION) -> None:
    """Skips instances that have a tour, so that an interrupted run goes on where it was."""

    def label(instance: Path) -> None:
        draft = instance.with_suffix(".part")
        # An interrupted search writes its best tour too, which must not pass for a label.
        product.run("solve", instance, "--population", population, "--engine", "embedded", "--threads", 1, "-o", draft)
        draft.replace(tour_of(instance))

    waiting = [path for path in instances_in(folder) if not tour_of(path).exists()]
    with ThreadPool(product.threads) as pool:
        for _ in tqdm(pool.imap_unordered(label, waiting), f"label {folder.name}", len(waiting), disable=None):
            pass


def instances_in(folder: Path) -> list[Path]:
    return sorted([*folder.glob("*.tsp"), *folder.glob("*.atsp")])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument("--population", type=int, default=POPULATION, help="more tours give better labels, slower")
    add_flag(parser)
    arguments = parser.parse_args()
    for each in arguments.folders:
        label_folder(Product(arguments.tourstart, arguments.jobs), each, arguments.population)
