"""Get a file's bytes, expanded if compressed, and its text, whatever the encoding, within limits of size."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import FoodAlignError, listing, option

# The largest input that is read. Anything larger is refused before it fills the memory.
LIMITS = {
    "bytes": 256_000_000,  # in a file, once expanded
    "cells": 40_000_000,  # in a table
    "lines": 6_000_000,
    "links": 5_000_000,  # in a web
    "species": 20_000,  # in a web
    "webs": 100_000,  # in a file
}


def check_size(count: int, unit: str, place: str) -> None:
    """Refuse a count above the limit for its unit."""
    if count > LIMITS[unit]:
        raise FoodAlignError(
            f"{place} is too large: it holds more than {LIMITS[unit]:,} {unit}, which is the limit. "
            "Check that it is the right file, or split it into smaller ones."
        )


COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAMPLE = 200_000  # bytes
_CONTROL_CHARACTERS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x1A))]
_COMMON_LETTERS = "áàâäãåæçéèêëíìîïñóòôöõøúùûüß"


def as_path(path: object) -> Path:
    """Check that a caller's argument is a path."""
    text = os.fspath(path) if isinstance(path, str | os.PathLike) else None
    if not isinstance(text, str) or not text or "\0" in text:
        shown = repr(path) if isinstance(path, str) else f"a {type(path).__name__}"
        raise FoodAlignError(f"Expected the path of a file or folder, not {shown}.")
    return Path(os.path.expanduser(text))


def plain_name(path: Path) -> Path:
    """A file's name without the suffix of its compression."""
    return Path(path.stem if path.suffix.lower() in COMPRESSED_SUFFIXES else path.name)


def read_bytes(path: Path) -> bytes:
    """Read a file, expanding it no further than the limit."""
    try:
        with open(path, "rb") as file:
            data = _bounded(file, path)
    except OSError as error:
        raise FoodAlignError(
            f"Cannot read {path}: {error.strerror or error}. Check the path and its permissions."
        ) from error
    for _ in range(3):
        opener = next((opener for magic, opener in _OPENERS.items() if re.match(magic, data)), None)
        if opener is None:
            return data
        try:
            data = _bounded(opener(io.BytesIO(data)), path)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise FoodAlignError(
                f"{path} is compressed and damaged ({error}). Copy or download it again."
            ) from error
    raise FoodAlignError(f"{path} is compressed many times over. Expand it first.")


def _bounded(file: Any, path: Path) -> bytes:
    chunks, size = [], 0
    while size <= LIMITS["bytes"] and (chunk := file.read(1 << 20)):
        chunks.append(chunk)
        size += len(chunk)
    check_size(size, "bytes", str(path))
    return b"".join(chunks)


def decode(data: bytes, encoding: str | None, place: str) -> tuple[str, list[str]]:
    """Give the text, with "\\n" for every line end, and a warning if the encoding is a guess."""
    check_size(max(data.count(b"\n"), data.count(b"\r")), "lines", place)
    warnings: list[str] = []

    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise FoodAlignError(
                f"{place} is not {encoding} text ({error}). Pass the right "
                + option("encoding")
                + ", or save it as UTF-8."
            ) from error
        _check_text(data[:_SAMPLE].decode("latin-1"), place)
        sample = _accented_lines(data)
        read, encoding = _legacy_decoder(sample)
        text = read(data)
        words = dict.fromkeys(
            word[:60] for word in re.findall(r'[^ \t\r\n,;"]+', read(sample)) if not word.isascii()
        )
        warnings.append(
            f"The file is not UTF-8 and was read as {encoding}, which gives {listing(words, 5)}. "
            "If that is misspelt, pass " + option("encoding") + "."
        )
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    text = text.replace("\x1a", "").removesuffix("\n")  # DOS ends a file with Ctrl-Z
    _check_text(text, place)

    if not text or text.isspace():
        raise FoodAlignError(f"{place} is empty. Check that it was saved or copied in full.")
    return text, warnings


def _accented_lines(data: bytes) -> bytes:
    lines = (line[:_SAMPLE] for line in data.splitlines(keepends=True) if not line.isascii())
    return b"".join(islice(lines, 2000))[:_SAMPLE]


def _legacy_decoder(sample: bytes) -> tuple[Callable[[bytes], str], str]:
    """Pick a way to decode what is not UTF-8. Where pasting has mixed UTF-8 with cp1252, each keeps its own."""
    text = sample.decode(errors="surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", text))
    if len(re.findall("[\xc0-\xff\u2010-\u2026]", text)) < stray / 10:
        page = guess_code_page(sample)
        return lambda data: data.decode(page, errors="replace"), page
    mended = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
    return lambda data: data.decode(errors="surrogateescape").translate(mended), "a mix of UTF-8 and cp1252"


def _check_text(text: str, place: str) -> None:
    if found := [at for at in map(text.find, _CONTROL_CHARACTERS) if at >= 0]:
        line = text.count("\n", 0, min(found)) + 1
        raise FoodAlignError(
            f"{place} is damaged or is not in a format that can be read: line {line} holds binary data. "
            "Save the web as CSV, a workbook or GraphML."
        )


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= len(start) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", start)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def guess_code_page(sample: bytes) -> str:
    """Pick the code page of text that is not UTF-8.

    A few accents in Latin names are too little for a statistical detector, so the Western pages of
    Windows and the Mac are told apart by which spells likelier words. Other scripts go to the detector.
    """

    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in runs if len(run) > 2) > sum(map(len, runs)) / 2:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_exclusion=["utf_16_le", "utf_16_be"]).best():
            return best.encoding
    windows, mac = (_likeliness(sample.decode(page, errors="replace")) for page in ("cp1252", "mac-roman"))
    old_mac_lines = b"\r" in sample and b"\n" not in sample
    return "mac-roman" if mac > windows or (mac == windows and old_mac_lines) else "cp1252"


def _likeliness(text: str) -> float:
    score = 0.0
    padded = f" {text} "
    for found in re.finditer(r"[^\x00-\x7f]", padded):
        before, char, after = padded[found.start() - 1], found[0], padded[found.end()]
        if char in _COMMON_LETTERS:
            score += 2 if before.isalpha() else after.isalpha()
        elif char.lower() in _COMMON_LETTERS:
            score += 1.5 * (not before.islower() and (after.isalpha() or before.isupper()))
        elif char in "\xa0µ×°±–—‘’“”²³":
            score += 1.75 if char == "\xa0" or not (before.isalpha() and after.isalpha()) else 1
        elif char == "\ufffd":
            score -= 5
    return score
