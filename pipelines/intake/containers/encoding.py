"""The encoding of a text file."""

import codecs
import re
from pathlib import Path
from typing import cast

from pipelines.errors import RefusalError
from pipelines.intake.spelling import UNDECODED
from pipelines.messages import Message

# With KOI8-R among them, chardet misreads cp1251 in capitals. The user must name such a rarer code page.
_USUAL = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866")
# Numbers, dates and markup are the same in every code page, and would drown a journal's few words.
_LONG_ASCII = re.compile(rb"[\t-\r -~]{8,}")
_BLOCK_BYTES = 1 << 16

# For `errors=`. Bad bytes then refuse a file only if they are in a column that is read.
MARK_BAD_BYTES = "wagonlife-mark"
codecs.register_error(MARK_BAD_BYTES, lambda error: (UNDECODED, cast(UnicodeDecodeError, error).end))


def likeliest(content: bytes) -> str:
    """The encoding of these bytes. What is no text at all is called UTF-8, and left for its reader to refuse."""
    import chardet

    words = _LONG_ASCII.sub(b" ", content)
    found = chardet.detect(words, include_encodings=_USUAL, no_match_encoding="utf-8", compat_names=False)
    return found["encoding"] or "utf-8"


def detect(path: Path) -> str:
    """The encoding of a file, by its first stretch that is not plain ASCII. UTF-16 has empty bytes, so it is not."""
    with path.open("rb") as stream:
        block = stream.read(_BLOCK_BYTES)
        while block and block.isascii() and b"\0" not in block:
            block = stream.read(_BLOCK_BYTES)
        return likeliest(block + stream.read(_BLOCK_BYTES))


def guess_notes(chosen: str | None, used: str) -> list[Message]:
    """A note that the code page was guessed. There is no doubt about Unicode, or about what the user has chosen."""
    return [] if chosen or used.startswith("utf") else [Message("intake.encoding_guessed", encoding=used)]


def read_text(path: Path, file: str, encoding: str) -> str:
    try:
        return path.read_text(encoding=encoding)
    except UnicodeError:
        line = first_undecodable_line(path, encoding)
        raise RefusalError("intake.undecodable", file=file, line=line, encoding=encoding) from None
    except LookupError:
        raise RefusalError("intake.unknown_encoding", encoding=encoding) from None


def first_undecodable_line(path: Path, encoding: str) -> int:
    with path.open(encoding=encoding, errors="replace") as stream:
        return next((number for number, line in enumerate(stream, 1) if "\ufffd" in line), 1)
