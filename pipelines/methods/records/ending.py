"""The day on which records end as a whole. A few rows far beyond the rest, such as a mistyped year, are strays."""

import numpy as np

from pipelines.methods.records.calendar import HALF_YEAR, LONGEST_HOLIDAY, Numbers

# Two slips may fall in the same weeks, and in a large fleet more. Records of three wagons, and of one wagon in 500,
# are no slips: an ordinary three weeks name about one wagon in 12.
_LEAST_WAGONS, _LEAST_SHARE = 3, 0.002
# Fewer records, or records of fewer days, do not show how long the fleet can be silent.
_LEAST_RECORDS, _LEAST_DAYS = 20, 5
# After that many records, chance gives a silence this many times the longest about once in a thousand times.
_TIMES_LONGER = 3


def records_end(days: Numbers, wagons: Numbers, fleet_size: int) -> int:
    """The last day that is no stray. `days` ascend, and on each of them so many `wagons` have a record.

    A day is sure if enough wagons have a record in the weeks up to it. From the last such day the records go on until
    a silence comes that is unlike them.
    """
    totals = np.concatenate([[0], np.cumsum(wagons)])
    recent = totals[1:] - totals[np.searchsorted(days, days - LONGEST_HOLIDAY)]
    last_sure = max(np.flatnonzero(recent >= max(_LEAST_WAGONS, _LEAST_SHARE * fleet_size)), default=0)
    for after in range(last_sure + 1, len(days)):
        if _is_too_silent(days[:after], wagons[:after], int(days[after] - days[after - 1])):
            return int(days[after - 1])
    return int(days[-1])


def _is_too_silent(days: Numbers, wagons: Numbers, silence: int) -> bool:
    """Whether a silence after these days is unlike the half year before it, or as long a time as itself."""
    start = days[-1] - max(silence, HALF_YEAR)
    is_recent = days > start
    if wagons[is_recent].sum() < _LEAST_RECORDS or is_recent.sum() < _LEAST_DAYS:
        return False
    longest = np.diff(np.maximum(days, start)).max()
    return bool(silence > max(LONGEST_HOLIDAY, _TIMES_LONGER * longest))
