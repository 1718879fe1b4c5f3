"""Statements of what files cover, and the days that they give to each group of wagons."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pipelines.methods.lifedata import Floats
from pipelines.methods.records.calendar import ALL_DAYS, Days, Numbers


@dataclass(frozen=True)
class Group:
    """Wagons that the same statements cover: they are of one branch, and `named_by` the same files."""

    branch: int
    named_by: set[int]


@dataclass(frozen=True)
class Statement:
    """`wagons` is `fleet`, `branch` or `named`."""

    load_id: int
    covers: str
    first_day: int
    last_day: int
    wagons: str
    branch: int

    def names(self, group: Group) -> bool:
        is_of_branch = self.wagons == "branch" and self.branch == group.branch
        return self.wagons == "fleet" or is_of_branch or self.load_id in group.named_by


@dataclass(frozen=True)
class Question:
    """`wagons` are places in the fleet. Where each has days of its own in doubt, `days` has the first and the last.

    Otherwise the days from `first_day` to `last_day` are in doubt for every wagon of the branch.
    """

    kind: str
    first_day: int
    last_day: int
    share: float | None = None
    wagons: Numbers = field(default_factory=lambda: np.zeros(0, np.int64))
    days: tuple[Floats, Floats] | None = None
    branch: int = 0
    is_open: bool = True


def covered_days(groups: Sequence[Group], statements: Sequence[Statement], covers: str) -> list[Days]:
    """A wagon that no branch's file names is of one of them, so it gets the days that every branch covers."""

    def days_of(group: Group) -> Days:
        days = np.zeros(ALL_DAYS, bool)
        for one in statements:
            days[one.first_day : one.last_day + 1] |= one.covers == covers and one.names(group)
        return days

    branches = [days_of(Group(branch, set())) for branch in {group.branch for group in groups} - {0}]
    shared = np.all(branches, axis=0) if branches else np.False_
    return [days_of(group) if group.branch else days_of(group) | shared for group in groups]


def less_questioned(groups: Sequence[Group], covered: Sequence[Days], questions: Sequence[Question]) -> list[Days]:
    left = [days.copy() for days in covered]
    for group, days in zip(groups, left, strict=True):
        for one in questions:
            if one.days is None and (one.branch == group.branch or 0 in (one.branch, group.branch)):
                days[one.first_day : one.last_day + 1] = False
    return left
