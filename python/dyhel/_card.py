"""Cards from files, mappings and keyword arguments."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from . import _library as library
from ._library import Handle, InputError
from ._pdf import Beams, is_pdf_object
from ._result import Result

CardSource = str | os.PathLike[str] | Mapping[str, Any] | Result | None


def _to_yaml(key: str, value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, float) and not math.isfinite(value):
        return str(value).replace("inf", ".inf").replace("nan", ".nan")
    if value is None or isinstance(value, str | int | float):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Mapping):
        items = (f"{_to_yaml(key, str(k))}: {_to_yaml(key, v)}" for k, v in value.items())
        return "{" + ", ".join(items) + "}"
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return "[" + ", ".join(_to_yaml(key, item) for item in value) + "]"
    raise InputError(f"{key}: a card cannot hold a value of type {type(value).__name__}")


def flatten(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested mappings as dotted keys, so that an entry leaves its neighbours as they are.

    An empty mapping clears its section, and the scans in `variations.electroweak` are one value.
    """
    for key, value in settings.items():
        if isinstance(value, Mapping) and value and prefix != "variations.":
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _set(card: Handle, key: str, value: object) -> None:
    library.call("card_set", card, library.encode(key), library.encode(_to_yaml(key, value)))


def _open(source: CardSource) -> Handle:
    if source is None or isinstance(source, Mapping):
        return Handle("card", "card_new")
    if isinstance(source, Result):
        return Handle("card", "card_parse", library.encode(source.card))
    return Handle("card", "card_read", library.encode(source))


class Card:
    """The library's card, with the Python densities that it refers to."""

    def __init__(self, source: CardSource, settings: Mapping[str, Any]) -> None:
        self.handle = _open(source)
        self.beams: Beams | None = None
        if isinstance(source, Mapping):
            self._apply(source)
        self._apply(settings)
        if self.beams is not None:
            library.function("card_use_pdf")(self.handle, *self.beams.handles)

    @property
    def notes(self) -> tuple[str, ...]:
        return library.texts_from("card_note", self.handle)

    def _apply(self, settings: Mapping[str, Any]) -> None:
        entries = dict(settings)
        if "pdf" in entries:
            pdf = entries["pdf"]
            objects = any(map(is_pdf_object, pdf if isinstance(pdf, list | tuple) else [pdf]))
            self.beams = Beams(entries.pop("pdf")) if objects else None
        # Only a section that is set whole shows keys that exclude each other, as y and abs_y do.
        for key, value in entries.items():
            if isinstance(value, Mapping):
                _set(_open(None), key, value)
        for key, value in flatten(entries):
            _set(self.handle, key, value)
