"""Report 2730, the parts under a wagon: two bogies, each with two wheelsets, a bolster and two side frames.

Places and sizes get Russian names, as a Russian file would give them; `value.toml` has the English.
"""

import re
from dataclasses import dataclass

from pipelines.intake.railway.text import FlawError, Found, Record, Report, iso_date
from pipelines.intake.spelling import folded

_SECTIONS = ("КОЛЕСНЫЕ ПАРЫ", "НАДРЕССОРНАЯ БАЛКА", "БОКОВЫЕ РАМЫ", "ХАРАКТЕРИСТИКА ТЕЛЕЖКИ")
_VALUE = r"\s+(\S*\d\S*)"
_PART_LABELS = {"made_date": "ГОД ИЗГОТОВЛЕНИЯ", "maker": "ПРЕДПРИЯТИЕ-ИЗГОТОВИТЕЛЬ", "serial": "НОМЕР"}
_SIZES = {"Толщина обода": "ТОЛЩИНА ОБОДА", "Толщина гребня": "ТОЛЩИНА ГРЕБНЯ"}
_WHEELS = {"правое": "ПРАВОГО", "левое": "ЛЕВОГО"}


@dataclass(frozen=True)
class _Section:
    """Some of a report's lines as one text, since labels wrap."""

    first: int
    text: str

    def values(self, label: str, count: int) -> tuple[int, tuple[str, ...]]:
        words = r"\W+".join(re.findall(r"\w+", folded(label)))
        match = re.search(rf"^{words}:?{_VALUE * count}$", self.text, re.MULTILINE)
        if not match:
            start = re.search(words, self.text)
            raise FlawError(self.line_at(start.start() if start else 0), label)
        return self.line_at(match.start()), match.groups()

    def line_at(self, place: int) -> int:
        return self.first + self.text.count("\n", 0, place)

    def split(self, titles: list[tuple[str, str]]) -> "list[_Section]":
        """What follows each title, which is a pattern and the label that it stands for."""
        found: list[re.Match[str]] = []
        for pattern, label in titles:
            match = re.compile(rf"^[^\nа-я]*{pattern}", re.MULTILINE).search(self.text, found[-1].end() if found else 0)
            if not match:
                raise FlawError(self.line_at(len(self.text.rstrip())), label)
            found.append(match)
        ends = [match.start() for match in found[1:]] + [len(self.text)]
        return [
            _Section(self.line_at(match.end()), self.text[match.end() : end])
            for match, end in zip(found, ends, strict=True)
        ]


def read_parts_report(report: Report) -> Found:
    _, wagon = report.require(r"номер вагона\W*(\d{8})\b(?:.*год постройки вагона\W*((?:19|20)\d\d))?", "НОМЕР ВАГОНА")
    label = "Дата и время формирования справки"
    line, made = report.require(r"формирования справки\W*(?:\w+ (\w+ \d+) [\d:]+ (\d{4})|([\d.]{10}))", label)
    about = {
        "wagon": wagon[1],
        "build_year": wagon[2] or "",
        "reported_on": iso_date(made[3] or f"{made[1]} {made[2]}", line, label),
    }
    label = "ДАТА ПЕРЕДАЧИ СООБЩЕНИЯ"
    line, sent = report.find(r"дата передачи сообщения\W*(\d{8})") or report.require(
        r"дата последней работы с вагоном\W*(\d{8})", label
    )
    measured = {"wagon": wagon[1], "event_date": iso_date(sent[1], line, label)}
    if third := report.find(r"данные по тележке\D*[3-9]"):
        raise FlawError(third[0], "ДАННЫЕ ПО ТЕЛЕЖКЕ")
    titles = [(rf"данные по тележке\D*{number}", f"ДАННЫЕ ПО ТЕЛЕЖКЕ № {number}") for number in (1, 2)]
    for number, bogie in enumerate(_Section(report.first, "\n".join(report.words)).split(titles), 1):
        wheelsets, bolster, frames, _ = bogie.split([(folded(title), title) for title in _SECTIONS])
        pairs = [f"тележка {number}, пара {pair}" for pair in (1, 2)]
        yield from _parts(wheelsets, about | {"part": "wheel"}, pairs, " ОСИ")
        yield from _sizes(wheelsets, measured, pairs)
        yield from _parts(bolster, about | {"part": "bolster"}, [f"тележка {number}"])
        sides = [f"тележка {number}, {side}" for side in ("правая", "левая")]
        yield from _parts(frames, about | {"part": "side_frame"}, sides)


def _parts(section: _Section, about: Record, places: list[str], of: str = "") -> Found:
    found = {field: section.values(label + of, len(places)) for field, label in _PART_LABELS.items()}
    for index, place in enumerate(places):
        particulars = {field: values[index].upper() for field, (_, values) in found.items()}
        yield found["made_date"][0], "parts", about | particulars | {"location": place}


def _sizes(section: _Section, measured: Record, pairs: list[str]) -> Found:
    for wheel, of_wheel in _WHEELS.items():
        for group, label in _SIZES.items():
            line, sizes = section.values(f"{label} {of_wheel} КОЛЕСА", len(pairs))
            for pair, size in zip(pairs, sizes, strict=True):
                if size.strip("0.,"):  # The railway writes 0 for what was not measured.
                    yield (
                        line,
                        "wear",
                        measured | {"part_group": group, "location": f"{pair}, {wheel}", "size_mm": size},
                    )
