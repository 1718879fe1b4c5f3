"""Replaceable elements (GOST 34632-2020, 9.8), restorations, and the parts that limit reliability."""

import re
from collections import Counter
from dataclasses import dataclass

import polars as pl

from pipelines.analyses.gamma.question import GammaQuestion, observing
from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.selection import Scope, Selection, require_classified, require_followed
from pipelines.analyses.studies.exposure import YEAR_DAYS, Exposure, exposure
from pipelines.messages import Message
from pipelines.warehouse.session import Session

# "Колодка — 8 шт.", "Колодка x 8", "Колодка: 8" or "Колодка 8 шт"; a bare number at the end may be a model's.
_COUNTED = re.compile(
    r"(.+?)(?:\s*[:×—–]\s*|\s+[-xх*]\s*|\s+(?=\d+\s*(?:шт|pcs)))(\d{1,6})\s*(?:шт\.?|pcs\.?)?", re.IGNORECASE
)


@dataclass(frozen=True)
class Restorations:
    """`limiting` counts accounted failures by part. `timed` of the `count` restorations have hours."""

    scope: Scope
    exposure: Exposure
    elements: pl.DataFrame
    limiting: pl.DataFrame
    count: int
    timed: int
    mean_hours: float | None
    parts_used: pl.DataFrame
    notices: list[Message]


def restorations(session: Session, subject: Selection | GammaQuestion) -> Restorations:
    with observing(session, subject) as scope:
        if scope.fleet.snapshots:
            require_followed(session, scope)
        require_classified(session)
        run = exposure(session)
        elements = session.frame(
            f"""
            with failures as (
                select distinct wagon, event_date, mileage_km, span_from,
                    case when faults.part in ('wheel', 'axle') then 'wheelset' when faults.part = 'brake' then 'brake'
                        else 'other' end as element
                from watched_events join classed_faults as faults using (wording_id)
                where faults.code in (select code from catalogue where replaceable)
            ), gaps as (
                select element,
                    event_date - coalesce(lag(event_date) over along, span_from) as days,
                    if(start_date = span_from, start_km, null) as first_km,
                    failures.mileage_km - lag(failures.mileage_km, 1, first_km) over along as km
                from failures join observed using (wagon)
                window along as (partition by wagon, span_from, element order by event_date)
            )
            select element, count(*) as failures, {run.years} / count(*) as mtbf_years,
                stddev_samp(days) / {YEAR_DAYS} as deviation_years,
                $km::double / count(*) as mtbf_km, stddev_samp(km) as deviation_km
            from gaps group by element order by failures desc
            """,
            km=run.km,
        )
        limiting = session.frame(
            """
            select coalesce(part, 'other') as part, count(*) as failures, count(*) / sum(count(*)) over () as share,
                coalesce(mode(name_ru order by code), min(wording)) as usual_fault_ru,
                coalesce(mode(name_en order by code), min(wording)) as usual_fault_en
            from watched_events where status = 'accounted' group by 1 order by failures desc, 1
            """
        )
        count, timed, mean_hours = session.run("select count(*), count(hours), avg(hours) from watched_restorations")[0]
        used = session.run(
            "select parts_used, count(*) from watched_restorations where parts_used is not null group by 1 order by 1"
        )
    notices = (
        [Message("restorations.no_journal")]
        if not count
        else [Message("restorations.untimed", count=count - timed)] * (timed < count)
    )
    notices = [*notices, *run.km_notices, *run.notices, *scope.notices]
    return Restorations(scope, run, elements, limiting, count, timed, mean_hours, _parts_used(used), notices)


def restoration_journal(session: Session, subject: Selection | GammaQuestion, window: Window = ALL) -> Page:
    with observing(session, subject):
        query = """
            select wagon, build_date, event_date, release_date, hours, depot, scope, parts_used, file, line
            from located('watched_restorations')
        """
        return read_page(session, query, "event_date, wagon, line", window)


def _parts_used(cells: list[tuple[str, int]]) -> pl.DataFrame:
    """Items are separated by semicolons, or by a comma and a space. One with no number counts as one."""
    names: dict[str, str] = {}
    totals: Counter[str] = Counter()
    for cell, times in cells:
        for item in filter(None, (piece.strip() for piece in re.split(r";|, (?!\d)", cell))):
            counted = _COUNTED.fullmatch(item)
            name, number = (counted[1], int(counted[2])) if counted else (item, 1)
            totals[names.setdefault(name.casefold(), name)] += number * times
    return pl.DataFrame(totals.most_common(), {"item": pl.String, "count": pl.Int64}, orient="row")
