"""The thresholds that findings follow."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    pause_ms: float = 2000.0
