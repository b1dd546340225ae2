"""What the networks share: their layers, their loss, the optimiser and the saved files."""

import json
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

import joblib
import numpy as np
import torch
from torch import Tensor, nn

Piece = TypeVar("Piece")
Result = TypeVar("Result")

MODELS = Path(__file__).parents[1] / "models"
_SHUT = 50  # in log odds


class Taps(nn.Module):
    """A convolution along time, on (batch, channels, 1, time).

    Both PyTorch and ONNX Runtime are far quicker with images one row high than with sequences.
    """

    def __init__(
        self, inputs: int, outputs: int, taps: int = 3, dilation: int = 1, stride: int = 1
    ) -> None:
        super().__init__()
        start = nn.Linear(taps * inputs, outputs)
        self.weight, self.bias = start.weight, start.bias
        self.taps, self.dilation, self.stride = taps, dilation, stride
        self.padding = (dilation * (taps - 1) + 2 - stride) // 2

    def forward(self, values: Tensor) -> Tensor:
        kernel = self.weight.view(self.bias.shape[0], 1, self.taps, -1).permute(0, 3, 1, 2)
        spacing = (1, self.stride), (0, self.padding), (1, self.dilation)
        return nn.functional.conv2d(values, kernel, self.bias, *spacing)


class Context(nn.Module):
    """Residual layers that reach the sum of their dilations to either side."""

    def __init__(self, width: int, dilations: Iterable[int]) -> None:
        super().__init__()
        self.layers = nn.ModuleList(Taps(width, width, dilation=step) for step in dilations)

    def forward(self, values: Tensor) -> Tensor:
        for layer in self.layers:
            values = values + layer(values).relu()
        return values


class LeadMerger(nn.Module):
    """Weighs the leads moment by moment, so that their number and order do not matter."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.gate = Taps(width, width, taps=1)

    def forward(self, leads: Tensor, present: Tensor) -> Tensor:
        """`leads` is (batch × leads, channels, 1, time), and `present` (batch, leads, time)."""
        shape = (present.shape[0], present.shape[1], *leads.shape[1:])
        gate = self.gate(leads).view(shape) + _SHUT * present[:, :, None, None]
        # A softmax, spelled out: the built-in one is slow along so short an axis.
        weight = (gate - gate.detach().amax(dim=1, keepdim=True)).exp()
        merged = (weight * leads.view(shape)).sum(dim=1) / weight.sum(dim=1)
        return as_image(merged[:, :, 0]) if self.training else merged


class Committee(nn.Module):
    """The mean of like networks. Each alone errs on whole patients, by the luck of its seed."""

    def __init__(self, members: Iterable[nn.Module]) -> None:
        super().__init__()
        self.members = nn.ModuleList(members)

    def forward(self, *inputs: Tensor) -> Tensor:
        return torch.stack([member(*inputs) for member in self.members]).mean(dim=0)


def side_by_side(work: Callable[[Piece], Result], pieces: Iterable[Piece]) -> list[Result]:
    """Each piece in a process of its own. `work` must seed itself from its piece."""
    return list(joblib.Parallel(n_jobs=-1, mmap_mode="c")(map(joblib.delayed(work), pieces)))


def as_image(values: Tensor) -> Tensor:
    """(batch, channels, time) as `Taps` wants it."""
    return values[:, :, None].contiguous(memory_format=torch.channels_last)


def loss_among(scores: Tensor, allowed: Tensor, weight: Tensor | float = 1.0) -> Tensor:
    """Cross-entropy for labels that say only which classes are possible.

    `scores` is (batch, classes, time). In `allowed`, bit n stands for class n; 0 is not scored.
    """
    bits = (allowed[:, None] >> torch.arange(scores.shape[1])[:, None]) & 1
    losses = scores.logsumexp(dim=1) - (scores + _SHUT * (bits - 1)).logsumexp(dim=1)
    return (losses * weight * (allowed > 0)).mean()


def any_of(*classes: int) -> int:
    return sum(1 << int(number) for number in classes)


def seeded(seed: int) -> np.random.Generator:
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    return np.random.default_rng(seed)


def fit(model: nn.Module, loss_of_batch: Callable[[], Tensor], steps: int, decay: float) -> None:
    """Muon for the hidden matrices, which it fits in about half Adam's steps; Adam for the rest."""
    matrices = [p for p in model.parameters() if p.ndim == 2 and min(p.shape) >= 16]
    others = [p for p in model.parameters() if all(p is not matrix for matrix in matrices)]
    optimisers = (_Muon(matrices, decay), torch.optim.AdamW(others, lr=0.005, weight_decay=0))
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(o, lambda n: min((n + 1) / 100, 1, 1.4 * (1 - n / steps)))
        for o in optimisers
    ]
    recent = []
    model.train()
    for step in range(1, steps + 1):
        model.zero_grad()
        loss = loss_of_batch()
        loss.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        for stepper in (*optimisers, *schedules):
            stepper.step()
        recent.append(loss.item())
        if step % max(steps // 20, 1) == 0:
            print(f"step {step} of {steps}: loss {np.mean(recent):.4f}", flush=True)
            recent.clear()
    model.eval()


class _Muon(torch.optim.Optimizer):
    """PyTorch's own works in bfloat16, which many processors can only emulate, very slowly."""

    def __init__(self, matrices: list[nn.Parameter], decay: float) -> None:
        super().__init__(matrices, {"lr": 0.005, "decay": decay})

    @torch.no_grad()
    def step(self) -> None:
        (group,) = self.param_groups
        for matrix in group["params"]:
            momentum = self.state[matrix].setdefault("momentum", torch.zeros_like(matrix))
            ahead = matrix.grad.lerp(momentum.lerp_(matrix.grad, 0.05), 0.95)
            is_tall = matrix.shape[0] > matrix.shape[1]
            wide = (ahead.T if is_tall else ahead) / (ahead.norm() + 1e-7)
            for _ in range(5):  # Newton-Schulz steps towards an orthogonal matrix
                gram = wide @ wide.T
                wide = 3.4445 * wide + (2.0315 * gram @ gram - 4.775 * gram) @ wide
            matrix.mul_(1 - group["lr"] * group["decay"])
            size = 0.2 * max(matrix.shape) ** 0.5  # that of a step of Adam
            matrix.sub_(wide.T if is_tall else wide, alpha=group["lr"] * size)


def save(
    model: nn.Module,
    example: dict[str, tuple[Tensor, Sequence[int]]],
    path: Path,
    training_records: Iterable[str],
) -> None:
    """Write the network, and beside it the card that test mode reads.

    `example` gives each input's name, a batch of one, and the axes whose length may vary.
    """
    varying = {name: {n: f"{name}{n}" for n in axes} for name, (_, axes) in example.items()}
    inputs = tuple(values for values, _ in example.values())
    with warnings.catch_warnings():
        # The newer exporter needs another package, and writes the source's paths into the file.
        warnings.simplefilter("ignore", DeprecationWarning)
        torch.onnx.export(
            model.eval(),
            inputs,
            path,
            input_names=list(example),
            dynamic_axes=varying,
            opset_version=17,
            dynamo=False,
        )
    card = {"training_records": list(training_records)}
    path.with_suffix(".json").write_text(json.dumps(card, indent=1) + "\n")
