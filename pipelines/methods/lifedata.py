"""Life data: the one validated input of every estimate."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipelines.errors import RefusalError

Floats = NDArray[np.floating[Any]]
_BLOCK = 1 << 15


@dataclass(frozen=True)
class Intervals:
    """Failures known only to lie in (start, end], and how many lie in each."""

    start: Floats
    end: Floats
    count: Floats


_NO_INTERVALS = Intervals(np.empty(0), np.empty(0), np.empty(0))


@dataclass(frozen=True)
class LifeData:
    """Units grouped by time. A unit is at risk on (entry, exit], and at its exit it failed or was censored.

    `time` holds every distinct entry and exit, ascending; the other arrays count the units at each. A unit that
    failed within an interval stands in `censored` at its start, and in `intervals`.
    """

    time: Floats
    entered: Floats
    failed: Floats
    censored: Floats
    intervals: Intervals = _NO_INTERVALS

    @classmethod
    def of(
        cls,
        time_exit: ArrayLike,
        is_failed: ArrayLike,
        count: ArrayLike = 1,
        time_enter: ArrayLike = 0,
        time_sound: ArrayLike | None = None,
    ) -> "LifeData":
        """Validate and group units, given one by one or `count` at a time.

        `time_sound` is the last time at which a failed unit was known to be sound; NaN where its failure was seen.
        """
        exits = np.asarray(time_exit, dtype=float)
        entries, counts = np.asarray(time_enter, dtype=float), np.asarray(count, dtype=float)
        failures = np.broadcast_to(np.asarray(is_failed, dtype=bool), exits.shape)
        if not (np.isfinite(exits).all() and (entries >= 0).all() and (counts >= 0).all()):
            raise RefusalError("fit.bad_number")
        if (never := exits <= entries).any():
            first = int(never.argmax())
            entry = float(np.broadcast_to(entries, exits.shape)[first])
            raise RefusalError("fit.never_at_risk", time=float(exits[first]), entry=entry)
        intervals = _NO_INTERVALS
        if time_sound is not None:
            sound = np.asarray(time_sound, dtype=float)
            is_within = failures & (sound < exits)
            if (is_within & (sound < entries)).any():
                raise RefusalError("fit.bad_number")
            intervals = _alike(sound[is_within], exits[is_within], np.broadcast_to(counts, exits.shape)[is_within])
            exits, failures = np.where(is_within, sound, exits), failures & ~is_within
        groups = [
            _grouped(entries, counts) if entries.ndim else _one_group(float(entries), counts, exits.size),
            _grouped(exits[failures], counts[failures] if counts.ndim else counts),
            _grouped(exits[~failures], counts[~failures]) if counts.ndim else _grouped(exits, counts),
        ]
        time = np.unique(np.concatenate([*(times for times, _ in groups), intervals.end]))
        entered, failed, censored = (
            np.bincount(np.searchsorted(time, times), weights, time.size).astype(float) for times, weights in groups
        )
        censored -= 0 if counts.ndim else failed  # Counting all and taking these off spares a copy of the rest.
        if not entered.sum():
            raise RefusalError("fit.empty")
        used = entered + failed + censored > 0
        used[np.searchsorted(time, intervals.end)] = True
        return cls(time[used], entered[used], failed[used], censored[used], intervals)

    def spread(self, time: Floats, alive: Floats) -> "LifeData":
        """With each interval's failures shared out as survival falls in it. `time` holds its own times, or more."""
        found = self.intervals
        entered, failed, censored = (
            np.bincount(np.searchsorted(time, self.time), column, time.size).astype(float)
            for column in (self.entered, self.failed, self.censored)
        )
        first, last = np.searchsorted(time, found.start), np.searchsorted(time, found.end)
        weights = found.count / np.maximum(alive[first] - alive[last], 1e-12)
        open_at = np.cumsum(np.bincount(first, weights, time.size) - np.bincount(last, weights, time.size))
        failed[1:] += np.maximum(open_at[:-1], 0) * -np.diff(alive)
        return LifeData(time, entered, failed, censored - np.bincount(first, found.count, time.size))

    @cached_property
    def at_risk(self) -> Floats:
        """Units at risk on (time[i-1], time[i]]."""
        change = self.entered - self.failed - self.censored
        return np.cumsum(change) - change

    @property
    def failures(self) -> int:
        return round(float(self.failed.sum() + self.intervals.count.sum()))

    @property
    def has_intervals(self) -> bool:
        return bool(self.intervals.count.size)

    @property
    def units(self) -> int:
        return round(float(self.entered.sum()))

    @property
    def late_entries(self) -> int:
        return round(float(self.entered[self.time > 0].sum()))

    @property
    def oldest(self) -> float:
        return float(self.time[-1])

    @property
    def exposure(self) -> float:
        """The time at risk of all units together."""
        return float(self.at_risk[1:] @ np.diff(self.time))


def _alike(start: Floats, end: Floats, counts: Floats) -> Intervals:
    pairs, index = np.unique((start + 1j * end)[counts > 0], return_inverse=True)
    return Intervals(pairs.real.copy(), pairs.imag.copy(), np.bincount(index, counts[counts > 0]).astype(float))


def _one_group(time: float, counts: Floats, size: int) -> tuple[Floats, Floats]:
    return np.array([time]), np.array([counts.sum() if counts.ndim else float(counts) * size])


def _grouped(times: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Distinct times and the units at each. Units given one by one need a sort only, and whole days not even that."""
    if not counts.ndim and times.size > _BLOCK and (repeats := _whole_counts(times)) is not None:
        return np.flatnonzero(repeats).astype(float), repeats[repeats > 0] * float(counts)
    if not counts.ndim:
        distinct, repeats = np.unique(times, return_counts=True)
        return distinct, repeats * float(counts)
    distinct, index = np.unique(times, return_inverse=True)
    return distinct, np.bincount(index, counts, distinct.size).astype(float)


def _whole_counts(times: Floats) -> NDArray[np.int64] | None:
    """How often 0, 1, 2… occur, if the times are small whole numbers. Blocks stay in the processor's cache."""
    repeats = np.zeros(_BLOCK, dtype=np.int64)
    for block in np.split(times, range(_BLOCK, times.size, _BLOCK)):
        if block.max() >= _BLOCK or ((whole := block.astype(np.intp)) != block).any():
            return None
        found = np.bincount(whole)
        repeats[: found.size] += found
    return repeats
