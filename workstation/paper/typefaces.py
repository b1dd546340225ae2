"""Finds a font for what Source Sans Pro lacks, and has HarfBuzz choose and place its glyphs."""

import struct
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as harfbuzz

from workstation.paper import font_files
from workstation.paper.direction import JOINERS

EM = 1000
_RESTRICTED, _NO_SUBSET_OR_OUTLINES = 0x0002, 0x0300  # of fsType
_LAST_RESORT = 0x4000  # of the head table's flags: one placeholder for each script


class Glyph(NamedTuple):
    """Lengths are in thousandths of the type size."""

    number: int
    text: str
    """What it stands for: several letters for a ligature, and none for a letter's second part."""
    advance: int
    right: int
    up: int


class Typeface:
    def __init__(self, face: harfbuzz.Face, bold: bool) -> None:
        self._face = face
        self._weight = 600 if bold else 400
        self.font = harfbuzz.Font(face)
        self.font.scale = EM, EM
        self.font.set_variations({"wght": self._weight})
        self.name: str = face.get_name(harfbuzz.OTNameIdPredefined.FONT_FAMILY, "en") or "unnamed"

    def draws(self, character: str) -> bool:
        """Whether it has an outline for it; a damaged or a colour font may list one it lacks."""
        number = self.font.get_nominal_glyph(ord(character))
        extents = number and self.font.get_glyph_extents(number)
        return bool(extents and extents.width)

    def width(self, number: int) -> int:
        return int(self.font.get_glyph_h_advance(number))

    def shaped(self, text: str, right_to_left: bool) -> list[Glyph]:
        """The glyphs of a text, from left to right."""
        buffer = harfbuzz.Buffer()
        buffer.add_codepoints([ord(character) for character in text])
        buffer.direction = "rtl" if right_to_left else "ltr"
        buffer.language = "und"  # or the machine's locale would choose among a letter's forms
        buffer.cluster_level = harfbuzz.BufferClusterLevel.MONOTONE_CHARACTERS
        buffer.flags = harfbuzz.BufferFlags.REMOVE_DEFAULT_IGNORABLES
        buffer.guess_segment_properties()
        harfbuzz.shape(self.font, buffer)
        placed = list(zip(buffer.glyph_infos, buffer.glyph_positions or [], strict=True))
        starts = sorted({info.cluster for info, _ in placed})
        texts = {a: text[a:b] for a, b in zip(starts, [*starts[1:], None], strict=False)}
        # A letter's text goes with its body, not with its dots.
        by_width = sorted(enumerate(placed), key=lambda one: -one[1][1].x_advance)
        spelt = {index: texts.pop(info.cluster, "") for index, (info, _) in by_width}
        return [
            Glyph(info.codepoint, spelt[index], at.x_advance, at.x_offset, at.y_offset)
            for index, (info, at) in enumerate(placed)
        ]

    def subset(self, numbers: Iterable[int]) -> tuple[bytes, dict[int, int]]:
        """A TrueType file of these glyphs at one weight, and the numbers that they have in it."""
        wanted = harfbuzz.SubsetInput()
        wanted.glyph_set.update(set(numbers))
        wanted.drop_table_tag_set.update({int.from_bytes(tag) for tag in (b"GSUB", b"GPOS")})
        wanted.pin_all_axes_to_default(self._face)
        wanted.pin_axis_location(self._face, "wght", self._weight)
        plan = harfbuzz.SubsetPlan(self._face, wanted)
        return plan.execute().blob.data, dict(plan.old_to_new_glyph_mapping.items())


@lru_cache(maxsize=4096)
def typeface_for(text: str, bold: bool, bundled_first: bool = False) -> Typeface | None:
    """The first font that has all of the text: one of the system's, or else the fallback."""
    letters = set(text) - set(JOINERS)
    bundled = font_files.fallback_files() if bundled_first else []
    for path in chain(bundled, _candidates(bold)):
        typeface = _opened(path, bold)
        if typeface and all(map(typeface.draws, letters)) and _can_be_subset(typeface):
            return typeface
    return None


@cache
def _candidates(bold: bool) -> list[Path]:
    return [*font_files.system_files(bold), *font_files.fallback_files()]


@cache
def _opened(path: Path, bold: bool) -> Typeface | None:
    """The file's first font, unless it is unreadable, not TrueType, or not to be embedded."""
    try:
        face = harfbuzz.Face(harfbuzz.Blob.from_file_path(path))
        (flags,) = struct.unpack_from(">H", face.reference_table("head").data, 16)
        (rights,) = struct.unpack_from(">H", face.reference_table("OS/2").data or bytes(10), 8)
        usable = {"glyf", "loca", "hhea", "hmtx"} <= set(face.table_tags)
    except (harfbuzz.HarfBuzzError, struct.error, UnicodeError):
        return None
    forbidden = rights & 0xF == _RESTRICTED or rights & _NO_SUBSET_OR_OUTLINES
    return Typeface(face, bold) if usable and not (forbidden or flags & _LAST_RESORT) else None


@cache
def _can_be_subset(typeface: Typeface) -> bool:
    """Find a damaged table now, and not when the document is saved."""
    try:
        return bool(typeface.subset([0])[0])
    except (RuntimeError, MemoryError):
        return False
