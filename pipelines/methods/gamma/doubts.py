"""The one rule for what is missing or in doubt: a verdict stands only if nothing of that could overturn it."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from pipelines.methods.gamma.verdict import (
    NamelessRecords,
    OpenGroup,
    Standing,
    Verdict,
    decide,
    failures_bearable,
    row_k,
)

FallsShort = tuple[bool | None, ...]


@dataclass(frozen=True)
class Doubt:
    """The worst that a record could be: a failure, or a planned repair that ends the period sooner.

    `is_short` says if that falls short of each requirement, or is None where unknown. A record that could be neither is
    a mileage that may be wrong, for the last requirement.
    """

    may_fail: bool
    may_end: bool
    is_short: FallsShort

    def options(self, now: Standing) -> set[Standing]:
        """Where a wagon could stand instead. Its operating time cannot grow, unless it is still running."""
        if not (self.may_fail or self.may_end):
            sides = [] if now.is_short[-1] is None else [False, True]
            return {replace(now, is_short=(*now.is_short[:-1], side)) for side in sides} - {now}
        each = (
            [None] if was is None else [True] if was and (now.is_failed or at is None) else _sides(at)
            for was, at in zip(now.is_short, self.is_short, strict=True)
        )
        kinds = [True] * self.may_fail + [False] * self.may_end
        return {Standing(kind, False, falls_short) for falls_short in itertools.product(*each) for kind in kinds} - {
            now
        }


def _sides(is_short: bool | None) -> list[bool | None]:
    return [False, True] if is_short is None else [is_short]


@dataclass(frozen=True)
class Evidence:
    """The ranked `wagons`, and the doubts about them.

    `ranked` counts wagons by their standing and their doubts. `outside` counts wagons that are not ranked, by the
    requirements that would rank them (False, else None) and their doubts. `nameless` counts rows whose wagon cannot be
    told. `phantoms` are ranked wagons that may be another's number mistyped.
    """

    wagons: Counter[Standing]
    gamma_pct: float
    ranked: Counter[tuple[Standing, frozenset[Doubt]]] = field(default_factory=Counter)
    outside: Counter[tuple[FallsShort, frozenset[Doubt]]] = field(default_factory=Counter)
    nameless: Counter[Doubt] = field(default_factory=Counter)
    phantoms: Counter[tuple[Standing, Doubt]] = field(default_factory=Counter)

    def ranks(self, wagons: Counter[Standing]) -> list[int]:
        each = zip(*(standing.is_short for standing in wagons), strict=True)
        sizes = (sum(n for side, n in zip(sides, wagons.values(), strict=True) if side is not None) for sides in each)
        return [row_k(size, self.gamma_pct) for size in sizes]

    @property
    def failures_bearable(self) -> int:
        return failures_bearable(self.wagons, self.ranks(self.wagons))


def weigh(evidence: Evidence) -> Verdict:
    """More early failures than the test can bear fail it at once. Any other verdict must survive every doubt."""
    now = decide(evidence.wagons, evidence.ranks(evidence.wagons))
    if evidence.failures_bearable < 0:
        return now
    for wagons, groups, rows in _rankings(evidence):
        nameless = [
            NamelessRecords([OpenGroup(one, list(doubt.options(one)), wagons[one]) for one in wagons], count)
            for doubt, count in rows.items()
        ]
        if decide(wagons, evidence.ranks(wagons), groups, nameless) != now:
            return "needs_review"
    return now


def _options(now: Standing, doubts: Iterable[Doubt]) -> list[Standing]:
    return sorted({option for doubt in doubts for option in doubt.options(now)}, key=repr)


def _rankings(evidence: Evidence) -> Iterator[tuple[Counter[Standing], list[OpenGroup], Counter[Doubt]]]:
    """N itself is in doubt. Wagons that join can take any of their options, so all of them joining is the worst."""
    groups = [OpenGroup(now, _options(now, doubts), count) for (now, doubts), count in evidence.ranked.items()]
    unnamed = Counter({((False,) * len(one.is_short), frozenset([one])): n for one, n in evidence.nameless.items()})
    bases = [(evidence.wagons, evidence.nameless)]
    if evidence.phantoms:
        wagons, rows = evidence.wagons.copy(), evidence.nameless.copy()
        for (standing, doubt), count in evidence.phantoms.items():
            wagons[standing] -= count
            rows[doubt] += count * (doubt.may_fail or doubt.may_end)
        bases.append((+wagons, +rows))
    for wagons, rows in bases:
        here = [group for group in groups if group.now in wagons]
        yield wagons, here, rows
        for joining, left in ((evidence.outside, rows), (evidence.outside + unnamed if unnamed else None, Counter())):
            if joining:
                joined = [_joined(ranking, doubts, count) for (ranking, doubts), count in joining.items()]
                yield sum((Counter({one.now: one.wagons}) for one in joined), wagons), here + joined, left


def _joined(ranking: FallsShort, doubts: frozenset[Doubt], count: int) -> OpenGroup:
    anywhere = Standing(False, True, ranking)
    first, *others = _options(anywhere, doubts)
    return OpenGroup(first, others, count)
