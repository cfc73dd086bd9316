"""A small graph network over a fixed number of candidate edges a city."""

import torch
from torch import Tensor, nn

from frequency import FEATURES, SLOTS


def weights(inputs: int, outputs: int, gain: float = 1.0) -> nn.Parameter:
    """Stored as the engines multiply them, so that the exported graph has no transposes."""
    return nn.Parameter(torch.randn(inputs, outputs) * gain / inputs**0.5)


class Layer(nn.Module):
    """Each city sums up its edges, and then each edge hears from both its cities."""

    def __init__(self, width: int) -> None:
        super().__init__()
        # Slots come sorted by the ascent, so one matrix over all of them pools, and is cheaper than a maximum.
        self.pool, self.pool_bias = weights(SLOTS * width, width), nn.Parameter(torch.zeros(width))
        self.mate = weights(width, width, 0.3)
        self.edge, self.here, self.there = (weights(width, width, 0.4) for _ in range(3))
        self.bias = nn.Parameter(torch.zeros(width))

    def forward(self, edges: Tensor, across: Tensor, mates: Tensor) -> Tensor:
        cities = (edges.reshape(-1, self.pool.shape[0]) @ self.pool + self.pool_bias).relu()
        cities = cities + nn.functional.embedding(mates, cities) @ self.mate
        here = (cities @ self.here + self.bias).unsqueeze(1)
        return edges + (edges @ self.edge + nn.functional.embedding(across, cities @ self.there) + here).relu()


class GraphNetwork(nn.Module):
    """Gives the log-odds that the edge in each slot is optimal."""

    def __init__(self, width: int, layers: int, features: int = FEATURES) -> None:
        super().__init__()
        self.embed = weights(features, width, 1.5)
        self.layers = nn.ModuleList(Layer(width) for _ in range(layers))
        self.head = weights(width, 1, 0.1)

    def forward(self, features: Tensor, links: Tensor) -> Tensor:
        across, mates = links[:, :SLOTS], links[:, SLOTS]
        # One feature is 1 in every slot that has an edge, which serves as the bias.
        edges = (features @ self.embed).relu()
        for layer in self.layers:
            edges = layer(edges, across, mates)
        return (edges @ self.head).reshape(-1, SLOTS)
