"""Each of these prints a figure, and returns it for the JSON file."""

import textwrap

from workstation.evaluation.figures import number_text
from workstation.evaluation.statistics import Tally


def pair(tallies, key):
    return " / ".join(number_text(tallies[f"{key}_{each}"].value, 2) for each in ("se", "pp"))


def se_and_pp(title, tallies, key):
    print(f"{title}: {pair(tallies, key)}")
    return {each: tallies[f"{key}_{each}"].as_json() for each in ("se", "pp")}


def share(title, cases, name_those):
    """Of the true values among named cases. It names those whose value is `name_those`."""
    part = Tally(sum(map(bool, cases.values())), len(cases))
    print(f"{title}: {part.numerator} of {part.denominator} ({number_text(part.value, 1)} %)")
    failures = [name for name, value in cases.items() if bool(value) is name_those]
    if failures:
        indent = " " * 4
        text = ", ".join(name.replace(" ", "\xa0") for name in failures)
        lines = textwrap.wrap(text, 120, break_on_hyphens=False, break_long_words=False)
        print(*(indent + line.replace("\xa0", " ") for line in lines), sep="\n")
    return part.as_json() | {"failures": failures}


def print_table(table):
    rows = [[f"{each.group} {each.title}".strip() for each in table.headings]]
    rows += [[cell.text for cell in row.cells] for row in table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        print(first.ljust(widths[0]), *map(str.rjust, others, widths[1:]), sep="  ")
    print(table.note)
