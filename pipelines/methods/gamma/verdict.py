"""The γ-percent verdict (GOST 34632-2020, 8.1 and 9.5), and whether what is in doubt could change it.

The ranking has two blocks, so for one requirement its order is: sound wagons that reach it, sound wagons that fall
short, failed wagons that reach it, failed wagons that fall short. The verdict needs only those counts. Each way of
settling the doubts moves wagons between the counts, so the verdicts within reach are found exactly by a
few small integer programs.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np

Verdict = Literal["conforms", "does_not_conform", "in_progress", "needs_review", "undecided"]
NO_VERDICT = ("in_progress", "needs_review", "undecided")


@dataclass(frozen=True)
class Standing:
    """Where a wagon stands. `is_short` has a flag for each requirement, or None where that does not rank it.

    A wagon that `has_left` was sold or written off, or was still running when the test was closed.
    """

    is_failed: bool
    is_running: bool
    is_short: tuple[bool | None, ...]
    has_left: bool = False


@dataclass(frozen=True)
class OpenGroup:
    """Wagons that stand alike now, and that would take one of the same `options` if a doubt came true."""

    now: Standing
    options: Sequence[Standing]
    wagons: int


@dataclass(frozen=True)
class NamelessRecords:
    """So many `rows` of which nobody can tell the wagon. Each may move one wagon of any of the `groups`."""

    groups: Sequence[OpenGroup]
    rows: int


def row_k(wagons: int, gamma_pct: float) -> int:
    """As sql/gamma/views/5_row_k.sql has it, for a ranking that only a doubt would make."""
    return math.ceil(wagons * Fraction(f"{gamma_pct:.6f}") / 100)


@dataclass(frozen=True)
class _Limit:
    """A range for one count of wagons."""

    count: Literal["failed_short", "lost", "sound_enough", "sound_or_left", "sound", "running_short"]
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
            "lost": is_short and (standing.has_left or not is_sound),
            "sound_enough": is_sound and not is_short,
            "sound_or_left": is_sound and (standing.has_left or not is_short),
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
    finished = _Limit("running_short", most=0)
    yield "in_progress", [*bearable, _Limit("running_short", least=1)]
    reaches, might_reach, unproven = [], [], []
    for index, rank in enumerate(ranks):
        is_sound_row, is_failed_row = _Limit("sound", index, least=rank), _Limit("sound", index, most=rank - 1)
        yield "does_not_conform", [_Limit("failed_short", index, least=spare[index] + 1)]
        yield "does_not_conform", [finished, _Limit("sound_or_left", index, most=rank - 1), is_sound_row]
        reaches.append((_Limit("sound_enough", index, least=rank), is_failed_row))
        might_reach.append((_Limit("sound_or_left", index, least=rank), is_failed_row))
        # 8.1: fewer than K wagons completed the test without an early failure, or row K is one that did not.
        unproven.append([_Limit("lost", index, least=spare[index] + 1)])
        unproven.append([_Limit("sound_enough", index, most=rank - 1), is_sound_row])
    completed = [_Limit("lost", index, most=most) for index, most in enumerate(spare)]
    for ways in itertools.product(*reaches):
        yield "conforms", [*completed, finished, *ways]
    for ways, cause in itertools.product(itertools.product(*might_reach), unproven):
        yield "undecided", [*bearable, finished, *ways, *cause]


def decide(
    wagons: Mapping[Standing, int],
    ranks: Sequence[int],
    open_groups: Sequence[OpenGroup] = (),
    nameless: Sequence[NamelessRecords] = (),
) -> Verdict:
    """The verdict at each requirement's row K, or `needs_review` if settling the doubts could change it."""
    cases = list(_cases(ranks, _spare(wagons, ranks)))
    now = next(
        verdict
        for verdict, limits in cases
        if all(limit.least <= limit.total(wagons) <= limit.most for limit in limits)
    )
    pools = [*(NamelessRecords([group], group.wagons) for group in open_groups), *nameless]
    if any(_is_reachable(limits, wagons, pools) for verdict, limits in cases if verdict != now):
        return "needs_review"
    return now


def failures_bearable(wagons: Mapping[Standing, int], ranks: Sequence[int]) -> int:
    """How many more wagons may fail short of a requirement before the test is lost."""
    return min(most - _Limit("failed_short", index).total(wagons) for index, most in enumerate(_spare(wagons, ranks)))


def _is_reachable(limits: list[_Limit], wagons: Mapping[Standing, int], pools: Sequence[NamelessRecords]) -> bool:
    """One unknown a move: how many wagons of a group take one of its options."""
    moves = [(pool, group, option) for pool in pools for group in pool.groups for option in group.options]
    movable = sum(pool.rows for pool in pools)
    if not moves or any(not limit.least - movable <= limit.total(wagons) <= limit.most + movable for limit in limits):
        return False
    from scipy.optimize import LinearConstraint, milp

    constraints = [LinearConstraint([float(mover is pool) for mover, _, _ in moves], 0, pool.rows) for pool in pools]
    constraints += [
        LinearConstraint([float(group.now == standing) for _, group, _ in moves], 0, count)
        for standing, count in wagons.items()
    ]
    for limit in limits:
        change = [float(limit.covers(option) - limit.covers(group.now)) for _, group, option in moves]
        total = limit.total(wagons)
        constraints.append(LinearConstraint(change, limit.least - total, limit.most - total))
    infeasible = 2  # Any other answer, a solver's failure included, counts as reachable and so asks for a review.
    return bool(milp(np.zeros(len(moves)), constraints=constraints, integrality=1).status != infeasible)
