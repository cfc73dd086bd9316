"""Chooses a network's threshold and measures its calibration, on the validation instances."""

import json
from typing import Any

import torch

from task import Task, Workshop

THRESHOLDS = [0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.99]
BANDS = [0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1.0]


def gaps(task: Task, shop: Workshop, threshold: float) -> dict[str, float]:
    """The mean gap in percent of the tours that the product builds: of all, and by the first word of the name."""
    model = task.exporter.write(shop.work / "trial.onnx", threshold)
    method = "raster" if shop.recipe.network == "raster" else "graph"
    options = ["--methods", method, "--model", model, "--threads", shop.product.threads]
    runs = json.loads(shop.product.run("bench", *shop.validation, *options, "--format", "json"))["runs"]
    groups: dict[str, list[float]] = {}
    for run in runs:
        for group in ("all", run["instance"].split("-")[0]):
            groups.setdefault(group, []).append(run["gap"])
    return {group: round(sum(values) / len(values), 3) for group, values in groups.items()}


def calibration(task: Task) -> list[dict[str, float]]:
    """For each band of probabilities, their mean and the share of its edges that are optimal."""
    task.network.eval()
    with torch.no_grad():
        log_odds, labels = task.validate()
    said = log_odds.sigmoid()
    bands = torch.bucketize(said, torch.tensor(BANDS[1:-1], device=said.device))
    return [
        {
            "from": BANDS[band],
            "edges": int((bands == band).sum()),
            "said": round(said[bands == band].mean().item(), 3),
            "optimal": round(labels[bands == band].mean().item(), 3),
        }
        for band in sorted(set(bands.tolist()))
    ]


def evaluate(task: Task, shop: Workshop) -> dict[str, Any]:
    recipe = shop.recipe
    near = sorted(THRESHOLDS, key=lambda threshold: abs(threshold - recipe.threshold))[: recipe.thresholds]
    tried = {each: gaps(task, shop, each) for each in (sorted(near) if len(near) > 1 else [recipe.threshold])}
    threshold = min(tried, key=lambda each: tried[each]["all"])
    task.settle(threshold)
    return {"threshold": threshold, "gaps": tried, "calibration": calibration(task)}
