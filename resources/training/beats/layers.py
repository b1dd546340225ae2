"""Layers for sequences of beats."""

import torch
from torch import Tensor, nn

from resources.training.networks import Context

_OFFSET, _JITTER = 0.3, 0.1


class Standardised(nn.Module):
    """Brings features to one scale. In training it shifts them, so that no patient is learned."""

    def __init__(self, sample: Tensor) -> None:
        super().__init__()
        self.register_buffer("mean", sample.mean(dim=0)[:, None, None])
        self.register_buffer("scale", 1 / sample.std(dim=0).clamp(min=0.3)[:, None, None])
        self.jitter = _JITTER * torch.randn(1 << 21)

    def forward(self, features: Tensor) -> Tensor:
        standard = (features - self.mean) * self.scale
        if not self.training:
            return standard
        batch, width, _, beats = features.shape
        start = int(torch.randint(len(self.jitter) - features.numel(), ()))
        jitter = self.jitter[start:][: features.numel()].view(batch, 1, beats, width)
        return standard + jitter.permute(0, 3, 1, 2) + _OFFSET * torch.randn(batch, width, 1, 1)


class BeatContext(Context):
    """The empty rows between two examples stay empty, as the rows beyond a recording's ends are."""

    def forward(self, values: Tensor, is_beat: Tensor | None = None) -> Tensor:
        if is_beat is None:
            return super().forward(values)
        kept = is_beat[:, None, None].to(values.dtype)
        for layer in self.layers:
            values = values + layer(values * kept).relu()
        return values
