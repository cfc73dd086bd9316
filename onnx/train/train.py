"""Generates and labels instances, trains a network, chooses its threshold and writes WORK/model.onnx.

Run the same command again to resume.
"""

import argparse
import json
from dataclasses import asdict, replace
from itertools import pairwise
from pathlib import Path

import torch

import recipe as recipes
from evaluate import evaluate
from export import load_weights, stored_weights
from graph_task import GraphTask
from label import label_folder
from loop import train
from product import Product, add_flag
from raster_task import RasterTask
from task import Workshop


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, required=True, help="the folder for all that the run writes")
    parser.add_argument("--instances", type=Path, nargs="+", help="folders of your own NAME.tsp and NAME.opt.tour")
    parser.add_argument("--validation", type=Path, nargs="+", help="the same, to validate on")
    parser.add_argument("--start-from", type=Path, metavar="MODEL", help="the model to fine-tune")
    parser.add_argument("--stop-at", type=int, metavar="STEP", help="stop at this step, with a checkpoint")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--device", default="cuda" if torch.cuda.is_available() else "cpu")
    add_flag(parser)
    recipes.add_flags(parser)
    return parser.parse_args()


def set_up(arguments: argparse.Namespace) -> Workshop:
    recipe, product = recipes.from_flags(arguments), Product(arguments.tourstart, arguments.threads)

    def generated(name: str, cities: str, count: int, first_seed: int) -> list[Path]:
        if count == 0:
            return []
        folder = arguments.work / name
        kinds = recipe.kind.split(",")
        # Each kind has seeds of its own, since one such as `directed` includes others.
        starts = [part * count // len(kinds) for part in range(len(kinds) + 1)]
        for kind, (start, end) in zip(kinds, pairwise(starts), strict=True):
            if start < end:
                product.generate(folder, kind, cities, end - start, 10_000_000 * recipe.seed + first_seed + start)
        label_folder(product, folder, recipe.population)
        return [folder]

    if recipe.network not in ("raster", "graph", "directed"):
        raise SystemExit(f"--network is {recipe.network!r}, but must be raster, graph or directed")
    earlier = [path for path in (arguments.work / "checkpoint.pt", arguments.start_from) if path and path.exists()]
    if recipe.network != "raster" and earlier and "embed" in (weights := stored_weights(earlier[0])):
        layers = sum(name.endswith(".pool") for name in weights)
        recipe = replace(recipe, width=weights["embed"].shape[1], layers=layers)
    arguments.work.mkdir(parents=True, exist_ok=True)
    training = arguments.instances or [
        *generated("small", recipe.cities, recipe.count, 0),
        *generated("large", recipe.large_cities, recipe.large_count, 100_000),
    ]
    validation = arguments.validation or generated(
        "valid", recipe.validation_cities, recipe.validation_count, 1_000_000
    )
    return Workshop(recipe, product, torch.device(arguments.device), arguments.work, training, validation)


def main() -> None:
    arguments = parse()
    shop = set_up(arguments)
    torch.set_num_threads(arguments.threads)
    torch.manual_seed(shop.recipe.seed)
    task = RasterTask(shop) if shop.recipe.network == "raster" else GraphTask(shop)
    if arguments.start_from:
        load_weights(task.network, arguments.start_from)
    if not train(task, shop, arguments.stop_at):
        print(
            f"stopped early; the model so far is {task.exporter.write(shop.work / 'draft.onnx', shop.recipe.threshold)}"
        )
        return
    report = evaluate(task, shop)
    (shop.work / "report.json").write_text(json.dumps({"recipe": asdict(shop.recipe), **report}, indent=1))
    model = task.exporter.write(shop.work / "model.onnx", report["threshold"])
    print(f"{model}: {report['gaps'][report['threshold']]['all']} % on validation at threshold {report['threshold']}")


if __name__ == "__main__":
    main()
