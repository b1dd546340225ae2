"""Checks a written conclusion against the findings, which may have changed since it was written."""

import re

from workstation.language import ENGLISH, Text, current_language, join_text, languages
from workstation.study.findings import Findings

_FULL_STOPS = ".。"
_FOREIGN_LETTER = re.compile(r"[^\W\d_A-Za-zµ²]")


def omission_warning(conclusion: str, findings: Findings) -> str:
    """A warning that lists the draft's sentences that the conclusion lacks; empty if it has all.

    The conclusion may have a sentence in any language. The warning is in the reader's.
    """
    written = " ".join(conclusion.split())
    if not written:
        return ""
    # A catalogue is slow to load, so the others are tried only if the letters call for them.
    likely = languages() if _FOREIGN_LETTER.search(written) else [ENGLISH, current_language()]

    def is_lacking(sentence: Text) -> bool:
        return not any(_says(written, _wording(sentence, language)) for language in likely)

    # A line for each topic, so that the warning fits a small screen even if it lists them all.
    topics = (
        join_text(" ", [one for one in topic if is_lacking(one)]) for topic in findings.draft_topics
    )
    lines = join_text("\n", (Text("•  {topic}", topic=topic) for topic in topics if topic))
    return lines and Text(
        "Check the conclusion. The findings now say this, and it does not:\n{lines}", lines=lines
    )


def _wording(sentence: Text, language: str) -> str:
    """The sentence as a conclusion would have it, with plain spaces and no full stop."""
    words = sentence.english if language == ENGLISH else sentence.in_language(language)
    return " ".join(words.split()).rstrip(_FULL_STOPS)


def _says(text: str, sentence: str) -> bool:
    """Whether the text has it in whole words and numbers.

    "145 beats" does not say "45 beats", nor does the Russian "1 145" say "145".
    """
    after_thousands = r"(?<!\d )" if re.match(r"\d{3}", sentence) else ""
    return bool(re.search(rf"(?<![\w,]){after_thousands}{re.escape(sentence)}(?!\w)", text))
