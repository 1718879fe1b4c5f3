"""Results as JSON values. Each key is a promise to scripts."""

import datetime as dt
import math
from dataclasses import asdict, is_dataclass
from typing import TYPE_CHECKING, Any

from pipelines.messages import Language, Message

if TYPE_CHECKING:
    from pipelines.analyses.gamma.gamma import GammaResult
    from pipelines.analyses.selection import Scope
    from pipelines.analyses.studies.study import StudyState


def plain(value: Any, language: Language) -> Any:
    """What JSON can hold. A number that is not finite is null."""
    if isinstance(value, Message):
        return value.text(language).replace("\u00a0", " ")
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if hasattr(value, "to_dicts"):
        return plain(value.to_dicts(), language)
    if is_dataclass(value) and not isinstance(value, type):
        return plain(asdict(value), language)
    if isinstance(value, dict):
        return {key: plain(item, language) for key, item in value.items()}
    return [plain(item, language) for item in value] if isinstance(value, list | tuple) else value


def scope_data(scope: "Scope | None") -> dict[str, Any]:
    if scope is None:
        return {}
    return {
        "fleet": scope.fleet.name,
        "as_of": scope.as_of,
        "observed_from": scope.observed_from,
        "data_version": scope.version,
    }


def gamma_data(result: "GammaResult") -> dict[str, Any]:
    has_curve = result.has_value or not result.withheld
    is_given = dict.fromkeys(("value", "rounded", "value_all_accounted"), result.has_value)
    is_given |= {"assignable": result.has_value and not result.lacks_verdict}
    is_given |= dict.fromkeys(("kaplan_meier", "kaplan_meier_lower"), has_curve)
    return {
        **{name: getattr(result, name) for name in ("wagons", "rank", "failed", "running", "unclassified", "left_out")},
        **{name: getattr(result.reading, name) if is_given[name] else None for name in is_given},
        "verdict": result.judgement.verdict,
        "would_conform": result.judgement.to_confirm is not None,
        "provisional": result.is_provisional,
        "failures_bearable": result.judgement.failures_bearable,
        "dangerous": result.judgement.dangerous.height,
        "doubts": [
            {**row, "text": Message(f"value.doubt.{row['doubt']}")}
            for row in result.judgement.doubts.select("doubt", "wagon", "file", "line").iter_rows(named=True)
        ],
        **{
            f"share{suffix}": result.share and getattr(result.share, name)
            for name, suffix in (("value", ""), ("lower", "_lower"), ("upper", "_upper"))
        },
        "accounted": result.question.accounted,
        "verdict_by_other_list": result.other_verdict or result.judgement.verdict,
        **scope_data(result.scope),
    }


def study_data(state: "StudyState") -> dict[str, Any]:
    return {"study": state.saved.study.name, "closed": state.saved.is_closed, "progress": state.progress} | gamma_data(
        state.result
    )


def chi_square_data(test: Any) -> dict[str, float] | None:
    return None if test is None else {"value": test.value, "degrees": test.degrees, "p_value": test.p_value}


def trend_data(trend: Any) -> dict[str, Any] | None:
    return (
        None
        if trend is None
        else {"statistic": trend.statistic, "p_value": trend.p_value, "direction": trend.direction}
    )
