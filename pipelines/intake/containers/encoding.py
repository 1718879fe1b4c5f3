"""The encoding of a text file."""

import codecs
import math
import re
from collections import Counter
from functools import cache, partial
from pathlib import Path
from typing import cast

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.spelling import UNDECODED
from pipelines.paths import DATA

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
CODE_PAGES = ("cp1251", "cp866", "koi8-r", "mac-cyrillic", "iso8859-5")
_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё"
_ORDINARY = "№«»–—\u00a0…“”’°ўқғҳіїє"
_USUAL_PAGE_BONUS = 4
_BLOCK_BYTES, _MOST_ODD_LINES = 1 << 18, 300
# What Russian text in another code page looks like: strange signs, or a small letter before capitals.
_ODD = r"[^\x00-\x7fА-яЁё№«»–—\u00a0…“”’°]|[а-я][А-Я]{2}|[ъыь]{2}|(^|[^А-яЁё])[ъыь]"

# For `errors=`. Bad bytes then refuse a file only if they are in a column that is read.
MARK_BAD_BYTES = "wagonlife-mark"
codecs.register_error(MARK_BAD_BYTES, lambda error: (UNDECODED, cast(UnicodeDecodeError, error).end))


def marked_encoding(start: bytes) -> str | None:
    """By the byte-order mark, or UTF-16 by its empty bytes."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = (start[first::2].count(0) + start[first::2].count(4) for first in (0, 1))
    if max(even, odd) > len(start) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def detect(path: Path) -> str:
    """By the byte-order mark; else UTF-16 if the bytes look so; else by its first text that is not plain ASCII."""
    with path.open("rb") as stream:
        block = stream.read(_BLOCK_BYTES)
        if marked := marked_encoding(block):
            return marked
        while block and block.isascii():
            block = stream.read(_BLOCK_BYTES)
        return likeliest(block + stream.read(256))


def likeliest(block: bytes) -> str:
    """UTF-8 if the bytes look so; else the likeliest Cyrillic code page.

    General detectors are unsure of a few short words in capitals, which is all that many journals hold. Here the
    subject is known, so its words decide, and after them the frequencies of Russian letters.
    """
    as_utf8 = codecs.getincrementaldecoder("utf-8")("replace").decode(block)
    if as_utf8.count("\ufffd") <= len(re.findall("[^\x00-\x7f\ufffd]", as_utf8)) / 2:
        return "utf-8"
    return max(CODE_PAGES, key=partial(_merit, set(re.findall(rb"[\x80-\xff]+", block))))


def _merit(words: set[bytes], page: str) -> tuple[int, float]:
    known = sum(len(word) for word in words if len(word) > 1 and word.decode(page, "replace").lower() in _known_words())
    letters = sum(count * _weight(byte, page) for byte, count in Counter(b"".join(words)).items())
    return known, letters + _USUAL_PAGE_BONUS * (page == CODE_PAGES[0])


def first_foreign_line(lines: pl.Series, page: str) -> tuple[int, str] | None:
    """The index and the encoding of a line from another export, whose known words show only in that encoding."""
    for index, line in (
        lines.to_frame("line")
        .with_row_index()
        .filter(pl.col("line").str.contains(_ODD))
        .unique("line", keep="first", maintain_order=True)
        .head(_MOST_ODD_LINES)
        .iter_rows()
    ):
        words = set(re.findall(rb"[\x80-\xff]+", line.encode(page, "replace")))
        known = {other: _merit(words, other)[0] for other in (page, "utf-8", *CODE_PAGES)}
        if known[best := max(known, key=known.__getitem__)] >= 2 * known[page] + 4:
            return index, best
    return None


def read_text(path: Path, file: str, encoding: str) -> str:
    try:
        return path.read_text(encoding=encoding)
    except UnicodeError:
        line = first_undecodable_line(path, encoding)
        raise RefusalError("intake.undecodable", file=file, line=line, encoding=encoding) from None
    except LookupError:
        raise RefusalError("intake.unknown_encoding", encoding=encoding) from None


@cache
def _known_words() -> set[str]:
    texts = ((DATA / name).read_text(encoding="utf-8") for name in ("vocabulary.toml", "fault_catalogue.csv"))
    return set(re.findall("[а-яё]+", " ".join(texts).lower()))


def _weight(byte: int, page: str) -> float:
    """Roughly the logarithm of the character's frequency in Russian text."""
    character = bytes([byte]).decode(page, "replace")
    rank = _BY_FREQUENCY.find(character.lower())
    if rank >= 0:
        return -math.log(10) - rank / 9
    return -6 if character.lower() in _ORDINARY else -14


def first_undecodable_line(path: Path, encoding: str) -> int:
    with path.open(encoding=encoding, errors="replace") as stream:
        return next((number for number, line in enumerate(stream, 1) if "\ufffd" in line), 1)
