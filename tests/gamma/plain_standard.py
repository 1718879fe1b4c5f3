"""Section 9 of the standard in plain Python, sharing nothing with the SQL, and random journals to compare them on."""

import calendar
import datetime as dt
import math
import random
from dataclasses import dataclass
from fractions import Fraction

ACCOUNTED, UNKNOWN = ("214", "452", "205"), "загадка"


@dataclass(frozen=True)
class Event:
    wagon: str
    built: dt.date
    day: dt.date
    km: int
    fault: str
    repair: str
    needs_overhaul: bool

    @property
    def is_planned(self):
        return self.repair in ("ДР", "КР")


def add_months(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return dt.date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def months(start, end):
    whole = 0
    while add_months(start, whole + 1) <= end:
        whole += 1
    begun, ends = add_months(start, whole), add_months(start, whole + 1)
    return whole + Fraction((end - begun).days, (ends - begun).days)


def ranking(events, indicator, basis, as_of, also_accounted=()):
    """(outcome, operating time, wagon) of each row. `also_accounted` are unknown faults decided that way."""
    rows = []
    for wagon in dict.fromkeys(event.wagon for event in events):
        own = [event for event in events if event.wagon == wagon]
        start, start_km, first_line = own[0].built, 0, events.index(own[0])
        own = sorted((event for event in own if event.day <= as_of), key=lambda event: event.day)
        if start > as_of:
            continue
        if indicator == "between":
            opening = next((event for event in own if event.is_planned), None)
            if opening is None:
                continue
            start, start_km, own = opening.day, opening.km, [event for event in own if event.day > opening.day]
        end = next(
            (event for event in own if (event.repair == "КР" if indicator == "overhaul" else event.is_planned)), None
        )
        own = [event for event in own if end is None or event.day <= end.day]
        failures = [event for event in own if event.fault in ACCOUNTED or event in also_accounted]
        failures = [event for event in failures if indicator != "overhaul" or event.needs_overhaul]
        row = failures[0] if failures else end
        km = (row.km if row else max([start_km, *(event.km for event in own)])) - start_km
        time = km if basis == "km" else math.floor(months(start, row.day if row else as_of) + Fraction(1, 2))
        outcome = "failed" if failures else "repaired" if end else "running"
        rows.append((outcome, time, wagon, events.index(row) if row else first_line))
    return [row[:3] for row in sorted(rows, key=lambda row: (row[0] == "failed", -row[1], row[3]))]


def row_k(rows, gamma):
    return math.ceil(len(rows) * Fraction(str(gamma)) / 100)


def verdict(rows, gamma, required, step):
    def is_short(time):
        return time // step * step < required

    if sum(outcome == "failed" and is_short(time) for outcome, time, _ in rows) > len(rows) - row_k(rows, gamma):
        return "does_not_conform"
    if any(outcome == "running" and is_short(time) for outcome, time, _ in rows):
        return "in_progress"
    return "does_not_conform" if is_short(rows[row_k(rows, gamma) - 1][1]) else "conforms"


def random_journal(seed):
    """Month ends, failures on the day of a repair, repairs with a fault, and up to four unknown faults."""
    pick, events, unknown = random.Random(seed), [], 4
    for number in range(pick.randint(3, 14)):
        built = add_months(dt.date(2012, 1, pick.choice([1, 15, 29, 30, 31])), pick.randrange(14))
        day, km, said = built, 0, set()
        for _ in range(pick.randint(1, 7)):
            days = pick.choice([0, 200, 365, 500, 700]) and pick.randint(100, 700)
            day, km = day + dt.timedelta(days), km + days * pick.randint(150, 250)
            fault = pick.choice([*ACCOUNTED[:2], "102", "102", "107", "", "", "", "", UNKNOWN if unknown else "102"])
            repair = pick.choice(["ДР", "ДР", "КР"] + ["ТР"] * 9 * bool(fault))
            if day > built and (day, fault, repair == "ТР") not in said and day.year < 2025:
                said.add((day, fault, repair == "ТР"))
                unknown -= fault == UNKNOWN
                events.append(Event(f"6000{number:04}", built, day, km, fault, repair, pick.random() < 0.5))
    return sorted(events, key=lambda event: event.day) if seed % 2 else events


def as_csv(events):
    lines = (f"{e.wagon};{e.built};{e.day};{e.km};{e.fault};{e.repair};{int(e.needs_overhaul)}" for e in events)
    return "\n".join(["wagon;build_date;event_date;mileage_km;fault;repair;needs_overhaul", *lines])
