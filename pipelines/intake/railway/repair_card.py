"""Report 2612, a wagon's repair card: its last overhaul, depot repair and current repair, and a stop still open.

The owner and the lessee may be private persons, and are not read.
"""

import re

from pipelines.intake.cells.dates import PLANNED_YEARS_AHEAD
from pipelines.intake.railway.text import FlawError, Found, Record, Report, iso_date

_DATE = r"(\d{1,2} ?[а-я]{3,8} ?\d{4}|\d{1,2}\.\d{1,2}\.\d{4})"
_KM = r"(-? ?\d{1,3}(?:[. ]\d{3})+|-? ?\d+) ?км"
_REPAIRS = {"кап": "КР", "деп": "ДР", "тек": "ТР", "тр": "ТР"}
_DONE = re.compile(r"(кап|деп|тек)[а-я]*\b")
_STOPPED = re.compile(r"забракован")
_FAULT = re.compile(r"(?:(?:[си] )?неисправност[а-я]*\W*)?(\d{3})\b")
# A further code on a line follows a comma, or has its dash; a number in a fault's name does neither.
_FURTHER_FAULT = re.compile(r"[,;] ?(\d{3})\b(?! ?мм)| (\d{3}) ?[-–—] ?[а-я]")


def read_card(report: Report) -> Found:
    """A row for each stop, with what the card says of the wagon; for a wagon with no stop, one row without any."""
    line, about = _about(report)
    stops = _stops(report)
    done = [stop["event_date"] for _, stop in stops if stop["progress"] == "ended" and stop["repair"] in ("КР", "ДР")]
    about["last_repair_date"] = max(done, default="")
    for number, stop in stops or [(line, {})]:
        yield number, "journal", about | stop


def _about(report: Report) -> tuple[int, Record]:
    heading = re.search(f"2612.*?{_DATE}", report.words[0])
    line, wagon = report.require(r"^вагон\W*(\d{8})\b", "Вагон")
    built_line, built = report.require(rf"^построен\b\W*(?:{_DATE})?(?:.*?заводом (?:\d+ )?(.+))?", "Построен")
    # These follow the repairs. A card without them may have lost its latest repair too.
    report.require(r"^(след\w*\W+ремонт|пробег|полигон)", "След. ремонт")
    about = {
        "wagon": wagon[1],
        "reported_on": iso_date(heading[1] if heading else "", report.first, "СПРАВКА 2612"),
        "build_date": iso_date(built[1], built_line, "Построен") if built[1] else "",
        "maker": report.lines[built_line - report.first][slice(*built.span(2))] if built[2] else "",
    }
    if coming := report.find(rf"^след\w*\W+ремонт\W*{_DATE}\W*(?:г\b\W*)?([а-я]{{3}})?"):
        about["next_repair_date"] = iso_date(coming[1][1], coming[0], "След. ремонт", PLANNED_YEARS_AHEAD)
        about["next_repair_kind"] = {"кап": "overhaul", "деп": "depot"}.get(coming[1][2], "")
    return line, about | _mileage(report)


def _mileage(report: Report) -> Record:
    found = report.find(r"^пробег на")
    if not found:
        return {}
    run = re.search(rf"{_DATE}\W*?(?:г\.?)? ?{_KM}", found[1].string)
    if not run:
        raise FlawError(found[0], "ПРОБЕГ")
    mileage = {"mileage_date": iso_date(run[1], found[0], "ПРОБЕГ"), "mileage_since_repair_km": _km(run[2])}
    if norm := report.find(rf"^норма ?п ?р ?о ?б ?е ?г ?а\W*{_KM}(?:.*?осталось ?{_KM})?"):
        limit, left = _km(norm[1][1]), norm[1][2]
        over = str(int(limit) - int(mileage["mileage_since_repair_km"]))
        mileage |= {"limit_km": limit, "left_km": _km(left) if left else over}
    return mileage


def _km(text: str) -> str:
    return re.sub(r"[. ]", "", text)


def _stops(report: Report) -> list[tuple[int, Record]]:
    stops: list[tuple[int, Record]] = []
    codes: list[list[str]] = []
    is_among_repairs = takes_faults = False
    for line, text in enumerate(report.words, report.first):
        label = report.lines[line - report.first][:11]
        if (fault := _FAULT.match(text)) and takes_faults:
            codes[-1] += _codes(text, fault)
        elif _STOPPED.match(text) or (_DONE.match(text) and re.search(r"\d{2}", text)):
            stops.append((line, _stop(text, line, label)))
            codes.append([])
            takes_faults = True
            if fault := re.search(r"неисправност[а-я]*\W*(\d{3})\b", text):
                codes[-1] += _codes(text, fault)
        elif re.match(r"построен|последние ремонты|след|пробег", text):
            is_among_repairs, takes_faults = text.startswith("последние"), False
        elif fault or ((is_among_repairs or "неисправност" in text) and re.search(r"\d{3}", text)):
            raise FlawError(line, label)  # It may tell of a stop, in a form that has not been seen.
    for (_, stop), (*found,) in zip(stops, codes, strict=True):
        stop |= {"code_1": " ".join(found[:1]), "code_2": " ".join(found[1:2]), "code_3": " ".join(found[2:])}
    return stops


def _codes(text: str, first: re.Match[str]) -> list[str]:
    return [first[1], *(listed or named for listed, named in _FURTHER_FAULT.findall(text, first.end()))]


def _stop(text: str, line: int, label: str) -> Record:
    date, kind = re.search(_DATE, text), re.search(r"\b(кап|деп|тек|тр)", text)
    if not date or not kind or kind.start() > date.start():
        raise FlawError(line, label)
    repair, depot = _REPAIRS[kind[1]], re.search(r"\bв (\d+)", text[date.end() :])
    if grade := re.search(r"тр\W?([12])\b", text[: date.start()]):
        repair = f"ТР-{grade[1]}"
    return {
        "event_date": iso_date(date[1], line, label),
        "repair": repair,
        "depot": depot[1] if depot else "",
        "progress": "ended" if not _STOPPED.match(text) else "waiting" if repair in ("КР", "ДР") else "open",
    }
