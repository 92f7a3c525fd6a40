"""Turning what someone typed into lines that a PDF can show, in the room that there is."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from anyascii import anyascii
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont

LEADING = 1.25
_FONTS = Path(__file__).with_name("fonts")
_STEP = 0.92
_SMALLEST_FOR_A_WHOLE_WORD = 0.6  # Of the size asked for. Below that, breaking the word reads better.


@dataclass(frozen=True)
class Block:
    """Its lines are in the order in which they are drawn, from left to right. The size is in points."""

    lines: list[str]
    font: str
    size: float


def fitted(text: str, *, size: float, bold: bool, width: float, most_lines: int) -> Block:
    """Nothing is cut off: it shrinks until it takes no more room than `most_lines` would at this size."""
    text = unicodedata.normalize("NFC", text)
    runs_leftwards = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text)
    rows = [_words(row, bold) for row in (_joined_up(text) if runs_leftwards else text).splitlines()]
    words = [word for row in rows for word in row]
    font = _built_in(bold) if all(map(_is_western, words)) else _embedded(bold).fontName
    height, widest = size * most_lines, max((stringWidth(word, font, size) for word in words), default=0)
    if widest > width >= widest * _SMALLEST_FOR_A_WHOLE_WORD:
        size *= 0.999 * width / widest
    while len(lines := [line for row in rows for line in _wrapped(row, font, size, width)]) * size > height:
        size *= _STEP
    return Block(list(map(_in_visual_order, lines)) if runs_leftwards else lines, font, size)


def _words(row: str, bold: bool) -> list[str]:
    visible = ("".join(filter(str.isprintable, word)) for word in row.split())
    return [shown for word in visible if (shown := _showable(word, bold))]


def _showable(word: str, bold: bool) -> str:
    """A word in a script that the font lacks is spelt in Latin letters, where it would otherwise be blank."""
    if _is_western(word):
        return word
    glyphs = _embedded(bold).face.charToGlyph
    lacking = {letter for letter in word if ord(letter) not in glyphs or ord(letter) > 0xFFFF}
    if any(map(str.isalpha, lacking)):
        return anyascii(word)
    return "".join(letter for letter in word if letter not in lacking)


def _wrapped(words: list[str], font: str, size: float, width: float) -> list[str]:
    lines: list[str] = []
    for word in words:
        if lines and stringWidth(f"{lines[-1]} {word}", font, size) <= width:
            lines[-1] += f" {word}"
        elif stringWidth(word, font, size) <= width:
            lines.append(word)
        else:
            lines.append("")
            # A double name breaks at its hyphen.
            for part in re.split(r"(?<=-)", word):
                for piece in [part] if stringWidth(part, font, size) <= width else part:
                    if stringWidth(lines[-1] + piece, font, size) > width:
                        lines.append("")
                    lines[-1] += piece
    return lines


def _is_western(word: str) -> bool:
    """Every PDF reader has these letters, so that no font need be loaded or embedded."""
    return len(word.encode("cp1252", "ignore")) == len(word)


def _built_in(bold: bool) -> str:
    return "Helvetica-Bold" if bold else "Helvetica"


@cache
def _embedded(bold: bool) -> TTFont:
    name = "DejaVuSans-Bold" if bold else "DejaVuSans"
    registerFont(font := TTFont(name, str(_FONTS / f"{name}.ttf")))
    return font


def _joined_up(text: str) -> str:
    """Arabic letters take their shape from their neighbours."""
    from arabic_reshaper import ArabicReshaper

    options = {"delete_harakat": False, "shift_harakat_position": True, "ARABIC LIGATURE ALLAH": False}
    return str(ArabicReshaper(options).reshape(text))


def _in_visual_order(line: str) -> str:
    from bidi.algorithm import get_display

    return str(get_display(line))
