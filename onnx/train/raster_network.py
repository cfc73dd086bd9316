"""The paper's ResNet10, at any width."""

from torch import Tensor, nn


def convolution(inputs: int, outputs: int, kernel: int, stride: int) -> nn.Sequential:
    return nn.Sequential(nn.Conv2d(inputs, outputs, kernel, stride, kernel // 2, bias=False), nn.BatchNorm2d(outputs))


class Residual(nn.Module):
    """Halves the image and doubles the channels."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.first = convolution(width, 2 * width, 3, 2)
        self.second = convolution(2 * width, 2 * width, 3, 1)
        self.shortcut = convolution(width, 2 * width, 1, 2)

    def forward(self, image: Tensor) -> Tensor:
        total: Tensor = self.second(self.first(image).relu()) + self.shortcut(image)
        return total.relu()


class RasterNetwork(nn.Module):
    """Gives the log-odds that the edge is optimal, which is all that a softmax over the two outputs depends on."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.stem = convolution(3, width, 3, 2)
        self.blocks = nn.Sequential(*(Residual(width << k) for k in range(4)))
        self.head = nn.Sequential(nn.Linear(16 * width, 9), nn.LeakyReLU(0.1), nn.Linear(9, 2))

    def forward(self, image: Tensor) -> Tensor:
        both: Tensor = self.head(self.blocks(self.stem(image).relu()).mean((2, 3)))
        return both[:, 1] - both[:, 0]
