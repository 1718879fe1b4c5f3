"""The work list in words."""

from dataclasses import replace
from typing import Any

import polars as pl

from pipelines.analyses.fleet.work import WorkList
from pipelines.analyses.paging import ALL, Page, Window
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, message_column, sources_of


def work_report(work: WorkList) -> Report:
    tasks, rows = work.tasks, work.rows
    as_of, wagons = tasks.scope.as_of, rows["wagon"].n_unique()
    pressing = rows.filter(pl.col("date") <= as_of)["wagon"].n_unique()
    key = "work.headline." + ("none" if not wagons else "pressing" if pressing else "some")
    headline = Message(key, count=wagons, pressing=pressing, date=as_of, last=tasks.last_day)
    filters = [Message(f"work.need.{reason}") for reason in work.only_reasons]
    filters += [Message("work.only_new")] if work.is_new_only else []
    details = [Message("work.filtered", filters=filters)] if filters else []
    if_cracks = tasks.if_cracks if "diagnostics" in (work.only_reasons or ["diagnostics"]) else []
    details += if_cracks
    if work.previous_day:
        new = rows.filter("is_new")["wagon"].n_unique()
        details.append(Message("work.new" if new else "work.nothing_new", count=new, date=work.previous_day))
    if shared := rows["joins"].count():
        details.append(Message("work.shared_stops", count=shared))
    if tasks.later_claims and "claim" in (work.only_reasons or ["claim"]):
        details.append(Message("work.later_claims", count=tasks.later_claims))
    return Report(
        headline,
        "bad" if pressing else "open" if wagons or if_cracks else "plain",
        details,
        [Figure(f"work_{reason}", count) for reason, count in work.counts.items() if count],
        [*tasks.unchecked, *tasks.scope.notices],
        sources=sources_of(tasks.scope),
    )


def task_text(task: dict[str, Any], as_of: Any) -> Message:
    """What is needed, and why."""
    match task["reason"]:
        case "wheel":
            size = "rim" if task["is_rim_at_limit"] else "flange"
            place = Message(f"value.wheel.{task['rim_wheel' if size == 'rim' else 'wheel']}")
            key = "rim" if size == "rim" else _flange_key(task)
            return Message(f"work.text.{key}", **task, place=place, size=task[f"{size}_mm"])
        case "diagnostics":
            key = "unfit" if task["due_cause"] == "unfit" else "overdue" if task["date"] < as_of else "due"
            key += "_borrowed" if task["is_borrowed"] and key != "unfit" else ""
            part = Message(f"value.part.{task['part']}")
            return Message(f"work.text.diagnostics_{key}", date=task["date"], part=part)
        case "planned_repair":
            kind = Message(f"value.next_repair_kind.{task['repair_kind'] or 'planned'}")
            is_over = task["next_repair_by"] == "mileage" and task["left_km"] <= 0
            key = "over" if is_over else task["next_repair_by"] + ("_past" if task["date"] < as_of else "")
            return Message(f"work.text.repair.{key}", **task, kind=kind, over_km=-(task["left_km"] or 0))
        case "end_of_life":
            return Message("work.text.life_ended" if task["date"] < as_of else "work.text.life_ends", date=task["date"])
        case "standing":
            return Message("work.text.standing", **task, days=(task["known_on"] - task["standing_since"]).days)
        case _:
            return _claim_text(task)


def _flange_key(task: dict[str, Any]) -> str:
    if not task["is_at_limit"]:
        return "flange_soon"
    return "flange" if task["flange_mm"] <= task["flange_limit_mm"] else "flange_by_now"


def _claim_text(task: dict[str, Any]) -> Message:
    who = next((kind for kind in ("depot", "maker") if task[f"answering_{kind}"]), "unknown")
    against = Message(f"work.text.against.{who}", name=task.get(f"answering_{who}"))
    fault = Message("common.frozen", en=task["fault_en"] or task["wording"], ru=task["fault_ru"] or task["wording"])
    return Message(
        f"work.text.claim_{'marked' if task['is_marked'] else 'possible'}", **task, fault=fault, against=against
    )


def shared_stop_text(task: dict[str, Any]) -> Message | None:
    if not task["joins"]:
        return None
    return Message(
        "work.one_stop." + ("repair" if task["joins"] == "planned_repair" else "both"), date=task["joined_date"]
    )


def _why(tasks: list[dict[str, Any]], as_of: Any) -> Message:
    """All of one wagon's needs. One that is in repair already need not be sent there."""
    sentences = [*(task_text(task, as_of) for task in tasks), *filter(None, map(shared_stop_text, tasks))]
    if tasks[0]["withdrawn_on"] and all(task["reason"] != "standing" for task in tasks):
        sentences.append(Message("work.text.withdrawn", date=tasks[0]["withdrawn_on"]))
    return Message("common.sentences", sentences=sentences)


def work_table(work: WorkList, window: Window = ALL) -> Table:
    """One row a wagon, in the place of its most urgent need."""
    page = Page.of(work.rows.unique("wagon", keep="first", maintain_order=True), window)
    own: dict[str, list[dict[str, Any]]] = {wagon: [] for wagon in page.rows["wagon"]}
    for task in work.rows.join(page.rows, on="wagon", how="semi", maintain_order="left").iter_rows(named=True):
        own[task["wagon"]].append(task)
    as_of = work.tasks.scope.as_of
    needs = [list(dict.fromkeys(Message(f"work.need.{task['reason']}") for task in tasks)) for tasks in own.values()]
    rows = page.rows.select("wagon", needed_by="date").with_columns(
        message_column("needs", needs),
        pl.Series("is_new", [any(task["is_new"] for task in tasks) for tasks in own.values()], pl.Boolean),
        message_column("why", [_why(tasks, as_of) for tasks in own.values()]),
    )
    return Table(Message("work.table"), rows if work.previous_day else rows.drop("is_new"), page.total)


def work_workbook(work: WorkList) -> Report:
    """For a depot: with each wagon's model, and an empty column for its remarks."""
    table = work_table(work)
    models = work.rows.unique("wagon", keep="first", maintain_order=True)["model"]
    rows = table.rows.insert_column(1, models).with_columns(depot_remark=pl.lit(None, pl.String))
    return replace(work_report(work), tables=[replace(table, rows=rows)])
