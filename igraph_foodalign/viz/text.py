"""Users' text as labels: cleaned, measured and cut to fit. All lengths are in points."""

from __future__ import annotations

import re
import warnings
from functools import lru_cache
from typing import Any

from matplotlib import rcParams
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

LINE = 1.25
"""The height of a line, as a multiple of the font size."""

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def clean(name: object) -> str:
    """A name on one line, without the characters that SVG cannot hold."""
    return _UNPRINTABLE.sub(" ", str(name))


@lru_cache(maxsize=20_000)
def _letter_width(letter: str, bold: bool, family: str) -> float:
    """At size 1, measured between bars, since a space alone has no width. `family` keys the cache."""
    font = FontProperties(size=100, weight="bold" if bold else "normal")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a missing glyph is reported when it is drawn
        with_it, without = (
            text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
            for text in (f"|{letter}|", "||")
        )
    return (with_it - without) / 100


@lru_cache(maxsize=20_000)
def _text_width(text: str, bold: bool, family: str) -> float:
    return sum(_letter_width(letter, bold, family) for letter in text)


def width(text: str, size: float, bold: bool = False) -> float:
    """The room that a text needs, with some to spare for kerning, and for hinting on a coarse screen."""
    settings: Any = rcParams
    family = repr([settings.get(f"font.{name}", name) for name in settings["font.family"]])
    return 1.06 * size * _text_width(text, bold, family) + 1.5


def shorten(name: object, size: float, room: float, bold: bool = False) -> str:
    """A name that fits. It is cut in the middle, since long names often differ only at their ends."""
    text = clean(name)
    if len(text) < 400 and width(text, size, bold) <= room:
        return text

    def cut(kept: int) -> str:
        return text[: kept - kept // 3] + "…" + text[len(text) - kept // 3 :]

    low, high = 0, min(len(text), 400)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if width(cut(middle), size, bold) <= room else (low, middle)
    return cut(low)


def wrap(text: str, size: float, room: float) -> list[str]:
    """Break a sentence into lines that fit."""
    lines: list[str] = []
    for word in clean(text).split():
        if lines and width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(shorten(word, size, room))
    return lines
