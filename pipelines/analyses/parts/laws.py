"""The laws of a wagon's critical parts: a fleet's own fits, a preset, or what stands in for a fit."""

from contextlib import suppress
from dataclasses import dataclass, replace

import polars as pl

from pipelines.analyses.parts.fit import FEW_FAILURES
from pipelines.analyses.parts.lives import Lives, Sample, fleet_lives, part_sample
from pipelines.analyses.parts.presets import CRITICAL_PARTS, PARTS_IN_A_WAGON, THESIS, preset
from pipelines.analyses.selection import Scope, Selection
from pipelines.errors import RefusalError, require_range
from pipelines.messages import Message
from pipelines.methods.parts.fit import fit_weibull
from pipelines.methods.parts.schedule import PartLaw, scaled_law
from pipelines.warehouse.session import Session


@dataclass(frozen=True)
class PartModel:
    """`source` is `fit`, `preset` or `stand_in`; `oldest_months` is the oldest age that it observed."""

    law: PartLaw
    source: str
    oldest_months: float
    failures: int | None = None


@dataclass(frozen=True)
class PartLaws:
    models: dict[str, PartModel]
    confidence: float
    preset: str | None = None
    scope: Scope | None = None
    notices: tuple[Message, ...] = ()

    def __repr__(self) -> str:
        return f"PartLaws({self.preset!r}, {self.scope!r}, {self.confidence!r})"

    @property
    def laws(self) -> dict[str, PartLaw]:
        return {part: model.law for part, model in self.models.items()}

    @property
    def is_borrowed(self) -> bool:
        """Some law describes the thesis's wagons, not these."""
        return any(model.source in ("preset", "stand_in") for model in self.models.values())

    @property
    def table(self) -> pl.DataFrame:
        rows = [
            {
                "part": part,
                "law_source": model.source,
                "law_unit": "wagon" if model.law.count == 1 else "part",
                "failures": model.failures,
                "scale_months": float(model.law.point.scale),
                "shape": float(model.law.point.shape),
            }
            for part, model in self.models.items()
        ]
        return pl.DataFrame(rows)


def preset_laws(name: str) -> PartLaws:
    laws, oldest = preset(name)
    models = {part: PartModel(PartLaw(laws[part]), "preset", oldest) for part in CRITICAL_PARTS}
    return PartLaws(models, 0.9, preset=name, notices=(Message("schedule.preset_is_printed"),))


def fleet_laws(session: Session, selection: Selection, confidence: float = 0.9) -> PartLaws:
    require_range("confidence", confidence, 0.501, 0.9999)
    return laws_of(fleet_lives(session, selection), confidence)


def laws_of(lives: Lives, confidence: float = 0.9) -> PartLaws:
    scope = lives.scope
    if lives.of_wagons.is_empty():
        models = {part: replace(model, source="stand_in") for part, model in preset_laws(THESIS).models.items()}
        return PartLaws(models, confidence, None, scope, (Message("schedule.nothing_covered"), *scope.notices))
    samples = {part: part_sample(lives, part) for part in CRITICAL_PARTS}
    models = {part: _model(lives, sample, part, confidence) for part, sample in samples.items()}
    parts = [Message(f"value.part.{part}") for part, model in models.items() if model.source == "stand_in"]
    key = "schedule.stand_in_unscaled" if lives.unclassified else "schedule.stand_in"
    notices = [Message(key, parts=parts, least=FEW_FAILURES)] if parts else []
    notices += dict.fromkeys(notice for sample in samples.values() for notice in sample.notices)
    return PartLaws(models, confidence, None, scope, (*notices, *lives.notices))


def laws_or_why_not(session: Session, selection: Selection) -> PartLaws | Message:
    try:
        return fleet_laws(session, selection)
    except RefusalError as refusal:
        return refusal.message


def _model(lives: Lives, sample: Sample, part: str, confidence: float) -> PartModel:
    """With too few failures for a fit the thesis's law stands in, scaled to the fleet's own record.

    Where most faults are not recognised, a lack of cracks shows nothing, and the law is not made any kinder.
    """
    data, (printed_laws, printed_oldest) = sample.data, preset(THESIS)
    printed, count = printed_laws[part], PARTS_IN_A_WAGON[part] if sample.unit == "part" else 1
    if data.failures >= FEW_FAILURES and lives.is_followed and not lives.unclassified:
        with suppress(RefusalError):  # No maximum exists, and the notice about stand-ins says so.
            fit = fit_weibull(data)
            law = PartLaw(fit.law, fit.region(confidence, sides=1).edge, count)
            return PartModel(law, "fit", data.oldest, data.failures)
    expected = printed.expected_failures(data) / count
    if lives.unclassified and data.failures < expected:
        return PartModel(PartLaw(printed), "stand_in", printed_oldest, data.failures)
    law = scaled_law(printed, data.failures, expected, confidence)
    return PartModel(law, "stand_in", max(printed_oldest, data.oldest), data.failures)
