"""Checks of the statements against the records. Each raises a question, and none changes a figure by itself."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipelines.methods.lifedata import Floats
from pipelines.methods.records.calendar import (
    HALF_YEAR,
    LONGEST_CYCLE,
    LONGEST_HOLIDAY,
    QUARTER,
    UNLIKELY,
    YEAR,
    Calendar,
    Days,
    Numbers,
    begins_abruptly,
    bunching,
    ends_abruptly,
    runs_of,
)
from pipelines.methods.records.proposals import File
from pipelines.methods.records.statements import Group, Question

# Between two files a lost week is likely, so there a long weekend is the limit.
_SHORTEST_GAP_BETWEEN_FILES = 5
# A silent quarter between two files is a lost file, if even five uncouplings were to be expected: a chance of 1 in 150.
_FEW_EXPECTED = 5
# Fewer days than this with an uncoupling are stray rows, and show nothing of the time around them.
_FEW_DAYS = 3
# Seasons move the rate by a fifth or so. The last weeks must fall further than that.
_LOW_LEVEL = 0.7
# A working fleet sends up to a quarter of its wagons to repair in half a year. After more, uncouplings truly fall.
_REPAIR_WAVE_SHARE = 1 / 3
# With fewer repairs on record the usual cycle is unknown. No cycle is meant to be shorter than two years, and one that
# is 1.6 times the median has most likely lost a repair from its middle.
_FEW_PEERS, _SHORTEST_CYCLE, _DOUBLE_CYCLE = 3, 2 * YEAR, 1.6
# One wagon in twenty may merely lack a repair's row.
_ALL_BUT_A_FEW = 0.95
# A smaller share of missing wagons cannot be told from the ordinary differences between wagons.
_MISSING_SHARE, _STANDARD_ERRORS, _FEW_WITNESSES = 0.15, 3, 10
# If named wagons leave less than this unexplained, the rest is within the estimate's own error.
_UNEXPLAINED_SHARE = 0.05


@dataclass(frozen=True)
class Wagons:
    """A day for each wagon, or NaN. It is said to be covered from `start` to `end`, and vouched for to `answered_to`.

    Bit k of `years` is set if it stopped in the k-th year back; the latest year ends a quarter before the last stop.
    """

    built: Floats
    start: Floats
    end: Floats
    answered_to: Floats
    first_stop: Floats
    last_stop: Floats
    first_repair: Floats
    previous_repair: Floats
    last_repair: Floats
    is_in_repair: Days
    years: Numbers


@dataclass(frozen=True)
class Answer:
    """A person's word that the records of a question's days are `complete`, or `missing`."""

    kind: str
    branch: int
    first_day: int
    last_day: int
    answer: str

    def settles(self, question: Question) -> bool:
        """Each new file moves a question's days a little. It is the same question while half of them are answered."""
        shared = min(self.last_day, question.last_day) - max(self.first_day, question.first_day)
        is_alike = (self.kind, self.branch) == (question.kind, question.branch)
        return is_alike and 2 * shared >= question.last_day - question.first_day


def check(
    wagons: Wagons,
    groups: Sequence[Group],
    covered: Sequence[Days],
    calendars: Mapping[int, Calendar],
    files: Sequence[File],
    is_unlisted: Days,
) -> Iterator[Question]:
    """Every question about a fleet. `covered` has the days that the statements give to each group.

    A wagon `is_unlisted` if a newer register lacks it, and nothing says why.
    """
    for branch in sorted({group.branch for group in groups} - ({0} if len(calendars) > 1 else set())):
        days = np.any([days for group, days in zip(groups, covered, strict=True) if group.branch == branch], axis=0)
        found = check_days(calendars[branch], np.asarray(days), _file_ends(files))
        yield from (replace(question, branch=branch) for question in found)
    is_named = np.zeros(len(wagons.start), bool)
    # All of such a wagon's time is in doubt: time that always ended with its last stop would raise the rates.
    unlisted = _about_wagons("unlisted", is_unlisted & (wagons.start <= wagons.end), wagons.start, wagons.end)
    for question in (*unlisted, *missed_repairs(wagons, is_unlisted)):
        is_named[question.wagons] = True
        yield question
    yield from silent_years(wagons, is_named)


def _about_wagons(kind: str, is_named: Days, first: Floats, last: Floats) -> Iterator[Question]:
    if is_named.any():
        days = first[is_named], last[is_named]
        yield Question(kind, int(days[0].min()), int(days[1].max()), None, np.flatnonzero(is_named), days)


def _file_ends(files: Sequence[File]) -> set[int]:
    """The days after which a file may have been lost. None was within an export that goes back to the first record."""
    start = min((file.first_record for file in files), default=0)
    whole_to = max((file.last_record for file in files if file.first_record == start), default=0)
    return {file.last_record for file in files if file.last_record >= whole_to}


def answered(questions: Iterable[Question], answers: Sequence[Answer]) -> list[Question]:
    """The latest answer comes first. Records that are `missing` close a question, and its days stay uncovered."""
    given = ((one, next((said.answer for said in answers if said.settles(one)), None)) for one in questions)
    return [replace(one, is_open=answer is None) for one, answer in given if answer != "complete"]


def check_days(calendar: Calendar, covered: Days, file_ends: set[int]) -> Iterator[Question]:
    """Gaps and late records in a fleet's or a branch's journal, and a journal that snapshots contradict."""
    runs = runs_of(covered := covered & (calendar.wagons > 0))
    unlisted, reported = calendar.unlisted[covered].sum(), calendar.reported[covered].sum()
    if 2 * unlisted > reported:
        yield Question("lacking", runs[0][0], runs[-1][1], unlisted / reported)
        return
    for first, last in runs:
        gaps = list(_gaps(calendar, first, last, file_ends))
        yield from gaps
        if last == runs[-1][1]:
            yield from _late_records(calendar, max((gap.last_day + 1 for gap in gaps), default=first), last)


def _gaps(calendar: Calendar, first: int, last: int, file_ends: set[int]) -> Iterator[Question]:
    stops, wagons = calendar.uncouplings[first : last + 1], calendar.wagons[first : last + 1]
    for start, end in runs_of(stops == 0):
        length, is_between_files = end - start + 1, any(start - 1 <= day - first <= end for day in file_ends)
        if length < (_SHORTEST_GAP_BETWEEN_FILES if is_between_files else LONGEST_HOLIDAY):
            continue
        expected = stops.sum() * wagons[start : end + 1].sum() / wagons.sum()
        if is_between_files and start and end < last - first and length >= QUARTER and expected >= _FEW_EXPECTED:
            is_gap = True
        elif not start:  # Only routine uncouplings, as in `proposals.first_day`.
            is_gap = begins_abruptly(calendar.routine[first : last + 1], wagons, length)
        elif np.count_nonzero(stops[end:]) >= _FEW_DAYS:
            is_gap = ends_abruptly(stops[start:], wagons[start:], length)
        else:
            is_gap = ends_abruptly(stops[end::-1], wagons[end::-1], length)
            is_gap = is_gap and not _has_repair_wave(calendar, first + start - HALF_YEAR, first + end)
        if is_gap:
            yield Question("gap", first + start, first + end)


def _late_records(calendar: Calendar, first: int, last: int) -> Iterator[Question]:
    """The last two to thirteen weeks against the half year before them. The clearest fall is where they begin."""
    falls = []
    for cut in range(last - 13, max(last - QUARTER, first + QUARTER), -7):
        before, since = slice(max(first, cut - HALF_YEAR), cut), slice(cut, last + 1)
        usual, seen = calendar.uncouplings[before].sum(), calendar.uncouplings[since].sum()
        expected = usual * calendar.wagons[since].sum() / calendar.wagons[before].sum()
        if seen < _LOW_LEVEL * expected:
            counts, share = np.array([seen, usual]), expected / (expected + usual)
            log_ratios = np.log(np.maximum(counts, 1e-9) / (counts.sum() * np.array([share, 1 - share])))
            chance = np.exp(-(counts * log_ratios).sum() / bunching(calendar.uncouplings[before]))  # Chernoff's bound.
            falls.append((chance, cut, seen / expected))
    if falls and min(falls)[0] < UNLIKELY and not _has_repair_wave(calendar, last - YEAR, last):
        yield Question("late_records", min(falls)[1], last, min(falls)[2])


def _has_repair_wave(calendar: Calendar, first: int, last: int) -> bool:
    days = slice(max(first, 0), last + 1)
    most = np.convolve(calendar.repairs[days], np.ones(HALF_YEAR)).max()
    return bool(most > _REPAIR_WAVE_SHARE * calendar.wagons[days].max())


def longest_cycle(wagons: Wagons) -> float | None:
    """The days after which a wagon's peers have gone to their planned repair. None if the records have no repairs."""
    first, later = (
        (wagons.first_repair - wagons.built)[wagons.start <= wagons.built],
        wagons.last_repair - wagons.previous_repair,
    )
    kinds = [cycles[cycles > 0] for cycles in (first, later) if np.count_nonzero(cycles > 0) >= _FEW_PEERS]
    if not kinds:
        return None if np.isnan(wagons.last_repair).all() else LONGEST_CYCLE
    usual = max(cycles[cycles <= _DOUBLE_CYCLE * np.median(cycles)].max() for cycles in kinds)
    # Some models run far longer than the rest. They show as wagons that were seen running for long with no repair.
    running = wagons.last_stop - np.fmax(wagons.last_repair, wagons.first_stop)
    seen = np.fmax(running, wagons.last_repair - np.fmax(wagons.previous_repair, wagons.first_stop))
    return float(max(usual, np.nanquantile(seen, _ALL_BUT_A_FEW), _SHORTEST_CYCLE))


def missed_repairs(wagons: Wagons, is_asked: Days | np.bool_ = np.False_) -> Iterator[Question]:
    """Wagons that had no planned repair half a year after it fell due, and no record since then, or none until then.

    Another question already asks whether the wagons `is_asked` are gone.
    """
    if (cycle := longest_cycle(wagons)) is None:
        return
    start = np.fmax(wagons.start, wagons.answered_to + 1)
    first_due, due = start + cycle, np.fmax(start, wagons.last_repair) + cycle
    is_gone = (due + HALF_YEAR <= wagons.end) & ~(wagons.last_stop >= due) & ~wagons.is_in_repair & ~is_asked
    is_late = (first_due + HALF_YEAR <= wagons.end) & ~(wagons.first_repair <= first_due + HALF_YEAR)
    # The record with which a wagon appears stays in doubt: time that always began with a stop would raise the rates.
    found = {
        "unheard_of": (is_gone & np.isnan(wagons.last_stop), start, wagons.end),
        "fell_silent": (is_gone & ~np.isnan(wagons.last_stop), np.fmax(start, wagons.last_stop + 1), wagons.end),
        "appeared_late": (is_late & (wagons.first_stop > first_due), start, np.fmin(wagons.first_stop, wagons.end)),
    }
    for kind, (is_named, first, last) in found.items():
        yield from _about_wagons(kind, is_named, first, last)


def silent_years(wagons: Wagons, is_named: Days) -> Iterator[Question]:
    """Years in which too many wagons are silent, beside the witnesses that stopped later, or earlier.

    If a share s of all wagons is silent, and a share q of the witnesses, about (s − q) / (1 − q) were not there.
    There is nothing more to ask if the wagons that another question has named account for them.
    """
    if np.isnan(wagons.last_stop).all():
        return
    latest, earliest = int(np.nanmax(wagons.last_stop)), int(np.nanmin(wagons.first_stop))
    found: dict[str, list[tuple[int, int, float, Days]]] = {"left": [], "joined": []}
    for number, last in enumerate(range(latest - QUARTER, earliest + YEAR, -YEAR)):
        first, is_silent = last - YEAR + 1, (wagons.years >> number) & 1 == 0
        # A wagon's first year is quiet, which shows nothing.
        is_there = (wagons.start <= first) & (wagons.end >= last) & ~(wagons.built > first - YEAR)
        is_there &= ~(wagons.answered_to >= last)
        sides = {
            "left": (is_there & (wagons.end >= last + QUARTER), wagons.last_stop > last),
            "joined": (is_there & (wagons.start <= first - QUARTER), wagons.first_stop < first),
        }
        for kind, (is_counted, is_witness) in sides.items():
            share, is_clear = _missing_share(is_silent[is_counted], is_witness[is_counted])
            is_other = is_counted & ~is_named
            if is_clear and _missing_share(is_silent[is_other], is_witness[is_other])[0] > _UNEXPLAINED_SHARE:
                found[kind].append((first, last, share, is_counted & is_silent & ~is_witness))
    for kind, years in found.items():
        if years:
            firsts, lasts, shares, silent = zip(*years, strict=True)
            days = (min(firsts), np.nanmax(wagons.end)) if kind == "left" else (np.nanmin(wagons.start), max(lasts))
            yield Question(kind, int(days[0]), int(days[1]), max(shares), np.flatnonzero(np.any(silent, axis=0)))


def _missing_share(is_silent: Days, is_witness: Days) -> tuple[float, bool]:
    """The estimate, and whether it is large and beyond chance."""
    witnesses = int(is_witness.sum())
    if witnesses < _FEW_WITNESSES or is_silent[is_witness].all():
        return 0, False
    of_all, of_witnesses = float(is_silent.mean()), float(is_silent[is_witness].mean())
    error = (of_all * (1 - of_all) * (1 / witnesses - 1 / len(is_silent))) ** 0.5
    share = (of_all - of_witnesses) / (1 - of_witnesses)
    half_a_wagon = 0.5 / witnesses  # Wagons are counted whole, which matters in a small fleet.
    return share, share > _MISSING_SHARE and of_all - of_witnesses - half_a_wagon > _STANDARD_ERRORS * error
