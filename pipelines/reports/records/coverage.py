"""What the records cover, in words."""

from pipelines.analyses.records.coverage import Coverage
from pipelines.messages import Message
from pipelines.reports.report import Report, Table, sources_of


def coverage_report(coverage: Coverage) -> Report:
    fleet = coverage.scope.fleet
    if not coverage.covered_wagons:
        return Report(
            Message("coverage.headline.nothing", total=coverage.wagons),
            "open",
            [Message("questions.answer_first" if coverage.scope.questions else "coverage.what_to_load")],
            notices=coverage.notices,
            sources=sources_of(coverage.scope),
        )
    details = []
    if fleet.snapshots:
        details.append(Message("coverage.snapshots", count=fleet.snapshots))
        details.append(
            Message("coverage.followed", years=coverage.followed_years)
            if coverage.followed_years
            else Message("coverage.not_followed")
        )
    headline = Message(
        "coverage.headline.some",
        count=coverage.covered_wagons,
        total=coverage.wagons,
        share=coverage.covered_share,
        years=coverage.covered_years,
        first=coverage.first_day,
        last=coverage.last_day,
    )
    return Report(headline, details=details, notices=coverage.notices, sources=sources_of(coverage.scope))


def coverage_table(coverage: Coverage) -> Table:
    return Table(Message("coverage.table"), coverage.cells)
