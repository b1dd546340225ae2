"""The time and the computer of a run: IEC 60601-2-47, 201.12.1.101.1.3."""

import os
import platform
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import scipy

from workstation.analysis.network import runtime_version


@dataclass(frozen=True)
class Environment:
    """All that may differ between two runs. None of it enters `results.json`."""

    started: datetime
    analysis_s: float
    workers: int
    system: str
    processor: str
    logical_cores: int | None
    versions: Mapping[str, str]

    @classmethod
    def since(cls, started: datetime, workers: int) -> "Environment":
        return cls(
            started,
            (datetime.now(UTC) - started).total_seconds(),
            workers,
            f"{platform.system()} {platform.release()}, {platform.machine()}",
            _processor(),
            os.cpu_count(),
            {
                "Python": platform.python_version(),  # stays English: a product's name
                "NumPy": np.__version__,
                "SciPy": scipy.__version__,
                "ONNX Runtime": runtime_version(),
            },
        )


def _processor() -> str:
    """The processor's model. On Linux `platform` knows only the architecture."""
    description = Path("/proc/cpuinfo")
    if description.is_file():
        for line in description.read_text(errors="replace").splitlines():
            if line.startswith("model name"):  # stays English: the kernel's key
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
