"""R vectors as bytes: the part of R's `serialize(version = 2)` that plain vectors need.

Both bridges pass nothing else between the languages, because the converters of reticulate and rpy2
change missing values, names and large integers without a word. The format is that of "R Internals",
section 1.8. rdata reads it too, but takes longer over a study's species names than aligning them does.
"""

from __future__ import annotations

import locale
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

R_HALF = str(Path(__file__).with_suffix(".R"))
NA_INTEGER = -(2**31)
NA_REAL = struct.unpack(">d", bytes.fromhex("7ff80000000007a2"))[0]
"""The NaN that R calls NA."""

_SYMBOL, _PAIRLIST, _STRING, _NIL, _REFERENCE = 1, 2, 9, 254, 255
_CODES = {"logical": 10, "integer": 13, "double": 14, "complex": 15, "character": 16, "list": 19, "raw": 24}
_TYPES = {code: name for name, code in _CODES.items()}
_NUMBERS = {"logical": "i4", "integer": "i4", "double": "f8", "complex": "c16"}
_IS_OBJECT, _HAS_ATTRIBUTES, _HAS_TAG = 1 << 8, 1 << 9, 1 << 10
_LATIN1, _UTF8, _ASCII = 1 << 14, 1 << 15, 1 << 18
_HEADER = b"X\n" + struct.pack(">3i", 2, 0x040000, 0x020300)
_PAIR = struct.Struct(">2i")

_unmarked: dict[str, bytes] = {}
"""Text that R last gave with no declared encoding. It goes back the same way: outside a UTF-8 locale,
R does not match such a string with the same bytes marked as UTF-8."""


@dataclass(eq=False)
class Vector:
    """An R vector. NULL is None."""

    type: str
    """As R's `typeof` has it."""
    values: Any
    """An array of numbers or truths with R's own NA, a list of text (NA: None) or of vectors, or bytes."""
    attributes: dict[str, Vector] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.type in _NUMBERS:
            self.values = np.asarray(self.values, _NUMBERS[self.type])

    def __len__(self) -> int:
        return len(self.values)

    def attribute(self, name: str) -> list[Any]:
        return list(self.attributes[name].values) if name in self.attributes else []

    def inherits(self, name: str) -> bool:
        return name in self.attribute("class")

    def items(self) -> list[tuple[str, Any]]:
        """The elements with their names, or with ""."""
        names = self.attribute("names") or [""] * len(self)
        return [(name or "", value) for name, value in zip(names, self.values, strict=True)]

    def get(self, name: str) -> Any:
        """The element of a list that has this name, or None."""
        return dict(self.items()).get(name)


def loads(data: bytes | bytearray | memoryview) -> Vector | None:
    """Read what R's `serialize` wrote."""
    return _Reader(bytes(data)).read()


def dumps(value: Vector | None) -> bytearray:
    """Write what R's `unserialize` reads."""
    out = bytearray(_HEADER)
    _write(value, out)
    return out


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, len(_HEADER)
        self.symbols: list[str] = []

    def integer(self) -> int:
        self.at += 4
        return int.from_bytes(self.data[self.at - 4 : self.at], signed=True)

    def read(self) -> Any:
        flags = self.integer()
        code = flags & 0xFF
        if code == _NIL:
            return None
        if code == _REFERENCE:
            return self.symbols[(flags >> 8) - 1]
        if code == _SYMBOL:
            self.symbols.append(self.text() or "")
            return self.symbols[-1]
        if code == _PAIRLIST:
            name = self.read()
            return {name: self.read()} | (self.read() or {})
        kind, length = _TYPES[code], self.integer()
        values: Any
        if kind in _NUMBERS:
            values = np.frombuffer(self.data, ">" + _NUMBERS[kind], length, self.at)
            self.at += values.nbytes
        elif kind == "raw":
            values = self.data[self.at : self.at + length]
            self.at += length
        else:
            element = self.text if kind == "character" else self.read
            values = [element() for _ in range(length)]
        return Vector(kind, values, self.read() if flags & _HAS_ATTRIBUTES else {})

    def text(self) -> str | None:
        flags, length = _PAIR.unpack_from(self.data, self.at)
        start = self.at + _PAIR.size
        self.at = start + max(length, 0)
        if length < 0:
            return None
        raw = self.data[start : self.at]
        if flags & _ASCII:
            return raw.decode()
        text = _decode(raw, latin1=bool(flags & _LATIN1))
        if flags & (_LATIN1 | _UTF8):
            _unmarked.pop(text, None)
        else:
            _unmarked[text] = raw
        return text


def _decode(raw: bytes, *, latin1: bool) -> str:
    for encoding in ("cp1252",) if latin1 else ("utf-8", locale.getencoding(), "cp1252"):
        try:
            return raw.decode(encoding)
        except (UnicodeError, LookupError):
            continue
    return raw.decode("latin-1")


def _write(value: Vector | None, out: bytearray) -> None:
    if value is None:
        out += _NIL.to_bytes(4)
        return
    flags = _CODES[value.type] | _HAS_ATTRIBUTES * bool(value.attributes)
    out += _PAIR.pack(flags | _IS_OBJECT * ("class" in value.attributes), len(value))
    if value.type in _NUMBERS:
        out += value.values.astype(">" + _NUMBERS[value.type]).tobytes()
    elif value.type == "raw":
        out += value.values
    elif value.type == "character":
        encoded = {text: _encode(text) for text in set(value.values)}
        out += b"".join(map(encoded.__getitem__, value.values))
    else:
        for element in value.values:
            _write(element, out)
    for name, attribute in value.attributes.items():
        out += _PAIR.pack(_PAIRLIST | _HAS_TAG, _SYMBOL) + _encode(name)
        _write(attribute, out)
    if value.attributes:
        _write(None, out)


def _encode(text: str | None) -> bytes:
    if text is None:
        return _PAIR.pack(_STRING, -1)
    if text in _unmarked:
        return _PAIR.pack(_STRING, len(_unmarked[text])) + _unmarked[text]
    raw = text.replace("\0", "\ufffd").encode(errors="replace")  # R's strings end at a zero
    return _PAIR.pack(_STRING | (_ASCII if raw.isascii() else _UTF8), len(raw)) + raw
