"""Every sentence of the source is in every catalogue, and nothing else is."""

import ast
import re

import pytest
from babel.messages.pofile import read_po

from resources.languages import update
from resources.languages.update import entries_in_source, placeholders
from tests.language.source import faults, modules
from workstation.language import catalogue, languages, translated
from workstation.language.catalogue import Entry, as_tuple, catalogue_folder, catalogue_of
from workstation.study.wording import lasting

REMEDY = "run python -m resources.languages.update, and translate what it adds"


@pytest.fixture(scope="module")
def entries():
    return entries_in_source()


@pytest.fixture(params=languages()[1:])
def language(request):
    return request.param


def test_no_entry_is_untranslated(entries, language):
    assert not set(entries) - set(catalogue_of(language).translations), REMEDY


def test_no_entry_is_stale(entries, language):
    with (catalogue_folder() / f"{language}.po").open("rb") as file:
        messages = read_po(file, abort_invalid=True)
    listed = {Entry(*as_tuple(one.id), context=one.context or "") for one in messages if one.id}
    assert not listed - set(entries), REMEDY
    assert not messages.obsolete


def test_a_translation_keeps_every_placeholder_and_figure(language):
    def figures(template):
        """But for the degrees of AV block, which clinicians write as II or 二."""
        return set(re.findall(r"\d+(?!°)", re.sub(r"{[^}]*}", "", template)))

    for entry, forms in catalogue_of(language).translations.items():
        english = entry.plural or entry.template
        for form in forms:
            assert placeholders(form) == placeholders(english), entry
            assert figures(form) >= figures(english), entry


def test_all_words_of_the_source_reach_the_catalogues():
    assert [fault for module in modules() for fault in faults(*module)] == []


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        ('label("No beats")', "not marked"),
        ('label(f"{count} beats")', "not marked"),
        ('Text("{count} beats", n=2)', "not the template's placeholders"),
        ("Text(variable)", "not written out"),
        ('TITLE = tr("Beats")', "before the reader's language is known"),
    ],
)
def test_words_that_would_stay_english_are_found(code, fault):
    (found,) = faults("gui/new.py", code, ast.parse(code))
    assert fault in found


def test_a_language_is_added_with_a_catalogue_and_no_code(tmp_path, monkeypatch):
    for module in (catalogue, update):
        monkeypatch.setattr(module, "catalogue_folder", lambda: tmp_path)
    update.main(["de"])
    file = tmp_path / "de.po"
    empty = 'msgid "{seconds:.1f} s"\nmsgstr ""'
    filled = file.read_text(encoding="utf-8").replace(empty, f'{empty[:-1]}{{seconds:.1f}} Sek."')
    file.write_text(filled, encoding="utf-8")
    assert languages() == ["en", "de"]
    assert translated(lasting(2.5), "de") == "2,5 Sek."
    assert translated(lasting(120), "de") == "2 min"
