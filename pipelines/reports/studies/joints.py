"""The rail joints' result in words."""

from pipelines.analyses.studies.joints import REQUIRED, Joints
from pipelines.messages import Message
from pipelines.reports.report import VERDICT_TONES, Figure, Report, Table


def joints_report(result: Joints) -> Report:
    return Report(
        Message(f"joints.headline.{result.verdict}", probability=result.probability, required=REQUIRED),
        VERDICT_TONES[result.verdict],
        figures=[
            Figure("joints_counted", result.tested),
            Figure("joints_failed", result.failed),
            Figure("joints_probability", round(result.probability, 5)),
            Figure("joints_exact", round(result.exact, 5)),
        ],
        notices=result.notices,
        tables=[] if result.objects is None else [Table(Message("joints.table"), result.objects)],
    )
