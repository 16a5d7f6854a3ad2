"""The network, and the optimiser that trains its matrices."""

from collections.abc import Iterable

import torch
from torch import Tensor, nn

from izvod.pipelines.ocr.recogniser.model import STYLES
from training.recogniser.alphabet import ALPHABET


def _convolution(
    inputs: int, outputs: int, size: tuple[int, int], stride: tuple[int, int], pad: tuple[int, int]
) -> nn.Module:
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, size, stride, pad, bias=False), nn.BatchNorm2d(outputs), nn.ReLU(True)
    )


class Network(nn.Module):
    """Strided convolutions, one bidirectional LSTM with a path round it, and two dense layers."""

    def __init__(self) -> None:
        super().__init__()
        self.convolutions = nn.Sequential(
            _convolution(1, 24, (4, 4), (2, 2), (1, 1)),
            _convolution(24, 48, (4, 4), (2, 2), (1, 1)),
            _convolution(48, 64, (3, 3), (1, 1), (1, 1)),
            _convolution(64, 80, (3, 3), (2, 1), (1, 1)),
            _convolution(80, 160, (4, 3), (1, 1), (0, 1)),
        )
        self.lstm = nn.LSTM(160, 96, bidirectional=True)
        self.hidden = nn.Linear(160 + 2 * 96, 192)
        self.output = nn.Linear(192, 1 + len(ALPHABET) + len(STYLES))

    def features(self, lines: Tensor) -> Tensor:
        """From lines × 1 × rows × columns to frames × lines × features."""
        shapes = self.convolutions(lines).squeeze(2).permute(2, 0, 1).contiguous()
        return torch.cat([shapes, self.lstm(shapes)[0]], 2)

    def forward(self, lines: Tensor) -> Tensor:
        scores: Tensor = self.output(self.hidden(self.features(lines)).relu())
        return scores


class Muon:
    """Momentum made orthogonal before each step. PyTorch's own needs bfloat16, which many processors lack."""

    def __init__(self, matrices: Iterable[Tensor]) -> None:
        self.matrices = list(matrices)
        self._momenta = [torch.zeros_like(matrix) for matrix in self.matrices]

    @torch.no_grad()
    def step(self, rate: float, decay: float) -> None:
        for matrix, momentum in zip(self.matrices, self._momenta, strict=True):
            assert matrix.grad is not None
            momentum.lerp_(matrix.grad, 0.08)
            update = matrix.grad.lerp(momentum, 0.92).reshape(len(matrix), -1)
            tall = update.shape[0] > update.shape[1]
            update = (update.T if tall else update) / (update.norm() + 1e-9)
            for _ in range(4):
                square = update @ update.T
                update = torch.addmm(
                    update, torch.addmm(square, square, square, beta=-4.775, alpha=2.0315), update, beta=3.4445
                )
            size = 0.2 * max(update.shape) ** 0.5
            matrix.mul_(1 - rate * decay).sub_((update.T if tall else update).reshape(matrix.shape), alpha=rate * size)
