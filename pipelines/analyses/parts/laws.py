"""The laws of a wagon's critical parts: a fleet's own fits, a preset, or what stands in for a fit.

Every law is of a wagon's whole set of one kind of part, whatever unit it was fitted to.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import polars as pl
from scipy import special

from pipelines.analyses.parts.compare import Batch, classed, find_bad_batches
from pipelines.analyses.parts.lives import FEW_FAILURES, KEYS, Lives, PartLives, fleet_lives, life_data, part_lives
from pipelines.analyses.parts.possible_cracks import possible_cracks
from pipelines.analyses.parts.presets import CRITICAL_PARTS, PARTS_IN_A_WAGON, THESIS, preset
from pipelines.analyses.records.coverage import is_followed
from pipelines.analyses.selection import Scope, Selection, selecting
from pipelines.errors import RefusalError, require_range
from pipelines.messages import Message
from pipelines.methods.lifedata import LifeData
from pipelines.methods.parts.fit import fit_common_shape
from pipelines.methods.parts.schedule import PartLaw, scaled_law
from pipelines.warehouse.session import Session

# A fit is used only if its shape is known within this factor, between one-sided 90 % bounds.
_WIDEST_SHAPES = 4
# Snapshots give a rate at each age, though not a first crack. With many cracks that beats a borrowed shape.
_FEW_IN_SNAPSHOTS = 20
# A name is not a bad batch's under another spelling if that batch would show so few cracks with less than this chance.
# A handful of units prove nothing, since they may be the batch's survivors.
_UNLIKE_LEVEL, _LEAST_NAMED_UNITS = 0.01, 10
# A part whose wagon is not named could be under any. Nearly all of them must be of groups that the laws have seen,
# and those of other groups that questions name must be too few to make a bad batch.
_MOST_UNWATCHED_SHARE, _LEAST_DOUBTED_WAGONS = 0.1, 10


@dataclass(frozen=True)
class ClassLaw:
    """The law of a `batch`, of the rest, or of all. `source` is `fit`, `preset` or `stand_in`.

    A stand-in is scaled as if the fleet had run through one more expected crack than it has. `tested_share` is the
    part of that time that the records really cover. It is 0 if they could not have shown a crack.
    `unlike` has the makers and the foundries whose own records show that they are not this batch.
    """

    law: PartLaw
    source: str
    failures: int | None = None
    batch: Batch | None = None
    tested_share: float = 1
    unlike: Mapping[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class PartModel:
    """`whole` is for a wagon of which nothing but its age is known; `classes` are the rest, and then each batch.

    `unit` is what the laws were fitted to: `wagon` or `part`. It is None for the thesis's laws as printed.
    `service_share` is the share of cracks that show in service, not at a planned repair. `is_searched` if the part
    had cracks and groups enough to search for bad batches. `foundries` are those whose parts the laws have seen.
    """

    whole: ClassLaw
    classes: tuple[ClassLaw, ...]
    oldest_months: float
    unit: str | None = None
    service_share: float = 1
    is_searched: bool = False
    foundries: tuple[str, ...] = ()

    @property
    def is_untested(self) -> bool:
        """It is the thesis's, and the records could not have shown it wrong."""
        return not self.whole.tested_share

    @property
    def law(self) -> PartLaw:
        return self.whole.law

    @property
    def source(self) -> str:
        return self.whole.source

    @property
    def batches(self) -> list[Batch]:
        return [one.batch for one in self.classes if one.batch]


@dataclass(frozen=True)
class PartLaws:
    """`if_cracks` are the laws as they would be if all that could be a crack were one. `possible_cracks` names it.

    `wagons` has the maker and build year of each of the fleet's wagons, and `shared` those that all the selected have.
    Both say too whether the wagons are of a group that `is_unwatched`.
    """

    models: dict[str, PartModel]
    confidence: float
    preset: str | None = None
    scope: Scope | None = None
    notices: tuple[Message, ...] = ()
    untested: Message | None = None  # Why some laws are untested, and what would test them.
    if_cracks: "PartLaws | None" = None
    possible_cracks: tuple[Message, ...] = ()
    wagons: pl.DataFrame | None = None
    shared: Mapping[str, str | int | None] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"PartLaws({self.preset!r}, {self.scope!r}, {self.confidence!r})"

    @property
    def laws(self) -> dict[str, PartLaw]:
        return {part: model.law for part, model in self.models.items()}

    @property
    def batches(self) -> list[tuple[Batch, PartLaw]]:
        return [(one.batch, one.law) for model in self.models.values() for one in model.classes if one.batch]

    @property
    def is_borrowed(self) -> bool:
        """Some law describes the thesis's wagons, not these."""
        return any(model.source in ("preset", "stand_in") for model in self.models.values())

    @property
    def table(self) -> pl.DataFrame:
        """The five laws of all wagons. Then, for a part with batches, those of the rest and of each batch."""
        return pl.DataFrame(
            [
                {
                    "part": part,
                    "law_for": law_for,
                    "batch": one.batch and one.batch.name,
                    "law_source": one.source,
                    "law_unit": self.models[part].unit or "wagon",
                    "failures": one.failures,
                    "scale_months": float(one.law.point.scale),
                    "shape": float(one.law.point.shape),
                }
                for part, law_for, one in self.every
            ],
            schema_overrides={"batch": pl.String},
        )

    @property
    def every(self) -> list[tuple[str, str, ClassLaw]]:
        parted = [(part, one) for part, model in self.models.items() if model.batches for one in model.classes]
        return [
            *((part, "all", model.whole) for part, model in self.models.items()),
            *((part, "batch" if one.batch else "rest", one) for part, one in parted),
        ]

    @property
    def notices_of_the_whole(self) -> list[Message]:
        """For an answer about the fleet's average wagon."""
        names = [batch.label for batch, _ in self.batches if batch != self.models[batch.part].whole.batch]
        return [*([Message("schedule.not_for_batches", batches=names)] if names else []), *self.notices]


def preset_laws(name: str) -> PartLaws:
    models = {part: _printed(name, part, "preset") for part in CRITICAL_PARTS}
    return PartLaws(models, 0.9, preset=name, notices=(Message("schedule.preset_is_printed"),))


def _printed(name: str, part: str, source: str, failures: int | None = None) -> PartModel:
    laws, oldest = preset(name)
    whole = ClassLaw(PartLaw(laws[part]), source, failures, tested_share=float(source == "preset"))
    return PartModel(whole, (whole,), oldest)


def fleet_laws(session: Session, selection: Selection, confidence: float = 0.9) -> PartLaws:
    """Fitted to the whole fleet, whatever the filters: a filter chooses wagons, and moves no wagon's date."""
    require_range("confidence", confidence, 0.501, 0.9999)
    fleet = selection.whole_fleet
    laws = _fitted_laws(fleet_lives(session, fleet), confidence, {})
    if all(model.is_untested for model in laws.models.values()):
        return laws
    possible = possible_cracks(session, fleet)
    if not possible.remedies:
        return laws
    with session.asking(counts_possible_cracks=True):
        if_cracks = _fitted_laws(fleet_lives(session, fleet), confidence, possible.quarantined)
    return replace(laws, if_cracks=if_cracks, possible_cracks=possible.remedies)


def selected_laws(session: Session, selection: Selection, confidence: float = 0.9) -> PartLaws:
    """The fleet's laws, for a question that names no wagon. If the selected wagons are of one batch, its law leads."""
    laws = fleet_laws(session, selection, confidence)
    with selecting(session, selection.whole_fleet) as scope:
        wagons = session.frame("parts/wagon_batches", is_followed=is_followed(session, scope))
    wagons = wagons.with_columns(is_unwatched=_is_unwatched())
    with selecting(session, selection) as scope:
        selected = wagons.join(session.frame("parts/selected_wagons"), on="wagon")
    wagons = wagons.select("wagon", "maker", "build_year", "is_unwatched")
    laws = replace(laws, wagons=wagons, shared={"is_unwatched": _may_be_unwatched(selected)})
    if selection == selection.whole_fleet:
        return laws
    shared = {column.name: column[0] for column in selected.select("maker", "build_year") if column.n_unique() == 1}
    notices = (Message("schedule.of_whole_fleet"), *laws.notices)
    return replace(_led_by_batch(laws, shared), scope=scope, notices=notices, shared={**laws.shared, **shared})


def _is_unwatched() -> pl.Expr:
    """The laws have seen no more of its maker's time, or of its build year's, than is in doubt.

    A wagon with no maker could be of any, so only its own time speaks for it.
    """
    lacks_time = pl.sum("watched_days") <= pl.sum("doubted_days")
    itself = pl.col("maker").is_null() & (pl.col("watched_days") <= pl.col("doubted_days"))
    return lacks_time.over("maker") | lacks_time.over("build_year") | itself


def _may_be_unwatched(wagons: pl.DataFrame) -> bool:
    """For a part that could be under any of these wagons."""
    counted = wagons.filter("is_counted")
    unwatched = counted.filter("is_unwatched")
    doubted = unwatched.filter(pl.col("doubted_days") > 0)
    return unwatched.height >= _MOST_UNWATCHED_SHARE * counted.height or doubted.height >= _LEAST_DOUBTED_WAGONS


def _led_by_batch(laws: PartLaws, shared: Mapping[str, str | int | None]) -> PartLaws:
    wagon, models = pl.DataFrame([dict.fromkeys(KEYS) | dict(shared)]), dict(laws.models)
    for part, model in laws.models.items():
        if number := classed(wagon, model.batches)["class_number"].item():
            models[part] = replace(model, whole=model.classes[number])
    return replace(laws, models=models, if_cracks=laws.if_cracks and _led_by_batch(laws.if_cracks, shared))


def _fitted_laws(lives: Lives, confidence: float, unplaced: Mapping[str, int]) -> PartLaws:
    scope = lives.scope
    if lives.of_wagons.is_empty():
        models = {part: _printed(THESIS, part, "stand_in") for part in CRITICAL_PARTS}
        notices = [Message("schedule.nothing_covered"), *scope.notices]
        return PartLaws(models, confidence, None, scope, tuple(notices), Message("due.untested.nothing_covered"))
    watched = {part: part_lives(lives, part) for part in CRITICAL_PARTS}
    batches = find_bad_batches(lives, watched)
    models = {
        part: _model(lives, one, part, batches.get(part), confidence, unplaced.get(part, 0))
        for part, one in watched.items()
    }
    parts = [Message(f"value.part.{part}") for part, model in models.items() if model.source == "stand_in"]
    key = "schedule.stand_in_unscaled" if lives.unclassified else "schedule.stand_in"
    notices = [Message(key, parts=parts, least=FEW_FAILURES)] if parts else []
    notices += dict.fromkeys(notice for one in watched.values() for notice in one.sample.notices)
    is_untested = any(model.is_untested for model in models.values())
    untested = Message("due.untested.unknown_faults") if is_untested else None
    return PartLaws(models, confidence, None, scope, (*notices, *lives.notices), untested)


def laws_or_why_not(session: Session, selection: Selection) -> PartLaws | Message:
    try:
        return fleet_laws(session, selection)
    except RefusalError as refusal:
        return refusal.message


def _model(
    lives: Lives, watched: PartLives, part: str, batches: list[Batch] | None, confidence: float, unplaced: int
) -> PartModel:
    """A class with no fit gets the thesis's law, scaled to its own record.

    Where most faults are not recognised, a lack of cracks shows nothing, and the law is not made any kinder.
    `unplaced` cracks have no known wagon or age, so they raise the hazard of every class at every age.
    """
    (printed, oldest), data, unit = preset(THESIS), watched.sample.data, watched.sample.unit
    # A law fitted to single parts becomes the wagon's law with `times(count)`: the first crack among so many parts.
    count, borrowed = PARTS_IN_A_WAGON[part] if unit == "part" else 1, printed[part]
    is_unreadable = lives.unclassified is not None
    if is_unreadable and data.failures < borrowed.expected_failures(data) / count:
        return _printed(THESIS, part, "stand_in", data.failures)
    may_fit = data.failures >= (FEW_FAILURES if lives.is_followed else _FEW_IN_SNAPSHOTS) and not is_unreadable

    def laws(samples: list[LifeData], names: list[Batch | None]) -> Iterator[ClassLaw]:
        fits = _fits(samples, count, confidence) if may_fit else {}
        for number, (own, batch) in enumerate(zip(samples, names, strict=True)):
            # Enough cracks, or a batch that the search singled out, to trust the class's own record.
            has_evidence = batch is not None or own.failures >= FEW_FAILURES
            if number in fits and has_evidence:
                law = fits[number].times(1 + unplaced / own.failures)
                yield ClassLaw(law, "fit", own.failures, batch)
            else:
                expected, cracks = borrowed.expected_failures(own) / count, own.failures + unplaced
                law = scaled_law(borrowed, cracks, expected, confidence, has_evidence or cracks >= FEW_FAILURES)
                tested_share = 1 if has_evidence else expected / (expected + 1)
                yield ClassLaw(replace(law, count=count), "stand_in", own.failures, batch, tested_share)

    (whole,) = classes = tuple(laws([data], [None]))
    if batches:
        rows = classed(watched.rows, batches)
        samples = [life_data(rows.filter(class_number=number)) for number in range(len(batches) + 1)]
        classes = tuple(replace(one, unlike=_unlike(rows, one, count)) for one in laws(samples, [None, *batches]))
    oldest = data.oldest if whole.source == "fit" else max(oldest, data.oldest)
    foundries = tuple(watched.rows["foundry"].drop_nulls().unique().sort())
    return PartModel(whole, classes, oldest, unit, watched.service_share, batches is not None, foundries)


def _unlike(rows: pl.DataFrame, one: ClassLaw, count: int) -> dict[str, list[str]]:
    """The makers and the foundries that have had too few cracks for this law."""
    entry, time = rows["entry"].to_numpy(), rows["time"].to_numpy()
    rows = rows.with_columns(hazard=one.law.hazard_over(entry, time - entry) / count)
    cracks, expected = (pl.col("count").dot(name).alias(name) for name in ("failed", "hazard"))
    unlike = {}
    for key in ("maker", "foundry"):
        named = rows.drop_nulls(key).group_by(key).agg(cracks, expected, pl.sum("units"))
        chance = special.pdtr(named["failed"].to_numpy(), named["hazard"].to_numpy())
        unlike[key] = named.filter(chance < _UNLIKE_LEVEL, pl.col("units") >= _LEAST_NAMED_UNITS)[key].to_list()
    return unlike


def _fits(samples: list[LifeData], count: int, confidence: float) -> dict[int, PartLaw]:
    """For the samples that have cracks, if together they show a shape."""
    cracked = {number: data for number, data in enumerate(samples) if data.failures}
    with suppress(RefusalError):  # No maximum exists, and the notice about stand-ins says so.
        fits = fit_common_shape(list(cracked.values()))
        least, most = fits[0].shape_bounds(0.9, sides=1)
        if most <= _WIDEST_SHAPES * least:
            return {
                number: PartLaw(fit.law.times(count), fit.region(confidence, sides=1).edge.times(count), count)
                for number, fit in zip(cracked, fits, strict=True)
            }
    return {}
