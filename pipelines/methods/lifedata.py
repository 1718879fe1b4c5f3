"""Life data: the one validated input of every estimate."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipelines.errors import RefusalError

Floats = NDArray[np.floating[Any]]


@dataclass(frozen=True)
class LifeData:
    """Units grouped by time. A unit is at risk on (entry, exit], and at its exit it failed or was censored.

    `time` holds every distinct entry and exit, ascending; the other arrays count the units at each.
    """

    time: Floats
    entered: Floats
    failed: Floats
    censored: Floats

    @classmethod
    def of(
        cls, time_exit: ArrayLike, is_failed: ArrayLike, count: ArrayLike = 1, time_enter: ArrayLike = 0
    ) -> "LifeData":
        """Validate and group units, given one by one or `count` at a time."""
        exits = np.asarray(time_exit, dtype=float)
        entries, counts = np.asarray(time_enter, dtype=float), np.asarray(count, dtype=float)
        failures = np.broadcast_to(np.asarray(is_failed, dtype=bool), exits.shape)
        if not (np.isfinite(exits).all() and (entries >= 0).all() and (counts >= 0).all()):
            raise RefusalError("fit.bad_number")
        if (never := exits <= entries).any():
            first = int(never.argmax())
            entry = float(np.broadcast_to(entries, exits.shape)[first])
            raise RefusalError("fit.never_at_risk", time=float(exits[first]), entry=entry)
        groups = [
            _grouped(entries, counts) if entries.ndim else _one_group(float(entries), counts, exits.size),
            _grouped(exits[failures], counts[failures] if counts.ndim else counts),
            _grouped(exits[~failures], counts[~failures] if counts.ndim else counts),
        ]
        time = np.unique(np.concatenate([times for times, _ in groups]))
        entered, failed, censored = (
            np.bincount(np.searchsorted(time, times), weights, time.size).astype(float) for times, weights in groups
        )
        if not entered.sum():
            raise RefusalError("fit.empty")
        used = entered + failed + censored > 0
        return cls(time[used], entered[used], failed[used], censored[used])

    @cached_property
    def at_risk(self) -> Floats:
        """Units at risk on (time[i-1], time[i]]."""
        change = self.entered - self.failed - self.censored
        return np.cumsum(change) - change

    @property
    def failures(self) -> int:
        return int(self.failed.sum())

    @property
    def units(self) -> int:
        return int(self.entered.sum())

    @property
    def late_entries(self) -> int:
        return int(self.entered[self.time > 0].sum())

    @property
    def oldest(self) -> float:
        return float(self.time[-1])

    @property
    def exposure(self) -> float:
        """The time at risk of all units together."""
        return float(self.at_risk[1:] @ np.diff(self.time))


def _one_group(time: float, counts: Floats, size: int) -> tuple[Floats, Floats]:
    return np.array([time]), np.array([counts.sum() if counts.ndim else float(counts) * size])


def _grouped(times: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Distinct times and the units at each. Units given one by one need a sort only, which is much quicker."""
    if not counts.ndim:
        distinct, repeats = np.unique(times, return_counts=True)
        return distinct, repeats * float(counts)
    distinct, index = np.unique(times, return_inverse=True)
    return distinct, np.bincount(index, counts, distinct.size).astype(float)
