"""The statement that the program proposes for each journal file. What a person has stated always takes its place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipelines.methods.lifedata import Floats
from pipelines.methods.records.calendar import LONGEST_CYCLE, QUARTER, YEAR, Calendar, Numbers, begins_abruptly
from pipelines.methods.records.statements import Statement

# Two files of one fleet would share some wagons by chance. They are of different branches if they would share at least
# this many, and share a tenth of that or less. A file continues a branch if all but a tenth of its wagons are of it.
_LEAST_EXPECTED_SHARED, _ALMOST_NONE = 4, 0.1
# A branch that is silent while the others are busy began later, if that silence has a smaller chance than this.
_UNLIKE_OTHERS = 0.001
# A few old wagons may have been bought lately. Ten, half the fleet, or two that are 5 % of it show a late start.
_MANY_OLD, _SOME_OLD, _SOME_OLD_SHARE = 10, 2, 0.05
# A journal is taken to reach a later record of its owner's if it would have had fewer uncouplings than this by then.
# Records of the next quarter were most likely made up together with it, and so get more room.
_FEW_MISSED_IN_A_QUARTER, _FEW_MISSED = 10, 3


@dataclass(frozen=True)
class File:
    """The days of a file's first and last record, its wagons' places in the fleet, and what a person stated."""

    load_id: int
    covers: str
    first_record: int
    last_record: int
    wagons: Numbers
    stated_from: int | None = None
    stated_to: int | None = None
    stated_wagons: str | None = None
    confirmed_in: int | None = None


@dataclass(frozen=True)
class OtherRecords:
    """What the owner's other records show of the journal's time.

    Most of the register may say when observation starts, or that it goes on to `stated_to`. Repairs and restorations
    reach the `nearby` days, and mileage readings and a test's inspections reach the `readings`.
    """

    are_entries_stated: bool = False
    stated_to: int | None = None
    nearby: Sequence[int] = ()
    readings: Sequence[int] = ()


def propose(
    files: Sequence[File],
    branch_of: Mapping[int, int],
    calendars: Mapping[int, Calendar],
    entries: Mapping[int, Floats],
    others: OtherRecords,
) -> list[Statement]:
    """A file continues the files before it, and never starts before they do.

    `calendars` and `entries`, the days on which wagons were built or bought, are given for each branch.
    """
    made: list[tuple[File, Statement]] = []
    nearby = [*others.nearby, *(file.last_record for file in files if file.covers in ("all", "planned"))]
    for file in sorted(files, key=lambda file: file.first_record):
        branch, first, last = branch_of.get(file.load_id, 0), file.first_record, file.last_record
        before = [(one, said) for one, said in made if not branch or said.branch in (0, branch)]
        # A file that covers nothing still stands between its neighbours, so its days are not given to the next one.
        ends = [max(one.last_record, said.last_day) for one, said in before if _precedes(one, file)]
        if file.covers not in ("all", "planned"):
            first = 0
        elif starts := [said.first_day for one, said in before if one.covers == file.covers]:
            first = max(min(starts), min(first, max(ends) + 1))
        else:
            first = 0 if others.are_entries_stated else first_day(file, calendars[branch], entries[branch])
            first = (
                file.first_record if branch and _begins_after_others(file, calendars[branch], calendars[0]) else first
            )
        rivals = [one for one in files if (one.covers, branch_of.get(one.load_id, 0)) == (file.covers, branch)]
        if file.covers in ("all", "planned") and last == max(one.last_record for one in rivals):
            last = max(last_day(last, calendars[branch], nearby, others.readings), others.stated_to or 0)
        first, last = first if file.stated_from is None else file.stated_from, file.stated_to or last
        wagons = file.stated_wagons or ("branch" if branch else "fleet")
        made.append((file, Statement(file.load_id, file.covers, first, last, wagons, branch)))
    return [said for _, said in made]


def _precedes(one: File, file: File) -> bool:
    return one.covers == file.covers or (one.covers == "nothing" and one.last_record < file.first_record)


def find_branches(files: Sequence[File], fleet_size: int) -> tuple[dict[int, int], Numbers]:
    """The branch of each file and of each wagon. A branch is numbered by its first load; 0 is the whole fleet."""
    of_wagon, of_file = np.zeros(fleet_size, dtype=np.int64), dict[int, int]()
    for file in sorted(files, key=lambda file: file.first_record):
        known = of_wagon[file.wagons][of_wagon[file.wagons] > 0]
        branches = set(of_file.values()) - {0}
        if not branches or _starts_a_branch(file, files, len(known), np.count_nonzero(of_wagon) / max(fleet_size, 1)):
            branch = file.load_id
        elif len(branches) == 1:
            branch = min(branches)
        else:
            counts = np.bincount(known, minlength=1)
            branch = int(counts.argmax()) if counts.max() >= (1 - _ALMOST_NONE) * len(known) else 0
        of_file[file.load_id] = branch
        of_wagon[file.wagons[of_wagon[file.wagons] == 0]] = branch
    return (of_file, of_wagon) if len(set(of_file.values())) > 1 else (dict.fromkeys(of_file, 0), 0 * of_wagon)


def _starts_a_branch(file: File, files: Sequence[File], shared: int, share_of_fleet_known: float) -> bool:
    """A weekly file names too few wagons to show this, so the file must span a quarter, beside another one."""
    expected = len(file.wagons) * share_of_fleet_known
    is_beside_another = any(
        min(other.last_record, file.last_record) - max(other.first_record, file.first_record) >= QUARTER
        for other in files
        if other is not file
    )
    return is_beside_another and expected >= _LEAST_EXPECTED_SHARED and shared <= _ALMOST_NONE * expected


def _begins_after_others(file: File, branch: Calendar, fleet: Calendar) -> bool:
    """Before its first record a branch was silent, while the other branches show how often its wagons would stop."""
    own, everyone = branch.wagons[: file.first_record].sum(), fleet.wagons[: file.first_record].sum()
    return bool((1 - own / max(everyone, 1)) ** fleet.uncouplings[: file.first_record].sum() < _UNLIKE_OTHERS)


def first_day(file: File, calendar: Calendar, entries: Floats) -> int:
    """Of a fleet's or a branch's earliest file: from build, unless the records show that they begin later."""
    if not len(entries):
        return file.first_record
    # In one batch the accounted failures may truly begin all at once, so there only routine uncouplings show anything.
    is_one_batch = np.ptp(np.quantile(entries, [0.1, 0.9])) < 2 * YEAR
    stops = calendar.routine if is_one_batch else calendar.uncouplings
    start, busy_days = int(entries.min()), np.flatnonzero(calendar.uncouplings)
    if file.covers == "all" and len(busy_days) and busy_days[0] > start:
        days = slice(start, np.flatnonzero(calendar.uncouplings + calendar.repairs)[-1] + 1)
        if begins_abruptly(stops[days], calendar.wagons[days], int(busy_days[0]) - start):
            return min(int(busy_days[0]), file.last_record)
    is_old = entries < file.first_record - LONGEST_CYCLE
    if is_old.sum() >= min(_MANY_OLD, max(_SOME_OLD, _SOME_OLD_SHARE * len(entries)), len(entries) / 2):
        return file.first_record
    return min(int(entries[~is_old].min()), file.first_record) if is_old.any() else 0


def last_day(last: int, calendar: Calendar, nearby: Sequence[int], readings: Sequence[int]) -> int:
    """Of a fleet's or a branch's latest file. `nearby` days count only within a quarter, `readings` however late."""

    def is_reached(day: int) -> bool:
        missed = calendar.uncouplings[max(2 * last - day + 1, 0) : last + 1].sum()
        return bool(missed < (_FEW_MISSED_IN_A_QUARTER if day - last <= QUARTER else _FEW_MISSED))

    return max([last, *filter(is_reached, [*readings, *(day for day in nearby if day - last <= QUARTER)])])
