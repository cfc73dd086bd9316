"""Trains the raster network with the paper's two losses."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from export import Exporter
from raster_network import RasterNetwork
from samples import Images
from task import Task, Workshop

BASELINE_PERIODS = 100
VALIDATION_BATCH = 256


def reinforce(log_odds: Tensor, labels: Tensor, rewards: list[float], random: np.random.Generator) -> Tensor:
    """The paper's second loss: decisions drawn from the network earn 1 if right and -1 if wrong."""
    draws = torch.tensor(random.random(len(labels)), device=labels.device)
    decisions = (draws < log_odds.detach().sigmoid()).float()
    reward = 2 * (decisions == labels).float() - 1
    baseline = sum(rewards) / max(len(rewards), 1)
    rewards[:] = [*rewards, reward.mean().item()][-BASELINE_PERIODS:]
    surprise = cross_entropy(log_odds, decisions, reduction="none")
    return ((reward - baseline) * surprise).mean()


class RasterTask(Task):
    def __init__(self, shop: Workshop) -> None:
        self.shop, recipe = shop, shop.recipe
        self.memory = []
        self.network = RasterNetwork(recipe.width)
        size = recipe.image_size
        contract = {
            "kind": "raster",
            "inputs": f"image: float32[n,3,{size},{size}]",
            "image_size": size,
            "turned": str(bool(recipe.turned)).lower(),
            "depth": recipe.depth,
        }
        self.exporter = Exporter(self.network, {"image": torch.zeros(2, 3, size, size)}, contract)
        # Channels last is the faster layout, but PyTorch's CPU kernels for it corrupt memory on narrower networks.
        self.layout = torch.channels_last if recipe.width % 8 == 0 else torch.contiguous_format
        self.network.to(shop.device, memory_format=self.layout)  # type: ignore[call-overload]
        options = ["--image-size", size, "--depth", recipe.depth, "--turned", contract["turned"]]
        self.offline = Images(shop.product.dataset(shop.work / "training.samples", shop.training, *options))
        self.validation = Images(shop.product.dataset(shop.work / "validation.samples", shop.validation, *options))
        self.online: Images | None = None

    def roll_out(self, name: str, instances: list[Path], threshold: float) -> Images:
        """Images whose third channel holds the network's own earlier decisions."""
        model = self.exporter.write(self.shop.work / "rollout.onnx", threshold)
        out = self.shop.work / f"{name}.samples"
        out.unlink(missing_ok=True)
        return Images(self.shop.product.dataset(out, instances, "--rollout", "--model", model))

    def begin_period(self, step: int) -> None:
        if step >= self.shop.recipe.online_from:
            self.online = self.roll_out("rollout", self.shop.some_instances(step), self.shop.recipe.threshold)

    def settle(self, threshold: float) -> None:
        self.validation = self.roll_out("validation-rollout", self.shop.validation, threshold)

    def judge(self, random: np.random.Generator, *parts: tuple[Images, int]) -> tuple[Tensor, Tensor]:
        size, counts = self.offline.size, [count for _, count in parts]
        images = np.zeros((sum(counts), size, size, 3), np.float32)
        rooms = np.split(images, np.cumsum(counts[:-1], dtype=int))
        labels = np.concatenate([source.draw(random, room) for (source, _), room in zip(parts, rooms, strict=True)])
        batch = torch.from_numpy(images).to(self.shop.device).permute(0, 3, 1, 2)
        log_odds = self.network(batch.contiguous(memory_format=self.layout))
        return log_odds, torch.from_numpy(labels).to(self.shop.device)

    def loss(self, step: int, random: np.random.Generator) -> Tensor:
        recipe = self.shop.recipe
        if self.online is None:
            return cross_entropy(*self.judge(random, (self.offline, recipe.batch)))
        online = min(max(round(recipe.batch * recipe.online_share), 1), recipe.batch - 1)
        log_odds, labels = self.judge(random, (self.online, online), (self.offline, recipe.batch - online))
        first = 0 if recipe.online_cross_entropy else online
        loss = cross_entropy(log_odds[first:], labels[first:])
        if step >= recipe.reinforce_from and recipe.reinforce:
            loss = loss + recipe.reinforce * reinforce(log_odds[:online], labels[:online], self.memory, random)
        return loss

    def validate(self) -> tuple[Tensor, Tensor]:
        random = np.random.default_rng(0)
        count = self.shop.recipe.validation_images
        sizes = [min(VALIDATION_BATCH, count - done) for done in range(0, count, VALIDATION_BATCH)]
        batches = [self.judge(random, (self.validation, size)) for size in sizes]
        return torch.cat([log_odds for log_odds, _ in batches]), torch.cat([labels for _, labels in batches])
