"""Layers for sequences of beats."""

import torch
from torch import Tensor, nn

from resources.training.networks import Context

_OFFSET, _JITTER = 0.3, 0.1


class Standardised(nn.Module):
    """Brings features to one scale."""

    def __init__(self, sample: Tensor) -> None:
        super().__init__()
        self.register_buffer("mean", sample.mean(dim=0)[:, None, None])
        self.register_buffer("scale", 1 / sample.std(dim=0).clamp(min=0.3)[:, None, None])
        self.jitter = _JITTER * torch.randn(1 << 21)

    def forward(self, features: Tensor) -> Tensor:
        return (features - self.mean) * self.scale

    def shaken(self, features: Tensor) -> Tensor:
        """(batch, beats, features), shifted at random so that no patient is learned."""
        batch, _, width = features.shape
        start = int(torch.randint(len(self.jitter) - features.numel(), ()))
        jitter = self.jitter[start:][: features.numel()].view(features.shape)
        return features + (jitter + _OFFSET * torch.randn(batch, 1, width)) / self.scale.flatten()


class BeatContext(Context):
    """The empty rows between two examples stay empty, as the rows beyond a recording's ends are."""

    def forward(self, values: Tensor, is_beat: Tensor | None = None) -> Tensor:
        if is_beat is None:
            return super().forward(values)
        kept = is_beat[:, None, None].to(values.dtype)
        for layer in self.layers:
            values = values + layer(values * kept).relu()
        return values
