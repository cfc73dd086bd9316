"""What the training loop needs to know of a kind of network."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from export import Exporter
from label import instances_in
from product import Product
from recipe import Recipe


@dataclass(frozen=True)
class Workshop:
    """The settings, the tools and the data of one run."""

    recipe: Recipe
    product: Product
    device: torch.device
    work: Path
    training: list[Path]
    validation: list[Path]

    def some_instances(self, step: int) -> list[Path]:
        """The training instances to roll out at this step."""
        files = sorted(path for folder in self.training for path in instances_in(folder))
        order = np.random.default_rng([self.recipe.seed, step, 1]).permutation(len(files))
        return [files[k] for k in order[: self.recipe.rollout_count]]


class Task(ABC):
    network: nn.Module
    exporter: Exporter
    # Numbers besides the weights that a checkpoint must keep.
    memory: list[float]

    def begin_period(self, step: int) -> None:
        """Gets fresh samples, if the task has any, for the steps up to the next checkpoint."""
        return

    def settle(self, threshold: float) -> None:
        """Makes the validation samples those that the network meets in use, at this threshold."""
        return

    @abstractmethod
    def loss(self, step: int, random: np.random.Generator) -> Tensor:
        """The loss of one random batch."""

    @abstractmethod
    def validate(self) -> tuple[Tensor, Tensor]:
        """Log-odds and labels of validation samples."""
