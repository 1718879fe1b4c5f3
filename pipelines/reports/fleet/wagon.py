"""A wagon's card in words."""

import polars as pl

from pipelines.analyses.fleet.wagon import WagonCard
from pipelines.analyses.paging import ALL, Page
from pipelines.messages import Message
from pipelines.reports.fleet.work import shared_stop_text, task_text
from pipelines.reports.parts.due import diagnostics_table
from pipelines.reports.report import Figure, Report, Table, Tone, amount, sources_of

_SHOWN_SPANS = 3
_EVENT_COLUMNS = (
    *("event_date", "date_precision", "wording", "repair_kind", "fault_ru", "fault_en", "progress", "mileage_km"),
    *("status", "file", "line", "load_id", "failure_class", "is_dangerous", "release_date", "depot"),
)


def wagon_report(card: WagonCard) -> Report:
    headline, tone, details = _due(card)
    events = _without_empty(card.events.select(_EVENT_COLUMNS), "date_precision", "progress", "is_dangerous")
    tables = [Table(Message("load.table.events"), events.reverse())] if events.height else []
    if card.parts is not None:
        parts = _without_empty(card.parts, "location", "serial", "maker", "made_date", "residual_months")
        title = Message("wagon.parts" if "residual_months" in parts else "wagon.passports", risk=card.risk)
        if "location" in parts and parts["location"].null_count() == parts["made_date"].null_count():
            parts = parts.with_columns(pl.col("made_date").dt.year()).rename({"made_date": "year"})
        headings = {"maker": Message("wagon.column.foundry"), "year": Message("wagon.column.year")}
        tables.insert(0, Table(title, parts, headings=headings))
    if card.diagnostics.height:
        tables.append(diagnostics_table(Page.of(card.diagnostics.drop("wagon"), ALL)))
    if card.sizes.height:
        tables.append(Table(Message("wagon.sizes"), card.sizes))
    if card.readings.height:
        tables.append(Table(Message("wagon.readings"), card.readings.reverse()))
    tasks = card.tasks.to_dicts()
    needs = [*(task_text(task, card.scope.as_of) for task in tasks), *filter(None, map(shared_stop_text, tasks))]
    if needs and (isinstance(card.due, Message) or tasks[0]["date"] < card.due["due_date"]):  # The sooner need leads.
        diagnostics = [] if isinstance(card.due, Message) else [headline]
        headline = Message("wagon.headline.need", wagon=card.facts["wagon"], need=needs[0])
        details = [*needs[1:], *diagnostics, *details]
        tone = "bad" if tasks[0]["date"] <= card.scope.as_of or tone == "bad" else "open"
    else:
        details = [*details, *needs]
    details = [*details, *_state(card), *about_the_wagon(card)]
    return Report(headline, tone, details, _figures(card), card.notices, tables, sources_of(card.scope))


def _without_empty(rows: pl.DataFrame, *names: str) -> pl.DataFrame:
    return rows.drop(name for name in names if rows[name].is_null().all())


def _due(card: WagonCard) -> tuple[Message, Tone, list[Message]]:
    due, wagon = card.due, card.facts["wagon"]
    if isinstance(due, Message):
        return Message("wagon.headline.no_date", wagon=wagon), "plain", [due]
    state = "overdue" if due["is_overdue"] else "due"
    part = Message(f"value.part.{due['part']}")
    headline = Message(f"wagon.headline.{state}", wagon=wagon, date=due["due_date"], part=part)
    details = [
        *([Message(f"wagon.cause.{due['due_cause']}", batch=due["batch"])] if due["due_cause"] != "age" else []),
        *([Message(f"wagon.action.{due['action']}", date=due["next_repair_date"])] if due["action"] != "now" else []),
        *([Message("wagon.if_cracks", date=due["due_if_cracks"])] if due["due_if_cracks"] else []),
        Message("wagon.as_of", date=card.scope.as_of),
    ]
    if card.is_borrowed:
        return Message("due.headline.provisional", result=headline), "open", details
    return headline, "bad" if due["is_overdue"] else "open" if due["due_if_cracks"] else "good", details


def _state(card: WagonCard) -> list[Message]:
    """Where it stands now, and for which times its stops are known."""
    sentences = []
    if stop := card.open_stop:
        sentences.append(Message(f"wagon.stands.{stop['progress']}", date=stop["event_date"]))
    if card.mileage and card.mileage["is_out_of_service"]:
        sentences.append(Message("wagon.out_of_service", date=card.mileage["date"]))
    if not card.spans:
        return [*sentences, Message("wagon.nothing_covered")]
    spans = [Message("common.range", first=first, last=last) for first, last in card.spans[-_SHOWN_SPANS:]]
    return [*sentences, Message("wagon.covered", spans=["…", *spans] if len(card.spans) > _SHOWN_SPANS else spans)]


def about_the_wagon(card: WagonCard) -> list[Message]:
    facts = card.facts
    built = facts["build_date"] or (facts["build_year"] and str(facts["build_year"]))
    return [
        Message("wagon.about", maker=facts["maker"], model=facts["model"], build_date=built),
        Message("wagon.registered", **facts) if facts["file"] else Message("wagon.unregistered"),
    ]


def _figures(card: WagonCard) -> list[Figure]:
    facts, due = card.facts, card.due
    is_uncoupling = pl.col("repair_kind").is_in(["planned", "depot", "overhaul"]).not_().fill_null(value=True)
    is_registered = facts["mileage_km"] and facts["mileage_as_of"] <= card.scope.as_of
    readings = [*card.events["mileage_km"].drop_nulls(), *([facts["mileage_km"]] if is_registered else [])]
    count = card.events.filter(is_uncoupling)["event_date"].n_unique()
    figures = [Figure("wagon_uncouplings", count)] if card.events.height or card.spans else []
    if readings:
        figures.append(Figure("wagon_mileage", amount(max(readings), "km")))
    if coming := card.next_repair:
        kind = Message(f"value.next_repair_kind.{coming['kind'] or 'planned'}")
        remark = Message(f"wagon.repair_by.{coming['by']}", kind=kind, file=coming["file"])
        remark = Message("wagon.already_past", remark=remark) if coming["date"] < card.scope.as_of else remark
        figures.append(Figure("wagon_next_repair", coming["date"], remark))
    if run := card.mileage:
        figures.append(Figure("wagon_run", amount(run["since_km"], "km"), Message("wagon.read_on", **run)))
        limit = Message("wagon.limit", km=amount(run["limit_km"], "km")) if run["limit_km"] else None
        left = Message("wagon.no_limit") if run["left_km"] is None else amount(run["left_km"], "km")
        if run["left_km"] is not None or run["is_railways"]:  # Only the railway can say that there is no limit.
            figures.append(Figure("wagon_km_left", left, limit))
    if end := card.retirement:
        figures.append(Figure("wagon_life_end", end["date"], Message("wagon.from_file", file=end["file"])))
    if not isinstance(due, Message):
        figures += [
            Figure("wagon_diagnosed", due["diagnosed_date"]),
            Figure("wagon_risk_run", amount(due["run_risk"], "share"), Message("wagon.accepted", risk=card.risk)),
        ]
    return figures
