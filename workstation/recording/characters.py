"""Decodes text from files that do not state their encoding."""

import codecs
import locale
import re
import unicodedata

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
# Code pages to try in order, each with a pattern that plausible text in it matches.
_SCRIPTS = (
    ("cp1251", r"^(?:[\u0401\u0410-\u042f]?+[\u0430-\u044f\u0451]*+(?: |$))++$"),
    ("cp932", r"^[^\uff61-\uff9f]*[\u3041-\u30ff][^\uff61-\uff9f]*$"),
    ("gb18030", ""),
    ("cp1251", ""),
)
_PROBED_BYTES = 16_384
_CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f]")


def encoding_of(head: bytes) -> str:
    """The encoding of a file that starts with `head`. Unless it is "utf...", it is a guess."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # Digits and separators leave every other byte of UTF-16 zero.
    for zeros, letters, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 4 > 10 * head[letters::2].count(0):
            return encoding
    text = codecs.getincrementaldecoder("utf-8")(errors="replace").decode(head)
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    # UTF-8 with a few damaged bytes is still UTF-8.
    return "utf-8" if text.count("\ufffd") <= beyond_ascii / 4 else _code_page(head)


def is_text(head: bytes) -> bool:
    """Whether a file that starts with `head` is text: it has next to no control characters."""
    wide = encoding_of(head) if b"\0" in head else ""
    text = head.decode(wide if wide.startswith("utf") else "latin-1", errors="replace")
    # A logger that lost its power leaves zeros at the end.
    content = text.rstrip("\0")
    controls = len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", content))
    return bool(content) and controls <= 1 + len(content) / 200


def _code_page(head: bytes) -> str:
    """The likeliest code page that fits. A few words cannot prove it."""
    words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", head[:_PROBED_BYTES]))
    own = locale.getencoding().lower()
    if own.startswith("cp") and own != _WESTERN and _fits(words, own, ""):
        return own  # on Windows, where a spreadsheet saves in the machine's own
    # Accented Latin letters stand alone or in pairs; other scripts make longer runs.
    if re.search(rb"[\x80-\xff]{3}|[\x81-\x83].[\x81-\x83]", words):
        return next((name for name, usual in _SCRIPTS if _fits(words, name, usual)), _WESTERN)
    return _WESTERN


def _fits(words: bytes, encoding: str, usual: str) -> bool:
    try:
        return re.search(usual, words.decode(encoding)) is not None
    except (UnicodeDecodeError, LookupError):
        return False


def field_text(raw: bytes) -> str:
    """A text field of a binary file, up to its first NUL, on one line."""
    raw = raw.split(b"\0")[0]
    try:
        return one_line(raw.decode())
    except UnicodeDecodeError:
        return one_line(raw.decode(_code_page(raw), errors="replace"))


def one_line(text: str) -> str:
    """The text on one line and without control characters, which could drive a terminal."""
    return " ".join(_CONTROLS.sub(" ", unicodedata.normalize("NFC", text)).split())


def quoted(text: str, longest: int = 40) -> str:
    """A piece of a file, shortened and in quotes, to show in a message."""
    line = one_line(text)
    return f'"{line[:longest]}{"..." if len(line) > longest else ""}"'
