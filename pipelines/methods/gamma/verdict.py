"""The γ-percent verdict (GOST 34632-2020, 9.5), and whether unclassified faults could change it.

The ranking has two blocks, so for one requirement its order is: sound wagons that reach it, sound wagons that fall
short, failed wagons that reach it, failed wagons that fall short. The verdict needs only those counts. Each way of
deciding the unclassified faults moves wagons between the counts, so the verdicts within reach are found exactly by a
few small integer programs.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

Verdict = Literal["conforms", "does_not_conform", "in_progress", "needs_review", "undecided"]


@dataclass(frozen=True)
class Standing:
    """Where a wagon stands. `is_short` has a flag for each requirement, or None where that does not rank it."""

    is_failed: bool
    is_running: bool
    is_short: tuple[bool | None, ...]


@dataclass(frozen=True)
class OpenGroup:
    """Wagons that stand alike now, and that would take one of the same `options` if a fault were accounted."""

    now: Standing
    options: Sequence[Standing]
    wagons: int


@dataclass(frozen=True)
class _Limit:
    """A range for one count of wagons."""

    count: Literal["failed_short", "sound_enough", "sound", "running_short"]
    requirement: int = 0
    least: float = -np.inf
    most: float = np.inf

    def covers(self, standing: Standing) -> bool:
        is_short = standing.is_short[self.requirement]
        if self.count == "running_short":
            return standing.is_running and any(standing.is_short)
        if is_short is None:
            return False
        is_sound = not standing.is_failed
        counts = {
            "failed_short": is_short and not is_sound,
            "sound_enough": is_sound and not is_short,
            "sound": is_sound,
        }
        return counts[self.count]

    def total(self, wagons: Mapping[Standing, int]) -> int:
        return sum(count for standing, count in wagons.items() if self.covers(standing))


def _spare(wagons: Mapping[Standing, int], ranks: Sequence[int]) -> list[int]:
    """N − K for each requirement."""
    return [
        sum(count for standing, count in wagons.items() if standing.is_short[index] is not None) - rank
        for index, rank in enumerate(ranks)
    ]


def _cases(ranks: Sequence[int], spare: Sequence[int]) -> Iterator[tuple[Verdict, list[_Limit]]]:
    """Every way to come to each verdict. Cases of different verdicts exclude each other."""
    bearable = [_Limit("failed_short", index, most=most) for index, most in enumerate(spare)]
    finished, row_reaches = _Limit("running_short", most=0), []
    yield "in_progress", [*bearable, _Limit("running_short", least=1)]
    for index, rank in enumerate(ranks):
        yield "does_not_conform", [_Limit("failed_short", index, least=spare[index] + 1)]
        yield (
            "does_not_conform",
            [finished, _Limit("sound_enough", index, most=rank - 1), _Limit("sound", index, least=rank)],
        )
        row_reaches.append((_Limit("sound_enough", index, least=rank), _Limit("sound", index, most=rank - 1)))
    for ways in itertools.product(*row_reaches):
        yield "conforms", [*bearable, finished, *ways]


def decide(wagons: Mapping[Standing, int], ranks: Sequence[int], open_groups: Sequence[OpenGroup] = ()) -> Verdict:
    """The verdict at each requirement's row K, or `needs_review` if deciding the open faults could change it."""
    cases = list(_cases(ranks, _spare(wagons, ranks)))
    now = next(
        verdict
        for verdict, limits in cases
        if all(limit.least <= limit.total(wagons) <= limit.most for limit in limits)
    )
    if open_groups and any(_is_reachable(limits, wagons, open_groups) for verdict, limits in cases if verdict != now):
        return "needs_review"
    return now


def failures_bearable(wagons: Mapping[Standing, int], ranks: Sequence[int]) -> int:
    """How many more wagons may fail short of a requirement before the test is lost."""
    return min(most - _Limit("failed_short", index).total(wagons) for index, most in enumerate(_spare(wagons, ranks)))


def _is_reachable(limits: list[_Limit], wagons: Mapping[Standing, int], groups: Sequence[OpenGroup]) -> bool:
    """One unknown a move: how many wagons of a group take one of its options."""
    from scipy.optimize import LinearConstraint, milp

    moves = [(group, option) for group in groups for option in group.options]
    constraints = [LinearConstraint([float(mover is group) for mover, _ in moves], 0, group.wagons) for group in groups]
    for limit in limits:
        change = [float(limit.covers(option) - limit.covers(group.now)) for group, option in moves]
        total = limit.total(wagons)
        constraints.append(LinearConstraint(change, limit.least - total, limit.most - total))
    infeasible = 2  # Any other answer, a solver's failure included, counts as reachable and so asks for a review.
    return bool(milp(np.zeros(len(moves)), constraints=constraints, integrality=1).status != infeasible)
