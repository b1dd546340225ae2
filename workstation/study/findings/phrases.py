"""The phrases that the key findings, the draft conclusion and the strips have in common."""

from collections.abc import Iterable

from workstation.analysis import Label
from workstation.language import Text, join_text

UNREVIEWED_ASYSTOLE = Text("Asystole or signal loss, not yet reviewed")


def listed(*items: str) -> Text:
    """The items with commas between them. Empty ones drop out."""
    return join_text(", ", items)


def clauses(*parts: str) -> Text:
    """The parts with semicolons between them. Empty ones drop out."""
    return join_text("; ", parts)


def titled(title: str, detail: str) -> Text:
    return Text("{title}: {detail}", title=title, detail=detail)


def bracketed(title: str, detail: str) -> Text:
    return Text("{title} ({detail})", title=title, detail=detail)


def sentence(clause: str) -> Text:
    """The clause with the language's full stop."""
    return Text("{sentence}.", sentence=clause)


def range_text(ends: Iterable[str]) -> str:
    """Such as "160 to 210", or one value if both ends read the same."""
    least, most = ends
    return (
        least
        if least == most
        else Text("{least} to {most}", context="range", least=least, most=most)
    )


def beats_text(count: int) -> Text:
    return Text("{n:,} beat", "{n:,} beats", n=count)


def other_beats_text(label: Label, count: int) -> Text:
    """A count of paced, fusion or unclassified beats."""
    if label is Label.PACED:
        return Text("{n:,} paced beat", "{n:,} paced beats", n=count)
    if label is Label.FUSION:
        return Text("{n:,} fusion beat", "{n:,} fusion beats", n=count)
    return Text("{n:,} unclassified beat", "{n:,} unclassified beats", n=count)


def group_texts(singles: int, pairs: int, runs: int) -> tuple[Text, Text, Text]:
    """The counts of single ectopic beats, of pairs and of runs."""
    return (
        Text("{n:,} single", "{n:,} singles", n=singles),
        Text("{n:,} pair", "{n:,} pairs", context="of ectopic beats", n=pairs),
        Text("{n:,} run", "{n:,} runs", context="of ectopic beats", n=runs),
    )


def patterns_text(bigeminy: int, trigeminy: int) -> Text:
    """The counts of episodes of bigeminy and trigeminy; empty if there are none."""
    return listed(
        Text("{n:,} episode of bigeminy", "{n:,} episodes of bigeminy", n=bigeminy)
        if bigeminy
        else "",
        Text("{n:,} episode of trigeminy", "{n:,} episodes of trigeminy", n=trigeminy)
        if trigeminy
        else "",
    )
