"""Text in files that do not say how it is encoded."""

import codecs
import re

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_OTHER_CODE_PAGES = ["gb18030", "cp1251", "cp932", "cp949", "cp950", "cp1253"]
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")


def encoding_of(head: bytes) -> str:
    """The encoding of a file that starts with `head`. Unless it is "utf...", it is a guess."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # Digits and separators leave every other byte of UTF-16 zero.
    for zeros, letters, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 4 > 10 * head[letters::2].count(0):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return _code_page(head)
    return "utf-8"


def is_text(head: bytes) -> bool:
    wide = encoding_of(head) if b"\0" in head else ""
    text = head.decode(wide if wide.startswith("utf") else "latin-1", errors="replace")
    # A logger that lost its power leaves zeros at the end.
    content = text.rstrip("\0")
    controls = len(re.findall(r"[\x00-\x08\x0e-\x19\x1b-\x1f]", content))
    return bool(content) and controls <= len(content) / 200


def _code_page(head: bytes) -> str:
    # Accented Latin letters stand alone or in pairs; other scripts make longer runs.
    if not re.search(rb"[\x80-\xff]{3}", head):
        return _WESTERN
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[\x40-\xff]*[\x80-\xff][\x40-\xff]*", head[:16384]))
    best = from_bytes(words, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else _WESTERN


def field_text(raw: bytes) -> str:
    """A text field of a binary file, up to its first NUL, on one line."""
    raw = raw.split(b"\0")[0]
    try:
        return one_line(raw.decode())
    except UnicodeDecodeError:
        return one_line(raw.decode(_code_page(raw), errors="replace"))


def one_line(text: str) -> str:
    """Without control characters, which could otherwise drive a terminal."""
    return " ".join(_CONTROLS.sub(" ", text).split())


def quoted(text: str, longest: int = 40) -> str:
    """A piece of a file, fit to be shown in a message."""
    line = one_line(text)
    return f'"{line[:longest]}{"..." if len(line) > longest else ""}"'
