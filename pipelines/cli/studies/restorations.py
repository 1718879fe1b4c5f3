"""`restorations`: replaceable elements and restoration times."""

from pipelines.cli.answer import Answer
from pipelines.cli.options import reading
from pipelines.cli.studies.options import SubjectOptions
from pipelines.reports.json_data import scope_data


def restorations(subject: SubjectOptions) -> Answer:
    """Replaceable elements, restoration time, parts used, and the parts that limit reliability."""
    from pipelines.analyses.studies import restorations as analysis
    from pipelines.reports.studies.restorations import restorations_report

    with reading() as session:
        result = analysis.restorations(session, subject)
    data = {name: getattr(result, name) for name in ("elements", "limiting", "count", "mean_hours", "parts_used")}
    return Answer([restorations_report(result)], data | scope_data(result.scope))
