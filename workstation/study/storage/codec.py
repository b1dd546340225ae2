"""Turns frozen dataclasses into checksummed bytes and back. Nothing stored is ever executed."""

import io
import json
import zlib
from dataclasses import replace
from datetime import date, datetime, time
from functools import cache
from typing import Any, TypeVar, get_origin

import cattrs
import numpy as np

from workstation.language import stored_text
from workstation.study.events import Event, EventKind
from workstation.study.own_words import OwnWords

Value = TypeVar("Value")

_CHECKSUM_BYTES = 4
_ARRAY = "$array"


class Undecodable(Exception):
    """The bytes are not what was written."""


def encoded(value: object) -> bytes:
    """A line of JSON, then the arrays that it refers to as NPY, then a CRC-32 of both."""
    arrays: list[np.ndarray[Any, Any]] = []

    def stand_in(item: object) -> object:
        if isinstance(item, np.generic):
            return item.item()
        if not isinstance(item, np.ndarray):
            raise TypeError(f"A study cannot store a {type(item).__name__}.")
        arrays.append(item)
        return {_ARRAY: len(arrays) - 1}

    stream = io.BytesIO()
    stream.write(json.dumps(_converter().unstructure(value), default=stand_in).encode() + b"\n")
    for array in arrays:
        np.lib.format.write_array(stream, array, allow_pickle=False)
    stream.write(zlib.crc32(stream.getbuffer()).to_bytes(_CHECKSUM_BYTES))
    return stream.getvalue()


def decoded(blob: bytes, kind: type[Value]) -> Value:
    """The value that `encoded` wrote. Raises `Undecodable` if the bytes are anything else."""
    try:
        body = memoryview(blob)[:-_CHECKSUM_BYTES]
        if zlib.crc32(body) != int.from_bytes(blob[-_CHECKSUM_BYTES:]):
            raise Undecodable
        stream = io.BytesIO(blob)
        text, arrays = stream.readline(), []
        while stream.tell() < len(body):
            arrays.append(np.lib.format.read_array(stream, allow_pickle=False))
        plain = json.loads(text, object_hook=lambda d: arrays[d[_ARRAY]] if _ARRAY in d else d)
        return _converter().structure(plain, kind)
    except (cattrs.BaseValidationError, LookupError, TypeError, ValueError) as error:
        raise Undecodable from error


def as_stored(value: object) -> object:
    """The lists, dictionaries, arrays and scalars that the value has once it is read back."""
    if isinstance(value, tuple):
        return [as_stored(item) for item in value]
    converter = _converter()
    return converter.unstructure(converter.structure(converter.unstructure(value), type(value)))


@cache
def _converter() -> cattrs.Converter:
    # A stored field that the code has lost must never be dropped in silence.
    converter = cattrs.Converter(forbid_extra_keys=True)
    converter.register_unstructure_hook_func(_is_array, lambda array: array)
    converter.register_structure_hook_func(_is_array, lambda array, _: np.asarray(array))
    converter.register_unstructure_hook(bytes, lambda content: np.frombuffer(content, np.uint8))
    converter.register_structure_hook(bytes, lambda array, _: np.asarray(array).tobytes())
    for moment in (date, time, datetime):
        converter.register_unstructure_hook(moment, lambda value: value.isoformat())
        converter.register_structure_hook(moment, lambda text, kind: kind.fromisoformat(text))
    converter.register_structure_hook_func(
        lambda kind: kind == OwnWords, lambda text, _: stored_text(str(text))
    )
    plain_event = converter.get_structure_hook(Event)
    converter.register_structure_hook(
        Event, lambda data, _: _translatable(plain_event(data, Event))
    )
    return converter


def _translatable(event: Event) -> Event:
    """The title of a named event, or of a patient mark with a text, is a user's and stays so."""
    is_users = event.kind is EventKind.NAMED or (
        event.kind is EventKind.PATIENT_MARK and event.title != event.kind.title
    )
    title = event.title if is_users else stored_text(event.title)
    return replace(event, title=title, detail=stored_text(event.detail))


def _is_array(annotation: object) -> bool:
    origin = get_origin(annotation) or annotation
    # NDArray is a plain generic alias in some releases of NumPy and a `type` statement in others.
    return origin is np.ndarray or get_origin(getattr(origin, "__value__", None)) is np.ndarray
