"""Trains the graph network, or the directed one, with cross-entropy."""

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from export import Exporter
from frequency import SLOTS, contract
from graph_network import GraphNetwork
from samples import Graphs
from task import Task, Workshop

VALIDATION_CITIES = 50_000


class GraphTask(Task):
    def __init__(self, shop: Workshop) -> None:
        self.shop = shop
        self.memory = []
        kind = shop.recipe.network
        options = ["--kind", kind, "--ascent-steps", shop.recipe.ascent_steps]
        self.training = Graphs(shop.product.dataset(shop.work / "training.samples", shop.training, *options), kind)
        self.validation = Graphs(
            shop.product.dataset(shop.work / "validation.samples", shop.validation, *options), kind
        )
        features = self.training.features
        self.network = GraphNetwork(shop.recipe.width, shop.recipe.layers, features)
        example = {"features": torch.zeros(9, SLOTS, features), "links": torch.zeros(9, SLOTS + 1, dtype=torch.int32)}
        # Samples that were there already keep their own steps.
        self.exporter = Exporter(self.network, example, contract(self.training.ascent_steps, kind, features))
        self.network.to(shop.device)

    def judge(self, source: Graphs, random: np.random.Generator, cities: int) -> tuple[Tensor, Tensor]:
        features, links, labels = (torch.from_numpy(part).to(self.shop.device) for part in source.draw(random, cities))
        return self.network(features, links)[labels >= 0], labels[labels >= 0]

    def loss(self, step: int, random: np.random.Generator) -> Tensor:
        return cross_entropy(*self.judge(self.training, random, self.shop.recipe.batch))

    def validate(self) -> tuple[Tensor, Tensor]:
        return self.judge(self.validation, np.random.default_rng(0), VALIDATION_CITIES)
