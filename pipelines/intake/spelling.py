"""Forms of text in which two spellings of the same thing are equal."""

import re
import unicodedata

UNDECODED = "\uffff"  # Stands for bytes that are not valid in a file's encoding. Unicode keeps it out of all text.
_LOOK_ALIKES = str.maketrans("abcehkmoptxyё", "авсенкмортхуе")
_WORD = re.compile(r"[^\W_]+")
_CYRILLIC = re.compile("[а-яё]")
_BLANKS = {"", "-", "--", "–", "—", "−", "н/д", "n/a", "na", "nan", "null", "none", "нет данных", "\\n"}
_ERROR = re.compile(r"(?i)#(ERROR|FORMULA|N/A|Н/Д|[A-ZА-Я]{3,8}(/0)?[!?]|##+)")
_INVISIBLE = dict.fromkeys([*range(9), *range(14, 32), 0xAD, 0x200B, 0x200C, 0x200D, 0x200E, 0x200F, 0x2060, 0xFEFF])
_WIDE_DIGITS = {0xFF10 + digit: str(digit) for digit in range(10)}
_REPLACED: dict[int, str | None] = {**_INVISIBLE, **_WIDE_DIGITS}


def tidy(text: str) -> str:
    """Without invisible characters, and with single plain spaces."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_REPLACED).split())


def is_blank(text: str) -> bool:
    """Empty, or one of the marks that people and databases put in an empty cell."""
    return tidy(text).casefold() in _BLANKS


def folded(text: str) -> str:
    """In lower case and with every look-alike replaced, letter for letter."""
    return text.lower().translate(_LOOK_ALIKES)


def _words(text: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFKC", tidy(text).replace("№", " номер ")).casefold())


def plain(text: str) -> str:
    """Lower-case words. Latin look-alikes inside a Russian word become Russian letters."""
    return " ".join(word.translate(_LOOK_ALIKES) if _CYRILLIC.search(word) else word for word in _words(text))


def skeleton(text: str) -> str:
    """A key for look-ups: like `plain`, but every look-alike is replaced, so that Latin `KP` equals `КР`."""
    return " ".join(_words(text)).translate(_LOOK_ALIKES)


def is_error(text: str) -> bool:
    """What a spreadsheet shows for a formula that failed, or a column too narrow; or text that was not decoded."""
    return bool(_ERROR.fullmatch(text.strip())) or UNDECODED in text
