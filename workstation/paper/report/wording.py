"""Numbers as the report prints them. What could not be measured is a dash, never a zero."""

import math

from workstation.study.wording import share

DASH = "–"


def figure(value: float | None, decimals: int = 0, unit: str = "") -> str:
    if value is None or not math.isfinite(value):
        return DASH
    return f"{value:z,.{decimals}f} {unit}".replace("-", "−").strip()


def signed(value: float, decimals: int = 0) -> str:
    return f"{value:+z,.{decimals}f}".replace("-", "−") if math.isfinite(value) else DASH


def percent(value: float | None) -> str:
    return DASH if value is None else share(value)


def minutes(seconds: float) -> str:
    """Something that occurred is never rounded to none."""
    return "0" if not seconds else "<0.1" if seconds < 3 else f"{seconds / 60:,.1f}"
