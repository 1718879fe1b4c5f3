"""The safety parameter and its schedule in words."""

import polars as pl

from pipelines.analyses.parts.laws import PartLaws
from pipelines.analyses.parts.schedule import Schedule
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, amount, sources_of


def law_sources(laws: PartLaws) -> list[Message]:
    return [Message("schedule.from_preset", name=laws.preset)] if laws.preset else sources_of(laws.scope)


def laws_table(rows: pl.DataFrame) -> Table:
    return Table(Message("schedule.table.parts"), rows if rows["batch"].count() else rows.drop("batch", "law_for"))


def _if_cracks(schedule: Schedule) -> list[Message]:
    if schedule.if_cracks is None:
        return []
    interval = amount(schedule.if_cracks, "months")
    return [Message("schedule.if_cracks", interval=interval), *schedule.laws.possible_cracks]


def schedule_report(schedule: Schedule) -> Report:
    first = schedule.steps.row(0, named=True)
    part, interval = Message(f"value.part.{first['part']}"), amount(first["interval"], "months")
    lower = None
    if first["lower"] is not None:
        lower = Message(
            "gamma.lower_bound", confidence=schedule.laws.confidence, value=amount(first["lower"], "months")
        )
    is_borrowed = schedule.laws.models[first["part"]].source == "stand_in"
    steps = schedule.steps.select(
        pl.int_range(1, pl.len() + 1).alias("row_number"),
        pl.col("age").alias("age_months"),
        pl.col("interval").alias("interval_months"),
        "part",
        *([pl.col("lower").alias("lower_months")] if schedule.steps["lower"].is_not_null().any() else []),
        "wagon_risk",
        pl.col("wagon_interval").alias("wagon_interval_months"),
        "is_beyond_data",
    )
    return Report(
        Message(
            "schedule.headline", age=amount(schedule.age, "months"), interval=interval, risk=schedule.risk, part=part
        ),
        "open" if is_borrowed else "plain",
        details=[
            *([Message("schedule.borrowed")] if is_borrowed else []),
            *_if_cracks(schedule),
            *(
                Message("schedule.of_batch", group=batch.label, interval=amount(life, "months"))
                for (batch, _), life in zip(
                    schedule.laws.batches, schedule.batches.drop_nulls("batch")["residual_months"], strict=True
                )
                if life < first["interval"]
            ),
        ],
        figures=[
            Figure("safety_parameter", interval, lower),
            Figure("limiting_part", part),
            Figure("wagon_risk", amount(first["wagon_risk"], "share")),
            Figure("wagon_interval", amount(first["wagon_interval"], "months"), values={"risk": schedule.risk}),
        ],
        notices=schedule.notices,
        tables=[
            Table(Message("schedule.table.steps"), steps, headings={"part": Message("term.limiting_part.name")}),
            laws_table(pl.concat([schedule.parts, schedule.batches])),
        ],
        sources=law_sources(schedule.laws),
    )
