"""What the training scripts share: a layer, the optimiser, the arguments and saving."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from workstation.arrays import Floats

MODELS = Path(__file__).parents[1] / "models"


class Taps(nn.Linear):
    """The trainable form of `Graph.convolved`, on (batch, time, channels)."""

    def __init__(self, inputs: int, outputs: int, dilation: int = 1, stride: int = 1) -> None:
        super().__init__(3 * inputs, outputs)
        self.dilation, self.stride = dilation, stride

    def forward(self, values: torch.Tensor) -> torch.Tensor:
        kernel = self.weight.view(self.out_features, 1, 3, -1).permute(0, 3, 1, 2)
        image = values.unsqueeze(1).permute(0, 3, 1, 2)
        spacing = (0, self.dilation), (1, self.dilation)
        result = functional.conv2d(image, kernel, self.bias, (1, self.stride), *spacing)
        return result.relu().permute(0, 2, 3, 1).squeeze(1)


def seeded(seed: int) -> np.random.Generator:
    """Make a training run repeatable, and give the generator for its examples."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    return np.random.default_rng(seed)


def fit(
    model: nn.Module, loss_of_batch: Callable[[], torch.Tensor], steps: int, decay: float
) -> None:
    """Train the model for so many steps.

    Muon fits the hidden matrices, in about half the steps that Adam takes. Adam fits the rest.
    """
    matrices = [p for p in model.parameters() if p.ndim == 2 and min(p.shape) >= 16]
    others = [p for p in model.parameters() if all(p is not matrix for matrix in matrices)]
    optimisers = (
        torch.optim.Muon(matrices, lr=0.005, weight_decay=decay, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, lr=0.005, weight_decay=0),
    )
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(o, lambda n: min((n + 1) / 100, 1, 1.4 * (1 - n / steps)))
        for o in optimisers
    ]
    recent = []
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


def arrays_of(model: nn.Module, prefix: str = "") -> dict[str, Floats]:
    return {
        prefix + name: np.ascontiguousarray(tensor.numpy().T)
        for name, tensor in model.state_dict().items()
    }


def save_model(path: Path, graph: bytes, training_records: list[str]) -> None:
    """Write the network, and beside it the card that test mode reads."""
    path.write_bytes(graph)
    card = {"training_records": training_records}
    path.with_suffix(".json").write_text(json.dumps(card, indent=1) + "\n")


def training_arguments(description: str | None, model: str, steps: int) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("ecg_folder", type=Path)
    parser.add_argument("--out", type=Path, default=MODELS / f"{model}.onnx")
    parser.add_argument("--hold-out", type=int, help="a fold of patients to leave out")
    parser.add_argument("--steps", type=int, default=steps)
    return parser.parse_args()
