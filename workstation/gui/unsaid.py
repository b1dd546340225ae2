"""Sets a written conclusion against the findings, which may have changed since it was written."""

import re

from workstation.gui.desk import Desk

_SENTENCE_END = re.compile(r"(?<=\.)\s+")


def unsaid_findings(desk: Desk) -> str:
    """A warning with the draft's sentences that the operator's own text lacks; else empty."""
    written = " ".join(desk.review.conclusion.split())
    if not written:
        return ""
    # A line for each topic, so that the warning fits a small screen even if it lists them all.
    topics = (
        " ".join(one for one in _SENTENCE_END.split(topic) if not _says(written, one))
        for topic in desk.findings.draft_summary.splitlines()
    )
    lines = "".join(f"\n•  {topic}" for topic in topics if topic)
    return lines and f"Check the conclusion. The findings now say this, and it does not:{lines}"


def _says(text: str, sentence: str) -> bool:
    """From the start of a word or number: "145 beats" does not say "45 beats"."""
    return bool(re.search(rf"(?<![\w,]){re.escape(sentence.removesuffix('.'))}(?!\w)", text))
