"""Sets a written conclusion against the findings, which may have changed since it was written."""

import re

from workstation.study.findings import Findings

_SENTENCE_END = re.compile(r"(?<=\.)\s+")


def omission_warning(conclusion: str, findings: Findings) -> str:
    """A warning with the draft's sentences that the operator's own text lacks; else empty."""
    written = " ".join(conclusion.split())
    if not written:
        return ""
    # A line for each topic, so that the warning fits a small screen even if it lists them all.
    topics = (
        " ".join(one for one in _SENTENCE_END.split(topic) if not _says(written, one))
        for topic in findings.draft_summary.splitlines()
    )
    lines = "".join(f"\n•  {topic}" for topic in topics if topic)
    return lines and f"Check the conclusion. The findings now say this, and it does not:{lines}"


def _says(text: str, sentence: str) -> bool:
    """From the start of a word or number: "145 beats" does not say "45 beats"."""
    return bool(re.search(rf"(?<![\w,]){re.escape(sentence.removesuffix('.'))}(?!\w)", text))
