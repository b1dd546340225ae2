"""Units of voltage, as files and people spell them."""

import re
import unicodedata

# Micro is spelt in many ways, not least by passing through the wrong code page.
_PREFIXES = (
    (r"n|nano|н", 1e-6),
    (r"u|mc|mi[ck]ro|мк|微|[âî¦]?[μ¼æœ�]|î1⁄4|¦ì", 1e-3),  # noqa: RUF001
    (r"m|mill?i|м|毫", 1.0),
    (r"", 1e3),
)
_VOLT = r"[ -]?(?:v|volts?|в|伏)"
_STEP = re.compile(r"(\d*[.,]?\d+(?:e[-+]?\d{1,2})?)?\s*(.*)", re.DOTALL)
_PLAUSIBLE_STEP_MV = (1e-12, 1e6)


def millivolts_per(unit: str) -> float | None:
    """The size of a unit such as "uV", or of a step such as "4.88 uV"; None if not a voltage."""
    found = _STEP.fullmatch(unicodedata.normalize("NFKC", unit).strip().lower())
    assert found is not None  # the pattern matches any text
    for prefix, size_mv in _PREFIXES:
        if re.fullmatch(f"(?:{prefix}){_VOLT}", found[2]):
            step_mv = size_mv * float((found[1] or "1").replace(",", "."))
            return step_mv if _PLAUSIBLE_STEP_MV[0] < step_mv < _PLAUSIBLE_STEP_MV[1] else None
    return None
