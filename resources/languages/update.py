"""Brings the catalogues up to date with the source, or starts one for another language.

    python -m resources.languages.update [CODE]

New templates are added with no translation, and those that the source has lost are removed.
"""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from string import Formatter

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

import workstation
from workstation.language.catalogue import Entry, catalogue_folder, catalogue_of, languages

SOURCE = Path(workstation.__file__).parent
_MARKERS = ("Text", "tr", "Entry")
_HEADER = """\
# Holter workstation. These translations are model-made and have not been checked by a clinician.
# Keep each {placeholder} as it is; its place in the sentence is free.
"""


def marked_calls(tree: ast.AST) -> Iterator[tuple[Entry, ast.Call]]:
    """Each call of `Text` or `tr` with a written template."""
    for call in ast.walk(tree):
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in _MARKERS:
            given = [*call.args[:2], *(one.value for one in call.keywords if one.arg == "context")]
            words = [getattr(one, "value", None) for one in given]
            if call.args and all(isinstance(word, str) for word in words):
                context = words.pop() if len(words) > len(call.args) else ""
                yield Entry(*words, context=context), call


def placeholders(template: str) -> set[tuple[str, str]]:
    """The name and the format of each."""
    return {(name, spec or "") for _, name, spec, _ in Formatter().parse(template) if name}


def needs_translation(entry: Entry) -> bool:
    """A template such as "{first} · {second}" has neither words nor punctuation of its own."""
    fixed = "".join(part[0] for part in Formatter().parse(entry.template))
    return bool(entry.context or re.search(r"[A-Za-z:;,.?(“]", fixed))


def entries_in_source() -> dict[Entry, list[str]]:
    """With the files that use each, in the order of the source."""
    found: dict[Entry, list[str]] = {}
    for path in sorted(SOURCE.rglob("*.py"), key=Path.as_posix):
        calls = marked_calls(ast.parse(path.read_text(encoding="utf-8")))
        for entry, _ in sorted(calls, key=lambda pair: (pair[1].lineno, pair[1].col_offset)):
            if needs_translation(entry):
                found.setdefault(entry, []).append(path.relative_to(SOURCE).as_posix())
    return found


def write_catalogue(
    language: str, entries: dict[Entry, list[str]], known: dict[Entry, tuple[str, ...]]
) -> None:
    messages = Catalog(language, header_comment=_HEADER, fuzzy=False)
    for entry, files in entries.items():
        forms = known.get(entry, ("",) * messages.num_plurals)
        message = messages.add(
            (entry.template, entry.plural) if entry.plural else entry.template,
            forms if entry.plural else forms[0],
            [(file, None) for file in dict.fromkeys(files)],
            context=entry.context or None,
        )
        message.flags.clear()  # Babel takes "5 % of" for a format of Python's
    # Babel's own header has dates and placeholders for people, which change at every run.
    header = [f"Language: {language}", f"Plural-Forms: {messages.plural_forms}"]
    header += ["MIME-Version: 1.0", "Content-Type: text/plain; charset=utf-8"]
    lines = "".join(f'"{line}\\n"\n' for line in header)
    with (catalogue_folder() / f"{language}.po").open("wb") as file:
        file.write(f'{_HEADER}msgid ""\nmsgstr ""\n{lines}\n'.encode())
        write_po(file, messages, width=0, omit_header=True, include_lineno=False)


def main(added: list[str]) -> None:
    entries, existing = entries_in_source(), languages()[1:]
    for language in dict.fromkeys([*existing, *added]):
        known = catalogue_of(language).translations if language in existing else {}
        write_catalogue(language, entries, known)
        print(f"{language}: {sum(entry not in known for entry in entries)} to translate")


if __name__ == "__main__":
    main(sys.argv[1:])
