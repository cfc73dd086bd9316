"""The settings of a training run, and the named presets."""

import argparse
from dataclasses import dataclass, field, fields, replace
from typing import Any


def setting(default: Any, meaning: str) -> Any:
    return field(default=default, metadata={"help": meaning})


@dataclass(frozen=True)
class Recipe:
    network: str = setting("raster", "raster, graph or directed")
    seed: int = setting(0, "seeds the instances, the weights and the batches")
    kind: str = setting("mixed", "the kind of instance to generate, or several with commas, in equal parts")
    count: int = setting(2400, "training instances")
    cities: str = setting("100-300", "their size")
    large_count: int = setting(0, "further training instances")
    large_cities: str = setting("500-2500", "their size")
    population: int = setting(12, "the tours of the search that labels them all")
    validation_count: int = setting(120, "validation instances")
    validation_cities: str = setting("300-1000", "their size")
    validation_images: int = setting(4096, "raster: images for the curves and the calibration")
    width: int = setting(8, "raster: channels of the stem, doubled four times; graph: channels of an edge")
    layers: int = setting(4, "graph: rounds of message passing")
    ascent_steps: int = setting(32, "graph: the 1-trees of the ascent that gives the features")
    image_size: int = setting(96, "raster: pixels along a side")
    turned: int = setting(1, "raster: 1 turns each image so that its edge lies flat")
    depth: int = setting(2, "raster: the promising list's m")
    steps: int = setting(40000, "updates of the weights")
    batch: int = setting(64, "images, or cities, in one update")
    learning_rate: float = setting(0.002, "the peak of a schedule that warms up, holds and falls")
    period: int = setting(1000, "steps between checkpoints, validations and rollouts")
    online_from: int = setting(6000, "the step from which the product rolls out the model's own decisions")
    online_share: float = setting(0.85, "the share of a batch that comes from rollouts")
    online_cross_entropy: int = setting(1, "raster: 1 applies cross-entropy to rolled-out images too")
    reinforce_from: int = setting(32000, "raster: the step from which the REINFORCE loss is added")
    reinforce: float = setting(1.0, "raster: the weight of that loss")
    rollout_count: int = setting(120, "instances in one rollout")
    threshold: float = setting(0.8, "the threshold in rollouts and curves")
    thresholds: int = setting(6, "how many thresholds near that one to try on the validation instances")


PRESETS = {
    "raster": Recipe(),
    "graph": Recipe(
        network="graph",
        kind="varied",
        count=1800,
        cities="100-500",
        large_count=270,
        validation_count=135,
        width=16,
        steps=36000,
        batch=1500,
        learning_rate=0.004,
        threshold=0.5,
        thresholds=1,
    ),
    "directed": Recipe(
        network="directed",
        kind="directed,streets,roads",
        count=15000,
        cities="100-300",
        large_count=240,
        large_cities="400-1000",
        population=16,
        validation_count=240,
        validation_cities="200-600",
        width=32,
        layers=10,
        ascent_steps=48,
        steps=40000,
        batch=1800,
        learning_rate=0.002,
        threshold=0.5,
        thresholds=1,
    ),
    "paper": Recipe(
        kind="uniform",
        count=38400,
        validation_count=1000,
        validation_cities="500-1000",
        width=64,
        turned=0,
        steps=80000,
        learning_rate=0.001,
        online_from=1000,
        online_share=0.5,
        online_cross_entropy=0,
        reinforce_from=1000,
        threshold=0.99,
        thresholds=1,
    ),
    "tiny": Recipe(
        count=200,
        validation_count=4,
        validation_cities="100-200",
        image_size=48,
        steps=900,
        period=300,
        online_from=300,
        reinforce_from=600,
        rollout_count=20,
        thresholds=2,
    ),
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("preset", choices=PRESETS)
    group = parser.add_argument_group("settings, each with the preset's value unless given")
    for each in fields(Recipe):
        group.add_argument("--" + each.name.replace("_", "-"), type=type(each.default), help=each.metadata["help"])


def from_flags(arguments: argparse.Namespace) -> Recipe:
    given = {each.name: getattr(arguments, each.name) for each in fields(Recipe)}
    return replace(PRESETS[arguments.preset], **{name: value for name, value in given.items() if value is not None})
