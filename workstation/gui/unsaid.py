"""Sets a written conclusion against the findings, which may have changed since it was written."""

import re

from workstation.gui.desk import Desk

_SENTENCE_END = re.compile(r"(?<=\.)\s+")


def unsaid_findings(desk: Desk) -> str:
    """A warning with the draft's sentences that the operator's own text lacks; else empty."""
    written = " ".join(desk.review.conclusion.split())
    if not written:
        return ""
    lacking = [
        sentence
        for sentence in _SENTENCE_END.split(desk.findings.draft_summary)
        # From the start of a word or number: "145 beats" does not say "45 beats".
        if not re.search(rf"(?<![\w,]){re.escape(sentence.removesuffix('.'))}(?!\w)", written)
    ]
    if not lacking:
        return ""
    lines = "".join(f"\n•  {sentence}" for sentence in lacking)
    return f"Check the conclusion. The findings now say this, and it does not:{lines}"
